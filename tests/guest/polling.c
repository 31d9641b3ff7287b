// poll.
#include "suite.h"

#include <poll.h>

static int ends[2];

static int events_of(int fd) {
    struct pollfd entry = {fd, POLLIN | POLLOUT, -1};
    int count = OK(poll(&entry, 1, 0));
    EQUAL(count, entry.revents != 0);
    return entry.revents;
}

CASE(tells_the_state_of_each_end_of_a_pipe) {
    char block[PIPE_BUF] = "";
    OK(pipe(ends));
    EQUAL(events_of(ends[0]), 0);
    EQUAL(events_of(ends[1]), POLLOUT);
    OK(fcntl(ends[1], F_SETFL, O_NONBLOCK));
    while (write(ends[1], block, sizeof block) > 0) {
    }
    EQUAL(events_of(ends[1]), 0);
    EQUAL(events_of(ends[0]), POLLIN);
    OK(close(ends[1]));
    EQUAL(events_of(ends[0]), POLLIN | POLLHUP);
    while (read(ends[0], block, sizeof block) > 0) {
    }
    EQUAL(events_of(ends[0]), POLLHUP);
    OK(pipe(ends));
    OK(close(ends[0]));
    EQUAL(events_of(ends[1]), POLLOUT | POLLERR);
}

CASE(files_are_ready_and_closed_descriptors_are_marked) {
    EQUAL(events_of(create("f")), POLLIN | POLLOUT);
    EQUAL(events_of(OK(open("/dev/null", O_RDONLY))), POLLIN | POLLOUT);
    EQUAL(events_of(99), POLLNVAL);
    EQUAL(events_of(-1), 0);
    struct pollfd *volatile nowhere = NULL;
    FAILS(poll(nowhere, 1, 0), EFAULT);
    FAILS(poll(nowhere, INT_MAX, 0), EINVAL);
}

CASE(a_fifo_hangs_up_only_on_those_who_saw_a_writer) {
    OK(mkfifo("f", 0666));
    int early = OK(open("f", O_RDONLY | O_NONBLOCK));
    EQUAL(events_of(early), 0);
    OK(close(OK(open("f", O_WRONLY))));
    EQUAL(events_of(early), POLLHUP);
    EQUAL(events_of(OK(open("f", O_RDONLY | O_NONBLOCK))), 0);
}

CASE(the_wait_ends_with_its_time_or_a_signal) {
    OK(pipe(ends));
    struct pollfd entry = {ends[0], POLLIN, 0};
    long start = milliseconds();
    EQUAL(poll(&entry, 1, 30) | poll(NULL, 0, 20), 0);
    CHECK(milliseconds() - start >= 50);
    catch_signal(SIGUSR1, SA_RESTART);
    pid_t sender = signal_when_asleep(SIGUSR1);
    FAILS(poll(&entry, 1, -1), EINTR);
    JOIN(sender);
}

// Each writer fills its pipe again and again, so one lost wakeup on either side is a hang.
CASE(one_reader_serves_many_writers) {
    enum { WRITERS = 6, BLOCKS = 100 };
    static char block[PIPE_BUF];
    struct pollfd entries[WRITERS];
    for (int i = 0; i < WRITERS; i++) {
        pid_t pid;
        OK(pipe(ends));
        CHILD(pid) {
            OK(fcntl(ends[1], F_SETFL, O_NONBLOCK));
            for (int n = 0; n < BLOCKS; n++) {
                EQUAL(poll(&(struct pollfd){ends[1], POLLOUT, 0}, 1, -1), 1);
                EQUAL(write(ends[1], block, sizeof block), sizeof block);
            }
        }
        OK(close(ends[1]));
        entries[i] = (struct pollfd){ends[0], POLLIN, 0};
    }
    long total = 0;
    for (int open = WRITERS; open > 0;) {
        CHECK(poll(entries, WRITERS, INT_MAX) > 0);
        for (struct pollfd *entry = entries; entry < entries + WRITERS; entry++) {
            if (entry->revents == POLLHUP) {
                entry->fd = -1;
                open--;
                JOIN(-1);
            } else if (entry->revents != 0) {
                total += OK(read(entry->fd, block, 3000));
            }
        }
    }
    EQUAL(total, sizeof block * WRITERS * BLOCKS);
}
