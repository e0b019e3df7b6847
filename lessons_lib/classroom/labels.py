"""Which assignment a file is: by its label or its cells, checked against its path."""

import re

from lessons_lib.classroom import contents
from lessons_lib.classroom.contents import Contents
from lessons_lib.classroom.course import Course


class Assignments:
    """The student versions of a course's assignments, to know their copies by."""

    def __init__(self, course: Course) -> None:
        self.mislabelled = course.ledger.mislabelled
        self.titles = {name: {name, course.notebook(name)} for name in course.assignments()}
        self.handouts = {
            name: contents.read(course.file("release", name).read_bytes()) for name in self.titles
        }

    def is_blank(self, found: Contents) -> bool:
        """Return whether a notebook's answer cells are all as they were handed out."""
        return bool(found.answers) and found.answers in [h.answers for h in self.handouts.values()]

    def of(self, path: str, found: Contents, given: str = "") -> tuple[str, str]:
        """Return the assignment, or else why it is in doubt, or neither if nothing tells."""
        named = {name for name, titles in self.titles.items() if _mentions(path, titles)}
        named = {given} if given else named
        if found.label in self.titles:
            copies = {name for name, label in self.mislabelled.items() if label == found.label}
            said = self._closest(found, {found.label} | (copies & set(self.titles)))
            said = said or {found.label}
        else:
            said = self._closest(found, set(self.titles))
        if said and named and not said & named:
            return "", f"the notebook is {_either(said)}, but came as {_either(named)}"
        fitting = said & named or said or named
        if len(fitting) > 1:
            return "", f"it may be {_either(fitting)}"
        return "".join(fitting), ""

    def _closest(self, found: Contents, names: set[str]) -> set[str]:
        """Return those that share most cells with a notebook, if they share any."""
        shared = {name: len(self.handouts[name].checksums & found.checksums) for name in names}
        return {name for name, count in shared.items() if count == max(shared.values()) > 0}


def _mentions(path: str, titles: set[str]) -> bool:
    """Return whether a title stands in a path, where hw1 does not stand in hw10."""
    return any(re.search(rf"(?<![a-z]){re.escape(t)}(?![a-z\d])", path, re.I) for t in titles)


def _either(names: set[str]) -> str:
    return " or ".join(sorted(names))
