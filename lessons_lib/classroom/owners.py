"""Whose file is it? Its path makes a claim, which the id inside the notebook must not deny."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from lessons_lib.classroom import platforms
from lessons_lib.classroom.course import Course
from lessons_lib.classroom.ledger import Version
from lessons_lib.classroom.platforms import BLACKBOARD, CANVAS, MOODLE, Origin
from lessons_lib.classroom.roster import CANVAS_ID, PARTICIPANT, plain, words
from lessons_lib.coursework import canonical

# How far a path can be trusted. A HINT needs the notebook's id to agree, a NAME needs it not to be
# a stranger's, and an ID needs only that it is not a classmate's. A GUESS is never enough.
GUESS, HINT, NAME, ID = range(4)

_FILLER = re.compile(
    r"(v|a|hw|copy|version|week|assignment|homework|attempt|submission|final|late|file|new)?\d*"
)
_ANONYMOUS = ("participant", "teilnehmerin", "participante", "deelnemer", "")


class Claim(NamedTuple):
    """The students whom a path may mean, and how far it can be trusted."""

    students: set[str]
    trust: int = ID


class Verdict(NamedTuple):
    """A file's owner, or else why it is held and whose it may be."""

    student: str = ""
    doubt: str = ""
    suspects: tuple[str, ...] = ()


