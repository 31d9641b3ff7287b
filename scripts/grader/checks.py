"""The kinds of check. Each returns a remark if it gives full marks, and else raises Shortfall."""

from __future__ import annotations

import operator
import re
import shlex
import sys
from functools import lru_cache

from tracetools.check import check as check_trace
from tracetools.reader import Damaged, read
from tracetools.records import Trace

from .bench import Bench, Run
from .gaps import is_begun
from .lab import Check
from .labfile import BOUND

RUNNER = "build/lab-tests"
CUT_SECONDS = 60
EXPLORER = ["build/explore", "--states", "400000", "--sample", "3000"]
EVERY_SCHEDULE = "every schedule should pass: "
COMPARISONS = {"<=": (operator.le, "at most"), ">=": (operator.ge, "at least")}

parsed = lru_cache(maxsize=4)(read)  # several tests may look at one boot


def host(bench: Bench, check: Check) -> str:
    """Named tests on the simulated machine, each in a process of its own."""
    if not is_begun(check.settings.get("once", ""), bench.tree):
        return ""
    runner = check.settings.get("runner", RUNNER)
    bench.build_for_host(runner)
    run = bench.run(check.name, [runner, "--trace", "TRACE", *check.words("host"),
                                 *(f"-{pattern}" for pattern in check.words("except"))])
    word, _, name = run.verdict.rpartition("\n")[2].partition(" ")
    if word == "running":
        run.again = f"SEED={bench.seed} {runner} {name}"
        raise run.shortfall(f"{name}: {complaint(bench, run)}")
    if word != "passed" or run.ending.status != 0:
        raise run.shortfall("the tests cannot start: " + run.last_words())
    return ""


def complaint(bench: Bench, run: Run) -> str:
    """cmocka's words. Where those are only values, the line of the test that compared them."""
    said = run.find(r"(?:ERROR: |ERROR +\] --- )(.*)")
    place = re.search(r"LINE +\] --- ((?:tests|labs)(?:/[\w-]+)+\.c):(\d+):", run.ending.output)
    if place and "ERROR: " not in run.ending.output and (bench.tree / place[1]).is_file():
        lines = (bench.tree / place[1]).read_text(errors="replace").splitlines()
        line = "".join(lines[int(place[2]) - 1:int(place[2])]).strip()
        return f"{place[1]}:{place[2]} expects {line} but finds {said}"
    return said


def explore(bench: Bench, check: Check) -> str:
    """Every schedule of some set-ups, or a sample where the student's state makes too many."""
    bench.build_for_host(EXPLORER[0])
    arguments = shlex.split(check.subject)
    run = bench.run(check.name, [*EXPLORER, *arguments, "--trace", "TRACE"],
                    again=shlex.join([EXPLORER[0], *arguments]))
    if "sampled" in run.verdict:
        run.again = f"SEED={bench.seed} {shlex.join([*EXPLORER, *arguments])}"
    if run.ending.status != 0 or not run.verdict.endswith("passed"):
        raise run.shortfall(EVERY_SCHEDULE + run.find(r"^FAILED: [\w-]+: (.*)"))
    return "a counter or a clock makes too many states to search, so a sample of the schedules " \
        "was tried" if "sampled" in run.verdict else ""


def program(bench: Bench, check: Check) -> str:
    """A host program of the lab's own, whose verdict is `share FRACTION REMARK`."""
    command = bench.drawn(check.subject).split()
    for goal in [*check.words("build"), command[0]]:
        bench.build_for_host(goal)
    again = f"SEED={bench.seed} {' '.join(command)}"
    if bench.checked:
        again = f"make checked-kernel && FUGUE_CHECKS=on {again}"
    run = bench.run(check.name, [*command, "TRACE"], again=again)
    gives_verdict = b"LAB_VERDICT" in (bench.tree / command[0]).read_bytes()
    shares = re.findall(r"^share (0\.\d+|1\.0+) (.*)",
                        run.verdict if gives_verdict else run.ending.output, re.MULTILINE)
    if len(shares) != 1 or run.ending.status != 0:
        raise run.shortfall(run.find("^FAILED: (.*)"))
    share, remark = float(shares[0][0]), str(shares[0][1])
    if share < 1:
        raise run.shortfall(remark, share)
    return remark


def trace_of(run: Run) -> Trace:
    try:
        return parsed(run.trace.read_bytes() if run.trace else b"")
    except Damaged as error:
        raise run.shortfall(f"the trace cannot be read: {error}") from None


def guest(bench: Bench, check: Check) -> str:
    """A shell line on the real kernel. `expect` bounds the `name value` lines that it prints."""
    line = bench.drawn(check.subject)
    variables = bench.drawn(check.settings.get("with", ""))
    run = bench.boot(check.name, line, shlex.split(variables),
                     traced=bool(check.settings["book"] or check.settings["trace"]))
    if check.settings["book"]:
        trace = trace_of(run)
        departure = check_trace(trace).complaint
        if departure:
            raise run.shortfall(f"the trace should follow the book, but at event "
                                f"{departure.event}: {departure.text}")
        if not {"getblk", "read", "done", "brelse"} <= {event.kind for event in trace.events}:
            raise run.shortfall("the trace should show getblk, reads and brelse, but lacks some")
    for name, sign, limit in BOUND.findall(check.settings.get("expect", "")):
        holds, words = COMPARISONS[sign]
        printed = re.findall(rf"^{name} (-?\d+)$", run.ending.output, re.MULTILINE)
        if len(printed) != 1 or not holds(int(printed[0]), int(limit)):
            found = printed[0] if len(printed) == 1 else f"printed {len(printed)} times"
            raise run.shortfall(f"{name} should be {words} {limit}, but is {found}")
    return ""


def cuts(bench: Bench, check: Check) -> str:
    """Power cuts in recordings of the real kernel, which must keep the listed `properties`."""
    bench.build("all")
    bench.build("build/crash/crashload")
    run = bench.run(check.subject, [sys.executable, "tests/labs/cuts.py", check.subject],
                    CUT_SECONDS, f"SEED={bench.seed} python3 tests/labs/cuts.py {check.subject}")
    for name in ["runs", *check.words("properties")]:
        breach = re.search(rf"^fails {name} (\S+) (.*)", run.ending.output, re.MULTILINE)
        if breach:
            shortfall = run.shortfall(f"`{name}` should hold after every cut, but: {breach[2]}")
            shortfall.again = f"make crashtest CASE={breach[1]}"
            raise shortfall
        if run.ending.status != 0 or f"holds {name} " not in run.ending.output:
            raise run.shortfall(f"`{name}` could not be judged: " + run.last_words())
    return run.find(r"^holds runs (\d+)") + " cuts"
