"""The dual barrier method as a whole: its answers, its counts, its failures and its input."""

import numpy as np
import pytest

import sdpteach as sdp
from sdpteach import examples
from sdpteach.methods.crouzeix_merikhi.rules import STEP_RULES
from tests.oracles import broken_promises, outside_optimum

pytestmark = pytest.mark.filterwarnings("error")
every_rule = pytest.mark.parametrize("step", STEP_RULES)

BASE = examples.random_problem(5, 4, seed=3)
AWKWARD = {
    "no constraints": (sdp.Problem(np.eye(3), [], []), 0),
    "order one": (sdp.Problem([[2]], [[[1]]], [3]), 6),
    "b = 0": (sdp.Problem(np.eye(2), [np.diag([1, -2])], [0]), 0),
    "C = 0": (sdp.Problem(np.zeros((2, 2)), [np.eye(2)], [1]), 0),
    "dependent": (
        sdp.Problem(
            BASE.C,
            [0 * BASE.C, *BASE.A, BASE.A[0] + BASE.A[1]],
            [0, *BASE.b, BASE.b[0] + BASE.b[1]],
        ),
        BASE.optimum,
    ),
    **{
        f"C, A, b times {c:g}, {a:g}, {b:g}": (
            sdp.Problem(c * BASE.C, a * BASE.A, b * BASE.b),
            c * b / a * BASE.optimum,
        )
        for c, a, b in [(1e4, 1, 1), (1, 1e-6, 1e-6), (1e-6, 1e6, 1), (1e6, 1, 1e-6)]
    },
    **{
        make.__name__: (make(), make().optimum)
        for make in (examples.benterki, examples.corner, examples.optimal_face, examples.cube)
    },
}


def assert_solved(result, optimum, eps):
    assert result.status == "optimal", result.message
    assert abs(result.objective - optimum) <= eps and abs(result.dual_objective - optimum) <= eps
    assert broken_promises(result.trace) == []