class Owners:
    """The class, arranged for telling whose a file is."""

    def __init__(self, course: Course) -> None:
        self.ledger, self.people = course.ledger, course.ledger.people
        titles = {title for name in course.assignments() for title in (name, course.notebook(name))}
        self.titles = sorted(titles, key=lambda title: (-len(title), title))
        self.ids = {name: p.identifiers(name) for name, p in self.people.items()}
        self.id_words = {name: set(map(words, ids)) for name, ids in self.ids.items()}
        self.names = {name: _spellings(p.names) for name, p in self.people.items()}

    def find(self, text: str) -> str:
        """Return the one student who has an identifier, as an instructor types it."""
        found = {text} & set(self.people) or (self.with_id(text) if text.strip() else set())
        if len(found) != 1:
            fits = f"fits {_both(found)}" if found else "is no student's id"
            raise ValueError(f"{text!r} {fits}: use an id from the first column of grades.csv.")
        return found.pop()

    def with_id(self, text: str) -> set[str]:
        """Return those who have an identifier. One that is a student's main id is theirs alone."""
        key = canonical(text)
        found = self._present(name for name, ids in self.ids.items() if key in ids)
        return {name for name in found if canonical(name) == key} or found

    def verdicts(self, versions: list[Version]) -> list[Verdict]:
        """Return the verdict on each file. Two accounts on a platform cannot be one student."""
        claims = [self._claim(version) for version in versions]
        verdicts = [self._cross_check(version, claim) for version, claim in zip(versions, claims)]
        owned = [(v, v.student) for v in self.ledger.versions if v.student]
        claimed = [(v, verdict.student) for v, verdict in zip(versions, verdicts)]
        for place, (version, student) in enumerate(claimed):
            is_known = any(s == student and _same_account(v, version) for v, s in owned)
            if student and claims[place].trust < ID and not is_known:
                sure = self._confirms(version, student)
                rivals = owned + [c for c in claimed if not sure or self._confirms(*c)]
                if other := next((v for v, s in rivals if s == student and _vie(v, version)), None):
                    doubt = f"{other.name}, from another account, also fits {student}"
                    verdicts[place] = Verdict("", doubt, (student,))
        return verdicts

    def is_from_own_account(self, version: Version) -> bool:
        """Return whether a file's path allows that its present owner sent it."""
        students = self._path_claim(version).students
        return not students or version.student in students

    def other_suspects(self, version: Version) -> set[str]:
        """Return the others whom a file fits, unless its id or the instructor has settled it."""
        if version.ruled or self._confirms(version, version.student):
            return set()
        typed = self.with_id(version.typed) if version.typed else set()
        return (self._path_claim(version).students | typed) - {version.student}

    def _confirms(self, version: Version, student: str) -> bool:
        return bool(version.typed and student) and canonical(version.typed) in self.ids[student]

    def _cross_check(self, version: Version, claim: Claim) -> Verdict:
        typed = self.with_id(version.typed) if version.typed else set()
        students = {s for s in claim.students if self._confirms(version, s)} or claim.students
        suspects = tuple(sorted(claim.students or typed))
        inside = f"the notebook has the id {version.typed!r}"
        if not students:
            doubt = "its path names nobody on the class list"
            return Verdict("", f"{doubt}, though {inside}" if typed else doubt, suspects)
        if len(students) > 1:
            return Verdict("", f"its path fits {_both(students)}", suspects)
        (student,) = students
        if self._confirms(version, student):
            needed = HINT
        elif typed:
            return Verdict("", f"its path names {student}, but {inside}", suspects)
        else:
            needed = ID if version.typed else NAME
        if claim.trust >= needed:
            return Verdict(student)
        doubt = f"its path only suggests {student}"
        return Verdict("", f"{doubt}, and {inside}" if version.typed else doubt, suspects)

    def _path_claim(self, version: Version) -> Claim:
        origin = platforms.parse(version.name)
        by_platform = {CANVAS: self._canvas, MOODLE: self._moodle, BLACKBOARD: self._blackboard}
        if not origin.platform:
            return self._plain(origin.file)
        return by_platform[origin.platform](origin, version)

    def _claim(self, version: Version) -> Claim:
        claim = self._path_claim(version)
        if len(claim.students) == 1 and claim.trust == ID:
            return claim
        # The instructor has settled this account's doubt before.
        ruled = {v.student for v in self.ledger.versions if v.ruled and _same_account(v, version)}
        return Claim(ruled) if len(ruled) == 1 and "" not in ruled else claim

    def _canvas(self, origin: Origin, version: Version) -> Claim:
        if not origin.account.isdigit():
            return self._anonymous(origin, version)
        # A name such as ann_2026_10_work.ipynb has Canvas's format by chance.
        by_chance = self.with_id(origin.who) if origin.who else set()
        if found := self._with_account(CANVAS_ID, origin.account):
            return Claim(found, HINT if by_chance and not found & self._named(origin.who) else ID)
        # Whoever has another number on Canvas is at most a namesake.
        unknown = {name for name, person in self.people.items() if CANVAS_ID not in person.ids}
        named = self._named(origin.who) & unknown
        numbered = self.with_id(origin.account) & unknown
        if both := {name for name in numbered if name in named or not self.names[name]}:
            return Claim(both)
        if named:
            return self._narrowed(named, origin)
        return Claim(by_chance & unknown or numbered, HINT)

    def _moodle(self, origin: Origin, version: Version) -> Claim:
        if found := self._with_account(PARTICIPANT, origin.account):
            return Claim(found)
        if plain(origin.who) in _ANONYMOUS or not any(self.names.values()):
            return self._anonymous(origin, version)
        if named := self._named(origin.who):
            return self._narrowed(named, origin)
        if (loose := self._part(origin.who)).students and loose.trust > HINT:
            return Claim(loose.students, NAME)  # Some sites add an id to each name.
        return Claim(loose.students or self._plain(origin.file).students, GUESS)

    def _blackboard(self, origin: Origin, version: Version) -> Claim:
        if version.account:
            return Claim(self.with_id(version.account))
        # Without the receipt, an underscore may belong to the title or to the username.
        fields = origin.who.split("_")
        for cut in range(1, len(fields)):
            if (rest := "_".join(fields[cut:])).strip() and (found := self.with_id(rest)):
                title = "_".join(fields[:cut])
                clear = cut == 1 or title in self.titles or not title[-1:].isalpha()
                return Claim(found, ID if clear else HINT)
        return Claim(set())

    def _anonymous(self, origin: Origin, version: Version) -> Claim:
        inner = self._plain(origin.file)
        if inner.students or not version.typed:
            return Claim(inner.students, min(inner.trust, NAME))
        return Claim(self.with_id(version.typed), HINT)

    def _narrowed(self, named: set[str], origin: Origin) -> Claim:
        """Return the claim of a name, where the file's own name may tell namesakes apart."""
        return Claim(named & self._plain(origin.file).students or named, NAME)

    def _plain(self, path: str) -> Claim:
        """Return the claim of the outermost part of a path that makes a firm one, or any."""
        claims = [self._part(re.sub(r"(?i)\.(ipynb.*|[a-z]{2,4})$", "", path.split("/")[-1]))]
        claims[:0] = [self._part(part.removesuffix(".zip")) for part in path.split("/")[:-1]]
        claims = [claim for claim in claims if claim.students]
        if not claims:
            return Claim(set())
        first = claims[0]
        agreeing = [claim for claim in claims if claim.students <= first.students]
        return max(agreeing, key=lambda claim: (-len(claim.students), claim.trust))

    def _part(self, part: str) -> Claim:
        if part.strip() and (found := self.with_id(part)):
            return Claim(found)
        titles = "".join(rf"{re.escape(title)}(-\d\b)?|" for title in self.titles)
        text = words(re.sub(rf"{titles}\(\d+\)", " ", part, flags=re.I))
        spans = {
            (name, trust, span)
            for trust, spellings in ((ID, self.id_words), (NAME, self.names))
            for name in self.people
            for spelling in spellings[name]
            for span in _spans(spelling, text)
        }
        # Where ann.lee stands, ann does not count.
        spans = {s for s in spans if not any(s[2] < other for _, _, other in spans)}
        by_id, by_name = ({name for name, t, _ in spans if t == trust} for trust in (ID, NAME))
        found = self._present(by_id & by_name or by_id | by_name)
        used = {place for name, _, span in spans if name in found for place in span}
        if all(place in used or _FILLER.fullmatch(word) for place, word in enumerate(text)):
            # The id ann.lee has the words of a name, which a namesake would write too.
            is_id = any(t == ID and (name, NAME, span) not in spans for name, t, span in spans)
            return Claim(found, ID if is_id else NAME)
        # Among other words, "ann" may be part of a stranger's name, but "ab123" is not.
        unmistakable = any(re.search(r"\d", text[p]) and len(text[p]) > 4 for p in used)
        return Claim(found, NAME if unmistakable else HINT)

    def _named(self, name: str) -> set[str]:
        """Return those whose whole name this is."""
        return self._present(s for s, names in self.names.items() if (plain(name),) in names)

    def _with_account(self, kind: str, account: str) -> set[str]:
        return self._present(s for s, p in self.people.items() if account in p.ids.get(kind, []))

    def _present(self, students: Iterable[str]) -> set[str]:
        """Return the students without the removed ones, unless all are."""
        found = set(students)
        return {name for name in found if not self.people[name].removed} or found


