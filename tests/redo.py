"""A step of each method, redone with naive formulas from the point that its record started at.

Nothing here calls the package. Each function returns the quantities that the record should hold,
and each certificate as (actual, relation, bound, whether its hypothesis is met).
"""

import numpy as np
from numpy import log, sqrt, trace
from numpy.linalg import det, eigvals, eigvalsh, inv, norm
from scipy.linalg import null_space, sqrtm


def sym(M):
    return (M + M.T) / 2


def dots(A, M):
    return np.array([trace(A_i @ M) for A_i in A])


def combined(A, y):
    return sum(y_i * A_i for y_i, A_i in zip(y, A, strict=True))


def before(q):
    return q["X_before"], q["y_before"], q["S_before"]


def scaling(X, S):
    root = sqrtm(S)
    D = inv(root) @ sqrtm(root @ X @ root) @ inv(root)
    return D, sqrtm(D), sqrtm(D) @ S @ sqrtm(D)


def boundary(X, dX):
    lowest = eigvals(inv(X) @ dX).real.min()
    return -1 / lowest if lowest < -1e-8 else np.inf


def delta(X, S):
    products = eigvals(X @ S).real
    return norm(1 - products / products.mean())


def psi(X, S, r):
    return (len(X) + r) * log(trace(X @ S)) - log(det(X @ S))


def newton(A, F, R, r_p, r_d):
    """<A_i, dX> = r_p, dS = r_d - sum dy_i A_i and dX + F(dS) = R."""
    M = np.array([dots(A, F(A_j)) for A_j in A]).T
    h = r_p - dots(A, R - F(r_d))
    dy = np.linalg.solve(M, h)
    dS = r_d - combined(A, dy)
    return {"R": R, "M": M, "h": h, "dX": R - F(dS), "dy": dy, "dS": dS}


def sturm_zhang(problem, q):
    (X, _, S), n, gamma, t = before(q), problem.n, q["gamma"], q["t"]
    mu, (D, L, V), was = trace(X @ S) / n, scaling(X, S), delta(X, S)
    out = newton(problem.A, lambda K: D @ K @ D, gamma * mu * inv(S) - X, 0, 0 * X)
    dX, dS = out["dX"], out["dS"]
    D_X, D_S = inv(L) @ dX @ inv(L), L @ dS @ L
    reach, now = min(boundary(X, dX), boundary(S, dS)), delta(X + t * dX, S + t * dS)
    out |= {"D": D, "L": L, "V": V, "D_X": D_X, "D_S": D_S, "target": gamma * mu, "delta": now}
    out |= {"mu_before": mu, "delta_before": was, "boundary": reach, "mu": (1 - t + gamma * t) * mu}
    B, length = gamma**2 * was**2 / (1 - was) + n * (1 - gamma) ** 2, norm(D_X + D_S) ** 2 / mu
    bound = ((1 - t) * was + t**2 / 2 * B) / (1 - t + gamma * t)
    at_edge = abs(now - q["beta"]) < 1e-6
    claims = {
        "Lemma 4.2": (norm(D_X @ D_S + D_S @ D_X) / (2 * mu), "<=", length / 2, True),
        "Lemma 4.3": (length, "<=", B, True),
        "Lemma 4.4": (now, "<=", bound, True),
        "delta <= beta": (now, "<=", q["beta"], at_edge or bound <= q["beta"]),
    }
    if gamma:
        claims["Lemma 4.5"] = reach, ">=", 1, B <= gamma**2 + 1e-9
    else:
        claims["Section 5.2"] = t, ">=", 2 / (1 + sqrt(1 + 8 * n)), was <= 1 / 4
    if q["quartic"] is not None:  # it is the excess of the distance, and the step is at its root
        s = gamma or 1 - t
        toward = newton(problem.A, lambda K: D @ K @ D, 0.9 * mu * inv(S) - X, 0, 0 * X)
        there = (X + toward["dX"], S + toward["dS"]) if gamma else (X + dX / 10, S + dS / 10)
        values = np.polyval(q["quartic"][::-1], [s, 0.9])
        np.testing.assert_allclose(values, [0, 0.81 * (delta(*there) ** 2 - 0.25)], atol=1e-9)
    return out, claims


