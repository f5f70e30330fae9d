"""Kettab and Benterki's central trajectory method, classical or relaxed."""

from ...directions import Direction, NewtonSystem
from ...linalg import Array
from ...problem import Problem
from ...runner import Loop
from .rules import Parameter, StepRule


def algorithm(
    problem: Problem,
    X: Array,
    y: Array,
    S: Array,
    parameter: Parameter,
    sigma: float,
    direction: Direction,
    rule: StepRule,
    error: Parameter,
    eps: float,
) -> Loop:
    """Section 4.3, and with the parameter mu section 3.2.1."""
    while error(X, S) > eps:  # as printed, the error is the parameter
        yield  # the run may be stopped here
        target = sigma * parameter(X, S)  # as printed, sigma is 1
        r_p = problem.b - problem.apply(X)  # only round-off, which must not build up
        newton = NewtonSystem(problem, X, S, direction)
        dX, dy, dS = newton.toward(target, r_p)  # system (4.3)
        t = rule(X, dX, S, dS)  # section 4.2
        X, y, S = X + t * dX, y + t * dy, S + t * dS
        yield X, y, S, dX, dy, dS, newton.P, target, t
