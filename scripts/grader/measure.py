"""The tests of the lab on measuring. They take reads and hits from the kernel's trace.

The true figures are what the lab asks for, so nothing here shows them.
"""

from __future__ import annotations

import math
import re
from collections import Counter

from .bench import Bench, Run, Shortfall
from .checks import trace_of
from .lab import Check
from .text import decode

PATTERNS = ["loop", "zigzag", "random", "hot", "stairs"]
POOLS = [16, 32, 64, 128]
READS = 2000
BLOCKS = 2000  # that a pattern may choose among
POINTS = 4  # how far a prediction may be out
PREDICTIONS = "labs/measure/predictions.txt"
TALLY = "labs/measure/tally.c"
SECOND_DISK = 2  # its minor number
HOT_BLOCKS = 20
RECENT = 16  # how many reads back to look for the same block

# One round of each pattern that has a fixed order, and each block's chance in the others.
PERIODS = {"loop": [*range(32)], "zigzag": [*range(100), *reversed(range(100))]}
CHANCES = {"random": [1 / 200] * 200, "hot": [0.9 / HOT_BLOCKS] * HOT_BLOCKS + [0.1 / 380] * 380}

# A run of dd before each pattern pushes the last one's blocks out of the cache.
LINE = (f"for p in {' '.join(PATTERNS)}; do "
        "dd if=/dev/vdb of=/dev/null bs=1k skip=2048 count=200 status=none; "
        "workload $p > /dev/null; done; :")


class Observation:
    """What one pattern asked of getblk, with a pool of one size."""

    def __init__(self, bench: Bench, pattern: str, nbuf: int) -> None:
        variables = [f"NBUF={nbuf}", "CPUS=1", "BOOT=readahead=off update=100000",
                     "PROGS=labs/measure/workload.c"]
        booted = bench.boot(f"nbuf{nbuf}", LINE, variables, traced=True, second_disk=True)
        self.run = Run(booted.ending, f"labs/measure/observe {pattern} {nbuf}", booted.transcript)
        trace = trace_of(booted)
        pids = sorted(pid for pid, name in trace.names.items() if name == "workload")
        pid = dict(zip(PATTERNS, pids)).get(pattern)
        events = [event for event in trace.events if event.kind == "getblk" and event.by == pid
                  and event.dev & 0xff == SECOND_DISK and event.detail in (1, 2)]
        if len(events) != READS:
            raise self.run.shortfall(f"{pattern} should read {READS} blocks, not {len(events)}")
        self.blocks = [event.block for event in events]
        self.ratio = 100 * sum(event.detail == 1 for event in events) / READS


def fault_in_order(blocks: list[int], period: list[int]) -> str | None:
    for i, block in enumerate(blocks):
        if block != period[i % len(period)]:
            return f"read {i + 1} should be of block {period[i % len(period)]}, not {block}"
    return None


def is_unlikely(found: int, trials: int, chance: float) -> bool:
    """Whether a count lies so far from its mean that no fair generator would give it."""
    mean = trials * chance
    return abs(found - mean) > 6 * math.sqrt(mean * (1 - chance)) + 3


def fault_in_shares(counts: Counter[int], chances: list[float]) -> str | None:
    """Looks at the first twenty blocks as a whole, then at each block, and then at each ten."""
    end, reads = len(chances), sum(counts.values())
    if max(counts) >= end:
        return f"the blocks should be 0 to {end - 1}, but {max(counts)} was read"
    spans = [range(first, first + size) for size in (1, 10) for first in range(0, end, size)]
    for span in [range(HOT_BLOCKS), *spans]:
        chance = sum(chances[block] for block in span)
        found = sum(counts[block] for block in span)
        if is_unlikely(found, reads, chance):
            which = f"block {span[0]}" if len(span) == 1 else f"blocks {span[0]} to {span[-1]}"
            return f"{which} should get about {reads * chance:.0f} of {reads} reads, not {found}"
    return None


def fault_in_variety(blocks: list[int], chances: list[float]) -> str | None:
    unread = [(1 - chance) ** READS for chance in chances]
    expected, found = len(chances) - sum(unread), len(set(blocks))
    if abs(found - expected) > 5 * math.sqrt(sum(chance * (1 - chance) for chance in unread)) + 2:
        return f"about {expected:.0f} different blocks should be read, but {found} were"
    return None


def commonest_step(numbers: list[int]) -> tuple[int, int]:
    """The commonest difference between neighbours, and how often it occurs."""
    steps = Counter(after - before for before, after in zip(numbers, numbers[1:]))
    return steps.most_common(1)[0]


