"""Deriving a student's tree from this one."""

from __future__ import annotations

import hashlib
import json
import os
import re
import shutil
import tempfile
from fnmatch import fnmatchcase
from pathlib import Path

from devtools.files import project_files

from .edits import Edit, apply_edits, read_edits
from .gaps import references, stubs
from .lab import ANSWERS, ROOT, Lab, Refusal, shown
from .term import RECORD, labs_in_tree, later_labs, record_of

# Only what is listed goes out, so a page or a test that is added later cannot give a lab away.
SHIPPED = """
    Makefile LICENSE .clang-* .flake8 .gitattributes .gitignore mypy.ini .devcontainer/*
    kernel/* user/* mkfs/* tests/sim/* scripts/* labs/runner/*
    tests/host/*.[ch] tests/crash/* tests/disks/* tests/labs/cuts.py
    docs/bcsh.md docs/commands.md docs/debugging.md docs/disk-format.md docs/disk-tools.md
    docs/extending.md docs/install.md docs/limits.md docs/programs.md docs/shell.md
    docs/system-calls.md docs/trace-format.md docs/xv6.md
""".split()
NEVER_SHIPPED = """
    scripts/mk/bench.mk scripts/mk/dist.mk scripts/mk/fuzz.mk scripts/mk/test.mk
    kernel/linux/* labs/*/instructor/* labs/*/hidden/* labs/*/README.md labs/*/.* tests/*/test_*.py
    *~ *.orig *.rej *.bak *.old *.patch *.diff *.edits *.sw? *.pyc */#*
""".split()


def matches(path: str, patterns: list[str]) -> bool:
    return any(fnmatchcase(path, pattern) for pattern in patterns)


def shipped_files(labs: list[Lab], marking: bool) -> dict[str, Path]:
    """The source of each. In a clone, those that git tracks, and the labs' own in any case."""
    here = Path.cwd()
    os.chdir(ROOT)
    try:
        files = {str(path): ROOT / path for path in project_files(untracked=False)
                 if matches(str(path), SHIPPED)}
    finally:
        os.chdir(here)
    for lab in labs:
        files.update({f"labs/{lab.name}/{path.relative_to(lab.folder)}"
                      .removeprefix(f"labs/{lab.name}/given/"): path
                      for path in lab.folder.rglob("*") if path.is_file()})
        files.update({name: files.pop(source) for name, source in lab.moved.items()
                      if source in files})
    unwanted = NEVER_SHIPPED + [pattern for lab in labs for pattern in lab.withheld if not marking]
    return {name: files[name] for name in sorted(files) if not matches(name, unwanted)}


def marks_table(lab: Lab) -> str:
    rows = [f"| `{test.name}` | {test.title} | {test.marks} | {', '.join(test.needs)} |\n"
            for test in lab.tests if not test.hidden]
    return "| Test | What it shows | Marks | Runs after |\n|---|---|--:|---|\n" + "".join(rows)


def page_of(lab: Lab) -> str:
    """The handout, with the marks that lab.ini gives now."""
    page = (lab.folder / "README.md").read_text(encoding="utf-8-sig")
    return re.sub(r"^\| Test \|.*\n(\|.*\n)*", lambda _: marks_table(lab), page, flags=re.M)


def front_page(lab: Lab, together: list[Lab]) -> str:
    """The handout as it reads from the top of a tree."""
    page = page_of(lab).replace("](../../", "](")
    if len(together) > 1:
        page += ("\n## The labs of this tree\n\nThey share their files, so do them in order and in "
                 f"this one tree. `make grade` and `make handin` mean\n`LAB={lab.name}` unless you "
                 "name another. Hand in a lab before you start on one that it does not need.\n\n")
        page += "".join(f"- `LAB={other.name}`: [lab {other.number}, {other.title}]"
                        f"(labs/{other.name}/README.md)\n" for other in together)
    return page + "\n" + (ROOT / "labs" / "working.md").read_text(encoding="utf-8").replace(
        "](../", "](")


def answer_sheet(lab: Lab) -> str:
    section = page_of(lab).partition("\n## Questions\n")[2].partition("\n## ")[0]
    questions = re.findall(r"^\d+\. .*\n(?: +.*\n)*", section, re.MULTILINE)
    return f"# Lab {lab.number}: answers\n" + "".join(
        f"\n{question}\n   Answer:\n" for question in questions)


def answer_notes(lab: Lab) -> str:
    notes = lab.private / ANSWERS
    return notes.read_text(encoding="utf-8") if notes.exists() else answer_sheet(lab)


def drop_dead_links(page: Path) -> None:
    """A link to a page that did not go out becomes its own text."""
    def mend(link: re.Match[str]) -> str:
        return link[0] if (page.parent / link[2]).exists() else link[1]

    text = page.read_text(encoding="utf-8")
    page.write_text(re.sub(r"!?\[([^]]*)\]\(([\w./-]+)(#[\w-]*)?\)", mend, text), encoding="utf-8")


def checksum(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()[:16] if path.is_file() else ""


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


def fill(lab: Lab, tree: Path, solved: bool, marking: bool) -> None:
    together = labs_in_tree(lab)
    editable = {name for other in together for name in other.editable}
    files = shipped_files(together, marking)
    for name, source in files.items():
        (tree / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(source, tree / name)
    pages = {"README.md": front_page(lab, together),
             ANSWERS: "\n".join(map(answer_notes if solved else answer_sheet, together))}
    if len(together) > 1:
        pages.update({f"labs/{other.name}/README.md": page_of(other) for other in together})
    for name, text in pages.items():
        (tree / name).write_text(text, encoding="utf-8")
    for path in tree.glob("docs/*.md"):
        drop_dead_links(path)
    apply_edits(edits_for(lab, editable, solved), tree)
    for name in sorted(editable):
        if not (tree / name).is_file():
            raise Refusal(f"{shown(lab.folder / 'lab.ini')}: the editable file {name} would not be "
                          "in the handout (check its path, and that git tracks it)")
    (tree / RECORD).write_text(json.dumps({
        "lab": lab.name,
        "stubs": {other.name: stubs(other) for other in together if other.tree},
        "references": {other.name: references(other) for other in together
                       if marking and other.name in lab.uses},
        "checksums": {name: checksum(tree / name) for name in files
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
        shutil.copytree(folder, target, dirs_exist_ok=True)
    if lab.hidden:
        (target / "hidden.ini").write_text("\n".join(
            (folder / "hidden.ini").read_text(encoding="utf-8-sig") for folder in lab.hidden),
            encoding="utf-8")
