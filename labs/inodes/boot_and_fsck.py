#!/usr/bin/env python3
"""Usage: build/inodes-boot

Boots the real kernel with two new disks, runs `check crowd` on it, and gives both disks to
fsck.minix. They stay in build/inodes/. The workload and the machine are drawn from $SEED.
"""

from __future__ import annotations

import os
import random
import shutil
import subprocess
import sys
from pathlib import Path

FOLDER = Path("build/inodes")
ROOT_DISK = FOLDER / "root.img"
SECOND_DISK = FOLDER / "second.img"


class Failed(Exception):
    """Says what should have happened."""


def run(command: list[str]) -> tuple[int, list[str]]:
    """Returns its status and its lines, which it also prints as they come."""
    lines = []
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
                          errors="replace") as child:
        for line in child.stdout or []:
            print(line, end="", flush=True)
            lines.append(line.strip())
    return child.returncode, [line for line in lines if line]


def run_crowd(chance: random.Random) -> None:
    shutil.rmtree(FOLDER, ignore_errors=True)
    FOLDER.mkdir(parents=True)
    subprocess.run(["build/mkfs", "--size=4M", "--journal=512K", "--swap=none", SECOND_DISK],
                   check=True)
    status, lines = run([
        sys.executable, "scripts/fugue", "run", f"--disk={ROOT_DISK}", f"--disk2={SECOND_DISK}",
        "--timeout=0", "--progs=labs/inodes/check.c", f"--cpus={chance.randint(2, 3)}",
        f"--nbuf={chance.randint(16, 40)}", "--", f"check crowd {chance.randrange(100000)}"])
    if status != 0 or "passed 1" not in lines:
        causes = [line for line in lines if "panic" in line or line.startswith("FAILED: ")]
        cause = "".join(causes[:1] or lines[-1:]).removeprefix("FAILED: ")
        raise Failed(f"the crowd should finish, but: {cause}")


def judge(fsck_minix: str, disk: Path) -> None:
    # -f checks a disk that is marked clean, and -m also reports an inode that was not cleared.
    status, lines = run([fsck_minix, "-fm", str(disk)])
    if status != 0:
        faults = [line for line in lines if not line.startswith("Forcing")]
        raise Failed(f"fsck.minix should find no fault in {disk}, but says: {''.join(faults[:1])}")


def main() -> int:
    if not Path("build/kernel.elf").exists():
        sys.exit("inodes-boot: there is no build/kernel.elf (run make, at the top of the tree)")
    fsck_minix = shutil.which("fsck.minix", path=os.environ.get("PATH", "") + ":/usr/sbin:/sbin")
    if fsck_minix is None:
        sys.exit("inodes-boot: fsck.minix is not installed (run `make setup grade`)")
    try:
        run_crowd(random.Random(os.environ.get("SEED", "1")))
        judge(fsck_minix, SECOND_DISK)
        judge(fsck_minix, ROOT_DISK)
    except Failed as failure:
        print(f"FAILED: {failure}")
        return 1
    remark = "both disks are sound"
    print(f"passed: {remark}")
    with open(os.environ.get("LAB_VERDICT", os.devnull), "a") as verdict:
        print(f"share 1.0 {remark}", file=verdict)
    return 0


if __name__ == "__main__":
    sys.exit(main())