def crouzeix_merikhi(problem, q):
    A, b, n, S, r, t = problem.A, problem.b, problem.n, q["S_before"], q["r"], q["t"]
    L = np.linalg.cholesky(S)
    g = r * dots(A, inv(S)) - b
    H = r * np.array([dots(A, inv(S) @ A_j @ inv(S)) for A_j in A])
    dy = np.linalg.solve(H, -g)
    dS = -combined(A, dy)
    E = inv(L) @ dS @ inv(L).T
    lam = eigvalsh(E)
    mean, s, size, gamma = lam.mean(), lam.std(), norm(lam), sum(lam - lam**2)
    alpha, beta = mean + s / sqrt(n - 1), mean - s * sqrt(n - 1)

    def theta(t):
        is_inside = 1 + t * lam[0] > 0
        return -t * b @ dy / r - log(det(S + t * dS) / det(S)) if is_inside else np.inf

    def slope(t):
        return sum(lam - lam**2 - lam / (1 + t * lam)) if 1 + t * lam[0] > 0 else np.inf

    roots = np.roots([gamma * alpha * beta, gamma * (alpha + beta) - n * alpha * beta, -(size**2)])
    out = {"L": L, "gradient": g, "hessian": H, "dy": dy, "dS": dS, "E": E, "decrement": size}
    out |= {"mean": mean, "deviation": s, "alpha_0": alpha, "beta_0": beta, "gamma_0": gamma}
    out |= {"t_0": roots[roots > 0].min(), "t_1": 1 / (1 - beta), "t_2": 1 / (1 + size)}
    out |= {"smallest": [beta, 2 * mean - alpha], "largest": [alpha, 2 * mean - beta]}
    out |= {"theta": theta(t), "progress": abs(t * b @ dy) / (n * r)}
    out["trials"] = tried(q, theta, slope)
    if q["rule"] in ("S0", "S1", "S2"):
        out["t"] = out[f"t_{q['rule'][1]}"]
    else:
        assert len(q["trials"]) == q["evaluations"] > 0 and t in q["trials"][:, 0]
    if size < 1:
        out["X"] = r * inv(S) @ (S - dS) @ inv(S)
    bound, promise = np.inf, log(1 + size) - size
    if 1 + t * beta > 0:
        bound = gamma * t - (n - 1) * log(1 + alpha * t) - log(1 + beta * t)
    return out, {
        "Proposition 3": (theta(t), "<=", bound, True),
        "decrease": (theta(t), "<=", promise, bound <= promise + 1e-9),
    }


def tried(q, value, slope=None):
    """The table of trials, with each entry that the search filled worked out again."""
    rows = [
        [t, v if np.isnan(v) else value(t), s if np.isnan(s) else slope(t)]
        for t, v, s in q["trials"]
    ]
    return np.reshape(rows, (-1, 3))


def alizadeh(problem, q):
    (X, y, S), A, b, C, n, r = before(q), problem.A, problem.b, problem.C, problem.n, q["r"]
    L, e, z = np.linalg.cholesky(X), np.ones(r), b @ y
    Abar = np.hstack([A.reshape(len(A), -1) @ np.kron(L, L), -np.outer(b, e) / r])

    def cbar(z):
        return np.append(L.T @ C @ L, -z / r * e)

    def y_of(z):
        return np.linalg.solve(Abar @ Abar.T, Abar @ cbar(z))

    def slope_of(g):
        return lambda t: (g(t + 1e-6 * Delta) - g(t - 1e-6 * Delta)) / (2e-6 * Delta)

    basis = null_space(np.vstack([Abar, np.append(np.eye(n), e)]))
    p, Delta = basis @ basis.T @ cbar(z), trace(C @ X) - z
    P, p_r, rho = p[: n * n].reshape(n, n), p[n * n :], (n + r) * norm(p) / Delta
    out = {"z": z, "Delta": Delta, "psi_before": psi(X, S, r), "L": L, "Cbar": L.T @ C @ L}
    out |= {"M": Abar @ Abar.T, "h": Abar @ cbar(z), "y_z": y_of(z), "p": p, "P": P, "p_r": p_r}
    out |= {"p_norm": norm(p), "ratio": rho, "y_rate": y_of(1) - y_of(0)}
    assert (q["kind"] == "primal") == (rho >= q["alpha"])
    if q["kind"] == "dual":

        def g(t):
            return psi(X, C - combined(A, y_of(z + t)), r)

        out |= {"y": y_of(q["z_star"]), "dX": 0 * X, "psi": g(q["z_star"] - z)}
        out |= {"slope": slope_of(g)(0), "trials": tried(q, g, slope_of(g))}
        shrink = (n + rho * sqrt(n * r / (n + r))) / (n + r)
        bound = r * log(shrink) + rho**2 / (2 * (1 - rho))
        return out, {"dual step": (out["psi"] - psi(X, S, r), "<=", bound, True)}

    def step(beta):
        Xbar, xbar = np.eye(n) - beta * P / norm(p), e - beta * p_r / norm(p)
        return Xbar, xbar, L @ Xbar @ L.T / xbar.mean()

    def g(beta):
        if q["line"] == "step":
            return psi(step(beta)[2], S, r) - psi(X, S, r)
        slack = C - combined(A, y_of(z)) if q["line"] == "as_printed" else S
        moved = X - beta * L @ P @ L.T  # log det S is the same at both ends
        return (n + r) * log(trace(moved @ slack) / trace(X @ slack)) - log(det(moved) / det(X))

    beta = q["beta"]
    Xbar, xbar, new = step(beta)
    out |= {"Xbar": Xbar, "xbar": xbar, "X": new, "dy": 0 * y, "psi": psi(new, S, r)}
    out |= {"slope": slope_of(g)(0), "trials": tried(q, g, slope_of(g))}
    if q["rule"] == "exact":
        assert g(beta) <= min(map(g, np.linspace(0, 0.999, 50))) + 1e-6
    change, norms = out["psi"] - psi(X, S, r), norm(Xbar - np.eye(n), 2) + abs(xbar - 1).max()
    claims = {"sum of norms": (norms, "<=", sqrt(2) * beta, True)}
    for name, k in ("Alizadeh's bound", 1), ("Lemma 2", sqrt(2)):
        bound = -rho * beta + beta**2 / (2 * (1 - k * beta)) if k * beta < 1 else np.inf
        claims[name] = change, "<=", bound, k * beta < 1
    return out, claims


