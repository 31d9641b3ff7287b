"""Folders and archives, seen alike as names with contents that are read on demand.

Nothing is ever unpacked under a name that an archive chose.
"""

from __future__ import annotations

import bz2
import gzip
import io
import lzma
import os
import stat
import tarfile
import zipfile
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any, Callable

ARCHIVE_BYTES = 32 << 20  # packed or unpacked
SUFFIXES = (".zip", ".tar", ".gz", ".tgz", ".bz2", ".xz", ".7z", ".rar")
COMPRESSED: dict[bytes, Callable[[io.BytesIO], Any]] = {
    b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
CLUTTER = {"__MACOSX", "Thumbs.db", "desktop.ini"}

# Each gives the contents of a file, if those are within a limit, or else raises Broken.
Files = dict[PurePosixPath, Callable[[int], bytes]]


class Broken(Exception):
    """Why a submission cannot be graded."""


def bounded(name: str, opener: Callable[[], Any] | None, limit: int) -> bytes:
    if not opener:
        raise Broken(f"{name} is not a plain file")
    try:
        with opener() as file:
            data: bytes = file.read(limit + 1)
    except Exception as error:  # the archive libraries raise a dozen kinds on damaged input
        raise Broken(f"{name} cannot be read ({error})") from None
    if len(data) > limit:
        raise Broken(f"{name} is larger than the limit of {limit >> 10} KiB")
    return data


def is_clutter(name: str) -> bool:
    return name.startswith(".") or name in CLUTTER


def as_files(openers: dict[str, Callable[[], Any] | None]) -> Files:
    paths = {PurePosixPath(name.replace("\\", "/").lstrip("/")): opener
             for name, opener in openers.items()}
    return {path: partial(bounded, path.name, opener) for path, opener in paths.items()
            if path.parts and not any(map(is_clutter, path.parts))}


def zip_files(source: Path | io.BytesIO) -> Files:
    archive = zipfile.ZipFile(source)

    def opener(info: zipfile.ZipInfo) -> Any:
        if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("it uses a compression other than deflate")
        return archive.open(info)

    return as_files({info.filename: None if stat.S_ISLNK(info.external_attr >> 16)
                     else partial(opener, info)
                     for info in archive.infolist() if not info.filename.endswith(("/", "\\"))})


def tar_files(data: bytes) -> Files:
    for magic, decompress in COMPRESSED.items():
        if data.startswith(magic):
            data = bounded("the unpacked archive", partial(decompress, io.BytesIO(data)),
                           ARCHIVE_BYTES)
    archive = tarfile.open(fileobj=io.BytesIO(data), mode="r:")
    openers: dict[str, Callable[[], Any] | None] = {}
    offset = -1
    for info in archive:
        if info.offset <= offset or info.size < 0:
            raise ValueError("it is damaged")
        offset = info.offset
        if not info.isdir():
            openers[info.name] = partial(archive.extractfile, info) if info.isfile() else None
    return as_files(openers)


def archive_files(name: str, source: Path | bytes) -> Files:
    """A zip on the disk may be of any size, since only the files that are wanted are read."""
    try:
        if isinstance(source, Path) and zipfile.is_zipfile(source):
            return zip_files(source)
        if isinstance(source, Path):
            source = bounded(name, partial(source.open, "rb"), ARCHIVE_BYTES)
        if not source:
            raise Broken(f"{name} is empty")
        return zip_files(io.BytesIO(source)) if source.startswith(b"PK") else tar_files(source)
    except Broken:
        raise
    except Exception as error:
        raise Broken(f"{name} cannot be read as a zip or tar archive ({error})") from None


def folder_files(folder: Path, follow_links: bool = False) -> Files:
    """Links are followed at most in `folder` itself, where an instructor may have made them."""
    def opener(path: Path) -> Callable[[], Any] | None:
        status = path.stat() if follow_links and path.parent == folder and path.exists() \
            else path.lstat()
        return partial(path.open, "rb") if stat.S_ISREG(status.st_mode) else None

    paths = []
    for entry in folder.iterdir():
        if entry.is_dir() and (follow_links or not entry.is_symlink()):
            for top, folders, names in os.walk(entry):
                folders[:] = [name for name in folders if not is_clutter(name)]
                paths += [Path(top, name) for name in names]
        else:
            paths.append(entry)
    return as_files({str(path.relative_to(folder)): opener(path) for path in paths})
