"""Lab trees for tests, and the right and wrong answers that can be put into them."""

import io
import json
import os
import shutil
import sys
import tempfile
import zipfile
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from unittest import mock

from grader.bench import Bench, Shortfall
from grader.edits import apply_edits, read_edits
from grader.grade import run_check
from grader.handin import Submission
from grader.handout import edits_for, make_marking_tree
from grader.lab import ANSWERS, ROOT, warn
from grader.labfile import KINDS
from grader.sources import Sources
from grader.term import find_lab
from grader.text import as_source, decode
from harness import BUILD, host
from mutants.catalogue import BIO, MUTANTS

from . import mutate

BORROWED = ["kernel", "user", "root", "defaults", "tools", "checked", "sim/plain", "sim/watched",
            "sim/hosted"]
BORROWED_PROGRAMS = ["kernel.elf", "mkfs", "fsck", "fsutil", "tracedump"]

BLAMED = "// blamed"  # ends the line of a planted bug that its failure must quote
INDEPENDENT = "independent.edits"

# The catalogue's bugs in the functions that a lab has its students write.
WRITTEN_IN = {
    "getblk": ["getblk", "brelse"],
    "bread": ["bread", "await_io", "await_contents", "bwrite", "bdwrite", "iodone"],
    "readahead": ["breada", "read_ahead"],
}


def borrow_build(tree):
    """With this tree's objects, only what a lab changes is rebuilt."""
    for name in BORROWED:
        if (BUILD / name).exists():
            shutil.copytree(BUILD / name, tree / "build" / name)
    for name in BORROWED_PROGRAMS:
        shutil.copy2(BUILD / name, tree / "build")
    for compiled in tree.glob("kernel/*/*.S"):  # such an object no longer comes from C
        if not (ROOT / compiled.relative_to(tree)).exists():
            for record in (tree / "build").rglob(f"{compiled.parent.name}/{compiled.stem}.d"):
                record.unlink()


def derive(lab, tree, solved=False):
    make_marking_tree(lab, tree, solved)
    borrow_build(tree)
    return tree


def own_files(lab, solved):
    """The text of the lab's editable files, as in a course of that lab alone."""
    names = [name for name in lab.editable if name != ANSWERS]
    with tempfile.TemporaryDirectory() as scratch, \
            mock.patch.dict(os.environ, FUGUE_COURSE=lab.name):
        tree = Path(scratch)
        for name in names:
            source = lab.folder.parent / name.partition("/")[2] if name.startswith("labs/") \
                else lab.place(name, ROOT)
            if source.exists():
                Submission("", {name: as_source(source.read_bytes())}).lay_over(tree)
        apply_edits([edit for edit in edits_for(lab, set(), solved) if edit.path in names], tree)
        return {name: decode((tree / name).read_bytes()) for name in names}


def put(texts, tree):
    Submission("", {name: text.encode() for name, text in texts.items()}).lay_over(tree)


# Each of these gives, by name, a function that puts an answer into the lab's solved tree.

def groups(path):
    edits = read_edits(path)
    for edit in edits:
        if not edit.group and path.name not in ("start.edits", INDEPENDENT):
            warn(f"{edit.origin}: this edit is not used, since no line `== NAME: TEXT` is above it")
    return {name: partial(apply_edits, [edit for edit in edits if edit.group == name])
            for name in dict.fromkeys(edit.group for edit in edits) if name}


def independent_edits(lab):
    """Those before the first group, in the files of this lab and of the labs that it uses."""
    labs = sorted([lab, *map(find_lab, lab.uses)], key=lambda other: other.number)
    return [edit for other in labs for edit in read_edits(other.private / INDEPENDENT)
            if not edit.group]


def independent_answers(lab):
    """The right and the wrong answers of a writer who had the handout, but not the tests."""
    if not (lab.private / INDEPENDENT).exists():
        return {}, {}
    start, edits = own_files(lab, solved=False), independent_edits(lab)

    def plant_right(tree):
        put(start, tree)
        apply_edits(edits, tree)

    def plant_wrong(plant_mistake, tree):
        plant_right(tree)
        plant_mistake(tree)

    wrong = {f"independent-{name}": partial(plant_wrong, plant)
             for name, plant in groups(lab.private / INDEPENDENT).items()}
    return {"independent": plant_right}, wrong


def planted_bugs(lab):
    bugs = {mutant.name: mutant.plant for mutant in MUTANTS
            if mutant.file == BIO and mutant.function in WRITTEN_IN.get(lab.name, [])}
    _, independent = independent_answers(lab)
    return {**bugs, **groups(lab.private / "start.edits"), **groups(lab.private / "bugs.edits"),
            **independent}


def other_answers(lab):
    independent, _ = independent_answers(lab)
    return {**groups(lab.private / "others.edits"), **independent}


def mutants(lab):
    """A name that an earlier file has too begins with its own file's."""
    start, solution = own_files(lab, solved=False), own_files(lab, solved=True)
    found = {}
    for path in [path for path in solution if path.endswith(".c")]:
        for name, text in mutate.mutants(start[path], solution[path]).items():
            found[f"{Path(path).name} " * (name in found) + name] = partial(put, {path: text})
    return found


def wrong_answers(lab):
    return {"start": partial(put, own_files(lab, solved=False)), **planted_bugs(lab),
            **mutants(lab)}


@contextmanager
def restored(lab, tree):
    """Puts the editable files back afterwards."""
    before = Submission("", {name: (tree / name).read_bytes() for name in lab.editable})
    try:
        yield
    finally:
        before.lay_over(tree)


def has_blamed_line(lab, tree):
    return any(BLAMED.encode() in (tree / name).read_bytes() for name in lab.editable)


def costly_tests(lab):
    """Failing a test of no marks costs nothing, unless a test that has some needs it."""
    tests = []
    for test in reversed(lab.tests):
        if test.marks or any(test.name in later.needs for later in tests):
            tests.insert(0, test)
    return tests


def first_loss(lab, tree, seed, only=None):
    """`TEST: why`, or None for full marks. The cheapest checks go first, whatever they need."""
    tests = [test for test in lab.tests if test.name == only] if only else costly_tests(lab)
    checks = sorted([(test, check) for test in tests for check in test.checks],
                    key=lambda pair: list(KINDS).index(pair[1].kind))
    with tempfile.TemporaryDirectory(prefix="fugue-") as scratch:
        bench = Bench(lab, tree, Path(scratch), seed)
        for test, check in checks:
            try:
                run_check(bench, check)
            except Shortfall as short:
                why, quotes = Sources(lab, tree).explain(short) if has_blamed_line(lab, tree) \
                    else (short.why, [])
                return "; ".join([f"{test.name}: {why}", *quotes])
    return None


def grade(tree, *options):
    """As `make grade` does it. Returns the command's result, and what results.json holds."""
    result = host(sys.executable, "scripts/lab", "grade", *options, cwd=tree, check=False,
                  timeout=3600)
    assert result.status in (0, 1) and "Traceback" not in result.stderr, result
    return result, json.loads((tree / "build/results.json").read_text())


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return data.getvalue()
