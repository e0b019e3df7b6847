"""The choice of method, its held-out error, and the command that reports both."""

import csv
import io
import os
import subprocess
import sys
import threading
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from scipy.interpolate import BarycentricInterpolator, CubicSpline
from scipy.spatial import Delaunay

from lessons_lib import AccuracyWarning, cli, fitting, least, nodes
from lessons_lib.core.terminal import working
from lessons_lib.display.terrain import Terrain
from lessons_lib.newton.grids import Grid

doubts_allowed = pytest.mark.filterwarnings("ignore::lessons_lib.AccuracyWarning")
SCATTERED = np.random.default_rng(0).random((12, 2))


def box(*ticks):
    return np.array(list(product(*ticks)), dtype=float)


def wave(z):
    return np.sin(z @ np.arange(1, z.shape[-1] + 1))


def natural(ticks, table):
    return CubicSpline(ticks, table, bc_type="natural")


def rms(errors):
    return np.sqrt(np.mean(np.square(errors)))


@pytest.mark.parametrize(
    ("points", "method"),
    [
        (box(range(8), range(3)), "newton"),
        (box(range(9), range(3)), "spline"),
        (box(nodes.chebyshev(40), [0, 1]), "newton"),
        (box([0, 1, 2, 3, 100]), "spline"),
        (Grid.chebyshev(3, 5).points, "newton"),
        (SCATTERED, "least"),
        (np.delete(box(range(4), range(4)), [0, 5], axis=0), "least"),
    ],
)
def test_the_choice_follows_the_nodes_in_any_order(points, method):
    assert fitting.choose(np.random.default_rng(0).permutation(points))[0] == method


@doubts_allowed
@given(st.lists(st.integers(2, 6), min_size=1, max_size=3), st.integers(0, 99))
def test_splines_agree_with_scipy_inside_the_grid(sizes, seed):
    rng = np.random.default_rng(seed)
    ticks, table = [np.cumsum(0.2 + rng.random(m)) for m in sizes], rng.normal(size=sizes)
    order, x = rng.permutation(table.size), [rng.uniform(t[0], t[-1]) for t in ticks]
    p = fitting.fit(box(*ticks)[order], table.ravel()[order], "spline")
    for t, coordinate in zip(ticks, x):
        table = natural(t, table)(coordinate)
    assert p([x])[0] == pytest.approx(table, abs=1e-10)


@doubts_allowed
def test_a_spline_reports_the_variable_that_predicts_its_lines_worst():
    t = np.linspace(0, 1, 6)
    table = wave(box(t, t)).reshape(6, 6)
    errors = [
        rms([natural(np.delete(t, j), np.delete(f, j, 0))(t[j]) - f[j] for j in range(1, 5)])
        for f in (table, table.T)
    ]
    assert fitting.fit(box(t, t), table.ravel(), "spline").error == pytest.approx(max(errors))


def test_splines_take_more_ticks_in_one_variable_than_a_basis_has():
    t, s = np.linspace(0, 1, 2500), np.linspace(0, 1, 5)
    table = wave(box(s, t) / 3).reshape(5, -1)
    expected = natural(t, natural(s, table)(0.3))(0.123)
    assert fitting.fit(box(s, t), table.ravel())([0.3, 0.123]) == pytest.approx(expected, rel=1e-12)


def test_a_polynomial_predicts_its_inner_ticks_in_pairs():
    t = np.linspace(0, 1, 6)
    rest = lambda j: BarycentricInterpolator(np.delete(t, j), np.exp(np.delete(t, j)))
    expected = np.concatenate([rest(j)(t[j]) - np.exp(t[j]) for j in ([1, 3], [2, 4])])
    assert fitting.fit(t, np.exp(t)).misses == pytest.approx(expected)


@doubts_allowed
@pytest.mark.parametrize("m", [9, 17, 25])
def test_the_held_out_error_sees_one_variable_magnify_the_others_error(m):
    land = Terrain.load(rows=slice(140, 237), columns=slice(100, 197))
    z = box(*[np.linspace(0, 1, m)] * 2) * land.size
    p = fitting.fit(z, land(z), "newton")
    assert p.error > rms(p(land.points) - land.heights) / 2


