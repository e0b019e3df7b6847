"""What can be told of a download's files before asking whose they are."""

import re
from collections import Counter, defaultdict
from pathlib import Path

from lessons_lib.classroom import contents, downloads, platforms, versions
from lessons_lib.classroom.course import Course
from lessons_lib.classroom.labels import Assignments
from lessons_lib.classroom.ledger import Version
from lessons_lib.classroom.platforms import BLACKBOARD, CANVAS, MOODLE
from lessons_lib.core.records import digest, write

NO_FILE = "the attempt has no file"


def drafts(course: Course, download: Path, assignment: str) -> list[Version]:
    """Return a version, as yet without number or owner, for each file. Notebooks are stored."""
    assignments, found, receipts = Assignments(course), [], {}
    for file in downloads.files(download):
        if platforms.is_receipt(origin := platforms.parse(file.name)):
            receipts[origin.who, origin.time] = file._replace(refusal=NO_FILE)
        else:
            found.append(_draft(course, file, assignments, assignment))
    attempts = {_attempt(draft) for draft in found}
    for attempt in sorted(receipts.keys() - attempts):
        found.append(_draft(course, receipts[attempt], assignments, assignment))
    for draft in found:
        if receipt := receipts.get(_attempt(draft)):
            draft.account = platforms.username(platforms.parse(draft.name), receipt.content)
    _infer_assignments(found)
    _even_out_times(found)
    _label_parcels(found)
    return found


def _attempt(draft: Version) -> tuple[str, str]:
    origin = platforms.parse(draft.name)
    return origin.who, origin.time


def _draft(course: Course, file: downloads.File, assignments: Assignments, given: str) -> Version:
    origin, key = platforms.parse(file.name), digest(contents.plain(file.content))
    said = contents.Contents(fault=file.refusal) if file.refusal else contents.read(file.content)
    assignment, mixup = assignments.of(file.name, said, given)
    orders = {CANVAS: f"{origin.upload:020}", BLACKBOARD: origin.time}
    stored = "" if file.refusal else f"held/{key[:12]}.ipynb"
    if stored:
        write(course.root / stored, file.content)
    return Version(
        number=0,
        name=file.name,
        digest=key,
        platform=origin.platform,
        account=origin.account,
        order=[orders.get(origin.platform, file.time), f"{platforms.copy_number(origin.file):04}"],
        seen=file.time,
        zipped=file.zipped,
        time=origin.time,
        late=origin.late,
        typed=said.typed,
        fault=said.fault,
        blank=assignments.is_blank(said),
        stored=stored,
        assignment=assignment,
        mixup=mixup,
    )


def _infer_assignments(drafts: list[Version]) -> None:
    """Use that a platform's download is for one assignment: that of most of its notebooks."""
    groups = defaultdict(list)
    for draft in drafts:
        if (origin := platforms.parse(draft.name)).platform:
            groups[origin.platform, origin.above].append((draft, origin.sender()))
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


def _label_parcels(drafts: list[Version]) -> None:
    """Give one label to the files that one sender has in this download, attempt by attempt."""
    download = sorted((draft.name, draft.digest) for draft in drafts)
    key = digest(ascii(download).encode())
    for draft in drafts:
        origin = platforms.parse(draft.name)
        parcel = ascii((key, origin.sender(), origin.time, origin.above))
        draft.parcels = [digest(parcel.encode())[:12]]


def _even_out_times(drafts: list[Version]) -> None:
    """Give one time to files whose times tell only in which order they were packed or unpacked."""
    groups = defaultdict(list)
    for draft in (draft for draft in drafts if draft.platform in ("", MOODLE)):
        groups[draft.account or re.sub(r" ?\(\d+\)|-Copy\d+", "", draft.name)].append(draft)
    for group in groups.values():
        first, last = min(draft.seen for draft in group), max(draft.seen for draft in group)
        if group[0].platform == MOODLE or versions.is_one_time(first, last):
            for draft in group:
                draft.order[0] = last
