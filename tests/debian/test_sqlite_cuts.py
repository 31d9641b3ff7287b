"""SQLite's commits under the sweep of power cuts, judged by the host's SQLite and by the guest's.

After each commit the guest writes a note to a second disk, which shares the root's log of writes.
"""

import random
import shutil
import sqlite3
from bisect import bisect_right
from contextlib import closing

import pytest

from crash import rig
from crash.campaign import distinct_states, scratch_folder
from crash.writes import FLUSH, NONE, Cut, History, read_log
from harness import check_image, tool

COMMITS = 30
STATES = 400
BOOTS = 4

# Each commit adds rows, rewrites old ones and frees pages. Every row has the last commit's number.
COMMIT = """\
begin;
insert into t select {n}, 0, randomblob(700) from generate_series(1, 8);
delete from t where born = {n} - 5;
update t set seen = {n};
commit;
.shell dd if=/dev/zero of=/dev/rvdb bs=1024 count=1 2>/dev/null
"""
SUMMARY = "select count(*), total(born), total(seen) from t"


def summary_after(commits):
    born = range(max(1, commits - 4), commits + 1)
    return 8 * len(born), 8 * sum(born), 8 * len(born) * commits


def record(guest, journal, synchronous, machine, scratch):
    """Returns the History, and the positions in it at which commits had been acknowledged."""
    tool("mkfs", "--force", "--size=36M", "--swap=none", "--journal=256K", guest.disk)
    script = f"pragma synchronous={synchronous}; pragma wal_autocheckpoint=60;\n"
    script += "".join(COMMIT.format(n=n) for n in range(1, COMMITS + 1))
    guest.run(f"mkdir /data && sqlite3 /data/db 'pragma journal_mode={journal};"
              "create table t(born, seen, filling); create index i on t(seen, born)'",
              debs="sqlite3", files={"commits": script}, disk_size="36M", timeout=1800)
    base = guest.disk.read_bytes()
    status, output = rig.boot(machine, base, "sqlite3 -bail /data/db </commits", scratch / "log",
                              scratch)
    assert status == 0, output
    history = History(base, read_log((scratch / "log").read_bytes()))
    notes = [position + 1 for position, event in enumerate(history.events)
             if event is not FLUSH and event.block >= history.blocks]
    assert len(notes) == COMMITS
    return history, notes


def recover_on_host(disk, scratch):
    image, folder = scratch / "cut.img", scratch / "data"
    image.write_bytes(disk)
    tool("fsck", image)
    check_image(image)
    shutil.rmtree(folder, ignore_errors=True)
    tool("fsutil", image, "get", "/data", folder)
    with closing(sqlite3.connect(folder / "db")) as database:
        assert database.execute("pragma integrity_check").fetchall() == [("ok",)]
        return database.execute(SUMMARY).fetchone()


# With a rollback journal a commit is the journal's unlink, which only `extra` has SQLite sync.
@pytest.mark.parametrize("journal, synchronous, nbuf, may_lose", [
    ("delete", "extra", 0, 0), ("delete", "extra", 8, 0), ("delete", "full", 0, 1),
    ("wal", "full", 0, 0), ("wal", "full", 8, 0)])
def test_acknowledged_commits_survive(guest, journal, synchronous, nbuf, may_lose):
    machine, rng = rig.Machine(nbuf=nbuf), random.Random(1)
    with scratch_folder() as scratch:
        history, notes = record(guest, journal, synchronous, machine, scratch)
        cuts = (cut for part in ([Cut(note, NONE) for note in notes], history.cuts(rng, notes))
                for cut in part)
        judged = 0
        for cut, disk in distinct_states(history, cuts, STATES, lambda at: bisect_right(notes, at)):
            told = bisect_right(notes, cut.position)
            found = recover_on_host(disk, scratch)
            assert found in map(summary_after, range(max(0, told - may_lose), told + 2)), cut
            judged += 1
            if judged % (STATES // BOOTS) == STATES // BOOTS // 2:
                line = f"sqlite3 /data/db 'pragma integrity_check; {SUMMARY}'"
                _, output = rig.boot(machine, disk, line, scratch / "log", scratch)
                assert "ok\n" + "|".join(map(str, found)) in output, cut
        print(f"{judged} states")
        assert judged > STATES // 2
