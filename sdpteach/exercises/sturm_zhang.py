"""The checks for chapter 05."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .. import examples
from ..directions import NewtonSystem
from ..methods.sturm_zhang import VSpace, largest_step
from ..methods.sturm_zhang.rules import short_step_gamma
from . import Verdict, compare

__all__ = ["cautious_rule", "short_step_count"]


def short_step_count(function: Callable[[int, float, float], Any]) -> Verdict:
    """`function(n, gap, eps)` is the number of short steps that bring the gap below eps."""

    def by_counting(n: int, gap: float, eps: float) -> int:
        steps = 0
        while gap >= eps:
            gap, steps = gap * short_step_gamma(n), steps + 1
        return steps

    inputs = [(5, 5.0, 1e-6), (2, 2.0, 1e-3), (100, 100.0, 1e-8), (3, 0.5, 1.0)]
    cases = {f"n = {n}, gap = {gap:g}, eps = {eps:g}": (n, gap, eps) for n, gap, eps in inputs}
    return compare(function, cases, by_counting)


def cautious_rule(function: Callable[[int, VSpace], Any]) -> Verdict:
    """`function(k, space)` is (gamma, 1) with the smallest gamma that Lemma 4.4 proves safe."""

    def by_the_quadratic(k: int, space: VSpace) -> tuple[float, float]:
        n, spread = space.n, space.delta**2 / (1 - space.delta)
        return float(np.roots([spread + n, -2 * (n + space.beta), n]).min()), 1.0

    cases = {}
    for n, before, beta in [(5, 0.01, 0.5), (3, 0.4, 0.5), (8, 0.2, 0.25)]:
        problem = examples.random_problem(n, 3)
        point = largest_step(problem, beta=before, max_iterations=1)
        space = VSpace(NewtonSystem(problem, point.X, point.S), point.X, point.S, beta)
        cases[f"n = {n}, delta = {before} and beta = {beta}"] = (0, space)
    return compare(function, cases, by_the_quadratic, tolerance=1e-3)
