"""Print a compilation database for editors and clang-tidy, taken from a dry run of make.

Usage: compile_commands CROSS_GCC HOST_CC USER_CFLAGS
"""

from __future__ import annotations

import json
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

from .files import project_files

# Clang reads the database, so only the flags that say what the source means are kept.
KEPT = re.compile(r"-([IDU].+|std=.+|ffreestanding|pthread|march=.+|mabi=.+|W(all|extra|no-un.+))")
KEPT_WITH_VALUE = {"-I", "-D", "-iquote", "-isystem", "-include"}
GLIBC_HEADERS = "/usr/riscv64-linux-gnu/include"


def meaning(arguments: list[str]) -> list[str]:
    kept = []
    for before, word in zip([""] + arguments, arguments):
        if before in KEPT_WITH_VALUE and not word.endswith(".c"):
            kept += [before, word]
        elif KEPT.fullmatch(word):
            # Clang 14 implies these two extensions and does not know their names.
            kept.append(re.sub("_zicsr|_zifencei", "", word))
    return kept


def dry_run(compilers: list[str]) -> dict[str, list[str]]:
    """The compiler and flags of each C file that make builds. The first use of a file counts."""
    plan = subprocess.run(["make", "--dry-run", "--always-make", "test-deps"], check=True,
                          stdout=subprocess.PIPE, text=True).stdout
    commands: dict[str, list[str]] = {}
    for line in plan.replace("\\\n", " ").splitlines():
        if line.strip().partition(" ")[0] in compilers:
            compiler, *arguments = shlex.split(line)
            for source in (word for word in arguments if word.endswith(".c")):
                commands.setdefault(os.path.normpath(source), [compiler, *meaning(arguments)])
    return commands


def main(cross_gcc: str, host_cc: str, user_cflags: str) -> None:
    """A file that make does not build is one that tests give to PROGS; linux_*.c, with glibc."""
    commands = dry_run([cross_gcc, host_cc.split()[0]])
    as_program = [cross_gcc, *meaning(user_cflags.split()), "-Iuser/xv6"]
    for path in Path("tests").rglob("linux_*.c"):
        commands[str(path)] = ["riscv64-linux-gnu-gcc", "-std=gnu11", "-isystem", GLIBC_HEADERS]

    # What a lab adds to the kernel is built only in that lab's tree. As in the rest of the kernel,
    # a driver need not use every parameter.
    for path in Path("labs").glob("*/given/kernel/**/*.c"):
        commands.setdefault(str(path), [*as_program, "-Wno-unused-parameter"])

    entries = [{"directory": os.getcwd(), "file": str(path),
                "arguments": [*commands.get(str(path), as_program), "-c", str(path)]}
               for path in project_files(untracked=True) if path.suffix == ".c"]
    json.dump(entries, sys.stdout, indent=1)
    print()


if __name__ == "__main__":
    main(*sys.argv[1:])
