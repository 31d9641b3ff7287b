"""The tree under test, and the ways in which a test may run things in it."""

from __future__ import annotations

import math
import random
import re
import shlex
import sys
import tempfile
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from launcher.options import MAX_MEM_MIB, mebibytes
from launcher.status import PANIC, Failure

from . import trespass, watch
from .crash import Crash, without_records
from .lab import Lab
from .text import WIDE_ENCODINGS

BUILD_SECONDS = 240
RUN_SECONDS = 30
CHECKED_EXTRA_MIB = 8  # for the checked kernel's larger code and stacks
RANGE = re.compile(r"\{(\d+)\.\.(\d+)\}")
OF_TRACE = re.compile(r"fugue: wrote |/trace\.txt: ")  # the launcher's lines, not the guest's

# A panic's report gives the cause, in one line or more, and then says where the kernel was.
PANIC_START = "panic: "
PANIC_CAUSE = re.compile(rf"{PANIC_START}.*(\n(?!on hart ).*){{0,100}}")


def panic_cause(output: str) -> str:
    """On one line. Each of its lines becomes a sentence or a clause, unless it is a place."""
    cause = PANIC_CAUSE.search(output)
    if not cause:
        return "it panicked, and gave no cause"
    text = re.sub(r"(?<![:.])\n(?=\s*[A-Z][a-z]* )", ". ", cause[0].strip())
    return " ".join(re.sub(r"(?<![:.])\n(?!\s*(\w+ )?\()", "; ", text).split())


def for_checked_kernel(variable: str) -> str:
    """Raises MEM, so that about as much is left free. The checks take an eighth of all memory."""
    name, _, value = variable.partition("=")
    if name.upper() == "MEM":
        with suppress(Failure):  # the launcher will refuse it
            return f"MEM={min(mebibytes(value) * 8 // 7 + CHECKED_EXTRA_MIB, MAX_MEM_MIB)}M"
    return variable


@dataclass
class Shortfall(Exception):
    """Ends a test with less than full marks."""

    why: str
    share: float = 0  # of the test's marks, that it has earned all the same
    again: str = ""  # a command that shows it again
    transcript: Path | None = None
    trace: Path | None = None
    ending: watch.Ending | None = None  # of the command that failed


@dataclass
class Run:
    """A command that has ended, and what it left."""

    ending: watch.Ending
    again: str
    transcript: Path
    trace: Path | None = None
    verdict: str = ""  # what the test's own code concluded; see tests/sim/verdict.h
    crash: Crash | None = None

    def shortfall(self, why: str, share: float = 0) -> Shortfall:
        why = self.ending.stopped or why
        if self.crash:
            why = self.crash.explain(why, self.ending)
        return Shortfall(why, share, self.again, self.transcript, self.trace, self.ending)

    def last_words(self) -> str:
        lines = [line for line in self.ending.output.splitlines() if not OF_TRACE.search(line)]
        return f"it ended with status {self.ending.status}" + "".join(
            f", after: {line}" for line in lines[-1:])

    def find(self, pattern: str) -> str:
        """The first group of the pattern's first match in the output, or else how that ends."""
        match = re.search(pattern, self.ending.output, re.MULTILINE)
        return match[1] if match else self.last_words()


@dataclass
class Spare:
    """What is left, by the clock, for runs on the checked kernel."""

    seconds: float = math.inf


