"""Crouzeix and Merikhi's barrier method, on the dual alone."""

from ...linalg import inner
from ...runner import Loop
from .direction import DualPoint
from .rules import BarrierLine, LineRule


def algorithm(
    point: DualPoint, r: float, rule: LineRule, rho: float, sigma: float, eps: float, certify: bool
) -> Loop:
    """Section 7. With `certify`, tests (f) and (g) also ask for a primal X."""
    n, b = point.problem.n, point.problem.b
    while True:
        yield  # the run may be stopped here
        d, E = point.newton_step(r)  # (b), (c)
        line = BarrierLine(E)  # (d)
        t = rule(line)  # (e)
        old, point = point, point.moved(t, d)  # y + t d, and (a) there
        X = old.primal(r, E) if line.norm < 1 else None
        yield X, point, old, r, d, line, t
        if abs(t * b @ d) > rho * n * r or (certify and X is None):  # (f)
            continue
        if (inner(X, point.S) if certify and X is not None else n * r) <= eps:  # (g)
            return  # (h)
        r *= sigma
