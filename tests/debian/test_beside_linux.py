"""Each script of programs.cases prints on Fugue what it prints on Linux."""

import pytest

from harness import check_image
from shell import cases

from .peer import run_on_linux

# A title is the packages that its script needs, beyond these.
SCRIPTS = cases.load("../debian/programs.cases")
BASE = "busybox-static dash coreutils sed grep"

LINE = """\
export PATH=/usr/bin:/usr/sbin HOME=/tmp/home TERM=dumb LC_ALL=C TZ=UTC USER=root
export PAGER=cat XZ_DEFAULTS=-T1
umask 022; rm -rf $HOME; mkdir $HOME; cd $HOME
dash -e /script
"""


def run_on_both(guest, packages, script, folder, machines=({},)):
    guest.run("true", debs=f"{BASE} {packages}", files={"script": script}, timeout=1800)
    status, expected = run_on_linux(guest.disk, LINE, folder)
    assert status == 0 and expected, expected
    for machine in machines:
        result = guest.run(LINE, mem="512M", check=False, timeout=1800, **machine)
        assert (result.stdout, result.status) == (expected, 0), result.stderr
        check_image(guest.disk)


@pytest.mark.parametrize("packages", SCRIPTS)
def test_program(guest, packages, tmp_path):
    run_on_both(guest, packages, SCRIPTS[packages], tmp_path)


def test_days_work_with_few_buffers_and_with_many_harts(guest, tmp_path):
    titles = ["busybox-static", "sqlite3", "gcc libc6-dev make", "git"]
    script = "".join(f"mkdir {n}; (cd {n}\n{SCRIPTS[title]})\n" for n, title in enumerate(titles))
    run_on_both(guest, " ".join(titles), script, tmp_path, [{"nbuf": 8}, {"cpus": 8}])
