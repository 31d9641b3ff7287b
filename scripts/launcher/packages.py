"""DEBS: lay Debian's packages out as trees for the root image.

None of a package's scripts is run, so the links that they would make are supplied here.

Every file gets a date on 1 January 1970, which is its rank. `fsutil install --ranked` lets a file
replace only one of no higher rank. So a new version replaces an old one, and a real program a link
that stood in for it, but nothing replaces what the user has made or changed.
"""

from __future__ import annotations

import hashlib
import os
import re
import shutil
import subprocess
import tarfile
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import takewhile
from pathlib import Path, PurePosixPath

from . import debs, tree
from .status import Failure

SUITE = "trixie"
RECORD = "/var/lib/debs"  # lists the packages that were last installed
NAME_BYTES = 60

STAND_IN_RANK = 1
ALTERNATIVE_RANK = 1000  # and its priority on top
PACKAGE_RANK = 24 * 3600 - 1

# Debian keeps these under /usr, and only links to them in the root.
MERGED = ("bin", "sbin", "lib")

ALTERNATIVE = re.compile(r"--(install|slave)\s+(/[\w/.+-]+)\s+\S+\s+(/[\w/.+-]+)(?:\s+(-?\d+))?")
# Links to programs whose scripts work their names out as they run.
COMPUTED = {"vim.tiny": ("vi", "view", "ex"), "vim.basic": ("vi", "view", "ex", "vim"),
            "php.default": ("php",)}

SUPPLIED = Path(__file__).with_name("supplied")  # a tree of files that no package holds


def fetch(names: list[str]) -> list[Path]:
    archive = debs.Archive(SUITE, "riscv64")
    files = archive.fetch(names)
    if any(file.name.startswith("libtinfo6_") for file in files):
        # The terminals' descriptions are "essential", so no package says that it needs them.
        files += archive.fetch(["ncurses-base"])
    return list(dict.fromkeys(files))


def identity(file: Path) -> str:
    """A name that changes when the file does."""
    state = file.stat()
    key = hashlib.sha256(repr((file, state.st_size, state.st_ctime_ns)).encode()).hexdigest()
    return f"{file.stem[:100]}-{key[:8]}"


def record(files: list[Path]) -> bytes:
    return b"".join(os.fsencode(identity(file)) + b"\n" for file in files)


def place(name: str) -> PurePosixPath:
    """Where a package's file belongs, from the root."""
    parts = PurePosixPath("/", name).parts[1:]
    if ".." in parts:
        raise ValueError(f"{name} leads out of the package")
    return PurePosixPath("usr" if parts and parts[0] in MERGED else "", *parts)


def set_rank(path: Path, rank: int) -> None:
    os.utime(path, (rank, rank), follow_symlinks=False)


def make_folder(path: Path) -> None:
    """With modes that the host's umask has no part in."""
    if not path.is_dir():
        make_folder(path.parent)
        path.mkdir()
        path.chmod(0o755)


def write_file(path: Path, contents: bytes, rank: int = PACKAGE_RANK) -> None:
    make_folder(path.parent)
    path.write_bytes(contents)
    path.chmod(0o755 if contents.startswith(b"#!") else 0o644)
    set_rank(path, rank)


def make_link(path: Path, target: str, rank: int) -> None:
    if not os.path.lexists(path):
        path.symlink_to(target)
        set_rank(path, rank)


def extract(members: tarfile.TarFile, root: Path) -> None:
    """Links are made last, so that nothing is written through one. No file is left setuid."""
    links = {}
    for member in members:
        where = place(member.name)
        if any(len(os.fsencode(part)) > NAME_BYTES for part in where.parts):
            debs.say(f"/{where} is left out: a name may have only {NAME_BYTES} bytes")
            continue
        path = root / where
        make_folder(path if member.isdir() else path.parent)
        if member.isdir():
            path.chmod(member.mode & 0o1777 | 0o700)
        elif member.issym() and member.name.strip("./") not in MERGED:
            links[path] = member.linkname
        elif member.islnk():
            os.link(root / place(member.linkname), path)
        elif member.isfile() and (contents := members.extractfile(member)):
            with path.open("wb") as output:
                shutil.copyfileobj(contents, output)
            path.chmod(member.mode & 0o777 | 0o400)
            set_rank(path, PACKAGE_RANK)
    for path, target in links.items():
        make_link(path, target, PACKAGE_RANK)


