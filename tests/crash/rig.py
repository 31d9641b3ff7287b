"""Making a workload's disk, and booting it with its writes recorded."""

import os
import random
import shlex
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from disks.minix import BLOCK, NAME_LENGTHS, Minix

from .model import HOME, PATTERN
from .workloads import WORKLOADS

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build"
RECORDINGS = BUILD / "recordings"
PROGRAMS = [BUILD / "root/bin/init", BUILD / "root/bin/sh", BUILD / "crash/crashload"]

# Without the variables of `make`, which the launcher would take for its options.
ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.startswith("FUGUE_")}
ENVIRONMENT["PATH"] += ":/usr/sbin:/sbin"
FSCK_MINIX = shutil.which("fsck.minix", path=ENVIRONMENT["PATH"])

INODES = 400
OVERHEAD_BLOCKS = 120  # for the inode list, the scripts and the base tree
NOTE_BLOCKS = 64
SLOW_WRITES_PER_SECOND = 300


@dataclass
class Machine:
    """How to boot. `faults` is a blkdebug configuration, and `format` that of the disk."""

    kernel: str = str(BUILD / "kernel.elf")
    nbuf: int = 0
    cpus: int = 2
    boot: str = ""
    slow: bool = False
    faults: str = ""
    timeout: int = 300
    format: int = 2

    @property
    def label(self):
        return f"nbuf{self.nbuf or 'max'}" + "-format1" * (self.format == 1)


def run(*command):
    """The exit status, and all that was printed."""
    done = subprocess.run([str(word) for word in command], env=ENVIRONMENT,
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT)
    return done.returncode, done.stdout.decode(errors="replace").strip()


def must(*command):
    status, output = run(*command)
    if status != 0:
        raise RuntimeError(output)


def make_disk(workload, scripts, format, scratch):
    """The bytes of a small root disk. Its free blocks hold noise, so that a leak of them shows."""
    tree, image = scratch / "tree", scratch / "new.img"
    (tree / "bin").mkdir(parents=True)
    (tree / HOME.lstrip("/")).mkdir()
    for program in PROGRAMS:
        shutil.copy(program, tree / "bin")
    (tree / "pattern").write_bytes(PATTERN)
    for worker, script in enumerate(scripts):
        (tree / f"script{worker}").write_text("".join(line + "\n" for line in script))
    programs = sum(program.stat().st_size for program in PROGRAMS) // BLOCK
    must(BUILD / "mkfs", "--size", WORKLOADS[workload].room + programs + OVERHEAD_BLOCKS,
         "--inodes", INODES, "--journal", WORKLOADS[workload].journal, "--swap", "none",
         "--name-length", NAME_LENGTHS[format], image)
    must(BUILD / "fsutil", image, "install", tree)
    fs, noise = Minix(bytearray(image.read_bytes())), random.Random(1).randbytes(BLOCK)
    for zone in fs.free_zones():
        fs.put(zone, noise)
    shutil.rmtree(tree)
    image.unlink()
    return bytes(fs.data)


def quote(path):
    return str(path).replace(",", ",,")


def disk_options(machine, image, size, log, scratch):
    """The root disk and the disk of notes are two parts of one file, so they share one log.

    blkdebug sits above the log, so a write that fails is not recorded. A slow disk holds writes
    back and lets flushes pass them, which exposes a flush that did not wait for its writes.
    """
    def file(prefix, path):
        return f"{prefix}.driver=file,{prefix}.filename={quote(path)},{prefix}.cache.no-flush=on"

    nodes = [f"node-name=logged,driver=blklogwrites,{file('file', image)},{file('log', log)}",
             f"node-name=root,driver=raw,file=logged,size={size}",
             f"node-name=notes,driver=raw,file=logged,offset={size}"]
    (scratch / "faults.conf").write_text(machine.faults)
    drive = f"driver=raw,file.driver=blkdebug,file.config={quote(scratch / 'faults.conf')}," \
        "file.image=root"
    if machine.slow:
        drive += f",throttling.iops-write={SLOW_WRITES_PER_SECOND}"
    extra = [word for node in nodes for word in ("-blockdev", node)]
    extra += ["-device", "virtio-blk-device,drive=notes,bus=virtio-mmio-bus.1",
              "-global", "virtio-blk-device.share-rw=on"]
    return f"--drive={drive}", f"--qemu-extra={shlex.join(extra)}"


def boot(machine, disk, line, log, scratch):
    """Run a shell line on a disk given as bytes. Returns as `run` does, and writes `log`."""
    image = scratch / "boot.img"
    image.write_bytes(disk + bytes(NOTE_BLOCKS * BLOCK))
    log.write_bytes(b"")
    return run(sys.executable, ROOT / "scripts" / "fugue", "run", f"--disk={image}",
               "--refresh=off", f"--kernel={machine.kernel}", f"--nbuf={machine.nbuf or ''}",
               f"--cpus={machine.cpus}", f"--boot={machine.boot}",
               f"--timeout={machine.timeout}",
               *disk_options(machine, image, len(disk), log, scratch), "--", line)
