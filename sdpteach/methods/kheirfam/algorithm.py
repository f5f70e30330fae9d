"""Kheirfam's Algorithm 1: a feasibility step, a cut in mu, and centring steps."""

import numpy as np

from ...problem import Problem
from ...runner import Loop
from .rules import Error, Kernel, ScaledPair


def algorithm(
    problem: Problem, xi: float, theta: float, tau: float, kernel: Kernel, error: Error, eps: float
) -> Loop:
    """Algorithm 1, in section 3.2."""
    X, y, S = xi * np.eye(problem.n), np.zeros(problem.m), xi * np.eye(problem.n)
    mu, nu = xi**2, 1.0
    V = ScaledPair(problem, X, S, mu)  # (7)
    while error(X, y, S) > eps:  # the largest of <X, S>, |r_p| and |r_d|
        yield  # the run may be stopped here
        r_p, r_d = problem.b - problem.apply(X), problem.slack(y) - S
        dX, dy, dS = V.step(kernel, theta * r_p, theta * r_d)  # system (23)
        X, y, S = X + dX, y + dy, S + dS
        mu, nu = (1 - theta) * mu, (1 - theta) * nu
        old, V = V, ScaledPair(problem, X, S, mu)
        yield "feasibility", X, y, S, dX, dy, dS, old, V, nu
        while V.sigma > tau:
            dX, dy, dS = V.step(kernel)  # system (10)
            X, y, S = X + dX, y + dy, S + dS
            old, V = V, ScaledPair(problem, X, S, mu)
            yield "centring", X, y, S, dX, dy, dS, old, V, nu
