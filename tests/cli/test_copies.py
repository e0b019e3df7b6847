"""The lessons command and the reader's copy."""

import os
import subprocess
import sys
import zipfile

import pytest
from checkout import ROOT

from lessons_lib import cli
from lessons_lib.cli import copies


@pytest.fixture
def course(tmp_path, monkeypatch):
    """A course of two files, whose originals a test can change as a new release would."""
    files = {name: tmp_path / name.replace("/", "-") for name in ("a.ipynb", "part/b.ipynb")}
    for path in files.values():
        path.write_text("first release")
    monkeypatch.setattr(copies, "originals", lambda: files)
    return files


def test_a_new_release_updates_untouched_files_and_keeps_changed_ones(course, tmp_path, capsys):
    mine = tmp_path / "my course é"
    assert cli.main(["copy", str(mine)]) == 0
    (mine / "a.ipynb").write_text("my work")
    for path in course.values():
        path.write_text("second release")
    for _ in range(2):
        assert cli.main(["copy", str(mine)]) == 0
        assert (mine / "a.ipynb").read_text() == "my work"
        assert (mine / "part/b.ipynb").read_text() == "second release"
        assert "Kept your a.ipynb" in capsys.readouterr().out


@pytest.mark.parametrize("record", [b"", b"[1]", b"\xff\xfe{", b"{}"])
def test_without_a_good_record_every_file_is_the_readers(course, tmp_path, record):
    mine = tmp_path / "mine"
    copies.copy(mine)
    (mine / copies.RECORD).write_bytes(record)
    course["a.ipynb"].write_text("second release")
    assert copies.copy(mine).kept == ["a.ipynb"]


def test_deleted_files_return_but_links_and_folders_in_the_way_stay(course, tmp_path):
    mine = tmp_path / "mine"
    copies.copy(mine)
    for name in course:
        (mine / name).unlink()
    (mine / "a.ipynb").symlink_to(tmp_path / "nowhere")
    report = copies.copy(mine)
    assert (report.kept, report.added) == (["a.ipynb"], ["part/b.ipynb"])
    (mine / "a.ipynb").unlink()
    (mine / "a.ipynb").mkdir()
    assert copies.copy(mine).kept == ["a.ipynb"]


@pytest.mark.parametrize("folder", ["file", "file/below"])
def test_an_unusable_folder_gets_one_sentence(tmp_path, capsys, folder):
    (tmp_path / "file").write_text("mine")
    assert cli.main(["copy", str(tmp_path / folder)]) == 1
    assert capsys.readouterr().err.count("\n") == 1
    assert (tmp_path / "file").read_text() == "mine"


def test_start_names_the_extra_that_it_needs(monkeypatch, capsys):
    monkeypatch.setattr(cli.parser, "find_spec", lambda name: None)
    assert cli.main(["start"]) == 1
    assert "[notebooks]" in capsys.readouterr().err


def test_the_wheel_gives_a_copy_whose_chapters_run_and_fits_a_table(tmp_path, kernel_options):
    def python(*arguments, **options):
        subprocess.run([sys.executable, *map(str, arguments)], check=True, **options)

    python("-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=ROOT)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
        carried = {n.removeprefix("lessons_lib/book/") for n in wheel.namelist() if "/book/" in n}
    assert carried == set(copies.originals())
    outside = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(tmp_path / "site")}}
    copy = "from lessons_lib import cli; assert 'site' in cli.__file__; cli.main(['copy', 'mine'])"
    python("-c", copy, **outside)
    chapter = tmp_path / "mine" / copies.FIRST_CHAPTER
    execute = (
        "import sys, nbclient, nbformat, traitlets.config as c; "
        f"config = c.Config(KernelManager={kernel_options!r}); "
        "nbclient.execute(nbformat.read(sys.argv[1], 4), config=config)"
    )
    python("-c", execute, chapter, **outside)
    (tmp_path / "squares.csv").write_text("x;x²\n-2;4\n-1;1\n0;0\n1,5;2,25\n", encoding="utf-8")
    fit = ["-c", "from lessons_lib import cli; raise SystemExit(cli.main())", "fit", "squares.csv"]
    with open(tmp_path / "values.csv", "w") as values:
        python(*fit, "--at", "-0.5", "--plot", "fit.png", stdout=values, **outside)
    header, row = (tmp_path / "values.csv").read_text(encoding="utf-8").splitlines()
    assert header == "x,x²" and list(map(float, row.split(","))) == pytest.approx([-0.5, 0.25])
    assert (tmp_path / "fit.png").read_bytes().startswith(b"\x89PNG")
