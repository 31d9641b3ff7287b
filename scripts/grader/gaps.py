"""In a tree that several labs share: which are begun, and standing in for those that are not."""

from __future__ import annotations

from pathlib import Path

from .edits import definition, read_edits
from .lab import ROOT, Lab
from .term import labs_in_tree, record_of


def stubs(lab: Lab) -> list[tuple[str, str]]:
    """Each function that the lab leaves unwritten: its file, and its text without the comment."""
    return [(edit.path, "".join(line for line in edit.text().splitlines(keepends=True)
                                if not line.startswith("//")))
            for edit in read_edits(lab.private / "start.edits")
            if edit.verb == "replace" and edit.text() and not edit.name.startswith("struct ")]


def text_of(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace")


def is_begun(name: str, tree: Path) -> bool:
    """False if and only if the tree has the lab's stubs, all as they were handed out."""
    handed_out = record_of(tree).get("stubs", {}).get(name)
    return not handed_out or not all("".join(stub.split()) in "".join(text_of(tree / path).split())
                                     for path, stub in handed_out)


def put_in_reference(lab: Lab, tree: Path) -> None:
    """A helper that start.edits removes comes back before the function that follows it there."""
    helpers = ""
    for edit in read_edits(lab.private / "start.edits"):
        if edit.verb == "replace":
            reference = text_of(ROOT / edit.path)
            helpers += reference[slice(*definition(reference, edit.name))]
            if edit.text():
                source = text_of(tree / edit.path)
                start, end = definition(source, edit.name)
                (tree / edit.path).write_text(source[:start] + helpers + source[end:], "utf-8")
                helpers = ""


def fill_unbegun(lab: Lab, tree: Path) -> list[str]:
    """So that a lab's marks do not wait for another's work. Returns the labs that it filled in."""
    filled = []
    for other in labs_in_tree(lab):
        if other.name in lab.uses and other.private.is_dir() and not is_begun(other.name, tree):
            before = {name: (tree / name).read_bytes() for name, _ in stubs(other)}
            try:
                put_in_reference(other, tree)
                filled.append(other.name)
            except ValueError:  # the student's editor has laid the stubs out anew
                for name, data in before.items():
                    (tree / name).write_bytes(data)
    return filled