def unpack(file: Path, folder: Path) -> None:
    """`folder` appears whole, with the package's files in root/ and its scripts in control/."""
    with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
        draft = Path(scratch, "draft")
        make_folder(draft / "root")
        debs.output_of("dpkg-deb", "--control", file, draft / "control")
        with subprocess.Popen(["dpkg-deb", "--fsys-tarfile", file], stdout=subprocess.PIPE,
                              stderr=subprocess.DEVNULL) as dpkg:
            try:
                extract(tarfile.open(fileobj=dpkg.stdout, mode="r|"), draft / "root")
            except (tarfile.TarError, ValueError, FileExistsError) as error:
                raise Failure(f"{file} cannot be unpacked: {error}") from None
            dpkg.communicate()
        if dpkg.returncode != 0:
            raise Failure(f"{file} cannot be unpacked: it is damaged")
        draft.rename(folder)


def unpacked(files: list[Path]) -> list[Path]:
    """Each package is unpacked once, whichever disks it goes to."""
    shelf = debs.CACHE / "trees"
    folders = {file: shelf / identity(file) for file in files}
    with debs.locked(shelf):
        lacking = [file for file in files if not folders[file].exists()]
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            done = pool.map(unpack, lacking, map(folders.get, lacking))
            for count, _ in enumerate(done, 1):
                debs.show_progress("unpacking", count, len(lacking))
    return list(folders.values())


def applets(busybox: Path) -> list[str]:
    """BusyBox holds its applets' names as one sorted table of strings."""
    table = re.search(rb"\[\0\[\[\0((?:[\w.-]+\0)+)", busybox.read_bytes())
    names = table[1].decode().split("\0") if table else []
    return [name for _, name in takewhile(lambda pair: pair[0] < pair[1], zip(["", *names], names))]


def wanted_links(package: Path) -> Iterator[tuple[int, str, str]]:
    """The rank, path and target of each link that this package should have."""
    root, script = package / "root", package / "control" / "postinst"
    for merged in ("lib", "sbin"):  # real folders, so that the user's own files may be there too
        for path in (root / "usr" / merged).glob("*"):
            yield STAND_IN_RANK, f"{merged}/{path.name}", f"/usr/{merged}/{path.name}"
    for path in (root / "usr/sbin").glob("*"):  # so that they are on PATH, and before any applet
        yield STAND_IN_RANK + 1, f"usr/bin/{path.name}", f"/usr/sbin/{path.name}"
    if (root / "usr/bin/busybox").is_file():
        for name in applets(root / "usr/bin/busybox"):
            if not os.path.lexists(tree.built("root") / "bin" / name):
                yield STAND_IN_RANK, f"usr/bin/{name}", "busybox"
    for program, names in COMPUTED.items():
        if os.path.lexists(root / "usr/bin" / program):
            yield from ((ALTERNATIVE_RANK + len(names), f"usr/bin/{n}", program) for n in names)
    text = script.read_text(errors="replace") if script.is_file() else ""
    rank = ALTERNATIVE_RANK
    for kind, link, target, priority in ALTERNATIVE.findall(re.sub(r"\\\n|[\"']", " ", text)):
        if kind == "install":
            rank = min(max(ALTERNATIVE_RANK + int(priority or 0), 2), PACKAGE_RANK - 1)
        if ".." not in link + target and os.path.lexists(root / place(target)):
            yield rank, str(place(link)), f"/{place(target)}"


def supply(packages: list[Path], root: Path) -> None:
    """Make the tree of what Debian's programs expect and no package holds."""
    make_folder(root / "var/tmp")
    (root / "var/tmp").chmod(0o1777)
    links = [(STAND_IN_RANK, "usr/bin/env", "/bin/env")]
    links += [link for package in packages for link in wanted_links(package)]
    best = {root / name: (rank, target) for rank, name, target in sorted(links)}
    for path in best:
        make_folder(path.parent)
    for path, (rank, target) in best.items():
        make_link(path, target, rank)
    for file in filter(Path.is_file, SUPPLIED.rglob("*")):
        path = root / file.relative_to(SUPPLIED)
        if not os.path.lexists(path):
            write_file(path, file.read_bytes(), STAND_IN_RANK)


def stage(files: list[Path], scratch: Path) -> list[list[Path]]:
    """The trees to install, in steps. The record is blank while the disk may hold a mixture."""
    packages = unpacked(files)
    supply(packages, scratch / "links")
    write_file(scratch / "begun" / place(RECORD), b"")
    write_file(scratch / "ended" / place(RECORD), record(files))
    roots = [package / "root" for package in packages]
    return [[scratch / "begun"], [scratch / "links", *roots], [scratch / "ended"]]
