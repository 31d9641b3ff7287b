"""Each lab's starting tree and solution, and a few planted bugs. `make labtest` tries them all."""

import re

import pytest

from grader.bench import Bench, Shortfall
from grader.checks import cuts
from grader.grade import run_tests
from grader.term import all_labs, find_lab
from harness import make, patch

from .trees import (BLAMED, derive, first_loss, grade, has_blamed_line, own_files, planted_bugs,
                    put, restored)

# Planted bugs that are quick to catch, and a test that each must cost.
SAMPLES = {"getblk": {"old-to-tail": "release"}, "bread": {"never-old": "old"},
           "readahead": {"unguarded": "crowds"}, "fairness": {"strict-queue": "no-delay"},
           "replacement": {"says-it-passed": "bursts"},
           "powercuts": {"flush-errors-ignored": "errors"},
           "syscall": {"short-list": "forbid", "freed-twice": "forbid"},
           "semaphores": {"clears-first": "undo"}, "scheduling": {"stops-at-hole": "decay"},
           "paging": {"few-summaries": "enough", "bytes-for-entries": "enough",
                      "fixed-frames": "overload"}}

# The others take longer to grade, or are graded much as one of these is.
QUICK = {"getblk", "syscall"}


@pytest.mark.parametrize("lab", [
    pytest.param(lab, id=lab.name, marks=[] if lab.name in QUICK else [pytest.mark.long])
    for lab in all_labs()])
def test_the_solution_earns_all_and_the_start_does_not(lab, tmp_path):
    tree = derive(lab, tmp_path / "tree", solved=True)
    result, results = grade(tree)
    assert result.status == 0 and results["score"] == lab.marks, result
    assert re.search(r"^SEED=\d+ repeats", result.stdout, re.MULTILINE)
    assert "warning:" not in result.stdout and "left out" not in result.stdout, result

    for bug, cost in SAMPLES.get(lab.name, {}).items():
        with restored(lab, tree):
            planted_bugs(lab)[bug](tree)
            loss = first_loss(lab, tree, seed=1, only=cost)
            assert loss and "does not build" not in loss
            assert (BLAMED in loss) == has_blamed_line(lab, tree), loss

    put(own_files(lab, solved=False), tree)
    loss = first_loss(lab, tree, seed=1)
    assert loss and "does not build" not in loss


def test_the_tree_of_three_gaps_builds_without_a_warning_and_earns_nothing(tmp_path):
    tree = derive(find_lab("getblk"), tmp_path / "tree")
    make("build/lab-tests", "build/policy-tests", "build/kernel/bio/bio.o", cwd=tree)
    result, results = grade(tree, "--lab=bread")
    assert result.status == 1 and results["score"] == 0, result
    kept = re.findall(r"(?:transcript|trace): +(\S+)", result.stdout)
    assert {name.rpartition(".")[2] for name in kept} == {"log", "html"}
    assert all((tree / name).stat().st_size > 0 for name in kept)


def test_each_race_is_the_next_that_the_tests_meet(tmp_path):
    lab = find_lab("races")
    tree, bugs = derive(lab, tmp_path / "tree", solved=True), list(planted_bugs(lab).values())[:6]
    for mended, test in enumerate(lab.tests[:5]):
        with restored(lab, tree):
            for plant in bugs[mended:]:
                plant(tree)
            assert next(result.test for result in run_tests(lab, tree, tmp_path / "kept", seed=1)
                        if not result.passed) == test


def test_a_deadlocked_kernel_is_named_and_leaves_its_trace(tmp_path):
    tree = derive(find_lab("powercuts"), tmp_path / "tree")
    patch(tree / "kernel/fs/commit.c", "    return write_delayed_blocks(journal);",
          "    journal_commit(journal);\n    return write_delayed_blocks(journal);")
    result, results = grade(tree)
    assert results["score"] == 0 and "deadlock: every process is asleep" in result.stdout, result
    assert (tree / "build/grade/powercuts/runs.html").exists()


def test_a_failed_cut_of_the_kernel_can_be_repeated(tmp_path):
    lab = find_lab("powercuts")
    tree = derive(lab, tmp_path / "tree")
    with pytest.raises(Shortfall) as raised:
        cuts(Bench(lab, tree, tmp_path, seed=1), lab.tests[1].checks[1])
    again = make(*raised.value.again.split()[1:], cwd=tree, check=False)
    assert re.search("^FAIL ", again.stdout, re.MULTILINE), again
