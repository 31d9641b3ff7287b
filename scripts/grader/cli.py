"""The commands. Make passes each option in the environment variable FUGUE_NAME."""

from __future__ import annotations

import argparse
import os
import random
import re
import shutil
import signal
import sys
from pathlib import Path

from launcher import qemu, tree
from launcher.options import path, setting
from launcher.status import Failure

from . import course, gradescope, handin, handout, oral
from .archive import folder_files
from .batch import JOBS_MAX, Host
from .grade import RESULTS, grade, seed_note, total, write_results
from .lab import ROOT, Lab, Refusal, shown, warn
from .labfile import NO, YES
from .sandbox import Unavailable, make_sandbox
from .sources import Sources
from .term import all_labs, find_lab, labs_in_tree

BUILD = ROOT / "build"
LOST_MARKS, REFUSED = 1, 2
OPTIONS = {"LAB": "a lab's name or number", "OUT": "where to write",
           "HANDINS": "the folder of submissions", "STUDENT": "your name, for the mark sheet",
           "SOLUTION": "yes: use the reference solution", "SEED": "repeats an earlier run",
           "LABS": "a private folder of more labs and hidden tests",
           "COURSE": "the labs that you set, in order; by default all",
           "COUNT": "how many questions an oral has",
           "JOBS": "how many hand-ins run at once; by default one for each core",
           "SANDBOX": "yes: stop if there is no sandbox; no: use none",
           "TOOLS": "more folders that the sandbox shows, with colons between them"}
SEEDS = 10 ** 9


def solved(given: argparse.Namespace) -> bool:
    if given.solution.lower() not in YES + NO:
        raise Refusal(f"SOLUTION is {given.solution!r}, but must be yes or no")
    return given.solution.lower() in YES


def seed(given: argparse.Namespace) -> int:
    if given.seed and not re.fullmatch("[0-9]{1,9}", given.seed):
        raise Refusal(f"SEED is {given.seed!r}, but must be a whole number below {SEEDS}")
    return int(given.seed or random.SystemRandom().randrange(1, SEEDS))


def out_file(given: argparse.Namespace, default: str) -> Path:
    """Insisting on the suffix keeps a slip from overwriting some other kind of file."""
    out = path(given.out) if given.out else BUILD / default
    if out.is_dir():
        return out / default
    if out.suffix.lower() != Path(default).suffix:
        raise Refusal(f"OUT: {out} must be a folder or end in {Path(default).suffix}")
    return out


def require_tools(lab: Lab) -> None:
    """A tool that is missing must not be marked as the student's mistake."""
    qemu.find(setting("QEMU") or "qemu-system-riscv64")
    has_cuts = any(check.kind == "cuts" for test in lab.tests for check in test.checks)
    if has_cuts or any(b"fsck.minix" in script.read_bytes() for script in lab.folder.glob("*.py")):
        tree.tool("fsck.minix", "/usr/sbin/fsck.minix", "/sbin/fsck.minix")


def number(name: str, text: str, default: int, most: int) -> int:
    if text and not (re.fullmatch("[0-9]{1,9}", text) and 1 <= int(text) <= most):
        raise Refusal(f"{name} is {text!r}, but must be a whole number from 1 to {most}")
    return int(text or default)


def host_for(given: argparse.Namespace, outputs: Path) -> Host:
    """Where and how the students' code will run. It says so if that is in no sandbox."""
    if not given.handins:
        raise Refusal("say where the archives are, with HANDINS=FOLDER")
    jobs = number("JOBS", given.jobs, Host.jobs, JOBS_MAX)
    wanted = given.sandbox.lower()
    if wanted not in YES + NO:
        raise Refusal(f"SANDBOX is {given.sandbox!r}, but must be yes or no")
    tools = [path(name) for name in given.tools.split(":") if name]
    for folder in tools:
        if not folder.is_dir() or folder == folder.parent:
            raise Refusal(f"TOOLS: {folder} is not a folder of tools")
    private = [ROOT, path(given.handins), outputs, path(given.labs or str(ROOT))]

    cause = f"SANDBOX is {wanted}"
    if wanted in ("", *YES):
        try:
            return Host(make_sandbox(private, tools), jobs)
        except Unavailable as unavailable:
            cause = str(unavailable)
    if wanted in YES:
        raise Refusal(f"SANDBOX is {wanted}, but {cause}")
    warn(f"there is no sandbox, since {cause}. The students' code runs with your rights: it could "
         "read or change your files and other students' marks, and use the network.")
    return Host(None, jobs)


def warn_of_strays() -> None:
    strays = handout.stray_changes(ROOT)
    if strays:
        print(f"Warning: your changes to {', '.join(strays[:5])} are not handed in, so the marks "
              "that count may differ.", file=sys.stderr)


def do_handout(lab: Lab, given: argparse.Namespace) -> int:
    """make a student's tree in the folder OUT"""
    if not given.out:
        raise Refusal(f"say where the tree goes, as in `make handout LAB={lab.name} OUT=../lab`")
    handout.make_handout(lab, path(given.out), solved(given))
    what = "THE SOLUTION to" if solved(given) else "The starting tree of"
    print(f"{what} lab {lab.number} is in {shown(path(given.out))}; its README.md is the handout.")
    numbers = [str(other.number) for other in labs_in_tree(lab)]
    if len(numbers) > 1:
        print(f"Labs {', '.join(numbers)} share that tree, so that none gives another away. "
              f"COURSE={lab.number} makes one for this lab alone.")
    return 0


