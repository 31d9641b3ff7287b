"""Finding where a source file defines a name. It relies on the layout that `make format` gives."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cache

NAME = re.compile(r"(?:(?P<tag>struct|union|enum) )?"
                  r"(?:\w+(?:\.|->))*?(?P<word>(?:\.L)?\w+)(?:\(\))?")
COMMENT_OR_STRING = re.compile(r"""//.*|/\*(?s:.*?)\*/|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])'""")
ATTRIBUTE = re.compile(r"(__attribute__|_Alignas|alignas) ?"
                       r"\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)")


@dataclass(frozen=True)
class Span:
    """Lines of a file, counted from 0."""

    start: int  # the first line of the comment above the definition
    head: int  # the first line of the definition itself
    end: int  # the line after its last


def blanked(match: re.Match[str]) -> str:
    """As many spaces as the match has letters, so that all else keeps its place and its line."""
    return re.sub(r"[^\n]", " ", match[0])


def with_comment(lines: list[str], head: int, end: int) -> Span:
    start = head
    while start > 0 and lines[start - 1].lstrip().startswith(("//", "# ", ".globl", ".balign")):
        start -= 1
    return Span(start, head, end)


@cache
def declarations(source: str) -> list[tuple[Span, str]]:
    """Each function, type, variable and directive of a C file, with its code less the comments."""
    lines = source.split("\n")
    code = COMMENT_OR_STRING.sub(blanked, source).split("\n")
    found = []
    head = None
    depth = 0
    for number, line in enumerate(map(str.rstrip, code)):
        if head is None:
            if not line:
                continue
            head = number
        if code[head].startswith("#"):
            is_complete = not line.endswith("\\")
        else:
            depth += sum(map(line.count, "({")) - sum(map(line.count, ")}"))
            is_complete = depth == 0 and line.endswith((";", "}"))
        if is_complete:
            text = ATTRIBUTE.sub("", "\n".join(code[head:number + 1]))
            found.append((with_comment(lines, head, number + 1), text.rstrip()))
            head = None
    return found


def find_in_c(source: str, tag: str | None, word: str) -> Span | None:
    word = re.escape(word)
    patterns = [rf"[\w ]*\b{tag or '(struct|union|enum)'} +{word} *\{{"]
    if not tag:
        patterns = [
            rf"[^#=({{]*\b{word}\([^;{{]*\)\s*\{{",  # a function
            rf"#define {word}\b",
            rf"[^#=({{]*\b{word}(\[[^=]*\])? =",  # a variable with a value
            rf"(?!extern)[^#=({{]*\b{word}\s*[\[;,]",  # one without
            rf"[^#=(]*\{{.*\}} \**{word}\b[^}}]*(=.*)?\Z",  # one whose type has no name
            rf"[^#=({{]*(\(\*|\b){word}\s*[()\[;]",  # a prototype, or a pointer to a function
            *patterns,
        ]
    for pattern in patterns:
        for span, code in declarations(source):
            if word in code and re.match(pattern, code, re.DOTALL):
                return span
    return None if tag else find_member(source, word)


def find_member(source: str, word: str) -> Span | None:
    """A member of a struct, or a constant of an enum."""
    for span, code in declarations(source):
        if re.match(r"[\w ]*\b(struct|union|enum)\b[\w ]*\{", code):
            for number, line in enumerate(code.split("\n"), span.head):
                if re.search(rf"\b{word}(\)\(|\s*([\[=;,:}}]|$))", line):
                    return with_comment(source.split("\n"), number, number + 1)
    return None


def find_in_assembly(source: str, word: str) -> Span | None:
    """A label's code runs up to the next thing that begins in the margin, but for local labels."""
    lines = source.rstrip("\n").split("\n")
    word = re.escape(word)
    for head, line in enumerate(lines):
        if re.match(rf"#define {word}\b", line):
            return with_comment(lines, head, head + 1)
        if re.match(rf"\s*\.macro {word}\b", line):
            return with_comment(lines, head, first_line(lines, head, r"\s*\.endm") + 1)
        if re.match(rf"{word}:", line):
            end = first_line(lines, head + 1, r"[A-Za-z_]\w*:|#define|\.macro")
            return with_comment(lines, head, before_next_preamble(lines, end))
    return None


def assembly_definitions(source: str) -> list[tuple[Span, str]]:
    """Each label in the margin and each macro, with its name."""
    names = re.findall(r"^(?:[ \t]*\.macro +(\w+)|([A-Za-z_]\w*):)", source, re.MULTILINE)
    spans = [(find_in_assembly(source, name), name) for name in dict.fromkeys(map("".join, names))]
    return [(span, name) for span, name in spans if span]


def first_line(lines: list[str], start: int, pattern: str) -> int:
    return next((n for n in range(start, len(lines)) if re.match(pattern, lines[n])), len(lines))


def before_next_preamble(lines: list[str], end: int) -> int:
    """Goes back over the comment and the directives that belong to whatever follows."""
    while re.match(r"\s*($|//|\.(globl|balign|align|section|text|data|bss|type))", lines[end - 1]):
        end -= 1
    return end


def find_by_indentation(source: str, word: str) -> Span | None:
    """For Python, make and the shell: a line in the margin, and the indented ones under it."""
    lines = source.rstrip("\n").split("\n")
    head = first_line(lines, 0, rf"(def |class )?{re.escape(word)}\s*([:(={{]|[?+]=)")
    if head == len(lines):
        return None
    end = first_line(lines, head + 1, r"[^\s})\]]")
    while not lines[end - 1].strip():
        end -= 1
    return with_comment(lines, head, end)


def find(source: str, suffix: str, name: str) -> Span | None:
    """`name` is such as `getblk`, `getblk()`, `struct buf` or `bp->status`."""
    parts = NAME.fullmatch(name)
    if not parts:
        return None
    if suffix in (".c", ".h"):
        is_member = "." in name or "->" in name
        if is_member:
            return find_member(source, parts["word"])
        return find_in_c(source, parts["tag"], parts["word"])
    if suffix == ".S":
        return find_in_assembly(source, parts["word"])
    return find_by_indentation(source, parts["word"])
