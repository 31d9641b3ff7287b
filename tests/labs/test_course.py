"""From `make handin` to a mark sheet, and to Gradescope's results."""

import csv
import json
import re
import shutil
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

from grader import course, marking
from grader.archive import archive_files
from grader.bench import Bench, Shortfall
from grader.edits import apply_edits, read_edits
from grader.handout import make_handout
from grader.measure import PREDICTIONS, predictions
from grader.term import find_lab
from harness import ROOT, host, make

from .handouts import alone
from .small_lab import best_host
from .trees import borrow_build, derive, grade, own_files, planted_bugs, zipped

LAB = find_lab("races")
BIO = "kernel/bio/bio.c"


@pytest.fixture(scope="module")
def handed_in(tmp_path_factory):
    """An archive from a student who has mended all but one race, which is worth 56 marks."""
    tree = derive(LAB, tmp_path_factory.mktemp("student") / "tree", solved=True)
    planted_bugs(LAB)["first-always-read"](tree)
    (tree / "kernel/bio/pool.c").write_text("#error not handed in\n")
    result = make("handin", "STUDENT==1+1; $(Zoë)", cwd=tree)
    assert "kernel/bio/pool.c are not handed in" in result.stderr
    return tree / "build/handin-races.zip"


def test_a_folder_of_archives_becomes_a_sheet(tmp_path, monkeypatch, handed_in):
    monkeypatch.setattr(course, "make_marking_tree", derive)
    monkeypatch.setenv("FUGUE_COURSE", LAB.name)
    folder = tmp_path / "class"
    folder.mkdir()
    (folder / "-broken, \"x\".zip").write_bytes(b"PK junk")
    (folder / "007.zip").write_bytes(zipped({BIO: "int x = ;"}))
    early_exit = (b"#include <stdlib.h>\n"
                  b"static __attribute__((constructor)) void leave(void) { exit(0); }\n")
    source = zipfile.ZipFile(handed_in).read(BIO)
    (folder / "exits.zip").write_bytes(zipped({BIO: source + early_exit}))
    shutil.copy(handed_in, folder / "good.zip")
    course.grade_all(LAB, folder, folder / "marks.csv", seed=7, host=best_host())

    with open(folder / "marks.csv", encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [(row["archive"], row["student"], row["total"]) for row in rows] == [
        ("'-broken, \"x\".zip", "", ""), ("'007.zip", "", "0"), ("exits.zip", "", "0"),
        ("good.zip", "'=1+1; $(Zoë)", "56")]
    assert "cannot be read" in rows[0]["note"] and "bio.c:1:9: error" in rows[1]["note"]
    assert (rows[3]["crowd"], rows[3]["writer"]) == ("14", "0")
    for kept in ("files/answers.md", "writer.log", "writer.html", "results.json"):
        assert (folder / "marks-details/good.zip" / kept).exists()


@pytest.mark.long
def test_the_autograder_sets_itself_up_and_grades(tmp_path, handed_in):
    make("autograder", "LAB=races", f"OUT={tmp_path}")
    zipfile.ZipFile(tmp_path / "autograder-races.zip").extractall(tmp_path / "source")
    borrow_build(tmp_path / "source/fugue")
    host("sh", tmp_path / "source/setup.sh", env={"AUTOGRADER": str(tmp_path)})
    assert not list(tmp_path.rglob("instructor"))

    def results():
        host("sh", tmp_path / "source/run_autograder", env={"AUTOGRADER": str(tmp_path)})
        return json.loads((tmp_path / "results/results.json").read_text())

    (tmp_path / "submission").mkdir()
    empty = results()
    assert empty["score"] == 0 and "holds none of" in empty["output"]
    zipfile.ZipFile(handed_in).extractall(tmp_path / "submission")
    graded = results()
    assert graded["score"] == sum(test["score"] for test in graded["tests"]) == 56


def marked_on_the_host(lab, archive, folder):
    """By only the checks that need no kernel, which is slow to build."""
    tests = [replace(test, checks=[check for check in test.checks if check.kind == "host"])
             for test in lab.tests]
    with alone(lab):
        pristine = derive(lab, folder / "pristine")
    return marking.mark(replace(lab, tests=tests), pristine, archive_files("it", archive),
                        folder / "kept", seed=1)


@pytest.mark.parametrize("name", ["readahead", "fairness", "powercuts"])
def test_a_hand_in_from_release_1_still_grades(tmp_path, name):
    """Each is that release's solution, as its `make handin` packed it."""
    archive = Path(__file__).parent / f"release-1/handin-{name}.zip"
    marked = marked_on_the_host(find_lab(name), archive, tmp_path)
    assert marked.note == "" and sum(result.marks for result in marked.results) == 100


def test_a_lab_earns_its_marks_before_the_others_of_its_tree_are_begun(tmp_path):
    (tmp_path / BIO).parent.mkdir(parents=True)
    (tmp_path / BIO).write_text(own_files(find_lab("getblk"), solved=True)[BIO])
    apply_edits([edit for name in ("bread", "readahead")
                 for edit in read_edits(find_lab(name).private / "start.edits")
                 if edit.path == BIO], tmp_path)
    marked = marked_on_the_host(find_lab("getblk"), zipped({BIO: (tmp_path / BIO).read_text()}),
                                tmp_path)
    assert marked.note == "the reference stood in for lab bread"
    assert sum(result.marks for result in marked.results) == 100


def test_the_guide_makes_a_private_lab_whose_hidden_test_no_handout_has(tmp_path, monkeypatch):
    guide = (ROOT / "docs/writing-labs.md").read_text()
    (tmp_path / "fugue").mkdir()
    for block in re.findall(r"```sh\n(mkdir -p \.\./private.*?)```", guide, re.DOTALL):
        host("sh", "-ec", block, cwd=tmp_path / "fugue")
    assert "twice" in make("labs", f"LABS={tmp_path / 'private'}").lines
    monkeypatch.setenv("FUGUE_LABS", str(tmp_path / "private"))
    make_handout(find_lab("twice"), tmp_path / "handout")
    assert [path.name for path in sorted((tmp_path / "handout/labs/twice").iterdir())] == [
        "lab.ini", "twice.c"]

    tree = derive(find_lab("twice"), tmp_path / "marking", solved=True)
    monkeypatch.delenv("FUGUE_LABS")
    assert grade(tree)[1]["score"] == 100
    (tree / "labs/twice/twice.c").write_text('#include <stdio.h>\nint main(void) { puts("42"); }\n')
    assert grade(tree)[1]["score"] == 40


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_predictions_are_read_as_editors_save_them(tmp_path, encoding):
    (tmp_path / PREDICTIONS).parent.mkdir(parents=True)
    (tmp_path / PREDICTIONS).write_bytes(
        "Loop\t0%\t2,5 98.4 % 98 # sure\r\nhot 1 2 ? 4\r\n".encode(encoding))
    bench = Bench(find_lab("measure"), tmp_path, tmp_path, seed=1)
    assert predictions(bench, "loop") == [0, 2.5, 98.4, 98]
    with pytest.raises(Shortfall) as raised:
        predictions(bench, "hot")
    assert "should have 4 percentages" in raised.value.why
