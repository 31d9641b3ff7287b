"""Finding the students in a class's work, as a course system or an instructor has left it.

Each folder and archive is looked into, and grouping.py sorts its entries into rows. If several of
those rows hold the lab's work, it is a class or a section of one. Otherwise it is one student's.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from . import naming
from .archive import ARCHIVE_BYTES, FOLDER_MARK, Broken, Files, archive_files, folder_files
from .grouping import GUESS, Entry, Row, listed, overlap, rows_of
from .handin import DEPTH, MANIFEST, spelling
from .lab import ANSWERS, Lab, Refusal
from .term import all_labs

CLASS_BYTES = 1 << 30  # of an archive that may hold a class
CLASS_ARCHIVES = 20_000  # that are looked into; any more count as one student's each
PATH_DEPTH = 32  # how many folders down a class may lie
TOP = PurePosixPath()


@dataclass
class Student:
    files: Files
    notes: list[str]  # whatever had to be guessed


@dataclass
class Roster:
    students: dict[str, Student] = field(default_factory=dict)  # by the name for the mark sheet
    file_count: int = 0  # that went to them, where an archive of a student's counts as one
    left_out: list[str] = field(default_factory=list)  # the course system's own lists


class Survey:
    """Looks through a download, to learn which of the lab's files each entry holds."""

    def __init__(self, lab: Lab) -> None:
        self.lab = lab
        self.code = [name for name in lab.editable if name != ANSWERS]
        self.usual = [*lab.editable, "handin.zip",
                      *(f"handin-{other.name}.zip" for other in all_labs())]
        self.archives = 0

    def rows(self, folder: PurePosixPath, files: Files) -> list[Row]:
        """The rows that the entries of `folder` would make, if it were the class."""
        by_entry: dict[str, Files] = {}
        for path, read in files.items():
            if path != folder / FOLDER_MARK:
                by_entry.setdefault(path.parts[len(folder.parts)], {})[path] = read
        entries = []
        for name in sorted(by_entry):
            path = folder / name
            is_loose = path in files and not naming.is_archive(name)
            entry = Entry(path, real_files(by_entry[name]), is_loose)
            entry.file_count = len(entry.files)
            if is_loose:
                entry.holds = self.taken_for(name)
            else:
                self.look_into(entry, by_entry[name], alone=len(by_entry) == 1)
            entries.append(entry)
        return rows_of(entries, self.usual)

    def taken_for(self, name: str) -> set[str]:
        """The editable file that a loose one is named after, if any."""
        spelled = {wanted for wanted in self.lab.editable if spelling(wanted).fullmatch(name)}
        found = PurePosixPath(name.lower())
        return spelled or {wanted for wanted in self.code
                           if PurePosixPath(wanted).suffix == found.suffix
                           and PurePosixPath(wanted).stem in found.stem}

    def unpacked(self, entry: Entry, alone: bool) -> Files:
        """What an archive holds, as if it were a folder."""
        depth = sum(map(naming.is_archive, entry.path.parts))
        self.archives += 1
        if depth > DEPTH or self.archives > CLASS_ARCHIVES:
            raise Broken("too many archives")
        limit = CLASS_BYTES if alone or depth == 1 else ARCHIVE_BYTES
        inner = archive_files(entry.name, entry.files[entry.path](limit), mark_folders=True)
        return {entry.path / name: read for name, read in inner.items()}

    def is_one_tree(self, folder: PurePosixPath, files: Files) -> bool:
        """A student's tree, or what `make handin` packed of it, with no class's archives on top."""
        top = {path.parts[len(folder.parts)] for path in files}
        if sum(map(naming.is_archive, top)) > 1 and "Makefile" not in top:
            return False
        return (MANIFEST in top or {"Makefile", "kernel"} <= top
                or any(folder / name in files for name in self.code))

    def look_into(self, entry: Entry, files: Files, alone: bool) -> None:
        """What is not looked into counts as a whole hand-in, so that it keeps a row of its own."""
        entry.holds = set(self.lab.editable)
        try:
            if entry.path in files:
                files = self.unpacked(entry, alone)
        except Broken:  # its row will give the reason, when it is graded
            return
        if self.is_one_tree(entry.path, files) or len(entry.path.parts) > PATH_DEPTH:
            return

        rows = self.rows(entry.path, files)
        inside = [inner for row in rows for inner in row.entries]
        entry.holds = {name for inner in inside for name in inner.holds}
        if not naming.owner(entry.name, naming.CERTAIN):
            entry.rows = rows
            entry.is_class = makes_a_class(rows)
        if overlap(rows) and not entry.is_class:
            entry.notes.append(several_copies(rows))
        entry.notes += [note for inner in inside for note in inner.notes]
        if any(inner.is_replaced or inner.has_replaced for inner in inside):
            # A student's own folder holds the attempts, as with Teams.
            entry.has_replaced = True
            entry.files = current_files(inside)
            entry.notes += [note for row in rows for note in row.notes
                            if not note.startswith(GUESS)]


def real_files(files: Files) -> Files:
    return {path: read for path, read in files.items() if path.name != FOLDER_MARK}


