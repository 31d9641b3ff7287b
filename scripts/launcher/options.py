"""The command line. Each option's default is the environment variable FUGUE_NAME.

That is how make passes its variables, and why messages call an option by its variable's name.
"""

from __future__ import annotations

import argparse
import os
import re
import shlex
from pathlib import Path
from typing import NoReturn

from . import VERSION, tree
from .status import Failure

MAX_CPUS = 8
MIN_MEM_MIB = 12
MAX_MEM_MIB = 64 * 1024
MAX_LINE_BYTES = 16 * 1024
DEFAULT_TIMEOUT = 600

MACHINE_OPTIONS = {
    "CPUS": f"harts, 1 to {MAX_CPUS} (2)",
    "MEM": "RAM, such as 64M or 1G (128M)",
    "NBUF": "buffers in the pool (from RAM)",
    "NHASH": "hash queues (from the pool's size)",
    "BOOT": "further boot arguments, such as 'journal=off readahead=off'",
    "DISK": "root image; made if missing, and your files on it are kept",
    "DISK_SIZE": "of a new DISK, such as 1G; a smaller DISK grows to it (256M, or as needed)",
    "DISK2": "an image to attach as /dev/vdb",
    "DRIVE": "replaces file=DISK in the root disk's -drive option",
    "DEBS": "Debian 13 riscv64 packages or .deb files to install, such as 'sqlite3 less'",
    "LIBC": "glibc builds PROGS as static Linux programs, with Debian's cross compiler (fugue)",
    "REFRESH": "off boots DISK as it is, without installing anything (on)",
    "QEMU": "the emulator (qemu-system-riscv64)",
    "QEMU_EXTRA": "further QEMU arguments",
    "TIMEOUT": f"seconds until QEMU is stopped; 0 is never ({DEFAULT_TIMEOUT}, or 0 at a prompt)",
}
FOLDER_OPTIONS = {
    "PROGS": "a folder whose every NAME.c or NAME/ becomes /bin/NAME, or one file; may be repeated",
    "FILES": "a folder whose tree is copied to /; may be repeated",
}
COMMANDS = {
    "boot": "boot to a superuser shell; `poweroff` leaves",
    "run": "boot, run a shell line, and power off with its status",
    "trace": "as run, and write trace.html, with the trace and its summary",
    "replay": "repeat a run that was kept with --record",
    "gdb": "attach to a guest that was started with --wait-for-gdb",
}
IMAGE_TOOLS = {
    "mkfs": "make an image",
    "fsck": "replay an image's journal and check it",
    "fsutil": "list an image's files and copy them in and out",
}


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise Failure(f"{message} (see `{self.prog} --help`)")

    def variable(self, name: str, text: str) -> None:
        self.add_argument("--" + name.lower().replace("_", "-"), default=setting(name), help=text)


def setting(name: str) -> str:
    return os.environ.get("FUGUE_" + name, "")


