"""One recorded run of a workload, and the trial of any state that a cut could have left.

A recording is kept in a folder, so that any case in it can be tried again (see replay.py).
"""

import gzip
import hashlib
import json
import mmap
import stat
import zlib
from dataclasses import asdict, replace
from itertools import takewhile

from disks.minix import LOGGING, Minix

from . import rig
from .model import HOME
from .promise import Breach, Promise
from .workloads import scripts
from .writes import FLUSH, History, read_log

USABLE = CLEAN_DISK, REPAIRED = 0, 1  # exit statuses of fsck
PINNED = "failed"  # a file whose presence keeps a recording from being replaced


def last_lines(output):
    return " / ".join(output.splitlines()[-3:])


class Recording:
    def __init__(self, folder, scratch):
        self.folder, self.scratch = folder, scratch
        plan = json.loads((folder / "plan.json").read_text())
        self.machine = rig.Machine(**plan["machine"])
        self.status, self.output = plan["status"], plan["output"]
        self.history = History(gzip.decompress((folder / "base.img.gz").read_bytes()),
                               read_log(gzip.decompress((folder / "writes.log.gz").read_bytes())))
        self.promise = Promise(plan["scripts"], self.history.events, self.history.blocks)
        self.programs = Minix(self.history.base).tree("/bin")
        self.image, self.fs, self.passed = scratch / "case.img", None, set()
        self.fsck_status, self.fsck_said = None, ""

    @classmethod
    def make(cls, name, workload, seed, machine, keep, scratch):
        """Run a workload in the guest, and keep the recording in a new folder of `keep`."""
        written = scripts(workload, seed)
        disk = rig.make_disk(workload, written, machine.format, scratch)
        line = "crashload " + " ".join(f"/script{worker}" for worker in range(len(written)))
        status, output = rig.boot(machine, disk, line, scratch / "writes.log", scratch)
        log = (scratch / "writes.log").read_bytes()
        folder = keep / f"{name}-{zlib.crc32(log, zlib.crc32(disk)):08x}"
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "base.img.gz").write_bytes(gzip.compress(disk, 1))
        (folder / "writes.log.gz").write_bytes(gzip.compress(log, 1))
        (folder / "plan.json").write_text(json.dumps(
            {"machine": asdict(machine), "status": status, "output": output, "scripts": written},
            indent=1))
        return cls(folder, scratch)

    def load(self, disk):
        """Make self.image hold a disk, which self.fs then shows as the tools change it."""
        if self.fs is None:
            self.image.write_bytes(disk)
            with self.image.open("r+b") as file:
                self.fs = Minix(mmap.mmap(file.fileno(), 0))
        self.fs.data[:] = disk

    def check(self, *options):
        """What our fsck and util-linux's hold against self.image. Most cuts recover to metadata
        that fsck.minix has passed before, and it is not asked about the same bytes twice."""
        self.fsck_status, self.fsck_said = rig.run(rig.BUILD / "fsck", *options, self.image)
        key = None
        if self.fsck_status == CLEAN_DISK:
            key = hashlib.sha1(self.fs.metadata()).digest()
        else:
            yield Breach("consistent", "fsck: " + self.fsck_said.partition("\n")[0])
        if key not in self.passed:
            status, output = rig.run(rig.FSCK_MINIX, "-fm", self.image)
            if status != 0:
                yield Breach("consistent", "fsck.minix: " + last_lines(output))
            elif key:
                self.passed.add(key)

    def judge(self, told):
        """What the promise holds against self.image, which is consistent."""
        try:
            if self.fs.tree("/bin") != self.programs:
                yield Breach("private", "a file in /bin, which nobody wrote to, has changed")
            yield from self.promise.breaches(self.fs, told)
        except ValueError:
            yield Breach("durable", f"/bin or {HOME} is gone")

    def try_state(self, disk, told):
        """Recover a disk with fsck, which runs the kernel's own replay, and judge the result."""
        self.load(disk)
        is_open_to_linux = not self.fs.super.magic & LOGGING
        breaches = list(self.check())
        if is_open_to_linux and "committed group" in self.fsck_said:
            breaches.append(Breach("consistent", "Linux would mount the disk under a live log"))
        return breaches + list(self.judge(told) if self.fsck_status in USABLE else [])

    def try_repair(self, disk):
        """For a disk with no journal at work. Returns the breaches and whether it was damaged."""
        self.load(disk)
        status, output = rig.run(rig.BUILD / "fsck", self.image)
        if status not in USABLE:
            return [Breach("consistent", "fsck: " + last_lines(output))], True
        if status == REPAIRED and Minix(disk).is_clean:
            return [Breach("consistent", "the disk is damaged, but marked clean")], True
        return list(self.check("-n")), status == REPAIRED

    def try_unmounted(self, disk, told):
        """Judge a disk that the kernel has put away, and that should need nothing from fsck."""
        self.load(disk)
        fs = Minix(disk)
        breaches = list(self.check("-n"))
        if not fs.is_clean:
            breaches.append(Breach("runs", "the disk is not marked clean after the poweroff"))
        if orphans := [inode.number for inode in fs.inodes_in_use() if inode.links == 0]:
            breaches.append(Breach("reclaimed", f"inode {orphans[0]} has no links but is in use"))
        return breaches or list(self.judge(told))

    def try_end(self):
        if self.status != 0:
            return [Breach("runs", f"status {self.status}: {last_lines(self.output)}")]
        return self.try_unmounted(self.history.last_state(), self.promise.told_at_poweroff())

    def boot(self, machine, cut, files, log):
        """Boot a cut disk and probe files on it. Returns the status, the output and the disk."""
        status, output = rig.boot(machine, self.history.state(cut),
                                  " ".join(["crashload --probe", *files]), log, self.scratch)
        return status, output, (self.scratch / "boot.img").read_bytes()[:len(self.history.base)]

    def try_boot(self, cut, log):
        """Have the kernel recover a state that try_state passes, recording that in `log`."""
        told = self.promise.told(cut.position)
        self.try_state(self.history.state(cut), told)
        wanted = self.fs.tree(HOME)
        files = [path for path, (mode, _) in wanted.items() if stat.S_ISREG(mode)]
        status, output, disk = self.boot(replace(self.machine, faults=""), cut, files, log)
        if status != 0:
            kind = "private" if "wrong data" in output else "recovers"
            return [Breach(kind, f"status {status}: {last_lines(output)}")]
        breaches = self.try_unmounted(disk, told)
        if not breaches and Minix(disk).tree(HOME) != wanted:
            return [Breach("recovers", "the kernel and fsck recover different files")]
        return breaches

    def recovery_log(self, cut):
        return self.folder / f"recovery-{cut}.log"

    def recovery(self, cut):
        """The History of the boot that followed a cut, up to its first program's first note."""
        events = takewhile(lambda event: event is FLUSH or event.block < self.history.blocks,
                           read_log(self.recovery_log(cut).read_bytes()))
        return History(self.history.state(cut), list(events))
