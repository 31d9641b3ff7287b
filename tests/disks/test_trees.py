"""Ordinary trees, put into an image by fsutil and by the launcher."""

import os
import re
import socket
import stat

import pytest

from disks import minix
from disks.samples import KIB, SMALL, noise, refusal, small, spy, tree_of
from harness import LAUNCH_FAILED, check_image, host, tool


@pytest.fixture
def image(tmp_path):
    tool("mkfs", *SMALL, tmp_path / "disk.img")
    return tmp_path / "disk.img"


@pytest.fixture
def tree(tmp_path):
    (tmp_path / "tree").mkdir()
    return tmp_path / "tree"


def install(image, *arguments):
    """What it said, and whether it wrote."""
    log = image.with_name("writes")
    log.unlink(missing_ok=True)
    said = tool("fsutil", image, "install", *arguments, env=spy(log=log)).stderr
    check_image(image)
    return said, log.exists()


def numbers(image, *paths):
    with minix.opened(image) as fs:
        return [(fs[path].number, fs[path].links) for path in paths]


@pytest.mark.parametrize("format", [1, 2])
def test_every_unfit_file_is_named_before_any_is_copied(tmp_path, tree, format):
    image = tmp_path / "disk.img"
    tool("mkfs", *small(format), image)
    for name in ("fine", "a-very-long-name.txt", "ünïcödé-nämé", "é" * 31):
        (tree / name).write_text("")
    with open(tree / "vast", "wb") as vast:
        vast.truncate(2**31)
    (tree / "far").symlink_to("x" * 1024)
    message = refusal(image, "put", tree)
    assert f"{tree}/{'é' * 31}: name has 62 bytes" in message and "(shorten it)" in message
    assert "vast: is larger than" in message and "far: link's target is longer" in message
    assert ("a-very-long-name.txt: name has 20 bytes, the limit is 14" in message) == (format == 1)
    assert ("name has 18 bytes" in message) == (format == 1)
    assert "is the image itself" in refusal(image, "put", image)
    assert "is a device" in refusal(image, "put", "/dev/null")


def test_a_clash_with_a_directory_is_found_before_any_file_is_copied(image, tree):
    (tree / "z").mkdir()
    (tree / "zz").write_text("")
    install(image, tree)
    (tree / "z").rename(tree / "other")
    (tree / "zz").rename(tree / "z")
    (tree / "other").rename(tree / "zz")
    (tree / "a").write_text("new")
    message = refusal(image, "install", tree)
    assert "z: the image has a directory" in message and "zz: is a directory, but" in message


def test_hard_links_follow_the_hosts(image, tree, tmp_path):
    (tree / "d").mkdir()
    (tree / "b").write_text("one")
    os.link(tree / "b", tree / "d" / "c")
    install(image, tree)
    (first, links), second = numbers(image, "/b", "/d/c")
    assert links == 2 and second == (first, 2)
    assert install(image, tree) == ("", False)

    (tree / "b").write_text("two")
    os.link(tree / "b", tree / "a")
    install(image, tree)
    assert len(set(numbers(image, "/a", "/b", "/d/c"))) == 1
    assert tool("fsutil", image, "cat", "d/c").stdout == "two"
    tool("fsutil", image, "get", "/", tmp_path / "out")
    assert (tmp_path / "out" / "a").samefile(tmp_path / "out" / "d" / "c")

    (tree / "b").unlink()
    (tree / "b").write_text("two")
    install(image, tree)
    assert [links for _, links in numbers(image, "/a", "/b", "/d/c")] == [2, 1, 2]


def test_any_change_is_noticed_whatever_its_time_and_size(image, tree):
    def write(*parts, size=3000 * KIB):
        with open(tree / "f", "wb") as file:
            for offset, data in parts:
                file.seek(offset)
                file.write(data)
            file.truncate(size)
        os.utime(tree / "f", (1, 1))
        assert install(image, tree)[1] and not install(image, tree)[1]
        assert tool("fsutil", image, "cat", "f").output == (tree / "f").read_bytes()

    write()
    write((3000 * KIB - 1, b"x"))
    write((3000 * KIB - 1, b"y"))
    write((5, b"y"), (900 * KIB, noise(300 * KIB)))
    write((5, b"y"), (900 * KIB, noise(300 * KIB)), (600 * KIB, b"in the hole"))
    write((5, b"y"), (900 * KIB, noise(200 * KIB)), size=3000 * KIB + 7)
    write((0, noise(200 * KIB + 1)), size=200 * KIB + 1)
    write((0, noise(200 * KIB) + b"!"), size=200 * KIB + 1)


