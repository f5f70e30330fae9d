"""The whole run: prepare the problem, iterate until the referee stops us, and report."""

import numpy as np

from ... import _checks
from ..._threads import one_thread_if_small
from ...log import Log
from ...problem import Problem, require_problem
from ...result import Result, Status
from ...runner import MAX_TRACED_ORDER, Breakdown, Records, drive
from ...trace import Trace
from .accuracy import measure
from .layout import Data, Layout
from .mehrotra import iterates
from .report import COLUMNS, Reporter
from .scaling import Scaled
from .verdict import CONVINCING, Ending, Referee, Seen


def solve(
    problem: Problem,
    *,
    tol: float = 1e-8,
    max_iterations: int = 100,
    verbose: int = 0,
    progress: bool = True,
) -> Result:
    """Solve a problem, or prove it infeasible or unbounded. No starting point is needed.

    The status is `optimal` only if all six `result.dimacs` errors, recomputed from the original
    data, are within `tol`. `infeasible` and `unbounded` come with a proof in `result.ray`. A run
    that stalls returns its best iterate, and Ctrl-C returns the run so far.

    `verbose=1` prints a line a step and `verbose=2` works each through. At `verbose=0` a run that
    lasts more than a few seconds reports to stderr, unless `progress` is False.
    """
    require_problem(problem)
    tol = _checks.in_range(tol, "tol", 0, 1)
    log, layout = Log(verbose, COLUMNS), Layout(problem)
    reporter = Reporter(problem, layout.n <= MAX_TRACED_ORDER, progress and not verbose)
    # glibc returns large temporary arrays to the system and faults them back in, which can double
    # the time. It keeps blocks up to the largest freed so far, so free one that is never touched.
    np.empty(4_000_000)
    # Overflow ends a run through its figures, not with a warning.
    with one_thread_if_small(layout.largest_block, problem.m), np.errstate(all="ignore"):
        referee = Referee(Scaled(layout, layout.flatten(problem), tol), tol)
        trace, ending = _run(referee, reporter, max_iterations, log)
        if ending.status == Status.UNBOUNDED:
            ending = _if_feasible(ending, referee, max_iterations, reporter)
        return log.end(reporter.result(referee, ending, trace))


def _steps(referee: Referee, reporter: Reporter) -> Records:
    scaled, record = referee.scaled, None
    try:
        for k, point in enumerate(iterates(scaled, min(referee.tol, CONVINCING), reporter.keep)):
            referee.ending = referee.review(seen := Seen(k, point, measure(scaled, point)))
            yield (record := reporter.record(scaled, seen, record))
            if referee.ending:
                return
            yield None
    except np.linalg.LinAlgError as error:
        raise Breakdown(str(error)) from None


def _run(
    referee: Referee, reporter: Reporter, max_iterations: int, log: Log
) -> tuple[Trace, Ending]:
    trace, _, cut = drive(_steps(referee, reporter), max_iterations, log)
    if cut:
        return trace, referee.stalled(cut[1]) if cut[0] == "stalled" else referee.cut_short(*cut)
    assert referee.ending  # nothing else ends the steps
    return trace, referee.ending


def _if_feasible(
    unbounded: Ending, referee: Referee, max_iterations: int, reporter: Reporter
) -> Ending:
    """A ray shows that the dual is infeasible. The primal is unbounded only if it is feasible.

    Where the run has not settled that, a second one minimises the trace of X instead.
    """
    if referee.has_primal_interior or (unbounded.ray and unbounded.ray.is_interior):
        return unbounded
    layout, original = referee.scaled.layout, referee.scaled.original
    scaled = Scaled(layout, Data(layout.identity(), original.sparse_A, original.b), referee.tol)
    second = Referee(scaled, referee.tol)
    reporter.keep = False  # this run is not in the trace
    check = _run(second, reporter, max_iterations, Log(0, COLUMNS))[1]
    if check.status in (Status.OPTIMAL, Status.INACCURATE) or second.has_primal_interior:
        return unbounded
    if check.status == Status.INFEASIBLE:
        return check._replace(reason=f"{check.reason}, and no y the dual's", seen=unbounded.seen)
    reason = "the dual is infeasible, but a search for a feasible X ended undecided"
    return Ending(check.status, f"{reason} ({check.reason})", unbounded.seen)
