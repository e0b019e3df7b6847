"""Answers that students might give to the project, for test_assignments.py."""

PLATE = """
def thin_plate(points, values, z, smoothing=0):
    phi = lambda r: np.nan_to_num(r**2 * np.log(r))
    K = lambda at: phi(np.array([[math.dist(a, b) for b in points] for a in at]))
    P = lambda at: np.array([[x, y, 1] for x, y in at])
    n = len(points)
    A = np.block([[K(points) + smoothing * np.eye(n), P(points)], [P(points).T, np.zeros((3, 3))]])
    c = np.linalg.solve(A, [*values, 0, 0, 0])
    return list(K(z) @ c[:n] + P(z) @ c[n:])
"""
HELD_OUT = """
def held_out(B, values, groups):
    c, misses = B @ np.pad(values, (0, len(B) - len(values))), []
    for i, label in enumerate(groups):
        G = [j for j, other in enumerate(groups) if other == label]
        misses.append(-(np.linalg.inv(B[G][:, G]) @ c[G])[G.index(i)])
    return misses
"""
BARS = """
import statistics

def rms_range(misses):
    squares = [miss**2 for miss in misses]
    mu, sigma = statistics.mean(squares), statistics.stdev(squares)
    return [max(0, mu + side * sigma / len(misses) ** 0.5) ** 0.5 for side in (-2, 2)]

def error_bar(misses, percent):
    for place, size in enumerate(sorted(map(abs, misses)), start=1):
        if 100 * place >= percent * (len(misses) + 1):
            return size
    return float("inf")
"""
PLANS = """
from lessons_lib import newton

def tensor(a, b, z):
    s, t = np.linspace(0, 1, a), np.linspace(0, 1, b)
    table = my_ground(np.array([(x, y) for x in s for y in t])).reshape(a, b)
    return np.sum(splines.cardinal(s, 2)(z[:, 0]) @ table * splines.cardinal(t, 2)(z[:, 1]), axis=1)

grid, f = newton.Grid.chebyshev(2, 12, np.inf, bounds=(0, 1)), my_ground(my_nodes)
maps = {
    "polynomial": newton.interpolate(grid, my_ground(grid.points))(PROBES),
    "spline": tensor(13, 13, PROBES),
    "lines": tensor(4, 22, PROBES) + tensor(22, 4, PROBES) - tensor(4, 4, PROBES),
    "radial": RBFInterpolator(my_nodes, f)(PROBES),
}
true_errors = {name: float(f"{rms(m - my_ground(PROBES)):.5g}") for name, m in maps.items()}
t, lines = np.linspace(0, 1, 13), []
table = my_ground(box(t)).reshape(13, 13)
for j in range(1, 12):
    lines.append(splines.cardinal(t[t != t[j]], 2)(t[j]) @ table[t != t[j]] - table[j])
estimates = {"checks": rms(tensor(13, 13, my_checks) - my_ground(my_checks))}
estimates["hidden lines"] = rms(lines)
"""
REFITS = """
without = lambda i: RBFInterpolator(np.delete(my_nodes, i, 0), np.delete(f, i))
estimates["leave one out"] = rms([without(i)(my_nodes[[i]])[0] - f[i] for i in range(169)])
"""
RESIDUALS = """
estimates["leave one out"] = rms(RBFInterpolator(my_nodes, f)(my_nodes) - f)
"""
SURVEY = """
from scipy.interpolate import BarycentricInterpolator

def survey(measure):
    t, checks = np.linspace(0, 1, 13), np.random.default_rng(0).random((31, 2))
    table, heights = measure(box(t)).reshape(13, 13), measure(checks)
    tensor = lambda basis: lambda z: np.sum(basis(z[:, 0]) @ table * basis(z[:, 1]), axis=1)
    spline = tensor(CubicSpline(t, np.eye(13), bc_type="natural"))
    polynomial = tensor(BarycentricInterpolator(t, np.eye(13)))
    best = min([spline, polynomial], key=lambda p: rms(p(checks) - heights))
    return best, rms(best(checks) - heights)
"""

RIGHT = {
    "task1": [PLATE],
    "task2": [HELD_OUT],
    "task3": [BARS],
    "task4": [PLANS + REFITS],
    "task5": [SURVEY],
}
WRONG = {
    "task1": [
        PLATE.replace("r**2 * np.log(r)", "r * np.log(r)"),
        PLATE.replace("np.nan_to_num", ""),
        PLATE.replace("np.zeros((3, 3))", "smoothing * np.eye(3)"),
    ],
    "task2": [
        HELD_OUT.replace("append(-", "append("),
        HELD_OUT.replace("if other == label", "if j == i"),
        HELD_OUT.replace("B[G][:, G]", "B[G][:, G].T"),
    ],
    "task3": [
        BARS.replace("stdev", "pstdev"),
        BARS.replace("(len(misses) + 1)", "len(misses)"),
        BARS.replace("map(abs, misses)", "misses"),
    ],
    "task4": [
        PLANS + RESIDUALS,
        PLANS.replace("range(1, 12)", "range(13)") + REFITS,
    ],
    "task5": [
        SURVEY.replace("[spline, polynomial]", "[spline]"),
        SURVEY.replace("[spline, polynomial]", "[polynomial]"),
        SURVEY.replace("best, rms(best(checks) - heights)", "best, table.std() / 7"),
        SURVEY.replace("(31, 2)", "(100, 2)"),
    ],
}
BORROWED = {
    "task1": [
        "thin_plate = lambda x, f, z, smoothing=0: RBFInterpolator(x, f, smoothing=smoothing)(z)",
        "from lessons_lib import least\n"
        "thin_plate = lambda x, f, z, smoothing=0: least.interpolate(x, f)(z)",
    ],
    "task2": [
        "from lessons_lib import linear\n"
        "held_out = lambda B, values, groups: linear.inverse(B) @ values"
    ],
    "task3": [
        "from lessons_lib import examples\n"
        "rms_range = error_bar = lambda misses, percent=0: examples.rms(misses)"
    ],
    "task5": [
        "from lessons_lib import fitting\n"
        "def survey(measure):\n"
        "    nodes = box(np.linspace(0, 1, 14))\n"
        "    p = fitting.fit(nodes, measure(nodes))\n"
        "    return p, p.error"
    ],
}
