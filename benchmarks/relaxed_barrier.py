"""Kettab and Benterki's variable-size table: our times beside theirs, or our counts and memory.

    python -m benchmarks.relaxed_barrier [m ...]            ratios of times, as a Markdown table
    python -m benchmarks.relaxed_barrier --counts [m ...]   iterations, gaps and peak memory

With --counts each row runs in a process of its own, so that its peak resident memory is its own
(Unix only).
"""

import argparse
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any

from threadpoolctl import threadpool_limits

import sdpteach as sdp
from sdpteach.methods.kettab_benterki import relaxed_barrier

PRINTED = {10: (7, 3), 30: (8, 3), 50: (8, 3), 100: (8, 3), 200: (8, 3)}  # iterations: mu, rho
PRINTED_SECONDS = {
    10: (0.031858, 0.029764),
    30: (0.163532, 0.090465),
    50: (0.458340, 0.181330),
    100: (1.579016, 0.640606),
    200: (7.010987, 2.837008),
}
TIMED = [10, 30, 50, 100]  # m = 200 alone takes longer than all of these
EPS = 1.001e-7  # the paper's 1e-7 is exactly 0.1^7, where round-off would decide the count
PAPERS_RULES: dict[str, Any] = {"step": "dominance", "stop": "parameter", "eps": EPS}
MEMORY_LIMIT_MB = 1000
COUNTS_HEADER = [
    *["(m, n)", "paper: mu", "paper: rho", "mu", "gap", "rho", "gap", "rho, equal gap"],
    *["rho, as printed", "time rho/mu", "peak MB"],
]
TIMES_HEADER = [
    *["(m, n)", "paper: μ, seconds", "paper: ρ(W), seconds", "paper's ratio"],
    *["ρ(W)", "σρ(W)", "ρ(W), equal gap", "σρ(W), equal gap"],
]


def timed(problem: sdp.examples.Example, **options: Any) -> tuple[sdp.Result, float]:
    """A run from X = S = I with the paper's step rule and stopping test, and its CPU time."""
    began = time.process_time()
    result = relaxed_barrier(problem, problem.start, **PAPERS_RULES | options)
    return result, time.process_time() - began


def times(m: int) -> list[str]:
    """Each relaxed run's time over the classical run's, with the two counts of iterations."""
    problem = sdp.examples.cube(m)
    printed, equal = {"target": "as_printed"}, {"stop": "gap", "eps": problem.n * EPS}
    variants: list[dict[str, Any]] = [{"parameter": "mu"}, printed, {}, printed | equal, equal]
    timed(problem, max_iterations=1)  # fills the problem's caches

    def measured(options: dict[str, Any]) -> tuple[float, int]:
        result, seconds = timed(problem, **options)
        return seconds, result.iterations

    rounds = [list(map(measured, variants)) for _ in range(5 if m <= 50 else 1)]
    (base, steps), *relaxed = map(min, zip(*rounds, strict=True))
    paper = ["", "", ""]
    if m in PRINTED:
        (slow, fast), (more, fewer) = PRINTED_SECONDS[m], PRINTED[m]
        paper = [f"{slow:.3f}", f"{fast:.3f}", f"{fast / slow:.2f} ({fewer}/{more})"]
    ours = [f"{seconds / base:.2f} ({count}/{steps})" for seconds, count in relaxed]
    return [f"({m}, {problem.n})", *paper, *ours]


def counts(m: int) -> list[Any]:
    """One size's iterations, final gaps and peak memory."""
    problem = sdp.examples.cube(m)
    classical, classical_time = timed(problem, parameter="mu")
    relaxed, relaxed_time = timed(problem)
    return [
        f"({m}, {problem.n})",
        *PRINTED.get(m, (None, None)),
        *(classical.iterations, classical.trace[-1].gap, relaxed.iterations, relaxed.trace[-1].gap),
        timed(problem, stop="gap", eps=problem.n * EPS)[0].iterations,
        timed(problem, target="as_printed")[0].iterations,
        relaxed_time / classical_time,
        peak_megabytes(),
    ]


def peak_megabytes() -> int:
    """The most memory that this process has held."""
    unit = 1 if sys.platform == "darwin" else 1024
    return round(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6)


def main() -> int:
    """Print a table; with --counts, fail if a row needs 1 GB or more."""
    parser = argparse.ArgumentParser(description="Kettab and Benterki's variable-size table.")
    parser.add_argument("m", type=int, nargs="*", help="the sizes to run")
    parser.add_argument("--counts", action="store_true", help="iterations, gaps and peak memory")
    arguments = parser.parse_args()
    if not arguments.counts:
        with threadpool_limits(1):
            lines = [TIMES_HEADER, ["---"] * len(TIMES_HEADER), *map(times, arguments.m or TIMED)]
        print("\n".join(f"| {' | '.join(line)} |" for line in lines))
        return 0
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        rows = list(pool.map(counts, arguments.m or PRINTED))
    print(sdp.Table(COUNTS_HEADER, rows, digits=2))
    return int(max(each[-1] for each in rows) >= MEMORY_LIMIT_MB)


if __name__ == "__main__":
    sys.exit(main())
