"""Print the path of the QEMU to measure on: the system's, or Debian 13's if that is newer.

QEMU 7.2 empties its TLB at each of Linux's copies to or from a program, which flatters Fugue.
"""

import sys

from launcher import debs, qemu, tree
from launcher.status import Failure

from .debian_tools import provide

NAME = "qemu-system-riscv64"
REFERENCE = (10, 0)


def choose() -> str:
    path = tree.tool(NAME)
    if qemu.version(path) >= REFERENCE:
        return path
    archive = debs.Archive("trixie", debs.host_architecture())
    return str(provide(archive, "qemu-system-riscv") / NAME)


def main() -> None:
    try:
        path = choose()
        print("bench: on QEMU {}.{}".format(*qemu.version(path)), file=sys.stderr)
        print(path)
    except Failure as failure:
        sys.exit(f"bench: cannot get QEMU {REFERENCE[0]}: {failure} "
                 f"(QEMU={NAME} measures on the system's)")


if __name__ == "__main__":
    main()
