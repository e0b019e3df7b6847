"""Who is in the class: the rows of a list, matched with the students whom the course knows."""

import shutil
from collections.abc import Iterator

from lessons_lib.classroom.course import Course
from lessons_lib.classroom.ledger import Ledger, Person
from lessons_lib.classroom.roster import PARTICIPANT, Entry, words
from lessons_lib.coursework import canonical


def notice(course: Course) -> None:
    """Put in the ledger those whom only nbgrader knows, as in a course of the first release."""
    for name, last, first, email in course.students():
        person = course.ledger.people.setdefault(name, Person())
        _update(person, [("email", email)] if email else [], last, first, email)


def enrol(course: Course, entries: list[Entry]) -> Iterator[str]:
    """Add the new students, and the others' new names and identifiers. Nobody is removed."""
    people, matched = course.ledger.people, match(course.ledger, entries)
    known = set().union(*(person.identifiers(name) for name, person in people.items()))
    listed_ids = {canonical(value) for entry in entries for _, value in entry.ids}
    if any(matched.values()) and not known & listed_ids:
        yield "Check: No id on this list is known, so students were recognised by their names."
    newcomers = [entry for entry in entries if not matched[entry.line]]
    for entry in newcomers:
        name = _free_id(course.ledger, entry)
        people[name], matched[entry.line] = Person(removed=entry.is_dummy), [name]
    for entry in entries:
        for name in matched[entry.line]:
            _update(people[name], entry.ids, *entry.student[1:])
        yield from _remarks(course.ledger, entry, matched[entry.line])
    _take_back(course.ledger, entries, matched)
    course.ledger.save()
    listed = {name for names in matched.values() for name in names if not people[name].removed}
    register(course, sorted(listed))
    yield f"{len(listed)} students, {sum(not entry.is_dummy for entry in newcomers)} of them new."
    if gone := [name for name in people if name not in listed and not people[name].removed]:
        yield f"Kept, though no longer on the list: {', '.join(gone)}. See lessons remove."


def kept_ids(ledger: Ledger, entries: list[Entry]) -> Iterator[str]:
    """Say so if the list would have given other main ids to students who were here before."""
    matched = match(ledger, entries)
    for entry in entries:
        names = matched[entry.line]
        if (
            names
            and not entry.is_dummy
            and canonical(entry.student.id) not in map(canonical, names)
        ):
            yield (
                f"Main ids never change, so {entry.student.id!r} is still {names[0]!r} in folders "
                "and in grades.csv. Any of a student's identifiers works in files and commands."
            )
            return


def register(course: Course, students: list[str]) -> None:
    """Tell nbgrader the students' present names."""
    with course.gradebook() as book:
        for name in students:
            person = course.ledger.people[name]
            last, first = person.names[-1] if person.names else ("", "")
            book.update_or_create_student(
                name, last_name=last, first_name=first, email=person.email
            )


def drop_removed(course: Course) -> None:
    """Take out of nbgrader's database the removed students, whose marks the ledger now has."""
    with course.gradebook() as book:
        for name in [student.id for student in book.students]:
            if course.ledger.people[name].removed:
                book.remove_student(name)
                shutil.rmtree(course.root / "feedback" / name, ignore_errors=True)


def match(ledger: Ledger, entries: list[Entry]) -> dict[int, list[str]]:
    """Return the students whom each line of a list means. More than one are doubles."""
    matched: dict[int, list[str]] = {entry.line: [] for entry in entries}
    lines: dict[str, list[Entry]] = {}
    for entry in entries:
        for value in {entry.student.id, *(v for kind, v in entry.ids if kind != PARTICIPANT)}:
            lines.setdefault(canonical(value), []).append(entry)
    for name, person in ledger.people.items():
        near = [entry for value in person.identifiers(name) for entry in lines.get(value, [])]
        fits = [(fit, entry.line) for entry in near if (fit := _fit(name, person, entry))]
        if fits:
            matched[max(fits)[1]].append(name)
    if not any(matched.values()):  # Two lists of one class may have no column in common.
        for entry in entries:
            same = [name for name, person in ledger.people.items() if _is_named(person, entry)]
            if len(same) == 1 and not _contradicts(person := ledger.people[same[0]], entry):
                alone = sum(_is_named(person, other) for other in entries) == 1
                matched[entry.line] = same if alone else []
    return matched


