"""mkfs on the host."""

import os
import signal

import pytest

from disks import minix
from disks.samples import SMALL, make_sample, noise, spy, tree_of
from harness import check_image, tool

MIB = 1024 * 1024


def test_the_default_image_is_large_and_sparse(tmp_path):
    image = tmp_path / "disk.img"
    tool("mkfs", image)
    check_image(image)
    assert image.stat().st_size == (256 + 2 + 256) * MIB
    assert 2 * MIB <= image.stat().st_blocks * 512 < 3 * MIB  # the journal has no holes
    with minix.opened(image) as fs:
        assert (fs.super.magic, fs.super.zones, fs.super.inodes) == (0x4d5a, 256 * 1024, 32768)
        for header in fs.headers():
            assert (header.magic, header.version, header.blocks) == (b"FUGEJRNL", 1, 2048)
            assert (header.id, header.swap_blocks) == (fs.super.journal_id, 256 * 1024)
            assert header.checksum == minix.checksum(fs.data[header.offset:header.offset + 40])


@pytest.mark.parametrize("options", [
    "--size 16 --inodes 16", "--size=8193K --inodes=8191", "--size 8713 --inodes 8192",
    "--size 4G --inodes 65535", "--size 1M --name-length 30", "--size 1m --journal none",
    "--size 1M --journal 4M --swap 1M", "--size 1M --name-length 14", "--size 8M --inodes 70000",
    "--size 4G --name-length 14"])
def test_layouts_pass_both_checkers(tmp_path, options):
    tool("mkfs", *options.split(), tmp_path / "disk.img")
    check_image(tmp_path / "disk.img")


@pytest.mark.parametrize("options, says", [
    ("--size 3", "too small"), ("--size 1T", "needs a size"), ("--size -1", "needs a size"),
    ("--size 999G", "too large"), ("--size 99999999999999999999", "needs a size"),
    ("--name-length 14 --inodes 65536", "from 1 to 65535"), ("--inodes 0", "from 1"),
    ("--size 4G --inodes 1048576", "too many"),
    ("--name-length 20", "14 or 30"), ("--journal 8K", "from 256K"),
    ("--journal none --swap 1M", "needs a journal"), ("--sise 1M", "unknown option"),
    ("other.img", "only one image")])
def test_bad_options_make_nothing(tmp_path, options, says):
    result = tool("mkfs", *options.split(), "disk.img", check=False, cwd=tmp_path)
    assert result.status != 0 and says in result.stderr
    assert os.listdir(tmp_path) == []


@pytest.mark.parametrize("size", ["9G", "400G"])
def test_a_vast_disk_gets_as_many_inodes_as_fit(tmp_path, size):
    tool("mkfs", "--size", size, tmp_path / "disk.img")
    with minix.opened(tmp_path / "disk.img") as fs:
        assert 65500 < fs.super.first_data_zone <= 65535
    assert tool("fsutil", tmp_path / "disk.img", "ls").lines == []


def test_only_force_overwrites(tmp_path):
    image = make_sample(tmp_path)
    (tmp_path / "notes").write_text("precious")
    for path, says in ((image, "a file system"), (tmp_path / "notes", "data")):
        before = path.read_bytes()
        result = tool("mkfs", path, check=False)
        assert result.status == 1 and f"already holds {says}" in result.stderr
        assert path.read_bytes() == before
    tool("mkfs", "--force", *SMALL, image)
    assert tree_of(image) == {}


def test_a_blank_file_keeps_its_size_and_what_lay_further_in_is_forgotten(tmp_path):
    image = tmp_path / "disk.img"
    image.write_bytes(bytes(2048) + noise(4 * MIB - 2048))
    tool("mkfs", image)
    assert image.stat().st_size == 4 * MIB
    check_image(image)


@pytest.mark.parametrize("call", ["pwrite", "fsync"])
def test_a_failure_at_any_point_leaves_the_old_image(tmp_path, call):
    image = make_sample(tmp_path)
    before = image.read_bytes()
    for count in range(400):
        fault = spy(fail=f"{call} {count}")
        result = tool("mkfs", "--force", *SMALL, image, check=False, env=fault)
        if result.status == 0:
            break
        assert "cannot" in result.stderr and image.read_bytes() == before
        assert sorted(os.listdir(tmp_path)) == ["sample.img", "tree"]
    assert count > 2 and tree_of(image) == {}


def test_an_interrupt_waits_for_the_end(tmp_path):
    image = tmp_path / "disk.img"
    tool("mkfs", *SMALL, image, env=spy(fail="pwrite 2", signal=int(signal.SIGINT)))
    check_image(image)
    assert os.listdir(tmp_path) == ["disk.img"]
