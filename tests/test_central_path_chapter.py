"""What chapter 02 promises of Newton's method on the barrier, and what it says of the jump."""

from itertools import islice

import numpy as np
import pytest

import sdpteach as sdp
from sdpteach.geometry import barrier


def f(problem, y, mu):
    return -problem.b @ y / mu - np.log(np.linalg.eigvalsh(problem.slack(y))).sum()


@pytest.mark.parametrize("seed", range(5))
def test_the_three_promises_hold_all_the_way_to_a_centre(seed):
    problem, mu = sdp.examples.random_problem(seed=seed), 0.05
    y, n = problem.start[1], problem.n
    while (step := barrier.newton_step(problem, y, mu))[1] > 1e-4:
        dy, lam = step
        damped = y + dy / (1 + lam)
        assert np.linalg.norm(barrier.scaled_eigenvalues(problem, y, dy)) == pytest.approx(lam)
        assert f(problem, y, mu) - f(problem, damped, mu) >= lam - np.log1p(lam) - 1e-11
        if lam < 1:
            S = problem.slack(y)
            inverse = np.linalg.inv(S)
            X = mu * inverse @ (2 * S - problem.slack(y + dy)) @ inverse
            np.testing.assert_allclose(problem.apply(X), problem.b, atol=1e-8)
            assert np.linalg.eigvalsh(X)[0] > 0 and np.sum(X * S) <= mu * (n + lam * n**0.5)
            assert barrier.newton_step(problem, y + dy, mu)[1] <= lam**2 + 1e-11
        y = damped
    np.testing.assert_allclose(y, sdp.central_path(problem, [mu])[0].y, atol=1e-3)


@pytest.mark.parametrize("angle", [-40, -48])
def test_following_the_path_arrives_where_the_jump_jams(angle):
    problem = sdp.examples.curved_boundary(angle)
    followed = list(barrier.barrier_method(problem, 1, 0.1, 1e-7))
    jumped = list(islice(barrier.barrier_method(problem, 1e-8, 0.1, 1e-7), 61))
    assert len(followed) < 15 and 0 < problem.optimum - problem.b @ followed[-1]["y"] < 1e-7
    assert problem.optimum - problem.b @ jumped[-1]["y"] > 1e-6
