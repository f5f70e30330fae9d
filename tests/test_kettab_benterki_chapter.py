"""What chapter 08 works out by hand, and the verdicts that it draws from its sweep."""

import numpy as np
import pytest

import sdpteach as sdp
from sdpteach.methods.kettab_benterki import AS_PRINTED
from sdpteach.methods.kettab_benterki.rules import as_printed, rho

SMALL = sdp.Problem(C=[[2, 1], [1, 2]], A=[np.eye(2)], b=[1])


def test_the_printed_step_from_half_the_identity_ends_on_the_optimum():
    X, S = np.eye(2) / 2, SMALL.C
    dX, dy, dS = sdp.NewtonSystem(SMALL, X, S, "AHO").toward(rho(X, S))
    t = as_printed(X, dX, S, dS)
    assert (rho(X, S), dy[0], t) == pytest.approx((0.5, 0.5, 2))
    np.testing.assert_allclose(X + t * dX, [[0.5, -0.5], [-0.5, 0.5]])


def test_the_worked_iteration_lands_on_the_path():
    start = np.diag([0.75, 0.25]), [0]
    step = sdp.relaxed_barrier(SMALL, start, max_iterations=1, **AS_PRINTED).trace[1]
    np.testing.assert_allclose(step["X"] @ step["S"], 0.75 * np.eye(2), atol=1e-12)


def total_work(n, **options):
    """On seeds that the chapter does not use."""
    problems = [sdp.examples.random_problem(n, n, seed=seed) for seed in range(8, 14)]
    options |= {"safeguard": False, "max_iterations": 30}
    runs = [sdp.relaxed_barrier(p, sdp.centred_start(p, 1.0), **options) for p in problems]
    return sum(run.iterations for run in runs)


def test_which_target_wins_depends_on_the_size():
    assert total_work(4) < total_work(4, parameter="mu") < total_work(4, target="as_printed")
    classical = total_work(16, parameter="mu")
    assert total_work(16, target="as_printed") <= 1.1 * classical < total_work(16)
