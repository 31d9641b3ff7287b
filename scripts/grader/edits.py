"""Files of edits, which turn the main tree into a starting tree, a solution or a planted bug.

An edit finds its place by name, so it outlives changes elsewhere in the file:

    @@ file PATH            the lines that follow become the whole file
    @@ replace PATH NAME    they replace the function or `struct NAME`, with the comment above it;
                            in assembly, NAME is a label in the margin or a macro
    @@ comment PATH [NAME]  they replace only that comment, or the one at the top of the file
    @@ change PATH [NAME]   lines that begin with `-` give way to those that begin with `+`, and
                            those that begin with a space stay; the old lines must stand just once
    @@ compile PATH         a C file of the kernel gives way to the compiler's output for it
    == NAME: TEXT           starts a group of edits, such as one planted bug

Text before the first edit is a note. If the old lines of a change are not found as they are
written, they are looked for again without regard to blanks and tabs.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from book.definitions import find_in_assembly

from .cross import compile_away
from .lab import ROOT, Refusal, shown, warn
from .old_names import path_today, words_today
from .text import decode, read_text

VERBS = "file|replace|comment|change|compile"
EDIT_HEAD = re.compile(rf"@@\s*({VERBS})\s+(\S+)(.*)", re.IGNORECASE)
GROUP_HEAD = re.compile(r"==(\s|[\w-]+:)")
INDENTED_HEAD = re.compile(rf"\s+(@@\s*({VERBS})\s|== [\w-]+: )")


@dataclass
class Edit:
    origin: str  # the file and line that it was read from
    group: str
    verb: str
    path: str
    name: str
    lines: list[str] = field(default_factory=list)

    def text(self) -> str:
        text = "\n".join(self.lines).rstrip("\n")
        return text + "\n" if text else ""

    def changes(self) -> list[tuple[str, str]]:
        """The lines of a change, each as its mark (a space, `-` or `+`) and the rest."""
        lines = [line or " " for line in self.text().split("\n")[:-1]]
        lines = [" " + line if line[0] == "\t" else line for line in lines]
        return [(line[0], line[1:]) for line in lines if line[0] in " -+"]


def start_edit(line: str, origin: str, group: str) -> Edit:
    """Reads a line that begins with @@."""
    match = EDIT_HEAD.fullmatch(line)
    if not match:
        raise Refusal(f"{origin}: expected file, replace, comment, change or compile, and a path")
    path = match[2]
    if path.startswith("/") or "\\" in path or ".." in PurePosixPath(path).parts:
        raise Refusal(f"{origin}: {path} must be a path from the top of the tree, such as "
                      "kernel/bio/bio.c")
    return Edit(origin, group, match[1].lower(), path, " ".join(match[3].split()))


def rename(edit: Edit) -> None:
    """Gives an edit of the kernel this release's names, if it has an earlier one's."""
    if not edit.path.startswith("kernel/"):
        return
    old = "\n".join([edit.path, edit.name, *edit.lines])
    if not (ROOT / edit.path).exists():
        edit.path = path_today(edit.path)
    edit.name = words_today(edit.name)
    edit.lines = [words_today(line) for line in edit.lines]
    new = "\n".join([edit.path, edit.name, *edit.lines])
    words = zip(re.findall(r"[\w/.]+", old), re.findall(r"[\w/.]+", new))
    renamed = [f"{was} is now {now}" for was, now in dict.fromkeys(words) if was != now]
    if renamed:
        warn(f"{edit.origin}: {', '.join(renamed)} (the edit is read with the new names)")


def read_edits(path: Path) -> list[Edit]:
    """A file that is missing has none."""
    source = read_text(path) if path.exists() else ""
    edits: list[Edit] = []
    edit: Edit | None = None  # the one whose lines are being read
    group = ""
    name = shown(path)
    for number, line in enumerate(source.split("\n"), 1):
        origin = f"{name}:{number}"
        if GROUP_HEAD.match(line):
            group = line[2:].partition(":")[0].strip()
            edit = None
        elif line.startswith("@@ ") or EDIT_HEAD.match(line):
            edit = start_edit(line, origin, group)
            edits.append(edit)
        else:
            if INDENTED_HEAD.match(line):
                warn(f"{origin}: this line is indented, so it is taken as text (one that starts an "
                     "edit or a group must begin in the margin)")
            if edit:
                if edit.verb == "change" and line and line[0] not in " \t-+":
                    warn(f"{origin}: this line is left out, since it does not begin with a space, "
                         "- or +")
                edit.lines.append(line)
    if source.strip() and not edits:
        warn(f"{name} has no edit in it (each starts with a line such as `@@ file PATH`)")
    for edit in edits:
        rename(edit)
    return edits


def definition_in_assembly(source: str, name: str) -> tuple[int, int]:
    span = find_in_assembly(source, name)
    if not span:
        raise ValueError(f"has no {name}")
    lines = source.split("\n")
    start, end = (sum(len(line) + 1 for line in lines[:count]) for count in (span.start, span.end))
    return start, end


def definition(source: str, name: str, path: str) -> tuple[int, int]:
    """Where a function or structure lies, from its comment to its closing brace in the margin."""
    if path.endswith(".S"):
        return definition_in_assembly(source, name)
    head = re.escape(name)
    if not name.startswith("struct "):
        head = rf"\w.*[ *]{head} ?\([^;{{]*\)"
    end = r"[ \t]*(//.*)?\n"  # of the line that has a brace
    match = re.search(rf"^(//.*\n)*{head}\s*\{{{end}(.*\n)*?\}};?{end}", source, re.MULTILINE)
    if not match:
        raise ValueError(f"has no {name}")
    return match.span()


def places_of(wanted: list[str], lines: list[str]) -> list[int]:
    """Each index at which the wanted lines stand in a row."""
    return [i for i in range(len(lines) + 1) if lines[i:i + len(wanted)] == wanted]


def without_blanks(lines: list[str]) -> list[str]:
    return ["".join(line.split()) for line in lines]


def changed(region: str, edit: Edit) -> str:
    """Makes a change in the text of a function or a file."""
    lines, changes = region.split("\n")[:-1], edit.changes()
    old = [line for mark, line in changes if mark != "+"]
    new = [line for mark, line in changes if mark != "-"]
    if all(mark == " " for mark, _ in changes):
        raise Refusal(f"{edit.origin}: no line of this change begins with - or + in the margin")
    if len(new) == len(changes) and places_of(new, lines):
        return region  # another lab of the tree has added the same lines
    places = places_of(old, lines) or places_of(without_blanks(old), without_blanks(lines))
    if len(places) != 1:
        raise ValueError(f"has the lines to change {len(places)} times")

    result, rest = lines[:places[0]], lines[places[0]:]
    for mark, line in changes:
        if mark == "+":
            result.append(line)
        elif mark == "-":
            rest.pop(0)
        else:
            result.append(rest.pop(0))
    return "".join(line + "\n" for line in result + rest)


def edited(source: str, edit: Edit) -> str:
    start, end = definition(source, edit.name, edit.path) if edit.name else (0, len(source))
    if edit.verb == "change":
        new = changed(source[start:end], edit)
    elif edit.verb == "comment":
        new = edit.text() + re.sub(r"\A(//.*\n)*", "", source[start:end])
    else:
        new = edit.text()
    return source[:start] + new + (source[end:] if new else source[end:].lstrip("\n"))


def apply_edits(edits: list[Edit], tree: Path) -> None:
    for edit in edits:
        target = tree / edit.path
        try:
            if edit.verb == "compile":
                compile_away(tree, edit.path)
            elif edit.verb == "file":
                target.parent.mkdir(parents=True, exist_ok=True)
                target.write_text(edit.text(), encoding="utf-8")
            else:
                source = decode(target.read_bytes(), edit.path)
                target.write_text(edited(source, edit), encoding="utf-8")
        except (ValueError, FileNotFoundError) as error:
            cause = error if isinstance(error, ValueError) else "is missing"
            raise Refusal(f"{edit.origin}: the lab has drifted from the source: {edit.path} "
                          f"{cause} (bring this edit up to date)") from None
