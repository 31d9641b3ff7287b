"""Deriving a student's tree from this one."""

from __future__ import annotations

import hashlib
import json
import os
import re
import shutil
import tempfile
from fnmatch import translate
from functools import cache
from pathlib import Path

from book.edition import Edition
from book.withholding import Withheld
from devtools.files import project_files

from .edits import Edit, apply_edits, read_edits
from .folder import is_clutter, lab_files
from .gaps import references, stubs
from .lab import ANSWERS, ROOT, Lab, Refusal, shown, warn
from .leaks import hide_answers
from .own_lines import line_sums
from .page import questions
from .term import RECORD, labs_in_tree, labs_to_come, later_labs, record_of
from .text import as_source, decode, is_text, read_text

# Only what is listed goes out, so a page or a test that is added later cannot give a lab away.
SHIPPED = """
    Makefile LICENSE .clang-* .flake8 .gitattributes .gitignore mypy.ini .devcontainer/*
    kernel/* user/* mkfs/* tests/sim/* scripts/* labs/runner/*
    tests/host/*.[ch] tests/crash/* tests/disks/* tests/labs/cuts.py
    docs/bcsh.md docs/commands.md docs/debugging.md docs/disk-format.md docs/disk-tools.md
    docs/extending.md docs/install.md docs/limits.md docs/programs.md docs/shell.md
    docs/system-calls.md docs/trace-format.md docs/trace-page.md docs/xv6.md
""".split()
NEVER_SHIPPED = """
    scripts/mk/bench.mk scripts/mk/dist.mk scripts/mk/fuzz.mk scripts/mk/test.mk
    kernel/linux/* labs/*/instructor/* labs/*/hidden/* labs/*/README.md labs/*/.* tests/*/test_*.py
    *.patch *.diff *.edits scripts/questions/runners/*
""".split()
# A lab's files of these kinds go out as Unix text. Any other may be data, and keeps its bytes.
SOURCE_SUFFIXES = (".c", ".h", ".S", ".mk", ".sh", ".py", ".md")
TEST_TABLE = re.compile(r"^\|( Test \|| *Test *\| *What it shows).*\n(\|.*\n)*", re.MULTILINE)


def matches(path: str, patterns: list[str]) -> bool:
    return any_of(tuple(patterns)).match(path) is not None


@cache
def any_of(patterns: tuple[str, ...]) -> re.Pattern[str]:
    return re.compile("|".join(map(translate, patterns)))


def shipped_files(labs: list[Lab], marking: bool) -> dict[str, Path]:
    """The source of each. In a clone, those that git tracks, and the labs' own in any case."""
    here = Path.cwd()
    os.chdir(ROOT)
    try:
        files = {str(path): ROOT / path for path in project_files(untracked=False)
                 if matches(str(path), SHIPPED) and not any(map(is_clutter, path.parts))}
    finally:
        os.chdir(here)
    for lab in labs:
        for name, path in lab_files(lab.folder).items():
            if name.startswith("given/"):
                files[name.removeprefix("given/")] = path
            else:
                files[f"labs/{lab.name}/{name}"] = path
        files.update({name: files.pop(source) for name, source in lab.moved.items()
                      if source in files})
    unwanted = NEVER_SHIPPED + [pattern for lab in labs for pattern in lab.withheld if not marking]
    return {name: files[name] for name in sorted(files) if not matches(name, unwanted)}


def copy_file(source: Path, target: Path) -> None:
    """Copies a file with its mode and date. Source code becomes text that the tools can read."""
    target.parent.mkdir(parents=True, exist_ok=True)
    data = source.read_bytes()
    if source.name == "lab.ini":
        data = read_text(source).encode()
    elif source.suffix in SOURCE_SUFFIXES or as_source(data[:16]).startswith(b"#!"):
        if not is_text(data):
            raise Refusal(f"{shown(source)} is not plain text (save it as plain text in UTF-8)")
        data = as_source(data)
    target.write_bytes(data)
    shutil.copystat(source, target)


