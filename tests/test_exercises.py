"""Each check passes the printed solution and other right answers, and names a wrong one's slip."""

import ast
import contextlib
import io
import re
from dataclasses import dataclass
from importlib import import_module

import matplotlib
import pytest

from tests.course import NOTEBOOKS, read, tagged
from tests.mutants import mutants


@dataclass
class Exercise:
    """`before` is the chapter's setup and its earlier solutions; `call` is check.name(answer)."""

    before: str
    stub: str
    solution: str
    call: ast.Call

    def verdict(self, code):
        names = {}
        with matplotlib.rc_context(), contextlib.redirect_stdout(io.StringIO()):
            exec(self.before, names)
            exec(code, names)
            return eval(ast.unparse(self.call), names)

    @property
    def answers(self):
        module = re.search(r"exercises import (\w+) as check", self.before)[1]
        return import_module(f"tests.answers.{module}").ANSWERS[self.call.func.attr]

    @property
    def is_by_hand(self):
        return "def " not in self.stub


def definitions(code):
    """Without the calls that show off a solution, or check it."""
    tree = ast.parse(code)
    kinds = ast.FunctionDef | ast.Import | ast.ImportFrom
    is_code = any(isinstance(node, ast.FunctionDef) for node in tree.body)
    kept = [
        node for node in tree.body if isinstance(node, kinds if is_code else kinds | ast.Assign)
    ]
    return "\n".join(ast.get_source_segment(code, node) for node in kept) + "\n"


def exercises():
    for path in NOTEBOOKS:
        cells = read(path).cells
        before = "".join(cell.source + "\n" for cell in cells if tagged(cell, "setup"))
        for index, cell in enumerate(cells):
            if cell.cell_type == "code" and tagged(cell, "exercise"):
                printed = next(later for later in cells[index:] if tagged(later, "solution"))
                solution = re.search(r"```python\n(.*?)```", printed.source, re.DOTALL)[1]
                call = ast.parse(cell.source).body[-1].value
                exercise = Exercise(before, cell.source, solution, call)
                yield pytest.param(exercise, id=f"{path.stem[:2]}-{call.func.attr}")
                before += definitions(solution)


every_exercise = pytest.mark.parametrize("exercise", list(exercises()))


@every_exercise
def test_the_stub_is_not_attempted_and_right_answers_pass(exercise):
    assert exercise.verdict(exercise.stub).message.startswith("Not attempted yet")
    assert exercise.is_by_hand or len(set(exercise.answers.right) - {exercise.solution}) >= 2
    for code in [exercise.solution, *exercise.answers.right]:
        verdict = exercise.verdict(code)
        assert verdict.passed, f"{verdict}\n{code}"


@every_exercise
def test_a_wrong_answer_fails_and_its_mistake_is_named(exercise):
    wrongs = exercise.answers.wrong
    assert len(wrongs) >= (2 if exercise.is_by_hand else 4)
    for wrong in wrongs:
        verdict = exercise.verdict(wrong.source(definitions(exercise.solution)))
        assert not verdict and wrong.says and wrong.says in verdict.message, f"{verdict}\n{wrong}"


@every_exercise
@pytest.mark.filterwarnings("ignore")
def test_no_mutant_of_the_solution_passes_unless_it_is_right(exercise):
    changed = mutants(definitions(exercise.solution))
    assert exercise.is_by_hand or changed
    survivors = [label for label, code in changed.items() if exercise.verdict(code)]
    assert sorted(survivors) == sorted(exercise.answers.harmless)
