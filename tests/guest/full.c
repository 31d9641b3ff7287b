// A small file system runs out of blocks and of inodes, and recovers.
#include "suite.h"

#include "abi/minix.h"

#define SMALL "--size 1M --inodes 64 --journal 256K"

static char data[64 * KIB];

// Returns the size that the file reached.
static long fill_disk(const char *path) {
    int fd = create(path);
    long size = 0;
    for (long count; (count = write(fd, data, sizeof data)) > 0;) {
        size += count;
    }
    EQUAL(errno, ENOSPC);
    OK(close(fd));
    EQUAL(stat_of(path).st_size, size);
    return size;
}

static void check_blocks_come_back(const char *options) {
    mount_new(options);
    long before = room_at("m").f_bfree;
    long size = fill_disk("m/f");
    CHECK(size > (before - 8) * KIB && room_at("m").f_bfree == 0);
    for (int i = 0; i < 3; i++) {
        OK(i == 1 ? truncate("m/f", 0) : unlink("m/f"));
        EQUAL(fill_disk("m/f"), size); // with no sync between
    }
    OK(unlink("m/f"));
    EQUAL(room_at("m").f_bfree, before);
    unmount_and_check();
}

CASE(freed_blocks_can_be_used_at_once) {
    check_blocks_come_back(SMALL);
}

CASE(also_without_a_journal) {
    check_blocks_come_back("--size 1M --journal none");
}

CASE(a_nearly_full_disk_is_flushed_only_when_its_free_blocks_are_needed) {
    mount_new(SMALL);
    OK(truncate("m/f", fill_disk("m/f") - 20 * KIB));
    sync();
    uint64_t before = cache_now().disk_flushes;
    for (int i = 0; i < 100; i++) {
        put_file("m/brief", "text");
        OK(unlink("m/brief"));
    }
    CHECK(cache_now().disk_flushes - before < 10);
    unmount_and_check();
}

CASE(what_needs_no_block_works_on_a_full_disk) {
    mount_new(SMALL);
    put_file("m/small", "abc");
    fill_disk("m/f");
    long inodes = room_at("m").f_ffree;
    FAILS(mkdir("m/d", 0777), ENOSPC);
    FAILS(symlink("x", "m/l"), ENOSPC);
    CHECK((long)room_at("m").f_ffree == inodes && stat_of("m").st_nlink == 2);
    put_file("m/empty", "");
    int fd = OK(open("m/small", O_WRONLY | O_APPEND));
    EQUAL(write(fd, memset(data, 'x', 2000), 2000), KIB - 3);
    OK(ftruncate(fd, 50 * MIB) | fsync(fd) | close(fd) | rename("m/small", "m/moved"));
    unmount_and_check();
}

CASE(a_directory_that_cannot_grow_loses_no_name) {
    mount_new(SMALL);
    OK(mkdir("m/d", 0777) | mkdir("m/other", 0777));
    put_file("m/kept", "x");
    for (int i = 2; i < 64; i++) {
        OK(link("m/kept", numbered("m/d/", i)));
    }
    fill_disk("m/f");
    FAILS(creat("m/d/new", 0666), ENOSPC);
    FAILS(link("m/kept", "m/d/new"), ENOSPC);
    FAILS(rename("m/kept", "m/d/new"), ENOSPC);
    FAILS(rename("m/other", "m/d/new"), ENOSPC);
    EQUAL(stat_of("m/kept").st_nlink, 63);
    OK(rename("m/f", "m/d/2") | unlink("m/d/2") | rename("m/other", "m/d/new"));
    unmount_and_check();
}

