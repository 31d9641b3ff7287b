"""The plans of the instructor's guide: each can be set as it stands, and gives no answer away."""

import re

import pytest

from book.lab_code import text_of, units_of
from grader.term import all_labs, find_lab, term
from harness import ROOT, make

from .handouts import make_handouts, places_with_answer
from .trees import borrow_build

GUIDE = (ROOT / "docs/labs.md").read_text()
PLANS = {section.partition("\n")[0]: section for section in GUIDE.split("\n### ")[1:]
         if "\n| Week |" in section.partition("\n## ")[0]}

# By its number, what the guide's table says that a lab comes after, such as "2 or 10".
AFTER = {row[1]: row[5] for row in ([cell.strip() for cell in line.split("|")]
                                    for line in re.findall(r"^\| \d+ \| \[`.*", GUIDE, re.M))}

each_plan = pytest.mark.parametrize("plan", PLANS.values(), ids=list(PLANS))


def course_in(plan):
    return re.search(r"`COURSE=([\d,]+)`", plan)[1].split(",")


def set_too_early(course):
    return [number for place, number in enumerate(course)
            if AFTER[number] and not set(AFTER[number].split(" or ")) & set(course[:place])]


def test_the_guide_has_every_lab_and_three_plans():
    assert list(AFTER) == [str(lab.number) for lab in all_labs()]
    assert len(PLANS) == 3


def test_the_default_order_is_the_guides_and_sets_no_lab_too_early():
    stated = re.search(r"the order is\s+([^.]*)\.", GUIDE)[1]
    order = [str(number) for first, last in re.findall(r"(\d+)(?: to (\d+))?", stated)
             for number in range(int(first), int(last or first) + 1)]
    assert order == [str(lab.number) for lab in term()]
    assert set_too_early(order) == []


@each_plan
def test_a_plans_course_is_its_table_and_sets_no_lab_too_early(plan):
    weeks = re.search(r"^\| Week \|.*\n(\|.*\n)*", plan, re.M)[0]
    labs = list(dict.fromkeys(re.findall(r"(\d+) `(\w+)`", weeks)))
    assert labs == [(number, find_lab(number).name) for number in course_in(plan)]
    assert set_too_early(course_in(plan)) == []


def hidden_functions(tree):
    """For each file that the tree has with notes in it, how many those are."""
    def functions(path):
        return {unit.name for unit in units_of(path, text_of(path))
                if unit.is_function and ".2byte" not in unit.text}

    files = [path.relative_to(tree) for path in (tree / "kernel").rglob("*.[cS]")
             if "// You will write this" in text_of(path)]
    return {path: len(functions(ROOT / path) - functions(tree / path)) for path in files}


@pytest.mark.long
@each_plan
def test_no_handout_of_a_plan_holds_a_later_answer(plan, tmp_path, monkeypatch, capsys):
    """A handout includes its edition of the book, and the scripts of the quiz."""
    monkeypatch.setenv("FUGUE_COURSE", ",".join(course_in(plan)))
    labs = [find_lab(number) for number in course_in(plan)]
    handouts = make_handouts(labs, tmp_path)
    assert "holds an answer" not in capsys.readouterr().err
    assert [place for lab in labs for place in places_with_answer(lab, handouts)] == []

    hidden = hidden_functions(handouts[labs[0].name].tree)
    assert not (handouts[labs[0].name].tree / "kernel/bio/bio.c").exists()
    assert f"lacks {sum(hidden.values())} functions in {len(hidden)} other file" in plan


@pytest.mark.long
@pytest.mark.parametrize("checks", ["off", "on"])
def test_the_kernel_that_lacks_most_source_works(checks, tmp_path):
    """The line uses what every later lab writes: names, links, forks, faults and a signal."""
    first = term()[0]
    tree = make_handouts([first], tmp_path)[first.name].tree
    borrow_build(tree)
    line = "seq 20000 > /a; ln /a /b; rm /a; sync; sigdemo > /dev/null && tail -n 1 /b"
    result = make("run", f"CHECKS={checks}", f"CMD={line}", cwd=tree, timeout=1200)
    assert result.lines[-1] == "20000"
