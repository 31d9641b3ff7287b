"""Make another Debian release's QEMU or compiler runnable here, without installing it.

The programs run on their own release's C library.
"""

from __future__ import annotations

import os
import re
import shlex
import shutil
from pathlib import Path

from launcher import debs

PROGRAM_FOLDERS = ("usr/bin", "usr/libexec", "usr/lib/gcc*", "usr/*riscv64*", "usr/lib/riscv64*")
EXPOSED = ("riscv64-*", "qemu-system-riscv64")
LOADER = re.compile(rb"\x7fELF.*?/(ld-linux[\w.-]*)\0", re.DOTALL)


def wrap(program: Path, root: Path) -> None:
    """If `program` names a dynamic loader, replace it by a script that uses the one in `root`."""
    with program.open("rb") as file:
        named = LOADER.match(file.read(4096))
    if not named:
        return
    pattern = f"lib/*/{named[1].decode()}"
    loaders = [*root.glob(pattern), *root.glob(f"usr/{pattern}")]
    if not loaders:
        return  # it is for another machine
    libraries = loaders[0].parent
    folders = sorted({libraries, root / "usr/lib" / libraries.name, root / "usr/lib"})
    real = program.rename(program.with_name(f".{program.name}.elf"))
    start = [loaders[0], "--library-path", os.pathsep.join(map(str, folders))]
    setting, arguments = "", [real]
    if program.name.startswith("qemu-system-"):  # it would look for these beside the loader
        setting = f"QEMU_MODULE_DIR={shlex.quote(str(root / 'usr/lib' / libraries.name))}/qemu "
        arguments += [Path("-L"), root / "usr/share/qemu"]
    program.write_text(f'#!/bin/sh\n{setting}exec {shlex.join(map(str, start))} --argv0 "$0" '
                       f'{shlex.join(map(str, arguments))} "$@"\n')
    program.chmod(0o755)


def make_runnable(root: Path) -> None:
    for link in [path for path in root.rglob("*") if path.is_symlink()]:
        target = os.readlink(link)
        if os.path.isabs(target):  # it would lead to the host's file
            link.unlink()
            link.symlink_to(f"{root}{target}")
    for path in {path for pattern in PROGRAM_FOLDERS for path in root.glob(f"{pattern}/**/*")}:
        if path.is_file() and not path.is_symlink() and os.access(path, os.X_OK):
            wrap(path, root)
    (root / "tools").mkdir()
    for pattern in EXPOSED:
        for program in (root / "usr/bin").glob(pattern):
            (root / "tools" / program.name).symlink_to(program)


def provide(archive: debs.Archive, package: str, renew: bool = False) -> Path:
    """The folder that holds the package's programs. It is made again only if a version changed."""
    files = archive.fetch([package], renew)
    root = archive.folder / "unpacked" / package
    stamp, contents = root / "made-from", "".join(f"{file.name}\n" for file in files)
    if not stamp.exists() or stamp.read_text() != contents:
        debs.say(f"unpacking {package}")
        shutil.rmtree(root, ignore_errors=True)
        debs.unpack(files, root)
        make_runnable(root)
        stamp.write_text(contents)
    return root / "tools"