@every_rule
@pytest.mark.parametrize("seed", range(6))
def test_finds_planted_optima(step, seed):
    problem = examples.random_problem(3 + seed, 2 + 2 * seed, rank=1 + seed // 2, seed=seed)
    assert_solved(sdp.dual_barrier(problem, step=step), problem.optimum, 1e-6)
    from_y0 = sdp.dual_barrier(problem, problem.start[1], step=step, eps=1e-8)
    assert_solved(from_y0, problem.optimum, 1e-8)


@every_rule
@pytest.mark.parametrize("name", AWKWARD)
def test_solves_awkward_problems(step, name):
    problem, optimum = AWKWARD[name]
    assert_solved(sdp.dual_barrier(problem, step=step, eps=1e-8), optimum, 1e-8)


@pytest.mark.parametrize("a", [0.5, 2, 5])
def test_agrees_with_an_outside_solver(a):
    problem = examples.cube(6, a, 2)
    assert_solved(sdp.dual_barrier(problem), outside_optimum(problem), 1.1e-6)


@every_rule
def test_starts_at_the_exact_minimiser(step):
    problem = examples.cube(3)
    result = sdp.dual_barrier(problem, problem.start[1], step=step, r0=1)
    assert result.trace[1]["decrement"] < 1e-12 and result.trace[1]["evaluations"] == 0
    assert_solved(result, problem.optimum, 1e-6)


def test_every_recorded_gap_bounds_the_true_error():
    trace = sdp.dual_barrier(BASE, BASE.start[1], r0=0.01).trace
    certified = [record for record in trace if record.X is not None]
    assert trace[1].X is None and len(certified) > 5
    for record in certified:
        assert record.primal_residual < 1e-10 and np.linalg.eigvalsh(record.X)[0] > 0
        assert 0 <= BASE.optimum - record.dual_objective <= record.gap


@pytest.mark.parametrize(
    ("step", "per_step"), [("S0", 0), ("S1", 0), ("S2", 0), ("armijo", None), ("exact", 1)]
)
def test_the_recorded_work_is_the_work_done(monkeypatch, step, per_step):
    calls = []
    for name in ("cholesky", "eigvalsh", "eigh", "eig", "eigvals", "svd", "det", "slogdet"):
        original = getattr(np.linalg, name)
        monkeypatch.setattr(np.linalg, name, lambda M, f=original: calls.append(f) or f(M))
    result = sdp.dual_barrier(BASE, BASE.start[1], step=step, r0=0.01, max_iterations=3)
    work = result.trace["factorisations"][1:]
    # A check of the start and its factor, then one factor of S a step.
    assert result.iterations == 3 and len(calls) == 2 + 3 + work.sum()
    if per_step is None:
        assert list(work) == list(result.trace["evaluations"][1:])
        assert list(work) == list(1 - np.log2(result.trace["t"][1:]))
    else:
        assert set(work) == {per_step}


@pytest.mark.parametrize(
    ("step", "count", "status"),
    [
        ("S0", 7, "optimal"),
        ("S1", 7, "optimal"),
        ("S2", 44, "inaccurate"),
        ("armijo", 9, "optimal"),
    ],
)
def test_the_papers_first_test_against_a_scalar_model(step, count, status):
    # With a = 0, S = s I and every eigenvalue of E is 1 - s / r.
    s, r, steps = 0.5, 0.3, 0
    while True:
        lam, steps = 1 - s / r, steps + 1
        t = {"S2": 1 / (1 + 10 * abs(lam)), "armijo": 1.0}.get(step, 1 / (1 - lam))
        while step == "armijo" and (
            1 + t * lam <= 0 or t * (lam - lam**2) - np.log1p(t * lam) > -1e-4 * t * lam**2 + 1e-15
        ):
            t /= 2
        s, change = s * (1 + t * lam), abs(s * t * lam)
        if change <= r:
            if 100 * r <= 0.1:
                break
            r /= 8
    y0 = np.full(50, -1.5)
    result = sdp.dual_barrier(examples.cube(50), y0, step=step, r0=0.3, eps=0.1, stop="progress")
    assert (result.iterations, steps, result.status) == (count, count, status)
    assert result.dual_objective == pytest.approx(-100 * (1 + s))


def test_only_the_certified_stop_reaches_eps():
    problem, options = examples.cube(10, 0), {"step": "S2", "r0": 0.3, "rho": 10, "eps": 0.05}
    hasty = sdp.dual_barrier(problem, problem.start[1], stop="progress", **options)
    assert hasty.status == "inaccurate" and problem.optimum - hasty.dual_objective > 0.05
    assert_solved(sdp.dual_barrier(problem, problem.start[1], **options), problem.optimum, 0.05)


def test_a_learners_rule_runs_and_is_counted():
    def better_of_two(line):
        return min(line.minimiser(2), 1.0, key=line.theta)

    result = sdp.dual_barrier(BASE, step=better_of_two)
    assert_solved(result, BASE.optimum, 1e-6)
    assert result.trace["evaluations"].max() == 2


def test_a_reckless_rule_stalls_and_keeps_its_trace():
    result = sdp.dual_barrier(BASE, step=lambda line: 1)
    assert result.status == "stalled" and "t = 1 leaves the cone" in result.message
    assert np.linalg.eigvalsh(result.S)[0] > 0


@every_rule
def test_an_unbounded_dual_is_never_called_solved(step):
    problem = sdp.Problem(np.eye(2), [-np.eye(2)], [1])
    with pytest.raises(ValueError, match="no strictly feasible start"):
        sdp.dual_barrier(problem, step=step)
    assert sdp.dual_barrier(problem, [0], step=step, r0=1).status == "stalled"


def test_an_accuracy_beyond_floating_point_is_reported():
    result = sdp.dual_barrier(BASE, eps=1e-20)
    assert result.status == "stalled" and "working precision" in result.message
    assert result.dual_objective == pytest.approx(BASE.optimum, abs=1e-10)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"y0": [9, 9, 9]}, "positive definite, but its smallest eigenvalue"),
        ({"y0": [1, 1]}, "y0 must be a vector of length 3"),
        ({"step": "S3"}, "step must be one of"),
        ({"step": lambda line: None}, "the step rule's t"),
        ({"step": lambda line: -0.5}, "the step rule's t"),
        ({"stop": "never"}, "stop must be"),
        ({"y0": examples.kheirfam().start}, "starts from y alone"),
        ({"r0": 0}, "r0 must"),
        ({"rho": -1}, "rho must"),
        ({"sigma": 1}, "sigma must"),
        ({"eps": 0}, "eps must"),
    ],
)
def test_bad_input_is_named(options, words):
    with pytest.raises(ValueError, match=words):
        sdp.dual_barrier(examples.kheirfam(), **options)


def test_the_narration_says_what_decided_each_step(capsys):
    sdp.dual_barrier(examples.kheirfam(), eps=0.1, verbose=2)
    text = capsys.readouterr().out
    assert "test (f)" in text and "E = " in text and "Proposition 3" in text and "FAILS" not in text
