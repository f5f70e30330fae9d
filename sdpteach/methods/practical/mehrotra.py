"""The iteration itself, on the scaled problem. X, S and their directions are flat vectors."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ...linalg import Array
from .kernels import dot, norm
from .layout import Layout
from .newton import Newton
from .scaling import Scaled

ROUGH, FINE = 0.3, 0.02  # how well the predictor and the corrector need to know the boundary


class Choices(NamedTuple):
    """What decided a step."""

    predicted_primal: float
    predicted_dual: float
    centring: float
    primal_step: float
    dual_step: float
    schur_condition: float
    schur_shift: float
    refinements: int
    used_qr: int


class Iterate(NamedTuple):
    """A point, its residuals b - A(X) and C - A'(y) - S, S inverted, and the step that led here."""

    X: Array
    y: Array
    S: Array
    rp: Array
    Rd: Array
    Z: Array
    gap: float
    step: Choices | None
    kept: dict[str, Any]  # for the worked step, if asked for


class Aim(NamedTuple):
    """The part of rp that a step should remove, how exactly, and the least centring to use."""

    rp: Array
    allowed_miss: float
    least_centring: float = 0.0
    share: float = 1.0


def iterates(scaled: Scaled, tol: float, keep: bool = False) -> Iterator[Iterate]:
    """The start and every later point, without end; a LinAlgError when no step can be taken."""
    layout, (C, A, At, b) = scaled.layout, scaled.data
    newton = Newton(scaled)
    X = layout.identity(max(10.0, layout.n))
    S = layout.identity(max(10.0, layout.n**0.5, norm(C)))
    y, step, kept = np.zeros(len(b)), None, dict[str, Any]()
    had_full_dual_step, smallest_S = False, np.inf
    X_factors, S_factors = layout.factor(X), layout.factor(S)
    while True:
        rp, Rd, gap = b - A @ X, C - At @ y - S, dot(X, S)
        Z = layout.inverse(S_factors)
        point = Iterate(X, y, S, rp, Rd, Z, gap, step, kept)
        yield point
        if not 0 < gap < np.inf:
            raise np.linalg.LinAlgError("the gap <X, S> was lost in round-off")

        size_of_S = norm(S)
        smallest_S = min(smallest_S, size_of_S)
        is_S_escaping = had_full_dual_step and size_of_S > 10 * smallest_S
        aim = _aim(scaled, point, tol, is_S_escaping)
        is_dual_feasible = had_full_dual_step and norm(Rd) <= 1e-15 * size_of_S
        newton.move_to(X, S, Z, aim.rp, None if is_dual_feasible else Rd)

        # Predictor: how far could we go towards mu = 0?
        d = newton.predictor(aim.allowed_miss)
        dS = newton.dS(d)
        kept = {"predictor": (d.dX, d.dy, dS), "aim": aim} if keep else {}
        reach_X = min(1.0, layout.step_to_boundary(X_factors, d.dX, ROUGH))
        reach_S = min(1.0, layout.step_to_boundary(S_factors, dS, ROUGH))
        change = reach_X * dot(d.dX, S) + reach_S * (dot(X, dS) + reach_X * dot(d.dX, dS))

        # The further it got, the lower we aim and the closer we go to the boundary.
        reach = min(reach_X, reach_S)
        centring = min(1.0, max(0.0, 1 + change / gap)) ** max(1.0, 3 * reach**2)
        centring = max(centring, aim.least_centring)
        fraction = 0.9 + 0.09 * reach

        # Corrector: aim at centring times mu, and step.
        d = newton.corrector(d, centring * gap / layout.n, aim.allowed_miss)
        dS = newton.dS(d)
        tried_X, X, X_factors = _advance(layout, X, X_factors, d.dX, fraction)
        tried_S, S, S_factors = _advance(layout, S, S_factors, dS, fraction)
        primal_step, dual_step = tried_X[-1], tried_S[-1]
        if keep:
            kept.update(corrector=(d.dX, d.dy, dS), fraction=fraction, tried=(tried_X, tried_S))
        y = y + dual_step * d.dy
        had_full_dual_step |= dual_step == 1
        step = Choices(
            *(reach_X, reach_S, centring, primal_step, dual_step),
            *(newton.condition, newton.shift, d.refinements, int(newton.used_qr)),
        )


def _advance(
    layout: Layout, X: Array, factors: list[Array], dX: Array, fraction: float
) -> tuple[list[float], Array, list[Array]]:
    """Go a fraction of the way to the boundary, at most a full step; less if Cholesky objects."""
    tried = [min(1.0, fraction * layout.step_to_boundary(factors, dX, FINE))]
    for _ in range(30):
        moved = tried[-1] * dX
        moved += X
        try:
            return tried, moved, layout.factor(moved)
        except np.linalg.LinAlgError:
            tried.append(0.8 * tried[-1])
    raise np.linalg.LinAlgError("no step stays inside the cone")


def _aim(scaled: Scaled, point: Iterate, tol: float, is_S_escaping: bool) -> Aim:
    """Remove all of rp, unless S is escaping to infinity and rp is nearly too small to matter.

    rp shows in the primal error, and in <C, X> - b'y = <X, S> - y'rp. Where the dual optimum is not
    attained, lowering it further than those two need only drives y outwards and X into the
    boundary. So the last steps stop there, and keep the gap from falling below y'rp. That solves
    a perturbed problem, which is safe because a full step has shown the dual to have an interior.
    """
    y, rp = point.y, point.rp
    size, effect = norm(scaled.row_weights * rp), dot(y, rp)
    final_gap = tol * (scaled.gap_floor + 2 * abs(dot(scaled.data.b, y)))
    gap = max(point.gap, final_gap)
    allowed_miss = max(
        0.01 * size, 0.01 * min(tol, gap / (1 + norm(y / scaled.row_weights))), 1e-15
    )
    harmless = min(0.5 * tol, 0.6 * size * final_gap / abs(effect) if effect else np.inf)
    if not is_S_escaping or size >= 1000 * harmless:
        return Aim(rp, allowed_miss)
    kept = harmless / size if size > harmless else 1.0
    return Aim((1 - kept) * rp, allowed_miss, min(0.6, effect * kept**0.5 / point.gap), 1 - kept)
