"""What the name of a file in a class's download says about whose it is."""

from __future__ import annotations

import re
from datetime import datetime
from pathlib import PurePosixPath

from .archive import SUFFIXES

# Names that only a course system gives, so that they prove whose a file is. The groups name the
# student.
CERTAIN = [
    r"(.+?_\d+)_assignsubmission_",  # Moodle
    r"(.+?)_attempt_\d{4}(?:-\d\d){5}",  # Blackboard
    r"(\d+-\d+ - .+?) ?- [^-]*\d{4} \d{3,4}\b",  # Brightspace
    r"(.+?\([^()]+\))_(?:submission attachment|timestamp)",  # Sakai, without folders
]

VERSION = r"(version) \d+$"  # of the folders in which Teams keeps one student's attempts

# Canvas writes NAME_USER_FILE_ before a file's name, where USER and FILE are numbers. People write
# such names too, as in lab_9_20260117_ada.zip, so they prove nothing. The second reading is for a
# short USER, and for a group whose name ends in a long number of its own.
CANVAS_FILE = r"_(?:\d{3,}_|text\.html|link\.html)"
CANVAS = r"(.+?)(?:_late)?(_\d{3,})" + CANVAS_FILE
CANVAS_OTHERWISE = r"(.+(?<!_late))(?:_late)?(_\d+)" + CANVAS_FILE
CANVAS_ANONYMOUS = r"(?:late_)?(anon_[a-z\d]+)_(?:\d+_|text\.html|link\.html)"

# Where a name tells a student's attempts apart, and the forms that the date may have there.
ATTEMPT_DATE = re.compile(r"_attempt_([\d-]{19})|- ([^-]*\d{4} \d{3,4}(?: [AP]M)?)")
DATE_FORMS = ["%Y-%m-%d-%H-%M-%S",
              *(f"{day} %Y {time}" for day in ("%b %d", "%B %d", "%d %b", "%d %B")
                for time in ("%I%M %p", "%H%M"))]

# What a browser or a course system adds to a name that is taken. A longer number is somebody's id.
COPY_MARK = re.compile(r"(?: ?\(\d{1,3}\)|-\d|(?: -)? copy(?: \d+)?)+$", re.IGNORECASE)

# A course system's own lists of the class.
CLASS_LIST = re.compile(r"index\.html?|submission_metadata\.yml|.*\.(csv|xlsx?|ods)", re.IGNORECASE)


def owner(name: str, patterns: list[str]) -> str | None:
    """The student, by the first of the patterns that fits the name."""
    for pattern in patterns:
        match = re.match(pattern, name, re.IGNORECASE)
        if match:
            return "".join(match.groups())
    return None


def attempt(name: str) -> float | None:
    """A number that is greater for a student's later attempt, if the name tells."""
    if owner(name, [VERSION]):
        return float(name.split()[1])
    dated = ATTEMPT_DATE.search(name)
    if not dated:
        return None
    date = (dated[1] or dated[2]).replace(",", "")
    date = re.sub(r" (\d{3})\b", r" 0\1", date)  # Brightspace writes 1:15 as 115
    for form in DATE_FORMS:
        try:
            return (datetime.strptime(date, form) - datetime.min).total_seconds()
        except ValueError:
            continue
    return None


def is_archive(name: str) -> bool:
    return name.lower().endswith(SUFFIXES)


def label(name: str, usual: list[str]) -> str:
    """What somebody has added to one of the `usual` names, such as the ada of ada_retry.c.

    A name that holds none of them is all label, but for its suffix.
    """
    suffixes = {*SUFFIXES, ".txt", ".pdf",
                *(PurePosixPath(other).suffix.lower() for other in usual)}
    stem = PurePosixPath(name)
    while stem.suffix and stem.suffix.lower() in suffixes:
        stem = PurePosixPath(stem.stem)
    stems = sorted((PurePosixPath(other).stem for other in usual), key=len, reverse=True)
    any_stem = "|".join(map(re.escape, stems))
    # A whole word is looked for first, since a student's own name may hold one: bio_fabio.c.
    for pattern in (rf"(.*)(?<![a-z])(?:{any_stem})(?![a-z])(.*)", rf"(.*)(?:{any_stem})(.*)"):
        parts = re.fullmatch(pattern, str(stem), re.IGNORECASE)
        if parts:
            return (parts[1].rstrip(" _-.") + parts[2]).strip(" _.")
    return str(stem)


def without_copy_mark(text: str) -> str:
    return COPY_MARK.sub("", text).strip(" _-.")


def words(text: str) -> tuple[str, ...]:
    """So that Ada-Lee and ada_lee compare as equal."""
    return tuple(re.findall(r"[^\W_]+", text.casefold()))
