"""A disk of each format, as a kernel left it at a power cut. Every release must recover them.

Never make the images anew. Before the cut, the guest ran this on each:

    seq 5000 > numbers; mkdir notes; echo first > notes/draft; echo old > kept; sync
    echo 'all that sync acknowledged' > new; mv new kept; mv notes/draft notes/final
    ln -s notes/final link; ln kept again; seq 3000 > open; sleep 1000 < open & sleep 1
    rm open; sync

On format 2, it also gave `kept` the name LONGEST before the last sync.
"""

import hashlib
import stat

import pytest

from disks import minix
from disks.samples import tree_of, unpack
from harness import check_image, host, tool

SHA256 = {
    "version-1": "000878ecdd78afa9610a783c5875470201d30346a4ef798111bbed13862ecfdf",
    "version-2": "bee7c6120de0de9a2e6bee628697021b2de66f636c0a127ce97c5da773ac62fd",
}

LONGEST = "/a-name-of-sixty-bytes-which-is-the-most-that-format-two-has."
NAMES = {"version-1": ["/again", "/kept", "/link", "/notes", "/notes/final", "/numbers"]}
NAMES["version-2"] = [LONGEST, *NAMES["version-1"]]
FILES = "again kept link notes/final numbers".split()
CONTENTS = ["all that sync acknowledged"] * 2 + ["first"] * 2 + [str(n + 1) for n in range(5000)]


@pytest.fixture(params=SHA256)
def image(request, tmp_path):
    image = unpack(request.param, tmp_path)
    assert hashlib.sha256(image.read_bytes()).hexdigest() == SHA256[request.param]
    assert tree_of(image) == {}, "the files are in the journal alone"
    return image


def test_the_tools_read_and_recover_it(image):
    assert tool("fsutil", image, "cat", *FILES).lines == CONTENTS
    assert "1 file that was unlinked but still open reclaimed" in tool("fsck", image).stdout
    assert sorted(tree_of(image)) == NAMES[image.stem]
    check_image(image)


def test_the_kernel_reads_and_recovers_it(guest, image):
    read = f"/dev/vdb /mnt && (cd /mnt && cat {' '.join(FILES)}) && umount /mnt"
    assert guest.run(f"mount -r {read} && mount {read}", disk2=image).lines == CONTENTS * 2
    assert sorted(tree_of(image)) == NAMES[image.stem]
    check_image(image)


def test_fsck_minix_keeps_off_what_a_killed_guest_leaves(guest, image):
    session = guest.session(disk2=image)
    session.run("mount /dev/vdb /mnt; echo late > /mnt/late; sync")
    session.terminate()
    session.finish()
    before = image.read_bytes()
    assert "bad magic" in host("fsck.minix", "-fa", image, check=False).stderr
    assert image.read_bytes() == before
    tool("fsck", image)
    assert "/late" in tree_of(image)
    check_image(image)


def test_install_gives_it_the_devices_that_later_releases_added(image):
    tool("fsutil", image, "install", "--grow")
    wanted = {"tty": (5, 0), "random": (1, 9), "urandom": (1, 9), "stdin": (22, 0),
              "stdout": (22, 1), "stderr": (22, 2), "fd/0": (22, 0), "fd/63": (22, 63)}
    with minix.opened(image) as fs:
        assert {name: divmod(fs[f"/dev/{name}"].zones[0], 256) for name in wanted} == wanted
        assert {fs[f"/dev/{name}"].mode for name in wanted} == {stat.S_IFCHR | 0o666}
    assert tool("fsutil", image, "cat", *FILES).lines == CONTENTS
    check_image(image)
