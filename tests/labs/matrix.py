"""`make labtest`: grade every lab's starting tree, its solution, and each of its planted bugs."""

import resource
import sys
import tempfile
import time
from pathlib import Path

from grader.lab import Refusal
from grader.term import all_labs, find_lab
from harness import make

from .trees import derive, grade, lost, planted_bugs, restored


def processor_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def row(lab, what, tree, acceptable):
    """A bug that merely breaks the build would show nothing about the tests."""
    began, used = time.monotonic(), processor_seconds()
    result, results = grade(tree)
    good = acceptable(results["score"]) and "does not build" not in result.stdout and \
        (result.status == 0) == (results["score"] == lab.marks)
    print(f"{'ok' if good else 'WRONG':5} {lab.name:11} {what:21} {results['score']:5} "
          f"{time.monotonic() - began:5.0f} {processor_seconds() - used:5.0f}  "
          f"{' '.join(lost(results))[:60]}", flush=True)
    if not good:
        print(result.stdout, flush=True)
    return good


def rows(lab, scratch):
    start, solved = derive(lab, scratch / "start"), derive(lab, scratch / "solved", solved=True)
    for tree in (start, solved):
        make("-j2", "lab-deps", cwd=tree)
    yield row(lab, "(starting tree)", start, lambda score: score < lab.marks / 5)
    yield row(lab, "(solution)", solved, lambda score: score == lab.marks)
    for name, plant in planted_bugs(lab).items():
        with restored(lab, solved):
            plant(solved)
            yield row(lab, name, solved, lambda score: score < lab.marks)


def main(name=""):
    labs = [find_lab(name)] if name else all_labs()
    print(f"{'':5} {'lab':11} {'tree':21} marks clock   cpu  tests that lost marks")
    verdicts = []
    for lab in labs:
        with tempfile.TemporaryDirectory(prefix="fugue-") as scratch:
            verdicts += rows(lab, Path(scratch))
    print(f"{sum(verdicts)} of {len(verdicts)} trees earn what they should")
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    try:
        sys.exit(main(*sys.argv[1:]))
    except Refusal as refusal:
        sys.exit(f"labtest: {refusal}")