@doubts_allowed
@pytest.mark.parametrize("method", ["newton", "spline", "least"])
@pytest.mark.parametrize("m", [4, 5, 6])
def test_symmetry_does_not_pass_for_accuracy(method, m):
    z, x = box(*[np.linspace(-1, 1, m)] * 2), box(*[np.linspace(-1, 1, 41)] * 2)
    for f in (lambda z: 1 / (1 + 2 * (z**2).sum(axis=1)), lambda z: np.sin(2 * z).prod(axis=1)):
        p = fitting.fit(z, f(z), method)
        assert p.error > rms(p(x) - f(x)) / 2


@doubts_allowed
def test_leaving_one_out_agrees_with_exact_arithmetic():
    z = np.vstack([box([-1, 1], [-1, 1]), SCATTERED[:4].round(2)])
    f = wave(z)
    others = [least.interpolate(np.delete(z, i, 0), np.delete(f, i), exact=True) for i in range(8)]
    expected = [p(node) - value for p, node, value in zip(others, z, f)]
    assert fitting.fit(z, f).misses == pytest.approx(expected)


@doubts_allowed
@pytest.mark.parametrize(
    "points",
    [box(*[np.linspace(0, 1, m)] * 2) for m in (6, 30)]
    + [Grid.chebyshev(2, 12, bounds=(0, 1)).points, nodes.padua(18) / 2 + 0.5]
    + [np.random.default_rng(seed).random((n, 2)) for seed, n in enumerate((30, 160, 200, 250))],
    ids=len,
)
def test_the_held_out_error_does_not_flatter(points):
    hill = lambda z: 1 / (1 + 8 * ((z - 0.5) ** 2).sum(axis=1))
    p, x = fitting.fit(points, hill(points)), np.random.default_rng(9).random((3000, 2))
    true = rms((p(x) - hill(x))[~p.outside(x)])
    assert true / 2 < p.error < 1000 * true


@doubts_allowed
def test_the_least_fit_does_not_depend_on_units():
    p, q = (fitting.fit(SCATTERED * unit, wave(SCATTERED)) for unit in ([1, 1], [1e-3, 1e6]))
    assert p([0.5, 0.5]) == pytest.approx(q([0.5e-3, 0.5e6]), rel=1e-9)


@doubts_allowed
def test_lebesgue_constants_agree_with_scipy():
    t, x = np.arange(11.0), np.linspace(0, 10, 2001)
    for method, judge in [("newton", BarycentricInterpolator), ("spline", natural)]:
        constant = abs(judge(t, np.eye(11))(x)).sum(axis=1).max() ** 2
        assert 0.9 < fitting.fit(box(t, t), np.ones(121), method).lebesgue / constant < 1.001


@doubts_allowed
@pytest.mark.parametrize("method", ["newton", "least"])
@pytest.mark.parametrize("k", [2, 5, 8])
def test_lebesgue_constants_on_a_triangle_agree_with_the_vandermonde_matrix(method, k):
    def triangle(n):
        return np.array([(i, j) for i in range(n + 1) for j in range(n + 1 - i)])

    points, x = triangle(k) / k, triangle(200) / 200
    V, at_x = (np.prod(z[:, None] ** triangle(k), axis=-1) for z in (points, x))
    constant = abs(at_x @ np.linalg.inv(V)).sum(axis=1).max()
    assert 0.8 < fitting.fit(points, np.ones(len(points)), method).lebesgue / constant < 1.001


@doubts_allowed
@pytest.mark.parametrize("dim", [2, 3, 5])
def test_outside_means_outside_the_convex_hull(dim):
    rng = np.random.default_rng(dim)
    z, x = rng.random((25, dim)), rng.uniform(0.1, 0.9, (200, dim))
    p = fitting.fit(z, z[:, 0])
    assert p.outside(x).tolist() == (Delaunay(z).find_simplex(x) < 0).tolist()
    assert not p.outside(z).any()


def test_nodes_on_a_line_surround_only_their_segment():
    p = fitting.fit([(0, 0), (1, 1), (2, 2), (3, 3)], [0, 1, 2, 3])
    assert p.outside([(1.5, 1.5), (1, 2), (4, 4)]).tolist() == [False, True, True]


