"""Keeping a later lab's answer out of a handout, where the lab's author has not seen to that.

What a lab's start.edits takes out of the main tree is its answer. If an earlier lab's tree still
has those lines, their functions go out compiled, and the rest of their file stays readable. If the
answer is more than functions, the whole file goes out compiled. Where neither can be done, the
instructor is told.
"""

from __future__ import annotations

import re
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Union

from book.lab_code import LabEdits, Unit, text_of, units_of
from book.withholding import name_of

from . import watch
from .cross import compile_away, compiled, files_read
from .edits import Edit, definition, read_edits
from .lab import ROOT, Lab, Refusal, shown, warn
from .split_assembly import NamesOthers, SplitAssembly
from .split_c import SplitC

Split = Union[SplitC, SplitAssembly]

TODO_ONWARDS = re.compile(r"(^//\n)*^.*\bTODO\b(?s:.*)", re.MULTILINE)
STRUCTURE = re.compile(r"^(typedef +)?struct\b[\w ]*\{", re.MULTILINE)


def code_lines(text: str) -> set[str]:
    """Without comments, blanks, #include lines, or lines that are only brackets."""
    lines = {"".join(line.partition("//")[0].split()) for line in text.splitlines()}
    return {line for line in lines if any(map(str.isalnum, line))
            and not line.startswith("#include")}


def region(text: str, edit: Edit) -> str:
    """The function or the file that an edit is for, if it is there."""
    try:
        return text[slice(*definition(text, edit.name, edit.path))] if edit.name else text
    except ValueError:
        return ""


def taken_out(edit: Edit, path: str) -> set[str]:
    """The lines of the main tree's code that an edit removes. A structure is no answer alone."""
    if edit.name.startswith("struct ") or edit.verb in ("comment", "compile"):
        return set()
    if edit.verb == "change":
        old, new = ("\n".join(line for mark, line in edit.changes() if mark == wanted)
                    for wanted in "-+")
    else:
        old, new = region(text_of(ROOT / path), edit), edit.text()
    return code_lines(old) - code_lines(new)


def edits_by_file(later: Lab) -> dict[str, list[Edit]]:
    found: dict[str, list[Edit]] = {}
    for edit in read_edits(later.private / "start.edits"):
        found.setdefault(later.moved.get(edit.path, edit.path), []).append(edit)
    return found


def holds_answer(path: str, text: str, edits: list[Edit]) -> bool:
    """Does a file's text have most of what one of the edits takes out?"""
    answers = [(taken_out(edit, path), code_lines(region(text, edit))) for edit in edits]
    return any(2 * len(answer & present) > len(answer) for answer, present in answers)


def leaked_files(later: Lab, tree: Path) -> list[str]:
    return [path for path, edits in edits_by_file(later).items()
            if holds_answer(path, text_of(tree / path), edits)]


def units_by_name(lab: LabEdits, path: str, *edits: str) -> dict[str, Unit]:
    """Those of the main tree's file, once the lab's named edits have been made."""
    units = units_of(Path(path), lab.after(ROOT / path, *edits))
    return {unit.name: unit for unit in units}


def split_of(path: str, text: str, labs: list[LabEdits]) -> Split:
    """A file less the functions that the labs ask for, and with the comments that they hand out."""
    hidden: dict[str, str] = {}
    for later in labs:
        given = units_by_name(later, path, "hide", "given")
        start = units_by_name(later, path, "hide", "given", "start")
        lines = text.split("\n")
        for unit in reversed(units_of(Path(path), text)):
            before, after = given.get(unit.name), start.get(unit.name)
            if before is None or before == after:
                continue
            if unit.is_function and not (after and after.code == before.code):
                hidden.setdefault(unit.name, name_of(later.lab))
            structure = re.match(r"struct (\w+) \{", unit.code)
            if structure:
                hidden.setdefault(structure[1], name_of(later.lab))
            comment = TODO_ONWARDS.sub("", after.comment) if after else ""
            lines[unit.start:unit.end] = (comment + unit.code).splitlines()
        text = "\n".join(lines)
    return SplitAssembly(path, text, hidden) if path.endswith(".S") else SplitC(path, text, hidden)


