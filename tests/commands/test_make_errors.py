"""Each mistake on make's command line, and each missing tool, gives one line and a failure."""

import os
import shutil
import sys
from pathlib import Path

import pytest

from harness import ROOT, host, make
from harness.host import environment


def complaint(result):
    """The one line that comes before make's own."""
    assert result.status != 0 and result.stdout == ""
    lines = [line for line in result.stderr.splitlines() if not line.startswith("make: ***")]
    assert len(lines) == 1, result
    return lines[0]


def script(path, text):
    path.unlink(missing_ok=True)
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)


def path_without(folder, *patterns):
    """A folder for PATH, with links to the programs that match none of the patterns."""
    folder.mkdir()
    for place in ("/usr/bin", "/bin", os.path.dirname(shutil.which("qemu-system-riscv64"))):
        for program in Path(place).iterdir():
            link = folder / program.name
            if not link.is_symlink() and not any(program.match(p) for p in patterns):
                link.symlink_to(program)
    return folder


@pytest.mark.parametrize("variable, said", [
    ("NBUF=many", "NBUF is 'many'"),
    ("NBUF=0", "NBUF is '0'"),
    ("NBUF=8 run=00", "NBUF is '8 run=00'"),
    ("NHASH=-1", "NHASH is '-1'"),
    ("CPUS=9", "from 1 to 8"),
    ("MEM=lots", "MEM is 'lots'"),
    ("MEM=1M", "from 12M"),
    ("DISK_SIZE=64", "DISK_SIZE is '64'"),
    ("TIMEOUT=soon", "TIMEOUT is 'soon'"),
    ("REFRESH=off", "is missing"),
    ("CMD=", "CMD is empty"),
    pytest.param("CMD=" + "x" * 16385, "the limit is 16384", id="long CMD"),
    ("DISK=TMP/none/disk.img", "none is missing"),
    ("DISK=TMP", "not a regular file"),
    ("DISK2=TMP/none.img", "there is no image"),
    ("PROGS=TMP/none", "none is missing"),
    ("PROGS=TMP", "holds no .c file"),
    ("FILES=Makefile", "is not a folder"),
    ("QEMU_EXTRA='open", "no closing quotation"),
    ("QEMU=no-such-qemu", "no-such-qemu is not installed"),
])
def test_bad_variable_changes_nothing(tmp_path, variable, said):
    result = make("run", "CMD=true", f"DISK={tmp_path}/disk.img",
                  variable.replace("TMP", str(tmp_path)), check=False)
    assert said in complaint(result)
    assert list(tmp_path.iterdir()) == []


def test_what_qemu_refuses_is_passed_on(guest):
    result = make("run", "CMD=true", f"DISK={guest.disk}", "QEMU_EXTRA=-nonsense", check=False)
    assert "-nonsense" in complaint(result)


def test_one_image_cannot_be_both_disks(guest):
    result = make("run", "CMD=true", f"DISK={guest.disk}", f"DISK2={guest.disk}", check=False)
    assert "root disk already" in complaint(result)


def test_old_qemu(tmp_path):
    script(tmp_path / "qemu-system-riscv64", "echo QEMU emulator version 4.2.1")
    result = make("qemu", f"DISK={tmp_path}/disk.img", check=False,
                  env={"PATH": f"{tmp_path}:{environment()['PATH']}"})
    assert "4.2, which is too old" in complaint(result)


@pytest.mark.parametrize("pattern, said", [("riscv64-*", "no RISC-V compiler"),
                                           ("qemu-*", "qemu-system-riscv64 is not installed"),
                                           ("python*", "python3 is not installed")])
def test_missing_tool(tmp_path, pattern, said):
    result = make("qemu", f"DISK={tmp_path}/disk.img", check=False,
                  env={"PATH": str(path_without(tmp_path / "bin", pattern))})
    assert said in complaint(result) and "make setup" in result.stderr


def test_setup_without_apt_lists_what_is_missing(tmp_path):
    path = path_without(tmp_path / "bin", "apt*", "qemu-*")
    result = make("setup", "qemu", check=False, env={"PATH": str(path)})
    assert result.status != 0
    assert "qemu-system-riscv64" in result.stderr and "GCC" not in result.stderr


@pytest.mark.parametrize("user, goal, packages", [
    (0, "qemu", "gcc-riscv64-unknown-elf qemu-system-misc"),
    (1000, "gdb", "gcc-riscv64-unknown-elf qemu-system-misc gdb-multiarch"),
])
def test_setup_installs_only_what_the_goal_lacks(tmp_path, user, goal, packages):
    path = path_without(tmp_path / "bin", "apt*", "sudo", "qemu-*", "riscv64-*", "gdb*", "mypy")
    script(path / "id", f"echo {user}")
    script(path / "sudo", 'echo sudo was used; exec "$@"')
    script(path / "apt-get", 'echo apt-get "$@"')
    script(path / "apt-cache", '[ "$2" = qemu-system-misc ] && echo "  Candidate: 1:7.2"')
    said = host(ROOT / "scripts" / "setup", goal, env={"PATH": str(path)}).stderr
    assert said.endswith(f" install -y --no-install-recommends {packages}\n")
    assert ("sudo was used" in said) == (user != 0)


@pytest.mark.parametrize("system, has_chromium", [
    ("ID=debian", True), ("ID=ubuntu", False), ('ID=linuxmint\nID_LIKE="ubuntu debian"', False),
])
def test_setup_does_without_a_browser_that_is_only_a_snap(tmp_path, system, has_chromium):
    path = path_without(tmp_path / "bin", "apt*", "*chrom*", "git")
    script(path / "id", "echo 0")
    script(path / "apt-get", 'echo apt-get "$@"')
    (tmp_path / "os-release").write_text(f"{system}\n")
    said = host(ROOT / "scripts" / "setup", "test",
                env={"PATH": str(path), "OS_RELEASE": str(tmp_path / "os-release")}).stderr
    assert ("chromium" in said.splitlines()[-1]) == has_chromium
    assert ("will be skipped" in said) != has_chromium


def test_browser_tests_skip_a_stub_for_a_snap_and_say_so(tmp_path):
    path = path_without(tmp_path / "bin", "*chrom*")
    script(path / "chromium-browser", 'exec /snap/bin/chromium "$@"')
    hidden = 'import os, pytest, sys; os.environ["PATH"] = sys.argv[1]; pytest.main(sys.argv[2:])'
    said = host(sys.executable, "-c", hidden, path, "tests/traces/test_kernel.py", "-k",
                "full_trace", f"--basetemp={tmp_path}/inner", "-p", "no:cacheprovider",
                cwd=ROOT).stdout
    assert "only a snap" in said and "1 skipped" in said
