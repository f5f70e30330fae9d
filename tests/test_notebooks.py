"""The committed notebooks keep the conventions in docs/architecture.md. nbval runs them."""

import re

import pytest

from tests.course import NOTEBOOKS, read, tagged

every_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
every_chapter = pytest.mark.parametrize("path", NOTEBOOKS[1:], ids=lambda path: path.stem)


def prose(path):
    return "\n".join(cell.source for cell in read(path).cells if cell.cell_type == "markdown")


@every_notebook
def test_stored_executed_small_and_without_dead_widgets(path):
    notebook = read(path)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert path.stat().st_size < 1_000_000
    assert "widgets" not in notebook.metadata
    for output in (output for cell in code for output in cell.outputs):
        assert output.output_type != "error" and output.get("name") != "stderr"
        assert not any("widget" in kind for kind in output.get("data", {}))
    assert "NBVAL_" not in path.read_text(encoding="utf-8"), "no cell may opt out of nbval"


@every_notebook
def test_every_picture_has_alternative_text(path):
    outputs = [output for cell in read(path).cells for output in cell.get("outputs", [])]
    pictures = [output for output in outputs if "image/png" in output.get("data", {})]
    assert pictures
    assert all(len(picture.metadata["image/png"]["alt"]) > 40 for picture in pictures)


@every_notebook
def test_links_lead_somewhere_and_to_the_neighbours(path):
    targets = set(re.findall(r"\]\(([\w./-]+\.(?:ipynb|md))[#)]", prose(path)))
    assert [target for target in targets if not (path.parent / target).exists()] == []
    position = NOTEBOOKS.index(path)
    neighbours = {other.name for other in NOTEBOOKS[max(position - 1, 0) : position + 2]}
    assert neighbours - {path.name} <= targets


@every_notebook
def test_mathematics_is_what_github_renders(path):
    text = re.sub(r"```.*?```|`[^`]*`", "", prose(path), flags=re.DOTALL)
    assert text.count("$") % 2 == 0
    assert not re.findall(r"\\(?:operatorname|newcommand|def|label|eqref|tag)\b", text)


@every_chapter
def test_each_exercise_has_a_folded_hint_and_solution(path):
    cells = [cell for cell in read(path).cells if cell.cell_type == "markdown"]
    roles = [t for cell in cells for t in ("exercise", "hint", "solution") if tagged(cell, t)]
    assert re.fullmatch("(exercise(hint){1,2}solution){4,}", "".join(roles))
    for cell in cells:
        if tagged(cell, "hint") or tagged(cell, "solution"):
            assert cell.source.startswith("<details>") and cell.source.endswith("</details>")


@every_chapter
def test_every_cell_has_its_place_in_the_lecture(path):
    kinds = [cell.metadata["slideshow"]["slide_type"] for cell in read(path).cells]
    assert kinds[0] == "slide" and "notes" in kinds
    assert set(kinds) <= {"slide", "-", "notes", "skip"}
