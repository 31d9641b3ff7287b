"""Taking the trace out of a guest that has ended."""

from __future__ import annotations

import signal
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from . import status, tree
from .status import Failure, say

TRACE_FILES = ("trace.txt", "trace.html", "trace-summary.txt", "trace.json")

# Holds the files of the last run that succeeded, for as long as later runs fail.
LAST_GOOD = "trace-last-good"

# This file is there from the start of a run until a run succeeds.
UNFINISHED = ".trace-failed"


def write_trace(ram_file: Path, folder: Path, with_page: bool) -> None:
    """The trace is read out of the guest's RAM, so a panic or a hang leaves one too."""
    text, page, summary, json = (folder / name for name in TRACE_FILES)
    with text.open("wb") as output:
        dumped = subprocess.run([tree.built("tracedump"), ram_file], stdout=output)
    if dumped.returncode != 0:
        text.unlink()
        raise Failure("the guest left no trace")
    if not with_page:
        say(f"wrote {text}")
        return
    drawn = subprocess.run([sys.executable, tree.ROOT / "scripts" / "trace-page", text, "-o", page,
                            "--summary", summary, "--json", json], stdout=sys.stderr)
    if drawn.returncode != 0:
        raise Failure(f"wrote {text}, but could not make a page of it")
    say(f"wrote {text} and {page}, with {summary.name} and {json.name} beside them")


def set_aside(folder: Path) -> None:
    """Clear the way for a new trace. The old one is worth keeping only if its run succeeded."""
    folder.mkdir(parents=True, exist_ok=True)
    previous_failed = (folder / UNFINISHED).exists()
    (folder / UNFINISHED).touch()
    for name in TRACE_FILES:
        if previous_failed:
            (folder / name).unlink(missing_ok=True)
        elif (folder / name).exists():
            (folder / LAST_GOOD).mkdir(exist_ok=True)
            (folder / name).replace(folder / LAST_GOOD / name)


def drop_last_good(folder: Path) -> None:
    (folder / UNFINISHED).unlink(missing_ok=True)
    for name in TRACE_FILES:
        (folder / LAST_GOOD / name).unlink(missing_ok=True)
    with suppress(OSError):  # there is none, or the user has put other files there
        (folder / LAST_GOOD).rmdir()


def run_traced(run: Callable[[], int], ram_file: Path, folder: Path, with_page: bool = True) -> int:
    """Call `run`, which boots the guest, and write its trace. A run that fails has a trace too, but
    must not cost the user the last good one."""
    set_aside(folder)
    result = None
    try:
        result = run_and_write(run, ram_file, folder, with_page)
        return result
    finally:
        if result == 0:
            drop_last_good(folder)
        elif (folder / LAST_GOOD / "trace.html").exists():
            say(f"this run failed, so the last good trace is kept in {folder / LAST_GOOD}")


def run_and_write(run: Callable[[], int], ram_file: Path, folder: Path, with_page: bool) -> int:
    """Call `run`, and write the trace however that ends."""
    try:
        result = run()
    except Failure as failure:
        if failure.status != status.TIMED_OUT:
            raise
        say(str(failure))
        result = failure.status
    except KeyboardInterrupt:
        result = 128 + signal.SIGINT
    try:
        if result != status.CANNOT_BOOT:
            write_trace(ram_file, folder, with_page)
    except Failure as failure:
        if result == 0:
            raise
        say(str(failure))  # how the guest ended matters more
    return result
