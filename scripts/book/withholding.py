"""What a course's edition leaves out: the code that its labs ask for, and all that quotes it."""

from __future__ import annotations

import re
from functools import cache, cached_property
from pathlib import Path

from grader.lab import ROOT, Lab
from grader.term import all_labs

from .lab_code import LabEdits, Unit, squeezed, text_of, units_of

SOURCE_FOLDERS = ("kernel", "user", "mkfs")
HUNK = re.compile(r"^\+\+\+ b/(?P<path>\S+)|^@@.*\n(?P<lines>(?:(?!--- a/)(?:[ +\\-].*)?\n)*)",
                  re.MULTILINE)


def name_of(lab: Lab) -> str:
    return f"lab {lab.number} ({squeezed(lab.title)})"


@cache
def inner_words(line: str) -> frozenset[str]:
    """A text that quotes the line has these whole. It may run on from the first and the last."""
    return frozenset(line.split()[1:-1])


class Withheld:
    """`labs` are those that the readers have yet to do, in order. The full edition has none."""

    def __init__(self, labs: list[Lab]) -> None:
        self.labs = labs
        self.units: dict[Path, dict[Unit, Lab]] = {}
        self.telling: dict[str, Lab] = {}
        every_lab = [LabEdits(lab) for lab in labs]
        for edits in every_lab:
            for path, unit in edits.taken_out():
                self.units.setdefault(path, {}).setdefault(unit, edits.lab)
            for line in edits.telling_lines():
                self.telling.setdefault(line, edits.lab)

        # If only the functions with planted bugs were withheld, that would tell where they are.
        # A file that an earlier lab hands out is left as it is, since the readers have it anyway.
        handed_out: set[Path] = set()
        for edits in every_lab:
            for path in edits.files_with_bugs() - handed_out:
                for unit in units_of(path, text_of(path)):
                    if unit.is_function:
                        self.units.setdefault(path, {}).setdefault(unit, edits.lab)
            handed_out |= {edits.lab.place(name, ROOT) for name in edits.lab.editable}

    def earliest(self, labs: list[Lab]) -> Lab | None:
        return next((lab for lab in self.labs if lab in labs), None)

    def lab_of_passage(self, names: list[str]) -> Lab | None:
        """A passage explains the named labs' code, which another lab may ask for as well."""
        labs = [lab for lab in self.labs if lab.name in names]
        if self.labs and not labs:
            labs = [self.units[path][unit] for other in all_labs() if other.name in names
                    for path, unit in LabEdits(other).taken_out()
                    if unit in self.units.get(path, {})]
        return self.earliest(labs)

    def redacted(self, path: Path) -> str:
        """A source file, with a comment in the place of what is withheld."""
        source = text_of(path)
        labs = self.units.get(path)
        if not labs:
            return source
        lines = source.split("\n")
        for unit in reversed(units_of(path, source)):
            if unit in labs:
                comment = f"// Withheld: this belongs to {name_of(labs[unit])}."
                lines[unit.start:unit.end] = [comment]
        return re.sub(r"^(// Withheld: .*\n)(\n*\1)+", r"\1", "\n".join(lines), flags=re.MULTILINE)

    @cached_property
    def open_source(self) -> str:
        """All that the readers may see. A line that stands here too is only an idiom."""
        return squeezed(" ".join(self.redacted(path) for folder in SOURCE_FOLDERS
                                 for path in (ROOT / folder).rglob("*.[chS]")))

    def lab_of_lines(self, path: Path, start: int, end: int) -> Lab | None:
        labs = [lab for unit, lab in self.units.get(path, {}).items()
                if unit.start < end and start < unit.end]
        return self.earliest(labs)

    def lab_quoted_in(self, text: str) -> Lab | None:
        text = squeezed(text)
        words = set(text.split())  # most lines are ruled out by these, which is quicker
        return next((lab for line, lab in self.telling.items() if inner_words(line) <= words
                     and line in text and line not in self.open_source), None)

    def lab_of_patch(self, patch: str) -> Lab | None:
        """A hunk is found by its text. If it is not there, any part of its file counts."""
        path = ROOT
        for hunk in HUNK.finditer(patch):
            if hunk["path"]:
                path = ROOT / hunk["path"]
            elif path in self.units:
                source = text_of(path)
                old = [line[1:] for line in hunk["lines"].splitlines() if line[:1] in " -"]
                places = [source.count("\n", 0, found.start())
                          for found in re.finditer(re.escape("\n".join(old)), source)]
                start = min(places, default=0)
                end = max(places, default=len(source)) + len(old)
                lab = self.lab_of_lines(path, start, end)
                if lab:
                    return lab
        return None

    def lab_of_file(self, path: Path) -> Lab | None:
        """For a file of the book's own, such as an example or an experiment."""
        if not self.labs:
            return None
        text = path.read_text(encoding="utf-8", errors="replace")
        patched = self.lab_of_patch(text) if path.suffix == ".patch" else None
        return patched or self.lab_quoted_in(text)