def kettab_benterki(problem, q):
    (X, _, S), n, t = before(q), problem.n, q["t"]
    mu, W, I = trace(X @ S) / n, np.diag(np.diag(X @ S)) / n, np.eye(n)
    P = {"AHO": I, "HKM": sqrtm(S), "NT": inv(scaling(X, S)[1])}[q["direction"]]
    target = q["sigma"] * {"mu": mu, "rho": abs(W).max()}[q["aim"]]
    if q["kind"] == "safeguard":
        target = n * mu / (n + sqrt(n))

    def F(K):  # H_P(F S) = H_P(X K), with Kronecker products
        left = (np.kron(P, (S @ inv(P)).T) + np.kron(inv(P) @ S, P)) / 2
        return np.linalg.solve(left, sym(P @ X @ K @ inv(P)).ravel()).reshape(n, n)

    def margins(M):
        return np.array([M[i, i] - sum(abs(np.delete(M[i], i))) for i in range(n)])

    def allowed(M, dM):
        pairs = zip(margins(M), margins(dM), strict=True)
        return min((room / -rate for room, rate in pairs if rate < -1e-10), default=1)

    out = newton(problem.A, F, target * inv(S) - X, 0, 0 * X)
    dX, dS = out["dX"], out["dS"]
    out |= {"mu_before": mu, "W": W, "rho_before": abs(W).max(), "P": P, "target": target}
    out |= {"alpha_X": allowed(X, dX), "beta_S": allowed(S, dS), "gamma": target / mu}
    out |= {"boundary_X": boundary(X, dX), "boundary_S": boundary(S, dS)}
    printed, new = min(out["alpha_X"], out["beta_S"]), (X + t * dX, S + t * dS)
    if q["kind"] == "safeguard":
        out["trials"] = tried(q, lambda t: psi(X + t * dX, S + t * dS, sqrt(n)))
        out["t"] = out["trials"][out["trials"][:, 1].argmin(), 0]
        fall = psi(X, S, sqrt(n)) - psi(*new, sqrt(n))
        return out, {"the safeguard's fall": (fall, ">=", 0.2, True)}
    exact = min(1, 0.95 * out["boundary_X"], 0.95 * out["boundary_S"])
    out["t"] = {"exact": exact, "dominance": min(1, printed), "as_printed": printed}[q["rule"]]
    claim = eigvalsh(new).min(), ">=", 0, min(*margins(X), *margins(S)) >= 0
    return out, {"Lemma 4.5": claim} if t <= printed + 1e-9 else {}