def test_each_doubt_has_its_own_remedy():
    t = np.linspace(-1, 1, 21)
    with pytest.warns(AccuracyWarning, match="may grow .* Try the method spline"):
        fitting.fit(t, 1 / (1 + 25 * t**2), "newton")
    with pytest.warns(AccuracyWarning, match="left out .* smooth"):
        fitting.fit(t, np.random.default_rng(0).normal(size=21))
    with pytest.warns(AccuracyWarning, match="Fill the gaps"):
        fitting.fit(box(t, t)[1:], wave(box(t, t)[1:]))
    assert fitting.fit(t, np.full(21, 0.1)).doubts == []


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (([1], [1]), "at least two"),
        (([1, 2, 1], [1, 2, 3]), "rows 0 and 2"),
        (([1, 2], [[1, 2], [3, 4]]), "one column"),
        (([1, 2], [1, 2], "cubic"), "Choose from"),
        ((SCATTERED, np.ones(12), "newton"), "lower set"),
        ((np.random.default_rng(0).random((5001, 2)), np.ones(5001)), "5,000"),
    ],
)
def test_bad_input_is_explained(arguments, complaint):
    with pytest.raises(ValueError, match=complaint):
        fitting.fit(*arguments)


@pytest.fixture
def lessons(tmp_path, monkeypatch, capsys):
    """Run the command in a folder where data.csv tabulates z = x² + y/3."""
    monkeypatch.chdir(tmp_path)
    rows = [f"{x},{y},{x * x + y / 3}" for x, y in product(range(-2, 3), range(4))]
    (tmp_path / "data.csv").write_text("\n".join(["x,y,z", *rows]))

    def run(*words):
        status = cli.main(["fit", *words])
        out, err = capsys.readouterr()
        return status, list(csv.reader(io.StringIO(out))), err

    return run


def test_values_go_to_standard_output_and_the_report_does_not(lessons, tmp_path):
    (tmp_path / "points.csv").write_text("y;x\n0,5;1,5\n")
    status, rows, err = lessons("data.csv", "--at", "-1,2", "--at", "points.csv", "--at", "-.5,1")
    assert (status, rows[0]) == (0, ["x", "y", "z"])
    expected = [(x, y, x * x + y / 3) for x, y in [(-1, 2), (1.5, 0.5), (-0.5, 1)]]
    assert np.array(rows[1:], dtype=float) == pytest.approx(np.array(expected), abs=1e-14)
    assert all(part in err for part in ("20 rows", "Newton", "5 × 4", "Held-out error"))
    assert "Warning" not in err and "\r" not in err


def test_the_report_says_how_a_file_of_points_was_read(lessons, tmp_path):
    (tmp_path / "old.csv").write_bytes("# café\nx,y\n1.234,2\n".encode("cp1252"))
    err = lessons("data.csv", "--at", "0,0", "--at", "old.csv")[2]
    [line] = [line for line in err.splitlines() if line.startswith("Points in")]
    assert all(part in line for part in ("old.csv", "cp1252", "1.234 read as a decimal"))


def test_a_lower_set_is_recognised_once(lessons, monkeypatch):
    points, sizes, recognise = Grid.chebyshev(2, 5).points, [], Grid.from_points
    np.savetxt("lower.txt", np.column_stack([points, wave(points)]))
    monkeypatch.setattr(Grid, "from_points", lambda z: sizes.append(len(z)) or recognise(z))
    assert "lower set" in lessons("lower.txt")[2] and sizes.count(len(points)) == 1


def test_options_choose_the_columns_and_the_method(lessons):
    options = ["--coordinates", "y, x", "--value", "z", "--method", "spline"]
    _, rows, err = lessons("data.csv", *options, "--at", "0,0.5")
    assert rows[0] == ["y", "x", "z"] and "splines" in err
    assert float(rows[1][2]) == pytest.approx(natural(range(-2, 3), [4, 1, 0, 1, 4])(0.5))


