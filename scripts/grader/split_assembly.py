"""Hiding some labels' code in an assembly file of the kernel. It stays in its place, as numbers."""

from __future__ import annotations

import re
import struct
import textwrap
from pathlib import Path
from typing import NamedTuple

from book.definitions import assembly_definitions

from .cross import for_both_kernels
from .split_c import COLUMNS, as_comment

# The layout of a 64-bit ELF file.
SECTION_TABLE = struct.Struct("<40xQ12xH")  # in the file's header: its offset, and its length
SECTION = struct.Struct("<4xI16xQQII16x")
SYMBOL = struct.Struct("<I2xHQ8x")
RELOCATION = struct.Struct("<QII8x")
SYMBOL_TABLE, RELOCATION_TABLE = 2, 4
BRANCHES_AND_JUMPS = (16, 17, 44, 45)  # the assembler has filled these in already


class Section(NamedTuple):
    kind: int
    offset: int
    size: int
    link: int  # for a symbol table, the section that has the names
    info: int  # for a table of relocations, the section that they change


class Symbol(NamedTuple):
    name: str
    section: int
    offset: int


class NamesOthers(Exception):
    """Numbers cannot stand for code that the linker has yet to complete."""


class ObjectFile:
    def __init__(self, data: bytes) -> None:
        self.data = data
        table, count = SECTION_TABLE.unpack_from(data)
        self.sections = [Section(*SECTION.unpack_from(data, table + number * SECTION.size))
                         for number in range(count)]
        symbols = next(section for section in self.sections if section.kind == SYMBOL_TABLE)
        names = self.contents(self.sections[symbols.link])
        self.symbols = [Symbol(names[at:].partition(b"\0")[0].decode(), section, offset)
                        for at, section, offset in SYMBOL.iter_unpack(self.contents(symbols))]

    def contents(self, section: Section) -> bytes:
        return self.data[section.offset:section.offset + section.size]

    def code_of(self, label: str) -> bytes:
        """All that lies between the label and LABEL.end."""
        by_name = {symbol.name: symbol for symbol in self.symbols}
        start, end = by_name[label], by_name[f"{label}.end"]
        inside = range(start.offset, end.offset)
        for table in self.sections:
            if table.kind == RELOCATION_TABLE and table.info == start.section:
                for offset, kind, number in RELOCATION.iter_unpack(self.contents(table)):
                    target = self.symbols[number]
                    is_local = target.section == start.section and target.offset in inside
                    if offset in inside and not (is_local and kind in BRANCHES_AND_JUMPS):
                        raise NamesOthers(f"the code of {label} names {target.name}")
        return self.contents(self.sections[start.section])[start.offset:end.offset]


def as_numbers(code: bytes) -> str:
    """An instruction has two or four bytes."""
    numbers = " ".join(f"0x{number:04x}," for number, in struct.iter_unpack("<H", code))
    lines = textwrap.wrap(numbers, COLUMNS - len("    .2byte "))
    return "".join(f"    .2byte {line.rstrip(',')}\n" for line in lines)


class SplitAssembly:
    """`hidden` has the lab, in words, that asks for each label or macro."""

    def __init__(self, path: str, text: str, hidden: dict[str, str]) -> None:
        self.path = Path(path)
        self.lines = text.split("\n")
        self.hidden = dict(hidden)
        self.spans = {}
        for span, name in assembly_definitions(text):
            code = re.sub("//.*", "", "\n".join(self.lines[span.head:span.end]))
            for word in re.findall(r"^\s+(\w+)", code, re.MULTILINE):
                if word in self.hidden:  # it uses a macro that will not be there
                    self.hidden.setdefault(name, self.hidden[word])
            if name in self.hidden:
                self.spans[name] = span

    def is_label(self, name: str) -> bool:
        return self.lines[self.spans[name].head].startswith(f"{name}:")

    def source(self) -> str:
        """The file with the end of each hidden label's code marked, and with distances fixed."""
        lines = list(self.lines)
        for name in reversed(self.spans):
            if self.is_label(name):
                lines.insert(self.spans[name].end, f"{name}.end:")
        return "\n".join([".option norelax", *lines])

    def readable(self, code: dict[str, str] | None = None) -> str:
        """`code` has the numbers for each hidden label."""
        lines = list(self.lines)
        for name, span in reversed(self.spans.items()):
            if self.is_label(name):
                note = as_comment(f"You will write this in {self.hidden[name]}. Until then, here "
                                  "is its machine code.")
                numbers = code[name] if code else ""
                lines[span.head:span.end] = f"{name}:\n{note}{numbers}".splitlines()
            else:
                lines[span.start:span.end] = [
                    f"// A macro is left out here. It is part of {self.hidden[name]}."]
        return "\n".join(lines)

    def files(self, checked: bytes, ordinary: bytes) -> dict[Path, str]:
        """What goes out, given the object code of `source`."""
        code = {name: for_both_kernels(as_numbers(ObjectFile(checked).code_of(name)),
                                       as_numbers(ObjectFile(ordinary).code_of(name)))
                for name in self.spans if self.is_label(name)}
        return {self.path: self.readable(code)}
