"""What the cache saves, as bcstat counts it in the guest."""

import time

from harness import copy_image, tool

MAKE_FILE = "dd if=/dev/zero of=/file bs=64k count=16 status=none"
READ_FILE = "dd if=/file of=/dev/null bs=4k status=none"
WARM_UP = "dd if=/dev/zero of=/warm bs=1k count=1 status=none && sh -c sync"


def measure(guest, *commands, **options):
    """The counters over each command in turn, in one boot. The update daemon stays out of it."""
    line = " && echo --- && ".join([WARM_UP] + [f"bcstat sh -c '{text}'" for text in commands])
    sections = guest.run(line, boot="update=3600", **options).stdout.split("---\n")[1:]
    return [{name: int(value) for name, value in map(str.split, section.splitlines())}
            for section in sections]


def test_the_second_read_of_a_mebibyte_reads_nothing(guest):
    guest.run(MAKE_FILE)
    first, second = measure(guest, READ_FILE, READ_FILE)
    assert first["blocks_read"] >= 1024
    assert first["readahead_used"] >= 900
    assert second["blocks_read"] == 0
    assert second["hits"] >= 1024


def test_writing_byte_by_byte_writes_each_block_once(guest):
    stats, = measure(guest, "dd if=/dev/zero of=/file bs=1 count=64k status=none && sync")
    assert stats["delayed_writes"] >= 65536
    assert 64 <= stats["blocks_written"] < 100


def test_writing_whole_blocks_reads_no_data_block(guest):
    guest.run(f"{MAKE_FILE} && cp /file /other")
    rewrite = "dd if=/dev/zero conv=notrunc status=none"
    whole, halves, new = measure(guest, f"{rewrite} of=/file bs=1k count=1024",
                                 f"{rewrite} of=/other bs=512 count=2048",
                                 f"{rewrite} of=/new bs=1k count=1024")
    # An inode's block, five indirect blocks and the maps may still be read.
    assert whole["blocks_read"] <= 10
    assert new["blocks_read"] <= 10
    assert halves["blocks_read"] >= 1024


def survives_power_cut(guest, path):
    image = copy_image(guest.disk, guest.folder / "cut.img")
    tool("fsck", image, check=False)
    return tool("fsutil", image, "cat", path, check=False).stdout == "data\n"


def test_a_write_is_delayed(guest):
    console = guest.session(boot="update=3600")
    console.run("echo data > /file; sleep 1")
    assert not survives_power_cut(guest, "/file")
    console.run("sync")
    assert survives_power_cut(guest, "/file")


def test_the_update_daemon_bounds_the_age_of_data(guest):
    """Nobody calls sync, and the block is dirtied again all the time."""
    console = guest.session(boot="update=1")
    console.run("while true; do echo data 1<> /file; sleep 0.1; done &")
    deadline = time.monotonic() + 60  # one period, and room for a loaded host
    while not survives_power_cut(guest, "/file"):
        assert time.monotonic() < deadline
        time.sleep(0.3)
