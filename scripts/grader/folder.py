"""Which files of a lab's folder its author meant.

Systems and editors leave files of their own, and a name is easily misspelt. Either could give a
solution away: a handout has every file that is not in instructor/ or hidden/, spelt just so.
"""

from __future__ import annotations

import difflib
import re
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path

from .edits import EDIT_HEAD
from .lab import ANSWERS, Refusal, shown, warn
from .text import decode

# What nobody makes on purpose, in lower case. It is passed over without a word.
CLUTTER = """
    *zone.identifier *:com.dropbox.* .ds_store ._* __macosx thumbs.db desktop.ini .directory
    .git .idea .vs .ipynb_checkpoints __pycache__ *.pyc .nfs* .fuse_hidden*
    *~ ~$* #* .#* .~lock.* *.sw? *.kate-swp *.save *.save.[0-9] *.bak *.old *.orig *.rej
""".split()

# What a browser or a file manager adds to the name of a copy, as in `x (1).c` or `x - Copy.c`.
COPY_MARK = re.compile(r"( ?\(\d+\)| (- )?copy( \d+)?| \([^()]*copy[^()]*\)| \d+(?=\.[chS]$))+"
                       r"(?=\.|$)", re.IGNORECASE)

EDITS = [f"{name}.edits" for name in
         ("start", "solution", "given", "hide", "stand-in", "bugs", "others", "independent")]
NOTES = ["requirements.txt", "equivalent.txt", ANSWERS]
FOLDERS = ["instructor", "hidden", "given"]
# The files that the grader looks for, by the folder that they are in.
EXPECTED = {".": ["README.md", "lab.ini", "lab.mk", "tests.c"],
            "hidden": ["hidden.ini", "lab.mk", "tests.c"],
            "instructor": EDITS + NOTES}
LIKENESS = 0.83  # enough to take `hiddne` for `hidden`, but not `instructions` for `instructor`
CODE = (".c", ".h", ".S")
ARCHIVES = (".zip", ".tar", ".gz", ".tgz", ".7z")
# In a map of requirements, a quoted sentence has a test and a wrong answer indented beneath it.
MAP_ENTRY = re.compile(r"^[^\s#].*(?<!\\)\n[ \t]+(- |\w[\w.-]* )\S", re.MULTILINE)
OPENING_BYTES = 16 << 10


@cache
def is_clutter(name: str) -> bool:
    return any(fnmatchcase(name.lower(), pattern) for pattern in CLUTTER)


def is_copy(path: Path) -> bool:
    """Is it named as a copy of something that lies beside it?"""
    original = COPY_MARK.sub("", path.name)
    return original not in ("", path.name) and path.with_name(original).exists()


def wanted_entries(folder: Path) -> list[Path]:
    """What a folder holds, without clutter and copies. A copy may be the newer, so it warns."""
    entries = []
    for path in sorted(folder.iterdir()):
        if is_clutter(path.name):
            continue
        if is_copy(path):
            warn(f"{shown(path)} is left out, as a copy of {COPY_MARK.sub('', path.name)} (remove "
                 "or rename it)")
        else:
            entries.append(path)
    return entries


def plain_name(path: Path) -> str:
    """The name without capitals, the mark of a copy, or the .txt that Notepad adds."""
    name = COPY_MARK.sub("", path.name).strip().lower()
    return re.sub(r"(\.\w+)\.txt$", r"\1", name)


def is_like(name: str, other: str) -> bool:
    return bool(difflib.get_close_matches(Path(name).stem, [Path(other).stem], 1, LIKENESS))


def nearest(name: str, names: list[str]) -> str:
    """The one of `names` that it is probably meant for, or else the empty string."""
    for other in names:
        if name.startswith(Path(other).stem) or is_like(name, other):
            return other
    return ""


def holds_edits(path: Path) -> bool:
    """Goes by the contents too, since the slip may be in the suffix, as in solution.txt."""
    if not path.is_file() or path.name == "README.md":
        return False
    with path.open("rb") as file:
        lines = decode(file.read(OPENING_BYTES)).split("\n")
    return plain_name(path).endswith(".edits") or any(EDIT_HEAD.match(line.strip())
                                                      for line in lines)


