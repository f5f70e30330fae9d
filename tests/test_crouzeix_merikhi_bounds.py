"""Crouzeix and Merikhi's theorems, as properties of random points and spectra."""

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

import sdpteach as sdp
from sdpteach.methods.crouzeix_merikhi.direction import DualPoint
from sdpteach.methods.crouzeix_merikhi.rules import BarrierLine, Moments, armijo, exact

pytestmark = pytest.mark.filterwarnings("error")

DEGENERATE = {
    "equal": [-7, -7, -7],
    "equal and positive": [0.5, 0.5],
    "order one": [-3],
    "alpha = 0": [-2, 0, 0, 0],
    "beta = 0": [0, 0.5, 0.5, 0.5],
    "gamma = 0": [-0.2, 0.6],
    "huge": [-1e6, 1, 1],
    "tiny": [-2e-5, 1e-5, 1e-5],
}


def spectra(count=150):
    rng = np.random.default_rng(0)
    for _ in range(count):
        lam = rng.standard_normal(rng.integers(2, 12)) ** rng.choice([1, 3]) + rng.normal()
        lam *= 10 ** rng.uniform(-1.5, 1)
        if lam.min() < 0:  # so that theta has a minimum
            yield lam


def theta(lam, t):
    return np.sum(t * (lam - lam**2) - np.log1p(t * lam)) if 1 + t * lam.min() > 0 else np.inf


@pytest.mark.parametrize("seed", range(4))
def test_theorem_1_and_equations_1_to_3(seed):
    problem, r, h = sdp.examples.random_problem(5, 4, seed=seed), 0.3, 1e-6
    y = problem.start[1]
    point = DualPoint(problem, y)
    pairs = [(DualPoint(problem, y + e), DualPoint(problem, y - e)) for e in h * np.eye(4)]
    slopes = [(up.value(r) - down.value(r)) / (2 * h) for up, down in pairs]
    curvatures = [(up.gradient(r) - down.gradient(r)) / (2 * h) for up, down in pairs]
    np.testing.assert_allclose(point.gradient(r), slopes, rtol=1e-5, atol=1e-7)
    np.testing.assert_allclose(point.hessian(r), curvatures, rtol=1e-5, atol=1e-7)
    assert np.linalg.eigvalsh(point.hessian(r))[0] > 0

    d, E = point.newton_step(r)
    np.testing.assert_allclose(point.hessian(r) @ d, -point.gradient(r), atol=1e-10)
    np.testing.assert_allclose(problem.apply(point.primal(r, E)), problem.b, atol=1e-10)
    t = BarrierLine(E).minimiser(0)
    change = (point.moved(t, d).value(r) - point.value(r)) / r
    assert [BarrierLine(E).theta(t), theta(np.linalg.eigvalsh(E), t)] == pytest.approx([change] * 2)


def test_theorems_3_and_4():
    problem, rs = sdp.examples.kheirfam(), [3, 0.3, 1e-3, 1e-6]
    for r, centre in zip(rs, sdp.central_path(problem, rs), strict=True):
        point = DualPoint(problem, centre.y)
        assert np.linalg.norm(point.newton_step(r)[1]) < 1e-6
        assert 0 <= problem.optimum - centre.dual_objective <= problem.n * r
    assert point.value(r) == pytest.approx(-problem.optimum, abs=1e-4)


def test_proposition_2_and_theorem_5():
    for lam in spectra():
        moments = Moments(np.diag(lam))
        for (low, high), value in (moments.smallest(), lam.min()), (moments.largest(), lam.max()):
            assert low - 1e-9 <= value <= high + 1e-9
        assert -moments.norm <= moments.beta + 1e-9
        for shift in (0.1, 10):
            x = lam - lam.min() + shift
            positive, n = Moments(np.diag(x)), len(x)
            A, B = positive.log_det_bounds()
            crude = n * np.log(positive.beta) if positive.beta > 0 else -np.inf
            chain = np.array([crude, A, np.log(x).sum(), B, n * np.log(x.mean())])
            assert (chain[:-1] <= chain[1:] + 1e-9).all()


