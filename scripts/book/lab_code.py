"""Which parts of the source a lab asks its students for, worked out from the lab's own edits."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from grader.edits import Edit, edited, read_edits
from grader.lab import ROOT, Lab
from grader.text import decode

from .definitions import assembly_definitions, declarations

# A shorter line, such as `return bp;`, tells nothing.
TELLING_LETTERS = 24


@dataclass(frozen=True)
class Unit:
    """The least part of a file that can be withheld. Two are equal wherever they stand."""

    start: int = field(compare=False)  # its first line, counted from 0
    end: int = field(compare=False)  # the line after its last
    key: str  # stays the same when its body or its comment changes
    text: str
    is_function: bool = False

    @property
    def name(self) -> str:
        """A function's name, without its type. Anything else goes by its code or its text."""
        if self.is_function:
            return str(re.findall(r"\w+", self.key)[-1])
        return self.code or self.text

    @property
    def comment(self) -> str:
        return self.text.removesuffix(self.code)

    @property
    def code(self) -> str:
        """What follows its comment."""
        return re.sub(r"\A(//.*(\n|\Z))*", "", self.text)


def units_of(path: Path, source: str) -> list[Unit]:
    """Each definition with its comment, and each other paragraph. A file of no code is one."""
    lines = source.split("\n")
    if path.suffix in (".c", ".h"):
        found = [(span, code if code.startswith("#") else re.split(r"[({=]", code)[0],
                  code.endswith("}")) for span, code in declarations(source)]
    elif path.suffix == ".S":
        found = [(span, name, True) for span, name in assembly_definitions(source)]
    else:
        return [Unit(0, len(lines), "", source)]
    units = []
    for span, key, is_function in found:
        text = "\n".join(lines[span.start:span.end])
        units.append(Unit(span.start, span.end, key, text, is_function))
        lines[span.start:span.end] = [""] * (span.end - span.start)
    rest = "\n".join(lines)
    for comment in re.finditer(r".+(\n.+)*", rest):
        start = rest.count("\n", 0, comment.start())
        units.append(Unit(start, start + comment[0].count("\n") + 1, comment[0], comment[0]))
    return sorted(units, key=lambda unit: unit.start)


def text_of(path: Path) -> str:
    return decode(path.read_bytes()) if path.is_file() else ""


def squeezed(text: str) -> str:
    return " ".join(text.split())


class LabEdits:
    """A lab's edits, by the name of their file and the path that they change in the main tree."""

    def __init__(self, lab: Lab) -> None:
        self.lab = lab
        self.edits = [(name, ROOT / lab.moved.get(edit.path, edit.path), edit)
                      for name in ("hide", "given", "start", "stand-in", "solution")
                      for edit in read_edits(lab.private / f"{name}.edits")
                      if edit.verb != "compile"]

    def of(self, *names: str) -> list[tuple[Path, Edit]]:
        return [(path, edit) for name, path, edit in self.edits if name in names]

    def after(self, path: Path, *names: str) -> str:
        """A file as the named edits leave it. If one no longer fits, nothing counts as left."""
        source = text_of(path)
        for edit in [edit for place, edit in self.of(*names) if place == path]:
            try:
                source = edit.text() if edit.verb == "file" else edited(source, edit)
            except ValueError:
                return ""
        return source

    def taken_out(self) -> Iterator[tuple[Path, Unit]]:
        """What the lab's starting tree, or an earlier lab's, does not have as it is here."""
        for path in sorted({path for path, _ in self.of("hide", "start", "stand-in")}):
            source = text_of(path)
            given = units_of(path, self.after(path, "given") or source)
            start = units_of(path, self.after(path, "hide", "given", "start"))
            stand_in = units_of(path, self.after(path, "hide", "stand-in"))
            changed = {unit.key for unit in given if unit not in start}
            for unit in units_of(path, source) if source else []:
                if unit.key in changed or unit not in stand_in:
                    yield path, unit

    def solution_lines(self) -> Iterator[tuple[Path, str]]:
        """Each line that the student is to write, or to mend."""
        for path, unit in self.taken_out():
            yield from ((path, line) for line in unit.text.split("\n"))
        for path, edit in self.of("solution"):
            added = [line for mark, line in edit.changes() if mark == "+"]
            yield from ((path, line) for line in (added if edit.verb == "change" else edit.lines))

    def telling_lines(self) -> list[str]:
        """Those of them that are long enough to tell something, and are not handed out."""
        lines = [(path, squeezed(line)) for path, line in self.solution_lines()]
        starts = {path: squeezed(self.after(path, "hide", "given", "start"))
                  for path in dict(lines)}
        return [line for path, line in lines
                if len(line) >= TELLING_LETTERS and line not in starts[path]]

    def files_with_bugs(self) -> set[Path]:
        return {path for path, edit in self.of("start") if edit.group and edit.verb == "change"}
