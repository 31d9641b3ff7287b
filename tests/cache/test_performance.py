"""What makes Fugue fast, held to counts and never to the clock."""

import re

import pytest

from harness import ROOT, make

BENCH = ROOT / "tests" / "bench"


@pytest.fixture(scope="module")
def machine(shared_guest):
    """A guest whose disk holds probe and its file of 4096 blocks."""
    shared_guest.run("probe write 4096 64", progs=BENCH)
    shared_guest.defaults["boot"] = "update=3600"
    return shared_guest


def counts(machine, rows, **options):
    return machine.bcstat(f"probe {rows}", before="probe", **options)


@pytest.mark.parametrize("step", [1, 64])
def test_read_ahead_does_not_evict_its_own_unread_blocks(machine, step):
    stats = counts(machine, f"read 4096 {step}", nbuf=8)
    assert stats["readahead"] > 4000
    assert stats["readahead_used"] == stats["readahead"]


def test_read_ahead_stops_for_random_access(machine):
    stats = counts(machine, "random 1000 4096", nbuf=256)
    assert stats["misses"] > 800
    assert stats["readahead"] < 10


def test_a_sequential_read_takes_few_requests(machine):
    stats = counts(machine, "read 4096 4")
    assert stats["blocks_read"] >= 4096
    assert stats["disk_requests"] < 80


def test_read_ahead_resumes_after_a_cached_part(machine):
    stats = machine.bcstat("probe read 4096 4", before="probe read 1024 4")
    assert stats["readahead_used"] > 2400
    assert stats["disk_requests"] < 80


def test_a_sequential_write_takes_few_requests(machine):
    stats = counts(machine, "append 4096 4095")
    assert stats["blocks_written"] >= 4096
    assert stats["disk_requests"] < 80


def test_a_long_write_is_flushed_before_anyone_asks(guest):
    stats = guest.bcstat("dd if=/dev/zero of=/big bs=65536 count=200", nbuf=256, boot="update=3600")
    assert (stats["commits"], stats["disk_flushes"]) == (0, 1)


def test_each_idea_can_be_switched_off(machine):
    assert counts(machine, "read 512 4", boot="readahead=off")["readahead"] == 0
    unmerged = counts(machine, "read 512 4", boot="merge=off")
    assert unmerged["disk_requests"] >= unmerged["blocks_read"] >= 512
    undelayed = counts(machine, "append 100 0", boot="delwri=off")
    assert undelayed["delayed_writes"] == 0
    assert undelayed["blocks_written"] >= 100


def test_the_work_of_an_fsync_does_not_grow_with_the_pool(machine):
    def work(nbuf):
        stats = machine.bcstat("probe fsync 50 1", before="probe read 4096 64 fsync 1 1", nbuf=nbuf)
        return stats["hits"] + stats["misses"], stats["blocks_written"], stats["disk_flushes"]

    for small, large in zip(work(1000), work(50000)):
        assert large <= small * 1.1


def test_osbench_runs_and_checks_what_it_reads(guest):
    for phase in ("fresh", "cold"):
        assert guest.run(f"/bin/osbench {phase}", progs=BENCH).lines[-1] == "@done 0"


def test_profile_names_the_function_that_takes_the_time(guest, tmp_path):
    (tmp_path / "spin.c").write_text("""
        #include <sys/times.h>
        __attribute__((noinline)) void burn(void) { for (volatile int i = 0; i < 1000000; i++) {} }
        int main(void) { struct tms t; do { burn(); times(&t); } while (t.tms_utime < 30); }
    """)
    report = make("profile", f"DISK={guest.disk}", f"PROGS={tmp_path}", "CMD=spin; echo over")
    assert report.lines[0] == "over"
    assert int(re.search(r"(\d+) +\S+% +spin +burn$", report.stdout, re.MULTILINE)[1]) >= 20
    assert re.search(r"\(kernel\) +\w+$", report.stdout, re.MULTILINE)


def test_files_that_grow_by_turns_still_lie_in_long_runs(guest):
    guest.run("turns", progs={"turns": """
        #include <fcntl.h>
        #include <unistd.h>
        int main(void) {
            static char block[1024];
            int a = open("/a", O_CREAT | O_WRONLY, 0644), b = open("/b", O_CREAT | O_WRONLY, 0644);
            for (int i = 0; i < 2048; i++) {
                if (write(a, block, 1024) != 1024 || write(b, block, 1024) != 1024) { return 1; }
            }
        }
    """})
    stats = guest.bcstat("cmp /a /b", before="cmp /dev/null /dev/null")
    assert stats["blocks_read"] >= 4096
    assert stats["disk_requests"] < 200
