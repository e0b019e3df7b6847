"""Collecting, and putting right what went wrong. No kernel runs: a right answer is given 8."""

import json
import os
import shlex
import shutil
import zipfile

import pytest
from mock_class import gradebook, hand_in
from quiz_class import (
    attempt,
    blank_course,
    download,
    enrol,
    essay_mark,
    mark_essay,
    run,
    source,
    submitted,
    table,
    version_of,
    without_kernels,
    work,
    zipped,
)

from lessons_lib.classroom import marking, results
from lessons_lib.classroom.course import Course
from lessons_lib.classroom.feedback import write_feedback
from lessons_lib.core import limits

ROSTER = "id,last name,first name\nann,Lee,Ann\nbob,Ray,Bob\ncy,Ng,Cy\n"


@pytest.fixture
def course(tmp_path_factory, tmp_path, monkeypatch):
    without_kernels(monkeypatch)
    course = shutil.copytree(blank_course(tmp_path_factory), tmp_path / "my course")
    assert enrol(course, ROSTER) == 0
    return course


def grade(course, files, *options, day=1):
    assert run("grade", course, download(course, files, day), *options) == 0


def follow(capsys, advice):
    """Run the one command that the output has offered after some words."""
    (line,) = [line for line in capsys.readouterr().out.splitlines() if advice in line]
    assert run(*shlex.split(line.rpartition(" lessons ")[2])) == 0


def test_a_replacement_is_reported_and_undone_by_the_command_that_it_names(course, capsys):
    first, second, third = (work(course, answer=answer) for answer in (42, 0, 1))
    grade(course, {"ann.ipynb": first})
    mark_essay(course, "ann", 2, "Good.")
    grade(course, {"ann.ipynb": second}, day=2)
    assert essay_mark(course, "ann") == (2, "Good.", True)
    mark_essay(course, "ann", 1)
    follow(capsys, "replaces version 1")
    assert "Changed: ann, quiz: from 1 to 10." in capsys.readouterr().out
    assert (submitted(course, "ann"), essay_mark(course, "ann")) == (first, (2, "Good.", False))
    grade(course, {"ann.ipynb": third}, day=3)
    assert submitted(course, "ann") == first
    follow(capsys, "is the chosen one")
    assert submitted(course, "ann") == third
    capsys.readouterr()
    assert run("versions", course, "ann") == 0
    assert capsys.readouterr().out.splitlines()[::2] == [
        "   1  ann, quiz: does not count; your 2 for essay",
        "   2  ann, quiz: does not count; your 1 for essay",
        "   3  ann, quiz: counts",
    ]


def test_a_moved_file_takes_its_own_hand_marks_and_no_others(course, capsys):
    own, stray = work(course), work(course, answer=0)
    grade(course, {"ann.ipynb": own})
    mark_essay(course, "ann", 2)
    grade(course, (files := {"ann/quiz.ipynb": stray}), day=2)
    assert run("move", course, version_of(course, stray), "bob") == 0
    assert (essay_mark(course, "ann"), essay_mark(course, "bob")[0]) == ((2, None, False), None)
    mark_essay(course, "bob", 1, "Thin.")
    grade(course, files, day=3)
    assert (submitted(course, "ann"), submitted(course, "bob")) == (own, stray)
    capsys.readouterr()
    assert run("move", course, version_of(course, stray), "cy") == 0
    assert essay_mark(course, "cy") == (1, "Thin.", False)
    assert gradebook(course)["bob"]["notes"] == "quiz: nothing was handed in"
    assert not list(course.glob("*/bob/**/*.ipynb"))
    follow(capsys, "is cy's quiz")
    assert (essay_mark(course, "bob"), submitted(course, "cy")) == ((1, "Thin.", False), None)


def test_a_removed_student_stays_out_until_brought_back_with_everything(course, capsys):
    grade(course, (files := {"ann.ipynb": work(course)}))
    mark_essay(course, "ann", 2, "Good.")
    assert run("adjust", course, "ann", "quiz", -1) == 0
    before = gradebook(course)
    assert run("remove", course, "ann") == enrol(course, ROSTER) == 0
    grade(course, files)
    assert list(gradebook(course)) == ["bob", "cy"] and not list(course.glob("feedback/ann"))
    follow(capsys, "Removed ann")
    assert gradebook(course) == before and before["ann"]["quiz"] == "9"
    assert run("adjust", course, "ann", "quiz", "--undo") == 0
    assert gradebook(course)["ann"]["quiz"] == "10"


