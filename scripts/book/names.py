"""Whether the tree still has the names and the paths that a page puts in backticks."""

from __future__ import annotations

import fnmatch
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from devtools.files import project_files
from grader.lab import ROOT

from .definitions import blanked
from .pages import CODE_SPAN, FENCE, Page

# Where a name may be found. The grader's tables and the hand-ins that test them keep old names.
NAMED_IN = re.compile(r"Makefile|(kernel|user|mkfs|labs|tests/(sim|host|crash))/.*|"
                      r"scripts/(?!grader/|book/).*|docs/book/(examples|experiments)/.*")

# That section names things in other kernels.
OTHER_KERNELS = re.compile(r"^## Bach's Unix and today's Linux\n(?:(?!## ).*\n)*", re.MULTILINE)
DECLARED = re.compile(r"<!--\s*names:(.*?)-->", re.DOTALL)
IDENTIFIER = re.compile(r"(?:(?:struct|enum|union) )?(?P<words>[A-Za-z]\w*(?:(?:->|\.)\w+)*)"
                        r"(?:\(.*\)|\[.*\])?")
SOURCE_FILE = re.compile(r"[\w*-]+\.(c|h|S|ld|mk|py|bcsh|patch)")


@cache
def tree_paths() -> list[str]:
    """Each file and folder, with a slash before it."""
    files = project_files(untracked=True)
    return sorted({f"/{path.as_posix()}" for file in files for path in [file, *file.parents]})


@cache
def tree_words() -> set[str]:
    words = set()
    for name in tree_paths():
        path = ROOT / name[1:]
        if NAMED_IN.fullmatch(name[1:]) and path.is_file() and path.suffix != ".md":
            words.update(re.findall(r"\w+", name + " " + path.read_text("utf-8", "replace")))
    return words


@cache
def source_folders() -> set[str]:
    """The words that begin a path in the tree. A path may leave out kernel/, or kernel/fs/."""
    places = [ROOT, ROOT / "kernel", ROOT / "kernel" / "fs"]
    return {path.name for place in places for path in place.glob("*") if path.is_dir()} - {"build"}


@cache
def make_goals() -> set[str]:
    makefiles = [ROOT / "Makefile", *ROOT.glob("scripts/mk/*.mk")]
    rules = "\n".join(path.read_text("utf-8") for path in makefiles)
    return set(" ".join(re.findall(r"^([a-z][\w .-]*):", rules, re.MULTILINE)).split())


def is_known(code: str, own_words: set[str]) -> bool:
    """Anything that is not plainly a path, a name or a goal of make passes."""
    goal = re.match(r"make (?:-s )?([a-z][\w-]*)(?: |$)", code)
    if goal:
        return goal[1] in make_goals()
    is_path = re.fullmatch(r"[\w.*-]+/[\w./*-]*", code) and code.split("/")[0] in source_folders()
    if is_path or SOURCE_FILE.fullmatch(code):
        endings = [f"*/{code.rstrip('/')}", f"*/{code}.[chS]"]
        return code in own_words or any(fnmatch.filter(tree_paths(), each) for each in endings)
    name = IDENTIFIER.fullmatch(code)
    if name and code not in own_words:
        return set(re.findall(r"\w+", name["words"])) <= tree_words() | own_words
    return True


def own_words_of(page: Page) -> set[str]:
    """The names that a page declares, and those in its commands and their output."""
    blocks = " ".join(block["body"] for block in FENCE.finditer(page.text))
    declared = " ".join(DECLARED.findall(page.text))
    return {*re.findall(r"\w+", blocks), *re.findall(r"[\w.-]+", blocks), *declared.split()}


def unknown_names(page: Page, chapter: Path | None = None) -> Iterator[tuple[int, str]]:
    """Each with its offset. A page of answers may also use the names of its `chapter`."""
    own_words = own_words_of(page) | (own_words_of(Page.read(chapter)) if chapter else set())
    for span in CODE_SPAN.finditer(OTHER_KERNELS.sub(blanked, page.prose)):
        code = " ".join(span["code"].split())
        if not is_known(code, own_words):
            yield span.start(), code
