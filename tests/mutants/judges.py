"""The checks that a tree is put to. Each returns a few words on what it found, or None."""

import re
import shlex
import shutil
import time

from harness import LAUNCH_FAILED, PANIC, ROOT, TIMED_OUT, Guest, host, tool

PRODUCTS = ["build/bio-tests", "build/explore", "build/kernel.elf"]

# On the second disk, block 10 fails one read, block 20 every read and block 30 every write.
FAULTS = "".join(f'[inject-error]\nevent = "{kind}_aio"\niotype = "{kind}"\nerrno = "5"\n'
                 f'sector = "{2 * block}"\nonce = "{once}"\n'
                 for kind, block, once in [("read", 10, "on"), ("read", 20, "off"),
                                           ("write", 30, "off")])
MEET_FAULTS = """dd if=/dev/vdb of=/dev/null bs=1024 count=1 skip=10 || exit 1
dd if=/dev/vdb of=/dev/null bs=1024 count=1 skip=20 && exit 1
dd if=/dev/zero of=/dev/vdb bs=1024 count=1 seek=30 conv=fsync && exit 1
exit 0"""


def host_tests(tree):
    result = host(tree / "build/bio-tests", check=False)
    failed = set(re.findall(r"^\[  FAILED  \] ([a-z]\w+)$", result.stdout + result.stderr, re.M))
    if result.status == 0:
        return None
    return f"{len(failed)} failed" if failed else "sanitizer"


def explorer(tree):
    result = host(tree / "build/explore", "quick", check=False)
    if result.status == 0:
        return None
    match = re.search(r"^FAILED: ([\w-]+): ", result.stdout, re.MULTILINE)
    assert match, result
    return match[1]


class Kernel:
    """Boots the tree's kernel: under stress with a small and a large pool, and on a failing disk.

    The first tree has no bug. A later boot has hung if it takes ten times as long as that one's.
    """

    def __init__(self):
        self.patience = {}

    def __call__(self, tree):
        folder = tree.parent / "guest"
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        tool("mkfs", folder / "empty.img")
        guest = Guest(folder, folder / "empty.img")
        guest.defaults = {"kernel": tree / "build/kernel.elf"}
        return (self.boot(guest, "no boot", "true", nbuf=8, refresh=True) or self.small_pool(guest)
                or self.large_pool(guest) or self.failing_disk(guest))

    def boot(self, guest, wrong, line, **options):
        """`wrong` is the verdict if the line fails."""
        began = time.monotonic()
        result = guest.run(line, check=False, timeout=self.patience.get(line, 300), **options)
        self.patience.setdefault(line, 5 + int(10 * (time.monotonic() - began)))
        if result.status == LAUNCH_FAILED:  # as when the kernel stops before the trace has begun
            assert "the guest left no trace" in result.stderr, result
            return "no boot"
        return {0: None, PANIC: "panic", TIMED_OUT: "hang"}.get(result.status, wrong)

    def small_pool(self, guest):
        fault = self.boot(guest, "stress", "bcstress -p 12 -n 30", nbuf=8, trace=True)
        if fault in (None, "stress"):
            if host(ROOT / "scripts/trace-check", guest.trace_file, check=False).status == 1:
                return "trace checker"
        return fault

    def large_pool(self, guest):
        return self.boot(guest, "stress", "bcstress -p 8 -n 20 -k 256", nbuf=512)

    def failing_disk(self, guest):
        image, faults = guest.folder / "failing.img", guest.folder / "faults.conf"
        image.write_bytes(bytes(64 * 1024))
        faults.write_text(FAULTS)
        drive = f"if=none,id=failing,format=raw,werror=report,file=blkdebug:{faults}:{image}"
        device = "virtio-blk-device,drive=failing,bus=virtio-mmio-bus.1"
        return self.boot(guest, "disk errors", MEET_FAULTS,
                         qemu_extra=shlex.join(["-drive", drive, "-device", device]))


JUDGES = {"host tests": host_tests, "explorer": explorer, "kernel": Kernel()}
