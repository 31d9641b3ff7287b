"""The book's pages, and the few pieces of Markdown that the tools must find in them."""

from __future__ import annotations

import os
import re
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from devtools.files import is_stray
from grader.folder import is_clutter
from grader.lab import ROOT, Refusal

from .definitions import blanked

BOOK = ROOT / "docs" / "book"
THEME = Path(__file__).resolve().parent / "theme"

# The pages that stand after the chapters, in their order.
APPENDICES = ["primer.md", "algorithms.md", "glossary.md"]

FENCE = re.compile(r"^(?P<indent> *)(?P<ticks>```+)(?P<language>[^`\n]*)\n"
                   r"(?P<body>(?:.*\n)*?)(?P=indent)(?P=ticks)[ \t]*$", re.MULTILINE)
CODE_SPAN = re.compile(r"(?<!`)(?P<ticks>`+)(?P<code>(?:[^\n]|\n(?!\n))+?)(?<!`)(?P=ticks)(?!`)")
LINK = re.compile(r"(?P<image>!?)\[(?P<text>(?:`[^`]*`|[^][`]|\[[^][]*\])*)\]"
                  r"\((?P<target>[^\s()#]*)(?:#(?P<anchor>[^\s()]*))?"
                  r'(?:\s+"(?P<title>(?:\\.|[^\\])*?)")?\)')
HEADING = re.compile(r"^(?P<level>#+) (?P<text>.*)", re.MULTILINE)
COMMENT = re.compile(r"<!--.*?-->", re.DOTALL)
ANSWER_MARK = re.compile(r"<!--\s*(?:answer:(?P<labs>[^>]*?)|end)\s*-->")


class Fault(Exception):
    """Something in a page that is not true of the tree. The catcher adds the page and the line."""


def anchor_of(heading: str) -> str:
    """The name that GitHub gives a heading. The site is set up to give the same."""
    return re.sub(r"[^\w -]", "", heading.strip()).lower().replace(" ", "-")


@cache
def relative(target: Path, folder: Path) -> str:
    return os.path.relpath(target, folder)


@dataclass
class Page:
    path: Path
    text: str

    @classmethod
    def read(cls, path: Path) -> Page:
        try:
            return cls(path, path.read_text(encoding="utf-8-sig"))
        except UnicodeDecodeError:
            raise Refusal(f"{relative(path, ROOT)} is not in UTF-8 (save it so)") from None

    @property
    def prose(self) -> str:
        """The text, with its fenced blocks and its comments blanked."""
        return COMMENT.sub(blanked, FENCE.sub(blanked, self.text))

    @property
    def title(self) -> str:
        heading = HEADING.search(self.prose)
        return heading["text"].strip() if heading else self.path.stem

    @property
    def number(self) -> int:
        """Of a chapter. Any other page has 0."""
        digits = re.match(r"(\d\d)-", self.path.name)
        return int(digits[1]) if digits else 0

    def place(self, offset: int) -> str:
        line = self.text.count("\n", 0, offset) + 1
        return f"{relative(self.path, ROOT)}:{line}"

    def links(self) -> list[re.Match[str]]:
        """What only looks like a link, inside backticks, is left out."""
        prose = self.prose
        spans = [span.span() for span in CODE_SPAN.finditer(prose)]
        return [link for link in LINK.finditer(prose)
                if not any(start < link.start() < end for start, end in spans)]

    def target_of(self, link: re.Match[str]) -> Path:
        if not link["target"]:
            return self.path
        return Path(os.path.normpath(self.path.parent / link["target"]))

    def anchors(self) -> set[str]:
        return {anchor_of(heading["text"]) for heading in HEADING.finditer(self.prose)}


def is_external(link: re.Match[str]) -> bool:
    return re.match(r"[a-z]+:", link["target"]) is not None


def title_of(link: re.Match[str]) -> str:
    """A title may run over lines, and has a backslash before any double quote in it."""
    return " ".join((link["title"] or "").split()).replace('\\"', '"')


def is_excerpt(link: re.Match[str]) -> bool:
    return title_of(link).startswith("excerpt")


def margin_at(text: str, offset: int) -> str:
    """The spaces that begin the line, which keep what is put there inside a list's item."""
    line = text[text.rfind("\n", 0, offset) + 1:]
    return " " * (len(line) - len(line.lstrip(" ")))


def with_links_replaced(page: Page, replace: Callable[[re.Match[str]], str]) -> str:
    text = page.text
    for link in reversed(page.links()):
        if not is_external(link):
            new = textwrap.indent(replace(link), margin_at(text, link.start())).lstrip(" ")
            text = text[:link.start()] + new + text[link.end():]
    return text


def is_wanted(path: Path, book: Path = BOOK) -> bool:
    """An editor's backup, or a copy such as `03-pool (1).svg`, is no part of the book."""
    name = path.relative_to(book)
    return path.is_file() and not is_stray(name) and not any(map(is_clutter, name.parts))


def all_pages(book: Path = BOOK) -> list[Page]:
    """In the order of reading, and then the answers to the exercises."""
    paths = [book / "index.md", *sorted(book.glob("[0-9][0-9]-*.md")),
             *(book / name for name in APPENDICES), *sorted(book.glob("answers/[0-9][0-9].md"))]
    return [Page.read(path) for path in paths if is_wanted(path, book)]


def is_chosen(path: Path, chapter: str) -> bool:
    """Does CHAPTER mean this page or figure? It is a number or a page's name; none means all."""
    wanted = Path(chapter).name.removesuffix(".md")
    if wanted.isdigit():
        wanted = wanted.zfill(2)
    return not wanted or path.stem == wanted or path.stem.startswith(wanted + "-")


def chosen_pages(chapter: str) -> list[Page]:
    pages = [page for page in all_pages() if is_chosen(page.path, chapter)]
    if not pages:
        raise Refusal(f"CHAPTER: docs/book/ has no page {chapter!r} (give a chapter's number, or "
                      "a page's name such as primer)")
    return pages
