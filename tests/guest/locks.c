// Record locks and flock.
#include "suite.h"

#include <sys/file.h>

#define BYTES 24

static int lock(int fd, int command, short type, off_t start, off_t length) {
    return fcntl(fd, command, &(struct flock){.l_type = type, .l_start = start, .l_len = length});
}

// What keeps a stranger from writing this byte.
static struct flock lock_on(int stranger, off_t byte) {
    struct flock record = {.l_type = F_WRLCK, .l_start = byte, .l_len = 1};
    OK(fcntl(stranger, F_OFD_GETLK, &record));
    return record;
}

CASE(ranges_split_and_join_as_a_map_of_the_bytes_says) {
    int fd = create("f");
    int stranger = create("f");
    char map[BYTES + 1];
    memset(map, F_UNLCK, sizeof map);
    for (int round = 0; round < 300; round++) {
        int start = random() % BYTES;
        int length = 1 + random() % (BYTES - start);
        short type = random() % 3;
        OK(round % 2 ? lock(fd, F_SETLK, type, start, length)
                     : lock(fd, F_SETLK, type, start + length, -length));
        memset(map + start, type, length);
        for (int byte = 0; byte < BYTES; byte++) {
            struct flock held = lock_on(stranger, byte);
            EQUAL(held.l_type, map[byte]);
            if (held.l_type != F_UNLCK) {
                CHECK(held.l_pid == getpid() && is_all(map + held.l_start, held.l_len, map[byte]));
                CHECK(held.l_start == 0 || map[held.l_start - 1] != map[byte]);
                CHECK(map[held.l_start + held.l_len] != map[byte]);
            }
        }
    }
}

CASE(readers_share_and_a_child_inherits_nothing) {
    pid_t pid;
    int fd = create("f");
    OK(lock(fd, F_SETLK, F_RDLCK, 0, 10) | lock(fd, F_SETLK, F_WRLCK, 100, 0));
    CHILD(pid) {
        OK(lock(fd, F_SETLK, F_RDLCK, 5, 95));
        FAILS(lock(fd, F_SETLK, F_WRLCK, 9, 1), EAGAIN);
        struct flock record = {.l_type = F_RDLCK, .l_start = LONG_MAX};
        OK(fcntl(fd, F_GETLK, &record));
        CHECK(record.l_start == 100 && record.l_len == 0 && record.l_pid == getppid());
    }
    JOIN(pid);
    OK(lock(fd, F_SETLK, F_WRLCK, 0, 0));
}

CASE(any_close_drops_the_processs_locks_but_not_the_open_files) {
    int fd = create("f");
    int stranger = create("f");
    OK(lock(fd, F_SETLK, F_WRLCK, 0, 1) | lock(fd, F_OFD_SETLK, F_WRLCK, 1, 1));
    FAILS(lock(fd, F_SETLK, F_WRLCK, 1, 1), EAGAIN);
    int copy = OK(dup(fd));
    OK(close(OK(open("f", O_PATH))));
    EQUAL(lock_on(stranger, 0).l_type, F_WRLCK);
    OK(close(fd));
    EQUAL(lock_on(stranger, 0).l_type, F_UNLCK);
    EQUAL(lock_on(stranger, 1).l_pid, -1);
    OK(close(copy));
    EQUAL(lock_on(stranger, 1).l_type, F_UNLCK);
}

CASE(a_range_is_judged_and_may_count_from_the_end) {
    int fd = create("f");
    put_text(fd, "0123456789");
    FAILS(lock(fd, F_SETLK, 7, 0, 0), EINVAL);
    FAILS(lock(fd, F_GETLK, F_UNLCK, 0, 0), EINVAL);
    FAILS(lock(fd, F_SETLK, F_WRLCK, -1, 0), EINVAL);
    FAILS(lock(fd, F_SETLK, F_WRLCK, 3, -4), EINVAL);
    FAILS(lock(fd, F_SETLK, F_WRLCK, 3, LONG_MIN), EINVAL);
    FAILS(lock(fd, F_SETLK, F_WRLCK, LONG_MAX, 2), EOVERFLOW);
    FAILS(lock(OK(open("f", O_RDONLY)), F_SETLK, F_WRLCK, 0, 0), EBADF);
    FAILS(lock(OK(open("f", O_WRONLY)), F_SETLK, F_RDLCK, 0, 0), EBADF);
    FAILS(fcntl(fd, F_SETLK, NULL), EFAULT);
    OK(fcntl(fd, F_SETLK, &(struct flock){.l_whence = SEEK_END, .l_start = -3, .l_len = 2}));
    EQUAL(lock_on(OK(open("f", O_RDONLY)), 8).l_start, 7);
}

