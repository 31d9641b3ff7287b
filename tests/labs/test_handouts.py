"""Handouts, unbuilt: no lab has drifted from the source, and none gives itself or a later one away.

A lab that has a map of its requirements is held to the rest of the house style too.
"""

import re
import sys

import pytest

from book.pages import Page, all_pages, is_external
from grader.edits import apply_edits, read_edits
from grader.handout import marks_table
from grader.lab import Refusal
from grader.labfile import read_lab
from grader.term import find_lab, labs_in_tree, term
from harness import ROOT, host, make

from . import maps
from .handouts import make_handouts, places_with_answer, telling_lines
from .trees import mutants, other_answers, own_files, planted_bugs, put, wrong_answers

LABS = term()
MAPPED = [lab for lab in LABS if maps.requirements(lab)]
EIGHT = ["measure", "getblk", "bread", "readahead", "races", "replacement", "fairness", "powercuts"]


def each(labs):
    return pytest.mark.parametrize("lab", labs, ids=lambda lab: lab.name)


@pytest.fixture(scope="module")
def handouts(tmp_path_factory):
    return make_handouts(LABS, tmp_path_factory.mktemp("handouts"))


@each(LABS)
def test_the_solution_differs_only_in_files_that_are_handed_in(lab):
    assert {edit.path for name in ("start.edits", "solution.edits")
            for edit in read_edits(lab.private / name)} <= set(lab.editable)


@each(LABS)
def test_no_line_of_the_solution_is_in_its_handout_or_an_earlier_one(lab, handouts):
    assert len(telling_lines(lab, handouts)) >= 4
    assert places_with_answer(lab, handouts) == []


@each(LABS)
def test_the_handout_has_no_history_bug_list_or_other_lab(lab, handouts):
    tree, texts = handouts[lab.name]
    assert not [name for name in texts if re.search(
        r"^\.git/|^build/|^kernel/linux/|instructor|hidden|mutants|planted|\.edits$", name)]
    assert {path.parent.name for path in tree.glob("labs/*/lab.ini")} == \
        {other.name for other in labs_in_tree(lab)}
    assert '"references": {}' in texts["labs/handout.json"]
    everything = " ".join(texts.values())
    assert [bug for bug in planted_bugs(lab) if bug.count("-") > 1 and bug in everything] == []


def test_nothing_else_up_to_the_power_cut_lab_orders_a_flush_and_a_commit_record(handouts):
    telling = re.compile(r"flush\w* (before|after) (the|its|their) (seal|commit record)"
                         r"|disk_flush\([^;{]*(seal|record)")
    assert telling.search(" ".join((ROOT / "kernel/fs/journal/log.c").read_text().split()))
    assert [(lab.name, name) for lab in LABS[:LABS.index(find_lab("powercuts")) + 1]
            for name, text in handouts[lab.name][1].items() if telling.search(text)] == []


@each(LABS)
def test_every_planted_bug_and_other_answer_still_applies(lab, tmp_path):
    solution = own_files(lab, solved=True)
    for plant in [*planted_bugs(lab).values(), *other_answers(lab).values()]:
        put(solution, tmp_path)
        plant(tmp_path)
        assert {name: (tmp_path / name).read_text() for name in solution} != solution


@each(MAPPED)
def test_the_map_has_every_sentence_of_the_task_and_names_what_exists(lab):
    assert maps.faults(lab) == []
    assert {entry.witness for entry in maps.requirements(lab) if entry.test != "-"} <= \
        set(wrong_answers(lab))
    assert {name for names, _ in maps.entries(lab.private / "equivalent.txt") for name in names
            if not name.startswith("as in ")} <= set(mutants(lab))
    assert all(maps.equivalents(lab).values())


@each(LABS)
def test_a_failure_quotes_the_task_as_it_is_written(lab):
    task = " ".join(maps.sentences(lab)).replace("`", "")
    quotes = ["".join(re.findall(r'"(.*?)"', pieces)) for path in lab.folder.rglob("*.[ch]")
              for pieces in re.findall(r'TASK_SAYS\(((?:\s*".*?")+)\)', path.read_text())]
    assert [quote for quote in quotes if quote not in task] == []


