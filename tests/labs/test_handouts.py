"""Handouts, unbuilt: no lab has drifted from the source, and none gives itself away."""

import re
import sys

import pytest

from grader.edits import apply_edits, read_edits
from grader.handout import make_handout, marks_table
from grader.lab import Refusal
from grader.labfile import read_lab
from grader.term import all_labs, find_lab
from harness import ROOT, host, make

from .trees import planted_bugs, restored

LABS = all_labs()


@pytest.fixture(scope="module", params=LABS, ids=lambda lab: lab.name)
def trees(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param.name)
    make_handout(request.param, folder / "start")
    make_handout(request.param, folder / "solved", solved=True)
    return request.param, folder / "start", folder / "solved"


def texts(tree):
    return {str(path.relative_to(tree)): " ".join(path.read_text(errors="replace").split())
            for path in tree.rglob("*") if path.is_file()}


def test_the_solution_differs_only_in_files_that_are_handed_in(trees):
    lab, start, solved = trees
    before, after = texts(start), texts(solved)
    changed = {name for name in {*before, *after} if before.get(name) != after.get(name)}
    assert {"answers.md"} < changed <= set(lab.editable)


def test_no_line_of_the_solution_is_in_the_handout(trees):
    """A line that the starting kernel has too is an idiom, and tells nothing."""
    lab, start, solved = trees
    handed_out = texts(start)
    idioms = " ".join(text for name, text in handed_out.items()
                      if name.startswith("kernel/") or name in lab.editable)
    lines = {" ".join(line.split()) for name in lab.editable
             for line in (solved / name).read_text().splitlines()}
    telling = [line for line in lines if len(line) >= 24 and line not in idioms]
    assert len(telling) >= 4
    assert [(name, line) for line in telling for name, text in handed_out.items()
            if line in text] == []


def test_the_handout_has_no_history_bug_list_or_other_lab(trees):
    lab, start, _ = trees
    handed_out = texts(start)
    assert not [name for name in handed_out
                if re.search(r"^\.git/|^build/|instructor|mutants|planted|\.edits$", name)]
    assert [path.parent.name for path in start.glob("labs/*/lab.ini")] == [lab.name]
    everything = " ".join(handed_out.values())
    assert [bug for bug in planted_bugs(lab) if bug.count("-") > 1 and bug in everything] == []


def test_nothing_else_in_the_power_cut_lab_orders_a_flush_and_a_seal(tmp_path):
    make_handout(find_lab("powercuts"), tmp_path / "tree")
    telling = re.compile(r"flush\w* (before|after) (the|its|their) seal|disk_flush\([^;{]*seal")
    assert telling.search(" ".join((ROOT / "kernel/fs/journal/log.c").read_text().split()))
    assert [name for name, text in texts(tmp_path / "tree").items() if telling.search(text)] == []


def test_every_planted_bug_still_applies(trees):
    lab, _, solved = trees
    bugs = planted_bugs(lab)
    assert len(bugs) >= 5
    before = [(solved / name).read_text() for name in lab.editable]
    for plant in bugs.values():
        with restored(lab, solved):
            plant(solved)
            assert [(solved / name).read_text() for name in lab.editable] != before


def test_the_page_is_complete_and_true(trees):
    lab, start, _ = trees
    source, page = (lab.folder / "README.md").read_text(), (start / "README.md").read_text()
    assert re.findall(r"^## (.*)", source, re.M) == ["Goal", "Reading", "Task", "Hints", "Marks",
                                                     "Questions"]
    assert marks_table(lab) in source, f"the table in README.md should be\n{marks_table(lab)}"
    assert (start / "answers.md").read_text().count("Answer:") == 4
    paths = re.findall(r"\]\(([\w./-]+)|`((?:kernel|labs|tests)/[\w./-]+)`", page)
    assert [path for path in map("".join, paths) if not (start / path).exists()] == []
    named = set(re.findall(r"`([a-zA-Z]+_\w+)`", page))
    code = " ".join(text for name, text in texts(start).items() if name.startswith("kernel/"))
    assert [name for name in named if name not in code] == []


def test_the_kernel_carries_no_lab_markers():
    for path in (ROOT / "kernel").rglob("*.[chS]"):
        assert not re.search(r"\bLAB\b|\bSOLUTION\b|TODO", path.read_text()), path


def test_make_labs_prints_the_names_in_order():
    assert make("labs").lines == ["measure", "getblk", "bread", "readahead", "races", "replacement",
                                  "fairness", "powercuts"]


def test_make_handout_takes_its_path_as_text_and_never_overwrites(tmp_path):
    out = tmp_path / "it's $HOME; a lab"
    make("handout", "LAB=2", f"OUT={out}")
    assert host(sys.executable, out / "scripts/lab", "labs").lines == ["getblk"]
    (out / "kernel/bio/bio.c").write_text("my work")
    again = make("handout", "LAB=getblk", f"OUT={out}", check=False)
    assert again.status != 0 and "is there already" in again.stderr
    assert (out / "kernel/bio/bio.c").read_text() == "my work"
    assert list(tmp_path.iterdir()) == [out]
    assert "a student's tree" in make("grade", "SOLUTION=yes", cwd=out, check=False).stderr


@pytest.mark.parametrize("arguments, words", [
    (["grade"], "say which lab: LAB is one of measure, getblk"),
    (["grade", "LAB=../x"], "there is no lab '../x'"),
    (["grade", "LAB=2", "SOLUTION=maybe"], "must be yes or no"),
    (["handout", "LAB=2"], "say where the tree goes"),
    (["handin", "LAB=2", "OUT=Makefile"], "end in .zip"),
    (["grade-all", "LAB=2", "HANDINS=missing"], "is not a folder"),
])
def test_bad_variables_are_explained(arguments, words):
    result = make(*arguments, check=False)
    assert result.status != 0 and words in result.stderr, result


@pytest.mark.parametrize("edit, words", [
    ("@@ replace file.c gone\n", "file.c has no gone"),
    ("@@ change file.c f\n-    return 2;\n", "file.c has the lines to change 0 times"),
    ("@@ change other.c\n-x\n", "other.c is missing"),
])
def test_drift_names_the_edit(tmp_path, edit, words):
    (tmp_path / "file.c").write_text("int f(void) {\n    return 1;\n}\n")
    (tmp_path / "start.edits").write_text("A note.\n" + edit)
    with pytest.raises(Refusal, match=f"start.edits:2: the lab has drifted .*: {words}"):
        apply_edits(read_edits(tmp_path / "start.edits"), tmp_path)


@pytest.mark.parametrize("old, new, words", [
    ("marks = 6", "marks = six", "must be a whole number"),
    ("needs = release", "needs = later", "not an earlier test"),
    ("explore = quick", "", "must have one of the keys"),
    ("editable =", "edit =", "lab.ini:4: .* unknown key 'edit'"),
])
def test_a_slip_in_lab_ini_is_explained(tmp_path, old, new, words):
    text = (find_lab("getblk").folder / "lab.ini").read_text()
    (tmp_path / "lab.ini").write_text(text.replace(old, new))
    with pytest.raises(Refusal, match=words):
        read_lab(tmp_path / "lab.ini")
