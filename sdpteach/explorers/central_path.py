"""The explorers of chapter 02, on the central path."""

from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from .. import examples, geometry, plots
from ..centring import central_path
from ..geometry import barrier
from ..geometry.spectrahedron import dual_path
from ..linalg import Array
from ..plots import BLUE, GREY, INK, ORANGE, SKY
from ..plots.central_path import bowl, mu_axis, spectra
from ..plots.semidefinite_programs import glass_elliptope
from ..plots.space import ELEVATION, on_screen
from ..problem import Problem
from ..trace import Record, Trace, snapshot
from . import Along, Arrow, Choice, Explorer, Orbit, Slider
from .controls import viewpoint
from .handles import polar

__all__ = ["along_the_path", "path_in_space"]

MUS = np.array([float(f"{mu:.2g}") for mu in np.geomspace(10, 1e-3, 33)])  # so captions add up
OBJECTIVES = {
    "a smooth point": (0.3, -0.27, 1.0),
    "a vertex": (0.2, 0.0, 1.0),
    "a whole edge": (0.0, 0.0, 1.0),
}
HEIGHTS = 2.5 ** np.arange(-3, 6)
COMPASS, ARROW = np.array([0.95, -0.5]), 0.22
MU_ON_ITS_AXIS = Along("the parameter μ", "mu", lambda mu: (mu, 20), panel=1)


def along_the_path() -> Explorer:
    """Drag a point along the central path, and watch the barrier and the spectra follow."""
    shape = examples.curved_boundary()
    outline = geometry.outline(shape)

    def solve(angle: float) -> tuple[Array, Trace]:
        problem = Problem(shape.C, shape.A, polar(angle))
        return problem.b, _path(problem, MUS)

    def frame(axes: Sequence[Axes]) -> None:
        plane, side = axes
        plots.feasible_set(plane, outline)
        plane.set(title="The dual feasible set", yticks=[-0.5, 0, 0.5])
        _spectra_frame(side, Patch(color=SKY, label=r"level sets of $f_\mu$"))

    def objective(axes: Sequence[Axes], run: tuple[Array, Trace]) -> None:
        (plane, side), (b, path) = axes, run
        plots.objective_arrow(plane, b, COMPASS, ARROW)
        spectra(side, path)

    def point(axes: Sequence[Axes], run: tuple[Array, Trace], mu: float) -> str:
        (plane, side), (b, path) = axes, run
        now = _at(path, mu)
        bowl(plane, barrier.level_sets(shape, now.y, HEIGHTS))
        plane.plot(*outline.T, color=BLUE, linewidth=1.5)
        plots.path(plane, np.vstack([np.zeros(2), path["y"]]), linewidth=2)
        plots.optimum(plane, outline[np.argmax(outline @ b)])
        plots.current_point(plane, now.y[0], now.y[1], ORANGE)
        x, s = _mark_spectra(side, now)
        pairs = ", ".join(f"{x_i:.3g}×{s_i:.3g}" for x_i, s_i in zip(x, s, strict=True))
        return (
            f"At μ = {mu:.3g} the dual objective is {now.dual_objective:.3f} and the gap is "
            f"3μ = {now.gap:.3g}. The eigenvalues of X and S pair off with product μ: {pairs}."
        )

    return Explorer(
        "Along the central path",
        alt="Left: a point on a curve from the middle of a rounded triangle to the optimum on its "
        "edge, ringed by level sets. Right: the eigenvalues of X and S as mu falls.",
        controls={
            "mu": Slider("barrier μ", MUS, 0.18, "{:.3g}"),
            "angle": Slider("angle of b", range(0, 360, 5), 80, "{}°"),
        },
        handles=[
            Along("the point on the path", "mu", lambda run: run[1]["y"].T),
            Arrow("the objective b", "angle", lambda angle: polar(angle, ARROW, COMPASS)),
            MU_ON_ITS_AXIS,
        ],
        views={"Large μ": {"mu": 10}, "A narrow valley": {"mu": 0.1}, "Small μ": {"mu": 0.001}},
        solve=solve,
        layers=[frame, objective, point],
        widths=(5, 3),
    )


