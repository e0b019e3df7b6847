"""Marks and comments from the formgrader belong to the version that was read, and go where it goes.

nbgrader has room for one version's. The ledger keeps those of the others.
"""

from contextlib import suppress

from nbgrader.api import Gradebook, MissingEntry, SubmittedNotebook

from lessons_lib.classroom.ledger import HandMark, Ledger, Version


def entered(book: Gradebook, student: str, assignment: str) -> dict[str, HandMark]:
    """Return what nbgrader holds for each cell of a submission, even if that is nothing."""
    found = {}
    for notebook in _notebooks(book, student, assignment):
        for grade in notebook.grades:
            settled = grade.manual_score is not None and not grade.needs_manual_grade
            found[grade.name] = HandMark(grade.manual_score, grade.extra_credit, None, settled)
        for comment in notebook.comments:
            mark = found.get(comment.name, HandMark())
            found[comment.name] = mark._replace(comment=comment.manual_comment or None)
    return found


def keep(ledger: Ledger, book: Gradebook, student: str, assignment: str) -> None:
    """Copy to the placed version what was entered for it, and not merely carried over to it."""
    slot = ledger.slot(student, assignment)
    if slot.placed > 0 and (marks := entered(book, student, assignment)):
        version = ledger.version(slot.placed)
        version.counted |= not version.is_moved_in()
        own = {c: mark for c, mark in marks.items() if mark != slot.carried.get(c, HandMark())}
        own |= {cell: marks[cell] for cell in version.marks if cell in marks}
        if own != version.marks:
            version.marks, version.marked = own, 1 + max(v.marked for v in ledger.versions)


def inherited(ledger: Ledger, version: Version) -> dict[str, HandMark]:
    """Return the marks of its owner's other versions, for the cells where it has none."""
    owned = sorted(ledger.owned(version.student, version.assignment), key=lambda v: v.marked)
    others = [other for other in owned if _lends(other) or other.number == version.edit_of]
    marks = {cell: mark for other in others for cell, mark in other.marks.items()}
    return {
        cell: mark._replace(confirmed=False)
        for cell, mark in marks.items()
        if cell not in version.marks and mark != HandMark()
    }


def enter(book: Gradebook, student: str, assignment: str, marks: dict[str, HandMark]) -> None:
    """Make these the only hand marks of a submission."""
    if marks:
        with book.db.no_autoflush:  # Or SQLAlchemy warns of the half-made submission.
            book.update_or_create_submission(assignment, student)
    for notebook in _notebooks(book, student, assignment):
        for grade in notebook.grades:
            mark = marks.get(grade.name, HandMark())
            grade.manual_score, grade.extra_credit = mark.score, mark.extra
            unscored = mark.score is None
            grade.needs_manual_grade = grade.auto_score is None if unscored else not mark.confirmed
        for comment in notebook.comments:
            comment.manual_comment = marks.get(comment.name, HandMark()).comment
    book.db.commit()


def confirm(book: Gradebook, student: str, assignment: str, marks: dict[str, HandMark]) -> None:
    """Settle again the marks that were settled before a run. nbgrader questions them all."""
    for notebook in _notebooks(book, student, assignment):
        for grade in notebook.grades:
            if marks.get(grade.name, HandMark()).confirmed:
                grade.needs_manual_grade = False
    book.db.commit()


def _lends(version: Version) -> bool:
    """Return whether a version's marks are surely for its owner's work. A move may be a slip."""
    return not version.ruled or (version.counted and not version.is_moved_in())


def _notebooks(book: Gradebook, student: str, assignment: str) -> list[SubmittedNotebook]:
    with suppress(MissingEntry):
        return list(book.find_submission(assignment, student).notebooks)
    return []