def _fit(name: str, person: Person, entry: Entry) -> tuple[int, bool, bool] | None:
    """Return how well a row fits a student with whom it shares a value, unless that is chance."""
    shared = {kind for kind, value in entry.ids if _has(person, kind, value)}
    named, same_id = _is_named(person, entry), canonical(name) == canonical(entry.student.id)
    if _contradicts(person, entry):
        fits = bool(shared - {"email"}) or (named and (bool(shared) or same_id))
    else:  # One column's number may well be somebody else's in another column.
        mine = person.identifiers(name)
        spelt = any(canonical(value) in mine for _, value in entry.ids if not value.isdigit())
        nameless = not person.names or not entry.student.last_name
        fits = bool(shared) or named or same_id or spelt or nameless
    return (len(shared), named, same_id) if fits else None


def _has(person: Person, kind: str, value: str) -> bool:
    return canonical(value) in map(canonical, person.ids.get(kind, []))


def _contradicts(person: Person, entry: Entry) -> bool:
    """Return whether a row and a student have different identifiers of one kind."""
    kinds = set(person.ids) - {PARTICIPANT, "id", "email"}  # These three are not for life.
    clash = any(kind in kinds and not _has(person, kind, value) for kind, value in entry.ids)
    plain_ids = [value for kind, value in entry.ids if kind == "id" and "id" in person.ids]
    return clash or any(not _has(person, "id", value) for value in plain_ids)


def _is_named(person: Person, entry: Entry) -> bool:
    name = sorted(words(f"{entry.student.last_name} {entry.student.first_name}"))
    return bool(name) and any(sorted(words(" ".join(known))) == name for known in person.names)


def _free_id(ledger: Ledger, entry: Entry) -> str:
    name = entry.student.id
    if canonical(name) in map(canonical, ledger.people):
        raise ValueError(
            f"Line {entry.line} has the id {name!r}, which the course has for somebody else. "
            "Correct it, or choose another column with --id-column."
        )
    return name


def _update(person: Person, ids: list[tuple[str, str]], last: str, first: str, email: str) -> None:
    for kind, value in ids:
        if not _has(person, kind, value):
            person.ids.setdefault(kind, []).append(value)
    person.email = email or person.email
    present = person.names[-1] if person.names else []
    # A list that has the name in one piece says less than one that had it in two.
    says_less = not first and set(words(last)) <= set(words(" ".join(present)))
    if (last or first) and not says_less:
        person.names = [known for known in person.names if known != [last, first]] + [[last, first]]


def _take_back(ledger: Ledger, entries: list[Entry], matched: dict[int, list[str]]) -> None:
    """Take from students the identifiers that a corrected list gives to others."""
    rightful = {(k, canonical(v)): matched[entry.line] for entry in entries for k, v in entry.ids}
    for name, person in ledger.people.items():
        for kind, values in list(person.ids.items()):
            values[:] = [v for v in values if name in rightful.get((kind, canonical(v)), [name])]
            if not values:
                del person.ids[kind]


def _remarks(ledger: Ledger, entry: Entry, names: list[str]) -> Iterator[str]:
    present = [name for name in names if not ledger.people[name].removed]
    if entry.is_dummy and present:
        yield f"Check: {present[0]} is the platform's test student. See lessons remove."
    elif entry.is_dummy:
        yield f"Line {entry.line} is the platform's test student, and is left out."
    elif not present:
        yield f"Check: {names[0]} is on the list, but was removed. See lessons remove --undo."
    elif len(present) > 1:
        yield (
            f"Check: line {entry.line} is both {' and '.join(present)}. Give one of them all the "
            "work with lessons move, and drop the other with lessons remove."
        )
