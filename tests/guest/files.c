// Reading, writing and seeking in regular files, and their descriptors.
#include "suite.h"

#include <utime.h>

// The first byte that needs each kind of zone pointer.
#define SINGLE  (7 * KIB)
#define DOUBLE  (SINGLE + 256 * KIB)
#define TRIPLE  (DOUBLE + KIB * 256 * 256)
#define LARGEST 0x7fffffffL

static char data[300 * KIB];

CASE(reads_back_every_size_at_every_alignment) {
    const long sizes[] = {1, 511, 1023, 1024, 1025, 4096, 7169, 65536, 65537, 280000};
    int fd = create("f");
    for (size_t i = 0; i < COUNT(sizes) * 3; i++) {
        long size = sizes[i / 3];
        long at = i % 3 * 1023;
        EQUAL(pwrite(fd, fill(data + i, size, i), size, at), size);
        EQUAL(pread(fd, memset(data, 0, size), size, at), size);
        CHECK(is_filled(data, size, i));
    }
}

CASE(a_read_is_short_at_the_end_and_empty_past_it) {
    put_file("f", "abcde");
    int fd = OK(open("f", O_RDONLY));
    EQUAL(read(fd, data, 3), 3);
    EQUAL(read(fd, data, 0), 0);
    EQUAL(read(fd, data, 100), 2);
    EQUAL(read(fd, data, 100), 0);
    EQUAL(pread(fd, data, 100, 1L << 32), 0);
    EQUAL(pread(fd, data, 100, 1L << 62), 0);
}

CASE(a_small_write_keeps_its_neighbours) {
    int fd = create("f");
    EQUAL(write(fd, memset(data, 'a', 3000), 3000), 3000);
    EQUAL(pwrite(fd, "bb", 2, 1023), 2);
    EQUAL(pread(fd, data, 4000, 0), 3000);
    CHECK(is_all(data, 1023, 'a') && is_all(data + 1023, 2, 'b') && is_all(data + 1025, 1975, 'a'));
}

CASE(an_empty_write_changes_nothing) {
    int fd = create("f");
    EQUAL(pwrite(fd, data, 0, 5000), 0);
    EQUAL(stat_of("f").st_size, 0);
}

CASE(lseek_has_three_origins) {
    put_file("f", "0123456789");
    int fd = OK(open("f", O_RDONLY));
    EQUAL(lseek(fd, 4, SEEK_SET), 4);
    EQUAL(lseek(fd, -1, SEEK_CUR), 3);
    EQUAL(lseek(fd, 5, SEEK_END), 15);
    FAILS(lseek(fd, -11, SEEK_END), EINVAL);
    FAILS(lseek(fd, LONG_MAX, SEEK_CUR), EINVAL);
    FAILS(lseek(fd, LONG_MIN, SEEK_CUR), EINVAL);
    FAILS(lseek(fd, 0, 77), EINVAL);
    EQUAL(lseek(fd, 0, SEEK_CUR), 15);
    EQUAL(stat_of("f").st_size, 10);
}

CASE(pread_and_pwrite_leave_the_offset) {
    int fd = create("f");
    put_text(fd, "abc");
    EQUAL(pwrite(fd, "X", 1, 0), 1);
    EQUAL(pread(fd, data, 1, 1), 1);
    put_text(fd, "d");
    HOLDS("f", "Xbcd");
    FAILS(pread(fd, data, 1, -1), EINVAL);
    FAILS(pwrite(fd, data, 1, -1), EINVAL);
}

CASE(a_hole_reads_as_zeros) {
    EQUAL(write(create("old"), memset(data, 'x', sizeof data), sizeof data), sizeof data);
    OK(truncate("old", 0));
    sync(); // so that the blocks which held x can be used again
    int fd = create("f");
    put_text(fd, "a");
    EQUAL(pwrite(fd, "z", 1, sizeof data - 1), 1);
    EQUAL(pread(fd, data, sizeof data, 0), sizeof data);
    CHECK(data[0] == 'a' && is_all(data + 1, sizeof data - 2, 0) && data[sizeof data - 1] == 'z');
}