def test_one_outlier_attains_the_bounds():
    low, high = Moments(np.diag([1.0, 3, 3, 3])), Moments(np.diag([5.0, 2, 2, 2]))
    assert (low.beta, low.alpha, low.log_det_bounds()[0]) == pytest.approx((1, 3, np.log(27)))
    assert (high.largest()[1], high.log_det_bounds()[1]) == pytest.approx((5, np.log(40)))


def test_proposition_3_and_the_guaranteed_decrease():
    for lam in spectra():
        moments = Moments(np.diag(lam))
        ts = np.linspace(0, 0.999, 12) / -lam.min()
        chain = np.array(
            [[theta(lam, t) for t in ts], *(moments.majorant(i, ts) for i in range(3))]
        )
        assert (chain[:-1] <= chain[1:] + 1e-9 * (1 + abs(chain[1:]))).all()
        promise = np.log1p(moments.norm) - moments.norm
        assert moments.majorant(2, moments.minimiser(2)) == pytest.approx(promise)
        assert all(theta(lam, moments.minimiser(i)) <= promise + 1e-9 for i in range(3))


def test_the_stable_forms_agree_with_the_printed_ones():
    for lam in spectra():
        line, n = BarrierLine(np.diag(lam)), len(lam)
        alpha, beta, gamma, square = line.alpha, line.beta, line.gamma, lam @ lam
        b, c = (n / gamma - 1 / alpha - 1 / beta) / 2, -square / (alpha * beta * gamma)
        (root,) = [t for t in np.roots([1, -2 * b, c]) if 0 < t < -1 / beta]
        assert line.minimiser(0) == pytest.approx(root)
        printed = gamma * root - (n - 1) * np.log1p(alpha * root) - np.log1p(beta * root)
        assert line.majorant(0, root) == pytest.approx(printed)
        for i, beta_i in (1, beta), (2, -line.norm):
            delta_i = square / beta_i**2
            t = delta_i / (delta_i * beta_i - square) - 1 / beta_i
            assert line.minimiser(i) == pytest.approx(t)
            assert line.majorant(i, t) == pytest.approx(delta_i * (beta_i + np.log1p(-beta_i)))


@pytest.mark.parametrize("name", DEGENERATE)
def test_s0_is_exact_on_degenerate_spectra_of_its_own_shape(name):
    lam = np.array(DEGENERATE[name], float)
    line = BarrierLine(np.diag(lam))
    t = line.minimiser(0)
    assert t == pytest.approx(exact(line), rel=1e-9)
    assert line.majorant(0, t) == pytest.approx(theta(lam, t), rel=1e-6)
    assert 0 < line.minimiser(2) <= line.minimiser(1) * (1 + 1e-12) <= t * (1 + 1e-9)


def test_zero_and_endless_directions():
    zero, endless = Moments(np.zeros((3, 3))), BarrierLine(2 * np.eye(3))
    assert [zero.minimiser(i) for i in range(3)] == [1, 1, 1] and zero.majorant(0, 5) == 0
    assert endless.minimiser(0) == endless.minimiser(1) == exact(endless) == np.inf


def test_the_two_searches():
    for lam in spectra(40):
        line = BarrierLine(np.diag(lam))
        best = minimize_scalar(line.theta, bounds=(0, -(1 - 1e-12) / lam.min()))
        assert theta(lam, exact(line)) <= best.fun + 1e-9
        t = armijo(line)
        assert theta(lam, t) <= -1e-4 * t * lam @ lam
        assert t == 1 or theta(lam, 2 * t) > -2e-4 * t * lam @ lam


def test_armijo_is_not_fooled_by_a_positive_determinant_outside_the_cone():
    assert armijo(BarrierLine(-7 * np.eye(4))) == 1 / 8
