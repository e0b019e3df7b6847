"""From a download to versions in the ledger, each with its student and assignment, or held."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from lessons_lib.classroom import contents, downloads, platforms, versions
from lessons_lib.classroom.course import Course
from lessons_lib.classroom.labels import Assignments
from lessons_lib.classroom.ledger import Ledger, Version
from lessons_lib.classroom.owners import Owners
from lessons_lib.classroom.platforms import BLACKBOARD, CANVAS, MOODLE, Origin
from lessons_lib.core.records import digest, write

NO_FILE = "the attempt has no file"


def collect(
    course: Course, download: Path, assignment: str = "", times: dict[str, str] | None = None
) -> Iterator[str]:
    """Enter the new files in the ledger, and yield what the instructor must look at.

    ``assignment`` says what the download holds, and ``times`` when Moodle's participants sent it.
    """
    ledger, drafts = course.ledger, _drafts(course, download, assignment)
    _infer_assignments(drafts)
    _even_out_times(drafts)
    for draft in drafts:
        if draft.platform == MOODLE:
            draft.time = (times or {}).get(draft.account, "")
    by_digest = defaultdict(list)
    for version in ledger.versions:
        by_digest[version.digest].append(version)
    known = [next((v for v in by_digest[d.digest] if _is_same_file(v, d)), None) for d in drafts]
    new = [draft for draft, version in zip(drafts, known) if version is None]
    present = [_seen_again(version, draft) for draft, version in zip(drafts, known) if version]
    _assign(course, ledger.held() + new)
    new = _without_extras(new, present)
    count = len(ledger.versions)
    # What the first release collected is ranked first, so that the new files are ranked against it.
    for draft in sorted(new, key=lambda draft: (not _twin(ledger, draft), draft.seen)):
        if twin := _twin(ledger, draft):
            present.append(twin)
            yield from _merge(course, twin, draft)
        else:
            present.append(ledger.add(draft))
            yield from _copies(course, draft)
    is_one_notebook = download.is_file() and [d.name for d in drafts] == [download.name]
    if is_one_notebook and present and present[0].student and present[0].stored:
        versions.choose(ledger, present[0])
    ledger.save()
    _drop_spare_copies(course, drafts)
    yield from _unused(course, present, count)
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


def is_notebook(path: Path) -> bool:
    """Return whether a file is a notebook that can be read."""
    return contents.read(path.read_bytes()).fault != contents.DAMAGED


def _drafts(course: Course, download: Path, assignment: str) -> list[Version]:
    """Return a version, as yet without number or owner, for each file. Notebooks are stored."""
    assignments, drafts, receipts = Assignments(course), [], {}
    for file in downloads.files(download):
        origin = platforms.parse(file.name)
        if platforms.is_receipt(origin):
            receipts[origin.who, origin.time] = file._replace(refusal=NO_FILE)
        else:
            drafts.append(_draft(course, file, assignments, assignment))
    attempts = {(o.who, o.time) for o in (platforms.parse(draft.name) for draft in drafts)}
    drafts += [
        _draft(course, receipts[a], assignments, assignment) for a in receipts.keys() - attempts
    ]
    for draft in drafts:
        origin = platforms.parse(draft.name)
        if receipt := receipts.get((origin.who, origin.time)):
            draft.account = platforms.username(origin, receipt.content)
    return drafts


def _draft(course: Course, file: downloads.File, assignments: Assignments, given: str) -> Version:
    origin = platforms.parse(file.name)
    said = contents.Contents(fault=file.refusal) if file.refusal else contents.read(file.content)
    draft = Version(0, file.name, digest(contents.plain(file.content)), origin.platform)
    draft.account, draft.time, draft.late = origin.account, origin.time, origin.late
    draft.seen, draft.zipped, draft.typed, draft.fault = (
        file.time,
        file.zipped,
        said.typed,
        said.fault,
    )
    draft.assignment, draft.mixup = assignments.of(file.name, said, given)
    first = {CANVAS: f"{origin.upload:020}", BLACKBOARD: origin.time}.get(
        origin.platform, file.time
    )
    draft.order = [first, f"{platforms.copy_number(origin.file):04}"]
    if not file.refusal:
        draft.stored = f"held/{draft.digest[:12]}.ipynb"
        write(course.root / draft.stored, file.content)
    return draft


def _sender(origin: Origin) -> tuple[str, str]:
    return origin.platform, origin.account or origin.who


def _infer_assignments(drafts: list[Version]) -> None:
    """Use that a platform's download is for one assignment: that of most of its notebooks."""
    groups = defaultdict(list)
    for draft in drafts:
        if (origin := platforms.parse(draft.name)).platform:
            groups[origin.platform, origin.above].append((draft, _sender(origin)))
    for group in groups.values():
        counts = Counter(draft.assignment for draft, _ in group if draft.assignment)
        for usual in (name for name in counts if 2 * counts[name] > counts.total()):
            complete = {sender for draft, sender in group if draft.assignment == usual}
            for draft, sender in group:
                if not draft.assignment and not draft.mixup:
                    draft.assignment = usual
                elif draft.assignment not in ("", usual) and sender not in complete:
                    draft.mixup = f"it is {draft.assignment}, in a download of {usual}"
                    draft.assignment = ""


def _even_out_times(drafts: list[Version]) -> None:
    """Give one time to files whose times tell only in which order they were packed or unpacked."""
    groups = defaultdict(list)
    for draft in (draft for draft in drafts if draft.platform in ("", MOODLE)):
        groups[draft.account or re.sub(r" ?\(\d+\)|-Copy\d+", "", draft.name)].append(draft)
    for group in groups.values():
        first, last = min(draft.seen for draft in group), max(draft.seen for draft in group)
        gap = datetime.fromisoformat(last) - datetime.fromisoformat(first)
        if group[0].platform == MOODLE or gap.total_seconds() <= 2:
            for draft in group:
                draft.order[0] = last


def _is_same_file(version: Version, draft: Version) -> bool:
    """Return whether two files with the same content are one upload, downloaded twice."""
    old, new = platforms.parse(version.name), platforms.parse(draft.name)
    if version.platform != draft.platform or versions.is_nameless(version):
        return False
    if new.platform:
        return (_sender(old), old.upload, old.time) == (_sender(new), new.upload, new.time)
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
    version.time, version.account = draft.time or version.time, draft.account or version.account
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
            return _sender(origin), origin.time, origin.above
        return tuple(version.suspects) or (version.name,)

    with_notebook = {parcel(version) for version in new + present if version.stored}
    return [version for version in new if version.stored or parcel(version) not in with_notebook]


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
        for fact in ("name", "platform", "account", "order", "seen", "zipped", "time", "late"):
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
        counts, last = versions.counting(course.ledger, student, assignment), versions.latest(came)
        rivals = [v for v in came if v is not counts and v.number > count and not v.fault]
        if counts is None or last is None:
            yield f"{student} was removed, so {came[0]} is only kept."
        elif last.fault and last is not counts:
            yield f"{student}, {assignment}: {last.not_used()}."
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
