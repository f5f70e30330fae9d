"""Chapter 11."""

from . import Answers, Wrong

ANSWERS = {
    "four_vertices": Answers(
        wrong=[
            Wrong("four cannot", code="answer_four = 4.5, 4"),
            Wrong("not its weight", code="answer_four = 4, 4"),
            Wrong("worst angle", code="answer_four = 4, 3.51"),
            Wrong("not cut", code="answer_four = 4, 2.35"),
            Wrong("coin tosses", code="answer_four = 4, 3"),
        ],
        right=["answer_four = [4, 3.65]"],
    ),
    "stiff_spring": Answers(
        wrong=[
            Wrong("transpose", code="answer_P = [[0.75, -0.5], [-0.5, 2.5]]"),
            Wrong("twice", code="answer_P = [[5.25, 0.25], [0.25, 1.25]]"),
            Wrong("sign", code="answer_P = -np.array([[21, 1], [1, 5]]) / 8"),
        ],
        right=["answer_P = [[2.63, 0.125], [0.125, 0.625]]"],
    ),
    "expected_cut": Answers(
        wrong=[
            Wrong("not yet a probability", " / np.pi", ""),
            Wrong("circle twice", "np.pi", "(2 * np.pi)"),
            Wrong("do not average", "np.pi", "np.pi / len(edges)"),
            Wrong("not cut", "(X[i, j]", "(-X[i, j]"),
            Wrong("round-off", "np.clip(X[i, j], -1, 1)", "X[i, j]"),
            Wrong("round-off", "np.clip(X[i, j], -1, 1)", "min(X[i, j], 1)"),
            Wrong(
                "worst ratio",
                code="def expected_cut(X, edges):\n    return sum(1 - X[e] for e in edges) * 0.439",
            ),
            Wrong(
                "objective of the relaxation",
                code="def expected_cut(X, edges):\n    return sum(1 - X[e] for e in edges) / 2",
            ),
            Wrong(
                "pairs that are edges",
                code="def expected_cut(X, edges):\n"
                "    return np.arccos(X.clip(-1, 1)).sum() / 2 / np.pi",
            ),
        ],
        right=[
            """
def expected_cut(X, edges):
    i, j = np.transpose(edges)
    return np.sum(0.5 - np.arcsin(X[i, j].clip(-1, 1)) / np.pi)
""",
            """
import math
def expected_cut(X, edges):
    return sum(math.degrees(math.acos(max(-1, min(1, X[i][j])))) / 180 for i, j in edges)
""",
        ],
    ),
    "spectral_norm": Answers(
        wrong=[
            Wrong("minus the minimum", ".y[0]", ".dual_objective"),
            Wrong("must be symmetric", "[B.T, ", "[0 * B.T, "),
            Wrong("need not be square", "np.eye(p + q)", "np.eye(2 * p)"),
            Wrong("Frobenius", code="def spectral_norm(B):\n    return np.linalg.norm(B)"),
            Wrong(
                "square of",
                code="def spectral_norm(B):\n"
                "    return sdp.solve(sdp.Problem.from_lmi([1], -B @ B.T, [np.eye(len(B))])).y[0]",
            ),
        ],
        right=[
            """
def spectral_norm(B):
    return sdp.solve(sdp.Problem.from_lmi([1], -B @ B.T, [np.eye(len(B))])).y[0] ** 0.5
""",
            """
def spectral_norm(B):
    F0 = np.zeros((sum(B.shape),) * 2)
    F0[: len(B), len(B) :] = B
    return -sdp.solve(sdp.Problem.from_lmi([1], F0 + F0.T, [np.eye(len(F0))])).dual_objective
""",
        ],
        harmless={"[1] -> [2]": "a positive multiple of the cost has the same minimiser"},
    ),
}
