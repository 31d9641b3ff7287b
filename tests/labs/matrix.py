"""`make labtest`: right answers must earn every mark, and wrong ones must not. See docs/labs.md."""

import hashlib
import json
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from contextlib import contextmanager
from pathlib import Path

from grader.grade import run_tests, total
from grader.lab import Refusal
from grader.labfile import YES
from grader.term import all_labs, find_lab
from harness import BUILD
from launcher.options import setting

from . import maps, trees

# The kernel is linked hundreds of times, which takes seconds with link-time optimisation.
QUICK_LINK = "-O2 -fno-lto"
UNBUILT = ": does not build"


def number(name, default):
    if not re.fullmatch("[0-9]{0,9}", setting(name)):
        raise Refusal(f"{name} is {setting(name)!r}, but must be a whole number")
    return int(setting(name) or default)


def digest(*words):
    return hashlib.sha256(repr(words).encode()).hexdigest()[:16]


def fate(loss, is_listed):
    """The word for a mutant, by what became of it and whether equivalent.txt lists it."""
    if loss is None:
        return "equivalent" if is_listed else "survived"
    return "mislisted" if is_listed else "caught"


@contextmanager
def load(count):
    """Keeps so many processes busy, each for as long as this one lives."""
    code = f"import os\nwhile os.getppid() == {os.getpid()}: pass"
    busy = [subprocess.Popen([sys.executable, "-c", code]) for _ in range(count)]
    try:
        yield
    finally:
        for process in busy:
            process.kill()
            process.wait()


class Campaign:
    """One lab's trials, all in one solved tree. Each result is saved as it comes."""

    def __init__(self, lab, scratch):
        self.lab, self.scratch, self.seed = lab, scratch, number("SEED", 1)
        self.tree = trees.derive(lab, scratch / "tree", solved=True)
        shutil.rmtree(self.tree / "build/kernel")
        self.file = BUILD / "labtest" / f"{lab.name}.json"
        self.file.parent.mkdir(exist_ok=True)
        self.saved = json.loads(self.file.read_text()) if self.file.exists() else {}
        self.counts = Counter()

    def trial(self, key, plant, judge, good):
        """With RESUME, a trial of the same files is not repeated if it came out as it should."""
        with trees.restored(self.lab, self.tree):
            plant(self.tree)
            key = digest(key, [(self.tree / name).read_bytes() for name in self.lab.editable[:-1]])
            if setting("RESUME").lower() not in YES or key not in self.saved \
                    or not good(self.saved[key]):
                self.saved[key] = judge()
                draft = self.file.with_suffix(".new")
                draft.write_text(json.dumps(self.saved, indent=0))
                draft.replace(self.file)
        return self.saved[key]

    def loss(self, plant, good, only=None, seed=None):
        seed = self.seed if seed is None else seed
        return self.trial((only, seed), plant,
                          lambda: trees.first_loss(self.lab, self.tree, seed, only), good)

    def report(self, kind, name, good, remark):
        self.counts[kind if good else "WRONG"] += 1
        print(f"{'ok' if good else 'WRONG':5} {self.lab.name:11} {kind:11} {name}  "
              f"[{(remark or 'full marks')[:70 if good else 600]}]", flush=True)

    def right(self, kind, name, plant, seed=None):
        loss = self.loss(plant, lambda loss: loss is None, seed=seed)
        self.report(kind, name, loss is None, loss)

    def wrong(self, kind, name, plant, only=None):
        """One that merely breaks the build would show nothing about the tests."""
        def good(loss):
            return loss is not None and UNBUILT not in loss and (trees.BLAMED in loss) == blamed

        with trees.restored(self.lab, self.tree):
            plant(self.tree)
            blamed = trees.has_blamed_line(self.lab, self.tree)
        loss = self.loss(plant, good, only)
        self.report(kind, name, good(loss), loss)

    def answers(self):
        def marks():
            return total(list(run_tests(self.lab, self.tree, self.scratch / "kept", self.seed)))

        def good(earned):
            return earned < self.lab.marks / 5

        self.right("right", "the solution", lambda tree: None)
        for name, plant in trees.other_answers(self.lab).items():
            self.right("right", name, plant)
        earned = self.trial("start", trees.wrong_answers(self.lab)["start"], marks, good)
        self.report("start", "the starting tree", good(earned), f"{earned} marks")

    def bugs(self):
        for name, plant in trees.planted_bugs(self.lab).items():
            self.wrong("bugs", name, plant)

    def independent(self):
        """A part of `answers` and `bugs`, for trying a new writer's work alone."""
        right, wrong = trees.independent_answers(self.lab)
        for name, plant in right.items():
            self.right("right", name, plant)
        for name, plant in wrong.items():
            self.wrong("bugs", name, plant)

    def map(self):
        answers = trees.wrong_answers(self.lab)
        for fault in maps.faults(self.lab):
            self.report("map", "requirements.txt", False, fault)
        for test, witness in dict.fromkeys(entry[1:] for entry in maps.requirements(self.lab)):
            if test != "-" and witness not in answers:
                self.report("map", witness, False, "there is no such bug or mutant")
            elif test != "-":
                self.wrong("map", witness, answers[witness], only=test)

    def mutants(self):
        """Every gutted function, and a sample of the rest, not counting what does not compile."""
        mutants, listed = trees.mutants(self.lab), maps.equivalents(self.lab)
        left = len(mutants) if setting("SAMPLE") == "all" else number("SAMPLE", 50)
        for name in sorted(mutants, key=lambda name: digest(self.seed, name)):
            is_gutted = name.endswith(": gut")
            if left <= 0 and not is_gutted:
                continue
            loss = self.loss(mutants[name], lambda loss: (loss is None) == (name in listed))
            if UNBUILT in (loss or ""):
                self.report("unbuilt", name, True, loss)
                continue
            left -= not is_gutted
            self.report(fate(loss, name in listed), name, (loss is None) == (name in listed), loss)

    def seeds(self):
        with load(number("LOAD", os.cpu_count() or 1)):
            for seed in random.Random(self.seed).sample(range(10 ** 9), number("SEEDS", 20)):
                self.right("seeds", f"SEED={seed}", lambda tree: None, seed)


USUAL_PARTS = ["answers", "bugs", "map", "mutants", "seeds"]
PARTS = [*USUAL_PARTS, "independent"]


def main():
    labs = [find_lab(name) for name in setting("LAB").split()] or all_labs()
    parts = setting("PARTS").replace(",", " ").split() or USUAL_PARTS
    if not set(parts) <= set(PARTS):
        raise Refusal(f"PARTS is {setting('PARTS')!r}, but must be some of {', '.join(PARTS)}")
    os.environ["OPTIMIZE"] = QUICK_LINK
    counts = {}
    for lab in labs:
        with tempfile.TemporaryDirectory(prefix="fugue-") as scratch:
            campaign = Campaign(lab, Path(scratch))
            for part in parts:
                getattr(campaign, part)()
            counts[lab.name] = campaign.counts
    for name, count in counts.items():
        print(f"{name}: " + ", ".join(f"{kind} {count[kind]}" for kind in count))
    return int(any(count["WRONG"] for count in counts.values()))


if __name__ == "__main__":
    try:
        sys.exit(main())
    except Refusal as refusal:
        sys.exit(f"labtest: {refusal}")
