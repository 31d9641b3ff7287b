"""PROGS: compile the user's own programs, and keep the results until their inputs change."""

from __future__ import annotations

import codecs
import configparser
import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from . import tree
from .status import Failure

XV6_INCLUDE = re.compile(rb'^[ \t]*#[ \t]*include[ \t]*["<]user/user\.h[">]', re.MULTILINE)


def recipe() -> configparser.ConfigParser:
    """The compiler and flags, as scripts/mk/user.mk wrote them. Their paths start at tree.ROOT."""
    parser = configparser.ConfigParser(interpolation=None)
    parser.read(tree.built("user/progs.ini"))
    return parser


def sources(places: list[Path]) -> dict[str, Path]:
    """Each program's source by its name. Of two with one name, the later counts."""
    found = {}
    for place in places:
        files = [place] if place.is_file() else sorted(place.glob("[!.]*.c"))
        if not files:
            raise Failure(f"PROGS: {place} holds no .c file")
        found.update({file.stem: file for file in files})
    return found


def executable(source: Path) -> Path:
    """Where the program is kept with its symbols."""
    key = hashlib.sha256(os.fsencode(tree.BUILD) + b"\0" + os.fsencode(source.parent)).hexdigest()
    return tree.cache() / "progs" / key[:16] / source.stem / "program"


def fingerprint(paths: list[str]) -> dict[str, list[int]]:
    """What changes when one of these files does. The ctime catches a copy with an old date."""
    states = {name: (tree.ROOT / name).stat() for name in paths}
    return {name: [s.st_size, s.st_mtime_ns, s.st_ctime_ns] for name, s in states.items()}


def is_current(program: Path) -> bool:
    try:
        recorded = json.loads(program.with_name("inputs.json").read_text())
        return bool(recorded == fingerprint(list(recorded)))
    except (OSError, ValueError):
        return False


def prerequisites(rule: str) -> list[str]:
    """The file names in a make rule that GCC wrote."""
    names = re.findall(r"(?:\\[ #]|\S)+", rule.replace("\\\n", " ").partition(":")[2])
    return [re.sub(r"\\([ #])", r"\1", name).replace("$$", "$") for name in names]


def dialect(source: Path) -> str:
    """The section of the recipe that builds this file."""
    text = source.read_bytes().removeprefix(codecs.BOM_UTF8)
    if text.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        raise Failure(f"PROGS: {source} is UTF-16, which GCC does not read (save it as UTF-8)")
    return "xv6" if XV6_INCLUDE.search(text) else "posix"


def compile_program(source: Path) -> None:
    """Build in a folder apart and rename, since several launchers may want the same program."""
    flags = recipe()[dialect(source)]
    program = executable(source)
    program.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=program.parent) as folder:
        work = Path(folder)
        compiler = subprocess.run(
            [tree.tool(flags["cross"] + "gcc"), *flags["compile"].split(), source,
             "-MMD", "-MT", "program", "-MF", work / "rule", *flags["link"].split(),
             "-o", work / "program"],
            cwd=tree.ROOT, stdin=subprocess.DEVNULL, stdout=sys.stderr)
        if compiler.returncode != 0:
            raise Failure(f"PROGS: {source} does not build (the compiler says why above)")
        subprocess.run([tree.tool(flags["cross"] + "strip"), work / "program",
                        "-o", work / "stripped"], check=True)
        inputs = prerequisites(os.fsdecode((work / "rule").read_bytes()))
        inputs += ["user/lib/user.ld", str(tree.built("user/progs.ini"))]
        (work / "inputs.json").write_text(json.dumps(fingerprint(inputs)))
        for name in ("program", "stripped", "inputs.json"):
            os.replace(work / name, program.with_name(name))


def stage(places: list[Path], folder: Path) -> None:
    """Put the programs from `places` in `folder`, building those that are out of date."""
    programs = sources(places)
    stale = [source for source in programs.values() if not is_current(executable(source))]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(compile_program, stale))
    for name, source in programs.items():
        shutil.copyfile(executable(source).with_name("stripped"), folder / name)
        (folder / name).chmod(0o755)


def stage_setuid(folder: Path) -> None:
    """`make install` puts no setuid file on the host, so the bit is added on the way in."""
    for name in recipe()["DEFAULT"]["setuid"].split():
        shutil.copyfile(tree.built(f"root/bin/{name}"), folder / name)
        (folder / name).chmod(0o4755)