def warn_of_answers(files: dict[str, Path], editable: set[str]) -> None:
    for name, source in files.items():
        if name not in editable and re.search("(?<![a-z])(solution|solved)", name, re.IGNORECASE):
            warn(f"{shown(source)} goes out to students (if it is an answer, move it to "
                 "instructor/)")


def marks_table(lab: Lab) -> str:
    rows = [f"| `{test.name}` | {test.title} | {test.marks} | {', '.join(test.needs)} |\n"
            for test in lab.tests if not test.hidden]
    return "| Test | What it shows | Marks | Runs after |\n|---|---|--:|---|\n" + "".join(rows)


def page_of(lab: Lab) -> str:
    """The handout, with the marks that lab.ini gives now."""
    return TEST_TABLE.sub(lambda _: marks_table(lab), read_text(lab.folder / "README.md"))


def front_page(lab: Lab, together: list[Lab]) -> str:
    """The handout as it reads from the top of a tree."""
    page = page_of(lab).replace("](../../", "](")
    if len(together) > 1:
        page += ("\n## The labs of this tree\n\nThey share their files, so do them in order and in "
                 f"this one tree. `make grade` and `make handin` mean\n`LAB={lab.name}` unless you "
                 "name another. Hand in a lab before you start on one that it does not need.\n\n")
        page += "".join(f"- `LAB={other.name}`: [lab {other.number}, {other.title}]"
                        f"(labs/{other.name}/README.md)\n" for other in together)
    return page + "\n" + read_text(ROOT / "labs" / "working.md").replace("](../", "](")


def answer_sheet(lab: Lab) -> str:
    return f"# Lab {lab.number}: answers\n" + "".join(
        f"\n{question}\n   Answer:\n" for question in questions(page_of(lab)))


def answer_notes(lab: Lab) -> str:
    notes = lab.private / ANSWERS
    return read_text(notes) if notes.exists() else answer_sheet(lab)


def drop_dead_links(page: Path) -> None:
    """A link to a page that did not go out becomes its own text."""
    def mend(link: re.Match[str]) -> str:
        return link[0] if (page.parent / link[2]).exists() else link[1]

    text = decode(page.read_bytes())
    page.write_text(re.sub(r"!?\[([^]]*)\]\(([\w./-]+)(#[\w-]*)?\)", mend, text), encoding="utf-8")


def add_book(lab: Lab, tree: Path) -> None:
    """Comes after the edits, so that the book's links lead to the lines of this tree."""
    together = labs_in_tree(lab)
    places = {source: name for other in together for name, source in other.moved.items()}
    if len(together) == 1:
        places[f"labs/{lab.name}/README.md"] = "README.md"
    Edition(tree, Withheld(labs_to_come(lab)), places).write()


def checksum(path: Path) -> str:
    """An editor that changes only the ends of lines does not change it."""
    return hashlib.sha256(as_source(path.read_bytes())).hexdigest()[:16] if path.is_file() else ""


def stray_changes(tree: Path) -> list[str]:
    """The source files that a student has changed, but that will not be handed in."""
    return [name for name, value in record_of(tree).get("checksums", {}).items()
            if checksum(tree / name) != value]


def edits_for(lab: Lab, editable: set[str], solved: bool) -> list[Edit]:
    """The tree's own gaps or solutions, and then the stand-ins for later labs' work."""
    edits = [edit for other in labs_in_tree(lab)
             for name in ("hide", "given", "solution" if solved else "start")
             for edit in read_edits(other.private / f"{name}.edits")]
    stand_ins = [edit for other in later_labs(lab) for name in ("hide.edits", "stand-in.edits")
                 for edit in read_edits(other.private / name) if edit.path not in editable]
    return edits + sorted(stand_ins, key=lambda edit: edit.verb == "compile")