def test_extrapolation_is_answered_with_a_warning(lessons):
    status, rows, err = lessons("data.csv", "--at", "0,0", "--at", "3,0")
    assert status == 0 and float(rows[2][2]) == pytest.approx(9)
    assert "extrapolation. The point (3, 0) lies" in err


def test_what_cannot_be_tested_is_said(lessons, tmp_path):
    (tmp_path / "two.csv").write_text("t,v\n0,1\n1,3\n")
    _, rows, err = lessons("two.csv", "--at", "0.5")
    assert rows[1] == ["0.5", "2.0"] and "unknown" in err and "t has only two ticks" in err


@pytest.mark.parametrize("name", ["=1+1", "+A1", "-A1", "@SUM(A1)", "a;=1+1"])
def test_a_name_stays_text_in_a_spreadsheet(lessons, tmp_path, name):
    (tmp_path / "named.csv").write_text(f't,"{name}"\n0,1\n1,3\n')
    written = lessons("named.csv", "--at", "0.5")[1][0][1]
    assert written.replace("'", "") == name
    assert all(cell[0] not in "=+-@" for cell in written.split(";"))


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ("missing.csv", "missing.csv"),
        ("data.csv --at 1", "(x, y)"),
        ("data.csv --at nan,1", "finite"),
        ("data.csv --at 1;2", "neither a file nor a point"),
        ("data.csv --value w", "no column"),
        ("data.csv --plot data.csv", "overwrite"),
        ("data.csv --plot link.png", "overwrite"),
        ("data.csv --plot fit.doc", ".png"),
        ("data.csv --plot nowhere/fit.png", "no folder"),
    ],
)
def test_a_mistake_gets_one_line_and_changes_nothing(lessons, tmp_path, words, complaint):
    before = (tmp_path / "data.csv").read_bytes()
    os.link("data.csv", "link.png")
    status, rows, err = lessons(*words.split())
    assert (status, rows, err.count("\n")) == (1, [], 1) and complaint in err
    assert (tmp_path / "data.csv").read_bytes() == before


@pytest.mark.parametrize("text", ["$t^$,v\n0,1\n1,3\n2,4", "x,y,v\n0,0,1\n1,2,3\n2,1,4\n3,3,0"])
def test_a_plot_is_drawn_in_one_or_two_variables(lessons, tmp_path, text):
    (tmp_path / "small.csv").write_text(text)
    assert lessons("small.csv", "--plot", "fit.png")[:2] == (0, [])
    with Image.open("fit.png") as picture:
        assert np.ptp(np.asarray(picture.convert("RGB")), axis=2).max() > 100  # It has colour.


def test_without_matplotlib_only_the_plot_is_refused(lessons):
    code = (
        "import sys; sys.modules['matplotlib'] = None; from lessons_lib.cli import main; "
        "assert main(['fit', 'data.csv']) == 0; "
        "assert main(['fit', 'data.csv', '--plot', 'fit.png']) == 1"
    )
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert 'pip install ".[notebooks]"' in run.stderr


def test_a_terminal_sees_progress(lessons, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "Testing: 5 of 5, " in lessons("data.csv")[2]


def test_a_step_with_nothing_to_count_shows_a_clock_and_leaves_a_clean_line(capsys, monkeypatch):
    written = threading.Event()
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setattr(sys.stderr, "flush", written.set)
    with working("Fitting", interval=0.01):
        assert written.wait(60)
    first, *_, last, end = capsys.readouterr().err.split("\r")
    assert first.startswith("Fitting, ") and last.isspace() and end == ""


def test_the_shuffled_terrain_is_recognised_as_a_grid(lessons):
    land = Terrain.load()
    rows = np.column_stack([land.points.reshape(-1, 2), land.heights.ravel()])
    np.savetxt("terrain.txt", np.random.default_rng(0).permutation(rows))
    status, out, err = lessons("terrain.txt", "--at", "10,20")
    assert status == 0 and "splines" in err and "403 × 344" in err and "Warning" not in err
    assert f"Standard deviation of the values: {land.heights.std():.3g}." in err
    expected = natural(land.east, natural(land.north, land.heights)(20))(10)
    assert float(out[1][2]) == pytest.approx(expected, rel=1e-12)
