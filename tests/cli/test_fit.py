"""`lessons fit`: its values, its report and its refusals."""

import csv
import io
import os
import subprocess
import sys
import threading
from itertools import product

import numpy as np
import pytest
from PIL import Image
from scipy.interpolate import CubicSpline

from lessons_lib import cli
from lessons_lib.core.terminal import working
from lessons_lib.display.terrain import Terrain
from lessons_lib.fitting.engine import geometry
from lessons_lib.newton.grids import Grid

doubts_allowed = pytest.mark.filterwarnings("ignore::lessons_lib.AccuracyWarning")
SCATTERED = np.random.default_rng(0).random((12, 2))


def box(*ticks):
    return np.array(list(product(*ticks)), dtype=float)


def wave(z):
    return np.sin(z @ np.arange(1, z.shape[-1] + 1))


def natural(ticks, table):
    return CubicSpline(ticks, table, bc_type="natural")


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
    points, sizes, recognise = Grid.chebyshev(2, 5).points, [], geometry.lower_grid
    np.savetxt("lower.txt", np.column_stack([points, wave(points)]))
    counting = lambda ticks, places: sizes.append(len(places)) or recognise(ticks, places)
    monkeypatch.setattr(geometry, "lower_grid", counting)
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
    assert 'pip install -c constraints.txt ".[notebooks]"' in run.stderr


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
