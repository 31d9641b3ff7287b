"""Each lab's starting tree and solution, and a few planted bugs. `make labtest` tries them all."""

import re

import pytest

from grader.term import all_labs, find_lab
from harness import make, patch

from .trees import derive, grade, lost, planted_bugs, restored

# A planted bug that is quick to grade, and a test that it must cost.
SAMPLES = {"getblk": ("old-to-tail", "release"), "bread": ("never-old", "old"),
           "fairness": ("strict-queue", "no-delay"), "replacement": ("write-dropped", "bursts")}


@pytest.mark.parametrize("lab", all_labs(), ids=lambda lab: lab.name)
def test_the_start_earns_little_and_the_solution_all(lab, tmp_path):
    tree = derive(lab, tmp_path / "tree")
    make("lab-deps", cwd=tree)
    result, results = grade(tree)
    assert result.status == 1 and results["score"] < lab.marks / 5, result
    assert "does not build" not in result.stdout
    if lab.name == "powercuts":
        case = re.search(r"again: +make crashtest (CASE=\S+)", result.stdout)[1]
        again = make("crashtest", case, cwd=tree, check=False)
        assert re.search("^FAIL ", again.stdout, re.MULTILINE), again

    tree = derive(lab, tmp_path / "solved", solved=True)
    result, results = grade(tree)
    assert result.status == 0 and results["score"] == lab.marks == 100, result
    assert sum(test["max_score"] for test in results["tests"]) == 100

    if lab.name in SAMPLES:
        bug, cost = SAMPLES[lab.name]
        planted_bugs(lab)[bug](tree)
        result, results = grade(tree)
        assert result.status == 1 and cost in lost(results), result
        kept = re.findall(r"(?:transcript|trace): +(\S+)", result.stdout)
        assert {name.rpartition(".")[2] for name in kept} == {"log", "html"}
        assert all((tree / name).stat().st_size > 0 for name in kept)


def test_each_race_is_the_next_that_the_tests_meet(tmp_path):
    lab = find_lab("races")
    tree, bugs = derive(lab, tmp_path / "tree", solved=True), list(planted_bugs(lab).values())
    for mended, test in enumerate(lab.tests[:5]):
        with restored(lab, tree):
            for plant in bugs[mended:]:
                plant(tree)
            assert lost(grade(tree)[1])[0] == test.name


def test_a_deadlocked_kernel_is_named_and_leaves_its_trace(tmp_path):
    tree = derive(find_lab("powercuts"), tmp_path / "tree")
    patch(tree / "kernel/fs/commit.c", "    return write_delayed_blocks(journal);",
          "    journal_commit(journal);\n    return write_delayed_blocks(journal);")
    result, results = grade(tree)
    assert results["score"] == 0 and "deadlock: every process is asleep" in result.stdout, result
    assert (tree / "build/grade/powercuts/runs.html").exists()
