"""Build with each of Debian's RISC-V compilers, and run bcstress on each of its QEMUs.

Usage: platforms BUILD_FOLDER [SUITE...]

Each compiler builds once, in a folder of its own, and its system then runs on every QEMU, with
legacy and with modern virtio. Prints a table, and fails if any cell of it did.
"""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from launcher import debs
from launcher.options import MIN_MEM_MIB
from launcher.status import Failure

from .debian_tools import provide

# The package of each suite that holds qemu-system-riscv64. Backports have no compilers.
QEMUS = {"bookworm": "qemu-system-misc", "trixie": "qemu-system-riscv",
         "trixie-backports": "qemu-system-riscv", "sid": "qemu-system-riscv"}
TARGETS = ("riscv64-unknown-elf", "riscv64-linux-gnu")

# The two transports. One also has the queue that QEMU gives unasked, and one the least memory.
MACHINES = {
    "legacy": ["--qemu-extra=-global virtio-mmio.force-legacy=true "
               "-global virtio-blk-device.queue-size=256"],
    "modern": ["--qemu-extra=-global virtio-mmio.force-legacy=false", f"--mem={MIN_MEM_MIB}M"],
}
LINE = "dated && bcstat bcstress"

# For PROGS: C that older compilers only warned of, and a header that a compiler may lack.
DATED_PROGRAM = """\
#include <stdint.h>
static zero = 0;
int nothing(void) { return; }
void something(unnamed) { return 1; }
main() {
    int *pointer = (uintptr_t)&zero;
    char *other = pointer;
    return *other + atoi("0");
}
"""


class Tool(NamedTuple):
    suite: str
    program: Path
    version: str


def get(archive: debs.Archive, package: str, name: str) -> Tool:
    program = provide(archive, package, renew=True) / name
    said = subprocess.run([program, "--version"], capture_output=True, text=True)
    version = re.search(r" (\d+\.\d+\.\d+)\b", said.stdout)
    if not version:
        raise Failure(f"{program} does not run: {said.stderr.strip()}")
    return Tool(archive.suite, program, version[1])


def passes(command: list[str], compiler: Tool, build: Path, log_name: str) -> bool:
    """Run it with that compiler first on PATH, and none of the settings of the make above us."""
    environment = {name: value for name, value in os.environ.items()
                   if not name.startswith(("FUGUE_", "MAKE"))}
    environment.update(PATH=f"{compiler.program.parent}{os.pathsep}{os.environ['PATH']}",
                       FUGUE_BUILD=str(build))
    log = build / f"{log_name}.log"
    with log.open("w") as output:
        done = subprocess.run(command, env=environment, stdin=subprocess.DEVNULL, stdout=output,
                              stderr=subprocess.STDOUT)
    if done.returncode != 0:
        print(f"platforms: failed, see {log}", file=sys.stderr, flush=True)
    return done.returncode == 0


def try_qemu(qemu: Tool, compiler: Tool, build: Path) -> str:
    """Returns the table's cell."""
    failed = []
    for name, options in MACHINES.items():
        (build / "disk.img").unlink(missing_ok=True)
        run = [sys.executable, "scripts/fugue", "run", f"--qemu={qemu.program}", *options,
               f"--progs={build / 'dated.c'}", LINE]
        check = [str(build / "fsck"), "-n", str(build / "disk.img")]
        if not (passes(run, compiler, build, f"{qemu.suite}-{name}") and
                passes(check, compiler, build, f"{qemu.suite}-{name}-fsck")):
            failed.append(name)
    (build / "disk.img").unlink(missing_ok=True)
    return f"FAILED: {', '.join(failed)}" if failed else "passed"


def try_compiler(compiler: Tool, qemus: list[Tool], folder: Path) -> list[str]:
    """Returns the table's cells."""
    build = folder / f"{compiler.suite}-{compiler.program.name}"
    stamp = compiler.program.parents[1] / "made-from"
    if build.exists() and (build / "dated.c").stat().st_mtime < stamp.stat().st_mtime:
        shutil.rmtree(build)  # the compiler is a new one
    if not build.exists():
        build.mkdir(parents=True)
        (build / "dated.c").write_text(DATED_PROGRAM)
    make = ["make", "-k", f"-j{os.cpu_count() or 1}", f"B={build}",
            f"CROSS={compiler.program.name.removesuffix('gcc')}"]
    if not passes(make, compiler, build, "make"):
        return ["FAILED: the build"] * len(qemus)
    return [try_qemu(qemu, compiler, build) for qemu in qemus]


def print_row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def try_all(folder: Path, suites: list[str]) -> bool:
    for suite in suites:
        if suite not in QEMUS:
            raise Failure(f"SUITES names {suite!r}, but may name only {', '.join(QEMUS)}")
    archives = {suite: debs.Archive(suite, debs.host_architecture()) for suite in QEMUS}
    qemus = [get(archives[suite], QEMUS[suite], "qemu-system-riscv64") for suite in suites]
    bases = dict.fromkeys(suite.removesuffix("-backports") for suite in suites)
    compilers = [get(archives[suite], f"gcc-{target}", f"{target}-gcc")
                 for suite in bases for target in TARGETS]
    print_row("Compiler", *(f"QEMU {qemu.version} ({qemu.suite})" for qemu in qemus))
    print("|---" * (len(qemus) + 1) + "|")
    results = []
    for compiler in compilers:
        cells = try_compiler(compiler, qemus, folder)
        print_row(f"{compiler.program.name} {compiler.version} ({compiler.suite})", *cells)
        results += cells
    return set(results) == {"passed"}


def main(build: str, *suites: str) -> None:
    try:
        sys.exit(0 if try_all(Path(build), list(suites or QEMUS)) else 1)
    except Failure as failure:
        sys.exit(f"platforms: {failure}")


if __name__ == "__main__":
    main(*sys.argv[1:])
