"""Where a student's code was when it crashed, or when a test on the host stopped it.

tests/sim/crash.c records the addresses of the calls that were under way, as a line of the verdict.
They are looked up here, and added to the failure's message.
"""

from __future__ import annotations

import re
import shutil
import subprocess
from itertools import groupby
from pathlib import Path

from launcher.symbols import Place, look_up

from .watch import Ending

RECORD = re.compile(r"^stack ([0-9a-f]+)((?: [0-9a-f]+)*): (.*)\n?", re.MULTILINE)
RECORDER = "crash_record"  # the function whose address comes first in a record
STOPPED = "stopped"  # the message of a record that was made because the time was up

# A lab's own runner may be built with sanitizers, which name the lines themselves.
SANITIZER_PLACE = re.compile(r"^ +#\d+ 0x[0-9a-f]+ in (\w+)\S* (\S+?):(\d+)", re.MULTILINE)

# What the launcher prints when a program crashes in the guest.
GUEST_CRASH = re.compile(r"process \d+ \((.*)\) killed by signal \d+: (.*), pc \w+((?:\n  .*)+)")

PLACES_MAX = 6


def without_records(verdict: str) -> str:
    return RECORD.sub("", verdict).strip()


def recorder_address(program: Path) -> int | None:
    """Where the linker put it. The program may have been loaded anywhere."""
    listing = subprocess.run(["nm", "-P", program], capture_output=True, text=True,
                             errors="replace").stdout
    found = re.search(rf"^{RECORDER} T ([0-9a-f]+)", listing, re.MULTILINE)
    return int(found[1], 16) if found else None


def recorded_places(program: Path, record: re.Match[str]) -> list[Place]:
    addr2line = shutil.which("addr2line")
    linked_at = recorder_address(program) if addr2line else None
    if linked_at is None:
        return []
    shift = int(record[1], 16) - linked_at
    addresses = [int(word, 16) - shift for word in record[2].split()]
    answers = look_up(program, [address for address in addresses if address > 0], addr2line)
    return [place for places in answers for place in places]


def sanitizer_places(output: str) -> list[Place]:
    """Those of a report's first list of calls. Later lists say who allocated the memory."""
    first = SANITIZER_PLACE.search(output)
    calls = output[first.start():].partition("\n\n")[0] if first else ""
    return [Place(function, file, int(line))
            for function, file, line in SANITIZER_PLACE.findall(calls)]


def name_in_tree(file: str, tree: Path) -> str | None:
    """An object may have been compiled in another copy of the tree, so only the end must match."""
    parts = Path(file).parts
    for start, part in enumerate(parts):
        name = "/".join(parts[start:])
        if part in ("kernel", "labs", "tests") and (tree / name).is_file():
            return name
    return None


def kernel_places(places: list[Place], tree: Path) -> list[Place]:
    """Leaves out the tests, their simulated machine and the C library."""
    named = [place._replace(file=name_in_tree(place.file, tree) or "") for place in places]
    return [place for place in named if place.file.startswith("kernel/")]


def describe(places: list[Place]) -> str:
    names = [f"{place} again and again" if len(list(repeats)) > 1 else str(place)
             for place, repeats in groupby(places)]
    return ", called from ".join(names[:PLACES_MAX])


class Crash:
    """What one run of a program recorded."""

    def __init__(self, tree: Path, editable: list[str], program: str, verdict: str) -> None:
        self.tree = tree
        self.editable = editable
        self.program = tree / program

        # Only the last test can have failed.
        self.records = list(RECORD.finditer(verdict.rpartition("\nrunning ")[2]))

    def explain(self, why: str, ending: Ending) -> str:
        """The failure's message, followed by its place if that is known."""
        records = [record for record in self.records
                   if (record[3] == STOPPED if ending.stopped else record[3] in why)]
        if records:
            places = recorded_places(self.program, records[0])
        else:
            places = sanitizer_places(ending.output)
        where = describe(kernel_places(places, self.tree))
        place = f"; in {where}" if where else self.guest_crash(ending.output)
        return why.removesuffix(".") + place if place else why

    def guest_crash(self, output: str) -> str:
        """The first crash of a student's program. A test may crash one of its own on purpose."""
        for name, cause, backtrace in GUEST_CRASH.findall(output):
            if any(f"{file}:" in backtrace for file in self.editable):
                places = backtrace.split("\n  ")[1:PLACES_MAX + 1]
                return f"; {name} crashed: {cause}; in " + ", called from ".join(places)
        return ""
