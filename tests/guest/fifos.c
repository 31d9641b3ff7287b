// Pipes that have a name.
#include "suite.h"

#include <sys/ioctl.h>

static char text[16];

CASE(an_open_waits_for_the_other_end) {
    OK(mkfifo("f", 0666));
    CHECK(S_ISFIFO(stat_of("f").st_mode));
    for (int first = O_RDONLY; first <= O_WRONLY; first++) {
        pid_t pid;
        CHILD(pid) {
            first == O_RDONLY ? HOLDS("f", "hello") : put_text(OK(open("f", O_WRONLY)), "hello");
        }
        await_state(pid, 'S');
        int fd = OK(open("f", first == O_RDONLY ? O_WRONLY | O_TRUNC : O_RDONLY));
        first == O_RDONLY ? put_text(fd, "hello") : EQUAL(read(fd, text, sizeof text), 5);
        OK(close(fd));
        JOIN(pid);
    }
    EQUAL(stat_of("f").st_size, 0);
}

CASE(a_writer_that_comes_and_goes_ends_the_wait) {
    pid_t pid;
    OK(mkfifo("f", 0666));
    CHILD(pid) {
        HOLDS("f", "");
    }
    await_state(pid, 'S');
    OK(close(OK(open("f", O_WRONLY | O_NONBLOCK))));
    JOIN(pid);
}

CASE(without_waiting_only_a_reader_may_come_first) {
    OK(mkfifo("f", 0666));
    FAILS(open("f", O_WRONLY | O_NONBLOCK), ENXIO);
    int reader = OK(open("f", O_RDONLY | O_NONBLOCK));
    EQUAL(read(reader, text, 1), 0);
    int writer = OK(open("f", O_WRONLY | O_NONBLOCK));
    FAILS(read(reader, text, 1), EAGAIN);
    OK(close(reader));
    DIES(put_text(writer, "x"), SIGPIPE);
}

CASE(the_bytes_last_until_the_last_close) {
    int count;
    OK(mkfifo("f", 0666) | link("f", "g"));
    int both = OK(open("f", O_RDWR));
    put_text(both, "abc");
    FAILS(lseek(both, 0, SEEK_SET), ESPIPE);
    FAILS(ftruncate(both, 0), EINVAL);
    int other = OK(open("g", O_RDONLY));
    OK(close(both) | ioctl(other, FIONREAD, &count));
    EQUAL(count, 3);
    EQUAL(read(other, text, 1), 1);
    OK(close(other));
    both = OK(open("f", O_RDWR | O_NONBLOCK));
    OK(unlink("f") | unlink("g"));
    FAILS(read(both, text, 1), EAGAIN);
}

CASE(a_signal_ends_an_open_and_leaves_no_end_behind) {
    OK(mkfifo("f", 0666));
    catch_signal(SIGUSR1, 0);
    pid_t sender = signal_when_asleep(SIGUSR1);
    FAILS(open("f", O_RDONLY), EINTR);
    JOIN(sender);
    FAILS(open("f", O_WRONLY | O_NONBLOCK), ENXIO);
}

static void open_and_close(int number) {
    for (int i = 0; i < 300; i++) {
        int fd = open("f", number % 3 | O_NONBLOCK);
        CHECK(fd >= 0 ? close(fd) == 0 : number % 3 == O_WRONLY && errno == ENXIO);
    }
}

CASE(many_may_open_and_close_at_once) {
    OK(mkfifo("f", 0666));
    in_parallel(6, open_and_close);
    FAILS(open("f", O_WRONLY | O_NONBLOCK), ENXIO);
}

CASE(two_pipes_are_two_files) {
    int a[2];
    int b[2];
    struct stat status[3];
    OK(pipe(a) | pipe(b));
    OK(fstat(a[0], &status[0]) | fstat(a[1], &status[1]) | fstat(b[0], &status[2]));
    CHECK(status[0].st_ino == status[1].st_ino && status[0].st_ino != status[2].st_ino);
}
