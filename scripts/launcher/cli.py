"""The launcher's commands."""

from __future__ import annotations

import argparse
import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

from . import image, machine, qemu, status, tree
from .options import IMAGE_TOOLS, Options, parse, path
from .status import Failure

TRACE_FILES = ("trace.txt", "trace.html")


def say(message: str) -> None:
    print(f"fugue: {message}", file=sys.stderr, flush=True)


def write_trace(ram_file: Path, folder: Path) -> None:
    """The trace is read out of the guest's RAM, so a panic or a hang leaves one too."""
    text, page = (folder / name for name in TRACE_FILES)
    with text.open("wb") as output:
        dumped = subprocess.run([tree.built("tracedump"), ram_file], stdout=output)
    if dumped.returncode != 0:
        text.unlink()
        raise Failure("the guest left no trace")
    drawn = subprocess.run([sys.executable, tree.ROOT / "scripts" / "trace-page", text, "-o", page],
                           stdout=sys.stderr)
    if drawn.returncode != 0:
        raise Failure(f"wrote {text}, but could not make a page of it")
    say(f"wrote {text} and {page}")


def run_traced(command: list[str], timeout: float, ram_file: Path, folder: Path) -> int:
    folder.mkdir(parents=True, exist_ok=True)
    for name in TRACE_FILES:
        (folder / name).unlink(missing_ok=True)
    try:
        result = machine.run_line(command, timeout)
    except Failure as failure:
        if failure.status != status.TIMED_OUT:
            raise
        say(str(failure))
        result = failure.status
    except KeyboardInterrupt:
        result = 128 + signal.SIGINT
    try:
        if result != status.CANNOT_BOOT:
            write_trace(ram_file, folder)
    except Failure as failure:
        if result == 0:
            raise
        say(str(failure))  # how the guest ended matters more
    return result


def boot(given: argparse.Namespace) -> int:
    options = Options(given)
    program = qemu.find(options.qemu, options.mem)
    with tempfile.TemporaryDirectory(prefix="fugue-") as folder:
        image.prepare(options, Path(folder))
        ram_file = Path(folder) / "ram" if given.command == "trace" else None
        command = qemu.command(program, options, ram_file)
        if options.gdb_port:
            attach = "fugue gdb" if tree.INSTALLED else "make gdb"
            say(f"waiting on 127.0.0.1:{options.gdb_port}: run `{attach}` in another terminal")
        if ram_file:
            return run_traced(command, options.timeout, ram_file, path(given.out))
        if options.line:
            return machine.run_line(command, options.timeout)
        return machine.run_prompt(command, options.timeout)


def main(arguments: list[str]) -> int:
    for ending in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(ending) == signal.SIG_DFL:
            signal.signal(ending, lambda number, _: sys.exit(128 + number))
    try:
        if arguments and arguments[0] in IMAGE_TOOLS:
            os.execv(tree.built(arguments[0]), arguments)
        given = parse(arguments)
        if given.command == "gdb":
            from .debugger import attach  # slow to import
            attach(given)
        return boot(given)
    except Failure as failure:
        say(str(failure))
        return failure.status
    except BrokenPipeError:
        return 128 + signal.SIGPIPE
    except OSError as error:
        say(f"{error.filename}: {error.strerror}" if error.filename else str(error))
        return status.LAUNCH_FAILED
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