@each(MAPPED)
def test_the_page_is_complete_and_true(lab, handouts):
    tree, texts = handouts[lab.name]
    source, page = (lab.folder / "README.md").read_text(), (tree / "README.md").read_text()
    assert re.findall(r"^## (.*)", source, re.M) == ["Goal", "Reading", "Task", "Hints", "Marks",
                                                     "Questions"]
    assert marks_table(lab) in source, f"the table in README.md should be\n{marks_table(lab)}"
    assert lab.marks == 100 and len(planted_bugs(lab)) >= 5
    assert texts["answers.md"].count("Answer:") == 4 * len(labs_in_tree(lab))
    rubric = (lab.private / "answers.md").read_text().partition("## Rubric")[2]
    assert re.findall(r"^\| (\d) \|", rubric, re.M) == list("1234")
    paths = re.findall(r"\]\(([\w./-]+)|`((?:kernel|labs|tests)/[\w./-]+)`", page)
    assert [path for path in map("".join, paths) if not (tree / path).exists()] == []
    named = set(re.findall(r"`([a-zA-Z]+_\w+)`", page))
    code = " ".join(text for name, text in texts.items() if name.endswith((".c", ".h")))
    assert [name for name in named if name not in code] == []


@each(LABS)
def test_the_reading_points_into_the_handouts_own_edition_of_the_book(lab, handouts):
    tree, _ = handouts[lab.name]
    page = Page.read(tree / "README.md")
    reading = page.text.partition("## Reading")[2].partition("\n## ")[0]
    assert "](docs/book/" in reading
    for name, anchor in re.findall(r"\]\((docs/book/[^)#]*)#?([^)]*)\)", reading):
        assert anchor in {"", *Page.read(tree / name).anchors()}


@each([LABS[0], find_lab("races"), LABS[-1]])
def test_an_edition_has_its_code_and_no_dead_link_whatever_it_withholds(lab, handouts):
    tree, _ = handouts[lab.name]
    for page in all_pages(tree / "docs" / "book"):
        assert '"excerpt' not in page.text
        assert [link[0] for link in page.links()
                if not is_external(link) and not page.target_of(link).exists()] == []
    assert not (tree / "docs" / "book" / "answers").exists()


def test_the_kernel_carries_no_lab_markers():
    for path in (ROOT / "kernel").rglob("*.[chS]"):
        assert not re.search(r"\bLAB\b|\bSOLUTION\b|TODO", path.read_text()), path


def test_make_labs_prints_the_names_in_order():
    assert [name for name in make("labs").lines if name in EIGHT] == EIGHT
    assert set(EIGHT) <= {lab.name for lab in MAPPED}


def test_make_handout_takes_its_path_as_text_and_never_overwrites(tmp_path):
    out = tmp_path / "it's $HOME; a lab"
    make("handout", "LAB=2", "COURSE=2", f"OUT={out}")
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
    (["grade", "LAB=2", "SEED=x"], "must be a whole number"),
    (["grade", "LAB=2", "LABS=missing"], "must be a folder that holds"),
    (["handout", "LAB=2", "COURSE=3,4", "OUT=build/none"], "COURSE must include"),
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
    ("book = yes", "bok = yes", r"lab.ini:\d+: .* unknown key 'bok' .is it 'book'"),
    ("book = yes", "book = sure", "must be yes or no"),
])
def test_a_slip_in_lab_ini_is_explained(tmp_path, old, new, words):
    text = (find_lab("getblk").folder / "lab.ini").read_text()
    (tmp_path / "lab.ini").write_text(text.replace(old, new))
    with pytest.raises(Refusal, match=words):
        read_lab(tmp_path / "lab.ini")


@pytest.mark.parametrize("word, checked", [("true", 1), ("On", 1), ("1", 1), ("no", 0)])
def test_lab_ini_takes_the_usual_spellings_of_yes(tmp_path, word, checked):
    text = (find_lab("getblk").folder / "lab.ini").read_text()
    (tmp_path / "lab.ini").write_text(text.replace("book = yes", f"book = {word}"))
    assert bool(read_lab(tmp_path / "lab.ini").tests[-1].checks[0].settings["book"]) == checked