def test_the_largest_file_stays_a_hole(image, tree):
    with open(tree / "f", "wb") as file:
        file.seek(2**31 - 2)
        file.write(b"!")
    install(image, tree)
    assert tree_of(image)["/f"][1] == (2**31 - 1, {2**21 - 1: bytes(1022) + b"!"})


def test_fifos_are_carried_and_sockets_left_out(image, tree, tmp_path, monkeypatch):
    os.mkfifo(tree / "pipe", 0o640)
    monkeypatch.chdir(tree)
    with socket.socket(socket.AF_UNIX) as daemon:
        daemon.bind("daemon")
    said, _ = install(image, tree)
    assert "daemon: warning: is a socket" in said and "/daemon" not in tree_of(image)
    assert tree_of(image)["/pipe"] == (stat.S_IFIFO | 0o640, None)
    assert install(image, "--quiet", tree) == ("", False)
    tool("fsutil", image, "get", "/", tmp_path / "out")
    assert (tmp_path / "out" / "pipe").is_fifo()


def test_a_link_that_leaves_the_tree_is_copied_with_a_warning(image, tree):
    (tree / "d" / "e").mkdir(parents=True)
    inside = {"d/up": "..", "d/e/across": "../../d/./e", "rooted": "/d/e", "dangling": "none"}
    outside = {"parent": "..", "d/e/around": "../.././../tree", "host": str(tree), "d/os": "/etc"}
    for name, target in {**inside, **outside}.items():
        (tree / name).symlink_to(target)
    said, _ = install(image, tree)
    assert sorted(re.findall(rf"{tree}/(\S+): warning", said)) == sorted(outside)
    assert tree_of(image)["/d/os"][1] == (4, {0: b"/etc"})
    assert install(image, tree) == ("", False)


def test_a_device_takes_the_place_of_a_plain_file_and_keeps_its_contents(image, tree):
    (tree / "dev").mkdir()
    for name, text in {"null": "", "zero": "output", "zero.old": "older"}.items():
        (tree / "dev" / name).write_text(text)
    tool("fsutil", image, "put", tree / "dev")
    assert "zero.2" in install(image)[0]
    found = tree_of(image)
    assert stat.S_ISCHR(found["/dev/null"][0]) and stat.S_ISCHR(found["/dev/zero"][0])
    assert "/dev/null.old" not in found
    assert tool("fsutil", image, "cat", "dev/zero.2", "dev/zero.old").stdout == "outputolder"
    assert install(image) == ("", False)


def test_a_tree_that_fits_to_the_block_is_taken_and_one_more_is_not(image, tree, tmp_path):
    for i in range(130):
        (tree / str(i)).write_bytes(noise(i * 70))
    with open(tree / "sparse", "wb") as sparse:
        for offset in (8, 300, 600, 70_000, 140_000):
            sparse.seek(offset * KIB)
            sparse.write(b"x")
    (tree / "dense").write_bytes(noise(600 * KIB))
    install(image, tree)
    with minix.opened(image) as fs:
        size = fs.super.zones - len(fs.free_zones())
    tool("mkfs", "--force", *SMALL, "--size", size - 1, image)
    assert "is full" in refusal(image, "install", tree)
    tool("mkfs", "--force", *SMALL, "--size", size, image)
    install(image, tree)