def fault_in_chance(blocks: list[int], chances: list[float]) -> str | None:
    """Each read must be drawn afresh. A fixed rhythm, or a shuffled deck, has the right shares."""
    step, count = commonest_step(blocks)
    if count > READS / 10:
        return f"the order should be random, but {count} steps are {step:+}"

    cold_reads = [i for i, block in enumerate(blocks) if block >= HOT_BLOCKS]
    gap, count = commonest_step(cold_reads)
    if len(cold_reads) < READS / 2 and count > len(cold_reads) / 3:
        return (f"chance should decide which reads go past block {HOT_BLOCKS - 1}, but {count} of "
                f"those {len(cold_reads)} come exactly {gap} after the last")

    repeats = sum(blocks[i] in blocks[i - RECENT:i] for i in range(RECENT, READS))
    to_repeat = sum(chance * (1 - (1 - chance) ** RECENT) for chance in chances)
    if is_unlikely(repeats, READS - RECENT, to_repeat):
        return (f"each read should be drawn afresh, so about {READS * to_repeat:.0f} should repeat "
                f"one of the {RECENT} before them, but {repeats} do")
    return None


def judge_many_runs(bench: Bench, name: str) -> None:
    """A right workload.c may not fit into tally.c. It is then judged by its one run alone."""
    try:
        run = bench.boot("tally", "tally random && tally hot", ["CPUS=1", f"PROGS={TALLY}"],
                         second_disk=True)
    except Shortfall:
        return
    pairs = re.findall(r"(\d+):(\d+)", "".join(re.findall(f"^{name} .*", run.ending.output, re.M)))
    counts = Counter({int(block): int(reads) for block, reads in pairs})
    fault = fault_in_shares(counts, CHANCES[name]) if counts else None
    if fault:
        again = ("truncate -s 4M build/measure.img && "
                 f"make run DISK2=build/measure.img PROGS={TALLY} CMD='tally {name}'")
        raise Run(run.ending, again, run.transcript).shortfall(
            f"over many runs, each with another seed for rand(), {fault}")


def pattern(bench: Bench, check: Check) -> str:
    name = check.subject
    seen = Observation(bench, name, POOLS[0])
    if name in PERIODS:
        fault = fault_in_order(seen.blocks, PERIODS[name])
    else:
        fault = (fault_in_shares(Counter(seen.blocks), CHANCES[name])
                 or fault_in_variety(seen.blocks, CHANCES[name])
                 or fault_in_chance(seen.blocks, CHANCES[name]))
    if fault:
        raise seen.run.shortfall(fault)
    if name in CHANCES:
        judge_many_runs(bench, name)
    return ""


def cells(line: str) -> list[str]:
    """A row's name and numbers. A comma between digits is a decimal point, unless it parts all."""
    line = line.partition("#")[0].lower()
    words = re.sub(r'[%;:|"]|,(?!\d)|(?<!\d),', " ", line).split()
    if len(words) == 2 and words[1].count(",") > 1:
        return [words[0], *words[1].split(",")]
    return [word.replace(",", ".") for word in words]


def predictions(bench: Bench, name: str) -> list[float]:
    """Takes the table as an editor or a spreadsheet on any system may save it."""
    path = bench.tree / PREDICTIONS
    text = decode(path.read_bytes()) if path.is_file() else ""
    rows = {tuple(row[1:]) for row in map(cells, text.split("\n")) if row[:1] == [name]}
    if len(rows) > 1:
        rows.discard(("?",) * len(POOLS))  # the row that was handed out
    if len(rows) != 1:
        raise Shortfall(f"{PREDICTIONS} should have one row for {name}, but has {len(rows)}")
    [row] = rows
    if len(row) != len(POOLS) or not all(re.fullmatch(r"[0-9]{1,3}(\.[0-9]+)?", cell)
                                         for cell in row):
        raise Shortfall(f"{PREDICTIONS}: the row for {name} should have {len(POOLS)} "
                        f"percentages, but reads: {' '.join(row)}")
    return [float(cell) for cell in row]


def compare(bench: Bench, name: str, wanted: list[float], word: str, partial: bool) -> str:
    seen = {nbuf: Observation(bench, name, nbuf) for nbuf in POOLS}
    wrong = [nbuf for nbuf, goal in zip(POOLS, wanted) if abs(seen[nbuf].ratio - goal) > POINTS]
    if wrong:
        raise seen[wrong[0]].run.shortfall(
            f"the hit ratio is more than {POINTS} points from the {word} at "
            + ", ".join(f"NBUF={nbuf}" for nbuf in wrong), partial * (1 - len(wrong) / len(POOLS)))
    return ""


def predict(bench: Bench, check: Check) -> str:
    """Each prediction that holds earns its share."""
    return compare(bench, check.subject, predictions(bench, check.subject), "prediction", True)


def ratios(bench: Bench, check: Check) -> str:
    """All or nothing, since any pattern at all meets some of the targets."""
    name, *targets = check.words("ratios")
    seen = Observation(bench, name, POOLS[0])
    if max(seen.blocks) >= BLOCKS:
        raise seen.run.shortfall(f"the blocks should be below {BLOCKS}, but {max(seen.blocks)} "
                                 "was read")
    return compare(bench, name, [float(target) for target in targets], "target", False)
