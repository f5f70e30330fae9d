"""The figures of chapter 06: the barrier along a line, its majorants, and the errors of a run."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ..linalg import Array
from ..methods.crouzeix_merikhi.rules import BarrierLine, armijo, exact
from ..trace import Trace
from .style import BLUE, GREEN, GREY, INK, ORANGE, PALE_GREY, PURPLE, RED

_RULES = {
    "S0": (BLUE, "o", "S0"),
    "S1": (GREEN, "s", "S1"),
    "S2": (PURPLE, "D", "S2"),
    "armijo": (RED, "^", "Armijo"),
    "exact": (INK, "*", "exact"),
}
_DASHES = ("-", "--", ":")  # so that majorants that coincide can all be seen
_REJECTED: dict[str, Any] = {"color": RED, "marker": "x", "linestyle": "", "markeredgewidth": 2}


def rule_look(rule: str) -> dict[str, Any]:
    """The colour, marker and label of a step rule, as keywords for `plot`."""
    color, marker, label = _RULES[rule]
    return {"color": color, "marker": marker, "label": label}


def majorants(
    ax: Axes, E: Array, ts: Array, ceiling: float, units: tuple[float, float] = (1.0, 1.0)
) -> list[Artist]:
    """theta and its majorants, each with its minimum, and Armijo's trials.

    Step lengths and values are drawn as multiples of the two `units`. A trial above the `ceiling`,
    as any outside the cone is, is drawn at that height.
    """
    line, search = BarrierLine(E), BarrierLine(E)
    lam, best, accepted = line.eigenvalues, exact(line), armijo(search)
    artists: list[Artist] = []

    def draw(t: Any, values: Array, top: float = 10 * ceiling, **style: Any) -> None:
        artists.extend(ax.plot(np.divide(t, units[0]), np.minimum(values / units[1], top), **style))

    if lam[0] < 0:
        artists.append(ax.axvspan(-1 / lam[0] / units[0], 1e9, facecolor=PALE_GREY))
    draw(ts, theta(lam, ts), color=INK, linewidth=3.5)
    draw(best, theta(lam, best), markersize=19, **rule_look("exact"))
    for i, dashes in enumerate(_DASHES):
        look, t = rule_look(f"S{i}"), line.minimiser(i)
        draw(ts, line.majorant(i, ts), linestyle=dashes, color=look["color"])
        draw(t, line.majorant(i, t), markersize=11 - 2.5 * i, zorder=3, **look)
    rejected = search.trials[:-1]
    draw(rejected, theta(lam, rejected), ceiling, markersize=9, **_REJECTED)
    draw(accepted, theta(lam, accepted), markersize=10, zorder=2.5, **rule_look("armijo"))
    return artists


def majorant_handles() -> list[Line2D]:
    """The legend of `majorants`."""
    looks: list[dict[str, Any]] = [rule_look("exact") | {"label": r"$\theta$", "markersize": 13}]
    for i, dashes in enumerate(_DASHES):
        looks.append(rule_look(f"S{i}") | {"label": rf"$\theta_{i}$ (S{i})", "linestyle": dashes})
    looks.append(_REJECTED | {"label": "Armijo rejects"})
    looks.append(rule_look("armijo") | {"label": "accepts", "linestyle": "", "markersize": 9})
    return [Line2D([], [], **look) for look in looks]


def theta(lam: Array, t: Any) -> Array:
    """Equation (3) for a whole array of t, infinite outside the cone."""
    products = np.multiply.outer(t, lam)
    with np.errstate(divide="ignore"):
        return np.sum(products * (1 - lam) - np.log1p(np.maximum(products, -1)), axis=-1)


def errors(ax: Axes, trace: Trace, optimum: float) -> list[Artist]:
    """The true error of b'y at each step, beside the two figures that a stopping rule can see."""
    n = len(trace[0]["S"])
    ax.set(yscale="log", xlabel="Newton step")
    ax.minorticks_off()
    return [
        *ax.plot(n * trace["r"], drawstyle="steps-pre", color=GREY, label="$nr$"),
        *ax.plot(optimum - trace["dual_objective"], color=ORANGE, lw=3, label="true error"),
        *ax.plot(trace["gap"], ".", color=BLUE, label=r"proven bound $\langle X, S\rangle$"),
    ]