def test_inode_numbers_go_past_65535(guest, image, tree):
    tool("mkfs", "--force", "--size", "8M", "--inodes", 70_000, "--swap", "none", image)
    (tree / "z").mkdir()
    (tree / "z" / "last").write_text("last\n")
    with minix.opened(image) as fs:
        fs.put(2, b"\xff" * (65536 // 8))
    tool("fsutil", image, "put", tree / "z")
    result = guest.run("mount /dev/vdb /mnt && cd /mnt/z && mkdir d && mv last d && cd d && "
                       "pwd && cat ../d/last && stat -c %i . last", disk2=image)
    assert result.lines[:2] == ["/mnt/z/d", "last"] and min(map(int, result.lines[2:])) > 65535
    assert "unused but marked in use: corrected\n" in tool("fsck", image, check=False).stdout
    tool("fsutil", image, "grow", "9M")
    assert tool("fsutil", image, "cat", "z/d/last").stdout == "last\n"
    check_image(image)


def test_a_tree_of_many_small_files_gets_its_inodes(image, tree):
    for i in range(600):
        (tree / str(i)).touch()
    assert "no free inode" in refusal(image, "install", tree)
    install(image, "--size=2M", tree)
    with minix.opened(image) as fs:
        assert fs.super.zones == 2 * KIB and len(fs.walk()) > 600


def test_a_git_work_tree_boots_and_comes_back_whole(guest, tree, tmp_path):
    work = tree / "my wörk"
    work.mkdir()
    (work / "producer_consumer.c").write_text("int main(void) { return 42; }\n")
    git = ["git", "-C", work, "-c", "user.name=a", "-c", "user.email=a@example.org"]
    for command in ("init", "add .", "commit -m first", "gc", "commit --allow-empty -m second"):
        host(*git, *command.split())
    result = guest.run("cp -r '/my wörk' /copy; producer_consumer", files=tree, progs=work,
                       check=False)
    assert result.status == 42, result
    tool("fsutil", guest.disk, "get", "/copy", tmp_path / "out")
    host("diff", "-r", work, tmp_path / "out")
    host("git", "-C", tmp_path / "out", "fsck", "--strict")


def test_the_launcher_names_the_users_own_path_and_the_way_out(guest, tree, tmp_path):
    guest.disk = tmp_path / "old disk.img"
    tool("mkfs", *small(1), "--size", "8M", guest.disk)
    (tree / "producer_consumer.c").write_text("int main(void) { return 0; }\n")
    before = guest.disk.read_bytes()
    result = guest.run("producer_consumer", progs=tree, check=False)
    assert result.status == LAUNCH_FAILED and guest.disk.read_bytes() == before
    assert f"{tree}/producer_consumer.c: name has 17 bytes" in result.stderr
    host("sh", "-c", result.stderr.split("`")[1])
    guest.run("producer_consumer", progs=tree)


def test_a_new_disk_is_not_made_for_a_tree_that_cannot_go_on_it(guest, tree):
    guest.disk.unlink()
    (tree / "large").write_bytes(bytes(8000 * KIB))
    assert "use DISK_SIZE=" in guest.run("true", files=tree, disk_size="8M", check=False).stderr
    (tree / ("n" * 61)).write_text("")
    assert f"{tree}/nnn" in guest.run("true", files=tree, check=False).stderr
    assert os.listdir(guest.folder) == []


def test_disk_size_sets_a_new_disk_and_enlarges_an_old_one(guest, tree):
    def size():
        with minix.opened(guest.disk) as fs:
            return fs.super.zones // KIB

    guest.disk.unlink()
    guest.run("echo mine > /mine", refresh=True, disk_size="8M")
    assert size() == 8
    (tree / "large").write_bytes(bytes(8000 * KIB))
    result = guest.run("true", files=tree, check=False)
    assert result.status == LAUNCH_FAILED and "keeps every file" in result.stderr
    advised = int(re.search(r"DISK_SIZE=(\d+)M", result.stderr)[1])
    assert guest.run("cat /mine", files=tree, disk_size=f"{advised}M").stdout == "mine\n"
    assert size() == advised


def test_a_missing_disk_is_made_large_enough(guest, tree):
    guest.disk.unlink()
    with open(tree / "large", "wb") as large:
        os.posix_fallocate(large.fileno(), 0, 260 * KIB * KIB)
    assert guest.run("stat -c %s /large", files=tree).lines == [str(260 * KIB * KIB)]
    guest.disk.unlink()
    (tree / "large").unlink()
