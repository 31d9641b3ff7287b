"""In a tree that several labs share: which are begun, and standing in for those that are not."""

from __future__ import annotations

import re
from pathlib import Path

from .edits import definition, read_edits
from .lab import ROOT, Lab
from .term import record_of
from .text import decode

# By the name of a lab, what `references` gives for it.
References = dict[str, list[tuple[str, str, str]]]


def stubs(lab: Lab) -> list[tuple[str, str]]:
    """Each function that the lab leaves unwritten: its file, and its text without the comment."""
    return [(edit.path, "".join(line for line in edit.text().splitlines(keepends=True)
                                if not line.startswith("//")))
            for edit in read_edits(lab.private / "start.edits")
            if edit.verb == "replace" and edit.text() and not edit.name.startswith("struct ")]


def text_of(path: Path) -> str:
    return decode(path.read_bytes())


def has_stub(text: str, stub: str) -> bool:
    """White space may differ. So may the parameters' names, as they do between releases."""
    parameters = re.findall(r"(\w+)[,)]", stub.partition("{")[0])
    words = [r"\w{1,40}" if word in parameters and word != "void" else re.escape(word)
             for word in re.findall(r"\w+|\S", re.sub("//.*", "", stub))]
    return bool(re.search("".join(words), "".join(re.sub("//.*", "", text).split())))


def is_begun(name: str, tree: Path) -> bool:
    """False if and only if the tree has the lab's stubs, all as they were handed out."""
    handed_out = record_of(tree).get("stubs", {}).get(name)
    return not handed_out or not all(has_stub(text_of(tree / path), stub)
                                     for path, stub in handed_out)


def references(lab: Lab) -> list[tuple[str, str, str]]:
    """The file, name and reference text of each stub. A helper that start.edits removes comes with
    the function that follows it there."""
    found, text = [], ""
    for edit in read_edits(lab.private / "start.edits"):
        if edit.verb == "replace":
            source = text_of(ROOT / edit.path)
            text += source[slice(*definition(source, edit.name, edit.path))]
            if edit.text():
                found.append((edit.path, edit.name, text))
                text = ""
    return found


def fill_unbegun(tree: Path, known: References) -> list[str]:
    """So that a lab's marks do not wait for another's work. Returns the labs that it filled in."""
    filled = []
    for lab, functions in known.items():
        if not is_begun(lab, tree):
            texts = {path: text_of(tree / path) for path, _, _ in functions}
            try:
                for path, name, text in functions:
                    start, end = definition(texts[path], name, path)
                    texts[path] = texts[path][:start] + text + texts[path][end:]
            except ValueError:  # the student's editor has laid the stubs out anew
                continue
            for path, text in texts.items():
                (tree / path).write_text(text, encoding="utf-8")
            filled.append(lab)
    return filled
