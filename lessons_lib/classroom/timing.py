"""The times of Moodle's files. They stand in a worksheet, which may not be of the zip's day."""

from collections.abc import Iterator

from lessons_lib.classroom.ledger import Ledger, Version


def date(
    ledger: Ledger, present: list[Version], times: dict[str, str], retime: bool
) -> Iterator[str]:
    """Give a download's files their senders' times, unless those deny what is known.

    With ``retime`` the instructor vouches for the worksheet, and what it denies gives way.
    """
    denied = {v.number: _denied(ledger, v, times[v.account]) for v in present}
    numbers = {version.number for version in present}
    for version in present:
        time, others = times[version.account], denied[version.number]
        if retime:
            for other in (other for other in others if other.number not in numbers):
                yield from _set(ledger, other, "")
            yield from _set(ledger, version, time)
        elif not version.time:
            yield from _set(ledger, version, "" if others else time)
    # A file that was added to a folder explains why the folder's time is not its neighbour's.
    explained = {v.account for v in present if v.time == times[v.account]}
    for version in present:
        if version.time and version.account not in explained:
            yield (
                f"{version} keeps its time, {_shown(version.time)}, though this worksheet says "
                f"{_shown(times[version.account])}. If it is of the zip's day, add --retime."
            )


def _denied(ledger: Ledger, version: Version, time: str) -> list[Version]:
    """Return the sender's other files that have this time, or came earlier and have a later one."""
    sender = version.platform, version.account, version.assignment
    return [
        other
        for other in ledger.versions
        if (other.platform, other.account, other.assignment) == sender
        and other is not version
        and (other.time == time or (other.time > time and other.seen < version.seen))
    ]


def _set(ledger: Ledger, version: Version, time: str) -> Iterator[str]:
    if version.time not in ("", time):
        yield (
            f"The time of {version} was {_shown(version.time)}, and is now {_shown(time)}. "
            "To undo: grade the earlier zip and worksheet with --retime."
        )
    version.time, version.mistimed = time, not time
    for edit in (v for v in ledger.versions if v.edit_of == version.number):
        yield from _set(ledger, edit, time)


def _shown(time: str) -> str:
    return time[:16].replace("T", " ") or "unknown"
