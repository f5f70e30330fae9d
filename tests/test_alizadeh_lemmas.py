"""The formulas, lemmas and counterexample of Benterki, Crouzeix and Merikhi."""

import numpy as np
import pytest
from scipy.linalg import null_space

import sdpteach as sdp
from sdpteach import examples
from sdpteach.methods.alizadeh.direction import BallProblem, inverse_transform, transform
from sdpteach.methods.alizadeh.lemmas import (
    SQRT_2,
    dual_bound,
    guaranteed_fall,
    phi,
    primal_bound,
    psi,
    two_norms,
)
from sdpteach.methods.alizadeh.rules import exact, goldstein_price, lemma_1_slope
from tests.oracles import random_definite, random_symmetric

seeds = pytest.mark.parametrize("seed", range(20))


def instance(seed):
    """A random problem, a strictly feasible (X, y) far from its path, and an r."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(2, 6))
    A = np.array([random_symmetric(rng, n) for _ in range(rng.integers(1, n + 1))])
    X, S, y = random_definite(rng, n, 2), random_definite(rng, n, 2), rng.standard_normal(len(A))
    problem = sdp.Problem(S + np.tensordot(y, A, 1), A, np.tensordot(A, X, 2))
    return problem, X, y, int(rng.integers(1, 5))


def stepped(ball, beta):
    return inverse_transform(ball.L, *ball.solution(beta))


def change_of_phi(ball, beta):
    problem, z, r = ball.problem, ball.z, ball.r
    return phi(problem, stepped(ball, beta), z, r) - phi(problem, ball.L @ ball.L.T, z, r)


@seeds
def test_the_transform_centres_inverts_and_keeps_changes_of_potential(seed):
    problem, X, y, r = instance(seed)
    n, ball = problem.n, BallProblem(problem, X, y, r)
    centre = transform(ball.L, X, r)
    assert centre[0] == pytest.approx(np.eye(n)) and centre[1] == pytest.approx(np.ones(r))
    other = stepped(ball, 0.8)
    Xbar, xbar = transform(ball.L, other, r)
    assert Xbar == pytest.approx(ball.solution(0.8)[0])
    assert np.trace(Xbar) + xbar.sum() == pytest.approx(n + r)
    assert problem.apply(other) == pytest.approx(problem.b)
    cost = np.vdot(ball.L.T @ problem.C @ ball.L, Xbar) - ball.z * xbar.mean()
    transformed = (n + r) * np.log(cost / ball.Delta) - np.log(np.linalg.det(Xbar) * xbar.prod())
    assert change_of_phi(ball, 0.8) == pytest.approx(transformed)
    assert ball.primal_line()(0.8) == pytest.approx(transformed)


@seeds
def test_p_and_y_are_those_of_the_printed_formulas(seed):
    problem, X, y, r = instance(seed)
    ball = BallProblem(problem, X, y, r)
    L, e = ball.L, np.ones(r)
    Abar = np.hstack(
        [problem.A.reshape(problem.m, -1) @ np.kron(L, L), -np.outer(problem.b, e) / r]
    )

    def cbar(z):
        return np.append(L.T @ problem.C @ L, -z / r * e)

    basis = null_space(np.vstack([Abar, np.append(np.eye(problem.n), e)]))
    assert np.append(ball.P, ball.p_r) == pytest.approx(basis @ basis.T @ cbar(ball.z))
    for z in (ball.z, ball.z + 3):
        assert ball.y(z) == pytest.approx(np.linalg.solve(Abar @ Abar.T, Abar @ cbar(z)))


@seeds
def test_lemma_1_and_the_slope_of_the_step_against_finite_differences(seed):
    problem, X, y, r = instance(seed)
    ball, S, h = BallProblem(problem, X, y, r), problem.slack(y), 1e-6
    P = random_symmetric(np.random.default_rng(seed), problem.n)
    dX = ball.L @ P @ ball.L.T
    difference = (psi(X - h * dX, S, r) - psi(X + h * dX, S, r)) / (2 * h)
    assert lemma_1_slope(ball.L, P, S, r) == pytest.approx(difference, abs=1e-5)
    difference = (psi(stepped(ball, h), S, r) - psi(stepped(ball, -h), S, r)) / (2 * h)
    assert ball.primal_line().slope == pytest.approx(difference, abs=1e-5)
    assert ball.primal_line().slope == pytest.approx(-ball.ratio)


@seeds
def test_the_searches(seed):
    line = BallProblem(*instance(seed)).primal_line()
    beta = goldstein_price(line)
    assert 0 < beta < 1 and line(beta) <= 0.25 * beta * line.slope
    assert line(beta) >= 0.75 * beta * line.slope or beta > 0.98
    assert line(exact(line)) <= min(map(line, np.linspace(0, 1, 200))) + 1e-7


def test_both_bounds_and_the_sum_of_norms():
    for seed in range(150):
        ball = BallProblem(*instance(seed))
        for beta in (0.01, 0.3, 0.7, 0.99):
            change, norms = change_of_phi(ball, beta), two_norms(*ball.solution(beta))
            assert change <= primal_bound(ball.ratio, beta, 1)
            assert change <= primal_bound(ball.ratio, beta, SQRT_2) or beta > 1 / SQRT_2
            assert max(norms) <= beta and sum(norms) <= np.sqrt(1 + 1 / ball.r) * beta


@seeds
def test_a_short_p_gives_a_better_bound_and_z_star_is_the_best(seed):
    problem = examples.random_problem(4, 3, seed=seed)
    trace, r = sdp.potential_reduction(problem, problem.start, alpha=0.9, eps=1e-2).trace, 2
    before = trace[trace.of_kind("dual")[0].iteration - 1]
    ball = BallProblem(problem, before.X, before.y, r)

    def potential(z):
        return psi(before.X, problem.slack(ball.y(z)), r)

    z_star, y = ball.best_y()
    assert problem.b @ ball.y(ball.z) > ball.z and y == pytest.approx(ball.y(z_star))
    assert potential(ball.z) - before["psi"] <= dual_bound(ball.ratio, 4, r)
    others = ball.z + ball.Delta * np.linspace(-2, 2, 101)
    assert potential(z_star) <= min(map(potential, others)) + 1e-9


def test_the_default_r_and_alpha_make_every_dual_step_fall():
    assert max(dual_bound(0.5, n, np.ceil(np.sqrt(n))) for n in range(1, 501)) < -0.13


@pytest.mark.parametrize("k", [1, SQRT_2])
def test_the_guaranteed_fall_is_the_best_of_the_bound(k):
    betas = np.linspace(0, 0.7, 7001)
    assert guaranteed_fall(0.5, k) == pytest.approx(-primal_bound(0.5, betas, k).min(), abs=1e-7)


@pytest.mark.parametrize("r", [1, 2, 5])
@pytest.mark.parametrize("beta", [0.1, 0.5, 0.9])
def test_the_printed_instance_in_closed_form(r, beta):
    problem = examples.counterexample()
    ball = BallProblem(problem, *problem.start, r)
    assert np.append(ball.P, ball.p_r) == pytest.approx([0.25, 0, 0, -0.25, *[0] * r])
    by_hand = (2 + r) * np.log(1 - beta / np.sqrt(8)) - np.log(1 - beta**2 / 2)
    assert change_of_phi(ball, beta) == pytest.approx(by_hand)
    assert by_hand < primal_bound(ball.ratio, beta, 1)
    assert two_norms(*ball.solution(beta)) == pytest.approx((beta / SQRT_2, 0))


def test_the_sum_of_norms_can_exceed_beta():
    problem = examples.counterexample()
    for X11, exceeds in [(0.73, False), (0.74, True)]:  # either side of sqrt 3 - 1
        ball = BallProblem(problem, np.diag([X11, 1 - X11]), problem.start[1], 1)
        assert (sum(two_norms(*ball.solution(0.5))) > 0.5) == exceeds
    ball = BallProblem(sdp.Problem(np.eye(2), [np.diag([-1, 2])], [1]), np.eye(2), np.zeros(1), 1)
    assert sum(two_norms(*ball.solution(0.5))) == pytest.approx(0.5 * SQRT_2)


def test_the_formula_of_lemma_2_fails_past_its_pole():
    problem = examples.counterexample()
    ball = BallProblem(problem, *problem.start, 1)
    assert change_of_phi(ball, 0.8) > primal_bound(ball.ratio, 0.8, SQRT_2)
