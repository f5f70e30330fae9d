"""The claims of chapter 07 that no cell of it computes."""

import math

import numpy as np
import pytest

import sdpteach as sdp
from sdpteach.explorers.benterki_crouzeix_merikhi import counterexample
from sdpteach.methods.alizadeh.direction import BallProblem
from sdpteach.methods.alizadeh.lemmas import dual_bound, primal_bound


def test_the_explorer_opens_on_a_failure_and_switches_readings():
    explorer = counterexample()
    on_the_line = 3 * np.log(15 / 16) - np.log(63 / 64)
    assert f"by {on_the_line:.3f}" in explorer.caption
    assert "-0.280: FAILS" in explorer.caption and "-0.104: holds" in explorer.caption
    in_the_step = 3 * np.log(1 - 0.5 / np.sqrt(8)) - np.log(7 / 8)
    caption = explorer.set(reading="step").caption
    assert f"by {in_the_step:.3f}" in caption and "FAILS" not in caption


def test_one_eta_serves_both_kinds_of_step():
    assert primal_bound(0.5, 0.25, np.sqrt(2)) < -0.076
    assert max(dual_bound(0.5, n, math.ceil(math.sqrt(n))) for n in range(2, 2000)) < -0.18


def test_rho_is_the_newton_decrement():
    # For the barrier problem in unscaled variables diag(X, x), at diag(X0, e).
    problem, r = sdp.examples.random_problem(3, 2, seed=1), 2
    X, y = problem.start
    ball, inverse = BallProblem(problem, X, y, r), np.linalg.inv(X)
    centre, hessian = np.append(inverse, np.ones(r)), np.eye(9 + r)
    hessian[:9, :9] = np.kron(inverse, inverse)
    gradient = np.append(problem.C, [-ball.z / r] * r) * (3 + r) / ball.Delta - centre
    rows = [np.append(A, [-b / r] * r) for A, b in zip(problem.A, problem.b, strict=True)]
    rows = np.array([*rows, centre])
    system = np.block([[hessian, rows.T], [rows, np.zeros((3, 3))]])
    step = np.linalg.solve(system, np.append(-gradient, np.zeros(3)))[:-3]
    assert np.sqrt(step @ hessian @ step) == pytest.approx(ball.ratio)


def test_the_dual_step_by_hand():
    two = sdp.Problem([[2, 1], [1, 2]], [np.eye(2)], [1])
    ball = BallProblem(two, np.array([[2, -1], [-1, 2]]) / 4, np.zeros(1), 2)
    assert [ball.y(0)[0], ball.norm, ball.ratio] == pytest.approx([2 / 3, 1 / 4, 2 / 3])
