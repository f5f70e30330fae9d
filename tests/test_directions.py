import numpy as np
import pytest
from scipy.linalg import sqrtm

import sdpteach as sdp
from sdpteach.directions import DIRECTIONS, plain_step
from tests.oracles import random_definite, random_symmetric


def textbook_P(name, X, S):
    if name == "NT":
        root = sqrtm(S)
        D = np.linalg.inv(root) @ sqrtm(root @ X @ root) @ np.linalg.inv(root)
        return np.linalg.inv(sqrtm(D))
    return {"AHO": np.eye(len(X)), "HKM": sqrtm(S)}[name]


def kronecker_step(problem, X, S, P, mu, r_p, r_d):
    """All three equations as one square system in (vec dX, dy, vec dS)."""
    n, m = problem.n, problem.m
    A, I, Q = problem.A.reshape(m, -1), np.eye(n * n), np.linalg.inv(P)
    E = (np.kron(P, (S @ Q).T) + np.kron(Q.T @ S, P)) / 2
    F = (np.kron(P @ X, Q.T) + np.kron(Q.T, P @ X)) / 2
    H = P @ X @ S @ Q
    matrix = np.block([[A, np.zeros((m, m)), 0 * A], [0 * I, A.T, I], [E, 0 * A.T, F]])
    right = np.concatenate([r_p, r_d.ravel(), (mu * np.eye(n) - (H + H.T) / 2).ravel()])
    dX, dy, dS = np.split(np.linalg.solve(matrix, right), [n * n, n * n + m])
    return dX.reshape(n, n), dy, dS.reshape(n, n)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("name", ["AHO", "HKM", "NT", "own"])
def test_against_a_kronecker_product_solve(name, seed):
    rng = np.random.default_rng(seed)
    n = 3 + seed % 3
    problem = (
        sdp.examples.random_problem(n, 1 + seed, seed=seed) if seed < 5 else sdp.examples.kheirfam()
    )
    X, S = random_definite(rng, n), random_definite(rng, n)
    r_p, r_d = rng.standard_normal(problem.m), random_symmetric(rng, n)
    P = np.eye(n) + 0.1 * rng.standard_normal((n, n)) if name == "own" else textbook_P(name, X, S)
    system = sdp.NewtonSystem(problem, X, S, (lambda X, S: P) if name == "own" else name)
    expected = kronecker_step(problem, X, S, P, 0.3, r_p, r_d)
    right = 0.3 * np.linalg.inv(S) - X
    plain = plain_step(problem, X, S, P, right, r_p, r_d)[2]
    for step in (system.toward(0.3, r_p, r_d), system.solve(right, r_p, r_d), plain):
        for ours, theirs in zip(step, expected, strict=True):
            np.testing.assert_allclose(ours, theirs, atol=1e-9)


@pytest.mark.parametrize("name", DIRECTIONS)
def test_the_plain_and_the_tuned_solver_agree_along_a_run(name):
    problem = sdp.examples.random_problem(6, 8, seed=1)
    for record in sdp.largest_step(problem, eps=1e-3).trace:
        X, S, mu = record.X, record.S, record.mu / 2
        right, P = mu * np.linalg.inv(S) - X, DIRECTIONS[name](X, S)
        M, h, plain = plain_step(problem, X, S, P, right, np.zeros(8), 0 * X)
        tuned = sdp.NewtonSystem(problem, X, S, name).toward(mu)
        np.testing.assert_allclose(M @ tuned.dy, h, atol=1e-7 * abs(h).max())
        for ours, theirs in zip(plain, tuned, strict=True):
            np.testing.assert_allclose(ours, theirs, atol=1e-6 * abs(theirs).max())


def test_a_problem_solved_in_batches_meets_equation_17():
    problem = sdp.examples.cube(90, 0.3)
    rng = np.random.default_rng(0)
    X, S = random_definite(rng, problem.n), random_definite(rng, problem.n)
    dX, dy, dS = sdp.NewtonSystem(problem, X, S).toward(0.5)
    D = sdp.nt_scaling(X, S).D
    np.testing.assert_allclose(dX + D @ dS @ D, 0.5 * np.linalg.inv(S) - X, atol=1e-10)
    np.testing.assert_allclose(problem.apply(dX), 0, atol=1e-10)


def test_dependent_constraints_give_the_same_step():
    plain = sdp.examples.kheirfam()
    padded = sdp.Problem(
        plain.C, [*plain.A, plain.A[0] - 2 * plain.A[2], 0 * plain.C], [*plain.b, 2, 0]
    )
    steps = [sdp.NewtonSystem(p, np.eye(5), np.eye(5)).toward(0.2) for p in (plain, padded)]
    np.testing.assert_allclose(steps[0].dX, steps[1].dX, atol=1e-12)
    np.testing.assert_allclose(steps[0].dS, steps[1].dS, atol=1e-12)


@pytest.mark.parametrize(
    ("direction", "words"), [("XS", "'AHO', 'HKM', 'NT'"), (lambda X, S: 1, "shape")]
)
def test_a_bad_direction_is_named(direction, words):
    with pytest.raises(ValueError, match=words):
        sdp.NewtonSystem(sdp.examples.disc(), np.eye(2), np.eye(2), direction)


@pytest.mark.parametrize("seed", range(10))
def test_scaling_and_distances_against_their_definitions(seed):
    rng = np.random.default_rng(seed)
    n = 1 + seed % 5
    X, S = random_definite(rng, n, 2), random_definite(rng, n, 2)
    D, L, V = sdp.nt_scaling(X, S)
    np.testing.assert_allclose(L, np.linalg.inv(textbook_P("NT", X, S)), atol=1e-9)
    for product, expected in [(D @ S @ D, X), (L @ S @ L, V), (L @ V @ L, X)]:
        np.testing.assert_allclose(product, expected, atol=1e-10)
    products = np.linalg.eigvals(X @ S).real
    assert sdp.delta(X, S) == pytest.approx(np.linalg.norm(1 - products / products.mean()))
    assert sdp.sigma(X, S, 0.7) == pytest.approx(np.linalg.norm(1 - np.sqrt(products / 0.7)))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((np.diag([1, -2]), np.eye(2), 1), "X must be positive definite.* -2"),
        ((np.eye(2), np.eye(3), 1), "S must be a 2 by 2"),
        ((np.eye(2), np.eye(2), 0), "mu must lie in"),
    ],
)
def test_distances_refuse_bad_input(arguments, words):
    with pytest.raises(ValueError, match=words):
        sdp.sigma(*arguments)


def test_aho_keeps_the_primal_equations_on_badly_scaled_data(outside_data):
    problem = sdp.read_sdpa(outside_data("sdplib") / "control1.dat-s")
    result = sdp.relaxed_barrier(problem, direction="AHO")
    assert result.status == "optimal" and result.trace["primal_residual"].max() < 1e-7
