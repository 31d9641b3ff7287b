"""Running a command that holds a student's code, within limits that a busy host does not tighten.

Time is counted on the processor, not on the clock. A deadlock uses none, and shows instead as a
group of processes in which nothing runs, waits for a processor or waits for the host's disk.
"""

from __future__ import annotations

import os
import resource
import signal
import subprocess
import sys
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

LOOK_SECONDS = 0.25
IDLE_LOOKS = 12  # in a row, make a deadlock
IDLE_SECONDS = 0.05  # of processor time over those looks, for QEMU's own timers
CLOCK_FACTOR = 30  # the last resort: this many seconds on the clock for each on the processor
MEMORY_BYTES = 3 << 30
OUTPUT_BYTES = 4 << 20
FILE_BYTES = 1 << 30
FAREWELL_SECONDS = 20  # on the processor, for a stopped launcher to save its trace

DEADLOCK = "deadlock: every process is asleep, and nothing is left to wake one"


@dataclass
class Usage:
    seconds: float = 0
    memory: int = 0
    busy: bool = False


@dataclass
class Ending:
    status: int
    output: str
    stopped: str | None  # why, if the command did not end by itself


def status_fields(folder: Path) -> list[str]:
    """Those of /proc's stat file, from the state on."""
    return (folder / "stat").read_text(errors="replace").rpartition(")")[2].split()


def usage_of(session: int) -> Usage:
    """Without /proc, this shows a busy session that uses nothing."""
    usage, states = Usage(), set()
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError, IndexError):  # it has just ended
            if os.getsid(int(process.name)) == session:
                fields = status_fields(process)
                usage.seconds += sum(map(int, fields[11:15])) / os.sysconf("SC_CLK_TCK")
                usage.memory += int(fields[21]) * resource.getpagesize()
                states |= {status_fields(thread)[0] for thread in (process / "task").iterdir()}
    usage.busy = states - {"Z"} != {"S"}
    return usage


def oversee(child: subprocess.Popen[bytes], log: Path, seconds: float) -> str | None:
    """Wait for the child to end, or return the limit that it has passed."""
    idle: list[float] = []
    for _ in range(int(CLOCK_FACTOR * seconds / LOOK_SECONDS)):
        with suppress(subprocess.TimeoutExpired):
            child.wait(LOOK_SECONDS)
            return None
        usage = usage_of(child.pid)
        idle = [] if usage.busy else [*idle, usage.seconds][-IDLE_LOOKS:]
        if len(idle) == IDLE_LOOKS and idle[-1] - idle[0] <= IDLE_SECONDS:
            return DEADLOCK
        if usage.seconds > seconds:
            return f"still running after {seconds:g} s of processor time: an endless loop?"
        if usage.memory > MEMORY_BYTES:
            return f"used more than {MEMORY_BYTES >> 30} GiB of memory"
        if log.stat().st_size > OUTPUT_BYTES:
            return f"printed more than {OUTPUT_BYTES >> 20} MiB"
    return f"still running after {CLOCK_FACTOR * seconds:g} s"


def confine() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # a background job inherits it as ignored
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(ValueError):  # the limit is lower already
        resource.setrlimit(resource.RLIMIT_FSIZE, (FILE_BYTES, FILE_BYTES))


def environment() -> dict[str, str]:
    """Without what `make grade NBUF=8` would pass on, and with the compiler's plain messages."""
    return {**{name: value for name, value in os.environ.items() if name == "FUGUE_QEMU"
               or not name.startswith(("FUGUE_", "MAKE", "MFLAGS", "CMOCKA_"))}, "LC_ALL": "C"}


def run(command: list[str], tree: Path, log: Path, seconds: float, **variables: str) -> Ending:
    """Its output goes to `log`. None of its processes outlives the call."""
    with log.open("wb") as output:
        child = subprocess.Popen(command, cwd=tree, env={**environment(), **variables},
                                 stdin=subprocess.DEVNULL, stdout=output, stderr=output,
                                 start_new_session=True, preexec_fn=confine)
    try:
        stopped = oversee(child, log, seconds)
        if stopped and command[0] == sys.executable:  # one of our scripts, with work to finish
            child.send_signal(signal.SIGINT)
            oversee(child, Path(os.devnull), seconds + FAREWELL_SECONDS)
    finally:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(child.pid, signal.SIGKILL)
        child.wait()
    os.truncate(log, min(log.stat().st_size, OUTPUT_BYTES))
    return Ending(child.returncode, log.read_text(encoding="utf-8", errors="replace"), stopped)
