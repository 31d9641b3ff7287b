"""Lab trees for tests. They borrow this tree's objects, so only what a lab changes is rebuilt."""

import io
import json
import shutil
import sys
import zipfile
from contextlib import contextmanager
from functools import partial

from grader.edits import apply_edits, read_edits
from grader.handout import make_marking_tree
from harness import BUILD, host
from mutants.catalogue import BIO, MUTANTS

BORROWED = ["kernel", "user", "root", "defaults", "tools", "sim/plain", "sim/watched"]
BORROWED_PROGRAMS = ["kernel.elf", "mkfs", "fsck", "fsutil", "tracedump"]

# The catalogue's bugs in the functions that a lab has its students write.
WRITTEN_IN = {
    "getblk": ["getblk", "brelse"],
    "bread": ["bread", "await_io", "await_contents", "bwrite", "bdwrite", "iodone"],
    "readahead": ["breada", "read_ahead"],
}


def borrow_build(tree):
    for name in BORROWED:
        shutil.copytree(BUILD / name, tree / "build" / name)
    for name in BORROWED_PROGRAMS:
        shutil.copy2(BUILD / name, tree / "build")


def derive(lab, tree, solved=False):
    make_marking_tree(lab, tree, solved)
    borrow_build(tree)
    return tree


def groups(path):
    """The named groups of a file of edits, in order, each as a function that applies it."""
    edits = read_edits(path)
    return {name: partial(apply_edits, [edit for edit in edits if edit.group == name])
            for name in dict.fromkeys(edit.group for edit in edits) if name}


def planted_bugs(lab):
    """By name, a function that plants each in the lab's solved tree."""
    bugs = {mutant.name: mutant.plant for mutant in MUTANTS
            if mutant.file == BIO and mutant.function in WRITTEN_IN.get(lab.name, [])}
    return {**bugs, **groups(lab.private / "start.edits"), **groups(lab.private / "bugs.edits")}


@contextmanager
def restored(lab, tree):
    """Puts the editable files back afterwards."""
    before = {name: (tree / name).read_bytes() for name in lab.editable}
    try:
        yield
    finally:
        for name, data in before.items():
            if (tree / name).read_bytes() != data:
                (tree / name).write_bytes(data)


def grade(tree):
    """As `make grade` does it. Returns the command's result, and what results.json holds."""
    result = host(sys.executable, "scripts/lab", "grade", cwd=tree, check=False, timeout=3600)
    assert result.status in (0, 1) and "Traceback" not in result.stderr, result
    return result, json.loads((tree / "build/results.json").read_text())


def lost(results):
    return [test["name"].partition(":")[0] for test in results["tests"]
            if test["status"] == "failed"]


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return data.getvalue()
