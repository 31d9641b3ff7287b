"""Reading the tables in releases/. Each leads from one release's names to those of the next.

A row begins with its kind, and may go on in indented lines. Paths are from kernel/.

    file OLD NEW            a file has moved
    name OLD NEW            a function, variable, macro, typedef or enumerator has another name
    tag OLD NEW             so has a struct, union or enum
    member TAG.OLD NEW      so has a member; if NEW is a call, it replaces the whole expression
    type TAG NAME...        these members, variables and functions give that struct, or point to it
    shared NAME...          other structs have such a member too, so it changes only if the type is
                            known
    header OLD A... + B...  the header included each A, and some of its names have moved to each B
    declare OLD TEXT        code that includes that header also needs this line of C
    pattern REGEX => TEXT   any other change, which must keep the number of lines
    with HEADER             the patterns below apply only to a file that includes this header
    added NAME...           the next release has these names, so a student's own must give way;
                            added-tag and added-header list its new tags and headers
    gone NAME...            the next release has nothing in their place
    start LAB CHECKSUM...   the lab's editable files as they were handed out; see words_checksum
"""

from __future__ import annotations

import hashlib
import re
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

RELEASE = 3  # that this tree is, or will become. Each earlier one has a table.
KERNEL = "kernel/"
# Paths and edits are carried over from this release on. A lab that was written for it may have
# taken a name of release 1, such as lib/log.h, for a file of its own.
LABS_SINCE = 2


@dataclass
class Table:
    """Each field but the first holds the rows of one kind."""

    release: int
    files: dict[str, str] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)
    tags: dict[str, str] = field(default_factory=dict)
    members: dict[str, dict[str, str]] = field(default_factory=dict)  # by old name, then by tag
    types: dict[str, set[str]] = field(default_factory=dict)  # the tags that a name may give
    shared: set[str] = field(default_factory=set)
    headers: dict[str, tuple[list[str], list[str]]] = field(default_factory=dict)
    declarations: dict[str, str] = field(default_factory=dict)
    patterns: list[tuple[str, str, str]] = field(default_factory=list)  # header, regex and text
    added: set[str] = field(default_factory=set)
    added_tags: set[str] = field(default_factory=set)
    added_headers: set[str] = field(default_factory=set)
    gone: set[str] = field(default_factory=set)
    starts: dict[str, list[str]] = field(default_factory=dict)

    def path(self, old: str) -> str:
        """Where the next release has a file. Both paths are from the top of the tree."""
        if not old.startswith(KERNEL):
            return old
        inner = old.removeprefix(KERNEL)
        return KERNEL + self.files.get(inner, inner)


@cache
def table_of(release: int) -> Table:
    table = Table(release)
    renames = {"file": table.files, "name": table.names, "tag": table.tags}
    lists = {"shared": table.shared, "added": table.added, "added-tag": table.added_tags,
             "added-header": table.added_headers, "gone": table.gone}
    text = Path(__file__).with_name("releases").joinpath(f"release-{release}.txt").read_text()
    needed_header = ""
    for row in re.findall(r"^[a-z].*", re.sub(r"\n +", " ", text), re.MULTILINE):
        kind, first, *rest = row.split()
        if kind in renames:
            renames[kind][first] = rest[0]
        elif kind in lists:
            lists[kind].update([first, *rest])
        elif kind == "member":
            tag, name = first.split(".")
            table.members.setdefault(name, {})[tag] = rest[0]
        elif kind == "type":
            for name in rest:
                table.types.setdefault(name, set()).add(first)
        elif kind == "header":
            included, _, homes = " ".join(rest).partition("+")
            table.headers[first] = (included.split(), homes.split())
        elif kind == "declare":
            table.declarations[first] = " ".join(rest)
        elif kind == "start":
            table.starts[first] = rest
        elif kind == "with":
            needed_header = first
        elif kind == "pattern":
            table.patterns.append((needed_header, first, " ".join(rest[1:])))
        else:
            raise ValueError(f"the table of release {release} has a row of no known kind: {row}")
    return table


def tables_since(release: int) -> list[Table]:
    """The tables that lead from that release to this tree, in order."""
    return [table_of(number) for number in range(release, RELEASE)]


def path_today(path: str) -> str:
    """Where this tree has a file of an earlier release. Any other path stays as it is."""
    for table in tables_since(LABS_SINCE):
        path = table.path(path)
    return path


def words_checksum(data: bytes) -> str:
    """An editor that changes only white space does not change it."""
    return hashlib.sha256(b" ".join(data.split())).hexdigest()[:16]


def is_old_start(lab: str, data: bytes) -> bool:
    """Is it an editable file of that lab, just as an earlier release handed it out?"""
    return any(words_checksum(data) in table.starts.get(lab, []) for table in tables_since(1))


@cache
def words_today(text: str) -> str:
    """Renames headers and functions in a scrap of C, which is too short to show any types.

    A name such as `swapper`, which could well be a variable's, is left alone.
    """
    for table in tables_since(LABS_SINCE):
        renames = {old: new for old, new in table.names.items() if "_" in old}
        renames.update({f'"{old}"': f'"{new}"' for old, new in table.files.items()})
        text = re.sub(r'"[\w/]+\.h"|\w+', lambda word: renames.get(word[0], word[0]), text)
    return text