def kheirfam(problem, q):
    (X, y, S), A, n, mu = before(q), problem.A, problem.n, q["mu_before"]
    theta, (D, L, V), I = q["theta"] * (q["kind"] == "feasibility"), scaling(X, S), np.eye(n)
    r_p, r_d, V_mu = problem.b - dots(A, X), problem.C - combined(A, y) - S, V / sqrt(mu)
    is_papers, was = q["kernel"] == "quadratic", norm(I - V_mu)
    R = sqrt(mu) * D - X if is_papers else mu * inv(S) - X
    out = newton(A, lambda K: D @ K @ D, R, theta * r_p, theta * r_d)
    D_X, D_S = inv(L) @ out["dX"] @ inv(L) / sqrt(mu), L @ out["dS"] @ L / sqrt(mu)
    v = np.sort(sqrt(eigvals((X + out["dX"]) @ (S + out["dS"])).real / ((1 - theta) * mu)))[::-1]
    now, w = norm(1 - v), np.hypot(norm(D_X), norm(D_S)) / 2
    out |= {"r_p": r_p, "r_d": r_d, "D": D, "L": L, "V": V, "V_mu": V_mu, "sigma_before": was}
    out |= {"kernel_right": I - V_mu if is_papers else inv(V_mu) - V_mu, "D_X": D_X, "D_S": D_S}
    out |= {"v": v, "sigma": now, "mu": (1 - theta) * mu}
    if theta:
        room = 1 - was - 2 * w**2
        bound = (was + 2 * w**2 + theta * sqrt(n)) / (1 - theta + sqrt((1 - theta) * abs(room)))
        is_short = was <= 1 / 8 and theta <= 0.3 / sqrt(n) and w**2 <= 1 / 8
        claims = {
            "Lemma 14": (now, "<=", bound if room > 0 else np.inf, is_papers and room > 0),
            "(35)": (now, "<=", 1 / 2, is_papers and is_short),
        }
    else:
        is_near, least = is_papers and was < 2 * sqrt(2) - 2, sqrt(1 - was - was**2 / 4)
        claims = {
            "Lemma 7": (eigvalsh([V_mu + D_X, V_mu + D_S]).min(), ">=", 0, is_near),
            "Lemma 8": (v @ v / n, "<=", 2 * sqrt(2) - 1, is_near),
            "Lemma 9": (v.min(), ">=", least, is_near),
            "Lemma 10": (now, "<=", (was + sqrt(2) / 4 * was**2) / (1 + least), is_near),
            "Corollary 11": (now, "<=", 0.8 * was, is_papers and was <= 1 / 2),
        }
    errors = q["gap"], q["primal_residual"], q["dual_residual"]
    if now <= q["tau"] and max(*errors, abs(q["objective"] - q["dual_objective"])) <= q["eps"]:
        xi = q["xi"]
        first = max(n * xi**2, norm(problem.b - dots(A, xi * I)), norm(problem.C - xi * I))
        is_proven = is_papers and q["theta"] == 3 / (20 * n) and norm(q["X"] + q["S"], 2) <= xi
        claims["Theorem 17"] = q["steps"], "<=", 160 / 3 * n * log(first / q["eps"]), is_proven
    return out, claims


def mehrotra(problem, q):
    (X, y, S), A, n = before(q), problem.A, problem.n
    r_p, r_d, mu = problem.b - dots(A, X), problem.C - combined(A, y) - S, trace(X @ S) / n

    def solved(R):
        return newton(A, lambda K: sym(X @ K @ inv(S)), R, r_p, r_d)

    first, a_X, a_S = solved(-X), q["predicted_primal"], q["predicted_dual"]
    predicted, a = trace((X + a_X * first["dX"]) @ (S + a_S * first["dS"])) / n, min(a_X, a_S)
    gamma, f = min(1, predicted / mu) ** max(1, 3 * a**2), 0.9 + 0.09 * a
    out = solved(gamma * mu * inv(S) - X - sym(first["dX"] @ first["dS"] @ inv(S)))
    out |= {f"predictor_{name}": first[name] for name in ("dX", "dy", "dS", "h")}
    out |= {"r_p": r_p, "r_d": r_d, "mu_before": mu, "predicted_mu": predicted, "centring": gamma}
    out |= {"target": gamma * mu, "fraction": f}
    out |= {"boundary_X": boundary(X, out["dX"]), "boundary_S": boundary(S, out["dS"])}
    exact = [boundary(X, first["dX"]), boundary(S, first["dS"])]
    exact += [f * out["boundary_X"], f * out["boundary_S"]]
    estimates = [a_X, a_S, q["primal_step"], q["dual_step"]]
    np.testing.assert_allclose(estimates, np.minimum(1, exact), rtol=5e-3)
    return out, {}
