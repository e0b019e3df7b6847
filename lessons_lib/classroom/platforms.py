"""How each learning platform names the files in its download.

Canvas's format is from lib/content_zipper.rb in instructure/canvas-lms, and Moodle's from
mod/assign/classes/downloader.php in moodle/moodle. Blackboard's source is closed: its format is
that of the names and receipts in published downloads.
"""

import re
from datetime import datetime
from typing import NamedTuple

CANVAS, MOODLE, BLACKBOARD = "Canvas", "Moodle", "Blackboard"

_MOODLE = re.compile(r"(?P<who>.*)_(?P<account>\d+)_assignsubmission_[a-z]+_?(?P<file>.*)")
_BLACKBOARD = re.compile(r"(?P<who>.+?_.+?)_attempt_(?P<time>\d{4}(-\d\d){5})_?(?P<file>.*)")
_CANVAS = re.compile(
    r"(?P<who>(?!\d+_)\w*?)(?P<late>_LATE|_late)?_(?P<account>\d+)_"
    r"((?P<upload>\d+)_(?P<file>.+)|text\.html|link\.html)"
)
_ANONYMOUS_CANVAS = re.compile(r"(?P<late>LATE_)?(?P<account>anon_\w{5})_(?P<upload>\d+)_(.+)")


class Origin(NamedTuple):
    """What a platform has written into a file's path. Without a platform, all of it is ``file``."""

    file: str  # The part that the student named.
    platform: str = ""
    who: str = ""  # A name. On Blackboard, the title and the username, joined by an underscore.
    account: str = ""
    upload: int = 0  # Canvas numbers all uploads as they come.
    time: str = ""
    late: bool = False
    above: str = ""  # The folders above the platform's part.
    own: str = ""  # That part.

    def sender(self) -> tuple[str, str]:
        """Return what is the same for all files that one person sends for an assignment."""
        return self.platform, self.account or self.who


def parse(path: str) -> Origin:
    """Return what the outermost part of a path that has a platform's format says.

    >>> origin = parse("leeann_LATE_5521_9934_work.ipynb")
    >>> origin.platform, origin.account, origin.late, origin.file
    ('Canvas', '5521', True, 'work.ipynb')
    """
    parts = path.split("/")
    for place, part in enumerate(parts):
        if origin := _moodle(part) or _blackboard(part) or _canvas(part):
            file = "/".join(filter(None, [origin.file, *parts[place + 1 :]]))
            return origin._replace(file=file, above="/".join(parts[:place]), own=part)
    return Origin(path)


def _moodle(part: str) -> Origin | None:
    found = _MOODLE.fullmatch(part)
    return found and Origin(found["file"], MOODLE, found["who"], found["account"])


def _blackboard(part: str) -> Origin | None:
    if not (found := _BLACKBOARD.fullmatch(part)):
        return None
    try:
        time = datetime.strptime(found["time"], "%Y-%m-%d-%H-%M-%S")
    except ValueError:
        return None
    return Origin(found["file"], BLACKBOARD, found["who"], time=time.isoformat())


def _canvas(part: str) -> Origin | None:
    if found := _ANONYMOUS_CANVAS.fullmatch(part):
        who, file = "", found[4]
    elif "." in part and (found := _CANVAS.fullmatch(part)):  # Canvas makes no folders.
        who, file = found["who"], found["file"] or ""
    else:
        return None
    upload = int(found["upload"] or 0)
    return Origin(file, CANVAS, who, found["account"], upload, late=bool(found["late"]))


def is_receipt(origin: Origin) -> bool:
    """Return whether a file is the text that Blackboard adds to each attempt."""
    return origin.platform == BLACKBOARD and origin.file == ".txt"


def username(origin: Origin, receipt: bytes) -> str:
    """Return the username in the first line of a receipt, as in "Name: Ann Lee (ann_lee)"."""
    found = re.match(r".*\(([^()]+)\)\s*$", receipt.decode(errors="replace").partition("\n")[0])
    return found[1] if found and origin.who.endswith(f"_{found[1]}") else ""


def copy_number(file: str) -> int:
    """Return the number that a browser, Canvas or Jupyter gives to a second file of one name.

    >>> [copy_number(f"a3-newton{end}.ipynb") for end in ("", " (1)", "-2", "-Copy3")]
    [0, 1, 2, 3]
    """
    found = re.search(r"(?:\((\d{1,4})\)|-(?:Copy)?(\d{1,4}))\.ipynb", file)
    return int(found[1] or found[2]) if found else 0