def texts_of(lab: Lab, solved: bool, files: dict[str, Path] | None = None) -> dict[str, bytes]:
    """The editable files of the lab's tree, but for the written answers.

    A caller that has the tree's `files` already saves their being listed again.
    """
    together = labs_in_tree(lab)
    editable = {name for other in together for name in other.editable} - {ANSWERS}
    with tempfile.TemporaryDirectory(prefix="fugue-") as scratch:
        tree = Path(scratch)
        for name, source in (files or shipped_files(together, marking=True)).items():
            if name in editable:
                copy_file(source, tree / name)
        apply_edits([edit for edit in edits_for(lab, editable, solved)
                     if edit.path in editable and edit.verb != "compile"], tree)
        return {name: (tree / name).read_bytes() for name in sorted(editable)
                if (tree / name).is_file()}


def fill(lab: Lab, tree: Path, solved: bool, marking: bool) -> None:
    together = labs_in_tree(lab)
    editable = {name for other in together for name in other.editable}
    files = shipped_files(together, marking)
    for other in later_labs(lab):
        lab_files(other.folder)  # with its stand-in.edits misspelt, its answer would go out
    if not marking:
        warn_of_answers(files, editable)
    for name, source in files.items():
        copy_file(source, tree / name)
    pages = {"README.md": front_page(lab, together),
             ANSWERS: "\n".join(map(answer_notes if solved else answer_sheet, together))}
    if len(together) > 1:
        pages.update({f"labs/{other.name}/README.md": page_of(other) for other in together})
    for name, text in pages.items():
        (tree / name).write_text(text, encoding="utf-8")
    starts = {name: " ".join(line_sums(data))
              for name, data in texts_of(lab, solved=False, files=files).items()}
    apply_edits(edits_for(lab, editable, solved), tree)
    if not (marking and solved):  # no student, and no student's code, sees that tree
        hide_answers(later_labs(lab), tree, editable, for_students=not marking and not solved)
    for name in sorted(editable):
        if not (tree / name).is_file():
            raise Refusal(f"{shown(lab.folder / 'lab.ini')}: the editable file {name} would not be "
                          "in the handout (check its path, and that git tracks it)")
    if not marking:
        add_book(lab, tree)
    for path in tree.glob("docs/*.md"):
        drop_dead_links(path)
    generated = [str(path.relative_to(tree)) for pattern in ("*.S", "*.compiled.h")
                 for path in sorted((tree / "kernel").rglob(pattern))]
    (tree / RECORD).write_text(json.dumps({
        "lab": lab.name,
        "starts": starts,
        "stubs": {other.name: stubs(other) for other in together if other.tree},
        "references": {other.name: references(other) for other in together
                       if marking and other.name in lab.uses},
        "checksums": {name: checksum(tree / name) for name in [*files, *generated]
                      if name not in editable and not name.startswith(("docs/", "."))},
    }, indent=0) + "\n", encoding="utf-8")


def make_handout(lab: Lab, out: Path, solved: bool = False, marking: bool = False) -> None:
    """`out` appears whole or not at all."""
    if record_of(ROOT):
        raise Refusal("this is a student's tree: run that command in the instructor's")
    if out.exists() and (not out.is_dir() or any(out.iterdir())):
        raise Refusal(f"OUT: {out} is there already, and may hold someone's work (name a new "
                      "or empty folder)")
    out.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=out.parent, prefix=".handout-") as scratch:
        draft = Path(scratch) / "tree"
        fill(lab, draft, solved, marking)
        os.replace(draft, out)


def make_marking_tree(lab: Lab, out: Path, solved: bool = False) -> None:
    """A handout with what is hidden or withheld, and the references of the labs that it uses."""
    make_handout(lab, out, solved, marking=True)
    target = out / "labs" / lab.name / "hidden"
    for folder in lab.hidden:
        for name, source in lab_files(folder.parent).items():
            if name.startswith("hidden/"):
                copy_file(source, target.parent / name)
    if lab.hidden:
        joined = "\n".join(read_text(folder / "hidden.ini") for folder in lab.hidden)
        (target / "hidden.ini").write_text(joined, encoding="utf-8")
