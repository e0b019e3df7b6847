"""Enrolling, collecting and correcting in any order: no wrong owner, and no hand mark lost.

The test knows who wrote each file, and which version the instructor read. No kernel runs.
"""

import random
import shutil
from typing import NamedTuple

import pytest
from quiz_class import (
    attempt,
    blank_course,
    download,
    enrol,
    essay_mark,
    mark_essay,
    run,
    submitted,
    version_of,
    without_kernels,
    work,
)

from lessons_lib.classroom.course import Course


class Pupil(NamedTuple):
    login: str
    number: int
    first: str
    last: str
    account: int


# Two are namesakes, the third's name and login contain theirs, and each account has the number
# that is another's id.
CLASS = [
    Pupil("ann", 1001, "Ann", "Lee", 1002),
    Pupil("alee", 1002, "Ann", "Lee", 1003),
    Pupil("mary_ann", 1003, "Mary Ann", "Lee", 1001),
]
EDITIONS = range(3)
PLATFORMS = ["canvas", "moodle", "blackboard", "plain"]


def some_step(chance):
    """Return the name of one of a Term's steps, and its argument."""
    pick = chance.randrange(9)
    arguments = {
        "enrol": chance.sample(CLASS, chance.randint(1, 2)),
        "collect": (chance.choice(CLASS), chance.choice(EDITIONS)),
        "mark": pick,
        "choose": pick,
        "misfile": (pick, chance.randrange(9)),
        "remove": pick,
    }
    return chance.choices(list(arguments.items()), weights=[2, 6, 4, 2, 2, 1])[0]


class Term:
    """A course, and what is true of it."""

    def __init__(self, course, platform):
        self.course, self.platform = course, platform
        self.enrolled, self.collected, self.marks = [], set(), {}
        self.authors = {self.content(p, e): p for p in CLASS for e in EDITIONS}

    def content(self, pupil, edition):
        # The first edition lacks an id, unless only that could tell a namesake not yet enrolled.
        is_unsafe = self.platform in ("moodle", "plain") and pupil.first == "Ann"
        typed = ["your-id" if not is_unsafe else pupil.login, pupil.login, pupil.number][edition]
        return work(self.course, typed, essay=f"{pupil.account}, edition {edition}")

    def files(self, pupil, edition):
        content, name = self.content(pupil, edition), f"{pupil.first} {pupil.last}"
        canvas = f"{pupil.last}{pupil.first}".lower().replace(" ", "")
        return {
            "canvas": {f"{canvas}_{pupil.account}_{1001 + edition}_quiz.ipynb": content},
            "moodle": {f"{name}_{pupil.account}_assignsubmission_file/quiz.ipynb": content},
            "blackboard": attempt(pupil.login, f"2026-10-0{edition + 1}-09-00-00", content),
            "plain": {f"{name}/quiz.ipynb": content},
        }[self.platform]

    def counting(self):
        return {p: content for p in self.enrolled if (content := submitted(self.course, p.login))}

    def filed(self, pick):
        """Return one of the versions that have an owner, if there are any."""
        owned = [v for v in Course(self.course).ledger.versions if v.student]
        return owned[pick % len(owned)] if owned else None

    def enrol(self, pupils):
        rows = [f'"{p.last}, {p.first}",{p.account},{p.number},{p.login},A' for p in sorted(pupils)]
        header = "Student,ID,SIS User ID,SIS Login ID,Section"
        if self.platform != "canvas":
            header = "name,other,Student number,id,group"
        assert enrol(self.course, "\n".join([header, *rows])) == 0
        self.enrolled = sorted({*self.enrolled, *pupils})

    def collect(self, file):
        path = download(self.course, self.files(*file), day=file[1] + 1)
        assert run("grade", self.course, path) == 0
        self.collected.add(file)

    def mark(self, pick):
        if counting := list(self.counting().items()):
            pupil, content = counting[pick % len(counting)]
            self.marks[content] = pick / 4, f"On {pupil.login}, {len(self.marks)}"
            mark_essay(self.course, pupil.login, *self.marks[content])

    def choose(self, pick):
        if version := self.filed(pick):
            assert run("choose", self.course, version.number) == 0

    def misfile(self, picks):
        if version := self.filed(picks[0]):
            others = [p.login for p in self.enrolled] + ["--aside"]
            self.move_and_undo(version, others[picks[1] % len(others)])

    def move_and_undo(self, version, target):
        before = self.counting()
        assert run("move", self.course, version.number, target) == 0
        for pupil, content in self.counting().items():
            if self.authors[content] == pupil:  # Even a slip puts no stranger's mark on their work.
                theirs = [mark for read, mark in self.marks.items() if self.authors[read] == pupil]
                assert essay_mark(self.course, pupil.login)[:2] in [*theirs, (None, None)]
        assert run("move", self.course, version.number, version.student) == 0
        assert before.items() <= self.counting().items()

    def remove(self, pick):
        login = self.enrolled[pick % len(self.enrolled)].login
        assert run("remove", self.course, login) == run("remove", self.course, login, "--undo") == 0

    def check(self):
        for version in Course(self.course).ledger.versions:
            author = self.authors[(self.course / version.stored).read_bytes()]
            assert version.student in ("", author.login)
        for pupil, content in self.counting().items():
            assert self.authors[content] == pupil
            score, comment, look_again = essay_mark(self.course, pupil.login)
            if content in self.marks:
                assert (score, comment, look_again) == (*self.marks[content], False)
            else:
                theirs = [mark for read, mark in self.marks.items() if self.authors[read] == pupil]
                assert look_again and (score, comment) in (theirs or [(None, None)])


@pytest.mark.parametrize("seed", range(8))
def test_no_file_has_the_wrong_owner_and_no_hand_mark_is_lost(tmp_path_factory, monkeypatch, seed):
    course = shutil.copytree(blank_course(tmp_path_factory), tmp_path_factory.mktemp("term") / "c")
    without_kernels(monkeypatch)
    term, chance = Term(course, PLATFORMS[seed % 4]), random.Random(seed)
    steps = [("enrol", [chance.choice(CLASS)]), *(some_step(chance) for _ in range(16))]
    for step, argument in [*steps, ("enrol", CLASS), ("collect", (CLASS[0], 1))]:
        print(step, argument)
        getattr(term, step)(argument)
        term.check()
    assert not Course(course).ledger.held()
    assert set(term.counting()) == {pupil for pupil, _ in term.collected}
    for content in term.marks:
        assert run("choose", course, version_of(course, content)) == 0
        assert content in term.counting().values()
        term.check()
        for pupil in sorted(set(term.counting()) - {term.authors[content]})[:1]:
            version = Course(course).ledger.version(version_of(course, content))
            term.move_and_undo(version, pupil.login)
            term.check()