def do_grade(lab: Lab, given: argparse.Namespace) -> int:
    """grade this tree"""
    require_tools(lab)
    graded, chosen = ROOT, seed(given)
    if solved(given) or any(ROOT / "labs" not in folder.parents
                            for folder in [lab.folder, *lab.hidden]):
        graded = BUILD / "solutions" / lab.name
        shutil.rmtree(graded, ignore_errors=True)
        handout.make_marking_tree(lab, graded, solved(given))
    if graded != ROOT and not solved(given):  # private files must be in the tree that is graded
        places = {name: lab.place(name, ROOT) for name in lab.editable}
        handin.Submission("", {name: place.read_bytes() for name, place in places.items()
                               if place.exists()}).lay_over(graded)
    (BUILD / RESULTS).unlink(missing_ok=True)
    sources = Sources(lab, graded)
    results = grade(lab, graded, BUILD / "grade" / lab.name, chosen, sources)
    write_results(results, BUILD / RESULTS, "\n".join([seed_note(chosen), *sources.listing()]))
    warn_of_strays()
    if total(results) < lab.marks and not solved(given) and \
            (lab.private / "solution.edits").exists():
        print("The main tree does not solve this lab. SOLUTION=yes grades the reference solution.")
    return 0 if total(results) == lab.marks else LOST_MARKS


def do_handin(lab: Lab, given: argparse.Namespace) -> int:
    """pack the lab's editable files"""
    out = out_file(given, f"handin-{lab.name}.zip")
    print(f"Packed {', '.join(handin.pack(lab, ROOT, given.student, out))}\nHand in {shown(out)}")
    warn_of_strays()
    return 0


def do_grade_all(lab: Lab, given: argparse.Namespace) -> int:
    """grade each archive in HANDINS, into the CSV file OUT"""
    out = out_file(given, f"marks-{lab.name}.csv")
    host = host_for(given, out.parent)
    require_tools(lab)
    course.grade_all(lab, path(given.handins), out, seed(given), host)
    return 0


def do_oral(lab: Lab, given: argparse.Namespace) -> int:
    """write a page of questions on each hand-in in HANDINS, into the folder OUT"""
    out = path(given.out) if given.out else BUILD / f"oral-{lab.name}"
    count = number("COUNT", given.count, oral.COUNT, oral.COUNT_MAX)
    host = host_for(given, out)
    require_tools(lab)
    oral.make_orals(lab, path(given.handins), out, seed(given), count, host)
    return 0


def do_autograder(lab: Lab, given: argparse.Namespace) -> int:
    """make the zip for Gradescope"""
    out = out_file(given, f"autograder-{lab.name}.zip")
    gradescope.make_autograder(lab, out)
    print(f"Upload {shown(out)} to Gradescope")
    return 0


def do_autograde(lab: Lab, given: argparse.Namespace) -> int:
    """what that zip runs: grade the one submission HANDINS over this tree"""
    if not given.handins:
        raise Refusal("say where the submission is, with --handins")
    require_tools(lab)
    handed_in, chosen = path(given.handins), seed(given)
    files = folder_files(handed_in if handed_in.is_dir() else handed_in.parent)
    if not handed_in.is_dir():
        files = {name: files[name] for name in files if str(name) == handed_in.name}
    gradescope.autograde(lab, files, out_file(given, RESULTS), chosen, given.seconds,
                         given.megabytes)
    return 0


COMMANDS = {"handout": do_handout, "grade": do_grade, "handin": do_handin,
            "grade-all": do_grade_all, "oral": do_oral, "autograder": do_autograder,
            "autograde": do_autograde}


def positive(text: str) -> int:
    if not re.fullmatch("[1-9][0-9]{0,5}", text):
        raise argparse.ArgumentTypeError(f"{text!r} must be a whole number from 1 to 999999")
    return int(text)


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="lab", description="Hand out, grade and hand in labs.")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    helps = {command: function.__doc__ or "" for command, function in COMMANDS.items()}
    for command, summary in {"labs": "print the labs' names", **helps}.items():
        sub = commands.add_parser(command, help=summary)
        for name, text in OPTIONS.items():
            sub.add_argument("--" + name.lower(), default=setting(name), help=text)
        if command == "autograde":
            sub.add_argument("--seconds", type=positive, default=gradescope.SECONDS,
                             help="by the clock, in which all tests must end")
            sub.add_argument("--megabytes", type=positive, default=gradescope.MEGABYTES,
                             help="of memory that a test may use")
    return parser.parse_args(arguments)


def main(arguments: list[str]) -> int:
    given = parse(arguments)
    os.environ.update(FUGUE_LABS=given.labs, FUGUE_COURSE=given.course)
    for ending in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(ending) == signal.SIG_DFL:
            signal.signal(ending, lambda number, _: sys.exit(128 + number))
    try:
        if given.command == "labs":
            print("\n".join(lab.name for lab in all_labs()))
            return 0
        return COMMANDS[given.command](find_lab(given.lab), given)
    except (Refusal, Failure) as refusal:
        print(f"lab: {refusal}", file=sys.stderr)
    except BrokenPipeError:
        os._exit(128 + signal.SIGPIPE)
    except OSError as error:
        print(f"lab: {error.filename}: {error.strerror}", file=sys.stderr)
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    return REFUSED