FUGUE_CASE(each_level_of_indirection_costs_one_more_block) {
    const long places[] = {SINGLE - 1, SINGLE, DOUBLE, TRIPLE};
    int fd = create("f");
    long before = room_at(".").f_bfree;
    for (size_t i = 0; i < COUNT(places); i++) {
        EQUAL(pwrite(fd, "x", 1, places[i]), 1);
        EQUAL(pread(fd, data, 2000, places[i] / 2), 2000);
        EQUAL(before - room_at(".").f_bfree, i + 1);
        OK(ftruncate(fd, 0));
    }
}

CASE(writes_and_truncations_cross_each_boundary_of_the_map) {
    const long edges[] = {SINGLE,           DOUBLE, DOUBLE + 256 * KIB, TRIPLE, TRIPLE + 256 * KIB,
                          TRIPLE + 64 * MIB};
    int fd = create("f");
    for (size_t i = 0; i < COUNT(edges); i++) {
        EQUAL(pwrite(fd, fill(data, 6000, i), 6000, edges[i] - 3000), 6000);
    }
    for (int i = COUNT(edges) - 1; i >= 0; i--) {
        for (long keep = 6000; keep > 0; keep -= 1000) {
            OK(ftruncate(fd, edges[i] - 3000 + keep));
            OK(ftruncate(fd, edges[i] + 3000));
            EQUAL(pread(fd, data, 7000, edges[i] - 3000), 6000);
            CHECK(is_filled(data, keep, i) && is_all(data + keep, 6000 - keep, 0));
        }
    }
}

FUGUE_CASE(a_file_ends_at_2_gib) {
    int fd = create("f");
    EQUAL(pwrite(fd, "abc", 3, LARGEST - 2), 2);
    EQUAL(stat_of("f").st_size, LARGEST);
    EQUAL(pread(fd, data, 9, LARGEST - 2), 2);
    CHECK(memcmp(data, "ab", 2) == 0);
    FAILS(pwrite(fd, "x", 1, LARGEST), EFBIG);
    FAILS(pwrite(fd, "x", 1, 1L << 32), EFBIG);
    FAILS(pwrite(fd, "x", 1, LONG_MAX), EFBIG);
    FAILS(ftruncate(fd, LARGEST + 1), EFBIG);
    FAILS(ftruncate(fd, 1L << 32), EFBIG);
}

CASE(bytes_that_were_cut_off_do_not_come_back) {
    put_file("f", "abcdefgh");
    OK(truncate("f", 2));
    int fd = OK(open("f", O_RDWR));
    EQUAL(pwrite(fd, "z", 1, 7), 1);
    EQUAL(read(fd, data, 99), 8);
    CHECK(memcmp(data, "ab\0\0\0\0\0z", 8) == 0);
}

CASE(truncate_refuses_what_it_must) {
    put_file("f", "abc");
    FAILS(truncate("f", -1), EINVAL);
    FAILS(truncate(".", 0), EISDIR);
    FAILS(truncate("missing", 0), ENOENT);
    FAILS(truncate("/dev/null", 0), EINVAL);
    FAILS(ftruncate(OK(open("f", O_RDONLY)), 0), EINVAL);
    HOLDS("f", "abc");
}

CASE(append_always_writes_at_the_end) {
    put_file("f", "a");
    int fd = OK(open("f", O_RDWR | O_APPEND));
    put_text(fd, "b");
    EQUAL(lseek(fd, 0, SEEK_SET), 0);
    put_text(fd, "c");
    EQUAL(lseek(fd, 0, SEEK_CUR), 3);
    OK(fcntl(fd, F_SETFL, 0));
    EQUAL(lseek(fd, 0, SEEK_SET), 0);
    put_text(fd, "A");
    HOLDS("f", "Abc");
}

enum { WRITERS = 6, RECORDS = 40, RECORD = 777 };
static int shared_fd = -1;

static void write_records(int number) {
    int fd = shared_fd >= 0 ? shared_fd : OK(open("f", O_WRONLY | O_APPEND));
    for (int i = 0; i < RECORDS; i++) {
        EQUAL(write(fd, memset(data, number, RECORD), RECORD), RECORD);
    }
}

static void check_records(void) {
    in_parallel(WRITERS, write_records);
    int seen[WRITERS] = {0};
    int fd = OK(open("f", O_RDONLY));
    while (OK(read(fd, data, RECORD)) > 0) {
        CHECK(is_all(data, RECORD, data[0]));
        seen[(int)data[0]]++;
    }
    for (int i = 0; i < WRITERS; i++) {
        EQUAL(seen[i], RECORDS);
    }
}

