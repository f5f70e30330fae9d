"""What chapter 09 works out by hand, or states without a cell to show it."""

import numpy as np
import pytest

import sdpteach as sdp
from sdpteach.methods.kheirfam import AS_PRINTED

TWO_BY_TWO = sdp.Problem([[2, 1], [1, 2]], [np.eye(2)], [1])


def trace(problem, **options):
    return sdp.infeasible_full_nt(problem, **options, **AS_PRINTED).trace


def test_the_feasibility_step_by_hand():
    step = trace(TWO_BY_TWO, theta=0.5, xi=2, max_iterations=1)[1]
    assert step["dy"] == pytest.approx([-3 / 4])
    assert step["X"] == pytest.approx(np.array([[5, -2], [-2, 5]]) / 4)
    assert sorted(2 * step["v"] ** 2) == pytest.approx([39 / 16, 63 / 16])


def test_the_first_step_from_a_smaller_start_reaches_the_boundary_at_two_thirds():
    assert trace(TWO_BY_TWO, theta=0.5, xi=1, max_iterations=1)[1]["dy"] == pytest.approx([1 / 4])
    assert len(trace(TWO_BY_TWO, theta=0.666, xi=1, max_iterations=1)) > 1
    assert len(trace(TWO_BY_TWO, theta=0.667, xi=1, max_iterations=1)) == 1


def test_the_skew_part_shortens_the_eigenvalues_though_it_lengthens_the_matrix():
    step = trace(sdp.examples.random_problem(6, 4), theta=0.5, xi=2, max_iterations=2)[2]
    product = (step["V_mu"] + step["D_X"]) @ (step["V_mu"] + step["D_S"])
    Q, W = (product + product.T) / 2, (product - product.T) / 2
    assert np.linalg.norm(W) > 1e-3
    assert np.sum(np.linalg.eigvals(product).real ** 2) == pytest.approx(np.sum(Q**2 - W**2))


def test_the_centring_steps_of_the_three_kernels():
    for kernel, count in [("quadratic", 42), ("log", 14), (lambda v: 2 * (v - 1), 28)]:
        steps = trace(sdp.examples.kheirfam(), theta=0.5, xi=1, kernel=kernel, eps=1e-3)
        assert len(steps.of_kind("centring")) == count
