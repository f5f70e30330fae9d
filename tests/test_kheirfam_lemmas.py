"""Every inequality of Kheirfam's paper, on random points and along runs."""

import numpy as np
import pytest
from scipy.linalg import sqrtm

import sdpteach as sdp
from sdpteach import examples
from sdpteach.linalg import inner, min_eigenvalue, sym
from sdpteach.methods.kheirfam import lemmas
from sdpteach.methods.kheirfam.perturbed import dual_paths, perturbed
from sdpteach.methods.kheirfam.rules import KERNELS, ScaledPair
from tests.oracles import broken_promises, random_definite, random_symmetric

norm = np.linalg.norm


def random_steps(largest_sigma, count=300):
    """V, sigma(V) and an orthogonal splitting D_X + D_S of I - V."""
    rng = np.random.default_rng(0)
    for _ in range(count):
        n, sigma = rng.integers(1, 6), rng.uniform(0, largest_sigma)
        right, line = random_symmetric(rng, n), random_symmetric(rng, n)
        right *= sigma / norm(right)
        line = line / norm(line) + rng.uniform() * right / sigma
        D_S = inner(line, right) / inner(line, line) * line
        yield np.eye(n) - right, sigma, right - D_S, D_S


def new_eigenvalues(V, D_X, D_S):
    return np.sqrt(np.linalg.eigvals((V + D_X) @ (V + D_S)).real)


def test_lemma_2():
    rng = np.random.default_rng(1)
    real_spectra = 0
    for _ in range(200):
        Q, M = random_definite(rng, 3), rng.standard_normal((3, 3)) * 10 ** rng.uniform(-2, 1)
        assert np.linalg.det(Q + M - M.T) > 0
        values, (low, _, high) = np.linalg.eigvals(Q + M - M.T), np.linalg.eigvalsh(Q)
        if np.isreal(values).all():
            real_spectra += 1
            assert low <= values.real.min() and values.real.max() <= high
    assert real_spectra > 20


def test_lemmas_3_to_5_and_corollary_6():
    for V, sigma, D_X, D_S in random_steps(0.999):
        D_XS = sym(D_X @ D_S)
        assert norm(D_XS, 2) <= sigma**2 / 4 + 1e-12
        assert norm(D_XS) <= np.sqrt(2) / 4 * sigma**2 + 1e-12
        assert abs(np.linalg.eigvalsh(V) - 1).max() <= sigma + 1e-12
        is_inside = min(min_eigenvalue(V + D_X), min_eigenvalue(V + D_S)) > 0
        assert is_inside >= (min_eigenvalue(V + D_XS) > 0) >= (norm(D_XS, 2) < min_eigenvalue(V))


def test_lemmas_7_to_10_and_corollary_11():
    for V, sigma, D_X, D_S in random_steps(lemmas.FULL_STEP_RADIUS):
        assert min_eigenvalue(V + D_X) > 0 and min_eigenvalue(V + D_S) > 0
        v = new_eigenvalues(V, D_X, D_S)
        assert v @ v == pytest.approx(np.trace(V)) and v @ v < (np.sqrt(8) - 1) * len(V)
        assert v.min() >= lemmas.lemma_9_bound(sigma)
        assert norm(1 - v) <= lemmas.lemma_10_bound(sigma)
        assert sigma > 1 / 2 or lemmas.lemma_10_bound(sigma) <= 4 / 5 * sigma


def test_lemmas_13_and_14():
    rng, tried = np.random.default_rng(2), 0
    for V, sigma, D_X, D_S in random_steps(0.5):
        shift, theta = random_symmetric(rng, len(V)) * rng.uniform(0, 0.4), rng.uniform(0, 0.9)
        D_X, D_S = D_X + shift, D_S - shift  # no longer orthogonal
        w = np.hypot(norm(D_X), norm(D_S)) / 2
        assert norm(sym(D_X @ D_S)) <= 2 * w**2 + 1e-12  # (26)
        if min_eigenvalue(V + sym(D_X @ D_S)) > 0:
            assert min_eigenvalue(V + D_X) > 0 and min_eigenvalue(V + D_S) > 0
            bound = lemmas.lemma_14_bound(sigma, w, theta, len(V))
            assert norm(1 - new_eigenvalues(V, D_X, D_S) / np.sqrt(1 - theta)) <= bound
            tried += bound < np.inf
    assert tried > 150


@pytest.mark.parametrize("n", [1, 2, 5, 100, 10_000])
def test_the_constants_of_the_proof(n):
    assert lemmas.lemma_14_bound(1 / 8, 8**-0.5, 0.3 / np.sqrt(n), n) <= 1 / 2  # (35)
    assert 1 / 32 + 3 * (145 / 56 * lemmas.proven_theta(n) * n) ** 2 <= 1 / 2  # (41)
    assert lemmas.theorem_17_bound(n, np.e, 1) == pytest.approx(8 / lemmas.proven_theta(n))


