"""The pictures of chapter 05."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes

from ..linalg import Array
from . import BLUE, GREY, INK, RED, iteration_counts, look


def split_step(ax: Axes, V: Array, D_X: Array, D_S: Array) -> None:
    """A step in V-space as the diagonal of a rectangle. The arguments are diagonals of order 2."""

    def arrow(step: Array, color: str, name: str, offset: tuple[int, int]) -> None:
        style = {"arrowstyle": "-|>", "color": color, "lw": 3, "shrinkA": 0, "shrinkB": 0}
        tip = tuple(V + step)
        ax.annotate("", tip, tuple(V), arrowprops=style | {"mutation_scale": 22})
        ax.annotate(name, tip, offset, textcoords="offset points", color=color, size=16, ha="right")

    for step, color, side in ((D_X, BLUE, "primal"), (D_S, RED, "dual")):
        ends = np.array([V - 5 * step, V + 5 * step])
        ax.plot(*ends.T, color=color, linewidth=1.2, label=f"{side} feasible set")
    ax.plot(*np.array([V + D_X, V + D_X + D_S, V + D_S]).T, ":", color=GREY)
    arrow(D_X, BLUE, "$D_X$", (16, 10))
    arrow(D_S, RED, "$D_S$", (32, -6))
    arrow(D_X + D_S, INK, r"$\gamma\mu V^{-1} - V$", (-6, -10))
    ax.plot(*V, "o", color=INK)
    ax.annotate("$V$", tuple(V), (12, 4), textcoords="offset points", color=INK, size=16)
    ax.set(xlim=(V[0] - 0.52, V[0] + 0.16), ylim=(V[1] - 0.42, V[1] + 0.16), aspect="equal")
    ax.set(xlabel="first diagonal entry", ylabel="second diagonal entry")
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))


def counts_and_bounds(
    ax: Axes,
    counts: Mapping[str, Mapping[int, Sequence[int]]],
    bounds: Mapping[str, Sequence[int]],
) -> None:
    """Each method's median and range of iterations for each n, under its proven bound."""
    sizes = list(counts["short_step"])
    tables = {method: np.array(list(rows.values())) for method, rows in counts.items()}
    iteration_counts(ax, sizes, {m: np.median(t, axis=1).tolist() for m, t in tables.items()})
    for method, table in tables.items():
        color = look(method)["color"]
        ax.fill_between(sizes, table.min(axis=1), table.max(axis=1), color=color, alpha=0.2, lw=0)
    color = look("predictor_corrector")["color"]
    ax.plot(sizes, bounds["predictor_corrector"], "--", c=color, label="bound: predictor-corrector")
    ax.plot(sizes, bounds["short_step"], lw=9, alpha=0.3, c=GREY, label="bound: the other two")
    ax.figure.legend(loc="outside right center")
