"""A private lab's answer stays out of the earlier handouts, without its author's help."""

import re

import pytest

from grader.handout import make_handout
from grader.lab import Refusal
from grader.term import find_lab
from harness import ROOT, make

from .trees import borrow_build

EARLIER = "semaphores"
COMMIT = "kernel/fs/journal/commit.c"
FLOATS = next(str(path.relative_to(ROOT)) for path in (ROOT / "kernel/arch").glob("*.S")
              if "\nfloat_save:" in path.read_text())


def stub(path, name):
    """An edit that takes a function out. A name that begins with - is that of a helper."""
    if name.startswith("-"):
        return f"@@ replace {path} {name[1:]}\n"
    comment = f"// The contract of {name}.\n//\n// TODO: step 1.\n"
    code = f"    .globl {name}\n{name}:\n    ret" if path.endswith(".S") \
        else f"void {name}(void) {{\n}}"
    return f"@@ replace {path} {name}\n{comment}{code}\n"


@pytest.fixture
def private_lab(tmp_path, monkeypatch):
    """Makes a last lab from some edits. Returns its folder instructor/."""
    def make_lab(*edits, earlier=EARLIER):
        editable = " ".join(dict.fromkeys(edit.split()[2] for edit in edits))
        (tmp_path / "private/mine/instructor").mkdir(parents=True)
        (tmp_path / "private/mine/README.md").write_text("# Mine\n")
        (tmp_path / "private/mine/lab.ini").write_text(
            f"[lab]\nnumber = 40\ntitle = Mine\neditable = {editable}\n"
            "[boots]\ntitle = It boots\nmarks = 100\nguest = true\n")
        (tmp_path / "private/mine/instructor/start.edits").write_text("".join(edits))
        monkeypatch.setenv("FUGUE_LABS", str(tmp_path / "private"))
        monkeypatch.setenv("FUGUE_COURSE", f"{earlier},mine")
        return tmp_path / "private/mine/instructor"

    return make_lab


def test_only_its_functions_go_out_compiled(private_lab, tmp_path):
    private_lab(stub(COMMIT, "commit_transaction"), stub(COMMIT, "-has_log_blocks"),
                stub(FLOATS, "float_save"))
    make_handout(find_lab(EARLIER), tmp_path / "out")

    source = (tmp_path / "out" / COMMIT).read_text()
    assert "// The contract of commit_transaction.\n//\n// You will write this function in lab 40" \
        in source
    assert "\nbool commit_transaction(struct journal *journal);\n" in source
    assert "&commits, 1" not in source and "TODO" not in source
    assert "\nstatic bool write_commit_record(struct journal *journal) {\n" in source

    code = (tmp_path / "out" / COMMIT).with_suffix(".compiled.S").read_text()
    assert "\ncommit_transaction:" in code and "\ncommit_checkpoint:" not in code

    assembly = (tmp_path / "out" / FLOATS).read_text()
    assert re.search(r"\nfloat_save:\n// You will write .*\n    \.2byte 0x", assembly)
    assert "frcsr" not in assembly and "fscsr" in assembly


def test_a_file_goes_out_whole_if_its_answer_is_no_function(private_lab, tmp_path):
    private_lab(f"@@ change {COMMIT}\n-static uint64_t commits;\n")
    make_handout(find_lab(EARLIER), tmp_path / "out")
    assert not (tmp_path / "out" / COMMIT).exists()
    assert "\ncommit_checkpoint:" in (tmp_path / "out/kernel/fs/commit.S").read_text()


@pytest.mark.long
@pytest.mark.parametrize("checks", ["off", "on"])
def test_the_readable_half_is_what_runs_and_shares_its_variables(private_lab, tmp_path, checks):
    """A compiled function calls the student's changed helper, and counts in the file's variable."""
    private_lab(stub(COMMIT, "commit_transaction"), stub(FLOATS, "float_save"))
    tree = tmp_path / "out"
    make_handout(find_lab(EARLIER), tree)
    borrow_build(tree)
    source = (tree / COMMIT).read_text()
    (tree / COMMIT).write_text('#include "core/panic.h"\n' + source.replace(
        "    bsync(journal->dev);\n",
        '    if (commits == 2) {\n        panic("the second commit");\n    }\n'
        "    bsync(journal->dev);\n"))
    result = make("run", f"CHECKS={checks}", "CMD=touch /a; sync; touch /b; sync", cwd=tree,
                  check=False, timeout=1200)
    assert re.search(r"panic: the second commit(?s:.*)write_delayed_blocks (?s:.*)"
                     r"commit_transaction ", result.stdout + result.stderr), result


@pytest.mark.parametrize("earlier, path, function, cause", [
    ("replacement", "kernel/bio/pool.c", "hash_move", "students edit it"),
    (EARLIER, "kernel/fs/journal/log.c", "verify_transaction", "tests need its source"),
    (EARLIER, "user/bin/cat.c", "main", "only the kernel's C and assembly files"),
    (EARLIER, "kernel/arch/vector.S", "trap_vector", "cannot go out as numbers"),
    ("replacement", "kernel/fs/inode/inode_read.c", "inode_read", "rely on a structure"),
])
def test_what_cannot_be_hidden_does_not_go_out_unnoticed(private_lab, tmp_path, earlier, path,
                                                         function, cause):
    private_lab(stub(path, function), earlier=earlier)
    with pytest.raises(Refusal, match=f"{path} holds an answer to the later lab mine.*{cause}"):
        make_handout(find_lab(earlier), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_stand_in_that_leaves_the_answer_gets_a_warning(private_lab, tmp_path, capsys):
    instructor = private_lab(stub("kernel/bio/pool.c", "hash_move"), earlier="replacement")
    (instructor / "stand-in.edits").write_text("@@ compile kernel/bio/pool.c\n")
    make_handout(find_lab("replacement"), tmp_path / "out")
    assert "Warning: the handout's kernel/bio/pool.c holds an answer" in capsys.readouterr().err
