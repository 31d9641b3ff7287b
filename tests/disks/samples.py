"""Small images for the tests of the tools."""

import gzip
import random
import shlex
from pathlib import Path

from harness import BUILD, tool

from .minix import BLOCK, NAME_LENGTHS, Minix

KIB = 1024
SMALL = ("--size", "2M", "--inodes", "256", "--journal", "256K", "--swap", "none")


def noise(size, seed=0):
    return random.Random(seed).randbytes(size)


def write_tree(folder):
    """Something of every shape: direct to triple indirect, a hole, a link, nested directories."""
    files = {"one": b"one\n", "two": noise(3 * KIB, 2), "single": noise(20 * KIB, 3),
             "double": noise(300 * KIB + 5, 4), "empty": b"", "a/note": b"a note\n",
             "a/b/deep": noise(1500, 5), "a/b/c/deepest": b"bottom\n", "z/last": b"last\n"}
    files.update({f"many/f{i}": f"file {i}\n".encode() for i in range(70)})
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    with open(folder / "sparse", "wb") as sparse:
        sparse.write(b"start")
        sparse.seek(70_000 * KIB)
        sparse.write(b"end")
    (folder / "link").symlink_to("a/note")
    return folder


def make_sample(folder, *options):
    """A small image that holds write_tree's files."""
    image = folder / "sample.img"
    tool("mkfs", *(options or SMALL), image)
    tool("fsutil", image, "put", f"{write_tree(folder / 'tree')}/.", "/")
    return image


def unpack(name, folder):
    """One of the images that are kept beside this file."""
    image = folder / f"{name}.img"
    image.write_bytes(gzip.decompress(Path(__file__).with_name(f"{name}.img.gz").read_bytes()))
    return image


def small(format):
    return (*SMALL, "--name-length", NAME_LENGTHS[format])


def tree_of(image):
    return Minix(image.read_bytes()).tree()


def put_in_journal(image, source, path):
    """As `fsutil put`, but cut off after the commit: the change is in the journal alone."""
    old = Minix(bytearray(image.read_bytes()))
    tool("fsutil", image, "put", source, path)
    new = Minix(image.read_bytes())
    old.log({block: new.block(block) for block in range(2, old.super.zones)
             if old.block(block) != new.block(block)})
    image.write_bytes(old.data)


def refusal(image, *arguments, **options):
    """The message of an fsutil command that must fail and leave the image as it was."""
    before = image.read_bytes()
    result = tool("fsutil", image, *arguments, check=False, **options)
    assert result.status == 1 and image.read_bytes() == before, result
    return result.stderr


def spy(**settings):
    """The environment that runs a tool under spy.c."""
    return {"LD_PRELOAD": str(BUILD / "tools" / "spy.so"),
            **{f"SPY_{name.upper()}": str(value) for name, value in settings.items()}}


def second_drive(source):
    """QEMU_EXTRA for a /dev/vdb whose `file=` and options DISK2 could not give."""
    return shlex.join(["-drive", f"if=none,id=second,format=raw,werror=report,{source}",
                       "-device", "virtio-blk-device,drive=second,bus=virtio-mmio-bus.1"])


def truncate(image, blocks):
    with open(image, "r+b") as file:
        file.truncate(blocks * BLOCK)
