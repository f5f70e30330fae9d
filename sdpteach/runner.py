"""Drive a method's loop: log it, keep its trace whatever happens, and verify how it ended."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from . import _checks
from ._threads import one_thread_if_small
from .linalg import Array, inner, is_positive_definite, min_eigenvalue
from .log import Log
from .problem import Problem
from .result import Result, Status
from .trace import Record, Trace

__all__ = ["Breakdown", "require_inside_cone", "run"]

MAX_TRACED_ORDER = 100  # past this order, or this many bytes, the trace keeps figures only
MAX_TRACED_BYTES = 200_000_000

# A bare `yield` says that another iteration is needed. There a run can stop without computing it.
Loop = Iterator[Any]  # yields that, and after each step a tuple of what the step worked out
Records = Iterator[Record | None]


class Breakdown(Exception):
    """Raised inside a loop that cannot go on. The run ends `stalled`, with this message."""


def require_inside_cone(X: Array, S: Array, cause: str) -> None:
    """Raise a Breakdown that begins with `cause` unless X and S are positive definite."""
    for name, M in (("X", X), ("S", S)):
        if not np.isfinite(M).all():
            raise Breakdown(f"{cause} made {name} overflow")
        if not is_positive_definite(M):
            lowest = min_eigenvalue(M)
            message = f"{cause} leaves the cone: {name} would have the eigenvalue {lowest:.3g}"
            if -lowest < 1e-14 * np.linalg.norm(M):
                message += ", which is round-off. For data of this size, try a larger eps"
            raise Breakdown(message)


def recorded(start: Record, loop: Loop, describe: Callable[..., Record]) -> Records:
    """The start, and then `describe(previous record, *what the loop yields)` for each step."""
    yield (now := start)
    for step in loop:
        yield None if step is None else (now := describe(now, *step))


def run(
    problem: Problem,
    steps: Records,
    eps: float,
    max_iterations: int,
    verbose: int,
    columns: Sequence[str],
) -> Result:
    """Collect the records that a loop yields, the start first, and judge its last point by eps.

    A loop that yields None before each iteration is stopped there at `max_iterations`; any other
    is stopped only once it has computed one more. An exception, as from a learner's own rule,
    passes through with the records so far in its `trace` attribute.
    """
    _checks.in_range(eps, "eps", 0)
    log = Log(verbose, columns)
    with one_thread_if_small(problem.n, problem.m):
        trace, last, cut = drive(steps, max_iterations, log)
        status, message = cut or _verdict(problem, last, eps)
    values = last.objective, last.dual_objective
    return log.end(Result(status, message, *values, *_point(problem, last), last.iteration, trace))


def drive(
    steps: Records, max_iterations: int, log: Log
) -> tuple[Trace, Record, tuple[Status, str] | None]:
    """The trace, its last record in full, and what cut the loop short if anything did."""
    _checks.whole_number(max_iterations, "max_iterations", 0)
    last = next(filter(None, steps))
    records, stored_bytes, cut = [last], 0, None
    try:
        log.step(last, is_first=True)
        for record in steps:
            if (record.iteration if record else last.iteration + 1) > max_iterations:
                cut = Status.ITERATION_LIMIT, f"stopped at max_iterations = {max_iterations}"
                break
            if record:
                stored_bytes += record.nbytes
                is_large = record.S is not None and len(record.S) > MAX_TRACED_ORDER
                is_kept = not is_large and stored_bytes <= MAX_TRACED_BYTES
                records.append(record if is_kept else record.without_matrices())
                log.step(last := record)
    except KeyboardInterrupt:
        cut = Status.INTERRUPTED, "interrupted; this is the run so far"
    except Breakdown as breakdown:
        cut = Status.STALLED, str(breakdown)
    except np.linalg.LinAlgError as error:
        cut = Status.STALLED, f"the linear algebra broke down in round-off ({error})"
    except Exception as error:
        error.trace = Trace(records, log.columns)  # type: ignore[attr-defined]
        error.add_note(f"The {len(records)} records so far are in this exception's .trace")
        raise
    return Trace(records, log.columns), last, cut


def _point(problem: Problem, record: Record) -> tuple[Array, Array, Array]:
    unknown = np.full((problem.n, problem.n), np.nan)
    return (
        np.array(record.get("X", unknown)),
        np.array(record.y),
        np.array(record.get("S", unknown)),
    )


def _verdict(problem: Problem, record: Record, eps: float) -> tuple[Status, str]:
    """Whether a loop that met its own stopping test really has an eps-solution."""
    X, y, S = _point(problem, record)
    if not all(np.isfinite(part).all() for part in (X, y, S)):
        return Status.INACCURATE, "the stopping test was met, but no primal point certifies it"
    errors = {
        "the gap": max(inner(X, S), abs(inner(problem.C, X) - problem.b @ y)),
        "the primal residual": np.linalg.norm(problem.b - problem.apply(X)),
        "the dual residual": np.linalg.norm(problem.slack(y) - S),
        "a negative eigenvalue of X": -min_eigenvalue(X),
        "a negative eigenvalue of S": -min_eigenvalue(S),
    }
    for name, error in errors.items():
        if not error <= eps:
            return Status.INACCURATE, (
                f"the stopping test was met, but {name} has size {error:.2g}, above eps = {eps:g}"
            )
    return Status.OPTIMAL, f"the gap and the residuals are within eps = {eps:g}"
