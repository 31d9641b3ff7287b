"""The autograder that Gradescope runs. It holds the student's tree and any hidden tests, but not
the lab's solution."""

from __future__ import annotations

import io
import tarfile
import tempfile
import zipfile
from pathlib import Path

from devtools.dist import anonymous

from .handout import make_marking_tree
from .lab import Lab

# AUTOGRADER lets both scripts be tried outside Gradescope.
SETUP = """#!/bin/sh
set -eu
cd "${AUTOGRADER:-/autograder}/source"
tar -xzf fugue.tar.gz
cd fugue
scripts/setup grade
make -s -j2 WERROR= lab-deps
"""
RUN = """#!/bin/sh
set -eu
top=${AUTOGRADER:-/autograder}
exec python3 "$top/source/fugue/scripts/lab" autograde \\
    --handins="$top/submission" --out="$top/results/results.json"
"""


def make_autograder(lab: Lab, out: Path) -> None:
    """The tree goes in as a tar archive, which keeps its files' modes."""
    tree = io.BytesIO()
    with tempfile.TemporaryDirectory(prefix="fugue-") as scratch:
        make_marking_tree(lab, Path(scratch) / "fugue")
        with tarfile.open(fileobj=tree, mode="w:gz") as inner:
            inner.add(Path(scratch) / "fugue", "fugue", filter=anonymous)
    out.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr("fugue.tar.gz", tree.getvalue())
        for name, text in (("setup.sh", SETUP), ("run_autograder", RUN)):
            script = zipfile.ZipInfo(name)
            script.external_attr = 0o100755 << 16
            archive.writestr(script, text)
