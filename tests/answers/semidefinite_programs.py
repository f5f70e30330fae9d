from tests.answers import Answers, Wrong

LOWEST = "min(np.linalg.eigvalsh(X)[0], np.linalg.eigvalsh(S)[0])"
PAIR = "(np.outer(e[i], e[j]) + np.outer(e[j], e[i]))"
ERROR = "abs(problem.apply(X) - problem.b).max()"

ANSWERS = {
    "best_bound": Answers(
        wrong=[
            Wrong("signs", code="answer_best_bound = 2, 0.5"),
            Wrong("better bound", code="answer_best_bound = -1, -1"),
        ],
        right=["answer_best_bound = np.array([-2, -0.5])"],
    ),
    "two_values": Answers(
        wrong=[
            Wrong("X22", code="answer_two_values = 3, 2"),
            Wrong("and not y", code="answer_two_values = 2, 1"),
        ]
    ),
    "eigenvalue_sdp": Answers(
        wrong=[
            Wrong("already minimises", "return M", "return -M"),
            Wrong("look at b", "[1]", "[len(M)]"),
            Wrong("Which X", "[1]", "[-1]"),
            Wrong("diagonal entry", "return M", "return np.diag(np.diag(M))"),
            Wrong("not need any eigenvalues", "return M", "return np.diag(np.linalg.eigvalsh(M))"),
        ],
        right=[
            "def eigenvalue_sdp(M):\n    return M, [2 * np.eye(len(M))], [2]",
            "def eigenvalue_sdp(M):\n    return [2 * M, -np.eye(len(M))[None], np.array([-0.5])]",
        ],
    ),
    "certified_gap": Answers(
        wrong=[
            Wrong("determinants", LOWEST, "min(np.linalg.det(X), np.linalg.det(S))"),
            Wrong("X is not", "np.linalg.eigvalsh(X)[0]", "np.linalg.det(X)"),
            Wrong("S is not", "np.linalg.eigvalsh(S)[0]", "np.linalg.det(S)"),
            Wrong("X is not", LOWEST, "min(np.diag(X).min(), np.diag(S).min())"),
            Wrong("S is not", LOWEST, "np.linalg.eigvalsh(X)[0]"),
            Wrong("refuses a feasible", LOWEST, "min(X.min(), S.min())"),
            Wrong("refuses a feasible", ">= -1e-9", ">= 0"),
            Wrong("absolute error", ERROR, "abs(sum(problem.apply(X) - problem.b))"),
            Wrong("absolute error", "error <= 1e-9", "np.allclose(problem.apply(X), problem.b)"),
            Wrong("inner product", "np.sum(X * S)", "np.sum(X @ S)"),
        ],
        right=[
            """
def certified_gap(problem, X, y):
    try:
        for M in (X, problem.slack(y)):
            np.linalg.cholesky(M + 1e-9 * np.eye(len(X)))
    except np.linalg.LinAlgError:
        return float("inf")
    if np.linalg.norm(problem.apply(X) - problem.b) > 1e-9:
        return float("inf")
    return np.trace(problem.C @ X) - problem.b @ y
""",
            """
def certified_gap(problem, X, y):
    S = problem.slack(y)
    if not np.allclose(problem.apply(X), problem.b, rtol=0, atol=1e-9):
        return np.inf
    return np.inf if (np.linalg.eigvalsh([X, S]) < -1e-9).any() else np.trace(X @ S)
""",
        ],
    ),
    "correlation_range": Answers(
        wrong=[
            Wrong("sign back", ", -sdp.solve", ", sdp.solve"),
            Wrong("negate C", "-sdp.solve(sdp.Problem(-C", "sdp.solve(sdp.Problem(C"),
            Wrong("twice in <A_i, X>", "p, q]", "p / 2, q / 2]"),
            Wrong("twice in <C, X>", "    b = [", "    C = 2 * C\n    b = ["),
            Wrong("too large", "p, q]", "abs(p), abs(q)]"),
        ],
        right=[
            """
def correlation_range(p, q):
    half = np.sqrt((1 - p * p) * (1 - q * q))
    return [p * q - half, p * q + half]
""",
            """
def correlation_range(p, q):
    return np.sort(np.roots([1, -2 * p * q, p * p + q * q - 1]))
""",
        ],
        harmless={
            f"{PAIR} / 2 -> {PAIR} * 2": "scaling C and every A_i alike only rescales X",
            f"{PAIR} / 2 -> {PAIR} / 3": "scaling C and every A_i alike only rescales X",
            "np.eye(3) -> np.eye(4)": "a fourth row that nothing constrains changes no value",
        },
    ),
}
