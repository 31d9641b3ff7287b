"""The image tools together with a running kernel."""

from disks import minix
from disks.damage import DAMAGE
from disks.samples import KIB, make_sample, noise, tree_of
from harness import check_image, tool


def test_the_guest_makes_a_file_system(guest, tmp_path):
    image = tmp_path / "second.img"
    image.write_bytes(noise(3000 * KIB))
    result = guest.run(
        "mkfs /dev/vdb; echo unforced $?; mkfs /dev/vdx; echo missing $?; "
        "mkfs --force --name-length 30 /dev/rvdb && mount /dev/vdb /mnt && "
        "echo made > /mnt/a-name-of-twenty-six-bytes; "
        "mkfs --force /dev/vdb; echo mkfs $?; fsck /dev/vdb; echo fsck $?; "
        "umount /mnt; fsck /dev/vdb; echo unmounted $?; sync; fsck -n /dev/vda; echo root $?; "
        "mkfs --size 1M /file.img && fsck /file.img; echo file $?", disk2=image, nbuf=8)
    assert result.stats == {"unforced": 1, "missing": 1, "mkfs": 1, "fsck": 8, "unmounted": 0,
                            "root": 0, "file": 0}
    assert result.stdout.count("is mounted") == 2
    assert tool("fsutil", image, "cat", "a-name-of-twenty-six-bytes").stdout == "made\n"
    check_image(image)


def test_the_guest_repairs_as_the_host_does(guest, tmp_path):
    image = make_sample(tmp_path)
    with minix.opened(image) as fs:
        for name in ("indirect_block_of_two_files", "lost_tree", "garbage_journal"):
            DAMAGE[name].apply(fs)
    (tmp_path / "twin.img").write_bytes(image.read_bytes())
    on_host = tool("fsck", tmp_path / "twin.img", check=False)
    in_guest = guest.run("fsck /dev/vdb", check=False, disk2=image)
    assert in_guest.status == on_host.status == 1
    assert in_guest.lines[:-1] == on_host.lines[:-1]
    assert tree_of(image) == tree_of(tmp_path / "twin.img")
    check_image(image)


def test_the_tools_refuse_a_running_guests_image_and_recover_a_killed_ones(guest, tmp_path):
    session = guest.session()
    session.run("echo acknowledged > /kept; sync")
    for command in (["fsck"], ["fsck", "-n"], ["mkfs", "--force"]):
        result = tool(*command, guest.disk, check=False)
        assert result.status != 0 and "running QEMU" in result.stderr
    for command in (["ls"], ["put", __file__, "/x"], ["install"]):
        assert "running QEMU" in tool("fsutil", guest.disk, *command, check=False).stderr
    assert session.run("cat /kept") == "acknowledged\n"
    session.terminate()
    session.finish()

    assert "to replay" in tool("fsck", "-n", guest.disk).stdout
    assert guest.run("cat /kept /new", files={"new": "put\n"}).lines == ["acknowledged", "put"]
