"""Answers to Assignment 3 that students might give. Each replaces a whole answer cell."""


def slip(source, right, wrong):
    assert source.count(right) == 1, right
    return source.replace(right, wrong)


TASK1 = """
from collections import Counter

def plan(costs, budget):
    if len(costs) == 0:
        return [[]]
    entries = range(budget // costs[0] + 1)
    return [[a] + tail for a in entries for tail in plan(costs[1:], budget - a * costs[0])]

def frontier(indices):
    units = np.eye(len(indices[0]), dtype=int)
    votes = Counter(tuple(alpha + unit) for alpha in indices for unit in units)
    return [b for b, n in votes.items() if n == np.count_nonzero(b) and b not in indices]
"""

DIFFERENCES = """
def differences(ticks, values):
    A = dict(values)
    for i, t in enumerate(ticks):
        lines = {}
        for beta in sorted(A):
            lines.setdefault(beta[:i] + beta[i + 1 :], []).append(beta)
        for line in lines.values():
            for span in range(1, len(line)):
                for b in reversed(range(span, len(line))):
                    A[line[b]] = (A[line[b]] - A[line[b - 1]]) / (t[b] - t[b - span])
    return A
"""

WEIGHTS = """
from itertools import product

def weights(ticks, moments):
    w = dict.fromkeys(moments, 0)
    for alpha, m in moments.items():
        for beta in product(*[range(a + 1) for a in alpha]):
            term = m
            for t, a, b in zip(ticks, alpha, beta):
                for j in range(a + 1):
                    if j != b:
                        term = term / (t[b] - t[j])
            w[beta] += term
    return w
"""

TASK2 = DIFFERENCES + WEIGHTS

# The transpose of a sweep is a small matrix along each line.
BY_LINES = """
def weights(ticks, moments):
    w = dict(moments)
    for i, t in enumerate(ticks):
        factor = lambda a, b: np.prod([t[b] - t[j] for j in range(a + 1) if j != b] + [t[0] ** 0])
        factors = [[1 / factor(a, b) for b in range(a + 1)] for a in range(len(t))]
        new = dict.fromkeys(w, 0)
        for alpha, m in w.items():
            for b, c in enumerate(factors[alpha[i]]):
                new[alpha[:i] + (b,) + alpha[i + 1 :]] += c * m
        w = new
    return w
"""

# Right on every input, exact ones included, but with a matrix of n² entries.
DENSE = """
def system(ticks, keys):
    B, V = np.array(keys), 1
    for t, b in zip(ticks, B.T):
        q = np.array([[np.prod([x - s for s in t[:j]] + [x**0]) for j in range(len(t))] for x in t])
        V = V * q[np.ix_(b, b)]
    return V

def solve(V, table):
    right = np.array(list(table.values()))
    if V.dtype != object:
        return dict(zip(table, np.linalg.solve(V, right)))
    M = np.column_stack([V, right])
    for j in range(len(M)):
        M = M - np.outer(M[:, j] - (np.arange(len(M)) == j).astype(object), M[j] / M[j, j])
    return dict(zip(table, M[:, -1]))
"""
DENSE_DIFFERENCES = DENSE + "differences = lambda t, f: solve(system(t, list(f)), f)"
DENSE_WEIGHTS = DENSE + "weights = lambda t, m: solve(system(t, list(m)).T, m)"

TASK3 = """
def legendre_matrix(ticks):
    n = len(ticks)
    columns = [[1] + [0] * (n - 1)]
    for j in range(1, n):
        new = [-ticks[j - 1] * c for c in columns[-1]]
        for m in range(j):
            new[m + 1] += columns[-1][m] * (m + 1) / (2 * m + 1)
            new[m - 1] += columns[-1][m] * m / (2 * m + 1)
        columns.append(new)
    return list(zip(*columns))
"""

THROUGH_POWERS = """
def legendre_matrix(ticks):
    n = len(ticks)
    P, q = np.eye(n), np.eye(n)
    for m in range(n - 1):
        P[:, m + 1] = ((2 * m + 1) * np.roll(P[:, m], 1) - m * P[:, m - 1]) / (m + 1)
        q[:, m + 1] = np.roll(q[:, m], 1) - ticks[m] * q[:, m]
    return np.linalg.solve(P, q)
"""

TASK4 = """
def convert(matrices, table):
    result = dict(table)
    for i in range(len(matrices)):
        lines = {}
        for alpha in sorted(table):
            lines.setdefault(alpha[:i] + alpha[i + 1 :], []).append(alpha)
        for line in lines.values():
            block = matrices[i][: len(line), : len(line)]
            result.update(zip(line, block @ [result[alpha] for alpha in line]))
    return result

def blame(table):
    terms = {g: b * b / np.prod([2 * m + 1 for m in g]) for g, b in table.items() if sum(g)}
    total = sum(terms.values())
    return [total, [sum(terms[g] for g in terms if g[i]) / total for i in range(len(min(table)))]]
"""