CASE(appends_from_several_processes_stay_whole) {
    put_file("f", "");
    check_records();
}

CASE(writes_through_one_shared_offset_stay_whole) {
    shared_fd = create("f");
    check_records();
}

CASE(open_creates_and_truncates_only_when_asked) {
    FAILS(open("f", O_RDWR), ENOENT);
    put_file("f", "abc");
    OK(open("f", O_WRONLY | O_CREAT, 0));
    FAILS(open("f", O_WRONLY | O_CREAT | O_EXCL | O_TRUNC, 0666), EEXIST);
    HOLDS("f", "abc");
    EQUAL(stat_of("f").st_mode, S_IFREG | 0644);
    OK(creat("f", 0));
    HOLDS("f", "");
}

CASE(a_descriptor_allows_only_its_access_mode) {
    put_file("f", "abc");
    FAILS(write(OK(open("f", O_RDONLY)), "x", 1), EBADF);
    FAILS(read(OK(open("f", O_WRONLY)), data, 1), EBADF);
    FAILS(read(OK(open(".", O_RDONLY)), data, 16), EISDIR);
    FAILS(open(".", O_WRONLY), EISDIR);
    FAILS(open(".", O_RDONLY | O_CREAT, 0), EISDIR);
    FAILS(open("f", O_RDONLY | O_DIRECTORY), ENOTDIR);
}

CASE(every_call_refuses_a_bad_descriptor) {
    const int fds[] = {-1, 40, 64, 1000000, INT_MIN};
    struct stat status;
    for (size_t i = 0; i < COUNT(fds); i++) {
        FAILS(read(fds[i], data, 1), EBADF);
        FAILS(write(fds[i], data, 1), EBADF);
        FAILS(pread(fds[i], data, 1, 0), EBADF);
        FAILS(pwrite(fds[i], data, 1, 0), EBADF);
        FAILS(lseek(fds[i], 0, SEEK_SET), EBADF);
        FAILS(close(fds[i]), EBADF);
        FAILS(dup(fds[i]), EBADF);
        FAILS(dup2(fds[i], 9), EBADF);
        FAILS(fcntl(fds[i], F_GETFL), EBADF);
        FAILS(fstat(fds[i], &status), EBADF);
        FAILS(fsync(fds[i]), EBADF);
        FAILS(ftruncate(fds[i], 0), EBADF);
        FAILS(fchmod(fds[i], 0), EBADF);
        FAILS(fchown(fds[i], 0, 0), EBADF);
        FAILS(tcgetpgrp(fds[i]), EBADF);
    }
}

CASE(the_lowest_free_descriptor_is_used) {
    int first = create("f");
    EQUAL(dup(first), first + 1);
    OK(close(first));
    EQUAL(open("f", O_RDONLY), first);
    EQUAL(fcntl(first, F_DUPFD, 20), 20);
    EQUAL(fcntl(first, F_DUPFD, 20), 21);
    FAILS(fcntl(first, F_DUPFD, -1), EINVAL);
    FAILS(fcntl(first, 9999), EINVAL);
    FAILS(dup2(first, -1), EBADF);
}

CASE(copies_share_the_offset_and_flags_but_not_close_on_exec) {
    int fd = OK(open("f", O_WRONLY | O_CREAT | O_CLOEXEC, 0666));
    int copy = create("other");
    EQUAL(dup2(fd, copy), copy);
    EQUAL(dup2(fd, fd), fd);
    put_text(fd, "a");
    put_text(copy, "b");
    HOLDS("f", "ab");
    OK(fcntl(fd, F_SETFL, O_APPEND | O_RDWR));
    EQUAL(fcntl(copy, F_GETFL) & (O_ACCMODE | O_APPEND), O_WRONLY | O_APPEND);
    EQUAL(fcntl(fd, F_GETFD), FD_CLOEXEC);
    EQUAL(fcntl(copy, F_GETFD), 0);
}

