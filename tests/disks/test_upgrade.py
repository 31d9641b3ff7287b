"""fsutil upgrade and fsutil grow, and the images that mkfs.minix makes and Linux fills.

minix-v1.img.gz and minix-v3.img.gz are from mkfs.minix 2.38. Linux 6.12 then ran this on each:

    mkdir -p notes/old; echo first > notes/a-name-of-thirty-bytes-exactly; seq 3000 > numbers
    ln numbers notes/again; ln -s notes/old link; echo start > sparse
    echo middle | dd of=sparse bs=1k seek=300 conv=notrunc
    echo end | dd of=sparse bs=1k seek=70000 conv=notrunc
    mknod null c 1 3; mknod disk b 0 2; mkfifo pipe; echo gone > gone; : > empty; rm gone
    chown 1000:100 numbers; chmod 4751 numbers; chmod 1777 notes/old
    touch -d '2001-02-03 04:05:06' numbers
"""

import os
import shutil
import signal
import stat

import pytest

from disks import minix
from disks.damage import DAMAGE
from disks.samples import (KIB, make_sample, noise, put_in_journal, refusal, small, spy, tree_of,
                           unpack)
from harness import check_image, host, tool

NUMBERS = "".join(f"{n}\n" for n in range(1, 3001))
LONG = "n" * 60


def everything(image):
    """All that there is to know of each file, but where its blocks lie."""
    fs = minix.Minix(image.read_bytes())
    return {path: (inode.number, inode.mode, inode.links, inode.uid, inode.gid, inode.atime,
                   inode.mtime, inode.ctime, fs.contents(inode),
                   inode.zones[0] * (stat.S_ISCHR(inode.mode) or stat.S_ISBLK(inode.mode)))
            for path, inode in {"/": fs["/"], **fs.walk()}.items()}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    image = make_sample(tmp_path_factory.mktemp("sample"), *small(1))
    tree = image.with_name("more")
    tree.mkdir()
    os.mkfifo(tree / "pipe")
    (tree / "fourteen-bytes").write_text("two names")
    os.link(tree / "fourteen-bytes", tree / "twin")
    tool("fsutil", image, "install", tree)
    with minix.opened(image) as fs:
        for inode in fs.inodes_in_use():
            inode.uid, inode.gid = 60000 + inode.number, 300 + inode.number
            inode.atime, inode.mtime, inode.ctime = (inode.number * n for n in (1, 1000, 2**24))
        fs["/one"].mode |= stat.S_ISUID
    return image


@pytest.fixture
def image(original, tmp_path):
    (tmp_path / "place").mkdir()
    return shutil.copyfile(original, tmp_path / "place" / "disk.img")


def test_an_upgrade_keeps_everything(image, tmp_path):
    (tmp_path / LONG).write_text("long")
    assert "`fsutil IMAGE upgrade`" in refusal(image, "put", tmp_path / LONG)
    before, free = everything(image), len(minix.Minix(image.read_bytes()).free_zones())
    image.chmod(0o640)
    (tmp_path / "link").symlink_to(image)
    assert "format 2" in tool("fsutil", tmp_path / "link", "upgrade").stdout
    assert everything(image) == before and stat.S_IMODE(image.stat().st_mode) == 0o640
    with minix.opened(image) as fs:
        assert (fs.super.magic, len(fs.free_zones()), fs.headers()[0].blocks) == (0x4d5a, free, 256)
    tool("fsutil", image, "put", tmp_path / LONG)
    check_image(image)
    tool("fsutil", image, "upgrade", env=spy(log=tmp_path / "writes"))
    assert not (tmp_path / "writes").exists()


def test_a_full_disk_is_upgraded_though_its_directories_grow(image, tmp_path):
    for i, size in enumerate(2**n for n in range(20, 9, -1) for _ in range(2)):
        (tmp_path / "fill").write_bytes(noise(size))
        tool("fsutil", image, "put", tmp_path / "fill", f"/many/fill{i}", check=False, env=spy())
    assert minix.Minix(image.read_bytes()).free_zones() == []
    before = everything(image)
    tool("fsutil", image, "upgrade")
    assert everything(image) == before
    check_image(image)


def test_the_log_is_replayed_first_and_orphans_are_dropped(tmp_path):
    image, recovered = unpack("version-1", tmp_path), tmp_path / "recovered.img"
    tool("fsck", shutil.copyfile(image, recovered))
    tool("fsutil", image, "upgrade")
    assert everything(image) == everything(recovered) and "/notes/final" in everything(image)
    check_image(image)


@pytest.mark.parametrize("command", ["upgrade", "grow 3M"])
@pytest.mark.parametrize("call, number", [("pwrite", None), ("pread", None), ("fsync", None),
                                          ("pwrite", signal.SIGKILL), ("fsync", signal.SIGKILL),
                                          ("pwrite", signal.SIGINT)])
