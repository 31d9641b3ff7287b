"""Splitting a C file of the kernel in two, so that a handout lacks only some of its functions.

The readable half stays in x.c, and the student's tree compiles it as usual. The hidden functions
go out as the compiler's output, in x.compiled.S. They may use the static functions and variables of
x.c, so x.compiled.h gives those second names, which the linker can see.
"""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .c_functions import CFile
from .c_names import TAG_WORDS
from .cross import for_both_kernels, portable

COLUMNS = 100
FUNCTION, PROTOTYPE, VARIABLE, STRUCTURE = "function", "prototype", "variable", "structure"
AFTER_DECLARED_NAME = ("(", "[", "=", ";", ",", "__attribute__")
LOCAL_WORDS = re.compile(r"\b(static|inline|ALWAYS_INLINE|INLINE_CALLEES|TRAP_PATH)\s+")
CONDITIONAL = re.compile(r"^# *(if|elif|else|endif).*\n", re.MULTILINE)
SHARED = "__shared"  # ends a static name while the hidden half is compiled


@dataclass(frozen=True)
class Part:
    """Something that a file declares outside its functions, or one of those functions."""

    kind: str
    names: list[str]
    start: int  # its offset in the file
    text: str
    head: str  # of a function, the text before its body

    @property
    def is_static(self) -> bool:
        return re.search(r"\bstatic\b", self.head) is not None


def is_declared(source: CFile, index: int) -> bool:
    """Is this token the name that a declaration outside the functions introduces?"""
    parent, before = source.tokens[index].parent, source.at(index - 1)
    if not source.is_name(index) or source.at(index).startswith("_"):
        return False
    if parent >= 0:  # as in `void (*name)(void);`
        return index == parent + 2 and before == "*" and source.tokens[parent].parent < 0
    return (source.at(index + 1) in AFTER_DECLARED_NAME and before not in TAG_WORDS
            and (source.is_name(index - 1) or before in ("*", ",", "}")))


def parts_of(text: str) -> Iterator[Part]:
    source = CFile(text)
    functions = {function.last: function for function in source.functions}
    first = 0
    for index, token in enumerate(source.tokens):
        if token.in_directive and first == index:
            first += 1
        elif index in functions or (token.text == ";" and token.parent < 0):
            start = source.tokens[first].start
            whole = text[start:source.end_of(index)]
            declared = [at for at in range(first, index) if is_declared(source, at)]
            if index in functions:
                head = text[start:source.end_of(functions[index].body - 1)]
                yield Part(FUNCTION, [functions[index].name], start, whole, head)
            elif not declared and source.at(first) == "struct" and source.at(first + 2) == "{":
                yield Part(STRUCTURE, [source.at(first + 1)], start, whole, whole)
            elif declared and source.at(first) not in ("typedef", "extern"):
                kind = PROTOTYPE if source.at(declared[0] + 1) == "(" else VARIABLE
                yield Part(kind, [source.at(at) for at in declared], start, whole, whole)
            first = index + 1


def as_comment(text: str) -> str:
    return "".join(f"// {line}\n" for line in textwrap.wrap(text, COLUMNS - len("// ")))


def made_external(text: str) -> str:
    """Without the words that keep a function to its file. Its parameters stay lined up."""
    head, bracket, rest = text.partition("(")
    shorter = LOCAL_WORDS.sub("", head)
    parameters, brace, body = rest.partition("{")
    parameters = parameters.replace("\n" + " " * len(head), "\n" + " " * len(shorter))
    return shorter + bracket + parameters + brace + body