def path_in_space() -> Explorer:
    """Walk round the central path inside the elliptope."""

    def solve(b: tuple[float, ...]) -> tuple[Trace, Array]:
        path = central_path(examples.elliptope(b), [*MUS, 1e-6])
        return path[:-1], np.vstack([np.zeros(3), path["y"]])

    def frame(axes: Sequence[Axes]) -> None:
        axes[0].set_position((0, 0.08, 0.58, 0.92))  # larger than the layout would make it
        _spectra_frame(axes[1], Line2D([], [], color=GREY, alpha=0.6, label="shadow on the floor"))

    def curves(axes: Sequence[Axes], run: tuple[Trace, Array], b: tuple[float, ...]) -> str:
        spectra(axes[1], run[0])
        return "The objective is b = ({:g}, {:g}, {:g}).".format(*b)

    def marks(axes: Sequence[Axes], run: tuple[Trace, Array], mu: float) -> str:
        now = _at(run[0], mu)
        _mark_spectra(axes[1], now)
        here, end = (", ".join(map("{:.2f}".format, y.round(2) + 0.0)) for y in (now.y, run[1][-1]))
        return f"At μ = {mu:.3g} the point is y = ({here}). The path ends at ({end})."

    def solid(
        axes: Sequence[Axes], run: tuple[Trace, Array], mu: float, view: float, tilt: float
    ) -> None:
        ys, y = run[1], _at(run[0], mu).y
        with glass_elliptope(axes[0], view, tilt) as space:
            space.curves(ys * [1, 1, 0] - [0, 0, 1], (GREY, 0.6), 2)
            space.curves(np.array([y, [y[0], y[1], -1]]), GREY, 0.8)
            space.curves(ys, INK, 2.4)
        plots.optimum(axes[0], space.project(ys[-1]))
        across, up = space.project(y)
        plots.current_point(axes[0], across, up, ORANGE)

    def on_the_path(run: tuple[Trace, Array], view: float, tilt: float) -> Array:
        return on_screen(run[0]["y"], view, tilt)

    return Explorer(
        "The central path in space",
        alt="Left: a curve rises from the middle of a glass elliptope and bends towards an optimum "
        "on its surface. Right: the eigenvalues of X and S along it as mu falls.",
        controls={
            "mu": Slider("barrier μ", MUS, 0.42, "{:.3g}"),
            "b": Choice("optimum", OBJECTIVES, "a vertex"),
            **viewpoint(110, ELEVATION, range(-40, 61, 5)),
        },
        handles=[
            Orbit("turn the elliptope", "view", "tilt"),
            Along("the point on the path", "mu", on_the_path),
            MU_ON_ITS_AXIS,
        ],
        views={
            "From the side": {"view": 90, "tilt": 0},
            "At the vertex": {"mu": 0.001},
            "At a smooth point": {"mu": 0.001, "b": "a smooth point"},
            "On the edge": {"mu": 0.001, "b": "a whole edge"},
        },
        solve=solve,
        layers=[frame, curves, marks, solid],
        widths=(5, 3),
        size=(9.6, 4.4),
    )


def _path(problem: Problem, mus: Array) -> Trace:
    """As `central_path` for a set with 0 inside, but quick enough for a drag."""
    ys = dual_path(problem, np.zeros(problem.m), mus, 1e-4)
    points = zip(mus, ys, geometry.slacks(problem, ys), strict=True)
    return Trace(
        snapshot(problem, 0, "centre", mu * np.linalg.inv(S), y, S, mu=mu) for mu, y, S in points
    )


def _at(path: Trace, mu: float) -> Record:
    return path[int(np.argmin(abs(MUS - mu)))]


def _spectra_frame(side: Axes, extra: Artist) -> None:
    """The right-hand panel of both explorers, and their legend with one `extra` entry."""
    mu_axis(side, MUS)
    side.set(ylim=(2e-4, 40), ylabel="eigenvalue", title="Eigenvalues of $X$ and $S$")
    handles = [
        Line2D([], [], color=INK, label="central path"),
        *plots.optimum(side, np.full(2, np.nan)),
        extra,
        Line2D([], [], **plots.look("X")),
        Line2D([], [], linestyle="--", **plots.look("S")),
    ]
    plots.legend_below(side, handles)


def _mark_spectra(side: Axes, now: Record) -> tuple[Array, Array]:
    """Mark the eigenvalues of X and S at one mu, and return them in matching order."""
    x, s = np.linalg.eigvalsh(now["X"])[::-1], np.linalg.eigvalsh(now["S"])
    side.plot([now.mu] * 2, side.get_ylim(), color=GREY, linewidth=1)
    for name, values, size in (("X", x, 11), ("S", s, 7.5)):
        side.plot([now.mu] * len(values), values, ls="", ms=size, mec="white", **plots.look(name))
    return x, s
