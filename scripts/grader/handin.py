"""One student's work: packing it, and finding the lab's editable files in whatever arrives."""

from __future__ import annotations

import io
import json
import re
import zipfile
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from .archive import ARCHIVE_BYTES, SUFFIXES, Broken, Files, archive_files
from .lab import ANSWERS, Lab, Refusal
from .old_names import RELEASE, is_old_start, path_today
from .term import labs_in_tree, record_of
from .text import as_source, is_text

MANIFEST = "handin.json"
FILE_BYTES = 256 << 10
DEPTH = 4  # of archives inside archives
ARCHIVES = 32  # in one submission
DOCUMENTS = (b"{\\rtf", b"%PDF", b"<!DOCTYPE", b"<html")  # how they begin


@dataclass
class Submission:
    student: str
    files: dict[str, bytes]
    notes: list[str] = field(default_factory=list)  # whatever was missing, or had to be guessed
    remarks: list[str] = field(default_factory=list)  # worth knowing, but no excuse for a zero
    release: int = 0  # whose handout it was written in; 0 if it does not say

    def lay_over(self, tree: Path) -> None:
        """A file that is as it was keeps its date, so that make builds no more than it must."""
        for name, data in self.files.items():
            (tree / name).parent.mkdir(parents=True, exist_ok=True)
            if not (tree / name).exists() or (tree / name).read_bytes() != data:
                (tree / name).write_bytes(data)


def editable_in_tree(lab: Lab) -> list[str]:
    """Labs that share a tree hand in all of its files, since those must build together."""
    names = {name: None for other in labs_in_tree(lab) for name in other.editable}
    return sorted(names, key=lambda name: name == ANSWERS)


def pack(lab: Lab, tree: Path, student: str, out: Path) -> list[str]:
    names = [name for name in editable_in_tree(lab) if name != ANSWERS or (tree / name).exists()]
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        manifest = {"lab": lab.name, "student": student, "release": RELEASE}
        archive.writestr(MANIFEST, json.dumps(manifest))
        for name in names:
            data = lab.place(name, tree).read_bytes()
            if len(data) > FILE_BYTES:
                raise Refusal(f"{name} has {len(data)} bytes, the limit is {FILE_BYTES}")
            archive.writestr(name, data)
    out.parent.mkdir(parents=True, exist_ok=True)
    out.write_bytes(packed.getvalue())
    return names


def spelling(name: str) -> re.Pattern[str]:
    """A file's name as browsers and course systems change it: smith_123_bio-1.c, bio (1).c.txt."""
    path, copy = PurePosixPath(name), r"(?: ?\(\d+\)|[-_ .]\d+|(?: -)? copy(?: \d+)?)"
    return re.compile(rf"(?P<before>(?:.*[-_ .)\]])?){re.escape(path.stem)}(?P<copy>{copy}*)"
                      rf"{re.escape(path.suffix)}{copy}*(?:\.txt)?", re.IGNORECASE)


def own_work(files: Files, pristine: Path) -> Files:
    """Of a whole tree, drops what make built and the rest of the handout, but for its Makefile."""
    roots = {path.parent for path in files if path.name == "Makefile"}
    roots |= {path.parents[2] for path in files if path.match("kernel/*/*.c")}
    handed_out = set(record_of(pristine).get("checksums", {})) - {"Makefile"}
    return {path: read for path, read in files.items() if not any(
        root / "build" in path.parents or str(path.relative_to(root)) in handed_out
        for root in roots.intersection(path.parents))}


def opened(files: Files, pristine: Path, troubles: list[str]) -> Files:
    """The files that could be the student's work, with each archive as if it were a folder."""
    found: Files = {}
    pending, count, room = [(files, 0)], 0, 2 * ARCHIVE_BYTES
    while pending:
        files, depth = pending.pop()
        for path, read in own_work(files, pristine).items():
            found[path] = read
            if path.name.lower().endswith(SUFFIXES) or (len(files) == 1 and not path.suffix):
                count += 1
                if depth == DEPTH or count > ARCHIVES or room < 0:
                    raise Broken("it has too many archives, or too many inside one another")
                try:
                    data = read(ARCHIVE_BYTES)
                    room -= len(data)
                    inner = archive_files(path.name, data)
                    pending.append(({path / name: inner[name] for name in inner}, depth + 1))
                except Broken as broken:
                    troubles.append(str(broken))
    return found


def as_text(path: PurePosixPath, data: bytes) -> bytes:
    """As the compiler can read it, whichever editor saved it."""
    if not data or not is_text(data) or data.startswith(DOCUMENTS):
        raise Broken(f"{path.name} is {'not plain text' if data else 'empty'}")
    return as_source(data)


