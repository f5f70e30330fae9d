"""The explorers of chapter 10: every method in one race, and the ways a solver fails."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

import sdpteach

from .. import examples, plots
from ..geometry.dual_view import dual_view
from ..linalg import Array
from ..methods.own import Method, run_own
from ..plots import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED
from ..plots.dual_plane import draw_dual_view
from ..problem import Problem
from ..result import Result
from . import Along, Choice, Explorer, Slider, Steps
from .trace_viewer import FLOOR, ending

__all__ = ["failures", "race"]

# The right-hand sides that a step needs. Solves that only serve the trace are not counted.
SYSTEMS_A_STEP = {
    "short_step": 1,
    "predictor_corrector": 1,
    "largest_step": 2,
    "dual_barrier": 1,
    "potential_reduction": 1,
    "relaxed_barrier": 1,
    "infeasible_full_nt": 1,
    "solve": 2,
    "mine": 1,
}
# A safeguard step follows a rejected one, and a dual step needs both ends of the line y(z).
ONE_MORE = {("relaxed_barrier", "safeguard"), ("potential_reduction", "dual")}
BUDGET, FINISH = 60, 1e-6


@dataclass(frozen=True)
class _Lane:
    iterations: Array
    systems: Array
    gaps: Array
    ys: Array


def _lane(problem: Problem, method: str, mine: Method | None) -> _Lane:
    """A run from the method's own default start, up to the first gap below FINISH."""
    function = partial(run_own, mine) if mine and method == "mine" else getattr(sdpteach, method)
    trace = function(problem, max_iterations=BUDGET).trace
    end = 1 + min([len(trace), *np.flatnonzero(trace["gap"] <= FINISH)])
    trace = trace[:end]
    costs = [SYSTEMS_A_STEP[method] + ((method, step.kind) in ONE_MORE) for step in trace[1:]]
    return _Lane(trace["iteration"], np.cumsum([0, *costs]), trace["gap"], trace["y"])


def race(problem: Problem | None = None, *, mine: Method | None = None) -> Explorer:
    """All eight methods on one problem: yours (small and strictly feasible), or one from a list.

    `mine` adds a method of your own, written as for `run_own`. It is charged one system a step.
    """
    methods = [method for method in SYSTEMS_A_STEP if mine or method != "mine"]
    problems: dict[str, Problem] = {"yours": problem} if problem else {
        "curved boundary": examples.curved_boundary(),
        "corner": examples.corner(),
        "optimal face": examples.optimal_face(),
        "linear program": examples.linear_program(),
        "Kheirfam's, n = 5": examples.kheirfam(),
        "random, n = 12": examples.random_problem(12, 12),
    }  # fmt: skip
    races = {name: {m: _lane(p, m, mine) for m in methods} for name, p in problems.items()}
    planes = {
        name: dual_view(p, np.vstack([lane.ys for lane in races[name].values()]), close_up=True)
        for name, p in problems.items()
        if p.m >= 2
    }

    def frame(axes: Sequence[Axes]) -> None:
        for ax, label in zip(axes, ["iterations", "Newton systems solved"], strict=False):
            ax.set(xlim=(-2, BUDGET + 2), yscale="log", ylim=(FINISH / 1000, 1e5), xlabel=label)
            ax.axhline(FINISH, color=GREY, linewidth=1, linestyle="--")
            ax.minorticks_off()
        axes[0].set_ylabel("gap")
        axes[1].tick_params(labelleft=False)
        for method in methods:
            axes[0].plot([], [], **plots.look(method))
        plots.legend_below(axes[0], columns=5 if mine else 4)

    def track(axes: Sequence[Axes], name: str) -> None:
        if name in planes:
            draw_dual_view(axes[2], planes[name])
            axes[2].locator_params(axis="x", nbins=3)
        else:
            axes[2].set_axis_off()

    def runners(axes: Sequence[Axes], run: dict[str, _Lane], k: int, focus: str) -> str:
        for method, lane in run.items():
            done = lane.systems <= k
            style: dict[str, Any] = plots.look(method) | {"linewidth": 1.6, "markevery": [-1]}
            if focus != "all":
                style |= {"markevery": 1, "zorder": 3} if method == focus else {"alpha": 0.18}
            axes[0].plot(lane.iterations[done], lane.gaps[done], **style)
            axes[1].plot(lane.systems[done], lane.gaps[done], **style)
            if axes[2].axison:
                axes[2].plot(*lane.ys[done, :2].T, **style)
        axes[1].axvline(k, color=GREY, linewidth=1)
        home = [
            f"{plots.look(method)['label']} {lane.iterations[-1]:.0f}/{lane.systems[-1]}"
            for method, lane in sorted(run.items(), key=lambda item: item[1].systems[-1])
            if lane.gaps[-1] <= FINISH and lane.systems[-1] <= k
        ]
        return f"Iterations/systems to the dashed line: {', '.join(home) or 'none there yet'}."

    everyone = {"all": "all"} | {plots.look(m)["label"]: m for m in methods}
    return Explorer(
        "The race",
        alt="The gap of eight methods against iterations and against Newton systems solved, and "
        "their iterates overlaid on the dual feasible set.",
        controls={
            "k": Slider("systems", range(BUDGET + 1), BUDGET),
            "name": Choice("problem", list(problems)),
            "focus": Choice("show", everyone),
        },
        handles=[Along("the systems allowed", "k", lambda k: (k, 1e4), panel=1)],
        views={
            "Short step": {"focus": "short_step"},
            "Largest step": {"focus": "largest_step"},
            "Mehrotra": {"focus": "solve"},
            "After ten systems": {"k": 10},
        },
        solve=lambda name: races[name],
        layers=[frame, track, runners],
        panels=3,
        widths=(4, 4, 5),
        size=(9.6, 4.4),
    )


