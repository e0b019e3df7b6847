"""Answers that students might give to Assignment 4, for test_assignments.py."""

KEPT = """
def kept_monomials(points):
    kept, basis = [], []
    for alpha in multi_indices(len(points[0]), len(points) - 1):
        v = np.array([Fraction(math.prod(t**a for t, a in zip(p, alpha))) for p in points])
        for u in basis:
            v = v - u * (u @ v) / (u @ u)
        if any(v):
            basis.append(v)
            kept.append(list(alpha))
        if len(kept) == len(points):
            break
    return kept
"""
KEPT_BY_RANK = """
def kept_monomials(points):
    kept = []
    for alpha in multi_indices(len(points[0]), len(points) - 1):
        if np.linalg.matrix_rank(monomial_rows(points, kept + [alpha])) > len(kept):
            kept.append(alpha)
    return kept
"""
CHOOSE = """
def choose_sites(sites, count, installed=0):
    rows, chosen = monomial_rows(sites, multi_indices(2, 8)[:count]), [0]
    for j in range(1, count):
        row = rows[j] - rows[j, chosen] @ np.linalg.pinv(rows[:j, chosen]) @ rows[:j]
        free = range(installed if j < installed else len(sites))
        chosen.append(max(free, key=lambda s: abs(row[s])))
    return np.array(chosen)
"""
FAILURE = """
def lost_monomial(lagrange, i):
    return [alpha for alpha in multi_indices(2, len(lagrange)) if alpha in lagrange[i]][-1]

def without_buoy(lagrange, i):
    lost, new = lost_monomial(lagrange, i), [dict(p) for p in lagrange]
    failed = new.pop(i)
    for p in new:
        if lost in p:
            factor = p[lost] / failed[lost]
            for alpha, c in failed.items():
                p[alpha] = p.get(alpha, 0) - factor * c
            del p[lost]
    return new
"""
UNSEEN = """
def unseen(buoys, k, z):
    buoys, z = buoys - buoys[0], z - buoys[0]
    low, rows = multi_indices(2, k), []
    for b in range(k + 2):
        power = lambda p: p[:, 0] ** (k + 1 - b) * p[:, 1] ** b
        c = np.linalg.solve(monomial_rows(buoys, low).T, power(buoys))
        rows.append(list(power(z) - c @ monomial_rows(z, low)))
    return rows

def worst_error(buoys, k, z):
    rows = enumerate(unseen(buoys, k, z))
    return sum(math.comb(k + 1, b) * np.abs(row) for b, row in rows) / math.factorial(k + 1)
"""
REPAIR = """
V = monomial_rows(my_sites, multi_indices(2, 5)).T
plan = list(range(21))
L = abs(V @ np.linalg.inv(V[plan]))
contractor_constant = float(f"{L.sum(axis=1).max():.5g}")
first_move, first_gain = [L.max(axis=0).argmax(), L.max(axis=1).argmax()], L.max()
while L.max() > 1.01:
    plan[L.max(axis=0).argmax()] = L.max(axis=1).argmax()
    L = abs(V @ np.linalg.inv(V[plan]))
repaired_constant = float(f"{L.sum(axis=1).max():.5g}")
"""

RIGHT = {
    "task1": [KEPT],
    "task2": [CHOOSE],
    "task3": [FAILURE],
    "task4": [UNSEEN],
    "task5": [REPAIR],
}
WRONG = {
    "task1": [
        KEPT_BY_RANK,
        KEPT.replace("if any(v)", "if v[len(kept)]"),
        KEPT.replace("len(points[0])", "2"),
    ],
    "task2": [
        CHOOSE.replace("abs(row[s])", "row[s]"),
        CHOOSE.replace("abs(row[s])", "abs(rows[j, s]) * (s not in chosen)"),
        CHOOSE.replace("range(installed if", "([j] if").replace("len(sites)", "range(len(sites))"),
    ],
    "task3": [
        FAILURE.replace("in lagrange[i]", "in set().union(*lagrange)").replace(
            "if lost in p", "if lost in p and lost in failed"
        ),
        FAILURE.replace("multi_indices(2, len(lagrange))", "lagrange[i]"),
        FAILURE.replace("[dict(p) for p in lagrange]", "list(lagrange)"),
    ],
    "task4": [
        UNSEEN.replace("buoys - buoys[0], z - buoys[0]", "buoys, z"),
        UNSEEN.replace("math.comb(k + 1, b) * ", ""),
        UNSEEN.replace("np.abs(row)", "np.array(row)"),
    ],
    "task5": [
        REPAIR.replace("L.sum(axis=1)", "L.sum(axis=0)"),
        REPAIR.replace("while L.max()", "if L.max()"),
    ],
}
BORROWED = {
    "task1": [
        "kept_monomials = lambda z: sauer.interpolate(z, [0] * len(z), exact=True).indices",
    ],
    "task2": [
        "def choose_sites(sites, count, installed=0):\n"
        "    return sauer.interpolate(sites, np.zeros(len(sites))).order[:count]"
    ],
    "task3": [
        "from lessons_lib.polynomial import Polynomial\n"
        "lost_monomial = lambda lagrange, i: list(Polynomial.from_terms(lagrange[i]).terms())[-1]\n"
        "without_buoy = lambda lagrange, i: lagrange_of([(0, 0), (0, 1)])"
    ],
    "task4": [
        "def unseen(buoys, k, z):\n"
        "    top = multi_indices(2, k + 1)[len(buoys):]\n"
        "    fit = sauer.interpolate(buoys, monomial_rows(buoys, top).T)\n"
        "    return monomial_rows(z, top) - fit(z).T\n"
        "worst_error = lambda buoys, k, z: abs(unseen(buoys, k, z)).sum(axis=0)"
    ],
}