CASE(an_unlinked_file_lasts_while_it_is_open) {
    int fd = create("f");
    EQUAL(write(fd, fill(data, 20000, 1), 20000), 20000);
    OK(unlink("f"));
    put_file("f", "another");
    put_text(fd, "more");
    sync();
    struct stat status;
    OK(fstat(fd, &status));
    CHECK(status.st_nlink == 0 && status.st_size == 20004 && status.st_ino != stat_of("f").st_ino);
    EQUAL(pread(fd, memset(data, 0, 20000), 20000, 0), 20000);
    CHECK(is_filled(data, 20000, 1));
}

CASE(fsync_takes_files_and_directories_however_opened) {
    put_text(OK(open("f", O_WRONLY | O_CREAT | O_SYNC, 0666)), "abc");
    OK(fsync(OK(open("f", O_RDONLY))));
    OK(fdatasync(OK(open(".", O_RDONLY))));
    FAILS(fsync(OK(open("/dev/null", O_WRONLY))), EINVAL);
    HOLDS("f", "abc");
}

CASE(utime_sets_the_times_given_or_the_present) {
    put_file("f", "");
    OK(utime("f", &(struct utimbuf){1000, 2000000000}));
    CHECK(stat_of("f").st_atime == 1000 && stat_of("f").st_mtime == 2000000000);
    time_t before = time(NULL);
    OK(utime("f", NULL));
    CHECK(stat_of("f").st_mtime >= before && stat_of("f").st_mtime <= time(NULL) + 1);
    FAILS(utime("missing", NULL), ENOENT);
}

CASE(null_swallows_and_zero_supplies) {
    int null = OK(open("/dev/null", O_RDWR | O_TRUNC));
    int zero = OK(open("/dev/zero", O_RDWR));
    EQUAL(write(null, memset(data, 1, sizeof data), sizeof data), sizeof data);
    EQUAL(read(null, data, 10), 0);
    EQUAL(write(zero, data, 10), 10);
    EQUAL(read(zero, data + 1, sizeof data - 2), sizeof data - 2);
    CHECK(data[0] == 1 && is_all(data + 1, sizeof data - 2, 0) && data[sizeof data - 1] == 1);
    CHECK(S_ISCHR(stat_of("/dev/null").st_mode) && !isatty(null) && errno == ENOTTY);
}

FUGUE_CASE(a_seek_during_a_read_cannot_overflow_the_offset) {
    static char data[32 * KIB];
    int fd = create("file");
    pid_t pid;
    EQUAL(write(fd, data, sizeof data), sizeof data);
    fd = OK(open("file", O_RDONLY));
    CHILD(pid) {
        for (;;) {
            lseek(fd, 0, SEEK_SET);
            read(fd, data, sizeof data);
        }
    }
    for (long until = milliseconds() + 300; milliseconds() < until;) {
        lseek(fd, INT64_MAX, SEEK_SET);
        for (int i = 0; i < 20; i++) {
            CHECK(lseek(fd, 0, SEEK_CUR) >= 0);
        }
    }
    OK(kill(pid, SIGKILL));
    KILLED(pid, SIGKILL);
}

CASE(asking_where_a_shared_descriptor_stands_does_not_move_it) {
    enum { WRITES = 20000 };
    int fd = create("f");
    pid_t asker;
    CHILD(asker) {
        for (;;) {
            lseek(fd, 0, SEEK_CUR);
        }
    }
    for (int i = 0; i < WRITES; i++) {
        put_text(fd, "x");
    }
    OK(kill(asker, SIGKILL));
    KILLED(asker, SIGKILL);
    EQUAL(stat_of("f").st_size, WRITES);
}

static int shared_fd;

static void move_on(int number) {
    char sector[512];
    for (int i = 0; i < 500; i++) {
        OK(number % 2 ? lseek(shared_fd, 512, SEEK_CUR) : read(shared_fd, sector, sizeof sector));
    }
}

FUGUE_CASE(no_move_of_a_shared_offset_is_lost_on_a_file_or_a_device) {
    OK(ftruncate(create("f"), 2 * MIB));
    const char *paths[] = {"f", "/dev/vdb", "/dev/rvdb"};
    for (size_t i = 0; i < COUNT(paths); i++) {
        shared_fd = OK(open(paths[i], O_RDONLY));
        in_parallel(4, move_on);
        EQUAL(lseek(shared_fd, 0, SEEK_CUR), 4L * 500 * 512);
    }
}