CASE(a_write_that_lacks_indirect_blocks_leaks_none) {
    mount_new(SMALL);
    put_file("m/sparse", "");
    for (int spare = 0; spare <= 4; spare++) {
        put_file("m/spare", "");
        int fd = OK(open("m/spare", O_WRONLY));
        EQUAL(write(fd, data, spare * KIB), spare * KIB);
        fill_disk("m/f");
        OK(ftruncate(fd, 0) | close(fd));
        fd = OK(open("m/sparse", O_WRONLY));
        EQUAL(pwrite(fd, "x", 1, 100 * MIB), spare == 4 ? 1 : -1);
        EQUAL(stat_of("m/sparse").st_size, spare == 4 ? 100 * MIB + 1 : 0);
        OK(close(fd));
        unmount_and_check();
        OK(mount("/dev/vdb", "m", 0) | truncate("m/sparse", 0) | unlink("m/f"));
    }
    unmount_and_check();
}

CASE(an_open_file_keeps_its_blocks_until_closed) {
    mount_new(SMALL);
    int other = create("m/other");
    fill_disk("m/f");
    int fd = OK(open("m/f", O_RDONLY));
    OK(unlink("m/f"));
    FAILS(write(other, "x", 1), ENOSPC);
    OK(close(fd));
    put_text(other, "x");
    OK(close(other));
    unmount_and_check();
}

CASE(the_inode_list_runs_out_and_recovers) {
    mount_new(SMALL);
    int count = room_at("m").f_ffree;
    for (int i = 0; i < count; i++) {
        put_file(numbered("m/", i), "");
    }
    OK(link("m/0", "m/twin") | link("m/0", "m/triplet"));
    long blocks = room_at("m").f_bfree;
    FAILS(creat("m/new", 0666), ENOSPC);
    FAILS(mkdir("m/new", 0777), ENOSPC);
    FAILS(symlink("x", "m/new"), ENOSPC);
    EQUAL(room_at("m").f_bfree, blocks);
    for (int i = 1; i < count; i += 20) {
        OK(unlink(numbered("m/", i)));
        OK(mkdir(numbered("m/", i), 0777));
    }
    unmount_and_check();
}

// Making so many links would take too long, so the count is written straight into the inode.
static void set_links(ino_t number, uint16_t links) {
    struct minix3_super super;
    int fd = OK(open("/dev/vdb", O_RDWR));
    EQUAL(pread(fd, &super, sizeof super, KIB), sizeof super);
    long list = (2 + super.inode_map_blocks + super.zone_map_blocks) * KIB;
    long inode = list + (number - 1) * sizeof(struct minix_inode);
    EQUAL(pwrite(fd, &links, sizeof links, inode + offsetof(struct minix_inode, links)), 2);
    OK(close(fd));
}

CASE(a_link_count_stops_at_its_limit) {
    mount_new(SMALL);
    put_file("m/f", "");
    OK(mkdir("m/d", 0777) | mkdir("m/other", 0777));
    ino_t file = stat_of("m/f").st_ino;
    ino_t directory = stat_of("m/d").st_ino;
    OK(umount("m"));
    set_links(file, LINK_MAX - 1);
    set_links(directory, LINK_MAX);
    OK(mount("/dev/vdb", "m", 0));
    OK(link("m/f", "m/last"));
    FAILS(link("m/f", "m/more"), EMLINK);
    FAILS(mkdir("m/d/more", 0777), EMLINK);
    FAILS(rename("m/other", "m/d/more"), EMLINK);
}

static void compete_for_room(int number) {
    static char copy[sizeof data];
    for (int i = 0; i < 15; i++) {
        int fd = create(numbered("m/", number));
        long size = pwrite(fd, fill(data, sizeof data, number * 100 + i), sizeof data, 250 * KIB);
        CHECK(size > 0
                  ? pread(fd, copy, sizeof copy, 250 * KIB) == size && memcmp(data, copy, size) == 0
                  : errno == ENOSPC);
        OK(close(fd));
    }
}

CASE(writers_compete_for_the_last_blocks) {
    mount_new("--size 300K --inodes 32 --journal 256K");
    in_parallel(8, compete_for_room);
    unmount_and_check();
}

CASE(stdio_reports_a_full_disk) {
    mount_new(SMALL);
    FILE *stream = fopen("m/out", "w");
    fill_disk("m/f");
    OK(fprintf(stream, "buffered"));
    FAILS(fclose(stream), ENOSPC);
    unmount_and_check();
}
