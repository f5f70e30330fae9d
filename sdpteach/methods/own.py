"""A method that the reader wrote, run and traced like ours."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from ..centring import Start, starting_point
from ..linalg import Array
from ..problem import Problem
from ..result import Result
from ..runner import Breakdown, run
from ..trace import Record, snapshot

Method = Callable[[Problem, Array, Array, float], Any]


def run_own(
    method: Method,
    problem: Problem,
    start: Start | None = None,
    *,
    eps: float = 1e-6,
    max_iterations: int = 5000,
    verbose: int = 0,
) -> Result:
    """Run `method(problem, X, y, eps)` from a strictly feasible start, computed if left out.

    The method yields its start, and then each new point, as `dict(X=X, y=y, S=S)`. X may be None
    or left out while there is none. Any other numbers or arrays in the dict go into the record.
    """
    X, y, _ = starting_point(problem, start)
    return run_from(method, problem, X, y, eps, max_iterations, verbose)


def run_from(
    method: Method, problem: Problem, X: Array, y: Array, eps: float, most: int, verbose: int = 0
) -> Result:
    """As `run_own`, from any X and y."""
    points = points_of(method(problem, X.copy(), y.copy(), eps))
    columns = ("objective", "dual_objective", "gap")
    return run(problem, _records(problem, points), eps, most, verbose, columns)


def points_of(yielded: Any) -> Iterator[dict[str, Any]]:
    """What a method yields, as dicts of copies. A list serves too, and so does (X, y, S)."""
    if not isinstance(yielded, Iterable) or isinstance(yielded, Mapping | np.ndarray):
        raise ValueError("a method must yield its start and then each new point")
    for point in yielded:
        if isinstance(point, tuple | list) and len(point) == 3:
            point = dict(zip("XyS", point, strict=True))
        if not isinstance(point, Mapping) or point.get("y") is None:
            raise ValueError(f"a method must yield dict(X=X, y=y, S=S), but gave {point!r:.60}")
        yield {
            name: value if isinstance(value, str) else np.array(value, float)
            for name, value in point.items()
            if value is not None
        }


def _records(problem: Problem, points: Iterable[dict[str, Any]]) -> Iterator[Record]:
    k = -1
    for k, point in enumerate(points):
        for name, shape in (("X", problem.C.shape), ("y", (problem.m,)), ("S", problem.C.shape)):
            if name in point and np.shape(point[name]) != shape:
                raise ValueError(f"{name} should have shape {shape}, not {np.shape(point[name])}")
            if not np.isfinite(point.get(name, 0)).all():
                raise (Breakdown if k else ValueError)(f"{name} is not finite at step {k}")
        X, y = point.pop("X", None), point.pop("y")
        S, kind = point.pop("S", problem.slack(y)), point.pop("kind", "step" if k else "start")
        arrays = {name: each for name, each in point.items() if isinstance(each, np.ndarray)}
        figures = {name: float(each) for name, each in arrays.items() if not each.ndim}
        matrices = {name: each for name, each in arrays.items() if each.ndim}
        yield snapshot(problem, k, str(kind), X, y, S, figures=figures, matrices=matrices)
    if k < 0:
        raise ValueError("the method yielded nothing, not even its start")
