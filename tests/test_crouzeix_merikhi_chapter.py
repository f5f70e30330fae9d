"""What chapter 06 derives beyond the paper's own statements."""

import numpy as np
import pytest

import sdpteach as sdp
from sdpteach.methods.crouzeix_merikhi.direction import DualPoint
from sdpteach.methods.crouzeix_merikhi.rules import BarrierLine


def test_the_step_worked_by_hand():
    problem = sdp.Problem([[2, 1], [1, 2]], [np.eye(2)], [1])
    d, E = DualPoint(problem, np.zeros(1)).newton_step(1 / 3)
    line = BarrierLine(E)
    assert [*d, line.beta, line.alpha, line.gamma] == pytest.approx([1.5, -1.5, -0.5, -4.5])
    assert line.minimiser(0) == pytest.approx(min(np.roots([27, -60, 20])))


def test_after_a_reduction_the_direction_is_the_tangent_over_sigma():
    problem, r, sigma, h = sdp.examples.kheirfam(), 0.3, 0.2, 1e-3
    above, y, below = sdp.central_path(problem, [r + h, r, r - h])["y"]
    d, _ = DualPoint(problem, y).newton_step(sigma * r)
    assert sigma * d == pytest.approx((sigma * r - r) * (above - below) / (2 * h), rel=1e-3)


@pytest.mark.parametrize("rule", ["S0", "S1", "S2"])
def test_the_bounds_in_the_convergence_argument(rule):
    problem = sdp.examples.random_problem(6, 4, seed=1)
    n, trace = problem.n, sdp.dual_barrier(problem, step=rule, eps=1e-3).trace
    near = [step for step in trace[1:] if step["decrement"] < 1]
    assert near
    for step in near:
        assert step["t"] <= 1 / (1 - step["decrement"])
        assert step.gap <= (n + np.sqrt(n) + n * step["progress"]) * step["r"]


@pytest.mark.parametrize("sigma", [0.03, 0.1, 0.125, 0.25, 0.4])
@pytest.mark.parametrize("stop", ["progress", "certified"])
def test_round_off_decides_no_count_of_the_sweep_on_the_uncoupled_cube(sigma, stop):
    def counts(m, rule, r0):
        options = {"step": rule, "r0": r0, "sigma": sigma, "stop": stop, "eps": 2e-3 * m}
        run = sdp.dual_barrier(sdp.examples.cube(m), np.full(m, -1.5), **options)
        return run.iterations, run.trace["evaluations"].sum()

    for m in (4, 8, 16):
        for rule in ("S0", "armijo"):
            assert counts(m, rule, 0.3 - 1e-12) == counts(m, rule, 0.3 + 1e-12)
