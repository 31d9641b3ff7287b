"""Telling whose each file is, in a class's work as a course system delivers it."""

from __future__ import annotations

import re
from pathlib import Path, PurePosixPath

from .archive import SUFFIXES, Broken, Files, archive_files, folder_files, is_clutter
from .handin import spelling
from .lab import Lab, Refusal

CLASS_BYTES = 1 << 30  # of a download that lies in the folder with nothing beside it

# The part of a file's name that says whose it is.
OWNERS = [re.compile(pattern, re.IGNORECASE) for pattern in (
    r"(.+_\d+)_assignsubmission_",  # Moodle
    r"(.+)_attempt_\d{4}(?:-\d\d){5}",  # Blackboard
    r"([^_]+(?:_[^_\d]+)?)(?:_late)?(_\d+)_\d{3,}_",  # Canvas: name, user, file
)]


def owner(entry: str) -> str | None:
    for pattern in OWNERS:
        match = pattern.match(entry)
        if match:
            return re.sub("_late(?=_)", "", "".join(match.groups()), flags=re.IGNORECASE)
    return None


def entries(files: Files) -> list[str]:
    return sorted({path.parts[0] for path in files})


def unwrapped(files: Files) -> Files:
    """The download's own folder or zip is not a student."""
    if len(entries(files)) != 1 or owner(entries(files)[0]):
        return files
    [name] = entries(files)
    try:
        if PurePosixPath(name) not in files:
            inner = {path.relative_to(name): read for path, read in files.items()}
        else:
            inner = archive_files(name, files[PurePosixPath(name)](CLASS_BYTES))
    except Broken:
        return files
    inner = unwrapped(inner)
    of_class = re.search("submissions|export", name.lower()) or any(map(owner, entries(inner)))
    return inner if of_class else files


def owners(lab: Lab, names: list[str], folders: set[str]) -> dict[str, str]:
    """Without a system's pattern, loose files belong together if they are labelled alike."""
    found = {}
    for name in names:
        labels = [match["before"] + match["copy"] for wanted in lab.editable
                  for match in [spelling(wanted).fullmatch(name)] if match and name not in folders]
        numbered = re.match(r"([^_]+_\d{4,})_", name)
        if owner(name) or labels or numbered:
            found[name] = owner(name) or (labels[0].strip(" _-") if labels else "") or \
                (numbered[1] if numbered else "(loose files)")
    for label in set(found.values()):  # as in cs_3210_ann.zip and cs_3210_bo.zip
        wholes = [name for name in found if found[name] == label and not owner(name)
                  and (name in folders or name.lower().endswith(SUFFIXES))]
        found.update({name: name for name in wholes if len(wholes) > 1})
    return {name: found.get(name, name) for name in names}


def submissions(lab: Lab, handins: Path, ours: list[Path]) -> dict[str, Files]:
    """Each student's files, by the name for the mark sheet. `ours` is the grader's own output."""
    if not handins.is_dir() and not handins.name.lower().endswith(SUFFIXES):
        raise Refusal(f"HANDINS: {handins} is not a folder or an archive (name the one that holds "
                      "the class's work)")
    try:
        everything = folder_files(handins, follow_links=True) if handins.is_dir() \
            else archive_files("it", handins)
    except Broken as broken:
        raise Refusal(f"HANDINS: {handins}: {broken}") from None
    everything = {path: read for path, read in everything.items()
                  if handins / path.parts[0] not in ours}
    files = unwrapped(everything)
    folders = {path.parts[0] for path in files if len(path.parts) > 1}
    if handins.is_dir() and files is everything:  # an empty folder is still somebody's
        folders |= {path.name for path in handins.iterdir()
                    if path.is_dir() and path not in ours and not is_clutter(path.name)}
    whose = owners(lab, sorted({*entries(files), *folders}), folders)
    if not whose:
        raise Refusal(f"HANDINS: {handins} is empty")
    if "kernel" in folders and "Makefile" in whose or "handin.json" in whose:
        raise Refusal(f"HANDINS: {handins} is one student's work (name a folder that holds it)")
    rows = {label: names[0] if len(names) == 1 else label for label in whose.values()
            for names in [[name for name in whose if whose[name] == label]]}
    students: dict[str, Files] = {row: {} for row in sorted(rows.values())}
    for path, read in files.items():
        students[rows[whose[path.parts[0]]]][path] = read
    return students