def _spellings(names: list[list[str]]) -> set[tuple[str, ...]]:
    """Return the ways to write some names: in either order, and apart or run together."""
    found = set()
    for last, first in names:
        if not first:
            last, _, first = last.partition(",")
        whole = words(first) + words(last)
        # Of a name in one piece, any word may begin the family name.
        cuts = [0, len(words(first))] if first else range(len(whole))
        orders = [whole[cut:] + whole[:cut] for cut in cuts if whole]
        found |= {*orders, *(("".join(order),) for order in orders)}
    return found


def _spans(spelling: tuple[str, ...], text: tuple[str, ...]) -> Iterable[frozenset[int]]:
    """Return the sets of positions at which some words stand in a text."""
    if not spelling or spelling[0] not in text:
        return []
    # A short number further on is more likely a date or a version than an id.
    starts = [0] if re.fullmatch(r"\d\d?", " ".join(spelling)) else range(len(text))
    size = len(spelling)
    return [frozenset(range(i, i + size)) for i in starts if text[i : i + size] == spelling]


def _same_account(one: Version, other: Version) -> bool:
    return bool(one.account) and (one.platform, one.account) == (other.platform, other.account)


def _vie(one: Version, other: Version) -> bool:
    """Return whether two files for one assignment came from different accounts on one platform."""
    alike = (one.platform, one.assignment) == (other.platform, other.assignment)
    return alike and bool(one.account and other.account) and one.account != other.account


def _both(students: set[str]) -> str:
    return " and ".join(sorted(students))
