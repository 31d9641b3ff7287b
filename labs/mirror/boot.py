#!/usr/bin/env python3
"""Usage: build/mirror-boot shell | healthy | bad-writes | bad-reads

Boots the real kernel with a mirror of two new images, which stay in build/mirror/. `shell` gives a
prompt. The others are tests, which draw their sizes and moments of failure from $SEED.
"""

from __future__ import annotations

import os
import random
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

FOLDER = Path("build/mirror")
MEMBERS = ["vdb", "vdc"]
MIB = 1 << 20
RAW_MIB = 6  # where raw transfers go; the file system and its journal lie below


class Failed(Exception):
    """Says what should have happened."""


def image(member: str) -> Path:
    return FOLDER / f"{member}.img"


def prepare(chance: random.Random) -> bytes:
    """Makes members of drawn sizes with one new file system. Returns what /input will hold."""
    shutil.rmtree(FOLDER, ignore_errors=True)
    (FOLDER / "files").mkdir(parents=True)
    subprocess.run(["build/mkfs", f"--size={RAW_MIB - 1}M", "--journal=1M", "--swap=none",
                    image(MEMBERS[0])], check=True)
    shutil.copy(image(MEMBERS[0]), image(MEMBERS[1]))
    for member in MEMBERS:
        os.truncate(image(member), (RAW_MIB + chance.randint(1, 3)) * MIB)
    data = chance.randbytes(MIB // 2)
    (FOLDER / "files/input").write_bytes(data)
    return data


def failing(kind: str, first: int) -> str:
    """Rules for QEMU's blkdebug, by which transfers of one kind fail from the `first` on."""
    event = f'event = "{kind}_aio"\n'
    return "".join(f'[set-state]\n{event}state = "{n}"\nnew_state = "{n + 1}"\n'
                   for n in range(1, first)) + \
        f'[inject-error]\n{event}iotype = "{kind}"\nstate = "{first}"\n'


def launcher(command: str, rules: dict[str, str]) -> list[str]:
    extra = []
    for slot, member in enumerate(MEMBERS, 1):
        source = str(image(member))
        if member in rules:
            (FOLDER / "rules.conf").write_text(rules[member])
            source = f"blkdebug:{FOLDER / 'rules.conf'}:{source}"
        extra += ["-drive", f"if=none,id={member},format=raw,werror=report,file={source}",
                  "-device", f"virtio-blk-device,drive={member},bus=virtio-mmio-bus.{slot}"]
    return [sys.executable, "scripts/fugue", command, f"--disk={FOLDER / 'root.img'}",
            "--timeout=0", f"--qemu-extra={shlex.join(extra)}"]


def work(chance: random.Random, rules: dict[str, str]) -> str:
    """Uses the mirror through a file system and as a raw disk, and returns what was printed."""
    steps = [
        "mount /dev/vdd /mnt",
        f"bcstress -d /mnt -p 6 -n 30 -s {chance.randrange(10000)}",
        "cp /input /mnt/copy",
        "umount /mnt",
        f"dd if=/input of=/dev/rvdd bs=512k seek={2 * RAW_MIB} status=none",
        f"dd if=/dev/rvdd of=/output bs=512k skip={2 * RAW_MIB} count=1 status=none",
        "cmp /input /output",
        "mount /dev/vdd /mnt",
        "cmp /input /mnt/copy",
        "umount /mnt",
    ]
    line = " && ".join(f"echo '$ {step}' && {step}" for step in steps)
    command = [*launcher("run", rules), f"--files={FOLDER / 'files'}",
               f"--cpus={chance.randint(2, 3)}", f"--nbuf={chance.randint(100, 200)}", "--", line]
    lines = []
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
                          errors="replace") as guest:
        for printed in guest.stdout or []:
            print(printed, end="", flush=True)
            lines.append(printed.strip())
    if guest.returncode != 0:
        begun = [printed[2:] for printed in lines if printed.startswith("$ ")] or ["the boot"]
        said = [printed for printed in lines if "panic" in printed] or lines[-1:]
        raise Failed(f"`{begun[-1]}` should succeed, but: {''.join(said[:1])}")
    return "\n".join(lines)


def inspect(member: str, data: bytes) -> None:
    """A member that is not lost must be a whole disk by itself."""
    if subprocess.run(["build/fsck", "-n", image(member)]).returncode != 0:
        raise Failed(f"{image(member)} should hold a sound file system, but fsck finds fault")
    copy = subprocess.run(["build/fsutil", image(member), "cat", "/copy"], stdout=subprocess.PIPE)
    if copy.stdout != data or not image(member).read_bytes().startswith(data, RAW_MIB * MIB):
        raise Failed(f"{image(member)} should hold all that was written to the mirror")


def healthy(chance: random.Random) -> str:
    data = prepare(chance)
    work(chance, {})
    inspect(MEMBERS[0], data)
    first, second = (image(member).read_bytes() for member in MEMBERS)
    if first[:len(second)] != second[:len(first)]:
        raise Failed(f"the two images in {FOLDER} should be the same, but cmp tells them apart")
    return "both images are whole, and the same"


def failing_in_turn(kind: str, chance: random.Random) -> str:
    """A right mirror may give one member next to no reads, so only one need meet its failure."""
    remarks = []
    for victim, survivor in (MEMBERS, MEMBERS[::-1]):
        data, first = prepare(chance), chance.randint(2, 12)
        print(f"{victim} will fail from its {kind} {first} on", flush=True)
        if f"{victim}: I/O error" in work(chance, {victim: failing(kind, first)}):
            remarks.append(f"{victim} from {kind} {first}")
        inspect(survivor, data)
    if not remarks:
        raise Failed(f"the members should get the mirror's {kind}s, but got too few to fail")
    return "it outlived the failure of " + ", and of ".join(remarks)


def main(name: str) -> int:
    if name not in ("shell", "healthy", "bad-writes", "bad-reads"):
        sys.exit(__doc__)
    if not Path("build/kernel.elf").exists():
        sys.exit("mirror-boot: there is no build/kernel.elf (run make, at the top of the tree)")
    chance = random.Random(f"{os.environ.get('SEED', 1)} {name}")
    if name == "shell":
        prepare(chance)
        os.execv(sys.executable, launcher("boot", {}))
    try:
        remark = healthy(chance) if name == "healthy" else failing_in_turn(name[4:-1], chance)
    except Failed as failure:
        print(f"FAILED: {failure}")
        return 1
    print(f"passed: {remark}")
    with open(os.environ.get("LAB_VERDICT", os.devnull), "a") as verdict:
        print(f"share 1.0 {remark}", file=verdict)
    return 0


if __name__ == "__main__":
    sys.exit(main("".join(sys.argv[1:2])))