def candidates(files: Files, name: str, wanted: list[str]) -> list[PurePosixPath]:
    """Under its own name or a download's, else under one that holds it, else by its suffix."""
    path = PurePosixPath(name)
    alike = [other for other in wanted if other.endswith(path.suffix)]
    rest = [found for found in files if found.suffix.lower() == path.suffix.lower()
            and not any(spelling(other).fullmatch(found.name) for other in wanted)]
    own_path = [found for found in files
                if found.match(name) or path_today("/".join(found.parts[-3:])) == name]
    named = [found for found in files if spelling(name).fullmatch(found.name)]
    return [found for found in named  # in its own folder, the rest are the student's old copies
            if found in own_path or found.parent not in [own.parent for own in own_path]] \
        or [found for found in rest if path.stem in found.stem.lower()] \
        or (rest if len(alike) == 1 and name != ANSWERS else [])


def choose(lab: Lab, files: Files, found: list[PurePosixPath], name: str, pristine: Path,
           remarks: list[str]) -> tuple[PurePosixPath, bytes]:
    """A copy is no rival if it is alike, or as it was handed out, or astray in a worked tree."""
    def is_start(data: bytes) -> bool:
        return data == as_source((pristine / name).read_bytes()) or is_old_start(lab.name, data)

    for root in [path.parent for path in files if path.name == "Makefile"]:
        for own in [path for path in found if root in path.parents
                    and path_today(str(path.relative_to(root))) == name]:
            if not is_start(as_text(own, files[own](FILE_BYTES))):
                found = [path for path in found if path == own or root not in path.parents]
    versions = {as_text(path, files[path](FILE_BYTES)): path for path in reversed(found)}
    starts = [data for data in versions if is_start(data)]
    if len(versions) > 1 and starts:
        unchanged = versions.pop(starts[0])
        if name != ANSWERS:
            remarks.append(f"{unchanged} is as it was handed out, so another copy was graded")
    if len(versions) > 1:
        raise Broken(f"it holds {len(versions)} different copies of {name}: "
                     + ", ".join(sorted(map(str, versions.values()))))
    [(data, path)] = versions.items()
    return path, data


def read_manifests(lab: Lab, files: Files) -> tuple[Submission, Files]:
    """What the manifest says, and the files without any archive that is for another lab."""
    submission = Submission("", {})
    others, ours = [], [other.name for other in labs_in_tree(lab)]
    manifests = {}
    for path in [path for path in files if path.name == MANIFEST]:
        try:
            manifests[path] = dict(json.loads(files[path](FILE_BYTES)))
        except (Broken, ValueError, TypeError, RecursionError):
            continue
    if any(manifest.get("lab") == lab.name for manifest in manifests.values()):
        ours = [lab.name]
    for path, manifest in manifests.items():
        if manifest.get("lab", lab.name) in ours:
            submission.student = submission.student or str(manifest.get("student", ""))
            if manifest.get("release") in range(1, RELEASE + 1):
                submission.release = int(manifest["release"])
        else:
            others.append(manifest["lab"])
            files = {name: files[name] for name in files if path.parent not in name.parents}
    if others and not any(candidates(files, name, lab.editable) for name in lab.editable[:-1]):
        raise Broken(f"this is work for the lab {others[0]}, not {lab.name}")
    return submission, files


def is_unchanged(lab: Lab, submission: Submission, pristine: Path) -> bool:
    """An editor may have changed the white space of a file that was only opened."""
    return all(data.split() == (pristine / name).read_bytes().split()
               or is_old_start(lab.name, data)
               for name, data in submission.files.items() if name in lab.editable[:-1])


def unpack(lab: Lab, handed_in: Files, pristine: Path) -> Submission:
    """A file that is missing stays as it is in `pristine`, the tree that was handed out."""
    wanted, troubles = editable_in_tree(lab), list[str]()
    submission, files = read_manifests(lab, opened(handed_in, pristine, troubles))
    for name in wanted:
        found = candidates(files, name, lab.editable if name in lab.editable else wanted)
        try:
            if found:
                path, submission.files[name] = choose(lab, files, found, name, pristine,
                                                      submission.remarks)
                if name != ANSWERS and not spelling(name).fullmatch(path.name):
                    submission.notes.append(f"{path.name} was taken for {name}")
            elif name in lab.editable[:-1]:
                submission.notes.append(f"{name} was not handed in")
        except Broken as broken:
            if name != ANSWERS:
                raise
            troubles.append(str(broken))
    if not submission.files.keys() & set(lab.editable[:-1]):
        raise Broken("; ".join(troubles) or f"it holds none of {', '.join(lab.editable[:-1])}")
    submission.notes += troubles
    if is_unchanged(lab, submission, pristine):
        submission.remarks.append("it holds only the starting files, unchanged")
    return submission
