"""Independent answers and random inputs for the tests."""

import cvxopt
import numpy as np


def outside_optimum(problem):
    """The optimal value according to CVXOPT, good to about 1e-8."""
    G = cvxopt.matrix(problem.A.reshape(problem.m, -1).T.copy())
    options = {"show_progress": False, "abstol": 1e-9, "reltol": 1e-9, "feastol": 1e-9}
    solution = cvxopt.solvers.sdp(
        cvxopt.matrix(-problem.b), Gs=[G], hs=[cvxopt.matrix(problem.C.copy())], options=options
    )
    assert solution["status"] == "optimal"
    return -solution["primal objective"]


def random_definite(rng, n, spread=1.0):
    """A positive definite matrix with eigenvalues between exp(-spread) and exp(spread)."""
    Q = np.linalg.qr(rng.standard_normal((n, n)))[0]
    M = Q * np.exp(rng.uniform(-spread, spread, n)) @ Q.T
    return (M + M.T) / 2


def random_symmetric(rng, n):
    M = rng.standard_normal((n, n))
    return (M + M.T) / 2


def broken_promises(trace):
    """The certificates whose hypothesis held and whose inequality did not."""
    return [str(c) for c in trace.certificates() if c.applies and c.fails]