CASE(the_wait_that_would_close_a_ring_is_refused) {
    int fds[] = {create("a"), create("b"), create("c")};
    OK(lock(fds[0], F_SETLK, F_WRLCK, 0, 0));
    for (int i = 1; i < 3; i++) {
        pid_t pid;
        CHILD(pid) {
            OK(lock(fds[i], F_SETLK, F_WRLCK, 0, 0));
            OK(lock(fds[i - 1], F_SETLKW, F_WRLCK, 0, 0));
        }
        await_state(pid, 'S');
    }
    FAILS(lock(fds[2], F_SETLKW, F_RDLCK, 0, 0), EDEADLK);
    OK(lock(fds[0], F_SETLK, F_UNLCK, 0, 0));
    JOIN(-1);
    JOIN(-1);
}

CASE(a_signal_ends_the_wait) {
    OK(lock(create("f"), F_OFD_SETLK, F_WRLCK, 0, 0));
    catch_signal(SIGUSR1, 0);
    pid_t sender = signal_when_asleep(SIGUSR1);
    FAILS(lock(create("f"), F_SETLKW, F_WRLCK, 0, 0), EINTR);
    JOIN(sender);
}

CASE(flock_belongs_to_the_open_file_and_ignores_record_locks) {
    pid_t pid;
    int fd = create("f");
    int other = create("f");
    OK(lock(other, F_SETLK, F_WRLCK, 0, 0) | flock(fd, LOCK_SH) | flock(other, LOCK_SH));
    FAILS(flock(other, LOCK_EX | LOCK_NB), EWOULDBLOCK);
    FAILS(flock(fd, LOCK_SH | LOCK_EX), EINVAL);
    OK(flock(fd, LOCK_EX | LOCK_NB)); // the other has lost its lock by trying
    CHILD(pid) {
        OK(flock(fd, LOCK_EX | LOCK_NB) | close(fd));
        OK(flock(other, LOCK_EX));
    }
    await_state(pid, 'S');
    OK(close(fd));
    JOIN(pid);
    FAILS(flock(create("f"), LOCK_SH | LOCK_NB), EWOULDBLOCK);
}

static bool by_flock;

static void count_up(int number) {
    int fd = OK(open("f", O_RDWR));
    for (int i = 0; i < 100; i++) {
        int count = 0;
        OK(by_flock ? flock(fd, LOCK_EX) : lock(fd, F_SETLKW, F_WRLCK, 0, number + 1));
        OK(pread(fd, &count, sizeof count, 0) | sched_yield());
        OK(pwrite(fd, &(int){count + 1}, sizeof count, 0));
        OK(by_flock ? flock(fd, LOCK_UN) : lock(fd, F_SETLK, F_UNLCK, 0, 0));
    }
}

CASE(no_update_under_a_lock_is_lost) {
    int count;
    int fd = create("f");
    in_parallel(5, count_up);
    by_flock = true;
    in_parallel(5, count_up);
    OK(read(fd, &count, sizeof count));
    EQUAL(count, 1000);
}

FUGUE_CASE(a_full_table_changes_nothing_and_recovers) {
    int fd = create("f");
    int stranger = create("f");
    long start = 0;
    while (lock(fd, F_SETLK, F_WRLCK, start, 3) == 0) {
        start += 4;
    }
    CHECK(errno == ENOLCK && start >= 4 * 512);
    FAILS(lock(fd, F_SETLK, F_UNLCK, 1, 1), ENOLCK);
    OK(lock(fd, F_SETLK, F_UNLCK, 4, 3));
    FAILS(lock(fd, F_SETLK, F_RDLCK, 1, 1), ENOLCK);
    EQUAL(lock_on(stranger, 1).l_len, 3);
    OK(lock(fd, F_SETLK, F_UNLCK, 1, 1) | close(fd) | flock(stranger, LOCK_EX));
}
