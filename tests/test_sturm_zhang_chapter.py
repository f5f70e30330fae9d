"""The steps that chapter 05 works by hand, and the expansion behind its Newton equation."""

import numpy as np
import pytest

import sdpteach as sdp
from sdpteach.exercises import sturm_zhang as check
from sdpteach.linalg import sym

SMALL = sdp.Problem([[2, 1], [1, 2]], [np.eye(2)], [1])
CENTRE = (np.array([[0.5, -0.25], [-0.25, 0.5]]), np.zeros(1))


def test_the_answers_by_hand_are_the_packages():
    off = (np.eye(2) / 2, np.zeros(1))
    step = sdp.short_step(SMALL, off, gamma=0.5, beta=0.8, max_iterations=1).trace[1]
    assert check.step_by_hand((step["dy"][0], step["delta"]))
    predictor = sdp.predictor_corrector(SMALL, CENTRE, max_iterations=2).trace[2]
    assert check.predictor_by_hand((0.39, predictor["t"]))


@pytest.mark.parametrize("gamma", [0.3, 2 / 3, 0.9])
def test_the_distance_after_a_full_step_from_the_centre(gamma):
    step = sdp.short_step(SMALL, CENTRE, gamma=gamma, max_iterations=1).trace[1]
    assert step["delta"] == pytest.approx(0.18 * 2**0.5 * (1 - gamma) ** 2 / (0.75 * gamma))


def test_the_moving_scaling_drops_out_to_first_order():
    D_X, D_S = sym(np.random.default_rng(0).standard_normal((2, 3, 3)))
    V, t = np.diag([1.0, 2, 4]), 1e-6
    moved = sdp.nt_scaling(V + t * D_X, V + t * D_S).V
    np.testing.assert_allclose((moved @ moved - V @ V) / t, sym(V @ (D_X + D_S)), atol=1e-4)
