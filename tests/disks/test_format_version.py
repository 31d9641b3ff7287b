"""A disk of format version 1, as a kernel left it at a power cut. Every release must recover it.

Never make the image anew. Before the cut, the guest ran this on it:

    seq 5000 > numbers; mkdir notes; echo first > notes/draft; echo old > kept; sync
    echo 'all that sync acknowledged' > new; mv new kept; mv notes/draft notes/final
    ln -s notes/final link; ln kept again; seq 3000 > open; sleep 1000 < open & sleep 1
    rm open; sync
"""

import gzip
import hashlib

import pytest

from disks.samples import tree_of
from harness import ROOT, check_image, tool

PACKED = ROOT / "tests" / "disks" / "version-1.img.gz"
SHA256 = "000878ecdd78afa9610a783c5875470201d30346a4ef798111bbed13862ecfdf"

NAMES = ["/again", "/kept", "/link", "/notes", "/notes/final", "/numbers"]
FILES = "again kept link notes/final numbers".split()
CONTENTS = ["all that sync acknowledged"] * 2 + ["first"] * 2 + [str(n + 1) for n in range(5000)]


@pytest.fixture
def image(tmp_path):
    image = tmp_path / "version-1.img"
    image.write_bytes(gzip.decompress(PACKED.read_bytes()))
    assert hashlib.sha256(image.read_bytes()).hexdigest() == SHA256
    assert tree_of(image) == {}, "the files are in the journal alone"
    return image


def test_the_tools_read_and_recover_it(image):
    assert tool("fsutil", image, "cat", *FILES).lines == CONTENTS
    assert "1 file that was unlinked but still open reclaimed" in tool("fsck", image).stdout
    assert sorted(tree_of(image)) == NAMES
    check_image(image)


def test_the_kernel_reads_and_recovers_it(guest, image):
    read = f"/dev/vdb /mnt && (cd /mnt && cat {' '.join(FILES)}) && umount /mnt"
    assert guest.run(f"mount -r {read} && mount {read}", disk2=image).lines == CONTENTS * 2
    assert sorted(tree_of(image)) == NAMES
    check_image(image)
