"""An explorer for any run of any method on any problem."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from .. import examples, plots
from ..geometry.dual_view import dual_view
from ..linalg import Array
from ..methods.practical import solve
from ..plots.dual_plane import draw_dual_view
from ..problem import Problem, require_problem
from ..result import Result
from ..runner import MAX_TRACED_ORDER
from ..tables import figure
from . import Along, Explorer, Steps

__all__ = ["step_through"]

FLOOR = 1e-12  # anything smaller is drawn here, a logarithmic scale having no zero
FIGURES = {
    "gap": ("gap", plots.INK, "-"),
    "primal_residual": ("primal residual", plots.GREEN, "--"),
    "dual_residual": ("dual residual", plots.ORANGE, ":"),
}


def step_through(problem: Problem | None = None, result: Result | None = None) -> Explorer:
    """Step through a result for a problem: by default that of `solve`, on the running example.

    With two dual variables the feasible set and the central path are drawn as well. Under the
    picture, the chosen step unfolds into its worked account.
    """
    problem = examples.curved_boundary() if problem is None else problem
    require_problem(problem)
    ended = solve(problem) if result is None else result
    if not isinstance(ended, Result) or (len(ended.X), len(ended.y)) != (problem.n, problem.m):
        raise ValueError(f"result must be what a method returned for this {problem!r}")
    trace, is_planar = ended.trace, problem.m == 2 and problem.n <= MAX_TRACED_ORDER
    curves = {name: np.maximum(trace[name], FLOOR) for name in FIGURES}

    def spectra(k: int) -> dict[str, Array]:
        matrices = {name: trace[k][name] for name in "XS" if trace[k][name] is not None}
        values = {name: np.maximum(np.linalg.eigvalsh(M), FLOOR) for name, M in matrices.items()}
        return {name: v[::-1] if name == "X" else v for name, v in values.items()}

    def frame(axes: Sequence[Axes]) -> None:
        history, spectrum = axes[:2]
        history.set(xlim=(-0.5, len(trace) - 0.5), xlabel="step", title="Progress")
        spectrum.set(
            xlim=(0.6 - problem.n / 30, 0.4 + problem.n * 31 / 30),
            xlabel="index",
            title="Eigenvalues",
        )
        sample = np.linspace(0, len(trace) - 1, 20).astype(int)
        _log_scale(history, list(curves.values()))
        _log_scale(spectrum, [values for k in sample for values in spectra(k).values()])
        for name, (label, colour, dashes) in FIGURES.items():
            history.plot(curves[name], dashes, color=colour, label=label)
        for name in "XS":
            spectrum.plot([], [], linestyle="", **plots.look(name))
        if is_planar:
            draw_dual_view(axes[2], dual_view(problem, trace["y"]))
        plots.legend_below(history)

    def step(axes: Sequence[Axes], k: int) -> str:
        (history, spectrum), record = axes[:2], trace[k]
        history.axvline(k, color=plots.GREY, linewidth=1.5)
        for name, values in (found := spectra(k)).items():
            spectrum.plot(np.arange(problem.n) + 1, values, linestyle="", **plots.look(name))
        if not found:
            note = "This run is too large\nto keep its matrices."
            spectrum.text(0.5, 0.5, note, ha="center", transform=spectrum.transAxes)
        if is_planar:
            axes[2].plot(*trace[: k + 1]["y"].T, ".-", color=plots.PURPLE, linewidth=1.3)
            plots.current_point(axes[2], record.y[0], record.y[1], plots.PURPLE)
        texts = {
            name: figure(name, record[name]) for name in ("objective", "dual_objective", "gap")
        }
        shown = ", ".join(
            f"{name.replace('_', ' ')} {text}" for name, text in texts.items() if text
        )
        caption = f"Step {k} ({record.kind}): {shown}."
        return f"{caption} {ending(ended)}" if k == len(trace) - 1 else caption

    def worked(k: int) -> str:
        account = trace[k]._repr_html_()
        return f"<details><summary>Step {k}, worked through</summary>{account}</details>"

    handles = [Along("the step", "k", lambda k: (k, np.nan_to_num(curves["gap"], nan=1.0)))]
    if is_planar:
        handles.append(Along("the iterate", "k", lambda: trace["y"].T, panel=2))
    return Explorer(
        "A run, step by step",
        alt="The gap and the residuals over a run, the eigenvalues of X and S at the chosen step, "
        "and, for two dual variables, the iterates in the dual feasible set.",
        controls={"k": Steps("step", lambda _: len(trace) - 1, len(trace) // 3)},
        handles=handles,
        views={"The start": {"k": 0}, "The end": {"k": -1}},
        layers=[frame, step],
        details=worked,
        panels=3 if is_planar else 2,
        widths=(4, 3, 5) if is_planar else None,
    )


def ending(result: Result) -> str:
    """The status, and as many sentences of the message as suit a caption."""
    text, *rest = result.message.removeprefix(f"the problem is {result.status}: ").split(". ")
    if rest and len(text + rest[0]) < 170:
        text += f". {rest[0]}"
    return f"Ends {result.status}: {text}."


def _log_scale(ax: Axes, arrays: list[Array]) -> None:
    values = np.concatenate([[1.0], *arrays])
    values = values[np.isfinite(values)]
    ax.set(yscale="log", ylim=(values.min() / 5, values.max() * 5))
    ax.xaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
    ax.minorticks_off()
