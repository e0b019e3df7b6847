"""Which of a student's versions counts, and nbgrader's folders and database kept in step with that.

A command changes only the ledger. ``settle`` then does what follows from it, so an interrupted
command is finished by the next.
"""

import shutil
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from nbgrader.api import Gradebook, MissingEntry

from lessons_lib.classroom import contents, handmarks
from lessons_lib.classroom.course import Course
from lessons_lib.classroom.ledger import HandMark, Ledger, Version
from lessons_lib.core.records import digest, write

EDITED = "edited"  # Stands for the platform of a file that the instructor changed in submitted/.
IN_TRANSIT = -1  # Stands for the placed version while another takes its place.


def latest(versions: list[Version]) -> Version | None:
    """Return the last by its platform's order. Between platforms, the last to come is taken."""
    by_order = sorted(versions, key=lambda version: (version.order, version.number))
    last_of_each = {version.platform: version for version in by_order}
    return max(last_of_each.values(), key=lambda version: version.number, default=None)


def best(versions: list[Version]) -> Version | None:
    """Return the latest notebook with work in it, or else a blank one, or else a faulty one."""
    stored = [version for version in versions if version.stored]
    sound = [version for version in stored if not version.fault]
    return latest([version for version in sound if not version.blank] or sound or stored)


def is_one_time(one: str, other: str) -> bool:
    """Return whether two files' times are too close to tell which was made first."""
    return abs(datetime.fromisoformat(one) - datetime.fromisoformat(other)).total_seconds() <= 2


def came_together(one: Version, other: Version) -> bool:
    """Return whether two of a student's files are one upload, so that neither is the later."""
    shared = bool(set(one.parcels) & set(other.parcels))
    return shared and (bool(one.platform) or is_one_time(one.order[0], other.order[0]))


def without_spares(versions: list[Version], counts: Version | None) -> list[Version]:
    """Leave out the blank handouts that came along with the work that counts."""
    if counts is None or counts.blank:
        return versions
    return [v for v in versions if not (v.blank and came_together(v, counts))]


def passed_over(ledger: Ledger, student: str, assignment: str) -> Version | None:
    """Return a student's latest file, if it is faulty or blank, and does not count."""
    counts = counting(ledger, student, assignment)
    last = latest(without_spares(ledger.owned(student, assignment), counts))
    return last if last and last is not counts and (last.fault or last.blank) else None


def is_tied(ledger: Ledger, student: str, assignment: str) -> bool:
    """Return whether the version that counts came with other work, and nobody has chosen."""
    if (counts := counting(ledger, student, assignment)) is None:
        return False
    owned = without_spares(ledger.owned(student, assignment), counts)
    tied = [v for v in owned if not v.fault and came_together(v, counts)]
    is_new = any(v.number > ledger.slot(student, assignment).compared for v in tied)
    return is_new and len({v.digest for v in tied}) > 1


def counting(ledger: Ledger, student: str, assignment: str) -> Version | None:
    """Return the version that the instructor chose, or else the best."""
    owned, chosen = ledger.owned(student, assignment), ledger.slot(student, assignment).chosen
    if not owned or ledger.people[student].removed:
        return None
    return next((version for version in owned if version.number == chosen), best(owned))


def choose(ledger: Ledger, version: Version) -> None:
    """Make a version count. Unless it is the best anyway, later ones will not replace it."""
    is_best = version is best(ledger.owned(version.student, version.assignment))
    ledger.slot(version.student, version.assignment).chosen = 0 if is_best else version.number


def notice(course: Course) -> None:
    """Put in the ledger the work that reached nbgrader's folders without it."""
    is_format_1 = not course.ledger.path.exists()
    students = [name for name, person in course.ledger.people.items() if not person.removed]
    for assignment in course.assignments():
        for student in students:
            if is_format_1:
                pattern = f"{assignment}-{'[0-9a-f]' * 12}.ipynb"
                shelved = (course.root / "received" / student).glob(pattern)
                for path in sorted(shelved, key=lambda path: path.stat().st_mtime):
                    _notice_shelved(course, student, assignment, path)
            _notice_submitted(course, student, assignment)


def is_nameless(version: Version) -> bool:
    """Return whether a version was found in the course folder, so that its origin is unknown."""
    return not version.platform and not version.order


def settle(course: Course) -> Iterator[str]:
    """Put each version that counts in submitted/, with its hand marks, and report replacements."""
    ledger = course.ledger
    jobs = {(v.student, v.assignment) for v in ledger.versions if v.student}
    jobs |= {(job.split("/")[0], job.split("/")[1]) for job, s in ledger.slots.items() if s.placed}
    assignments = course.assignments()
    jobs = {job for job in jobs if job[1] in assignments}
    stale = {job: ledger.slot(*job).placed for job in sorted(jobs) if _is_stale(course, *job)}
    with course.gradebook() as book:
        for job in stale:
            handmarks.keep(ledger, book, *job)
            ledger.slot(*job).placed = IN_TRANSIT
        _shelve(course)
        for job, before in stale.items():
            _place(course, book, *job, before)
    ledger.save()
    for job, before in stale.items():
        if before > 0 and (now := ledger.slot(*job).placed) not in (0, before):
            yield _replacement(course, ledger.version(before), ledger.version(now))


def _found(course: Course, student: str, assignment: str, path: Path) -> Version:
    content, name = path.read_bytes(), path.relative_to(course.root).as_posix()
    said = contents.read(content)
    version = Version(0, name, digest(contents.plain(content)), typed=said.typed, fault=said.fault)
    version.student, version.assignment, version.stored = student, assignment, name
    return version


