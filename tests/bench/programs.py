"""Time the same Debian binaries on Fugue and on Linux with ext4; print the medians and ratios.

Both get 2 harts, 512 MiB and a new copy of the same files for each run, so every program is read
from the disk at its first use. The exit status is 1 if the figures are under their targets.
"""

import io
import statistics
import subprocess
import tarfile
import tempfile
from pathlib import Path

from .timing import HERE, ROOT, Medians, command_line, fugue, linux, make_file_system, progress

PACKAGES = "busybox-static dash coreutils findutils tar sqlite3 git gcc libc6-dev"
SCRIPT = "/work/programs.sh"
ROW_TARGET, MEAN_TARGET = 1.0, 1.5


def write_inputs(work):
    work.mkdir(parents=True)
    (work / "programs.sh").write_text((HERE / "programs.sh").read_text())
    (work / "start").write_text(f"dash {SCRIPT}; busybox reboot -f\n")
    with tarfile.open(work / "tree.tar", "w", format=tarfile.USTAR_FORMAT) as archive:
        for number in range(10000):
            text = f"line of file {number}\n".encode() * (1 + number % 150)
            member = tarfile.TarInfo(f"tree/{number // 100:02}/file-{number}.txt")
            member.size = len(text)
            archive.addfile(member, io.BytesIO(text))


def make_disks(folder):
    """Fugue's launcher installs the packages, and Linux gets a copy of what it installed."""
    write_inputs(folder / "files" / "work")
    fugue(folder / "fugue.img", "echo @done 0", debs=PACKAGES, files=folder / "files",
          **{"disk-size": "1G"})
    (folder / "root" / "dev").mkdir(parents=True)
    for name in ("/usr", "/lib", "/etc", "/tmp", "/work"):
        subprocess.run([ROOT / "build" / "fsutil", folder / "fugue.img", "get", name,
                        folder / "root"], check=True)
    make_file_system(folder / "linux.img", "ext4", 1 << 30, "-d", folder / "root")


def copy_of(image):
    copy = image.with_name("copy.img")
    copy.unlink(missing_ok=True)
    subprocess.run(["cp", "--sparse=always", image, copy], check=True)
    subprocess.run(["sync", copy], check=True)
    return copy


def main():
    parser = command_line(__doc__)
    parser.add_argument("--peer", type=Path, required=True, help="where linux/build has built")
    options = parser.parse_args()
    medians = Medians()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        make_disks(folder)
        for run in range(options.runs):
            progress(f"run {run + 1} of {options.runs}")
            medians.add("fugue", fugue(copy_of(folder / "fugue.img"), f"dash {SCRIPT}", mem="512M"))
            medians.add("ext4", linux(
                options.peer, copy_of(folder / "linux.img"), "root=/dev/vda rw devtmpfs.mount=1 "
                "PATH=/usr/bin init=/usr/bin/dash -- /work/start", mem="512M", initramfs=False))

    ratios = {row: medians["fugue", row] / medians["ext4", row]
              for side, row in medians.samples if side == "fugue" and row != "@done"}
    print("| seconds | Fugue | Linux ext4 | times as fast |\n|---|--:|--:|--:|")
    for row, ratio in ratios.items():
        print(f"| {row} | {1 / medians['fugue', row]:.2f} | {1 / medians['ext4', row]:.2f} "
              f"| {ratio:.2f} |")
    mean = statistics.geometric_mean(ratios.values())
    short = [row for row, ratio in ratios.items() if ratio < ROW_TARGET]
    print(f"\ngeometric mean {mean:.2f} (target {MEAN_TARGET}); "
          f"under {ROW_TARGET}: {', '.join(short) or 'none'}")
    return bool(short) or mean < MEAN_TARGET


if __name__ == "__main__":
    raise SystemExit(main())