@pytest.mark.parametrize("gap", [0, 0.01])
def test_of_copies_with_equal_times_the_last_counts_until_another_is_named(course, tmp_path, gap):
    (tmp_path / "in/ann").mkdir(parents=True)
    for answer, name in enumerate(["quiz (10).ipynb", "quiz (2).ipynb", "quiz.ipynb"]):
        (path := tmp_path / "in/ann" / name).write_bytes(work(course, answer=answer))
        os.utime(path, (1e9, 1e9 + gap * answer))
    assert run("grade", course, tmp_path / "in") == 0
    assert submitted(course, "ann") == work(course, answer=0)
    assert run("grade", course, shutil.copy(path, tmp_path / "ann.ipynb")) == 0
    assert run("grade", course, tmp_path / "in") == 0
    assert submitted(course, "ann") == work(course, answer=2)


def test_on_moodle_the_latest_download_counts_even_if_it_goes_back(course):
    name = "Ann Lee_7_assignsubmission_file/quiz.ipynb"
    for day, answer, counts in [(2, 1, 1), (1, 0, 1), (3, 2, 2), (4, 1, 1), (3, 2, 1)]:
        grade(course, {name: work(course, answer=answer)}, day=day)
        assert submitted(course, "ann") == work(course, answer=counts)


def test_canvas_may_take_back_its_label_and_an_extension_excuses_it(course):
    late = {"leeann_LATE_5_6_quiz.ipynb": work(course), "raybob_LATE_7_8_quiz.ipynb": work(course)}
    assert run("due", course, "quiz", "--penalty", "10%", "--daily", 5) == 0
    grade(course, late)
    assert [gradebook(course)[student]["quiz"] for student in ("ann", "bob")] == ["6.5", "6.5"]
    grade(course, {"leeann_5_6_quiz.ipynb": work(course)}, day=2)
    grade(course, late)
    assert run("extend", course, "bob", "quiz") == 0
    assert [gradebook(course)[student]["quiz"] for student in ("ann", "bob")] == ["8", "8"]
    assert run("extend", course, "bob", "quiz", "--undo") == 0
    assert gradebook(course)["bob"]["quiz"] == "6.5"


def test_last_weeks_notebook_in_this_weeks_download_replaces_nothing(course, capsys):
    grade(course, {"leeann_5_1_quiz.ipynb": work(course)})
    test2 = work(course, assignment="test2")
    files = {"raybob_6_2_x.ipynb": test2, "ngcy_7_3_x.ipynb": test2}
    grade(course, files | {"leeann_5_4_x.ipynb": work(course, answer=0)}, day=2)
    assert "it is quiz, in a download of test2" in capsys.readouterr().out
    assert submitted(course, "ann") == work(course)
    assert "is held" in gradebook(course)["ann"]["notes"]


def test_a_copied_source_and_a_new_one_are_assignments_of_their_own(course, capsys):
    shutil.copytree(course / "source/quiz", course / "source/copy")
    copy = course / "source/copy/quiz.ipynb"
    notebook = json.loads(copy.read_bytes())
    notebook["metadata"]["lessons"] = {"assignment": "quiz"}
    copy.write_text(json.dumps(notebook))
    hand_in(source("How?"), course / "source/hw9/problem1.ipynb")
    for name in ("two/a.ipynb", "two/b.ipynb"):
        hand_in(source(), course / "source" / name)
    assert enrol(course, ROSTER) == 0
    assert capsys.readouterr().out.count("is not graded") == 2
    hand_in(source(), course / "source/hw9/Untitled.ipynb")
    files = {
        "ann/quiz.ipynb": work(course),
        "ann/other/quiz.ipynb": work(course, answer=0, assignment="copy"),
        "ann/work.ipynb": work(course, assignment="hw9"),
    }
    grade(course, files)
    assert [gradebook(course)["ann"][name] for name in ("quiz", "copy", "hw9")] == ["8", "0", "8"]


def test_a_copy_that_went_out_under_the_wrong_label_is_known_by_its_cells(course, capsys):
    handout = course / "release/test2/test2.ipynb"
    handout.write_bytes(handout.read_bytes().replace(b'"test2"', b'"quiz"'))
    grade(course, {"ann.ipynb": work(course, assignment="test2"), "bob.ipynb": work(course)})
    assert "was labelled quiz" in capsys.readouterr().out
    assert submitted(course, "ann", "test2") and submitted(course, "bob")
    assert not submitted(course, "ann")


