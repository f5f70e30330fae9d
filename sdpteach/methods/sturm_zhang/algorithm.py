"""Sturm and Zhang's generic path-following algorithm."""

from ...directions import NewtonSystem
from ...linalg import Array, inner
from ...problem import Problem
from ...runner import Loop
from .rules import Rule, VSpace


def algorithm(
    problem: Problem, X: Array, y: Array, S: Array, rule: Rule, beta: float, eps: float
) -> Loop:
    """Algorithm 1, in section 5."""
    k = 0  # step 0
    while inner(X, S) >= eps:  # step 1
        yield  # the run may be stopped here
        newton = NewtonSystem(problem, X, S, "NT")
        space = VSpace(newton, X, S, beta)
        gamma, t = rule(k, space)
        dX, dy, dS = newton.toward(gamma * space.mu)  # step 2: equation (17)
        X, y, S = X + t * dX, y + t * dy, S + t * dS  # step 3
        k += 1  # step 4
        yield X, y, S, dX, dy, dS, space, gamma, t
