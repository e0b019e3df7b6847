"""The lessons command and the reader's copy."""

import hashlib
import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from checkout import ROOT

from lessons_lib import cli
from lessons_lib.cli import copies
from lessons_lib.practice import reader


@pytest.fixture
def course(tmp_path, monkeypatch):
    """A course of two files, whose originals a test can change as a new release would."""
    files = {name: tmp_path / name.replace("/", "-") for name in ("a.bib", "part/b.json")}
    for path in files.values():
        path.write_text("first release")
    monkeypatch.setattr(copies, "originals", lambda: files)
    return files


def test_a_new_release_updates_untouched_files_and_keeps_changed_ones(course, tmp_path, capsys):
    mine = tmp_path / "my course é"
    assert cli.main(["copy", str(mine)]) == 0
    (mine / "a.bib").write_text("my work")
    for path in course.values():
        path.write_text("second release")
    for _ in range(2):
        assert cli.main(["copy", str(mine)]) == 0
        assert (mine / "a.bib").read_text() == "my work"
        assert (mine / "part/b.json").read_text() == "second release"
        assert "Kept your a.bib" in capsys.readouterr().out


@pytest.mark.parametrize("record", [b"", b"[1]", b"\xff\xfe{", b"{}"])
def test_without_a_good_record_every_file_is_the_readers(course, tmp_path, record):
    mine = tmp_path / "mine"
    copies.copy(mine)
    (mine / copies.RECORD).write_bytes(record)
    course["a.bib"].write_text("second release")
    assert copies.copy(mine).kept == ["a.bib"]


def test_deleted_files_return_but_links_and_folders_in_the_way_stay(course, tmp_path):
    mine = tmp_path / "mine"
    copies.copy(mine)
    for name in course:
        (mine / name).unlink()
    (mine / "a.bib").symlink_to(tmp_path / "nowhere")
    report = copies.copy(mine)
    assert (report.kept, report.added) == (["a.bib"], ["part/b.json"])
    (mine / "a.bib").unlink()
    (mine / "a.bib").mkdir()
    assert copies.copy(mine).kept == ["a.bib"]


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


def test_a_record_of_version_1_is_read_and_a_later_one_is_left_alone(course, tmp_path, capsys):
    mine = tmp_path / "mine"
    (mine / "part").mkdir(parents=True)
    (mine / "a.bib").write_text("my work")
    (mine / "part/b.json").write_text("older")
    record = mine / copies.RECORD
    record.write_text(json.dumps(dict.fromkeys(course, hashlib.sha256(b"older").hexdigest())))
    report = copies.copy(mine)
    assert (report.kept, report.updated) == (["a.bib"], ["part/b.json"])
    assert json.loads(record.read_text())["version"] == 2
    record.write_text('{"version": 3}')
    assert cli.main(["copy", str(mine)]) == 1
    assert "later release" in capsys.readouterr().err and record.read_text() == '{"version": 3}'


@pytest.fixture
def start(course, tmp_path, monkeypatch):
    """A function that runs `lessons start` in a folder, and returns what Jupyter would be given."""
    commands = []
    monkeypatch.setattr(os, "execv", lambda program, command: commands.append(command))
    monkeypatch.setattr(subprocess, "call", commands.append)

    def run(folder, *words):
        monkeypatch.chdir(folder)
        cli.main(["start", *words])
        return commands.pop()[3:]

    return run


@pytest.mark.parametrize(("place", "words"), [(".", []), ("part", []), ("part", ["."])])
def test_start_inside_a_copy_opens_that_copy(start, tmp_path, place, words):
    mine = tmp_path / "mine"
    copies.copy(mine)
    assert f"--ServerApp.root_dir={mine.resolve()}" in start(mine / place, *words)
    assert list(tmp_path.rglob(copies.RECORD)) == [mine / copies.RECORD]


@pytest.mark.parametrize(
    ("words", "folder", "passed"),
    [
        ("--ip 127.0.0.1", "interpolation-course", "--ip=127.0.0.1"),
        ("--debug mine --port 8123", "mine", "--debug --port=8123"),
        ("--no-browser mine --log-level=WARN", "mine", "--no-browser --log-level=WARN"),
        ("--LabApp.default_url /lab mine", "mine", "--LabApp.default_url=/lab"),
    ],
)
def test_start_passes_other_options_on(start, tmp_path, words, folder, passed):
    given = start(tmp_path, *words.split())
    assert {*passed.split(), f"--ServerApp.root_dir={tmp_path.resolve() / folder}"} <= set(given)
    assert len({option.partition("=")[0] for option in given}) == len(given)


@pytest.mark.parametrize("words", ["start one two", "copy one --debug"])
def test_a_stray_word_is_refused_before_anything_is_copied(tmp_path, monkeypatch, words):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit, match="2"):
        cli.main(words.split())
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(os.name == "nt", reason="Binder runs Linux")
def test_binders_links_lead_to_the_readers_notebooks_and_hints_still_come(tmp_path):
    for name in ("book", "lessons_lib"):
        shutil.copytree(ROOT / name, tmp_path / name)
    programs = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = {"PATH": programs, "PYTHONPATH": str(tmp_path)}

    def run(*command, **more):
        return subprocess.run(command, cwd=tmp_path, env=environment | more).returncode

    script = ROOT / ".binder/postBuild"
    assert run(script) != 0 and (tmp_path / "book/assignments").exists()
    assert run(script, REPO_DIR=str(tmp_path)) == 0
    name = "newton/10-divided-differences.ipynb"
    assert (tmp_path / "book" / name).read_bytes() == reader.notebook(ROOT / "book" / name)
    assert run(sys.executable, "-c", "from lessons_lib import practice; practice.hint('10.1')") == 0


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
    assert chapter.read_bytes() == reader.notebook(ROOT / "book" / copies.FIRST_CHAPTER)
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
