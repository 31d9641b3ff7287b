"""Many cuts in many recordings, and the tally of what they showed."""

import os
import random
import shutil
import tempfile
from collections import Counter, namedtuple
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path

from .promise import PROPERTIES
from .recording import PINNED, Recording
from .rig import Machine
from .workloads import WORKLOADS

Failure = namedtuple("Failure", "case property why")

MEMORY = "/dev/shm"  # where there is one, since fsck flushes its image several times
CUTS_PER_RECOVERY = 20
SEEDS_PER_ROUND = 5
SLOW_TO_JUDGE = {"huge": (25, 1), "aging": (20, 0)}  # their states and boots


@dataclass
class Tally:
    """`counts` has the number of "states" that were judged, and of each kind among them."""

    counts: Counter = field(default_factory=Counter)
    failures: list = field(default_factory=list)
    cases: list = field(default_factory=list)

    def add(self, case, breaches, *kinds):
        self.counts.update(["states", *kinds])
        self.cases.append(case)
        self.failures += [Failure(case, *breach) for breach in dict(breaches).items()]

    def merge(self, other):
        self.counts += other.counts
        self.failures += other.failures
        self.cases += other.cases

    def has_failed(self, name):
        return any(failure.property == name for failure in self.failures)

    def by_property(self):
        return {name: [failure for failure in self.failures if failure.property == name]
                for name in PROPERTIES}


def unjournaled(machine):
    return "journal=off" in machine.boot.split()


@contextmanager
def scratch_folder():
    roomy = os.path.isdir(MEMORY) and shutil.disk_usage(MEMORY).free > 2**30
    with tempfile.TemporaryDirectory(prefix="fugue-crash-", dir=MEMORY if roomy else None) as name:
        yield Path(name)


def distinct_states(history, cuts, count, told):
    """Up to `count` cuts, each with its disk, no two alike in both the disk and what was told."""
    seen = set()
    for _ in range(6):
        for cut in sorted(islice(cuts, count - len(seen))):
            key = history.fingerprint(cut), told(cut.position)
            if key not in seen:
                seen.add(key)
                yield cut, history.state(cut)


def cut_workload(recording, count, rng, tally, until=None):
    """Returns the cuts that passed, those that leave recovery most to do first."""
    history, promise, passed = recording.history, recording.promise, []
    cuts = history.cuts(rng, promise.acknowledgements)
    for cut, disk in distinct_states(history, cuts, count, promise.told):
        if tally.has_failed(until):
            break
        case = f"{recording.folder.name}:{cut}"
        if unjournaled(recording.machine):
            breaches, damaged = recording.try_repair(disk)
            tally.add(case, breaches, "unjournaled", *["damaged"] * damaged)
            continue
        breaches = recording.try_state(disk, promise.told(cut.position))
        tally.add(case, breaches)
        if not breaches:
            work = sum(word in recording.fsck_said for word in ("replayed", "reclaimed"))
            passed.append((-work, rng.random(), cut))
    return [cut for _, _, cut in sorted(passed)]


def cut_recovery(recording, first, rng, tally):
    case, told = f"{recording.folder.name}:{first}", recording.promise.told(first.position)
    tally.add(f"{case}:boot", recording.try_boot(first, recording.recovery_log(first)), "booted")
    history = recording.recovery(first)
    for cut, disk in distinct_states(history, history.cuts(rng), CUTS_PER_RECOVERY, lambda _: told):
        tally.add(f"{case}:{cut}", recording.try_state(disk, told), "in_recovery")


def drop_recordings(keep, name):
    """A new recording replaces those of the same name, but for any that has shown a failure."""
    for old in keep.glob(f"{name}-*"):
        if not (old / PINNED).exists():
            shutil.rmtree(old)


@dataclass
class Plan:
    """Record a workload, try `states` cuts, and boot `boots` of those to cut their recovery.

    It stops early once the property named by `until` has failed.
    """

    workload: str
    machine: Machine
    states: int
    boots: int = 0
    seed: int = 1
    until: str = ""

    @property
    def name(self):
        machine = self.machine
        return "-".join([self.workload, machine.label, f"cpus{machine.cpus}",
                         *["slow"] * machine.slow, *machine.boot.replace("=", "").split(),
                         f"seed{self.seed}"])

    def carry_out(self, keep):
        drop_recordings(keep, self.name)
        tally, rng = Tally(), random.Random(self.name)
        with scratch_folder() as scratch:
            recording = Recording.make(self.name, self.workload, self.seed, self.machine, keep,
                                       scratch)
            tally.add(f"{recording.folder.name}:end", recording.try_end())
            for cut in cut_workload(recording, self.states, rng, tally, self.until)[:self.boots]:
                if not tally.has_failed(self.until):
                    cut_recovery(recording, cut, rng, tally)
        (recording.folder / "cases.txt").write_text("".join(case + "\n" for case in tally.cases))
        tally.counts["format1"] = tally.counts["states"] * (self.machine.format == 1)
        if tally.failures:
            (recording.folder / PINNED).touch()
        return tally


def quick_plans(machine, seed=1):
    small = replace(machine, nbuf=8)
    return [Plan("wrap", small, 100, 1, seed),
            Plan("orphans", replace(machine, format=1), 60, 1, seed),
            Plan("concurrent", replace(machine, slow=True), 80, 0, seed),
            Plan("reuse", small, 60, 0, seed), Plan("osync", machine, 40, 0, seed)]


def full_plans(machine, seed=1):
    """Every workload with the smallest pool, with the default one, and on format 1 with either; and
    some on other machines."""
    small = replace(machine, nbuf=8)
    sizes = {**SLOW_TO_JUDGE, "scattered": (200, 2), "crowd": (200, 2)}
    plans = [Plan(name, pool, *sizes.get(name, (400, 3)), seed)
             for turn, name in enumerate(WORKLOADS, seed)
             for pool in (small, machine, replace((small, machine)[turn % 2], format=1))]
    for pool in (small, machine, replace(small, format=1)):
        plans += [Plan("concurrent", replace(pool, slow=True), 400, 2, seed + 1),
                  Plan("concurrent", replace(pool, cpus=8), 300, 2, seed + 2),
                  Plan("wrap", replace(pool, cpus=1, slow=True), 300, 2, seed + 3),
                  Plan("concurrent", replace(pool, boot="delwri=off merge=off"), 200, 1, seed + 4),
                  Plan("mixed", replace(pool, boot="journal=off"), 300, 0, seed)]
    return plans


def deepen(plans, states):
    """The plans, with more cuts in each recording if it takes that to judge so many states. A cut
    costs far less than a boot. A tenth is added for the recordings that have too few states."""
    cheap = [plan for plan in plans
             if isinstance(plan, Plan) and plan.workload not in SLOW_TO_JUDGE]
    factor = max(1, 1.1 * states / max(1, sum(plan.states for plan in cheap)))
    return [replace(plan, states=int(plan.states * factor)) if plan in cheap else plan
            for plan in plans]
