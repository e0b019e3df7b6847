"""Answers that students might give to Assignment 5, for test_assignments.py."""

INTEGRATE = """
from collections import defaultdict

def integrate_last(terms, a, b):
    total = defaultdict(Fraction)
    for (*rest, last), c in terms.items():
        shift, j = last if isinstance(last, tuple) else (0, last)
        low = max(a, shift) if isinstance(last, tuple) else a
        if low < b:
            change = (b - shift) ** (j + 1) - (low - shift) ** (j + 1)
            total[tuple(rest)] += Fraction(c * change, j + 1)
    return {key: c for key, c in total.items() if c != 0}
"""
WEIGHTS = """
def spline_weights(knots):
    m = len(knots) - 1
    A, R, w, v = np.eye(m + 1), np.zeros((m + 1, m + 1)), np.zeros(m + 1), np.zeros(m + 1)
    for j in range(m):
        h = knots[j + 1] - knots[j]
        w[j : j + 2] += h / 2
        v[j : j + 2] += h**3 / 24
        if j:
            g = knots[j] - knots[j - 1]
            A[j, j - 1 : j + 2] = g, 2 * (g + h), h
            R[j, j - 1 : j + 2] = 6 / g, -6 / g - 6 / h, 6 / h
    return list(w - np.linalg.solve(A.T, v) @ R)
"""
RULE = """
def blend_rule(ladders, levels):
    rule = {}
    for alpha in levels:
        ups = product([0, 1], repeat=len(alpha))
        gamma = sum((-1) ** sum(e) for e in ups if tuple(np.add(alpha, e)) in levels)
        rules = [ladder[a] for ladder, a in zip(ladders, alpha)]
        for node in product(*rules):
            weight = gamma * np.prod([r[t] for r, t in zip(rules, node)])
            rule[node] = rule.get(node, 0) + weight
    return {node: w for node, w in rule.items() if w}
"""
IMAGES = """
def solve_modulo(A, b, p):
    M = np.array([row + [t] for row, t in zip(A, b)], dtype=object) % p
    for j in range(len(M)):
        i = j + np.argmax(M[j:, j])
        if M[i, j] == 0:
            return None
        M[[i, j]] = M[[j, i]]
        pivot = M[j] * pow(M[j, j], p - 2, p) % p
        M = (M - np.outer(M[:, j], pivot)) % p
        M[j] = pivot
    return M[:, -1]

def fraction_from(residues, primes):
    r, Q = 0, 1
    for c, p in zip(residues, primes):
        r, Q = r + Q * ((c - r) * pow(Q, -1, p) % p), Q * p
    rows = [(Q, 0), (r, 1)]
    while 2 * rows[-1][0] ** 2 >= Q:
        (a, s), (b, t) = rows[-2:]
        rows.append((a % b, s - a // b * t))
    u, v = rows[-1]
    if 2 * v * v < Q and all(v % p for p in primes):
        return Fraction(u, v)
"""
BUDGET = """
from functools import cache

@cache
def V(a, b):
    if min(a, b) < 0:
        return 0
    return np.sum(np.outer(WEIGHTS[b], WEIGHTS[a]) * my_height(*np.meshgrid(KNOTS[a], KNOTS[b])))

D = lambda a, b: V(a, b) - V(a - 1, b) - V(a, b - 1) + V(a - 1, b - 1)
full_error = float(f"{V(4, 4) - my_volume:.5g}")
sparse_error = sum(D(a, b) for a in range(6) for b in range(6 - a)) - my_volume
J, nodes = [], set()
while True:
    offers = []
    for a, b in product(range(8), repeat=2):
        if [a, b] not in J and all(min(p) < 0 or p in J for p in ([a - 1, b], [a, b - 1])):
            new = set(product(KNOTS[a], KNOTS[b])) - nodes
            if len(nodes) + len(new) <= 289:
                offers.append((abs(D(a, b)) / len(new), [a, b], new))
    if not offers:
        break
    _, alpha, new = max(offers)
    J, nodes = J + [alpha], nodes | new
chosen_levels, chosen_error = J, sum(D(*alpha) for alpha in J) - my_volume
"""

RIGHT = {
    "task1": [INTEGRATE],
    "task2": [WEIGHTS],
    "task3": [RULE],
    "task4": [IMAGES],
    "task5": [BUDGET],
}
WRONG = {
    "task1": [
        INTEGRATE.replace("max(a, shift)", "shift"),
        INTEGRATE.replace("if low < b", "if True"),
        INTEGRATE.replace(" if c != 0", ""),
        INTEGRATE.replace("Fraction(c * change, j + 1)", "c * change / (j + 1)"),
    ],
    "task2": [
        WEIGHTS.replace("h**3 / 24", "h**2 / 24"),
        WEIGHTS.replace("g, 2 * (g + h), h", "h, 2 * (g + h), g"),
        WEIGHTS.replace("w - np", "w + np"),
    ],
    "task3": [
        RULE.replace("rule.get(node, 0) + weight", "weight"),
        RULE.replace("gamma * ", ""),
        RULE.replace("rule = {}", "rule = {(0.123,) * len(ladders): 1e6}"),
        RULE.replace("ladder[a] for", "ladders[0][a] for"),
    ],
    "task4": [
        IMAGES.replace("j + np.argmax(M[j:, j])", "j"),
        IMAGES.replace(" and all(v % p for p in primes)", ""),
        IMAGES.replace("2 * v * v < Q and ", ""),
    ],
    "task5": [
        BUDGET.replace("abs(D(a, b)) / len(new)", "D(a, b) / len(new)"),
        BUDGET.replace("range(6 - a)", "range(5 - a)"),
    ],
}
BORROWED = {
    "task1": [
        "def integrate_last(terms, a, b):\n"
        "    return {(): (b - a) * sparse.variables(1)[0](Fraction(a + b, 2))}"
    ],
    "task2": [
        "def spline_weights(knots):\n"
        "    x = np.linspace(knots[0], knots[-1], 1001)\n"
        "    return np.trapezoid(splines.cardinal(knots, 2)(x).T, x)",
        "def spline_weights(t):\n"
        "    return CubicSpline(t, np.eye(len(t)), bc_type='natural').integrate(t[0], t[-1])",
    ],
    "task3": ["blend_rule = lambda ladders, levels: blending.grid_weights(levels)"],
    "task4": [
        "from lessons_lib import modular\n"
        "solve_modulo = lambda A, b, p: modular.residue(Fraction(b[0], 3), p)\n"
        "fraction_from = lambda r, primes: modular.lift(r[0], primes[0], r[1], primes[1])"
    ],
}
