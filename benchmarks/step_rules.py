"""Crouzeix and Merikhi's four tests: our times beside theirs, as a Markdown table.

    python -m benchmarks.step_rules

Times on different machines cannot be compared, so each is divided by that of S0 in the same test.
"""

import time

import numpy as np

import sdpteach as sdp
from sdpteach.methods.crouzeix_merikhi import AS_PRINTED

RULES = ("S0", "S1", "S2", "armijo")
PRINTED = {  # (test, a, rho): the paper's seconds for RULES; infinite if the run did not end
    (1, 0, 1): (34, 34, 660, np.inf),
    (2, 0, 2): (33, 34, 480, np.inf),
    (3, 2, 1): (165, 180, None, None),
    (3, 5, 1): (80, 120, None, None),
    (4, 2, 2): (130, 135, None, None),
    (4, 5, 2): (50, 56, None, None),
}
MOST_ROUNDS, BUDGET_SECONDS = 5, 20
HEADER = [
    *["test", "a", "paper: S0", "paper: S1/S0", "paper: S2/S0", "paper: search/S0"],
    *["ours: S1/S0", "ours: S2/S0", "ours: Armijo/S0"],
]


def seconds(a: float, rho: float) -> list[float]:
    """The processor time of each rule on one test, with the printed algorithm."""
    problem = sdp.examples.cube(50, a, 2 if a else -1)
    y0, times = np.full(50, 0 if a else -1.5), []
    sdp.dual_barrier(problem, y0, r0=0.3, max_iterations=1)  # fills the problem's caches
    for rule in RULES:
        began = time.process_time()
        sdp.dual_barrier(problem, y0, step=rule, r0=0.3, rho=rho, eps=0.1, **AS_PRINTED)
        times.append(time.process_time() - began)
    return times


def ratio(taken: float | None, by_S0: float) -> str:
    """One cell of the table."""
    if taken is None:
        return "not given"
    return "does not end" if taken == np.inf else f"{taken / by_S0:.2f}"


def main() -> None:
    """Print the table, from the best of as many rounds as fit the budget."""
    began, rounds = time.monotonic(), []
    for done in range(1, MOST_ROUNDS + 1):
        rounds.append([seconds(a, rho) for _, a, rho in PRINTED])
        if (time.monotonic() - began) * (done + 1) / done > BUDGET_SECONDS:
            break
    rows = [HEADER, ["---"] * len(HEADER)]
    for ((test, a, _), theirs), ours in zip(PRINTED.items(), np.min(rounds, axis=0), strict=True):
        ratios = [ratio(each, times[0]) for times in (theirs, ours) for each in times[1:]]
        rows.append([str(test), str(a), f"{theirs[0]} s", *ratios])
    for row in rows:
        print("|", " | ".join(row), "|")
    print(f"\nOur times are the best of {len(rounds)}.")


if __name__ == "__main__":
    main()
