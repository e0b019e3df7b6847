"""From a download to versions in the ledger, each with its student and assignment, or held."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from lessons_lib.classroom import arrivals, contents, downloads, platforms, timing, versions
from lessons_lib.classroom.course import Course
from lessons_lib.classroom.ledger import Ledger, Version
from lessons_lib.classroom.owners import Owners
from lessons_lib.classroom.platforms import BLACKBOARD, MOODLE


def collect(
    course: Course, download: Path, assignment: str, times: dict[str, str], retime: bool = False
) -> Iterator[str]:
    """Enter the new files in the ledger, and yield what the instructor must look at.

    ``assignment`` may say what the download holds, and ``times`` when Moodle received each file.
    """
    ledger, drafts = course.ledger, arrivals.drafts(course, download, assignment)
    count, (present, new) = len(ledger.versions), _known_and_new(ledger, drafts)
    _assign(course, ledger.held() + new)
    yield from _enter(course, _without_extras(new, present), present)
    timed = [v for v in present if v.platform == MOODLE and v.account in times]
    yield from timing.date(ledger, timed, times, retime)
    is_one_notebook = download.is_file() and [draft.name for draft in drafts] == [download.name]
    if is_one_notebook and present[0].student and present[0].stored:
        versions.choose(ledger, present[0])
    ledger.save()
    _drop_spare_copies(course, drafts)
    yield from _unused(course, present, count)
    if assignment and (filed := {v.assignment for v in present if not v.ruled} - {"", assignment}):
        yield (
            f"--assignment says {assignment}, but files of this download were collected before as "
            f"{' and '.join(sorted(filed))}, and stay there. See lessons move --assignment."
        )
    if times and not timed:
        yield "No folder has a number from the worksheet, which may be another assignment's."
    if not drafts:
        yield f"{download} holds no files."


def place_held(course: Course) -> Iterator[str]:
    """Look at the held files again, since the class may have grown, and name those that stay."""
    _assign(course, course.ledger.held())
    for version in course.ledger.held():
        if version.stored:
            student = version.suspects[0] if len(version.suspects) == 1 else "STUDENT"
            more = [] if version.assignment else ["--assignment", "NAME"]
            command = course.command("move", version.number, student, *more)
            yield f"{version} was not collected, and is held: {version.why_held()}. See {command}"


def reconsider(course: Course, newcomers: set[str]) -> Iterator[str]:
    """Name the files that were given to a student before another whom they fit was enrolled."""
    owners = Owners(course)
    for version in course.ledger.versions:
        if version.student and newcomers:
            for other in sorted(newcomers & owners.other_suspects(version)):
                command = course.command("move", version.number, other)
                yield f"{version} is {version.student}'s, but fits {other} too. If so: {command}"


def is_notebook(path: Path) -> bool:
    """Return whether a file is a notebook that can be read."""
    return contents.read(path.read_bytes()).fault != contents.DAMAGED


def _known_and_new(ledger: Ledger, drafts: list[Version]) -> tuple[list[Version], list[Version]]:
    known, new = [], []
    for draft in drafts:
        alike = (version for version in ledger.versions if version.digest == draft.digest)
        if version := next((v for v in alike if _is_same_file(v, draft)), None):
            known.append(_seen_again(version, draft))
        else:
            new.append(draft)
    return known, new


def _is_same_file(version: Version, draft: Version) -> bool:
    """Return whether two files with the same content are one upload, downloaded twice."""
    old, new = platforms.parse(version.name), platforms.parse(draft.name)
    if version.platform != draft.platform or versions.is_nameless(version):
        return False
    if new.platform:
        return (old.sender(), old.upload, old.time) == (new.sender(), new.upload, new.time)
    # A ruling holds even if the download is later kept in a larger folder.
    inside = f"/{old.file}".endswith(f"/{new.file}") or new.file.endswith(f"/{old.file}")
    return old.file == new.file or (version.ruled and inside)


def _seen_again(version: Version, draft: Version) -> Version:
    """Bring a known version up to date with a later download, and return it."""
    if draft.seen >= version.seen:
        version.late = draft.late  # Canvas drops its label when it grants an extension.
        if version.platform == MOODLE and draft.zipped:  # The student may have gone back to it.
            version.order = draft.order
        version.seen = draft.seen
    version.account, version.blank = draft.account or version.account, draft.blank or version.blank
    version.parcels = sorted({*version.parcels, *draft.parcels})
    if not version.assignment and not version.ruled:
        version.assignment, version.mixup = draft.assignment, draft.mixup
    return version


def _assign(course: Course, held: list[Version]) -> None:
    owners = Owners(course)
    for version, verdict in zip(held, owners.verdicts(held)):
        version.student = verdict.student if version.assignment else ""
        version.doubt = verdict.doubt
        version.suspects = [verdict.student] if verdict.student else list(verdict.suspects)


def _without_extras(new: list[Version], present: list[Version]) -> list[Version]:
    """Drop the reports, pictures and data that came together with a notebook."""

    def parcel(version: Version) -> tuple[object, ...]:
        origin = platforms.parse(version.name)
        if origin.platform:
            return origin.sender(), origin.time, origin.above
        return tuple(version.suspects) or (version.name,)

    with_notebook = {parcel(version) for version in new + present if not version.fault}
    return [v for v in new if v.fault != downloads.OTHER_KIND or parcel(v) not in with_notebook]


def _enter(course: Course, new: list[Version], present: list[Version]) -> Iterator[str]:
    """Add the new files to the ledger, and their versions to ``present``."""
    # What the first release collected is ranked first, so that the new files are ranked against it.
    for draft in sorted(new, key=lambda draft: (not _twin(course.ledger, draft), draft.seen)):
        if twin := _twin(course.ledger, draft):
            present.append(twin)
            yield from _merge(course, twin, draft)
        else:
            present.append(course.ledger.add(draft))
            yield from _copies(course, draft)


def _twin(ledger: Ledger, draft: Version) -> Version | None:
    """Return a version that is this very work, under a name that tells no more."""
    for version in ledger.versions:
        if version.digest == draft.digest and version.stored and version.student in draft.suspects:
            if versions.is_nameless(version):
                return version
            if not version.platform and not draft.platform and draft.student:
                return version if version.assignment == draft.assignment else None
    return None


def _merge(course: Course, twin: Version, draft: Version) -> Iterator[str]:
    """Tell a version of the first release where it came from. That changes no mark."""
    if versions.is_nameless(twin):
        counted = versions.counting(course.ledger, twin.student, twin.assignment)
        for fact in [
            "name",
            "platform",
            "account",
            "order",
            "seen",
            "zipped",
            "parcels",
            "time",
            "late",
            "blank",
        ]:
            setattr(twin, fact, getattr(draft, fact))
        if counted:
            versions.choose(course.ledger, counted)
        if (draft.student, draft.assignment) != (twin.student, twin.assignment):
            doubt = draft.why_held() or f"it seems to be {draft.assignment}"
            place = f"{twin.student}'s {twin.assignment}"
            yield f"{twin} is filed as {place}, but {doubt}. See lessons move."


def _copies(course: Course, new: Version) -> Iterator[str]:
    """Report a file that is also filed as another student's, as it is after a wrong guess."""
    for old in course.ledger.versions:
        is_copy = old.digest == new.digest and old.stored and old.student not in ("", new.student)
        if is_copy and (versions.is_nameless(old) or not new.platform):
            command = course.command("move", old.number, new.student or "--aside")
            yield f"{new} is the same file as {old.student}'s {old}. If that is wrong: {command}"
            return