@dataclass
class Bench:
    """Runs each command once, so tests may share a build or a boot."""

    lab: Lab
    tree: Path
    folder: Path  # for transcripts and traces
    seed: int
    seconds: float = RUN_SECONDS
    allowance: watch.Allowance = watch.Allowance()
    runs: dict[str, Run] = field(default_factory=dict)
    built: set[str] = field(default_factory=set)
    checked: bool = False  # whatever it runs boots the checked kernel
    spare: Spare = field(default_factory=Spare)

    @property
    def checks(self) -> str:
        """The value of CHECKS. It is always given, since a handout has another default."""
        return "on" if self.checked else "off"

    def drawn(self, text: str) -> str:
        """With the seed in place of {seed}, and a number from that range in place of {8..12}."""
        chance = random.Random(f"{self.seed} {text}")
        return RANGE.sub(lambda match: str(chance.randint(*sorted(map(int, match.groups())))),
                         text.replace("{seed}", str(self.seed)))

    def run(self, name: str, command: list[str], seconds: float = 0, again: str = "") -> Run:
        """The word TRACE in a command stands for the file in which it may leave a trace."""
        line = shlex.join(command)
        key = f"{self.checks} {line}"
        if key not in self.runs:
            name += "-checked" * self.checked
            log, trace = self.folder / f"{name}.log", self.folder / f"{name}.trace"
            words = [str(trace) if word == "TRACE" else word for word in command]
            with tempfile.NamedTemporaryFile("r", errors="replace", prefix="fugue-") as verdict:
                ending = watch.run(words, self.tree, log, seconds or self.seconds, self.allowance,
                                   SEED=str(self.seed), LAB_VERDICT=verdict.name,
                                   FUGUE_CHECKS=self.checks, CHECKS=self.checks)
                said = verdict.read()
                self.runs[key] = Run(ending, again or line.replace("TRACE", "build/trace.txt"), log,
                                     trace if trace.exists() else None, without_records(said),
                                     Crash(self.tree, self.lab.editable, command[0], said))
        return self.runs[key]

    def build(self, goal: str) -> None:
        """A warning costs no marks."""
        command = ["make", "-s", f"-j{self.allowance.jobs}", "WERROR=", goal]
        run = replace(self, checked=False).run("make-" + Path(goal).name, command, BUILD_SECONDS,
                                               f"make {goal}")
        if run.ending.status != 0:
            raise run.shortfall("does not build: " + (self.encoding_fault() or run.find(
                r"^(.*([Ee]rror:|undefined reference|not installed|No rule to make).*)")))

    def encoding_fault(self) -> str:
        """Of a file in UTF-16, the compiler says only that it has stray characters."""
        for name in self.lab.editable:
            path = self.lab.place(name, self.tree)
            if path.suffix in (".c", ".h", ".S") and path.is_file() \
                    and path.read_bytes().startswith(tuple(WIDE_ENCODINGS)):
                return f"{name} is saved as UTF-16 or UTF-32 (save it as UTF-8)"
        return ""

    def build_for_host(self, goal: str) -> None:
        """A program that holds the student's part of the kernel, beside the code that judges it."""
        if goal not in self.built:
            self.build(goal)
            complaint = trespass.find(self.lab, self.tree)
            if complaint:
                raise Shortfall(complaint)
            self.built.add(goal)

    def boot(self, name: str, line: str, variables: list[str], traced: bool = False,
             second_disk: bool = False) -> Run:
        """Run a shell line on a new disk. It must succeed. Only a failure's trace is drawn."""
        self.build("all")
        if self.checked:
            variables = [for_checked_kernel(variable) for variable in variables]
        scratch = self.folder / "guest"
        scratch.mkdir(exist_ok=True)
        settings = {key.lower().replace("_", "-"): value
                    for key, _, value in (variable.partition("=") for variable in variables)}
        settings["boot"] = f"{settings.get('boot', '')} {watch.REPORT_TIMERS}"
        options = [f"--{key}={value}" for key, value in settings.items()]
        if second_disk:
            (scratch / "second.img").write_bytes(bytes(4 << 20))
            options.append(f"--disk2={scratch / 'second.img'}")
        how = ["trace", "--no-page", f"--out={scratch}"] if traced else ["run"]
        command = [sys.executable, "scripts/fugue", *how, f"--disk={scratch / 'root.img'}",
                   "--timeout=0", *options, "--", line]
        again = shlex.join(["make", how[0], f"CHECKS={self.checks}", *variables])
        run = self.run(name, command, again=f"{again} CMD={shlex.quote(line)}")
        if (scratch / "trace.txt").exists():
            run.trace = (scratch / "trace.txt").replace(run.transcript.with_suffix(".trace"))
        for path in scratch.iterdir():
            path.unlink()
        scratch.rmdir()
        if run.ending.status == PANIC:
            cause = panic_cause(run.ending.output)
            raise run.shortfall(f"the kernel should run to the end: {cause}")
        if run.ending.status != 0:
            told = re.search("^FAILED: (.*)", run.ending.output, re.MULTILINE)
            raise run.shortfall(told[1] if told else
                                "the line should succeed, but " + run.last_words())
        return run