def _notice_shelved(course: Course, student: str, assignment: str, path: Path) -> None:
    version, counts = _found(course, student, assignment, path), None
    with suppress(FileNotFoundError):  # That one is added last, to rank above the others.
        counts = digest(contents.plain(course.file("submitted", assignment, student).read_bytes()))
    if version.digest not in [
        counts,
        *(v.digest for v in course.ledger.owned(student, assignment)),
    ]:
        course.ledger.add(version)


def _notice_submitted(course: Course, student: str, assignment: str) -> None:
    ledger, path = course.ledger, course.file("submitted", assignment, student)
    slot = ledger.slot(student, assignment)
    if not path.exists() or slot.placed == IN_TRANSIT:
        return
    before = ledger.version(slot.placed) if slot.placed else None
    if before and digest(path.read_bytes()) == before.digest:
        return
    found = _found(course, student, assignment, path)
    if before and found.digest == before.digest:
        return
    others = ledger.owned(student, assignment)
    version = latest([v for v in others if v.digest == found.digest]) or ledger.add(found)
    if version is found:
        found.stored = _shelf(found)
        if not (course.root / found.stored).exists():
            write(course.root / found.stored, path.read_bytes())
        if before:
            found.platform, found.time, found.late = EDITED, before.time, before.late
            found.edit_of, found.mistimed = before.number, before.mistimed
            found.ruled, found.home = before.ruled, before.home
    choose(ledger, version)
    if not before:
        slot.placed = version.number
        _share_doubtful_marks(course, version, [v for v in others if v is not version])


def _share_doubtful_marks(course: Course, version: Version, others: list[Version]) -> None:
    """Credit to earlier versions the hand marks that have waited for a second look since."""
    if others:
        with course.gradebook() as book:
            marks = handmarks.entered(book, version.student, version.assignment)
        marks = {c: m for c, m in marks.items() if m.score is not None and not m.confirmed}
        course.ledger.slot(version.student, version.assignment).carried = marks
        for other in others:
            other.marks, other.counted = dict(marks), True


def _is_stale(course: Course, student: str, assignment: str) -> bool:
    ledger = course.ledger
    slot, version = ledger.slot(student, assignment), counting(ledger, student, assignment)
    if version is None:
        return bool(slot.placed)
    return (
        slot.placed != version.number
        or slot.carried != handmarks.inherited(ledger, version)
        or not course.file("submitted", assignment, student).exists()
    )


def _shelf(version: Version) -> str:
    start = f"received/{version.student}/{version.assignment}-" if version.student else "held/"
    return f"{start}{version.digest[:12]}.ipynb"


def _shelve(course: Course) -> None:
    """Keep each file under its present owner's name, and save the ledger."""
    stored = [version for version in course.ledger.versions if version.stored]
    earlier = {course.root / version.stored for version in stored}
    for version in stored:
        if version.stored != (place := _shelf(version)):
            write(course.root / place, _content(course, version))
            version.stored = place
    course.ledger.save()
    for path in earlier - {course.root / version.stored for version in stored}:
        path.unlink(missing_ok=True)


def _content(course: Course, version: Version) -> bytes:
    try:
        return (course.root / version.stored).read_bytes()
    except FileNotFoundError:
        raise ValueError(
            f"{course.root / version.stored} is missing. Put it back: it came as {version.name}."
        ) from None


def _place(course: Course, book: Gradebook, student: str, assignment: str, before: int) -> None:
    ledger, job = course.ledger, f"{student}/{assignment}"
    slot, version = ledger.slot(student, assignment), counting(ledger, student, assignment)
    if version is None or before not in [v.number for v in ledger.owned(student, assignment)]:
        _clear(course, book, student, assignment)
    slot.placed, slot.carried = 0, {}
    if version:
        slot.placed, slot.carried = version.number, handmarks.inherited(ledger, version)
        handmarks.enter(book, student, assignment, slot.carried | version.marks)
        content = contents.plain(_content(course, version))
        write(course.file("submitted", assignment, student), content)
        if version.number != before:
            course.forget(f"graded/{job}", f"received/{job}")


def _clear(course: Course, book: Gradebook, student: str, assignment: str) -> None:
    """Remove all that was made from a file that is no longer this student's."""
    with suppress(MissingEntry):
        book.remove_submission(assignment, student)
    course.file("submitted", assignment, student).unlink(missing_ok=True)
    for step in ("autograded", "feedback"):
        shutil.rmtree(course.root / step / student / assignment, ignore_errors=True)
    for folder in (f"submitted/{student}/{assignment}", f"submitted/{student}"):
        with suppress(OSError):  # Anything else in there is the instructor's.
            (course.root / folder).rmdir()
    jobs = ("graded", "problem", "received", "feedback")
    course.forget(*(f"{kind}/{student}/{assignment}" for kind in jobs))


def _replacement(course: Course, old: Version, new: Version) -> str:
    text = f"{new.student}, {new.assignment}: {new} replaces {old}."
    carried = course.ledger.slot(new.student, new.assignment).carried
    if any(mark != HandMark() for mark in carried.values()):
        text += " Your own marks are carried over: look at them again."
    if old.place() == new.place():
        if old.is_moved_in() and old.marks and new.edit_of != old.number:
            text += f" Your marks stay with version {old.number}, since it was moved here."
        text += f" To undo: {course.command('choose', old.number)}"
    return text