# The formula as it stands: by loops, by one matrix, and by NumPy with no large array.
BY_LOOPS = """
def convert(matrices, table):
    result = dict.fromkeys(table, 0.0)
    for gamma in table:
        for alpha, a in table.items():
            for C, g, b in zip(matrices, gamma, alpha):
                a *= C[g, b]
            result[gamma] += a
    return result
"""
BY_MATRIX = """
def convert(matrices, table):
    whole = 1
    for C, row in zip(matrices, np.transpose(list(table))):
        whole = whole * C[np.ix_(row, row)]
    return dict(zip(table, whole @ list(table.values())))
"""
BY_ROWS = """
def convert(matrices, table):
    columns, a = np.transpose(list(table)), np.array(list(table.values()))
    row = lambda gamma: np.prod([C[g][b] for C, g, b in zip(matrices, gamma, columns)], axis=0)
    return {gamma: row(gamma) @ a for gamma in table}
"""
TOO_SLOW = {
    "task2": [BY_LINES + DENSE_DIFFERENCES, DIFFERENCES + DENSE_WEIGHTS],
    "task4": [TASK4 + BY_LOOPS, TASK4 + BY_MATRIX, TASK4 + BY_ROWS],
}

TASK5 = (
    TASK1
    + TASK3
    + TASK4
    + """
keys = [tuple(alpha) for alpha in plan(costs, BUDGET)]
grid = newton.Grid([TICKS] * 6, keys)
p = newton.interpolate(grid, gain(grid.points))
mean_gain = round(p.integral((-1, 1)) / 64, 5)
w = p.refit(np.eye(len(keys))).integral((-1, 1)) / 64
magnification = round(sum(abs(w)), 5)

def analyse(q):
    matrices = [np.array(legendre_matrix(TICKS))] * 6
    return blame(convert(matrices, dict(zip(keys, q.coefficients))))

variance, shares = analyse(p)
spread, shares = round(variance**0.5, 5), [round(share, 5) for share in shares]
halved = [p.refit(p(grid.points * np.where(np.arange(6) == i, 0.5, 1))) for i in range(6)]
improved = [round(analyse(q)[0] ** 0.5, 5) for q in halved]
"""
)

RIGHT = {
    "task1": [TASK1],
    "task2": [TASK2, DIFFERENCES + BY_LINES],
    "task3": [TASK3],
    "task4": [TASK4],
    "task5": [TASK5],
}

WRONG = {
    "task1": [
        slip(TASK1, "budget // costs[0] + 1", "-(-budget // costs[0])"),
        slip(TASK1, "n == np.count_nonzero(b) and ", ""),
        slip(TASK1, "n == np.count_nonzero(b)", "n == len(b)"),
    ],
    "task2": [
        slip(TASK2, "reversed(range(span, len(line)))", "range(span, len(line))"),
        slip(TASK2, "t[b - span]", "t[b - 1]"),
        slip(TASK2, "t[b] - t[j]", "t[j] - t[b]"),
        slip(TASK2, "zip(ticks,", "zip([ticks[0]] * len(ticks),"),
        slip(TASK2, "term = m", "term = float(m)"),
    ],
    "task3": [
        slip(TASK3, "ticks[j - 1]", "ticks[j]"),
        slip(TASK3, "list(zip(*columns))", "columns"),
        THROUGH_POWERS,
    ],
    "task4": [
        slip(TASK4, "block @", "block.T @"),
        slip(TASK4, "sorted(table)", "table"),
        slip(TASK4, " if sum(g)}", "}"),
        slip(TASK4, "if g[i])", "if g[i] == sum(g))"),
    ],
    "task5": [
        slip(TASK5, "sum(abs(w))", "abs(sum(w))"),
        slip(TASK5, "round(variance**0.5, 5)", "round(variance, 5)"),
        TASK5 + "improved = [spread * (1 - 0.75 * share) ** 0.5 for share in shares]",
    ],
}

BORROWED = {
    "task1": [
        """
def plan(costs, budget):
    corner = indexing.multi_indices(len(costs), budget // min(costs))
    return corner[corner @ costs <= budget]

def frontier(indices):
    outside = set(shuffled(lowersets.box(np.max(indices, axis=0) + 1))) - set(indices)
    return [beta for beta in outside if lowersets.missing([*indices, beta]) is None]
"""
    ],
    "task2": [
        """
def differences(ticks, values):
    p = newton.interpolate(newton.Grid(ticks, list(values)), list(values.values()))
    return dict(zip(values, p.coefficients))

def weights(ticks, moments):
    p = newton.interpolate(newton.Grid(ticks, list(moments)), np.eye(len(moments)), exact=True)
    return dict(zip(moments, list(moments.values()) @ p.coefficients))
"""
    ],
    "task3": [
        """
def legendre_matrix(ticks):
    q = newton.Grid([ticks], [(j,) for j in range(len(ticks))]).basis(ticks)
    return np.linalg.solve(legendre.legvander(ticks, len(ticks) - 1), q)
""",
        """
def legendre_matrix(ticks):
    n = len(ticks)
    return np.array([np.pad(legendre.legfromroots(ticks[:j]), (0, n - 1 - j)) for j in range(n)]).T
""",
    ],
    "task4": [
        """
from lessons_lib.newton.engine.transform import Transform

def lines_of(table):
    return Transform(newton.Grid([range(9)] * len(min(table)), list(table)), False).lines

def convert(matrices, table):
    lines, a = lines_of(table), np.array(list(table.values()))
    for i, C in enumerate(matrices):
        a = lines.apply(i, C, a)
    return dict(zip(table, a))

def blame(table):
    gammas = lowersets.as_indices(list(table))
    terms = gammas.any(axis=1) * np.square(list(table.values())) / (2 * gammas + 1).prod(axis=1)
    return terms.sum(), terms @ (gammas > 0) / terms.sum()
"""
    ],
}
