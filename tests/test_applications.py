"""Chapter 11's models against closed forms, and the tools for a reader's own problem."""

import numpy as np
import pytest
from matplotlib.path import Path

import sdpteach as sdp
from sdpteach import applications
from sdpteach.explorers import papers_to_solver
from sdpteach.explorers.trace_viewer import step_through
from sdpteach.geometry.dual_view import dual_view
from tests.course import no_warnings


@pytest.mark.parametrize("n", [3, 5, 7, 9])
def test_odd_cycles_in_closed_form(n):
    edges, cosine = applications.cycle(n), np.cos(np.pi / n)
    assert -sdp.solve(applications.max_cut(n, edges)).objective == pytest.approx(
        n * (1 + cosine) / 2
    )
    theta = -sdp.solve(applications.lovasz_theta(n, edges)).objective
    assert theta == pytest.approx(n * cosine / (1 + cosine))
    assert applications.all_cuts(n, edges).max() == n - 1
    assert len(applications.largest_independent_set(n, edges)) == n // 2
    assert applications.clique_cover_number(n, edges) == (1 if n == 3 else n // 2 + 1)


@pytest.mark.parametrize("seed", range(5))
def test_the_bounds_on_random_graphs(seed):
    edges = applications.random_graph(8, 0.5, seed)
    bound = -sdp.solve(applications.max_cut(8, edges)).objective
    assert 0.878 * bound <= applications.all_cuts(8, edges).max() <= bound + 1e-6
    theta = -sdp.solve(applications.lovasz_theta(8, edges)).objective
    alpha = len(applications.largest_independent_set(8, edges))
    assert alpha - 1e-6 <= theta <= applications.clique_cover_number(8, edges) + 1e-6


def test_no_nearby_point_has_a_smaller_largest_eigenvalue():
    M = applications.eigenvalue_family()
    *x, top = sdp.solve(applications.largest_eigenvalue(M)).y
    nearby = x + np.vstack([[0, 0], np.random.default_rng(0).normal(0, 0.1, (200, 2))])
    largest = np.linalg.eigvalsh(M[0] + np.tensordot(nearby, M[1:], 1))[:, -1]
    assert largest[0] == pytest.approx(top) and largest.argmin() == 0


@pytest.mark.parametrize("stiffness", range(1, 7))
def test_a_lyapunov_function_exists_where_the_circle_criterion_says(stiffness):
    for damping in np.arange(39, 8, -2) / 20:  # the explorer's values
        systems = [applications.oscillator(k, damping) for k in (1, stiffness)]
        status = sdp.solve(applications.lyapunov(systems), tol=1e-6).status
        assert status == ("optimal" if damping > np.sqrt(stiffness) - 1 else "unbounded")


METHODS = """solve short_step predictor_corrector largest_step dual_barrier potential_reduction
    relaxed_barrier infeasible_full_nt""".split()
E11, E12 = np.diag([1, 0]), [[0, 1], [1, 0]]


@no_warnings
@pytest.mark.parametrize(
    ("problem", "method"),
    [
        *((sdp.examples.benterki(), method) for method in METHODS),  # an unbounded dual set
        (sdp.examples.duality_gap(), "solve"),
        (sdp.Problem(np.eye(2), [np.eye(2), E12], [-1, 0]), "solve"),
        (sdp.Problem(np.eye(2), [E11, E11], [1, 1]), "solve"),
        (sdp.Problem(np.eye(2), [E11, E12], [0, 0]), "solve"),
        (sdp.Problem(-np.eye(2), [E12], [0]), "solve"),
        (sdp.Problem([[2]], [], []), "solve"),
        (applications.max_cut(120, applications.cycle(120)), "solve"),
    ],
)
def test_any_run_can_be_stepped_through(problem, method):
    result = getattr(sdp, method)(problem)
    explorer = step_through(problem, result)
    assert explorer.set(k=0).caption.startswith("Step 0")
    assert result.status in explorer.set(k=-1).caption


@pytest.mark.parametrize("seed", range(4))
def test_the_drawn_set_holds_the_feasible_iterates(seed):
    C, A = (M + M.T for M in np.random.default_rng(seed).standard_normal((2, 4, 4)))
    problem = sdp.Problem(C, [np.eye(4), A], [4, np.trace(A)])  # the dual set is unbounded
    ys = sdp.short_step(problem, eps=1e-4).trace["y"]
    assert Path(dual_view(problem, ys).outline).contains_points(ys).all()


def test_the_race_counts_the_systems_that_the_safeguard_adds(monkeypatch):
    problem, solves, toward = sdp.examples.kheirfam(), [], sdp.NewtonSystem.toward
    lane = papers_to_solver.race(problem).run["relaxed_barrier"]
    start = sdp.centred_start(problem)
    monkeypatch.setattr(sdp.NewtonSystem, "toward", lambda *a: solves.append(a) or toward(*a))
    sdp.relaxed_barrier(problem, start)
    assert lane.systems[-1] == len(solves) > lane.iterations[-1]


def test_mehrotra_keeps_up_in_the_race_without_a_start():
    race = papers_to_solver.race()
    for name, _ in race.options("name"):
        counts = {method: lane.iterations[-1] for method, lane in race.set(name=name).run.items()}
        assert counts["solve"] <= min(counts.values()) + 3, name
        assert race.run["infeasible_full_nt"].gaps[-1] > papers_to_solver.FINISH


def test_the_race_charges_the_systems_that_a_method_declares():
    def three_a_step(problem, X, y, eps):
        for record in sdp.largest_step(problem, (X, y), eps=eps).trace:
            yield dict(X=record.X, y=record.y, systems=3)

    lane = papers_to_solver.race(sdp.examples.disc(), mine=three_a_step).run["mine"]
    assert lane.systems[-1] == 3 * lane.iterations[-1] > 0


def test_a_result_for_another_problem_is_refused():
    with pytest.raises(ValueError, match="for this Problem"):
        step_through(sdp.examples.disc(), sdp.solve(sdp.examples.kheirfam()))