def _troubles() -> dict[str, Problem]:
    E11, E22, E12 = np.diag([1, 0]), np.diag([0, 1]), np.array([[0, 1], [1, 0]])
    return {
        "healthy": examples.kheirfam(),
        "infeasible": Problem(np.eye(2), [E11, E22, E12], [1, 1, 2.002]),
        "unbounded": Problem(E12 - E22 / 2, [E11], [1]),
        "no interior": Problem(E12 + E22, [E11, E22], [0, 1]),
        "optimum not attained": Problem(E11, [E12], [2]),
        "duality gap": examples.duality_gap(),
    }


def failures() -> Explorer:
    """What `solve` does on problems that break the papers' assumptions."""
    problems = _troubles()
    results = {name: sdpteach.solve(problem) for name, problem in problems.items()}
    looks = [
        (0, "difference of the objectives", INK, "-"),
        (0, "primal residual", GREEN, "--"),
        (0, "dual residual", ORANGE, ":"),
        (1, r"$\Vert X\Vert$", BLUE, "-"),
        (1, r"$\Vert y\Vert$", RED, "--"),
        (1, "Schur condition", PURPLE, ":"),
    ]

    def frame(axes: Sequence[Axes]) -> None:
        axes[0].set(yscale="log", ylim=(FLOOR / 5, 1e10), title="What should fall")
        axes[1].set(yscale="log", ylim=(1e-2, 1e18), title="What may grow")
        for panel, label, colour, dashes in looks:
            axes[panel].plot([], [], dashes, color=colour, label=label)
            axes[panel].set_xlabel("iteration")
            axes[panel].minorticks_off()
        plots.legend_below(axes[0], columns=3)

    def track(axes: Sequence[Axes], run: Result) -> None:
        for ax in axes:
            ax.set_xlim(0, 10 * (1 + len(run.trace) // 10))

    def history(axes: Sequence[Axes], run: Result, k: int) -> str:
        trace, now = run.trace[: k + 1], run.trace[k]
        curves = [
            abs(trace["objective"] - trace["dual_objective"]),
            trace["primal_residual"],
            trace["dual_residual"],
            np.linalg.norm(trace["X"], axis=(1, 2)),
            np.linalg.norm(trace["y"], axis=1),
            run.trace["schur_condition"][: k + 1],
        ]
        for (panel, _, colour, dashes), curve in zip(looks, curves, strict=True):
            style: dict[str, Any] = {"color": colour, "marker": "o", "markevery": [-1]}
            axes[panel].plot(np.maximum(curve, FLOOR), dashes, **style)
        axes[0].axvline(k, color=GREY, linewidth=1)
        if k == len(run.trace) - 1:
            return ending(run)
        return f"Objective {now.objective:.8g}, dual objective {now.dual_objective:.8g}."

    return Explorer(
        "How a solver fails",
        alt="Left: the residuals and the difference of the objectives during a run. Right: the "
        "size of X and y and the condition of the Schur complement, which grow when it fails.",
        controls={
            "k": Steps("iteration", lambda run: len(run.trace) - 1),
            "name": Choice("problem", list(problems), "no interior"),
        },
        handles=[Along("the iteration", "k", lambda k: (k, 1e8))],
        views={
            name.capitalize(): {"name": name} for name in ("healthy", "infeasible", "duality gap")
        },
        solve=lambda name: results[name],
        layers=[frame, track, history],
    )
