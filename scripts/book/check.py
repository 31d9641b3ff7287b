"""The checks of a page that need nothing to be built or run."""

from __future__ import annotations

import re
from collections.abc import Iterator

from grader.lab import ROOT
from grader.term import all_labs

from .console import blocks_of
from .definitions import blanked
from .excerpts import definition, excerpt_of, name_in
from .names import unknown_names
from .pages import (ANSWER_MARK, BOOK, FENCE, Fault, Page, is_excerpt, is_external,
                    relative, title_of)


def stands_alone(page: Page, link: re.Match[str]) -> bool:
    prose = page.prose
    before = re.search(r"(\A|\n *\n) *\Z", prose[:link.start()])
    after = re.match(r" *(\n *\n|\s*\Z)", prose[link.end():])
    return bool(before and after)


def check_link(page: Page, link: re.Match[str]) -> None:
    target = page.target_of(link)
    if ROOT not in target.parents:
        raise Fault(f"{link['target']} lies outside the tree")
    if not target.exists():
        way_out = " (run `make book-figures`)" if link["image"] else ""
        raise Fault(f"there is no {relative(target, ROOT)}{way_out}")
    if (is_excerpt(link) or link["image"]) and not stands_alone(page, link):
        raise Fault("an excerpt or a figure must be a paragraph of its own")
    if is_excerpt(link):
        excerpt_of(link, target)
    elif title_of(link) == "trace":
        if target.parent != BOOK / "traces" or target.suffix not in (".bcsh", ".run"):
            raise Fault("a trace is made from traces/NAME.bcsh or traces/NAME.run")
    elif link["anchor"]:
        if target.suffix != ".md":
            raise Fault("a line's number would go stale: make a name in backticks the link's text")
        if link["anchor"] not in Page.read(target).anchors():
            raise Fault(f"{target.name} has no heading #{link['anchor']}")
    elif name_in(link, target):
        definition(target, name_in(link, target))


def faults_in_links(page: Page) -> Iterator[tuple[int, str]]:
    for link in page.links():
        try:
            if not is_external(link):
                check_link(page, link)
            elif link["image"]:
                raise Fault("a figure must be a file, so that the book needs no network")
        except Fault as fault:
            yield link.start(), str(fault)


def faults_in_answer_marks(page: Page) -> Iterator[tuple[int, str]]:
    """A slip in one of these would hand a lab's answer out."""
    known = {lab.name for lab in all_labs()}
    opening = None
    for mark in ANSWER_MARK.finditer(FENCE.sub(blanked, page.text)):
        is_opening = mark["labs"] is not None
        if is_opening == (opening is not None):
            yield mark.start(), "each `<!-- answer: LAB -->` needs its own `<!-- end -->`"
        if is_opening:
            labs = set(mark["labs"].replace(",", " ").split())
            if not labs or labs - known:
                yield mark.start(), f"an answer's lab is one of {', '.join(sorted(known))}"
        opening = mark if is_opening else None
    if opening:
        yield opening.start(), "this answer has no `<!-- end -->`"


def faults_in_names(page: Page) -> Iterator[tuple[int, str]]:
    is_answers = page.path.parent.name == "answers"
    chapter = next(BOOK.glob(f"{page.path.stem}-*.md"), None) if is_answers else None
    for offset, name in unknown_names(page, chapter):
        way_out = "" if name.startswith("make ") else (
            f" (if it is not meant to, add `<!-- names: {name} -->` to the page)")
        yield offset, f"the tree has no `{name}`{way_out}"


def faults_in(page: Page) -> list[str]:
    found = [*faults_in_links(page), *faults_in_answer_marks(page), *faults_in_names(page)]
    found += [(block.offset, "a console block must begin with `$ ` and a command")
              for block in blocks_of(page) if not block.commands]
    return [f"{page.place(offset)}: {text}" for offset, text in sorted(found)]


def summary(page: Page) -> str:
    """How much a page holds. The words are those outside fenced blocks and links' addresses."""
    links = page.links()
    words = len(re.findall(r"\S*\w\S*", re.sub(r'\]\(\S*( "[^\n]*")?\)', "", page.prose)))
    figures = sum(bool(link["image"]) for link in links)
    commands = sum(len(block.commands) for block in blocks_of(page))
    return (f"{relative(page.path, BOOK)}: {words} words, {sum(map(is_excerpt, links))} excerpts, "
            f"{figures} figures, {commands} commands")
