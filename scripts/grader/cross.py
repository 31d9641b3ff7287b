"""Compiling some of a tree's kernel files while the tree is being made."""

from __future__ import annotations

import hashlib
import os
import re
import shutil
import subprocess
from functools import cache
from pathlib import Path

from . import watch
from .lab import Refusal

INCLUDE = re.compile(rb'^#include "(.+)"', re.MULTILINE)
NOT_CODE = re.compile(r"^\s*(\.attribute|\.ident|\.file|#).*\n", re.MULTILINE)

# What the compiler made, by the checksum of all that it read. A course's handouts share much.
outputs: dict[bytes, bytes] = {}


def files_read(tree: Path, names: list[str]) -> dict[str, dict[str, bytes]]:
    """For each source file, itself and all the headers that it includes, by their paths."""
    @cache
    def read(path: str) -> tuple[bytes, list[str]]:
        data = (tree / path).read_bytes()
        places = [f"{folder}/{header.decode()}" for header in INCLUDE.findall(data)
                  for folder in ("kernel", os.path.dirname(path))]
        return data, [place for place in places if os.path.isfile(f"{tree}/{place}")]

    found: dict[str, dict[str, bytes]] = {name: {} for name in names}
    for name, files in found.items():
        waiting = [name]
        while waiting:
            path = waiting.pop()
            if path not in files:
                files[path], headers = read(path)
                waiting += headers
    return found


def goal_of(name: str) -> str:
    if name.endswith(".S"):
        return str(Path("build", name).with_suffix(".o"))
    return str(Path("build/labs", name).with_suffix(".s"))


def compiled(tree: Path, names: list[str], kind: str) -> dict[str, bytes]:
    """The assembly code of each C file, and the object code of each assembly file.

    `kind` is that of the kernel: checked or ordinary.
    """
    sums = {name: hashlib.sha256(b"\0".join([f"{kind} {name}".encode(), *files.values()])).digest()
            for name, files in files_read(tree, names).items()}
    missing = [name for name in names if sums[name] not in outputs]
    if missing:
        command = ["make", "-s", "-j2", "WERROR=", f"KERNEL_KIND={kind}", *map(goal_of, missing)]
        made = subprocess.run(command, cwd=tree, env=watch.environment(), stdin=subprocess.DEVNULL,
                              capture_output=True, text=True)
        if made.returncode != 0:
            raise Refusal(f"code of {', '.join(missing)} goes out compiled, but: "
                          f"{' '.join(made.stderr.split())}")
        outputs.update({sums[name]: (tree / goal_of(name)).read_bytes() for name in missing})
        shutil.rmtree(tree / "build")
    return {name: outputs[sums[name]] for name in names}


def portable(assembly: bytes) -> str:
    """Without comments or the toolchain's own records, so that any RISC-V toolchain takes it."""
    return NOT_CODE.sub("", assembly.decode())


def for_both_kernels(checked: str, ordinary: str) -> str:
    """The checked kernel may need code of its own, since its structures have more members."""
    if checked == ordinary:
        return ordinary
    return f"#ifdef CHECKED\n{checked}#else\n{ordinary}#endif\n"


def compile_away(tree: Path, name: str) -> None:
    """Puts the compiler's output in the place of a whole C file."""
    source = tree / name
    target = tree.joinpath(*Path(name).parts[:-1][:2], source.stem + ".S")
    if target.exists() and not source.exists():
        return  # another lab has asked for the same
    if target.exists():  # it is another file of that name
        target = source.with_suffix(".S")
    checked = portable(compiled(tree, [name], "checked")[name])
    ordinary = portable(compiled(tree, [name], "ordinary")[name])
    target.write_text(f"// Compiled from {source.name}, which you will write in a later lab.\n"
                      + for_both_kernels(checked, ordinary))
    source.unlink()