def parse(arguments: list[str]) -> argparse.Namespace:
    """Split the command line into strings. Options checks them."""
    parser = Parser(prog="fugue", description="Boot Fugue, a small Unix for RISC-V, in QEMU.")
    parser.add_argument("--version", action="version", version=f"fugue {VERSION}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for command, summary in COMMANDS.items():
        sub = commands.add_parser(command, help=summary, description=summary, allow_abbrev=False)
        sub.variable("GDB_PORT", "the debugger's port on 127.0.0.1 (from your user id)")
        sub.variable("RECORD", "the folder of a recording, which run and trace make")
        if command == "replay":
            for name in ("QEMU", "QEMU_EXTRA"):
                sub.variable(name, MACHINE_OPTIONS[name])
            sub.variable("TIMEOUT", "seconds until QEMU is stopped; 0 is never (from the run's)")
            sub.add_argument("--wait-for-gdb", action="store_true", help="stop until gdb attaches")
            sub.add_argument("--out", default=".", help="the folder to write a trace to (.)")
            continue
        sub.variable("CHECKS", "on chooses the checked kernel, which stops at a mistake (off)")
        sub.add_argument("--kernel", help="a kernel to use in place of the one built")
        if command == "gdb":
            sub.variable("GDB", "the debugger, with any arguments (gdb-multiarch)")
            sub.variable("PROGRAM", "a user program whose symbols to load as well")
            sub.add_argument("--progs", action="append", help="where PROGRAM's source is")
            sub.variable("LIBC", "the C library that PROGS were built with (fugue)")
            continue
        for name, text in MACHINE_OPTIONS.items():
            sub.variable(name, text)
        for name, text in FOLDER_OPTIONS.items():
            sub.add_argument("--" + name.lower(), action="append", help=text)
        sub.add_argument("--wait-for-gdb", action="store_true", help="stop until gdb attaches")
        if command != "boot":
            sub.add_argument("line", nargs="?", default=setting("CMD"), metavar="CMD")
        if command == "trace":
            sub.add_argument("--out", default=".", help="the folder to write to (.)")
            sub.add_argument("--no-page", action="store_true", help="write only trace.txt")
    for command, summary in IMAGE_TOOLS.items():
        commands.add_parser(command, help=summary)
    return parser.parse_args(arguments)


def number(name: str, text: str, low: int, high: int) -> int:
    if not re.fullmatch(r"[0-9]{1,12}", text.strip()) or not low <= int(text) <= high:
        raise Failure(f"{name} is {text!r}, but must be a whole number from {low} to {high}")
    return int(text)


def mebibytes(text: str) -> int:
    match = re.fullmatch(r"([0-9]{1,9})(?:([MG])(?:I?B)?)?", text.strip().upper())
    size = int(match[1]) * (1024 if match[2] == "G" else 1) if match else 0
    if not MIN_MEM_MIB <= size <= MAX_MEM_MIB:
        raise Failure(f"MEM is {text!r}, but must be a size from {MIN_MEM_MIB}M to "
                      f"{MAX_MEM_MIB // 1024}G")
    return size


def disk_size(text: str) -> str:
    """As the image tools take it."""
    match = re.fullmatch(r"([1-9][0-9]{0,8})([KMG])(?:I?B)?", text.strip().upper())
    if not match:
        raise Failure(f"DISK_SIZE is {text!r}, but must be a size with a unit, such as 64M or 2G")
    return match[1] + match[2]


def seconds(text: str) -> float:
    if not re.fullmatch(r"[0-9]{1,8}(\.[0-9]+)?", text.strip()):
        raise Failure(f"TIMEOUT is {text!r}, but must be a number of seconds (0 for no limit)")
    return float(text)


def words(name: str, text: str) -> list[str]:
    try:
        return shlex.split(text)
    except ValueError as error:
        raise Failure(f"{name} is {text!r}: {str(error).lower()}") from None


def path(text: str) -> Path:
    return Path(os.path.realpath(os.path.expanduser(text)))


def folders(name: str, given: list[str] | None) -> list[Path]:
    found = [path(text) for text in given or [setting(name)] if text]
    for item in found:
        if not item.is_dir() and not (name == "PROGS" and item.suffix == ".c" and item.is_file()):
            raise Failure(f"{name}: {item} {'is not a folder' if item.exists() else 'is missing'}")
    return found


def uses_glibc(text: str) -> bool:
    if text not in ("", "fugue", "glibc"):
        raise Failure(f"LIBC is {text!r}, but must be fugue or glibc")
    return text == "glibc"


def gdb_port(text: str) -> int:
    """Users who share a machine get different ports by default."""
    return number("GDB_PORT", text, 1024, 65535) if text else 20000 + os.getuid() % 10000


def shell_line(text: str) -> bytes:
    line = os.fsencode(text)
    if not line.strip():
        example = "fugue run 'ls /bin'" if tree.INSTALLED else "make run CMD='ls /bin'"
        raise Failure(f"CMD is empty: give a shell line, as in {example}")
    if len(line) > MAX_LINE_BYTES:
        raise Failure(f"CMD has {len(line)} bytes, the limit is {MAX_LINE_BYTES} "
                      "(put it in a script under FILES)")
    return line


def boot_arguments(given: argparse.Namespace) -> list[str]:
    """The kernel knows the true limits of these, and refuses a bad one itself."""
    sizes = {"nbuf": given.nbuf, "nhash": given.nhash}
    return [f"{name}={number(name.upper(), text, 1, 2**31 - 1)}"
            for name, text in sizes.items() if text] + str(given.boot).split()


def kernel(given: argparse.Namespace) -> Path:
    """The kernel that --kernel names, or else the one that CHECKS chooses."""
    if given.checks not in ("", "on", "off"):
        raise Failure(f"CHECKS is {given.checks!r}, but must be on or off")
    text = given.kernel
    if text and not path(text).is_file():
        raise Failure(f"there is no kernel {path(text)} (build it, or boot it first)")
    if text:
        return path(text)
    if given.checks == "on":
        return tree.built("checked/kernel.elf", goal="checked-kernel")
    return tree.built("kernel.elf")


def root_disk(text: str) -> Path:
    if not text and tree.INSTALLED:
        raise Failure("no disk: say where to keep it with --disk FILE or FUGUE_DISK=FILE")
    disk = path(text) if text else tree.BUILD / "disk.img"
    if not disk.parent.is_dir():
        raise Failure(f"DISK: the folder {disk.parent} is missing (make it first)")
    if disk.exists() and not disk.is_file():
        raise Failure(f"DISK: {disk} is not a regular file (name an image file)")
    return disk


def second_disk(text: str, root: Path) -> Path:
    disk = path(text)
    if not disk.exists() or disk.is_dir():
        mkfs = "fugue mkfs" if tree.INSTALLED else "build/mkfs"
        raise Failure(f"DISK2: there is no image {disk} (make one with `{mkfs}`)")
    if root.exists() and disk.samefile(root):
        raise Failure(f"DISK2: {disk} is the root disk already (name another image)")
    return disk


class Options:
    """What to boot and how, checked before anything is changed."""

    def __init__(self, given: argparse.Namespace) -> None:
        self.line = None if given.command == "boot" else shell_line(given.line)
        self.record = path(given.record) if given.record else None
        self.cpus = number("CPUS", given.cpus or ("1" if self.record else "2"), 1, MAX_CPUS)
        self.mem = mebibytes(given.mem or "128M")
        self.boot = boot_arguments(given)
        self.disk = root_disk(given.disk)
        self.disk_size = disk_size(given.disk_size) if given.disk_size else None
        self.disk2 = second_disk(given.disk2, self.disk) if given.disk2 else None
        self.drive: str = given.drive
        self.progs = folders("PROGS", given.progs)
        self.files = folders("FILES", given.files)
        self.glibc = uses_glibc(given.libc)
        self.debs = [os.path.expanduser(word) for word in words("DEBS", given.debs)]
        self.kernel = kernel(given)
        self.qemu: str = given.qemu or "qemu-system-riscv64"
        self.qemu_extra = words("QEMU_EXTRA", given.qemu_extra)
        self.gdb_port = gdb_port(given.gdb_port) if given.wait_for_gdb else None
        self.timeout = DEFAULT_TIMEOUT if self.line and not self.gdb_port else 0.0
        if given.timeout:
            self.timeout = seconds(given.timeout)
        if given.refresh not in ("", "on", "off"):
            raise Failure(f"REFRESH is {given.refresh!r}, but must be on or off")
        self.refresh = given.refresh != "off"
        if not self.refresh and (self.progs or self.files or self.debs):
            raise Failure("REFRESH=off installs nothing, so it cannot go with PROGS, FILES or DEBS")
