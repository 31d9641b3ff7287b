"""Finding one student's oral questions, by changing their code and running the lab's tests on it.

All of this runs in a worker. A change makes a question if it compiles, and fails a check that the
student's own code passes. What that check then says is the key.
"""

from __future__ import annotations

import os
import random
import re
import shutil
import tempfile
from collections import Counter
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from .bench import Bench, Shortfall
from .c_functions import CFile, Function
from .changes import KINDS, Change, changes_of
from .checks import EVERY_SCHEDULE
from .gaps import fill_unbegun
from .grade import CHECKS, NOT_RUN, Result, run_tests, total
from .handin import Submission
from .lab import ROOT, Check, Test
from .labfile import KINDS as CHECK_KINDS
from .marking import Terms, copy_with_work
from .old_names import RELEASE, words_today
from .own_lines import Line
from .sources import Sources
from .task import C_SUFFIXES, Task
from .text import decode
from .translate import translated
from .watch import DEADLOCK

# For each question, so many changes may be tried, in as much processor time as the grade took.
TRIES = 12
LEAST_SECONDS = 8  # for each question, however quick the grade was
RUN_SECONDS = 10  # a change that runs for longer is given up

CONTEXT_LINES = 50  # of a long function, on each side of the change
OUTPUT_LINES = 40
QUOTED_LETTERS = 60  # of code, in a question

# These only report what the code does, so there is little to understand about them.
DULL = re.compile(r"\b(\w*(print|trace|assert|panic|error|usage|warn)\w*|(note|check|holder)_\w+)"
                  r" ?\(|\bstat\.")

# Without one of these, the key is only that a lock was misused.
LOCKING = re.compile(r"\bspin_(un)?lock\b")


@dataclass
class Question:
    """The page shows `before`, `old` and `after` as one text, which begins at `first_line`."""

    ask: str  # the words between backquotes are code
    test: str  # its title
    outcome: str
    quotes: list[str] = field(default_factory=list)
    harm: str = ""  # what the explorer found, if another check failed first
    output: str = ""
    scenario: str = ""  # the source of the test that failed
    path: str = ""
    first_line: int = 1
    before: str = ""
    old: str = ""
    new: str = ""
    after: str = ""


@dataclass(frozen=True)
class Candidate:
    path: str
    source: CFile
    change: Change
    dullness: float  # the lowest is tried first


def processor_seconds() -> float:
    return sum(os.times()[:4])


def boots(check: Check) -> bool:
    return check.kind not in ("host", "explore", "program") or "all" in check.words("build")


def checks_of(results: list[Result]) -> list[tuple[Test, Check]]:
    """The cheapest come first. The kernel is booted only if nothing runs on the host."""
    checks = [(result.test, check) for result in results for check in result.test.checks]
    on_host = [(test, check) for test, check in checks if not boots(check)]
    return sorted(on_host or checks, key=lambda pair: list(CHECK_KINDS).index(pair[1].kind))


def distinct_failures(results: list[Result]) -> list[Result]:
    """The first test to fail in each way."""
    failures: dict[str, Result] = {}
    for result in results:
        if not result.passed and not result.remark.startswith(NOT_RUN):
            failures.setdefault(result.remark, result)
    return list(failures.values())


def wording(source: CFile, change: Change) -> str:
    first, last = source.line_of(change.first), source.line_of(change.last)
    old = source.quote(change.first, change.last)
    if change.new:
        how = f"with `{change.new}` in place of `{old}` on line {first}"
    elif first == last and len(old) <= QUOTED_LETTERS:
        how = f"without `{old}` on line {first}"
    elif first == last:
        how = f"without the marked statement on line {first}"
    else:
        how = f"without lines {first} to {last}"
    return f"Here is your `{change.function.name}` {how}. What goes wrong, and in which scenario?"


def show_code(question: Question, path: str, source: CFile, function: Function, start: int,
              end: int) -> None:
    """Gives the question the function's text, in which it is about what lies at those offsets."""
    line = source.text.count("\n", 0, start) + 1
    first = max(source.line_of(function.first), line - CONTEXT_LINES)
    last = min(source.line_of(function.last), source.text.count("\n", 0, end) + 1 + CONTEXT_LINES)
    question.path, question.first_line = path, first
    question.before = source.text[source.line_starts[first - 1]:start]
    question.old = source.text[start:end]
    question.after = source.text[end:source.line_starts[last] - 1]


