"""Chapter 10."""

from . import Answers, Wrong

ANSWERS = {
    "predictor": Answers(
        wrong=[
            Wrong("One operation remains", code="answer_predictor = 1.2, 0.833, 0.133"),
            Wrong("before you cube", code="answer_predictor = 1.2, 0.833, 0.008"),
            Wrong("of its own", code="answer_predictor = 1.2, 0.833, 0.00463"),
            Wrong("all the way", code="answer_predictor = 1.2, 0.792, 0.00463"),
            Wrong("out of the cone", code="answer_predictor = 1.2, 1, 0"),
        ],
        right=["answer_predictor = [1.2, 0.833, 0.00237]"],
    ),
    "ray": Answers(
        wrong=[
            Wrong("wrong way round", code="answer_ray = [4, 1, -2]"),
            Wrong("positive eigenvalue", code="answer_ray = [-1, -1, 2]"),
            Wrong("positive eigenvalue", code="answer_ray = [0, 0, 1e-14]"),
            Wrong("not positive", code="answer_ray = [-1, -1, 1]"),
            Wrong("not positive", code="answer_ray = [0, 0, 0]"),
            Wrong("shape", code="answer_ray = [2, -1]"),
        ],
        right=["answer_ray = (-2, -0.5, 1)", "answer_ray = np.array([-4.5, -1.1, 2])"],
    ),
    "perturbed_value": Answers(
        wrong=[
            Wrong("square of X12", code="answer_value = 0.98"),
            Wrong("twice", code="answer_value = 0.9"),
            Wrong("we minimise", code="answer_value = 1.2"),
            Wrong("no longer", code="answer_value = 1"),
        ],
    ),
    "diagonal_schur": Answers(
        wrong=[
            Wrong("leaves no sum", "X * np", "X @ np"),
            Wrong("the inverse of S", "np.linalg.inv(S)", "S"),
            Wrong("each entry", "np.linalg.inv(S)", "S**-1"),
            Wrong("and not X", "X * np.linalg.inv(S)", "S * np.linalg.inv(X)"),
            Wrong("not diagonal", "X * np.linalg.inv(S)", "X * np.linalg.inv(S) * np.eye(len(X))"),
            Wrong(
                "still in a product",
                code="""
def diagonal_schur(X, S):
    A = np.array([np.diag(row) for row in np.eye(len(X))])
    return np.tensordot(A, X @ A @ np.linalg.inv(S), axes=([1, 2], [1, 2]))
""",
            ),
            Wrong(
                "still in a product",
                code="""
def diagonal_schur(X, S):
    A, Z = [np.diag(row) for row in np.eye(len(X))], np.linalg.inv(S)
    return [[np.trace(Ai @ X @ Aj @ Z) for Aj in A] for Ai in A]
""",
            ),
        ],
        right=[
            """
def diagonal_schur(X, S):
    root = np.linalg.inv(np.linalg.cholesky(S))
    return root.T @ root * X
""",
            "def diagonal_schur(X, S):\n    return np.einsum('ij,ji->ij', X, np.linalg.inv(S))",
            """
def diagonal_schur(X, S):
    Z, n = np.linalg.solve(S, np.eye(len(S))), len(S)
    return [[X[i, j] * Z[j, i] for j in range(n)] for i in range(n)]
""",
        ],
    ),
    "errors": Answers(
        wrong=[
            Wrong("S must be", "(X, problem.slack(y))", "(X,)"),
            Wrong("X must be", "(X, problem.slack(y))", "(problem.slack(y),)"),
            Wrong("no violation", "max(0, -lowest)", "-lowest"),
            Wrong("violates nothing", "max(0, -lowest)", "abs(lowest)"),
            Wrong("positive diagonal", "np.linalg.eigvalsh(M)[0]", "np.diag(M).min()"),
            Wrong("largest entry", "apply(X))", "apply(X), np.inf)"),
            Wrong(
                "keeps its sign",
                "inner(problem.C, X) - problem.b @ y",
                "abs(inner(problem.C, X) - problem.b @ y)",
            ),
            Wrong(
                "only if X is feasible",
                "inner(problem.C, X) - problem.b @ y",
                "inner(X, problem.slack(y))",
            ),
        ],
        right=[
            """
def errors(problem, X, y):
    r = np.array([np.trace(A @ X) for A in problem.A]) - problem.b
    S = problem.C - sum(y_i * A for y_i, A in zip(y, problem.A))
    values = [0, *np.linalg.eigvals(X), *np.linalg.eigvals(S)]
    return [np.sqrt(r @ r), -min(np.real(values)), np.sum(problem.C * X) - y @ problem.b]
""",
            """
def errors(problem, X, y):
    S, r = problem.slack(y), problem.b - problem.apply(X)
    worst = np.maximum(-np.linalg.eigvalsh([X, S]), 0).max()
    return np.array([np.linalg.norm(r), worst, inner(X, S) - y @ r])
""",
        ],
    ),
}
