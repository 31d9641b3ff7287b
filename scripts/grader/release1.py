"""Work that was written in release 1's handouts, whose kernel had other names for some things.

It is translated line for line as it is graded, so a compiler's message points to the right place.
"""

from __future__ import annotations

import re
from pathlib import Path

# Any other header that has moved is found by its name.
HEADERS = {"lib/log.h": "core/print.h", "fs/commit.h": "fs/journal/journal.h",
           "fs/journal.h": "fs/journal/journal.h"}
NAMES = {r"\blog_(line|message)\(": r"print_\1(",
         r"\bthis_proc\(\)(?=->blocks_read\b)": "this_task()"}
# commit.c was given a volume, which held the journal and pointed to the disk and its redirection.
JOURNAL = {r"\bstruct\s+volume\b": "struct journal",
           r"\bvolume_is_writable\b": "journal_is_writable",
           r"->journal\.": "->",
           r"&\s*(\w+)->journal\b|&\s*\((\w+)->journal\)": r"\1\2",
           r"\b((?:\w+->)?\w+)->redirect\b": r"journal_of(\1)->redirect"}


def translated(data: bytes, tree: Path) -> bytes:
    """What was written for today's kernel comes back as it was."""
    kernel, text = tree / "kernel", data.decode("latin-1")

    def header(match: re.Match[str]) -> str:
        if (kernel / match[2]).exists():
            return match[0]
        alike = [str(path.relative_to(kernel)) for path in kernel.rglob(Path(match[2]).name)]
        return match[1] + HEADERS.get(match[2], alike[0] if len(alike) == 1 else match[2])

    for old, new in {**NAMES, **(JOURNAL if '"fs/commit.h"' in text else {})}.items():
        text = re.sub(old, new, text)
    return re.sub(r'(#\s*include\s*")(\w+/\w+\.h)', header, text).encode("latin-1")