def test_a_failure_or_a_kill_at_any_point_loses_nothing(image, tmp_path, command, call, number):
    (tmp_path / "new").write_text("journaled")
    put_in_journal(image, tmp_path / "new", "/new")
    before, count = image.read_bytes(), 0
    wanted = tree_of(image) | {"/new": (stat.S_IFREG | 0o644, (9, {0: b"journaled"}))}
    while image.read_bytes() == before:
        fault = spy(fail=f"{call} {count}", **{"signal": int(number)} if number else {})
        result = tool("fsutil", image, *command.split(), check=False, env=fault)
        if number != signal.SIGKILL:
            assert os.listdir(image.parent) == ["disk.img"]
            assert (result.status == 0) == (image.read_bytes() != before), result
            assert result.status == 0 or result.stderr
        count += 1 + count // 2
    assert count > 5 and os.listdir(image.parent) == ["disk.img"]
    assert tree_of(image).keys() == wanted.keys()
    assert all(tree_of(image)[path][1] == wanted[path][1]
               for path in ("/new", "/double", "/sparse"))
    check_image(image)


@pytest.mark.parametrize("name", ["lost_file", "wild_direct_block", "garbage_journal"])
def test_a_damaged_image_is_left_for_fsck(image, name):
    with minix.opened(image) as fs:
        DAMAGE[name].apply(fs)
    assert "run fsck" in refusal(image, "upgrade")


@pytest.mark.parametrize("upgraded", [False, True])
def test_growing_keeps_everything_and_the_format(image, tmp_path, upgraded):
    if upgraded:
        tool("fsutil", image, "upgrade")
    before, magic = everything(image), minix.Minix(image.read_bytes()).super.magic
    (tmp_path / "large").write_bytes(noise(3000 * KIB))
    advice = refusal(image, "put", tmp_path / "large").split("`")[1].split()
    tool(*(image if word == "IMAGE" else word for word in advice))
    assert everything(image) == before and minix.Minix(image.read_bytes()).super.magic == magic
    tool("fsutil", image, "put", tmp_path / "large")
    tool("fsutil", image, "grow", "16M", 5000)
    assert minix.Minix(image.read_bytes()).super.inodes == 5000
    check_image(image)
    assert "cannot shrink" in refusal(image, "grow", "1M")
    assert "needs a size" in refusal(image, "grow", "much")
    assert "too many" in refusal(image, "grow", "16M", 2_000_000 if upgraded else 70_000)


def check_what_linux_wrote(image):
    def fsutil(*arguments):
        return tool("fsutil", image, *arguments)

    assert fsutil("cat", "notes/again", "link/../a-name-of-thirty-bytes-exactly").stdout == \
        NUMBERS + "first\n"
    fsutil("get", "sparse", image.parent)
    with open(image.with_name("sparse"), "rb") as sparse:
        first = b"start\n".ljust(300 * KIB, b"\0") + b"middle\n"
        assert sparse.read(301 * KIB).strip(b"\0") == first
        assert sparse.seek(70_000 * KIB - 1) and sparse.read() == b"\0end\n"
    lines = {line.split()[-1]: " ".join(line.split()) for line in fsutil("ls", "-l").lines}
    assert sorted(lines) == "disk empty notes notes/old null numbers pipe sparse".split()
    assert lines["numbers"] == "-rwsr-x--x 2 1000 100 13893 2001-02-03 04:05 numbers"
    assert lines["null"].startswith("crw-r--r-- 1 0 0 1, 3") and lines["pipe"].startswith("p")


@pytest.mark.parametrize("name", ["minix-v1", "minix-v3"])
def test_what_linux_wrote_is_read_and_upgraded(tmp_path, name):
    image = unpack(name, tmp_path)
    check_what_linux_wrote(image)
    tool("fsutil", image, "upgrade")
    check_what_linux_wrote(image)
    check_image(image)
    with minix.opened(image) as fs:
        assert fs.super.journal_id != 0 and len(fs.blocks(fs["/sparse"])) == 3


def test_the_kernel_mounts_v3_and_names_the_way_out_of_v1(guest, tmp_path):
    image = unpack("minix-v3", tmp_path)
    result = guest.run(f"mount /dev/vdb /mnt && cat /mnt/notes/again && cp /README /mnt/{LONG}",
                       disk2=image)
    assert result.stdout == NUMBERS and f"/{LONG}" in tree_of(image)
    check_image(image)
    result = guest.run("mount /dev/vdb /mnt", disk2=unpack("minix-v1", tmp_path), check=False)
    assert result.status != 0 and "Minix v1" in result.kernel and "upgrade" in result.kernel


@pytest.mark.parametrize("length", [14, 30])
def test_a_plain_mkfs_minix_image_is_written_only_after_an_upgrade(tmp_path, length):
    image = tmp_path / "disk.img"
    image.write_bytes(bytes(1440 * KIB))
    host("mkfs.minix", "-n", length, image)
    assert tool("fsutil", image, "ls").lines == []
    for command in (["install"], ["put", __file__], ["grow", "4M"]):
        assert "upgrade" in refusal(image, *command)
    tool("fsutil", image, "upgrade")
    tool("fsutil", image, "put", __file__)
    check_image(image)
