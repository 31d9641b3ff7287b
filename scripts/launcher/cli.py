"""The launcher's commands."""

from __future__ import annotations

import argparse
import os
import signal
import sys
import tempfile
from functools import partial
from pathlib import Path

from . import image, machine, qemu, status, tree
from .options import IMAGE_TOOLS, Options, parse, path
from .status import Failure, say
from .tracing import run_traced


def boot(given: argparse.Namespace) -> int:
    options = Options(given)
    program = qemu.find(options.qemu, options.mem)
    if options.record:
        from . import record  # slow to import
        record.check(options, options.record)
    with tempfile.TemporaryDirectory(prefix="fugue-") as folder:
        image.prepare(options, Path(folder))
        ram_file = Path(folder) / "ram" if given.command == "trace" else None
        if options.record:
            run = partial(record.run, program, options, ram_file, options.record)
        else:
            run = partial(machine.run_line if options.line else machine.run_prompt,
                          qemu.command(program, options, ram_file), options.timeout)
        if options.gdb_port:
            attach = "fugue gdb" if tree.INSTALLED else "make gdb"
            say(f"waiting on 127.0.0.1:{options.gdb_port}: run `{attach}` in another terminal")
        if ram_file:
            return run_traced(run, ram_file, path(given.out), with_page=not given.no_page)
        return run()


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
        if given.command == "replay":
            from .replay import replay  # slow to import
            return replay(given)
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
