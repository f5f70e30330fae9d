"""What the caller sees, in the original units: the records, progress and the result."""

import sys
from time import monotonic

from ...problem import Problem
from ...result import Result, Status
from ...trace import Record, Trace
from ...working import Working
from .account import Account
from .mehrotra import Choices
from .scaling import Scaled
from .verdict import Ending, Referee, Seen

COLUMNS = (
    "objective",
    "dual_objective",
    "gap",
    "primal_residual",
    "dual_residual",
    "primal_step",
    "dual_step",
    "centring",
    "schur_condition",
)
QUIET_SECONDS, SECONDS_BETWEEN_LINES = 5.0, 3.0


class Reporter:
    """Makes the records of a run, with their matrices if `keep`, and shows that it is alive."""

    def __init__(self, problem: Problem, keep: bool, progress: bool) -> None:
        self.problem, self.keep, self._started = problem, keep, monotonic()
        self._next_line = QUIET_SECONDS if progress else float("inf")

    def record(self, scaled: Scaled, seen: Seen, previous: Record | None) -> Record:
        """The record of an iterate."""
        if (elapsed := monotonic() - self._started) >= self._next_line:
            self._next_line = elapsed + SECONDS_BETWEEN_LINES
            print(
                f"solve: iteration {seen.iteration}, relative error {seen.measures.error:.1e}, "
                f"{elapsed:.0f} s",
                file=sys.stderr,
                flush=True,
            )
        return _record(self.problem if self.keep else None, scaled, seen, previous)

    def result(self, referee: Referee, ending: Ending, trace: Trace) -> Result:
        """The result of the run."""
        scaled, layout = referee.scaled, referee.scaled.layout
        if len(trace) <= referee.last.iteration:  # Ctrl-C came between the two
            trace = Trace([*trace, self.record(scaled, referee.last, trace[-1])], COLUMNS)
        _, point, measures = ending.seen
        ray = ending.ray.direction if ending.ray else None
        return Result(
            ending.status,
            _message(referee, ending),
            measures.objective,
            measures.dual_objective,
            layout.matrix(scaled.X(point.X)),
            scaled.y(point.y),
            layout.matrix(scaled.S(point.S)),
            referee.last.iteration,
            trace,
            dimacs=referee.dimacs(ending.seen),
            ray=layout.matrix(ray) if ray is not None and ending.status == "unbounded" else ray,
        )


def _message(referee: Referee, ending: Ending) -> str:
    status, reason, seen, _ = ending
    if status == Status.INFEASIBLE:
        return (
            f"the problem is infeasible: {reason}. The proof is the y in result.ray, with b'y = 1 "
            "and sum y_i A_i negative semidefinite"
        )
    if status == Status.UNBOUNDED:
        return (
            f"the problem is unbounded: {reason}. The proof is the positive semidefinite X in "
            "result.ray, with <C, X> = -1 and every <A_i, X> = 0"
        )
    sentences = [reason]
    if status != Status.OPTIMAL:
        error = max(seen.measures.error, *map(abs, referee.dimacs(seen)))
        which = "the last" if seen is referee.last else "the best"
        sentences.append(f"This is {which} iterate, with a relative error of {error:.0e}")
    if status not in (Status.ITERATION_LIMIT, Status.INTERRUPTED):
        for name in referee.growing(seen.iteration):
            side = "primal" if name == "X" else "dual"
            sentences.append(f"{name} is growing, so the {side} optimum may not be attained")
    return ". ".join(sentences)


def _record(problem: Problem | None, scaled: Scaled, seen: Seen, previous: Record | None) -> Record:
    """The record of one iterate; without the problem, only its figures and y."""
    iteration, point, measures = seen
    layout, step = scaled.layout, point.step
    X = S = working = None
    if problem:
        X, S = layout.matrix(scaled.X(point.X)), layout.matrix(scaled.S(point.S))
        working = Account(problem, previous, scaled, point.kept) if step else Working(problem)
    return Record(
        iteration,
        "mehrotra" if step else "start",
        X,
        scaled.y(point.y),
        S,
        objective=measures.objective,
        dual_objective=measures.dual_objective,
        gap=measures.gap,
        mu=measures.gap / layout.n,
        primal_residual=measures.primal_residual,
        dual_residual=measures.dual_residual,
        figures={"error": measures.error, **(step._asdict() if step else {})},
        note=_step_note(step) if step else _start_note(scaled),
        working=working,
    )


def _start_note(scaled: Scaled) -> str:
    blocks = ", ".join(f"{group.count} of order {group.order}" for group in scaled.layout.groups)
    note = f"X and S start large and diagonal, feasible or not. Blocks: {blocks}."
    if scaled.dropped:
        note += f" Dependent constraints dropped: {scaled.dropped}."
    return note


def _step_note(step: Choices) -> str:
    note = (
        f"The predictor could go {step.predicted_primal:.2f} of the way to mu = 0 in X and "
        f"{step.predicted_dual:.2f} in S, so the corrector aimed at {step.centring:.2g} times mu. "
        f"It went {step.primal_step:.2f} of the way in X and {step.dual_step:.2f} in y and S."
    )
    if step.schur_shift:
        note += (
            " The Schur complement had no Cholesky factor until its diagonal was raised by a "
            f"fraction {step.schur_shift:.0e}."
        )
    if step.used_qr:
        note += " Cholesky was too inaccurate, so the factor came from a QR factorisation."
    if step.refinements:
        note += f" Passes of refinement against round-off: {step.refinements}."
    return note
