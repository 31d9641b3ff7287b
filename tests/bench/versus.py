"""Run osbench on Fugue and on Linux in turn; print the median rates and their ratios.

Both get 2 harts, 128 MiB and a 256 MiB file system on a raw virtio disk in the same folder. The
exit status is 1 if a row is under its target.
"""

import sys
import tempfile
from pathlib import Path

from . import chart
from .timing import MKFS, Medians, command_line, fugue, linux, make_file_system, progress

PHASES = ("fresh", "cold")

# Times the rate of Linux on ext4, which gives the same guarantees after a power cut.
TARGETS = {
    "null_syscall": 1.5, "pipe_round_trip": 4, "fork_exec": 7, "write_big_kib": 3,
    "read_cached_kib": 1.3, "rewrite_block": 2.2, "small_files": 7, "durable_append": 3.5,
    "four_workers": 2.2, "read_random_cold": 2, "read_big_cold_kib": 1.3,
}


def run_all(runs, peer, folder):
    medians = Medians()
    for run in range(runs):
        progress(f"run {run + 1} of {runs}")
        (folder / "fugue.img").unlink(missing_ok=True)
        for phase in PHASES:
            medians.add("fugue", fugue(folder / "fugue.img", f"/bin/osbench {phase}"))
        for kind in MKFS:
            make_file_system(folder / "linux.img", kind, 256 << 20)
            for phase in PHASES:
                medians.add(kind, linux(peer, folder / "linux.img", f"-- {kind} {phase}"))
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
