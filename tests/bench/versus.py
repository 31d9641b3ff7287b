"""Run osbench on Fugue and on Linux in turn; print the median rates and their ratios.

Both get 2 harts, 128 MiB and a 256 MiB file system on a raw virtio disk in the same folder. The
exit status is 1 if a row is under its target.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from . import chart
from .timing import Medians, command_line, fugue, measure, progress

PHASES = ("fresh", "cold")
QEMU = os.environ.get("FUGUE_QEMU") or "qemu-system-riscv64"  # as the launcher chooses

# Times the rate of Linux on ext4, which gives the same guarantees after a power cut.
TARGETS = {
    "null_syscall": 1.3, "pipe_round_trip": 4, "fork_exec": 4, "write_big_kib": 4,
    "read_cached_kib": 4, "rewrite_block": 8, "small_files": 5, "durable_append": 2,
    "four_workers": 3, "read_random_cold": 2, "read_big_cold_kib": 2,
}
MKFS = {"ext4": ["mkfs.ext4", "-q", "-b4096", "-Elazy_itable_init=0,lazy_journal_init=0"],
        "minix": ["mkfs.minix", "-2", "-n14"]}


def run_linux(peer, disk, kind):
    with disk.open("wb") as image:
        image.truncate(256 << 20)
    subprocess.run([*MKFS[kind], disk], check=True, stdout=subprocess.DEVNULL,
                   env={"PATH": os.environ["PATH"] + ":/usr/sbin:/sbin"})
    for phase in PHASES:
        yield measure([
            "timeout", "600", QEMU, "-machine", "virt", "-m", "128M", "-smp", "2",
            "-nographic", "-no-reboot", "-global", "virtio-mmio.force-legacy=false",
            "-drive", f"file={str(disk).replace(',', ',,')},if=none,format=raw,id=d",
            "-device", "virtio-blk-device,drive=d",
            "-kernel", peer / "Image", "-initrd", peer / "initramfs",
            "-append", f"console=ttyS0 quiet panic=-1 -- {kind} {phase}"])


def run_all(runs, peer, folder):
    medians = Medians()
    for run in range(runs):
        progress(f"run {run + 1} of {runs}")
        (folder / "fugue.img").unlink(missing_ok=True)
        for phase in PHASES:
            medians.add("fugue", fugue(folder / "fugue.img", f"/bin/osbench {phase}"))
        for kind in MKFS:
            for figures in run_linux(peer, folder / "linux.img", kind):
                medians.add(kind, figures)
    return medians


def main():
    parser = command_line(__doc__)
    parser.add_argument("--peer", type=Path, required=True, help="where linux/build has built")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        medians = run_all(options.runs, options.peer, Path(folder))

    rows = [(row, medians["fugue", row] / medians["ext4", row], target)
            for row, target in TARGETS.items()]
    print("| per second | Fugue | Linux ext4 | Linux minix | times ext4 | target |")
    print("|---|--:|--:|--:|--:|--:|")
    for row, ratio, target in rows:
        rates = " | ".join(f"{medians[side, row]:,.0f}" for side in ("fugue", *MKFS))
        print(f"| {row} | {rates} | {ratio:.2f} | {target:g} |")
    chart.ratios(options.out / "versus-linux.svg",
                 "Fugue's rate over that of Linux on ext4; the black mark is the target", rows)
    short = [row for row, ratio, target in rows if ratio < target]
    print(f"\nunder target: {', '.join(short) or 'none'}")
    return bool(short)


if __name__ == "__main__":
    sys.exit(main())