def is_instructors(path: Path) -> bool:
    """Do its contents show that a file or folder is not for students?"""
    if path.is_dir():
        return any(is_instructors(inner) for inner in path.rglob("*") if inner.is_file())
    if plain_name(path) == "requirements.txt":
        return bool(MAP_ENTRY.search(decode(path.read_bytes())))
    return plain_name(path) == "hidden.ini" or holds_edits(path)


def is_only_named_alike(path: Path, place: str) -> bool:
    """Is it for students, as hidden-data/ or a list of Python's packages may be?"""
    name, right = plain_name(path).lstrip("._"), Path(place).name
    if right in FOLDERS:
        is_slip = is_like(name, right) and not re.match(rf"{right}[^s.]", name)
        return not is_slip and not is_instructors(path)
    return right == "requirements.txt" and path.parent.name not in FOLDERS \
        and not is_instructors(path)


def meant_as(path: Path, lab_folder: Path) -> str:
    """The place that the grader would look for this file or folder in, if it has one."""
    name, parent = plain_name(path), str(path.parent.relative_to(lab_folder))
    if path.is_dir() or name.endswith(ARCHIVES):
        return nearest(name.lstrip("._"), FOLDERS) if parent == "." else ""
    for expected in EXPECTED.get(parent, []):
        if name == expected.lower():
            return f"{parent}/{expected}"
    if name.endswith(".ini") and nearest(name, ["hidden.ini"]):
        return "hidden/hidden.ini"
    if name in NOTES and parent in EXPECTED:
        return f"instructor/{name}"
    if nearest(name, EDITS) and holds_edits(path):
        return f"instructor/{nearest(name, EDITS)}"
    if nearest(name, NOTES) and parent == "instructor":
        return f"instructor/{nearest(name, NOTES)}"
    return ""


def is_astray(path: Path, lab_folder: Path) -> bool:
    """Is it misspelt or misplaced? It refuses if the lab would go wrong for want of the file."""
    place = meant_as(path, lab_folder)
    right = lab_folder / place
    if not place or right == path:
        return False
    if is_only_named_alike(path, place):
        warn(f"{shown(path)} goes out to students (if it is meant as {Path(place)}, give it just "
             "that name and place)")
        return False
    # On a Mac's or a Windows disk, `hidden` exists if `Hidden` does. Only a listing tells which.
    is_there = right.exists() and right in right.parent.iterdir()
    if not is_there and right.name not in NOTES:
        raise Refusal(f"{shown(path)} would not be used as {Path(place)} (give it just that name "
                      "and place, or a name that is unlike it)")
    warn(f"{shown(path)} is left out: the lab uses only {Path(place)} (remove or rename it)")
    return True


def files_under(folder: Path, lab_folder: Path) -> list[Path]:
    files = []
    for path in wanted_entries(folder):
        top = path.relative_to(lab_folder).parts[0]
        if is_astray(path, lab_folder):
            continue
        if not path.exists():
            warn(f"{shown(path)} is left out, as a link to nothing")
        elif path.is_dir() and path.is_symlink() and top not in FOLDERS:
            warn(f"{shown(path)} is left out, as a link to a folder (copy the folder here)")
        elif path.is_dir():
            files += files_under(path, lab_folder)
        elif path.name not in EDITS and holds_edits(path):
            warn(f"{shown(path)} is left out: edits are read only from these files of instructor/: "
                 + ", ".join(EDITS))
        elif path.suffix in CODE and top != "instructor" and COPY_MARK.search(path.name):
            raise Refusal(f"{shown(path)} has the name of a copy, which make cannot build (rename "
                          f"it {COPY_MARK.sub('', path.name)})")
        elif path.is_file():
            files.append(path)
    return files


def lab_files(lab_folder: Path) -> dict[str, Path]:
    """Every file that the author meant, by its path from the lab's folder."""
    return {str(path.relative_to(lab_folder)): path
            for path in files_under(lab_folder, lab_folder)}
