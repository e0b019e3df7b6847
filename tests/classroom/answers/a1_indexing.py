"""Answers to Assignment 1 that students might give. Each replaces a whole answer cell."""


def slip(source, right, wrong):
    assert source.count(right) == 1, right
    return source.replace(right, wrong)


TASK1 = """
def following(alpha):
    a = list(alpha)
    for i in range(len(a) - 2, -1, -1):
        rest = sum(a[i + 1 :])
        if rest:
            return a[:i] + [a[i] + 1] + [0] * (len(a) - i - 2) + [rest - 1]
    return [0] * (len(a) - 1) + [sum(a) + 1]

def trials(d, k):
    if d == 0:
        return [[k]]
    return [[first] + tail for first in range(k + 1) for tail in trials(d - 1, k - first)]
"""

TASK2 = """
from math import factorial

def lagrange(alpha, blend):
    scaled = sum(alpha) * np.array(blend)
    return np.prod([np.prod(s - np.arange(a)) / factorial(a) for s, a in zip(scaled, alpha)])

def predict(results, blend):
    return np.dot([lagrange(alpha, blend) for alpha in results], list(results.values()))
"""

TASK3 = """
from itertools import product

def blossom(net, blends):
    size, total = len(blends[0]), 0
    for path in product(range(size), repeat=len(blends)):
        term = net[tuple(path.count(i) for i in range(size))]
        for blend, i in zip(blends, path):
            term *= blend[i]
        total += term
    return total

def restrict(net, corners):
    k = sum(list(net)[0])
    keys = [beta for beta in product(range(k + 1), repeat=len(corners)) if sum(beta) == k]
    return {beta: blossom(net, np.repeat(corners, beta, axis=0)) for beta in keys}
"""

TASK4 = """
def summit(net, tol):
    k, size = sum(list(net)[0]), len(list(net)[0])
    pieces, low, blend = [(net, np.eye(size))], -np.inf, None
    while pieces:
        for piece, corners in pieces:
            for alpha, b in piece.items():
                if max(alpha) == k and b > low:
                    low, blend = b, list(np.dot(alpha, corners) / k)
        hopeful = [pair for pair in pieces if max(pair[0].values()) > low + tol]
        pieces = [half for pair in hopeful for half in halves(*pair)]
    return blend, low, low + tol
"""

TASK5 = """
points = np.array(list(results))[:, 1:] / 4
p = least.interpolate(points, list(results.values()))
corners = (least_shares + (1 - sum(least_shares)) * np.eye(3))[:, 1:]
ceiling = round(max(BezierForm.from_polynomial(p.polynomial(), corners, 4).coefficients), 4)
strongest = round(p.polynomial()(Simplex(corners).domain_points(700)).max(), 4)
step = np.array([1e-5, 0])
rates = (p.space.lagrange(recipe[1:] + step) - p.space.lagrange(recipe[1:] - step)) / 2e-5
slope = round(rates @ list(results.values()), 4)
slope_error = round(0.5 * sum(abs(rates)), 4)
"""

RIGHT = {"task1": [TASK1], "task2": [TASK2], "task3": [TASK3], "task4": [TASK4], "task5": [TASK5]}

WRONG = {
    "task1": [
        slip(TASK1, "[0] * (len(a) - i - 2) + [rest - 1]", "[rest - 1] + [0] * (len(a) - i - 2)"),
        slip(TASK1, "[0] * (len(a) - 1) + [sum(a) + 1]", "[sum(a) + 1] + [0] * (len(a) - 1)"),
        slip(TASK1, "in range(k + 1)", "in range(k, -1, -1)"),
    ],
    "task2": [
        slip(TASK2, "factorial(a)", "max(a, 1)"),
        slip(TASK2, "sum(alpha)", "len(alpha)"),
        slip(TASK2, "in results]", "in sorted(results)]"),
    ],
    "task3": [
        slip(TASK3, "blend[i]", "blends[0][i]"),
        slip(TASK3, "repeat=len(corners)", "repeat=len(corners[0])").replace(
            "np.repeat(corners, beta, axis=0)",
            "np.repeat((corners * 2)[: len(beta)], beta, axis=0)",
        ),
        slip(TASK3, "np.repeat(corners, beta, axis=0)", "[np.dot(beta, corners) / k] * k"),
    ],
    "task4": [
        slip(TASK4, "max(alpha) == k and ", ""),
        slip(TASK4, "low, low + tol", "low, low"),
        slip(TASK4, "-np.inf, None", "0, np.eye(size)[0]"),
        slip(TASK4, "in hopeful", "in sorted(hopeful, key=lambda h: max(h[0].values()))[-1:]"),
    ],
    "task5": [
        slip(TASK5, "(least_shares + (1 - sum(least_shares)) * np.eye(3))", "np.eye(3)"),
        slip(TASK5, "domain_points(700)", "domain_points(4)"),
        slip(TASK5, "sum(abs(rates))", "max(abs(rates))"),
    ],
}

BORROWED = {
    "task1": [
        """
following = lambda alpha: indexing.multi_index(len(alpha), indexing.position(alpha) + 1)
trials = lambda d, k: indexing.homogeneous(d + 1, k)
"""
    ],
    "task2": [
        """
def predict(results, blend):
    alphas = np.array(list(results))
    p = least.interpolate(alphas[:, 1:] / alphas[0].sum(), list(results.values()))
    return p([blend[1:]])[0]

def lagrange(alpha, blend):
    others = map(tuple, indexing.homogeneous(len(alpha), sum(alpha)))
    return predict({beta: float(beta == alpha) for beta in others}, blend)
"""
    ],
    "task3": [
        """
from lessons_lib.bernstein import de_casteljau

def blossom(net, blends):
    b = np.array([net[alpha] for alpha in sorted(net)])
    for blend in blends:
        b = list(de_casteljau(b, blend))[1]
    return b[0]

def restrict(net, corners):
    keys = map(tuple, indexing.homogeneous(len(corners), sum(min(net))))
    return {beta: blossom(net, np.repeat(corners, beta, axis=0)) for beta in keys}
"""
    ],
    "task4": [
        """
def summit(net, tol):
    form = BezierForm(all_blends(len(min(net)) - 1), [net[alpha] for alpha in sorted(net)])
    points = form.simplex.domain_points(30)
    best = points[form(points).argmax()]
    return [1 - sum(best), *best], form(points).max(), form(points).max() + tol
"""
    ],
}