def test_source(tree: Path, why: str) -> str:
    """The host test that a failure begins by naming, with the comment above it."""
    name = re.escape(why.partition(":")[0])
    pattern = re.compile(rf"^(//.*\n)*TEST\({name}\) \{{\n(.*\n)*?\}}", re.MULTILINE)
    for path in [*tree.glob("tests/host/*.c"), *tree.glob("labs/**/*.c")]:
        found = pattern.search(decode(path.read_bytes()))
        if found:
            return found[0]
    return ""


class Examiner:
    """One student's work in a tree of its own. `folder` keeps the transcripts of the questions."""

    def __init__(self, terms: Terms, submission: Submission, task: Task, scratch: Path,
                 folder: Path) -> None:
        self.terms, self.submission, self.task = terms, submission, task
        self.scratch, self.folder = scratch, folder
        self.tree = copy_with_work(terms, ROOT, submission, scratch)
        self.sources = Sources(terms.lab, self.tree, terms.allowance, submission.files)
        fill_unbegun(self.tree, terms.references)
        self.files = {path: CFile(decode(data)) for path, data in submission.files.items()
                      if path in terms.lab.editable and path.endswith(C_SUFFIXES)}
        self.questions: list[Question] = []

    def is_own(self, path: str, index: int) -> bool:
        """Did the student write the line that this token is on?"""
        line = Line(path, self.files[path].line_of(index), "")
        return not self.sources.lines.was_handed_out(line)

    def own_functions(self) -> list[tuple[str, Function]]:
        """Those in which the student wrote something for this lab."""
        return [(path, function) for path, source in self.files.items()
                for function in source.functions
                if words_today(function.name) not in self.task.others
                and any(self.is_own(path, index) for index in range(function.body, function.last)
                        if source.is_name(index) or source.at(index).isdigit())]

    def has_begun(self) -> bool:
        """Did the student write anything for this lab? No change is made to assembly code."""
        return bool(self.own_functions()) or any(
            data != self.task.start.get(path, data)
            for path, data in self.submission.files.items() if path.endswith(".S"))

    def candidates(self) -> list[Candidate]:
        """Chance has a part, so that students with alike code get other questions."""
        chance = random.Random(repr([self.terms.seed, self.submission.student,
                                     sorted(self.submission.files.items())]))
        found = []
        for path, function in self.own_functions():
            source = self.files[path]
            for change in changes_of(source, function):
                line = source.line_of(change.first)
                lines = source.text[source.line_starts[line - 1]:source.end_of(change.last)]
                dullness = 2 * chance.random() + KINDS.index(change.kind) / 2
                dullness += 3 * bool(DULL.search(lines)) + bool(LOCKING.search(lines))
                dullness += 4 * (words_today(function.name) in self.task.given)
                dullness += 4 * (not self.is_own(path, change.first))
                found.append(Candidate(path, source, change, dullness))
        return found

    def add(self, question: Question, transcript: Path | None) -> None:
        """Keeps the question, with its transcript and any trace."""
        name = f"question-{len(self.questions) + 1}"
        question.scenario = test_source(self.tree, question.outcome)
        if transcript:
            lines = transcript.read_text(errors="replace").splitlines()
            question.output = "\n".join(lines[-OUTPUT_LINES:])
            for path in (transcript, transcript.with_suffix(".trace")):
                if path.exists():
                    shutil.copy(path, self.folder / (name + path.suffix))
        self.questions.append(question)

    def ask_of_failure(self, result: Result) -> None:
        """About the code as it was handed in. It shows the function that the failure names."""
        question = Question(f"As you handed it in, your code fails the test “{result.test.title}”. "
                            "What goes wrong, and where would you look for the cause?",
                            result.test.title, result.remark, result.quotes)
        said = " ".join([*result.quotes, result.remark])
        for path, function in self.own_functions():
            source = self.files[path]
            lines = range(source.line_of(function.first), source.line_of(function.last) + 1)
            numbers = map(int, re.findall(rf"{re.escape(path)}:(\d+)", said))
            if any(number in lines for number in numbers) or said.startswith(function.name + "_"):
                start = source.tokens[function.body].start
                show_code(question, path, source, function, start, start)
                break
        transcript = result.leads.get("transcript")
        self.add(question, Path(transcript) if transcript else None)

    def put(self, files: dict[str, bytes]) -> None:
        if self.submission.release < RELEASE:
            files = translated(files, self.submission.release)
        Submission("", files).lay_over(self.tree)
        fill_unbegun(self.tree, self.terms.references)

    def new_bench(self) -> Bench:
        """It leaves out the checked kernel, which would double the cost."""
        folder = Path(tempfile.mkdtemp(dir=self.scratch))
        return Bench(self.terms.lab, self.tree, folder, self.terms.seed, RUN_SECONDS,
                     self.terms.allowance)

    def passing_checks(self, results: list[Result], deadline: float) -> list[tuple[Test, Check]]:
        """Work that fails the first test may yet pass some of those that waited for it."""
        checks = checks_of([result for result in results if result.passed])
        if checks:
            return checks
        bench = self.new_bench()
        for test, check in checks_of([result for result in results
                                      if result.remark.startswith(NOT_RUN)]):
            if processor_seconds() < deadline:
                with suppress(Shortfall):
                    CHECKS[check.kind](bench, check)
                    checks.append((test, check))
        return checks

    def first_failure(self, checks: list[tuple[Test, Check]]) -> tuple[Test, Shortfall] | None:
        """None if the tree passes, does not build, or might have passed given more time."""
        bench = self.new_bench()
        for test, check in checks:
            try:
                CHECKS[check.kind](bench, check)
            except Shortfall as short:
                was_cut_short = short.ending and short.ending.stopped not in (None, DEADLOCK)
                if was_cut_short or short.why.startswith("does not build"):
                    return None
                return test, short
        return None

    def try_change(self, candidate: Candidate, checks: list[tuple[Test, Check]]) -> bool:
        """Adds its question, if it makes one whose key is not an earlier one's."""
        source, change = candidate.source, candidate.change
        self.put({**self.submission.files, candidate.path: change.applied_to(source).encode()})
        failure = self.first_failure(checks)
        if not failure:
            return False
        test, short = failure
        outcome, quotes = self.sources.explain(short)
        if outcome in [question.outcome for question in self.questions]:
            return False

        question = Question(wording(source, change), test.title, outcome, quotes, new=change.new)
        show_code(question, candidate.path, source, change.function,
                  source.tokens[change.first].start, source.end_of(change.last))

        # A test of one step sees only a wrong bit. The explorer finds the harm that comes of it.
        explored = self.first_failure([pair for pair in checks if pair[1].kind == "explore"][:1])
        if explored and explored[1].why != short.why:
            question.harm = explored[1].why.removeprefix(EVERY_SCHEDULE)
        self.add(question, short.transcript)
        return True

    def ask_of_changes(self, checks: list[tuple[Test, Check]], count: int, deadline: float) -> None:
        """It moves on to other functions and other kinds of change as it goes."""
        candidates = self.candidates() if checks else []
        worn: Counter[str] = Counter()
        for _ in range(TRIES * count):
            if len(self.questions) >= count or not candidates or processor_seconds() > deadline:
                return
            best = min(candidates, key=lambda candidate: candidate.dullness
                       + worn[candidate.change.function.name] + worn[candidate.change.kind])
            candidates.remove(best)
            if self.try_change(best, checks):
                worn.update({best.change.function.name: 2, best.change.kind: 1})
                candidates = [other for other in candidates if not overlap(other, best)]
            else:
                worn[best.change.function.name] += 1


def overlap(one: Candidate, other: Candidate) -> bool:
    return one.path == other.path and one.change.first <= other.change.last \
        and other.change.first <= one.change.last


def questions_in_worker(folder: Path, terms: Terms, submission: Submission, task: Task,
                        count: int) -> dict[str, Any]:
    """Work that fails a test is asked about that first, and more so if it gives few changes."""
    with tempfile.TemporaryDirectory(prefix="fugue-") as scratch:
        started = processor_seconds()
        examiner = Examiner(terms, submission, task, Path(scratch), folder)
        results = list(run_tests(terms.lab, examiner.tree, Path(scratch) / "grade", terms.seed,
                                 terms.allowance, examiner.sources))
        graded = processor_seconds()
        deadline = graded + max(graded - started, LEAST_SECONDS) * count

        failures = distinct_failures(results) if examiner.has_begun() else []
        for failure in failures[:1]:
            examiner.ask_of_failure(failure)
        examiner.ask_of_changes(examiner.passing_checks(results, deadline), count, deadline)
        for failure in failures[1:1 + count - len(examiner.questions)]:
            examiner.ask_of_failure(failure)
    return {"marks": total(results), "questions": [asdict(asked) for asked in examiner.questions]}