@pytest.mark.parametrize("theta", [None, 0.2, 0.5])
def test_a_run_keeps_lemma_15_to_theorem_17(theta):
    problem, n, xi = examples.random_problem(3, 2, seed=4), 3, 2.0  # X* + S* <= 2 I by design
    trace = sdp.infeasible_full_nt(problem, theta=theta, xi=xi).trace
    assert broken_promises(trace) == []
    assert trace.certificates("Theorem 17")[0].applies == (theta is None)
    assert trace.certificates("Theorem 17")[0].actual == len(trace) - 1
    for now, after in zip(trace, trace[1:], strict=False):
        size, nu, sigma = np.trace(now.X + now.S), now["nu"], now["sigma"]
        assert nu * xi * size <= (now.gap + nu * n * xi**2) * (1 + 1e-9)  # Lemma 15
        growth = 1 + (1 + sigma) ** 2
        assert size <= growth * n * xi * (1 + 1e-9)  # Corollary 16
        if after.kind == "feasibility":
            reach = (1 - after["nu"] / nu) * n * growth / (1 - sigma)
            assert 4 * after["w"] ** 2 <= 2 * sigma**2 + 3 * reach**2  # (40)


def test_the_certificates_report_what_happened():
    trace = sdp.infeasible_full_nt(examples.kheirfam(), theta=0.2, xi=2, max_iterations=3).trace
    assert {"feasibility", "centring"} <= set(trace["kind"])
    for now, after in zip(trace, trace[1:], strict=False):
        _, L, V = sdp.nt_scaling(now.X, now.S)
        root, inverse = np.sqrt(now.mu), np.linalg.inv(L)
        X, S, V = inverse @ after.X @ inverse / root, L @ after.S @ L / root, V / root
        sigma = sdp.sigma(after.X, after.S, after.mu)
        if after.kind == "feasibility":
            assert after["w"] == pytest.approx(np.hypot(norm(X - V), norm(S - V)) / 2)
            expected = {"Lemma 14": sigma, "(35)": sigma}
        else:
            expected = {
                "Lemma 7": min(min_eigenvalue(X), min_eigenvalue(S)),
                "Lemma 8": np.trace(V) / 5,
                "Lemma 9": np.sqrt(np.linalg.eigvals(X @ S).real.min()),
                "Lemma 10": sigma,
                "Corollary 11": sigma,
            }
        assert {c.name: c.actual for c in after.certificates} == pytest.approx(expected)
        assert all(c.applies and c.holds for c in after.certificates if c.name != "(35)")


@pytest.mark.parametrize("kernel", KERNELS)
def test_the_step_solves_the_papers_system(kernel):
    rng, problem, mu = np.random.default_rng(3), examples.random_problem(4, 3), 0.7
    X, S, r_d = random_definite(rng, 4), random_definite(rng, 4), random_symmetric(rng, 4)
    r_p, half = rng.standard_normal(3), sqrtm(X)
    P = half @ np.linalg.inv(sqrtm(half @ S @ half)) @ half  # (6), with the exponent -1/2
    dX, dy, dS = ScaledPair(problem, X, S, mu).step(KERNELS[kernel], r_p, r_d)
    target = np.sqrt(mu) * P if kernel == "quadratic" else mu * np.linalg.inv(S)  # (23), (21)
    assert problem.apply(dX) == pytest.approx(r_p)
    assert problem.adjoint(dy) + dS == pytest.approx(r_d)
    assert dX + P @ dS @ P == pytest.approx(target - X)


def test_one_kernel_halves_sigma_and_the_other_squares_it():
    def sigmas(kernel):
        options = {"theta": 0.3, "tau": 1e-6, "xi": 2, "max_iterations": 1}
        trace = sdp.infeasible_full_nt(examples.kheirfam(), kernel=kernel, **options).trace
        return trace["sigma"][1:]

    quadratic, log = sigmas("quadratic"), sigmas("log")
    assert quadratic[1:] / quadratic[:-1] == pytest.approx(0.5, abs=0.03)
    assert len(log) <= 5 and (log[1:] <= log[:-1] ** 2).all()


@pytest.mark.parametrize("nu", [1, 0.4, 0.01])
def test_lemma_12_a_mixture_is_strictly_feasible(nu):
    problem, xi = examples.random_problem(4, 3), 3
    moved, (X, y) = perturbed(problem, xi, nu), problem.start
    assert moved.apply((1 - nu) * X + nu * xi * np.eye(4)) == pytest.approx(moved.b)
    mixture = (1 - nu) * problem.slack(y) + nu * xi * np.eye(4)
    assert moved.slack((1 - nu) * y) == pytest.approx(mixture)


def test_the_drawn_paths_are_central_paths():
    problem, xi = examples.curved_boundary(), 2
    trace = sdp.infeasible_full_nt(problem, theta=0.3, xi=xi, max_iterations=6).trace
    mus = np.geomspace(100, 1e-3, 40)
    paths = dual_paths(problem, trace[-2:], mus)
    for now, path in zip(trace[-2:], paths, strict=True):
        exact = sdp.central_path(perturbed(problem, xi, now["nu"]), mus)["y"]
        assert path == pytest.approx(exact, abs=1e-3)