def test_a_file_that_does_not_say_what_it_is_waits_for_the_assignment(course):
    grade(course, (files := {"ann.ipynb": "{"}))
    assert submitted(course, "ann") is None
    grade(course, files, "--assignment", "quiz")
    assert gradebook(course)["ann"]["notes"] == f"quiz: {marking.DAMAGED}"


def test_an_edit_in_submitted_counts_and_outlasts_the_next_download(course):
    assert enrol(course, 'Student,ID,SIS Login ID,Section\n"Lee, Ann",5,ann,A\n') == 0
    grade(course, (files := {"leeann_LATE_5_6_quiz.ipynb": work(course, "anm")}))
    (course / "submitted/ann/quiz/quiz.ipynb").write_bytes(work(course, "ann"))
    grade(course, files, day=2)
    assert submitted(course, "ann") == work(course, "ann")
    assert "late" in gradebook(course)["ann"]["notes"]
    assert run("choose", course, 1) == 0
    assert submitted(course, "ann") == work(course, "anm")


def test_a_zip_may_hold_zips_odd_names_and_files_too_large(course, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(limits, "MAX_SUBMISSION_BYTES", 10_000)
    assert enrol(course, ROSTER + "zn,Núñez,Zoë\n") == 0
    files = {
        "leeann_5_6_all.zip": zipped({"quiz.ipynb": work(course), "__MACOSX/._quiz.ipynb": "?"}),
        "raybob_7_8_quiz.ipynb": work(course, essay="x" * 10_000),
        "ngcy_9_10_quiz.zip": "not a zip",
        "nunezzo##_11_12_quiz.ipynb": work(course, answer=1),
        "../../outside.ipynb": work(course),
    }
    path = download(course, files)
    path.write_bytes(path.read_bytes().replace(b"##_11", "ë_11".encode()))  # UTF-8, not declared.
    assert run("grade", course, path) == 0
    assert (submitted(course, "ann"), submitted(course, "zn")) == (
        work(course),
        work(course, answer=1),
    )
    rows = gradebook(course)
    assert "larger than" in rows["bob"]["notes"] and "cannot be unpacked" in rows["cy"]["notes"]
    assert not list(tmp_path.parent.rglob("outside*"))
    path.write_bytes(path.read_bytes()[:-30])
    assert run("grade", course, path) == 1
    assert "download it again" in capsys.readouterr().err


@pytest.mark.parametrize(
    "text",
    [
        "Kürzel,id\nal,ann\nbr,bob\ncn,cy\n",
        "Student,ID,SIS Login ID,Section\nx,1,ANN,A\ny,2,bob,A\nz,3,cy,A\n",
        "name,email\nAnn Lee,a@x.org\nBob Ray,b@x.org\nCy Ng,c@x.org\n",
    ],
)
def test_another_list_of_the_same_class_adds_nobody(course, text):
    options = ["--id-column", "Kürzel"] * text.startswith("K")
    assert enrol(course, text, *options) == enrol(course, text) == run("grade", course) == 0
    assert list(gradebook(course)) == ["ann", "bob", "cy"]


def test_a_number_in_another_column_and_a_namesake_are_other_students(course):
    header = "Student,ID,SIS User ID,SIS Login ID,Section\n"
    assert enrol(course, header + '"Lee, Ann",11,22,ann,A\n') == 0
    assert enrol(course, header + '"Lee, Ann",33,44,lee,A\n"Day, Di",22,11,di,A\n') == 0
    assert run("grade", course) == 0
    assert list(gradebook(course)) == ["ann", "bob", "cy", "di", "lee"]


def test_a_corrected_list_takes_back_the_numbers_that_were_swapped(course):
    for ann, bob in [(200, 100), (100, 200)]:
        assert enrol(course, f"id,Student number,name\nann,{ann},Ann Lee\nbob,{bob},Bob Ray\n") == 0
    grade(course, {"100.ipynb": work(course)})
    assert submitted(course, "ann") and list(gradebook(course)) == ["ann", "bob", "cy"]


def test_a_namesake_who_enrols_late_puts_an_earlier_file_in_doubt(course, capsys):
    grade(course, {"Ann Lee.ipynb": work(course)})
    assert enrol(course, ROSTER + "lee,Lee,Ann\n") == 0
    follow(capsys, "fits lee too")
    assert (submitted(course, "ann"), submitted(course, "lee")) == (None, work(course))


def test_to_settle_one_of_two_accounts_does_not_let_the_other_in(course):
    name = "Ann Lee_{}_assignsubmission_file/quiz.ipynb".format
    own, later = work(course), work(course, answer=1)
    grade(course, (files := {name(7): own, name(8): work(course, answer=0)}))
    assert submitted(course, "ann") is None
    assert run("move", course, version_of(course, own), "ann") == 0
    assert submitted(course, "ann") == own
    grade(course, files | {name(7): later}, day=2)
    assert submitted(course, "ann") == later


def test_a_doubled_student_is_reported_and_can_be_made_one(course, capsys):
    assert enrol(course, "id\nann\n5521\n") == 0
    grade(course, {"5521.ipynb": work(course)})
    assert enrol(course, 'Student,ID,SIS Login ID,Section\n"Lee, Ann",5521,ann,A\n') == 0
    assert "is both ann and 5521" in capsys.readouterr().out
    assert run("move", course, 1, "ann") == run("remove", course, "5521") == 0
    grade(course, {"leeann_5521_9_quiz.ipynb": work(course, "5521", answer=0)}, day=2)
    assert submitted(course, "ann") == work(course, "5521", answer=0)


def test_an_export_asks_for_its_column_spares_the_excused_and_keeps_names_text(course, capsys):
    grade(course, {"ann.ipynb": work(course), "bob.ipynb": work(course)})
    path = course.with_name("export.csv")
    rows = "Points Possible;;;;12,50;1\n=1+1;1;ann;A;;\nRay;2;bob;A;EX;\n"
    path.write_text(f"Student;ID;SIS Login ID;Section;Week 1 (7);Week 10 (8)\n{rows}")
    assert run("export", course, "quiz", path) == 1
    assert "'Week 1 (7)', 'Week 10 (8)'" in capsys.readouterr().err
    assert run("export", course, "quiz", path, "--column", "week 1") == 0
    assert "excused on the platform: bob" in capsys.readouterr().out
    assert table(course / "upload/quiz-canvas.csv")[1:] == [["'=1+1", "1", "ann", "A", "10"]]
    assert run("adjust", course, "ann", "quiz", 1) == 0
    assert "Export it again" in capsys.readouterr().out
    path.write_text("Student,ID,SIS Login ID,Section\nLee,1,ann,A\n")
    assert run("export", course, "quiz", path) == 0
    assert [row[-1] for row in table(course / "upload/quiz-canvas.csv")] == ["quiz", "10", "9"]


def test_feedback_never_goes_to_the_folder_of_whoever_sent_a_friends_work(course, capsys):
    files = {"Ann Lee_7_assignsubmission_file_quiz.ipynb": work(course, "bob")}
    grade(course, files | {"Participant_8_assignsubmission_file_quiz.ipynb": work(course, "cy")})
    assert run("move", course, version_of(course, work(course, "bob")), "bob") == 0
    path = course.with_name("anonymous.csv")
    path.write_text("Identifier,Grade,Maximum Grade\nParticipant 7,,100\nParticipant 8,,100\n")
    assert run("export", course, "quiz", path) == 0
    assert "their own folder: bob" in capsys.readouterr().out
    assert table(course / "upload/quiz-moodle.csv")[1:] == [["Participant 8", "80"]]
    with zipfile.ZipFile(course / "upload/quiz-moodle-feedback.zip") as archive:
        assert archive.namelist() == ["Participant_8_assignsubmission_file/quiz-feedback.html"]
    path.write_text("Identifier,Grade,Email\nParticipant 57,,bob\n")
    assert run("export", course, "quiz", path) == 1
    assert "another assignment's worksheet" in capsys.readouterr().err


def test_an_interrupted_run_reports_its_replacements_and_is_finished_by_the_next(course, capsys):
    grade(course, {"ann.ipynb": work(course, answer=0)})

    def interrupted(course, student, assignment, timeout):
        course.remember(f"problem/{student}/{assignment}", marking.FAILED)
        raise KeyboardInterrupt

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(marking, "mark", interrupted)
        assert run("grade", course, download(course, {"ann.ipynb": work(course)}, 2)) == 130
    assert "replaces version 1" in capsys.readouterr().out
    assert run("grade", course) == 0
    assert gradebook(course)["ann"]["quiz"] == "8"


def test_a_mistaken_command_gets_one_sentence_and_changes_nothing(course, capsys):
    grade(course, {"ann.ipynb": work(course), "nobody.ipynb": work(course, answer=0)})
    before = (course / "ledger.json").read_bytes()
    for command, *rest in [
        ("choose", 9),
        ("choose", 2),
        ("move", 1),
        ("move", 1, "zed"),
        ("move", 1, "--assignment", "hw0"),
        ("remove", "bob", "zed"),
        ("due", "quiz", "12/10/2026"),
        ("adjust", "ann", "quiz"),
        ("export", "quiz", course.with_name("roster.csv")),
        (
            "grade",
            course.with_name("download 1.zip"),
            "--worksheet",
            course.with_name("roster.csv"),
        ),
    ]:
        assert run(command, course, *rest) == 1
        assert capsys.readouterr().err.count("\n") == 1
        assert (course / "ledger.json").read_bytes() == before


@pytest.mark.parametrize(("text", "complaint"), [("{", "damaged"), ('{"format": 3}', "upgrade")])
def test_a_ledger_that_cannot_be_read_is_not_overwritten(course, capsys, text, complaint):
    (course / "ledger.json").write_text(text)
    assert run("grade", course) == 1
    assert complaint in capsys.readouterr().err and (course / "ledger.json").read_text() == text


def export(course, capsys):
    """Return what an export to Canvas says."""
    path = course.with_name("export.csv")
    path.write_text("Student,ID,SIS Login ID,Section\nLee,5,ann,A\n")
    capsys.readouterr()
    assert run("export", course, "quiz", path) == 0
    return capsys.readouterr().out


def test_the_marks_of_a_file_that_was_moved_in_are_not_carried_over(course, capsys):
    grade(course, {"ann.ipynb": work(course), "bob.ipynb": work(course, answer=0)})
    mark_essay(course, "ann", 2, "Good, Ann.")
    assert run("move", course, 1, "bob") == 0
    assert essay_mark(course, "bob") == (None, None, True)
    assert run("choose", course, 1) == run("choose", course, 2) == 0
    assert "Your marks stay with version 1" in capsys.readouterr().out
    assert essay_mark(course, "bob") == (None, None, True)
    assert run("move", course, 1, "ann") == 0
    assert "Changed: ann, quiz: from no mark to 10." in capsys.readouterr().out
    grade(course, {"ann.ipynb": work(course, answer=1)}, day=2)
    assert essay_mark(course, "ann") == (2, "Good, Ann.", True)


def test_an_edit_of_a_moved_file_keeps_its_marks(course):
    grade(course, {"nobody.ipynb": work(course, "anm")})
    assert run("move", course, 1, "ann") == 0
    mark_essay(course, "ann", 2)
    (course / "submitted/ann/quiz/quiz.ipynb").write_bytes(work(course, "ann"))
    assert run("grade", course) == 0
    assert essay_mark(course, "ann") == (2, None, True)


UPLOADS = {
    "canvas": "leeann_5_{day}{place}_{name}.ipynb",
    "moodle": "Ann Lee_7_assignsubmission_file/{name}.ipynb",
    "blackboard": "Quiz_ann_attempt_2026-10-0{day}-09-00-00_{name}.ipynb",
    "plain": "ann/{name}.ipynb",
}


def upload(course, platform, day, **files):
    name = UPLOADS[platform].format
    named = {name(day=day, place=place, name=key): files[key] for place, key in enumerate(files)}
    grade(course, named, day=day)


def handout(course, typed):
    return (course / "release/quiz/quiz.ipynb").read_bytes().replace(b"your-id", typed.encode())


@pytest.mark.parametrize("platform", UPLOADS)
def test_the_handout_beats_no_work_unless_it_is_chosen(course, capsys, platform):
    upload(course, platform, 1, answers=work(course), quiz=handout(course, "your-id"))
    assert submitted(course, "ann") == work(course)
    assert gradebook(course)["ann"]["notes"] == "quiz: essay waits for your mark"
    upload(course, platform, 2, quiz=handout(course, "ann"))
    assert submitted(course, "ann") == work(course)
    assert "no answer filled in, so the earlier" in gradebook(course)["ann"]["notes"]
    follow(capsys, "no answer filled in, so the earlier")
    assert submitted(course, "ann") == handout(course, "ann")
    assert results.BLANK in gradebook(course)["ann"]["notes"]
    assert run("choose", course, version_of(course, work(course))) == 0
    assert "is blank or cannot be marked: ann." in export(course, capsys)


@pytest.mark.parametrize("platform", UPLOADS)
def test_a_tie_is_named_until_the_instructor_chooses(course, capsys, platform):
    upload(course, platform, 1, one=work(course), two=work(course, answer=0))
    assert "wait for lessons choose: ann." in export(course, capsys)
    assert results.TIED in gradebook(course)["ann"]["notes"]
    assert run("choose", course, version_of(course, submitted(course, "ann"))) == 0
    assert "lessons choose" not in export(course, capsys)
    upload(course, platform, 2, one=work(course, answer=1))
    assert results.TIED not in gradebook(course)["ann"]["notes"]
    upload(course, platform, 3, one=work(course, answer=2), two=work(course, answer=3))
    assert results.TIED in gradebook(course)["ann"]["notes"]


def test_two_attempts_in_one_download_are_no_tie(course):
    first = attempt("ann", "2026-10-01-09-00-00", work(course, answer=0))
    grade(course, first | attempt("ann", "2026-10-01-09-00-01", work(course)))
    assert gradebook(course)["ann"]["notes"] == "quiz: essay waits for your mark"


def from_moodle(course, zip_day, sheet_day, *options):
    """Grade Ann's file of one day with the worksheet of another, and return each version's day."""
    sheet = course.with_name("worksheet.csv")
    header = "Identifier,Grade,Last modified (submission)"
    sheet.write_text(f"{header}\nParticipant 7,,2026-10-0{sheet_day} 08:00\n")
    files = {"Ann Lee_7_assignsubmission_file/quiz.ipynb": work(course, essay=str(zip_day))}
    grade(course, files, "--worksheet", sheet, *options, day=zip_day)
    return [version.time[9:10] for version in Course(course).ledger.versions]


def test_a_worksheet_of_another_day_dates_nothing(course, capsys):
    assert run("due", course, "quiz", "2026-10-02", "--penalty", 50) == 0
    assert from_moodle(course, 2, 2) == from_moodle(course, 2, 3) == ["2"]
    assert "keeps its time, 2026-10-02 08:00" in capsys.readouterr().out
    assert from_moodle(course, 3, 2) == from_moodle(course, 3, 1) == ["2", ""]
    assert "the zip and the worksheet together" in export(course, capsys)
    assert from_moodle(course, 3, 3) == ["2", "3"]
    assert "together" not in capsys.readouterr().out
    assert gradebook(course)["ann"]["quiz"] == "3"


def test_a_time_that_was_wrong_from_the_start_can_be_replaced_and_put_back(course, capsys):
    assert from_moodle(course, 1, 3) == ["3"]
    assert from_moodle(course, 3, 3) == ["3", ""]
    assert from_moodle(course, 3, 3, "--retime") == ["", "3"]
    assert "was 2026-10-03 08:00, and is now unknown" in capsys.readouterr().out
    assert from_moodle(course, 1, 3, "--retime") == ["3", ""]
    assert from_moodle(course, 1, 1, "--retime") == ["1", ""]


def test_what_a_command_cannot_do_or_brings_back_is_said(course, capsys):
    grade(course, (files := {"ann.ipynb": work(course)}))
    assert "1 submission to mark" in (told := capsys.readouterr().out) and "Changed" not in told
    grade(course, files, "--assignment", "test2")
    assert "says test2, but files of this download were collected before as quiz" in (
        capsys.readouterr().out
    )
    assert run("remove", course, "ann") == run("remove", course, "ann", "--undo") == 0
    assert "Changed: ann, quiz: from no mark to 8." in capsys.readouterr().out
    assert enrol(course, "id,Username\nann,al\n", "--id-column", "Username") == 0
    assert "'al' is still 'ann'" in capsys.readouterr().out


def test_a_course_on_canvas_hears_nothing_of_moodle(course, capsys):
    grade(course, {"ann.ipynb": work(course)})
    assert run("due", course, "quiz", "2026-10-02") == run("adjust", course, "ann", "quiz", 5) == 0
    told = export(course, capsys)
    assert "Above full marks: ann." in told and "has no time" in told and "Moodle" not in told


def test_a_mark_for_a_pdf_is_shown_as_a_mark(course):
    grade(course, {"ann-quiz.pdf": "%PDF"})
    assert run("adjust", course, "ann", "quiz", 7) == 0
    assert not list(write_feedback(Course(course), "quiz"))
    page = (course / "feedback/ann/quiz/quiz.html").read_text("utf-8")
    assert "Score: 7, given by your instructor" in page and "not marked" not in page