def _drop_spare_copies(course: Course, drafts: list[Version]) -> None:
    needed = {version.stored for version in course.ledger.versions}
    for name in {draft.stored for draft in drafts if draft.stored} - needed:
        (course.root / name).unlink()


def _unused(course: Course, present: list[Version], count: int) -> Iterator[str]:
    """Say which of a download's files do not count. The first ``count`` versions were known."""
    jobs = defaultdict(list)
    for version in present:
        if not version.stored and not version.ruled:
            yield f"{version.name} was not collected: {version.fault}."
        elif version.stored and version.student:
            jobs[version.student, version.assignment].append(version)
    for (student, assignment), came in jobs.items():
        counts = versions.counting(course.ledger, student, assignment)
        came = versions.without_spares(came, counts) or came
        last = versions.latest(came)
        rivals = [v for v in came if v is not counts and v.number > count and not v.fault]
        if counts is None or last is None:
            yield f"{student} was removed, so {came[0]} is only kept."
        elif last.fault and last is not counts:
            yield f"{student}, {assignment}: {last.not_used()}."
        elif last is versions.passed_over(course.ledger, student, assignment):
            command = course.command("choose", last.number)
            yield f"{student}, {assignment}: {last.not_used()}. For {last}: {command}"
        elif last.digest != counts.digest:
            is_chosen = course.ledger.slot(student, assignment).chosen == counts.number
            why = "is the chosen one" if is_chosen else "is later"
            command = course.command("choose", last.number)
            yield f"{student}, {assignment}: {counts} {why}, and counts. For {last}: {command}"
        elif rivals := [v for v in rivals if v.platform != BLACKBOARD or v.time == counts.time]:
            command = course.command("choose", rivals[-1].number)
            yield (
                f"{student}, {assignment}: {len(came)} versions came at once, and {counts} was "
                f"taken. For {rivals[-1]}: {command}"
            )
