// Your file system on the real kernel. `check boots` uses neither link nor unlink. `check crowd`
// uses everything at once, and labs/inodes/boot_and_fsck.py then gives the disks to fsck.minix.
#include "../runner/guest.h"

#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <sys/mount.h>
#include <sys/stat.h>

#define BLOCK_BYTES 1024
#define WORKERS     6
#define TURNS       250

#define SUCCEEDS(call) EXPECT((call) >= 0, "%s fails: %s", #call, strerror(errno))

static void expect_same_file(const char *path, const char *other) {
    struct stat first;
    struct stat second;
    EXPECT(stat(path, &first) == 0, "%s cannot be found: %s", path, strerror(errno));
    EXPECT(stat(other, &second) == 0, "%s cannot be found: %s", other, strerror(errno));
    EXPECT(first.st_dev == second.st_dev && first.st_ino == second.st_ino,
           "%s and %s should be one file", path, other);
}

// Returns the number at the start of a block of a file.
static long number_in(int fd, long block) {
    long number = -1;
    SUCCEEDS(lseek(fd, block * BLOCK_BYTES, SEEK_SET));
    SUCCEEDS(read(fd, &number, sizeof number));
    return number;
}

// Writes blocks at both ends of each depth, with holes between them, and reads them back.
static void check_sparse_file(const char *path) {
    const long blocks[] = {draw(1, 4), 6, 7, 262, 263, draw(600, 60000), 65798, 65799, 2000000};
    const int count = sizeof blocks / sizeof *blocks;
    int fd = open(path, O_RDWR | O_CREAT, 0644);
    SUCCEEDS(fd);
    for (int i = 0; i < count; i++) {
        SUCCEEDS(lseek(fd, blocks[i] * BLOCK_BYTES, SEEK_SET));
        SUCCEEDS(write(fd, &blocks[i], sizeof blocks[i]));
    }
    for (int i = 0; i < count; i++) {
        EXPECT(number_in(fd, blocks[i]) == blocks[i], "block %ld of a file has the wrong data",
               blocks[i]);
    }
    EXPECT(number_in(fd, 5) == 0 && number_in(fd, 300) == 0 && number_in(fd, 1000000) == 0,
           "a hole should read as zeros");
    close(fd);
}

static void check_own_root(void) {
    SUCCEEDS(chroot("/work"));
    SUCCEEDS(chdir("/"));
    expect_same_file("../../inner/../..", "/");
}

static void check_boots(void) {
    SUCCEEDS(mkdir("/work", 0755));
    SUCCEEDS(mkdir("/work/inner", 0755));
    check_sparse_file("/work/inner/sparse");

    SUCCEEDS(symlink("inner/sparse", "/work/link"));
    expect_same_file("/work/link", "/work/./inner/../inner//sparse");
    SUCCEEDS(dup2(open("/work/inner", O_RDONLY), 40));
    expect_same_file("/dev/fd/40/sparse", "/work/link");
    await_child(start_child(check_own_root));
}

// The crowd works on the second disk, with few names, so that its calls often meet.

static const char *const directories[] = {"/mnt/d", "/mnt/d/e", "/mnt/f"};
static const char *const files[] = {"/mnt/a",   "/mnt/b",     "/mnt/d/a",
                                    "/mnt/f/a", "/mnt/d/e/a", "/mnt/d/../../mnt/c"};

#define LAST_OF(array) ((int)(sizeof(array) / sizeof *(array)) - 1)
#define ANY_OF(array)  ((array)[draw(0, LAST_OF(array))])

// A call may fail because another process has just added or removed a name, but not otherwise.
static void may_lose_race(int result, const char *call) {
    bool is_race = errno == ENOENT || errno == EEXIST || errno == ENOTEMPTY;
    EXPECT(result >= 0 || is_race, "%s fails: %s", call, strerror(errno));
}

// A file must keep its data for as long as it is open, even if it loses its last name.
static void use_file(const char *path) {
    int fd = open(path, O_RDWR | O_CREAT, 0644);
    may_lose_race(fd, "open");
    if (fd < 0) {
        return;
    }
    struct stat status;
    SUCCEEDS(fstat(fd, &status));
    long mark = (long)status.st_ino;
    long block = draw(0, 1) == 0 ? draw(0, 9) : draw(260, 266);
    SUCCEEDS(lseek(fd, block * BLOCK_BYTES, SEEK_SET));
    SUCCEEDS(write(fd, &mark, sizeof mark));
    if (draw(0, 3) == 0) {
        may_lose_race(unlink(path), "unlink");
    }
    EXPECT(number_in(fd, block) == mark, "an open file has lost its data");
    close(fd);
}

static void work(void) {
    for (int turn = 0; turn < TURNS; turn++) {
        switch (draw(0, 7)) {
        case 0:
            may_lose_race(mkdir(ANY_OF(directories), 0755), "mkdir");
            break;
        case 1:
            may_lose_race(rmdir(ANY_OF(directories)), "rmdir");
            break;
        case 2:
            may_lose_race(rename(ANY_OF(files), ANY_OF(files)), "rename");
            break;
        case 3:
            may_lose_race(link(ANY_OF(files), ANY_OF(files)), "link");
            break;
        case 4:
        case 5:
            may_lose_race(unlink(ANY_OF(files)), "unlink");
            break;
        default:
            use_file(ANY_OF(files));
        }
    }
}

static void check_crowd(void) {
    SUCCEEDS(mount("/dev/vdb", "/mnt", 0));
    check_sparse_file("/mnt/sparse");
    SUCCEEDS(link("/mnt/sparse", "/mnt/kept"));
    SUCCEEDS(unlink("/mnt/sparse"));
    check_sparse_file("/sparse");
    SUCCEEDS(unlink("/sparse"));

    pid_t workers[WORKERS];
    for (int i = 0; i < WORKERS; i++) {
        srand((unsigned)rand()); // so that each worker draws its own calls
        workers[i] = start_child(work);
    }
    for (int i = 0; i < WORKERS; i++) {
        await_child(workers[i]);
    }
    EXPECT(umount("/mnt") == 0, "the disk cannot be unmounted: has a reference been left? (%s)",
           strerror(errno));
}

int main(int argc, char **argv) {
    const struct part parts[] = {{"boots", check_boots}, {"crowd", check_crowd}, {0}};
    return run_part(parts, argc, argv);
}
