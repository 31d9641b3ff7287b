"""Running a script on Linux, from the very disk that Fugue runs it from."""

import re
import time

from harness import BUILD, host, tool

KERNEL = BUILD / "linux" / "Image"

# Fugue's own programs mean nothing to Linux, so /bin becomes /usr/bin, as it is on Debian.
START = """\
busybox mount --bind /usr/bin /bin
busybox mkdir /proc
busybox mount -t proc proc /proc
busybox ln -s /proc/self/fd /dev/fd
for name in 0:in 1:out 2:err; do busybox ln -s fd/${name%:*} /dev/std${name#*:}; done
busybox date -s @$NOW
echo '<<<begin'
dash /line </dev/null
echo "<<<end $?"
busybox reboot -f
"""


def run_on_linux(disk, line, folder):
    """Returns the status and the output. The disk gets two small files, and no other change."""
    (folder / "start").write_text(f"NOW={int(time.time())}\n{START}")
    (folder / "line").write_text(line)
    tool("fsutil", disk, "put", folder / "start", folder / "line", "/")
    said = host(
        "qemu-system-riscv64", "-machine", "virt", "-m", "512M", "-nographic", "-no-reboot",
        "-kernel", KERNEL, "-snapshot", "-global", "virtio-mmio.force-legacy=false",
        "-drive", f"file={str(disk).replace(',', ',,')},if=none,format=raw,id=d",
        "-device", "virtio-blk-device,drive=d", "-append",
        "console=ttyS0 loglevel=0 panic=-1 root=/dev/vda rootfstype=minix rw devtmpfs.mount=1 "
        "PATH=/usr/bin init=/usr/bin/dash -- /start", timeout=1800).stdout.replace("\r\n", "\n")
    found = re.search(r"<<<begin\n(.*)<<<end (\d+)\n", said, re.DOTALL)
    assert found, said[-2000:]
    return int(found[2]), found[1]
