"""Measure single costs on a system of one size, and on one ten times as large; and what a
second hart gains."""

import subprocess
import tempfile
from pathlib import Path

from .timing import ROOT, Medians, command_line, fugue, progress

SCALES = (1, 10)
NBUF, FILE_KIB, DISK_MIB, FILES = 16000, 64 * 1024, 100, 1000  # each times the scale
CACHED_KIB = 8000

ROWS = {
    "write": "write the file and fsync, per KiB",
    "read": "read it, per KiB",
    "random": f"a hit: read one of {CACHED_KIB:,} cached blocks",
    "append": "allocate: append a block",
    "fsync": "append a block and fsync",
    "sync": "append a block and sync",
    "make_tree": "make the tree, per file",
    "read_tree": "read it, per file",
    "remove_tree": "remove it, per file",
    "directory": "make, find and remove empty files in one directory, per file",
}
WORKER_DIRECTORIES = {"a directory each": 4, "one directory": 1}


def run_scale(disk, scale):
    """The constant costs are measured after the file has filled the pool and most of the disk."""
    disk.unlink(missing_ok=True)
    subprocess.run([ROOT / "build" / "mkfs", "--size", f"{DISK_MIB * scale}M", disk], check=True,
                   stdout=subprocess.DEVNULL)
    kib, files = FILE_KIB * scale, FILES * scale
    machine = {"nbuf": NBUF * scale, "mem": "512M"}
    yield fugue(disk, f"probe write {kib} 64", **machine)
    yield fugue(disk, f"probe read {kib} 64 loop {CACHED_KIB} {CACHED_KIB} "
                      f"random 200000 {CACHED_KIB} fsync 500 1 sync 500 1 append 10000 0",
                **machine)
    yield fugue(disk, f"probe make_tree {files} 2", **machine)
    yield fugue(disk, f"probe read_tree {files} 2 remove_tree {files} 2", **machine)
    yield fugue(disk, f"probe directory {files} 0", **machine)


def main():
    options = command_line(__doc__).parse_args()
    medians = Medians()
    with tempfile.TemporaryDirectory() as folder:
        for run in range(options.runs):
            progress(f"run {run + 1} of {options.runs}")
            for scale in SCALES:
                for figures in run_scale(Path(folder) / "disk.img", scale):
                    medians.add(scale, figures)
            for label, count in WORKER_DIRECTORIES.items():
                for cpus in (1, 2):
                    medians.add((label, cpus), fugue(Path(folder) / "workers.img",
                                                     f"probe workers 4000 {count}", cpus=cpus))
    print("| microseconds | small | ten times as large | ratio |\n|---|--:|--:|--:|")
    for row, label in ROWS.items():
        small, large = (1e6 / medians[scale, row] for scale in SCALES)
        print(f"| {label} | {small:,.1f} | {large:,.1f} | {large / small:.2f} |")
    print("\n| files per second | one hart | two harts | ratio |\n|---|--:|--:|--:|")
    for label in WORKER_DIRECTORIES:
        one, two = (medians[(label, cpus), "workers"] for cpus in (1, 2))
        print(f"| {label} | {one:,.0f} | {two:,.0f} | {two / one:.2f} |")


if __name__ == "__main__":
    main()