def hides_enough(split: Split, labs: list[LabEdits]) -> bool:
    """If only the functions with planted bugs were hidden, that would tell where the bugs are."""
    path, readable = str(split.path), split.readable()
    return not any(ROOT / path in later.files_with_bugs()
                   or holds_answer(path, readable, edits_by_file(later.lab)[path])
                   for later in labs)


@contextmanager
def with_texts(tree: Path, texts: dict[str, str]) -> Iterator[None]:
    """Gives some files other texts for a while."""
    before = {path: (tree / path).read_bytes() for path in texts}
    for path, text in texts.items():
        (tree / path).write_text(text, encoding="utf-8")
    try:
        yield
    finally:
        for path, data in before.items():
            (tree / path).write_bytes(data)


def compiled_elsewhere(tree: Path) -> set[str]:
    """The image tools and the tests on the host compile some of the kernel's files too."""
    plan = subprocess.run(["make", "-n", "-B", "lab-deps"], cwd=tree, env=watch.environment(),
                          stdin=subprocess.DEVNULL, capture_output=True, text=True).stdout
    return {word for line in plan.splitlines() if " -o build/kernel/" not in line
            for word in line.split()}


def tied_to_structures(tree: Path, paths: list[str], editable: set[str]) -> list[str]:
    """The files whose compiled code would go wrong if a student added a member to a structure."""
    headers = {name for name in editable if name.endswith(".h")}
    paths = [path for path, files in files_read(tree, paths).items() if headers & set(files)]
    before = compiled(tree, paths, "ordinary")
    with with_texts(tree, {name: STRUCTURE.sub(r"\g<0> long added[2];", text_of(tree / name))
                           for name in headers if paths and (tree / name).is_file()}):
        after = compiled(tree, paths, "ordinary")
    return [path for path in paths if before[path] != after[path]]


def hide_functions(tree: Path, splits: dict[str, Split], editable: set[str]) -> dict[str, str]:
    """Writes the halves of each file. Returns the cause for each one that must stay as it is."""
    with with_texts(tree, {path: split.source() for path, split in splits.items()}):
        checked = compiled(tree, list(splits), "checked")
        ordinary = compiled(tree, list(splits), "ordinary")
        causes = {path: "compiled, it would rely on a structure that this lab's students change"
                  for path in tied_to_structures(tree, list(splits), editable)}
    for path in [path for path in splits if path not in causes]:
        try:
            for name, text in splits[path].files(checked[path], ordinary[path]).items():
                (tree / name).write_text(text, encoding="utf-8")
        except NamesOthers as cause:
            causes[path] = f"it cannot go out as numbers, since {cause}"
    return causes


def tell_instructor(later: Lab, path: str, cause: str) -> None:
    """A lab with stand-ins or its own solution may mean to leave the lines, so it only warns."""
    problem = (f"{path} holds an answer to the later lab {later.name}, and {cause} (set that lab "
               f"earlier, leave it out of COURSE, or replace those lines in "
               f"{shown(later.private / 'stand-in.edits')})")
    if not any((later.private / name).exists() for name in ("stand-in.edits", "solution.edits")):
        raise Refusal(problem)
    warn(f"the handout's {problem}")


def hide_answers(labs: list[Lab], tree: Path, editable: set[str], for_students: bool) -> None:
    """`labs` are the later ones, and `editable` is what this tree's students edit."""
    leaks: dict[str, list[LabEdits]] = {}
    for later in map(LabEdits, labs):
        for path in leaked_files(later.lab, tree):
            leaks.setdefault(path, []).append(later)
    needed = compiled_elsewhere(tree) if leaks else set()

    causes, splits = {}, {}
    for path, owners in leaks.items():
        if path in editable:
            causes[path] = "this lab's students edit it"
        elif not (path.startswith("kernel/") and path.endswith((".c", ".S"))):
            causes[path] = "only the kernel's C and assembly files can go out compiled"
        elif path in needed:
            causes[path] = "this lab's tools or tests need its source"
        else:
            split = split_of(path, text_of(tree / path), owners)
            if hides_enough(split, owners):
                splits[path] = split
            elif path.endswith(".c"):
                compile_away(tree, path)
            else:
                causes[path] = "the answer is more than the code of some labels"
    causes.update(hide_functions(tree, splits, editable))
    for path, cause in causes.items() if for_students else []:
        tell_instructor(leaks[path][0].lab, path, cause)
