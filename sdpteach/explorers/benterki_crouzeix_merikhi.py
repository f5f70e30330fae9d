"""The explorers of chapter 07, on Alizadeh's method and the counterexample to its proof."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Polygon

from .. import examples, geometry, plots
from ..linalg import Array, min_eigenvalue
from ..methods.alizadeh import potential_reduction
from ..methods.alizadeh.direction import BallProblem
from ..methods.alizadeh.lemmas import SQRT_2, primal_bound, two_norms
from ..plots import BLUE, GREEN, GREY, INK, ORANGE, PALE_BLUE, PALE_ORANGE, PURPLE, RED
from ..plots.benterki_crouzeix_merikhi import STEPS, PrimalPlane, marked_steps, segments
from ..problem import Problem
from ..result import Result
from . import Along, Choice, Explorer, Point, Slider, Steps
from .handles import polar

__all__ = ["counterexample", "falling_potential", "projective_transform"]

PAST_ALIZADEH: dict[str, Any] = {"facecolor": RED, "alpha": 0.3, "linewidth": 0}
PAST_LEMMA_2: dict[str, Any] = {"facecolor": PURPLE, "alpha": 0.15, "linewidth": 0}


def projective_transform() -> Explorer:
    """A feasible set and its image under the transform that centres the iterate."""
    plane = PrimalPlane()
    angles = np.linspace(0, 2 * np.pi, 73)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    ball_style: dict[str, Any] = {"facecolor": ORANGE, "edgecolor": ORANGE, "alpha": 0.45}

    def frame(axes: Sequence[Axes]) -> None:
        before, after = axes
        plots.feasible_set(before, plane.outline)
        before.set(xlabel="", ylabel="", xticks=[], yticks=[], title="The feasible $X$")
        after.set(xlim=(-2.6, 2.6), ylim=(-2.6, 2.6), aspect="equal", xticks=[], yticks=[])
        after.set_title(r"Their images $(\bar X, \bar x)$")
        for ax in axes:
            ax.spines[:].set_visible(False)
        segments(before, plane.level_lines, color=GREY, linewidth=0.8, label="equal cost")
        plots.optimum(before, plane.best)
        before.plot([], [], "o", color=INK, label="iterate")
        before.plot([], [], "D", color=RED, label="after the step")
        before.fill([], [], label=r"ball of radius $\beta$", **ball_style)
        plots.legend_below(before)

    def iterate(out: Any, angle: Any) -> Array:
        ends = geometry.ray_ends(plane.shape, np.zeros(2), np.stack(polar(angle), axis=-1))
        return out * np.moveaxis(ends, -1, 0)

    def solve(out: float, angle: int) -> tuple[BallProblem, Array, Array, Array]:
        """The ball problem, a basis of its plane, the transformed outline and its middle."""
        ball, basis = plane.centre_on(iterate(out, angle))
        outline = plane.image(ball, basis, plane.outline)
        return ball, basis, outline, (outline.min(axis=0) + outline.max(axis=0)) / 2

    def centred(axes: Sequence[Axes], run: Any, out: float, angle: int, beta: float) -> str:
        (before, after), (ball, basis, outline, middle), u = axes, run, iterate(out, angle)
        after.add_artist(Polygon(outline - middle, facecolor=PALE_BLUE, edgecolor=BLUE, lw=1.3))
        segments(after, plane.image(ball, basis, plane.level_lines) - middle, color=GREY, lw=0.8)
        plots.optimum(after, plane.image(ball, basis, plane.best) - middle)
        downhill = -basis @ np.append(ball.P, ball.p_r) / ball.norm
        images = beta * np.vstack([np.zeros(2), downhill, circle])
        originals = plane.preimage(ball, basis, images)
        for ax, points in ((before, originals), (after, images - middle)):
            ax.add_artist(Polygon(points[2:], **ball_style))
            ax.plot(*points[:2].T, "o-", color=INK, markevery=[0], zorder=5)
            ax.plot(*points[1], "D", color=RED, zorder=5)
        return (
            f"The smallest eigenvalue of X is {min_eigenvalue(plane.shape.slack(u)):.3f}. After "
            f"the transform the boundary is {np.linalg.norm(outline, axis=1).min():.2f} away. "
            f"The step changes the potential by {ball.primal_line()(beta):.2f}."
        )

    return Explorer(
        "The projective transform",
        alt="Left: an iterate near the edge of a rounded triangle, inside a thin ellipse. Right: "
        "the transformed set, in which the iterate is central and the ellipse is a disc.",
        controls={
            "out": Slider("outwards", np.arange(50) / 50, 0.7, "{:.2f}"),
            "angle": Slider("direction", range(0, 360, 10), 150, "{}°"),
            "beta": Slider("radius β", np.arange(1, 11) / 10, 0.9, "{:.1f}"),
        },
        handles=[
            Point("the iterate", "out", "angle", iterate),
            Along("the radius β", "beta", lambda run, beta: polar(270, beta, -run[3]), panel=1),
        ],
        views={
            "In the middle": {"out": 0},
            "All the way out": {"out": 0.98},
            "Next to the optimum": {"out": 0.98, "angle": 30},
        },
        solve=solve,
        layers=[frame, centred],
        widths=(3, 2),
    )


def counterexample() -> Explorer:
    """The change of potential against both bounds, and the sum of norms that the proof uses."""
    betas = np.linspace(0, 0.995, 200)
    below_pole = betas * SQRT_2 < 1

    def solve(instance: str, start: float, r: int) -> BallProblem:
        if instance == "printed":
            X, y = np.diag([start / 2, 1 - start / 2]), np.array([-0.5])
            return BallProblem(examples.counterexample(), X, y, r)
        problem = Problem(np.eye(2), [np.diag([-1, 2])], [1])
        return BallProblem(problem, np.diag([start, (1 + start) / 2]), np.zeros(1), r)

    def frame(axes: Sequence[Axes]) -> None:
        change, norms = axes
        for ax in axes:
            ax.set(xlim=(0, 1), xlabel=r"step length $\beta$")
        change.set(title="The conclusion", ylabel="change of potential")
        norms.set(ylim=(0, 1.5), title="The step in the proof")
        norms.set_ylabel(r"$\Vert\bar X - I\Vert_2 + \Vert\bar x - e\Vert_\infty$")
        change.axhline(0, color=GREY, linewidth=0.8)
        handles = [
            Line2D([], [], color=BLUE, linewidth=3, label="actual"),
            Line2D([], [], color=GREEN, linestyle="--", label="$k = 1$ (Alizadeh)"),
            Line2D([], [], color=PURPLE, linestyle="-.", label=r"$k = \sqrt{2}$ (Lemma 2)"),
            Patch(label=r"sum $> \beta$", **PAST_ALIZADEH),
            Patch(label="Lemma 2 fails", **PAST_LEMMA_2),
        ]
        plots.legend_below(change, handles)
        norms.text(0.93, 0.8, r"$\beta$", color=GREEN)
        attained = r"$\sqrt{2}\,\beta$: attained by" "\nthe extreme instance"
        norms.text(0.76, 1.2, attained, color=PURPLE, ha="right", fontsize=12)

    def curves(axes: Sequence[Axes], run: BallProblem) -> None:
        (change, norms), line = axes, run.primal_line()
        actual = np.array([line(beta) for beta in betas])
        first, second = (
            np.array([primal_bound(run.ratio, beta, k) for beta in betas]) for k in (1, SQRT_2)
        )
        depth = 3 * np.ceil(max(run.ratio + 1.4, 0.1 - actual.min()) / 3)
        change.set_ylim(-depth, depth / 3)
        for bound, style in ((first, PAST_ALIZADEH), (second, PAST_LEMMA_2)):
            change.fill_between(betas, -depth, depth, where=(actual > bound).tolist(), **style)
        change.plot(betas, actual, color=BLUE, linewidth=3)
        change.plot(betas, first, "--", color=GREEN)
        for branch in (below_pole, ~below_pole):
            change.plot(betas[branch], second[branch], "-.", color=PURPLE)
        steepness = sum(two_norms(*run.solution(1.0)))
        norms.fill([0, 1, 1], [0, 1, max(1, steepness)], **PAST_ALIZADEH)
        norms.plot([0, 1], [0, steepness], color=BLUE, linewidth=3)
        norms.plot([0, 1], [0, 1], "--", color=GREEN)
        norms.plot([0, 1], [0, SQRT_2], "-.", color=PURPLE)

    def verdict(axes: Sequence[Axes], run: BallProblem, beta: float) -> str:
        actual, total = run.primal_line()(beta), sum(two_norms(*run.solution(beta)))
        axes[0].axvline(beta, color=GREY, linewidth=0.8)
        for ax, height in zip(axes, (actual, total), strict=True):
            plots.current_point(ax, beta, height, BLUE)
        first, second = (
            f"{bound:.3f}: {'holds' if actual <= bound else 'FAILS'}"
            for bound in (primal_bound(run.ratio, beta, k) for k in (1, SQRT_2))
        )
        caveat = "" if beta * SQRT_2 < 1 else " (β is past 1/√2)"
        return (
            f"The change is {actual:.3f}. Alizadeh's bound {first}. Lemma 2's {second}{caveat}. "
            f"The sum of norms is {total / beta:.3f} β, so “sum ≤ β” "
            f"{'holds' if total <= beta else 'FAILS'}."
        )

    def on_the_curve(run: BallProblem, beta: Array) -> tuple[Array, list[float]]:
        return beta, list(map(run.primal_line(), beta))

    return Explorer(
        "The counterexample",
        alt="Left: the actual change of potential lies under Alizadeh's bound for every beta, and "
        "under Lemma 2's up to its pole. Right: the sum of two norms against beta and root 2 beta.",
        controls={
            "beta": Slider("step β", np.arange(1, 50) / 50, 0.5, "{:.2f}"),
            "instance": Choice(
                "instance", {"the paper's": "printed", "the extreme one": "extreme"}
            ),
            "start": Slider("start X₁₁ ×", np.arange(1, 20) / 10, 1.0, "{:.1f}"),
            "r": Slider("r", range(1, 6), 1),
        },
        handles=[Along("the step length β", "beta", on_the_curve)],
        views={
            "The extreme instance": {"instance": "extreme"},
            "Another start": {"start": 1.5},
            "Past the pole": {"beta": 0.8},
        },
        solve=solve,
        layers=[frame, curves, verdict],
    )


def falling_potential() -> Explorer:
    """A run on Kheirfam's example, with its primal and dual steps and the test between them."""
    problem, most = examples.kheirfam(), 40
    fixed = {f"fixed {beta}": beta for beta in (0.3, 0.6, 1.0, 1.5)}

    def solve(r: int, alpha: float, beta: float | str) -> Result:
        return potential_reduction(
            problem, problem.start, r=r, alpha=alpha, beta=beta, eps=1e-3, max_iterations=most
        )

    def frame(axes: Sequence[Axes]) -> None:
        potential, test = axes
        for ax in axes:
            ax.set(xlim=(-1, most + 1), xlabel="iteration")
        potential.set(ylim=(-0.11, 1.05), title=r"The potential $\psi$")
        potential.set_yticks([0, 1], ["goal", "start"])
        potential.axhline(0, color=INK, linewidth=1, linestyle=":")
        test.set(ylim=(0, 4.4), ylabel=r"$\rho = (n + r)\Vert p\Vert / \Delta$", title="The test")
        below = Patch(facecolor=PALE_ORANGE, edgecolor=ORANGE, label=r"$\rho < \alpha$")
        plots.legend_below(test, [*(Line2D([], [], **style) for style in STEPS.values()), below])

    def threshold(axes: Sequence[Axes], alpha: float) -> None:
        axes[1].axhspan(0, alpha, facecolor=PALE_ORANGE, edgecolor=ORANGE)

    def goal(r: int) -> float:
        return float(r * np.log(1e-3) + problem.n * np.log(problem.n))

    def heights(run: Result, r: int) -> tuple[Array, Array]:
        above = run.trace["psi"] - goal(r)
        return run.trace["iteration"], above / above[0]

    def steps(axes: Sequence[Axes], run: Result, r: int, k: int) -> str:
        (potential, test), trace, now = axes, run.trace[: k + 1], run.trace[k]
        marked_steps(potential, heights(run, r)[1][: k + 1], trace["kind"])
        marked_steps(test, trace["ratio"], trace["kind"])
        if k == 0:
            return f"At first ψ = {now['psi']:.2f}. At ψ = {goal(r):.2f} the gap is 0.001 or less."
        if k == run.iterations and run.status == "stalled":
            return f"Stalled after iteration {k}: {run.message}."
        length = f" of length β = {now['beta']:.2f}" if now.kind == "primal" else ""
        ending = " Not finished." if k == run.iterations and run.status != "optimal" else ""
        return (
            f"Iteration {k}: ρ = {now['ratio']:.2f}, so a {now.kind} step{length}. It changes ψ by "
            f"{now['psi'] - trace[k - 1]['psi']:.2f}, to {now['psi']:.2f}. The gap is "
            f"{now.gap:.2g}.{ending}"
        )

    return Explorer(
        "The falling potential",
        alt="Left: the potential falls steadily, with primal steps as circles and dual steps as "
        "squares. Right: the length of p, which triggers a dual step when it drops below alpha.",
        controls={
            "k": Steps("iteration", lambda run: run.iterations),
            "r": Slider("r", range(1, 7), 3),
            "alpha": Slider("threshold α", np.arange(1, 11) / 10, 0.5, "{:.1f}"),
            "beta": Choice("β", {"Goldstein-Price": "goldstein_price", "exact": "exact", **fixed}),
        },
        handles=[
            Along("the iteration", "k", heights),
            Along("the threshold α", "alpha", lambda alpha: (most - 1, alpha), panel=1),
        ],
        views={
            "Timid steps": {"beta": 0.3},
            "Overshooting": {"beta": 1.0, "alpha": 0.1},
            "A stall": {"r": 1, "alpha": 0.9},
        },
        solve=solve,
        layers=[frame, threshold, steps],
    )
