"""What the kernel does with names that an old disk, or an old program, has no room for."""

from disks.samples import small
from harness import tool

# Reads a directory as a program built for release 1 does, with that release's numbers.
OLD_PROGRAM = r"""
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/syscall.h>
#include <unistd.h>

int main(int argc, char **argv) {
    struct { unsigned inode; char name[32]; } entries[3] = {[2].name = "untouched"};
    int fd = open(argv[1], O_RDONLY);
    for (int round = 0; round < 2; round++) {
        long count;
        while ((count = syscall(43, fd, entries, 2)) > 0) {
            for (int i = 0; i < count; i++) {
                printf("%s ", entries[i].name);
            }
        }
        printf("%s %s\n", count == 0 ? "end" : errno == EOVERFLOW ? "more" : "?", entries[2].name);
        unlink(argv[2]);
        lseek(fd, 0, SEEK_SET);
    }
}
"""


def test_an_old_program_gets_the_names_that_fit_and_is_told_of_the_rest(guest):
    fits, longer = "a" * 30, "b" * 31
    result = guest.run(f"mkdir d; cd d; touch {fits} {longer} z; old . {longer}",
                       progs={"old": OLD_PROGRAM})
    assert result.lines == [f". .. {fits} z {end} untouched" for end in ("more", "end")]


def test_format_1_tells_once_for_each_mount_that_it_cuts(guest, tmp_path):
    tool("mkfs", *small(1), tmp_path / "old.img")
    cut = "mount /dev/vdb /mnt; echo 1 > /mnt/measurements-run1; cat /mnt/measurements-run2"
    result = guest.run(f"mount /dev/vdb /mnt; touch /mnt/fourteen-bytes; umount /mnt; "
                       f"{cut}; umount /mnt; {cut}", disk2=tmp_path / "old.img")
    assert result.lines == ["1", "1"]
    assert result.kernel.count("vdb: a name was cut to 14 bytes (`fsutil IMAGE upgrade`") == 2
