"""Disks that fail, made with QEMU's blkdebug, and what the kernel may and may not do then."""

import random
import re
import shutil
from collections import namedtuple
from dataclasses import replace
from functools import partial
from itertools import count

from disks.minix import BLOCK

from .campaign import Tally, cut_workload, drop_recordings, scratch_folder
from .promise import Breach
from .recording import PINNED, Recording, last_lines
from .writes import ALL, NONE, SECTOR, Cut

EVENTS = {"read": "read_aio", "write": "write_aio", "flush": "flush_to_disk"}
EIO, ENOSPC = 5, 28
ONCE, BURST, FOREVER = 1, 6, 0  # a burst outlasts the driver's retries
ATTEMPTS = 4  # that the driver makes
CUTS_PER_FAULT = 6

# Exit statuses. A program that cannot be read does not start, or is killed by SIGBUS or SIGSEGV.
REFUSED, CANNOT_BOOT, DISK_ERROR = 3, 201, 202
UNREADABLE_PROGRAM = (126, 127, 128 + 7, 128 + 11, CANNOT_BOOT)


def rule(kind, **values):
    return f"[{kind}]\n" + "".join(f'{name} = "{value}"\n' for name, value in values.items())


def bad_block(kind, block):
    """The configuration of a disk on which every read, or every write, of one block fails."""
    return rule("inject-error", event=EVENTS[kind], iotype=kind, errno=EIO,
                sector=block * BLOCK // SECTOR)


def failing_reads(period):
    """The configuration of a disk that fails one read in `period`, and each retry of it."""
    states = period - 1 + ATTEMPTS
    return "".join(
        [rule("set-state", event=EVENTS["read"], state=n, new_state=n % states + 1)
         for n in range(1, states + 1)]
        + [rule("inject-error", event=EVENTS["read"], iotype="read", state=n, errno=errno)
           for n, errno in [(1, 0), (period, EIO)]])


class Fault(namedtuple("Fault", "kind first times errno", defaults=[EIO])):
    """From its `first` request of this kind, counting from 1, the disk fails `times` of them."""

    def __str__(self):
        return f"{self.kind}{self.first}{f'x{self.times}' if self.times else 'on'}"

    @classmethod
    def parse(cls, text):
        """None if the text does not name a fault."""
        match = re.fullmatch(r"(read|write|flush)(\d+)(?:x(\d+)|on)", text)
        return match and cls(match[1], int(match[2]), int(match[3] or FOREVER))

    def configuration(self):
        event, end = EVENTS[self.kind], self.first + (self.times or 1)
        return "".join(
            [rule("set-state", event=event, state=n, new_state=n + 1) for n in range(1, end)]
            + [rule("inject-error", event=event, iotype=self.kind, errno=self.errno, state=n,
                    once="on" if self.times else "off") for n in range(self.first, end)])


def judge_ending(fault, status, output):
    """A failure is retried away, or else it is logged and reported."""
    allowed = [0]
    if fault.times != ONCE and "I/O error" in output:
        lost = fault.kind != "read" and "mounted read-only" not in output
        allowed = [DISK_ERROR] if lost else [0, REFUSED, DISK_ERROR]
        allowed += UNREADABLE_PROGRAM if fault.kind == "read" else []
    if status not in allowed:
        return [Breach("runs", f"status {status}: {last_lines(output)}")]
    return []


def judge_run(fault, recording):
    """A run that claims success must have left everything on the disk.

    After a failed read, freeing a file that has lost its name may be left to the next mount.
    """
    breaches = judge_ending(fault, recording.status, recording.output)
    if breaches or recording.status != 0:
        return breaches
    if "cannot read" in recording.output:
        return recording.try_state(recording.history.last_state(),
                                   recording.promise.told_at_poweroff())
    return recording.try_end()


def in_workload(fault, workload, machine, seed, keep):
    """Run the workload on a failing disk, then cut the power: no acknowledgement may be false."""
    name = f"{workload}-{machine.label}-{fault}-seed{seed}"
    tally = Tally()
    with scratch_folder() as scratch:
        recording = Recording.make(name, workload, seed,
                                   replace(machine, faults=fault.configuration()), keep, scratch)
        tally.add(f"{recording.folder.name}:end", judge_run(fault, recording), "faults",
                  *["felt"] * ("I/O error" in recording.output))
        for variant in (NONE, ALL):
            cut = Cut(len(recording.history.events), variant)
            tally.add(f"{recording.folder.name}:{cut}", recording.try_state(
                recording.history.state(cut), recording.promise.told(cut.position)))
        cut_workload(recording, CUTS_PER_FAULT, random.Random(name), tally)
    if tally.failures:
        (recording.folder / PINNED).touch()
    else:
        shutil.rmtree(recording.folder)
    return tally


def in_recovery(fault, folder, cut):
    """Boot a cut disk that fails. Whatever that boot achieves, the promise must still hold."""
    tally = Tally()
    with scratch_folder() as scratch:
        recording = Recording(folder, scratch)
        machine = replace(recording.machine, faults=fault.configuration())
        status, output, disk = recording.boot(machine, cut, [], scratch / "log")
        breaches = judge_ending(fault, status, output)
        breaches += recording.try_state(disk, recording.promise.told(cut.position))
    tally.add(f"{folder.name}:{cut}:{fault}", breaches, "faults",
              *["felt"] * ("I/O error" in output))
    if breaches:
        (folder / PINNED).touch()
    return tally


def busy_cut(machine, seed, keep, name):
    """A recording's folder, and a cut in it that leaves recovery groups to replay and orphans."""
    with scratch_folder() as scratch:
        recording = Recording.make(name, "orphans", seed, machine, keep, scratch)
        return recording.folder, cut_workload(recording, 20, random.Random(seed), Tally())[0]


class Sweep(namedtuple("Sweep", "phase kind machine seed stride", defaults=[1])):
    """Moves the point of failure to past the end of a phase: a workload's name, or "recovery"."""

    @property
    def name(self):
        return f"{self.phase}-{self.kind}-{self.machine.label}-seed{self.seed}"

    def carry_out(self, keep):
        drop_recordings(keep, self.name)
        if self.phase == "recovery":
            folder, cut = busy_cut(self.machine, self.seed, keep, self.name)
            attempt = partial(in_recovery, folder=folder, cut=cut)
        else:
            attempt = partial(in_workload, workload=self.phase, machine=self.machine,
                              seed=self.seed, keep=keep)
        total = Tally()
        for turn, first in enumerate(count(1 + self.stride // 2, self.stride)):
            lasting = attempt(Fault(self.kind, first, FOREVER))
            total.merge(lasting)
            if not lasting.counts["felt"]:
                break
            total.merge(attempt(Fault(self.kind, first, ONCE if turn % 4 == 1 else BURST)))
        return total


def sweeps(machine, seed=1):
    small = replace(machine, nbuf=8)
    runs = [("errors", small, 1), ("errors", machine, 1), ("recovery", small, 1),
            ("melee", small, 7), ("melee", machine, 2),
            ("errors", replace(small, format=1), 2), ("recovery", replace(small, format=1), 1)]
    return [Sweep(phase, kind, pool, seed, stride)
            for phase, pool, stride in runs for kind in EVENTS]
