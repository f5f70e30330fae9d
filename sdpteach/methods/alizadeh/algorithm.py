"""Alizadeh's potential reduction method: each step moves either X or y."""

from ...linalg import Array
from ...problem import Problem
from ...runner import Loop
from .direction import BallProblem, LineOf, gap, inverse_transform
from .rules import Search


def algorithm(
    problem: Problem,
    X: Array,
    y: Array,
    r: int,
    alpha: float,
    line_of: LineOf,
    search: Search,
    z_range: str,
    eps: float,
) -> Loop:
    """The loop of section 5. `AS_PRINTED` chooses its line and its search."""
    while gap(problem, X, y) >= eps:  # b)
        yield  # the run may be stopped here
        ball = BallProblem(problem, X, y, r)  # p(z), at z = b'y
        if ball.ratio >= alpha:  # |p(z)| >= alpha (<C, X> - b'y) / (n + r)
            line = line_of(ball)
            beta = search(line)
            Xbar, xbar = ball.solution(beta)  # equation (1)
            X = inverse_transform(ball.L, Xbar, xbar)
            yield X, y, ball, line, beta, Xbar, xbar
        else:
            z_star, y = ball.best_y(z_range)  # z* minimises psi(X, y(z))
            yield X, y, ball, ball.dual_line, z_star
