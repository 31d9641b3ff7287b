#!/usr/bin/env python3
"""Usage: build/context-tests switch | begin | floats

Runs one test of kernel/arch/context.S in QEMU, with no kernel. The values are drawn from $SEED.
"""

from __future__ import annotations

import os
import re
import subprocess
import sys
from pathlib import Path

sys.path.insert(0, "scripts")

from launcher import qemu  # noqa: E402
from launcher.options import setting  # noqa: E402
from launcher.status import Failure  # noqa: E402
from launcher.symbols import look_up  # noqa: E402

PROGRAM = Path("build/context/tests.elf")
TESTS = ("switch", "begin", "floats")

# Where labs/switch/bare/machine.c looks for them.
SEED_ADDRESS = 0x80100000
NAME_ADDRESS = SEED_ADDRESS + 8


def word_at(address: int, value: int) -> list[str]:
    """The arguments that have QEMU put a 64-bit word in memory."""
    return ["-device", f"loader,addr={address:#x},data={value:#x},data-len=8"]


def run(name: str, seed: int) -> str:
    """Returns the line that the test prints. With -icount, the clock counts instructions."""
    command = [qemu.find(setting("QEMU") or "qemu-system-riscv64"),
               "-machine", "virt", "-m", "32M", "-bios", "none", "-kernel", str(PROGRAM),
               "-display", "none", "-monitor", "none", "-serial", "stdio",
               "-icount", "shift=10,sleep=off",
               *word_at(SEED_ADDRESS, seed % 2 ** 64),
               *word_at(NAME_ADDRESS, int.from_bytes(name.encode(), "little"))]
    result = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True,
                            errors="replace")
    return result.stdout.strip()


def place_of(address: re.Match[str]) -> str:
    """The function and the line of an address that the test has put in braces."""
    places = look_up(PROGRAM, [int(address[1], 16)])[0]
    return str(places[0]) if places else f"the instruction at 0x{address[1]}"


def main(name: str) -> int:
    if name not in TESTS:
        sys.exit(__doc__)
    said = run(name, int(os.environ.get("SEED", "1")))
    print(re.sub(r"\{([0-9a-f]+)\}", place_of, said))
    if said != "passed":
        return 1
    with open(os.environ.get("LAB_VERDICT", os.devnull), "a") as verdict:
        print("share 1.0 no register is lost, wherever an interrupt comes", file=verdict)
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main("".join(sys.argv[1:2])))
    except Failure as failure:
        sys.exit(f"context-tests: {failure}")
