"""The checks for chapter 08."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .. import examples
from ..directions import NewtonSystem
from ..linalg import Array
from ..methods.kettab_benterki.rules import dominance_bound, rho
from . import Verdict, compare

__all__ = ["relaxed_count", "scaled_dominance"]


def relaxed_count(function: Callable[[int, float, float], Any]) -> Verdict:
    """`function(n, sigma, eps)` is the relaxed method's count on the paper's family."""

    def by_counting(n: int, sigma: float, eps: float) -> int:
        X, S, steps = np.eye(n), np.eye(n), 0
        while rho(X, S) > eps:
            S, steps = sigma * rho(X, S) * np.eye(n), steps + 1
        return steps

    inputs = [(20, 0.1, 1e-7), (60, 0.1, 1e-7), (4, 0.5, 1e-6), (6, 0.3, 1e-9), (200, 0.9, 2.0)]
    cases = {f"n = {n}, sigma = {s:g}, eps = {eps:g}": (n, s, eps) for n, s, eps in inputs}
    return compare(function, cases, by_counting)


def scaled_dominance(function: Callable[[Array, Array, Array, Array], Any]) -> Verdict:
    """`function(X, dX, S, dS)` is 95% of the dominance bound after Cholesky scaling, at most 1."""

    def bound(M: Array, dM: Array) -> float:
        inverse = np.linalg.inv(np.linalg.cholesky(M))
        return dominance_bound(np.eye(len(M)), inverse @ dM @ inverse.T)

    def reference(X: Array, dX: Array, S: Array, dS: Array) -> float:
        return min(1.0, 0.95 * bound(X, dX), 0.95 * bound(S, dS))

    cases = {}
    for n, seed, target in [(3, 0, 0.1), (5, 1, 0.0), (6, 2, 0.5), (4, 3, 1.0)]:
        problem = examples.random_problem(n, 3, seed=seed)
        assert problem.start is not None
        X, S = problem.start[0], problem.slack(problem.start[1])
        dX, _, dS = NewtonSystem(problem, X, S).toward(target)
        cases[f"a Newton step toward mu = {target:g} with n = {n}"] = (X, dX, S, dS)
    identity = np.eye(2)
    cases["X = S = I and dX = dS = -I/2"] = (identity, -identity / 2, identity, -identity / 2)
    return compare(function, cases, reference)
