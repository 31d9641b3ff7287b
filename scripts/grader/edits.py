"""Files of edits, which turn the main tree into a starting tree, a solution or a planted bug.

An edit finds its place by name, so it outlives changes elsewhere in the file:

    @@ file PATH            the lines that follow become the whole file
    @@ replace PATH NAME    they replace the function or `struct NAME`, with the comment above it
    @@ comment PATH [NAME]  they replace only that comment, or the one at the top of the file
    @@ change PATH [NAME]   lines that begin with `-` give way to those that begin with `+`, and
                            those that begin with a space stay; the old lines must stand just once
    @@ compile PATH         a C file of the kernel gives way to the compiler's output for it
    == NAME: TEXT           starts a group of edits, such as one planted bug
"""

from __future__ import annotations

import re
import shutil
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

from . import watch
from .lab import Refusal, shown


@dataclass
class Edit:
    origin: str  # the file and line that it was read from
    group: str
    verb: str
    path: str
    name: str
    lines: list[str] = field(default_factory=list)

    def text(self, marks: str = "") -> str:
        """All of its lines or, without their first character, those that begin with a mark."""
        lines = "\n".join(self.lines).rstrip("\n").splitlines()
        if marks:
            lines = [line[1:] for line in lines if (line or " ")[0] in marks]
        return "".join(line + "\n" for line in lines)


def read_edits(path: Path) -> list[Edit]:
    edits: list[Edit] = []
    group = ""
    lines: list[str] = []
    source = path.read_text(encoding="utf-8-sig") if path.exists() else ""
    for number, line in enumerate(source.splitlines(), 1):
        if line.startswith("== "):
            group, lines = line[3:].partition(":")[0], []
        elif line.startswith("@@ "):
            origin = f"{shown(path)}:{number}"
            match = re.fullmatch(r"@@ (file|replace|comment|change|compile) (\S+) ?(.*)", line)
            if not match:
                raise Refusal(f"{origin}: expected file, replace, comment, change or compile, and "
                              "a path")
            edits.append(Edit(origin, group, match[1], match[2], match[3].strip()))
            lines = edits[-1].lines
        else:
            lines.append(line)
    return edits


def definition(source: str, name: str) -> tuple[int, int]:
    """Where a function or structure lies, from its comment to its closing brace in the margin."""
    head = rf"{name} \{{" if name.startswith("struct ") else rf"\w.*[ *]{name}\([^;{{]*\) \{{"
    match = re.search(rf"^(//.*\n)*{head}\n(.*\n)*?\}};?\n", source, re.MULTILINE)
    if not match:
        raise ValueError(f"has no {name}")
    return match.span()


def edited(source: str, edit: Edit) -> str:
    start, end = definition(source, edit.name) if edit.name else (0, len(source))
    if edit.verb == "change":
        old, region = "\n" + edit.text(" -"), "\n" + source[start:end]
        if not any(line.startswith("-") for line in edit.lines) and \
                "\n" + edit.text(" +") in region:
            return source  # another lab of the tree has added the same lines
        if region.count(old) != 1:
            raise ValueError(f"has the lines to change {region.count(old)} times")
        new = region.replace(old, "\n" + edit.text(" +"))[1:]
    elif edit.verb == "comment":
        new = edit.text() + re.sub(r"\A(//.*\n)*", "", source[start:end])
    else:
        new = edit.text()
    return source[:start] + new + (source[end:] if new else source[end:].lstrip("\n"))


def compile_away(tree: Path, name: str) -> None:
    """Leaves assembly without comments or debugging records, which any RISC-V toolchain takes."""
    source, goal = tree / name, Path("build/labs", name).with_suffix(".s")
    target = tree.joinpath(*Path(name).parts[:-1][:2], source.stem + ".S")  # where make looks
    if target.exists():
        return
    made = subprocess.run(["make", "-s", "WERROR=", str(goal)], cwd=tree, env=watch.environment(),
                          stdin=subprocess.DEVNULL, capture_output=True, text=True)
    if made.returncode != 0:
        raise Refusal(f"{name} goes out compiled, but: {' '.join(made.stderr.split())}")
    code = re.sub(r"^\s*(\.attribute|\.ident|\.file|#).*\n", "", (tree / goal).read_text(),
                  flags=re.MULTILINE)
    target.write_text(
        f"// Compiled from {source.name}, which you will write in a later lab.\n{code}")
    source.unlink()
    shutil.rmtree(tree / "build")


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
                target.write_text(edited(target.read_text(encoding="utf-8"), edit),
                                  encoding="utf-8")
        except (ValueError, FileNotFoundError) as error:
            cause = error if isinstance(error, ValueError) else "is missing"
            raise Refusal(f"{edit.origin}: the lab has drifted from the source: {edit.path} "
                          f"{cause} (bring this edit up to date)") from None