def current_files(entries: list[Entry]) -> Files:
    return {path: read for entry in entries if not entry.is_replaced
            for path, read in entry.files.items()}


def several_copies(parts: list[Row] | list[Entry]) -> str:
    names = listed(part.path.name for part in parts if part.work)
    return f"{GUESS} {names} hold the same file more than once, but were taken as one student's"


def makes_a_class(rows: list[Row]) -> bool:
    """One student may keep an old copy beside bio.c, so rows without a label do not count."""
    return (overlap(row for row in rows if row.label)
            or sum(row.by_system for row in rows) > 1
            or any(entry.is_class for row in rows for entry in row.entries))


def is_class_list(row: Row) -> bool:
    return not row.by_system and all(
        entry.is_loose and not entry.holds and naming.CLASS_LIST.fullmatch(entry.name)
        for entry in row.entries)


def may_be_hand_in(row: Row, work: set[str]) -> bool:
    """It holds all of `work`, or it holds none of it but is no mere document."""
    if row.work:
        return row.work == work
    names = [path.name for entry in row.entries for path in entry.files]
    return not names or any(name.endswith((".c", ".S")) or naming.is_archive(name)
                            for name in names)


def is_wrapper(entry: Entry) -> bool:
    """An entry that holds all the work there is needs fewer signs to be taken for the class."""
    rows = entry.rows
    return (entry.is_class
            or any(row.by_system for row in rows)
            or bool(rows and re.search("submissions|export", entry.name, re.IGNORECASE))
            or sum(bool(row.label) and may_be_hand_in(row, entry.work) for row in rows) > 1)


def unwrapped(rows: list[Row], folder: PurePosixPath) -> tuple[list[Row], PurePosixPath]:
    """The download's own folders and zip are no students. Returns the rows, and where they lie."""
    main = [row for row in rows if row.work] or [row for row in rows if not is_class_list(row)]
    if len(main) != 1 or len(main[0].entries) != 1:
        return rows, folder
    [entry] = main[0].entries
    inner, inner_folder = unwrapped(entry.rows, entry.path)
    if inner_folder != entry.path or is_wrapper(entry):
        return [row for row in rows if row is not main[0]] + inner, inner_folder
    if overlap(entry.rows) or makes_a_class(entry.rows):  # the call above may have found one
        entry.is_class = True
    elif len(entry.rows) > 1:
        entry.notes.append(f"{GUESS} {listed(row.path.name for row in entry.rows)} were taken as "
                           "one student's, since they hold one hand-in between them")
    return rows, folder


def with_sections_opened(rows: list[Row]) -> list[Row]:
    """A row that is really a part of the class gives way to the rows inside it."""
    opened = []
    for row in rows:
        entry = row.entries[0]
        if not entry.is_class or len(row.entries) > 1:
            opened.append(row)
            continue
        for inner in entry.rows:
            if not inner.by_system and not inner.entries[0].is_class:
                inner.notes.append(f"{GUESS} {entry.name} holds more than one hand-in, so each "
                                   "has a row")
        opened += with_sections_opened(entry.rows)
    return opened


def student_of(row: Row) -> Student:
    entries = [entry for entry in row.entries if not entry.is_replaced]
    notes = row.notes + [note for entry in entries for note in entry.notes]
    if overlap(entries):
        notes.append(several_copies(entries))
    return Student(current_files(entries), list(dict.fromkeys(notes)))


def download(handins: Path, ours: list[Path]) -> Files:
    if not handins.is_dir() and not naming.is_archive(handins.name):
        raise Refusal(f"HANDINS: {handins} is not a folder or an archive (name the one that holds "
                      "the class's work)")
    try:
        if handins.is_dir():
            files = folder_files(handins, follow_links=True, mark_folders=True)
        else:
            files = archive_files("it", handins, mark_folders=True)
    except Broken as broken:
        raise Refusal(f"HANDINS: {handins}: {broken}") from None
    top = {path.parts[0] for path in files}
    if MANIFEST in top or {"Makefile", "kernel"} <= top:
        raise Refusal(f"HANDINS: {handins} is one student's work (name a folder that holds it)")
    return {path: read for path, read in files.items()
            if not any((handins / path).is_relative_to(output) for output in ours)}


def read_class(lab: Lab, handins: Path, ours: list[Path]) -> Roster:
    """Every file goes to one student, or is named as left out. `ours` is the grader's output."""
    rows, folder = unwrapped(Survey(lab).rows(TOP, download(handins, ours)), TOP)
    roster = Roster()
    for row in sorted(with_sections_opened(rows), key=lambda row: row.path):
        name = str(row.path.relative_to(folder) if folder in row.path.parents else row.path)
        if is_class_list(row):
            roster.left_out.append(name)
            continue
        while name in roster.students:  # a label may be the name of another entry too
            name += "+"
        roster.students[name] = student_of(row)
        roster.file_count += sum(entry.file_count for entry in row.entries)
    if not roster.students:
        raise Refusal(f"HANDINS: {handins} is empty, or holds nobody's work")
    return roster
