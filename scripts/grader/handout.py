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

from .edits import apply_edits, read_edits
from .lab import ANSWERS, ROOT, Lab, Refusal

# Only what is listed goes out, so a page or a test that is added later cannot give a lab away.
SHIPPED = """
    Makefile LICENSE .clang-* .flake8 .gitattributes .gitignore mypy.ini .devcontainer/*
    kernel/* user/* mkfs/* tests/sim/* scripts/* labs/runner.c
    tests/host/*.[ch] tests/crash/* tests/disks/* tests/labs/cuts.py
    docs/bcsh.md docs/commands.md docs/debugging.md docs/disk-format.md docs/disk-tools.md
    docs/extending.md docs/install.md docs/limits.md docs/programs.md docs/shell.md
    docs/system-calls.md docs/trace-format.md docs/xv6.md
""".split()
NEVER_SHIPPED = """
    scripts/mk/bench.mk scripts/mk/dist.mk scripts/mk/fuzz.mk scripts/mk/test.mk labs/*/instructor/* labs/*/README.md
    tests/*/test_*.py *~ *.orig *.rej *.bak *.old *.patch *.diff *.sw? *.pyc */#*
""".split()
CHECKSUMS = "labs/checksums.json"


def matches(path: str, patterns: list[str]) -> bool:
    return any(fnmatchcase(path, pattern) for pattern in patterns)


def shipped_files(lab: Lab) -> list[str]:
    """In a clone, those that git tracks, and the lab's own even if it does not."""
    here = Path.cwd()
    os.chdir(ROOT)
    try:
        names = {str(path) for path in project_files(untracked=False)
                 if matches(str(path), SHIPPED)}
    finally:
        os.chdir(here)
    names |= {str(path.relative_to(ROOT)) for path in lab.folder.iterdir() if path.is_file()}
    return sorted(name for name in names if not matches(name, NEVER_SHIPPED + lab.withheld))


def marks_table(lab: Lab) -> str:
    rows = [f"| `{test.name}` | {test.title} | {test.marks} | {', '.join(test.needs)} |\n"
            for test in lab.tests]
    return "| Test | What it shows | Marks | Runs after |\n|---|---|--:|---|\n" + "".join(rows)


def front_page(lab: Lab) -> str:
    """The handout as it reads from the top of a tree, with the marks that lab.ini gives now."""
    page = (lab.folder / "README.md").read_text(encoding="utf-8").replace("](../../", "](")
    page = re.sub(r"^\| Test \|.*\n(\|.*\n)*", lambda _: marks_table(lab), page, flags=re.M)
    return page + "\n" + (ROOT / "labs" / "working.md").read_text(encoding="utf-8").replace(
        "](../", "](")


def answer_sheet(lab: Lab, page: str) -> str:
    section = page.partition("\n## Questions\n")[2].partition("\n## ")[0]
    questions = re.findall(r"^\d+\. .*\n(?: +.*\n)*", section, re.MULTILINE)
    return f"# Lab {lab.number}: answers\n" + "".join(
        f"\n{question}\n   Answer:\n" for question in questions)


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
    try:
        recorded = json.loads((tree / CHECKSUMS).read_text())
    except (OSError, ValueError):
        return []
    return [name for name, value in recorded.items() if checksum(tree / name) != value]


def fill(lab: Lab, tree: Path, solved: bool) -> None:
    names = shipped_files(lab)
    for name in names:
        (tree / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(ROOT / name, tree / name)
    page = front_page(lab)
    (tree / "README.md").write_text(page, encoding="utf-8")
    (tree / ANSWERS).write_text(answer_sheet(lab, page), encoding="utf-8")
    for path in tree.glob("docs/*.md"):
        drop_dead_links(path)
    for edits in ("hide.edits", "solution.edits" if solved else "start.edits"):
        apply_edits(read_edits(lab.private / edits), tree)
    if solved and (lab.private / ANSWERS).exists():
        shutil.copyfile(lab.private / ANSWERS, tree / ANSWERS)
    fixed = {name: checksum(tree / name) for name in names
             if name not in lab.editable and not name.startswith(("docs/", "."))}
    (tree / CHECKSUMS).write_text(json.dumps(fixed, indent=0) + "\n")


def make_handout(lab: Lab, out: Path, solved: bool = False) -> None:
    """`out` appears whole or not at all."""
    if not lab.private.is_dir():
        raise Refusal("this is a student's tree: run that command in the instructor's")
    if out.exists() and (not out.is_dir() or any(out.iterdir())):
        raise Refusal(f"OUT: {out} is there already, and may hold someone's work (name a new "
                      "or empty folder)")
    out.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=out.parent, prefix=".handout-") as scratch:
        draft = Path(scratch) / "tree"
        fill(lab, draft, solved)
        os.replace(draft, out)
