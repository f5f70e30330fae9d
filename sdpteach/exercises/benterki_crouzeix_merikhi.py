"""The checks for chapter 07."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .. import examples
from ..linalg import Array
from ..methods.alizadeh.direction import BallProblem, transform
from ..methods.alizadeh.rules import PotentialLine
from . import Verdict, compare

__all__ = ["proven_step", "untransform"]


def untransform(function: Callable[[Array, Array, Array], Any]) -> Verdict:
    """`function(L, Xbar, xbar)` is the X that the projective transform sends to (Xbar, xbar)."""
    cases, originals = {}, {}
    for n, r in [(2, 1), (3, 2), (4, 5)]:
        L, M = np.random.default_rng(n).uniform(0.5, 1.5, (2, n, n))
        L, originals[n] = np.tril(L), M @ M.T
        cases[f"n = {n} and r = {r}"] = (L, *transform(L, originals[n], r))
    return compare(function, cases, lambda L, Xbar, xbar: originals[len(L)])


def proven_step(function: Callable[[PotentialLine], Any]) -> Verdict:
    """`function(line)` is the beta at which the bound with k = 1 promises the largest fall."""

    def on_a_grid(line: PotentialLine) -> float:
        betas = np.linspace(0, 0.99, 100_000)
        return float(betas[np.argmin(line.slope * betas + betas**2 / (2 * (1 - betas)))])

    cases = {}
    for r in (1, 3, 10):
        line = BallProblem(examples.kheirfam(), np.eye(5), np.ones(3), r).primal_line()
        cases[f"a line with slope {line.slope:.3f}"] = (line,)
    return compare(function, cases, on_a_grid, tolerance=1e-4)
