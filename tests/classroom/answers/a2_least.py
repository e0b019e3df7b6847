"""Answers to Assignment 2 that students might give. Each replaces a whole answer cell."""


def slip(source, right, wrong):
    assert source.count(right) == 1, right
    return source.replace(right, wrong)


TASK1 = """
def bumps(nodes, values, eps, points):
    bump = lambda x, node: np.exp(-(eps * np.linalg.norm(x - node)) ** 2)
    a = np.linalg.solve([[bump(x, node) for node in nodes] for x in nodes], values)
    return [sum(a_i * bump(x, node) for a_i, node in zip(a, nodes)) for x in points]

def bump_lebesgue(nodes, eps, points):
    return sum(np.abs(bumps(nodes, unit, eps, points)) for unit in np.eye(len(nodes)))
"""

TASK2 = """
def least_term(nodes, weights):
    d = len(nodes[0])
    parts, k = [{(0,) * d: Fraction(c)} for c in weights], 0
    while True:
        total = {alpha: sum(part[alpha] for part in parts) for alpha in parts[0]}
        if any(total.values()):
            return {alpha: a for alpha, a in total.items() if a != 0}
        k += 1
        for number, node in enumerate(nodes):
            raised = {}
            for (alpha, a), i in product(parts[number].items(), range(d)):
                beta = tuple(entry + (j == i) for j, entry in enumerate(alpha))
                raised[beta] = raised.get(beta, 0) + a * node[i] / k
            parts[number] = raised
"""

TASK3 = """
def graded_rules(nodes):
    n = len(nodes)
    dots = [[sum([a * b for a, b in zip(p, q)]) for q in nodes] for p in nodes]
    rows, rules = [[Fraction(int(i == j)) for i in range(n)] for j in range(n)][::-1], []
    for k in range(n):
        pivots, left = [], []
        for c in rows:
            for pivot, image, length in pivots:
                factor = sum([a * b for a, b in zip(c, image)]) / length
                c = [a - factor * b for a, b in zip(c, pivot)]
            image = [sum([a * dot**k for a, dot in zip(c, line) if a]) for line in dots]
            length = sum([a * b for a, b in zip(c, image)])
            if length != 0:
                pivots.append((c, image, length))
                rules.append([k, c])
            else:
                left.append(c)
        rows = left
    return rules
"""

TASK4 = """
def least_values(nodes, rules, values, points):
    row = lambda x: [sum(w * np.dot(t, x) ** k for w, t in zip(c, nodes)) for k, c in rules]
    b = np.linalg.solve([row(x) for x in nodes], values)
    return [np.dot(row(x), b) for x in points]

def least_gradient(nodes, rules, values, point):
    row = lambda x: [sum(w * np.dot(t, x) ** k for w, t in zip(c, nodes)) for k, c in rules]
    b, total = np.linalg.solve([row(t) for t in nodes], values), 0
    for b_j, (k, c) in list(zip(b, rules))[1:]:
        total += b_j * sum(w * k * np.dot(t, point) ** (k - 1) * t for w, t in zip(c, nodes))
    return list(total)
"""

TASK5 = """
from decimal import Decimal, localcontext

p = least.interpolate(places, readings)
estimate, estimate_lebesgue = round(p(target), 3), round(p.space.lebesgue(target), 3)

def wide(eps):
    long = lambda q: Decimal(q.numerator) / q.denominator
    row = lambda x: [(-long(eps**2 * sum((x - t) ** 2))).exp() for t in places]
    table = np.array([[*row(t), long(f)] for t, f in zip(places, readings)] + [[*row(target), 0]])
    for j in range(8):
        table[j + 1 :] -= np.outer(table[j + 1 :, j] / table[j, j], table[j])
    return -table[8, 8]

with localcontext(prec=70):
    rate = round((wide(Fraction(2, 10**4)) - wide(Fraction(1, 10**4))) * 10**8 / 3, 3)

outside = places.astype(float)
outside[0] *= 1.01
nudged = round(least.interpolate(outside, readings)(target), 3)
data = [functionals.partial(t, (0, 0)) for t in places]
data.append(functionals.derivative(places[0], places[0]))
gauged = round(functionals.space(data).interpolate([*readings, flux])(target), 3)
"""

RIGHT = {"task1": [TASK1], "task2": [TASK2], "task3": [TASK3], "task4": [TASK4], "task5": [TASK5]}

WRONG = {
    "task1": [
        slip(TASK1, "(eps * np.linalg.norm(x - node)) ** 2", "eps * np.linalg.norm(x - node) ** 2"),
        slip(TASK1, "np.linalg.norm(x - node)", "abs(x - node).sum()"),
        slip(TASK1, "np.abs", "np.array"),
    ],
    "task2": [
        slip(TASK2, "node[i] / k", "node[i]"),
        slip(TASK2, " if a != 0", ""),
        slip(TASK2, "Fraction(c)", "float(c)"),
    ],
    "task3": [
        slip(TASK3, "in pivots:", "in pivots[-1:]:"),
        slip(TASK3, "Fraction(int(i == j))", "float(i == j)"),
        slip(TASK3, "rules.append([k, c])", "rules.append([k, c[::-1]])"),
    ],
    "task4": [
        slip(
            TASK4,
            "np.linalg.solve([row(x) for x in nodes], values)",
            "[np.dot(c, values) / np.dot(c, [row(x)[j] for x in nodes])"
            " for j, (k, c) in enumerate(rules)]",
        ),
        slip(TASK4, "w * k * ", "w * "),
    ],
    "task5": [
        slip(TASK5, "prec=70", "prec=28"),
        slip(TASK5, "outside[0] *= 1.01", "outside *= 1.01"),
        slip(TASK5, "places[0], places[0]", "places[0], -places[0]"),
    ],
}

BORROWED = {
    "task1": [
        """
def bumps(nodes, values, eps, points):
    return RBFInterpolator(nodes, values, kernel="gaussian", epsilon=eps, degree=-1)(points)

def bump_lebesgue(nodes, eps, points):
    return abs(bumps(nodes, np.eye(len(nodes)), eps, points)).sum(axis=1)
"""
    ],
    "task2": [
        """
def least_term(nodes, weights):
    x = variables(len(nodes[0]))
    forms = [sum(t * a for a, t in zip(node, x)) for node in nodes]
    for k in range(len(nodes)):
        part = sum(form**k * c for c, form in zip(weights, forms)) / prod(range(1, k + 1))
        if part.terms():
            return part.terms()
"""
    ],
    "task3": [
        """
def graded_rules(nodes):
    found = echelon.by_row([node[:3] for node in nodes])
    return sorted(zip(found.degrees, found.M.tolist()))
"""
    ],
    "task4": [
        """
def least_values(nodes, rules, values, points):
    return least.interpolate(nodes, values)(points)

def least_gradient(nodes, rules, values, point):
    return least.interpolate(nodes, values).polynomial().jacobian()(point)
"""
    ],
}