class SplitC:
    """`hidden` has the lab, in words, that asks for each function or structure."""

    def __init__(self, path: str, text: str, hidden: dict[str, str]) -> None:
        self.path = Path(path)
        self.text = text
        self.hidden = hidden
        self.parts = list(parts_of(text))

        # A static name must cross to the other half only if that half uses it.
        statics = {name for part in self.parts if part.is_static for name in part.names}
        readable = {part.names[0] for part in self.parts if part.kind != STRUCTURE} - set(hidden)
        self.wanted_by_readable = self.words_without(set(hidden)) & set(hidden)
        self.shared = (self.words_without(readable) & statics) - set(hidden)

    def words_without(self, functions: set[str]) -> set[str]:
        """The words that the file has outside those functions."""
        text = self.rewritten({part.start: "" for part in self.parts
                               if part.kind != VARIABLE and part.names[0] in functions})
        return {token.text for token in CFile(text).tokens}

    def rewritten(self, texts: dict[int, str]) -> str:
        """The file with new texts for the parts that begin at those offsets."""
        text = self.text
        for part in reversed(self.parts):
            if part.start in texts:
                text = text[:part.start] + texts[part.start] + text[part.start + len(part.text):]
        return text

    def beside(self, suffix: str) -> Path:
        return self.path.with_suffix(f".compiled{suffix}")

    @property
    def tag(self) -> str:
        """Follows a shared name, after a dot. A backtrace leaves out what follows a dot."""
        return re.sub(r"\W", "_", str(self.path.relative_to("kernel").with_suffix("")))

    def source(self) -> str:
        """The hidden half, to be compiled. Its variables are weak, so those of x.c prevail."""
        texts = {}
        for part in self.parts:
            name = part.names[0]
            if part.kind == VARIABLE:
                texts[part.start] = "__attribute__((weak)) " + part.text.removeprefix("static ")
            elif part.kind == STRUCTURE:
                continue
            elif name not in self.hidden:
                texts[part.start] = made_external(part.head).rstrip(";") + ";"
            elif name in self.wanted_by_readable or not part.is_static:
                texts[part.start] = made_external(part.text)
        renames = [f"#pragma redefine_extname {name} {name}{SHARED}\n"
                   for name in sorted(self.shared)]
        return "".join(renames) + self.rewritten(texts)

    def short_note(self, what: str, name: str) -> str:
        return f"// A {what} is left out here. It is part of {self.hidden[name]}."

    def note_for(self, part: Part) -> str:
        name = part.names[0]
        if part.is_static and name not in self.wanted_by_readable:
            return self.short_note("helper", name)
        note = as_comment(f"You will write this function in {self.hidden[name]}. Until then the "
                          f"kernel runs the compiled one in {self.beside('.S').name}.")
        has_comment = re.search(r"(^|\n)//.*\n\Z", self.text[:part.start]) is not None
        return "//\n" * has_comment + note + made_external(part.head) + ";"

    def readable(self) -> str:
        texts = {}
        for part in self.parts:
            name = part.names[0]
            if name in self.hidden and part.kind == STRUCTURE:
                if name not in self.wanted_by_readable:
                    texts[part.start] = self.short_note("structure", name)
            elif name in self.hidden and part.kind == FUNCTION:
                texts[part.start] = self.note_for(part)
            elif name in self.hidden:
                texts[part.start] = made_external(part.text) * (name in self.wanted_by_readable)
        text = re.sub(r"\n{3,}", "\n\n", self.rewritten(texts))
        text = re.sub(r"^(// A helper is .*\n)(\n\1)+", r"\1", text, flags=re.MULTILINE)
        if self.shared:
            text += ("\n// This lets the compiled functions use the static names above.\n"
                     f'#include "{self.beside(".h").relative_to("kernel")}"\n')
        return text

    def header(self) -> str:
        """It repeats the file's #if lines, since a name may be defined for only one kernel."""
        lines = [(found.start(), found[0]) for found in CONDITIONAL.finditer(self.text)]
        lines += [(part.start, f"extern __typeof__({name}) {name}{SHARED}\n"
                               f'    __asm__("{name}.{self.tag}")\n'
                               f'    __attribute__((alias("{name}")));\n')
                  for part in self.parts if part.kind in (FUNCTION, VARIABLE)
                  for name in part.names if name in self.shared]
        about = as_comment(f"Second names for what is static in {self.path.name}, so that "
                           f"{self.beside('.S').name} can use it. You need not read this.")
        return about + "#pragma GCC system_header\n" + "".join(line for _, line in sorted(lines))

    def files(self, checked: bytes, ordinary: bytes) -> dict[Path, str]:
        """What goes out, given the compiler's output for the hidden half."""
        about = as_comment(
            f"The compiler's output for the functions that {self.path.name} lacks. You need not "
            "read it. It knows the kernel's structures as they were handed out, so if you add a "
            "member to one, add it at the end.")
        code = for_both_kernels(portable(checked), portable(ordinary))
        files = {self.path: self.readable(),
                 self.beside(".S"): about + code.replace(SHARED, f".{self.tag}")}
        if self.shared:
            files[self.beside(".h")] = self.header()
        return files
