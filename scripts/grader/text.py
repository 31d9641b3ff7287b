"""Reading text that a person has saved, with any editor on any system."""

from __future__ import annotations

import codecs
import textwrap
from pathlib import Path

from .lab import Refusal, shown, warn

# UTF-32 comes first, since one of its byte-order marks begins with one of UTF-16's.
WIDE_ENCODINGS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32",
                  codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
DOS_END_OF_FILE = b"\x1a"
REMARK_LETTERS = 600


def as_source(data: bytes) -> bytes:
    """Returns the text as a compiler or a shell needs it, with a newline after every line.

    UTF-16 and UTF-32 become UTF-8. Any other bytes stay, so a C string keeps its value.
    """
    for mark, encoding in WIDE_ENCODINGS.items():
        if data.startswith(mark):
            data = data.decode(encoding, errors="replace").encode()
            break
    data = data.removeprefix(codecs.BOM_UTF8).removesuffix(DOS_END_OF_FILE)
    if b"\r" not in data and data.endswith(b"\n"):
        return data
    return b"".join(line + b"\n" for line in data.splitlines())


def is_text(data: bytes) -> bool:
    return b"\0" not in as_source(data)


def decode(data: bytes, name: str = "") -> str:
    """What is not Unicode is taken for Windows-1252. Given a `name`, it warns of that guess."""
    data = as_source(data)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError as error:
        if name:
            line = data.count(b"\n", 0, error.start) + 1
            warn(f"{name}:{line} is not UTF-8, so the file was read as Windows-1252 (save it as "
                 "UTF-8)")
        return data.decode("cp1252", errors="replace")


def printable(text: str, letters: int = REMARK_LETTERS) -> str:
    """A student's text must not drive the terminal of whoever grades it."""
    return "".join(letter if letter.isprintable() else " " for letter in text[:letters])


def read_text(path: Path) -> str:
    """Reads a file of a lab's author. A margin that all of its lines share is taken off."""
    data = path.read_bytes()
    if not is_text(data) or data.startswith(b"{\\rtf"):
        raise Refusal(f"{shown(path)} is not plain text (save it as plain text in UTF-8)")
    if not data:
        warn(f"{shown(path)} is empty")
    return textwrap.dedent(decode(data, shown(path)))
