"""The checks for chapter 06."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..linalg import Array, sym
from ..methods.crouzeix_merikhi.rules import BarrierLine
from . import Verdict, compare

__all__ = ["doubling_rule", "safe_step"]


def safe_step(function: Callable[[Array], Any]) -> Verdict:
    """`function(E)` is the longest t for which the moments of E keep I + tE in the cone."""

    def by_the_bound(E: Array) -> float:
        beta = BarrierLine(E).beta
        return -1 / beta if beta < 0 else np.inf

    cases = {
        "E = diag(-2, 1, 1)": (np.diag([-2.0, 1, 1]),),
        "a dense E of order 6": (sym(np.random.default_rng(0).standard_normal((6, 6))),),
        "E = -0.7 I of order 3, whose deviation is zero": (-0.7 * np.eye(3),),
        "E = diag(2, 3, 3), where every step is safe": (np.diag([2.0, 3, 3]),),
    }
    return compare(function, cases, by_the_bound, tolerance=1e-6)


def doubling_rule(function: Callable[[BarrierLine], Any]) -> Verdict:
    """`function(line)` starts at the S0 step and doubles it for as long as theta falls."""

    def by_scanning(line: BarrierLine) -> float:
        ts = line.minimiser(0) * 2.0 ** np.arange(10)
        return float(min(ts, key=BarrierLine(np.diag(line.eigenvalues)).theta))

    spectra = {
        "one negative eigenvalue": [-6, 0.1, 0.1, 0.1],
        "4 of 8 eigenvalues at -1": [-1] * 4 + [0] * 4,  # doubling gains less, but still gains
        "9 of 18 eigenvalues at -7": [-7] * 9 + [0] * 9,
        "100 evenly spread eigenvalues": np.linspace(-5, 1, 100),
    }
    cases = {name: (BarrierLine(np.diag(np.array(lam, float))),) for name, lam in spectra.items()}
    return compare(function, cases, by_scanning)
