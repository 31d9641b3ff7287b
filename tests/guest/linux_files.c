// Linux's calls on files, from a program built with glibc.
#include "suite.h"

#include <poll.h>
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <sys/resource.h>
#include <sys/select.h>
#include <sys/sendfile.h>
#include <sys/statfs.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <sys/uio.h>
#include <sys/xattr.h>
#include <termios.h>

#define NOBODY 65534

static char data[100 * KIB];
static int ends[2];

static int make_directory(const char *path) {
    OK(mkdir(path, 0777));
    return OK(open(path, O_RDONLY | O_DIRECTORY));
}

CASE(a_relative_path_starts_at_the_descriptor) {
    int d = make_directory("d");
    OK(rename("d", "e"));
    put_text(OK(openat(d, "f", O_WRONLY | O_CREAT, 0600)), "text");
    OK(mkdirat(d, "sub", 0777) | mkfifoat(d, "sub/p", 0666) | symlinkat("f", d, "l"));
    OK(linkat(d, "l", AT_FDCWD, "same_link", 0) | linkat(d, "l", d, "g", AT_SYMLINK_FOLLOW));
    CHECK(S_ISLNK(stat_of("same_link").st_mode) && stat_of("e/f").st_nlink == 2);
    OK(renameat(d, "g", AT_FDCWD, "h") | fchmodat(d, "l", 0640, 0) | faccessat(d, "f", R_OK, 0));
    EQUAL(stat_of("h").st_mode, S_IFREG | 0640);
    EQUAL(readlinkat(d, "l", data, 9), 1);
    FAILS(unlinkat(d, "sub", 0), EISDIR);
    FAILS(unlinkat(d, "sub", AT_REMOVEDIR), ENOTEMPTY);
    FAILS(unlinkat(d, "f", 1), EINVAL);
    OK(unlinkat(d, "sub/p", 0) | unlinkat(d, "sub", AT_REMOVEDIR));
    FAILS(mknodat(d, "x", S_IFDIR, 0), EPERM);
}

CASE(the_descriptor_counts_only_for_a_relative_path) {
    OK(pipe(ends));
    OK(openat(-5, "/", O_RDONLY));
    FAILS(openat(-5, "x", O_RDONLY), EBADF);
    FAILS(openat(create("f"), "x", O_RDONLY), ENOTDIR);
    FAILS(mkdirat(ends[0], "x", 0777), ENOTDIR);
    FAILS(openat(make_directory("d"), "", O_RDONLY), ENOENT);
    FAILS(readlinkat(AT_FDCWD, "", data, 9), ENOENT);
    FAILS(syscall(SYS_fstat, AT_FDCWD, data), EBADF);
}

CASE(a_path_may_have_4095_bytes_and_lead_through_links) {
    OK(mkdir("d", 0777) | symlink("d/", "l") | symlink("l/../l", "m"));
    put_file("d/f", "found");
    char *end = data;
    while (end < data + PATH_MAX - 4) {
        end = stpcpy(end, (end - data) % 2000 == 0 ? "m/..//" : "./");
    }
    end = stpcpy(end, "m/f");
    HOLDS(data, "found");
    *end = 'x';
    FAILS(access(data, F_OK), ENAMETOOLONG);
}

CASE(o_path_gives_a_place_and_no_access) {
    struct stat status;
    put_file("f", "kept");
    OK(symlink("f", "l") | mkfifo("p", 0) | mkdir("d", 0777));
    int fd = OK(open("f", O_PATH | O_RDWR | O_TRUNC));
    FAILS(read(fd, data, 1), EBADF);
    FAILS(fchmod(fd, 0777), EBADF);
    FAILS(futimens(fd, NULL), EBADF);
    FAILS(fcntl(fd, F_SETFL, 0), EBADF);
    FAILS(fsync(fd), EBADF);
    EQUAL(fcntl(OK(dup(fd)), F_GETFL), O_PATH);
    CHECK(fstatat(fd, "", &status, AT_EMPTY_PATH) == 0 && status.st_size == 4);
    EQUAL(readlinkat(OK(open("l", O_PATH | O_NOFOLLOW)), "", data, 9), 1);
    OK(open("p", O_PATH));
    FAILS(open("f", O_PATH | O_DIRECTORY), ENOTDIR);
    FAILS(open("new", O_PATH | O_CREAT, 0666), ENOENT);
    OK(fchdir(OK(open("d", O_PATH))) | access("../l", R_OK));
}

CASE(rename_can_refuse_to_replace) {
    put_file("a", "a");
    put_file("b", "b");
    FAILS(renameat2(AT_FDCWD, "a", AT_FDCWD, "b", RENAME_NOREPLACE), EEXIST);
    FAILS(renameat2(AT_FDCWD, "a", AT_FDCWD, "a", RENAME_NOREPLACE), EEXIST);
    FAILS(renameat2(AT_FDCWD, "x", AT_FDCWD, "b", RENAME_NOREPLACE), ENOENT);
    OK(renameat2(AT_FDCWD, "a", AT_FDCWD, "c", RENAME_NOREPLACE));
    HOLDS("b", "b");
}

CASE(each_time_is_set_or_left) {
    int fd = create("f");
    OK(symlink("f", "l") | futimens(fd, (struct timespec[]){{100, 0}, {200, 0}}));
    OK(utimensat(AT_FDCWD, "l", (struct timespec[]){{1, UTIME_OMIT}, {300, 0}}, 0));
    OK(utimensat(AT_FDCWD, "l", (struct timespec[]){{7, 0}, {8, 0}}, AT_SYMLINK_NOFOLLOW));
    CHECK(stat_of("f").st_atime == 100 && stat_of("f").st_mtime == 300);
    EQUAL(stat_of("l").st_mtime, 8);
    FAILS(futimens(fd, (struct timespec[]){{0, -1}, {0, 0}}), EINVAL);
    OK(futimens(fd, (struct timespec[]){{-1, UTIME_NOW}, {0, UTIME_OMIT}}));
    CHECK(stat_of("f").st_atime > 1000000000 && stat_of("f").st_mtime == 300);
}

CASE(stat_statx_and_statfs_agree) {
    struct statx x;
    struct statfs by_name;
    struct statfs by_descriptor;
    int fd = create("f");
    EQUAL(write(fd, data, 8192), 8192);
    OK(fsync(fd) | fdatasync(fd) | statx(fd, "", AT_EMPTY_PATH, STATX_BASIC_STATS, &x));
    struct stat status = stat_of("f");
    CHECK(x.stx_size == 8192 && x.stx_ino == status.st_ino && x.stx_mode == status.st_mode);
    CHECK(x.stx_mtime.tv_sec == status.st_mtime && x.stx_blocks == 16 && status.st_blocks == 16);
    EQUAL(makedev(x.stx_dev_major, x.stx_dev_minor), status.st_dev);
    OK(statx(AT_FDCWD, "/dev/null", 0, STATX_TYPE, &x));
    CHECK(x.stx_rdev_major == 1 && x.stx_rdev_minor == 3);
    FAILS(statx(fd, "", 0, STATX_TYPE, &x), ENOENT);
    OK(pipe(ends));
    CHECK(statx(ends[0], "", AT_EMPTY_PATH, STATX_TYPE, &x) == 0 && S_ISFIFO(x.stx_mode));
    OK(statfs(".", &by_name) | fstatfs(fd, &by_descriptor));
    CHECK(by_name.f_blocks == by_descriptor.f_blocks && by_name.f_bfree < by_name.f_blocks);
    CHECK(pathconf(".", _PC_NAME_MAX) >= 60);
}

CASE(a_listing_can_go_on_from_any_entry) {
    enum { FILES = 70 };
    static char names[FILES + 2][NAME_MAX + 1];
    long places[FILES + 2];
    int fd = make_directory("d");
    for (int i = 0; i < FILES; i++) {
        snprintf(data, sizeof data, "d/%0*d", 1 + i % 60, i);
        put_file(data, "");
    }
    FAILS(getdents64(fd, data, 8), EINVAL);
    DIR *directory = fdopendir(fd);
    for (int i = 0; i < FILES + 2; i++) {
        places[i] = telldir(directory);
        snprintf(names[i], sizeof names[i], "%s", readdir(directory)->d_name);
        OK(faccessat(fd, names[i], F_OK, 0));
    }
    CHECK(!readdir(directory));
    for (int i = FILES + 1; i >= 0; i -= 7) {
        seekdir(directory, places[i]);
        TEXT(readdir(directory)->d_name, names[i]);
    }
    FAILS(getdents64(create("f"), data, sizeof data), ENOTDIR);
}

CASE(vectors_of_any_size_keep_their_order) {
    static char back[sizeof data];
    for (size_t size = 30; size <= sizeof data; size *= 5) {
        int fd = create("f");
        struct iovec out[] = {{fill(data, size, 1), 7}, {NULL, 0}, {data + 7, size - 7}};
        struct iovec in[] = {{memset(back, 0, size), size - 3}, {back + size - 3, 50}};
        EQUAL(writev(fd, out, 3), size);
        EQUAL(pwritev(fd, out, 3, size), size);
        EQUAL(preadv(fd, in, 2, size), size);
        CHECK(is_filled(back, size, 1) && lseek(fd, 0, SEEK_CUR) == (off_t)size);
        memset(back, 0, size);
        EQUAL(readv(fd, in, 2), size);
        CHECK(is_filled(back, size, 1));
    }
    FAILS(writev(create("f"), &(struct iovec){data, -1}, 1), EINVAL);
    FAILS(writev(create("f"), &(struct iovec){NULL, 1}, 1), EFAULT);
    FAILS(syscall(SYS_readv, create("f"), data, IOV_MAX + 1), EINVAL);
    FAILS(readv(OK(open("f", O_WRONLY)), NULL, 0), EBADF);
}

static void write_pairs(int number) {
    char letter = 'a' + number;
    for (int i = 0; i < 500; i++) {
        EQUAL(writev(ends[1], (struct iovec[]){{&letter, 1}, {&letter, 1}}, 2), 2);
    }
}

CASE(a_pipe_takes_a_short_vector_whole_and_gives_what_it_has) {
    OK(pipe(ends));
    in_parallel(4, write_pairs);
    FAILS(preadv(ends[0], NULL, 0, 0), ESPIPE);
    EQUAL(readv(ends[0], (struct iovec[]){{data, 4000}, {data + 4000, 9000}}, 2), 4000);
    for (int i = 0; i < 4000; i += 2) {
        EQUAL(data[i], data[i + 1]);
    }
}

CASE(sendfile_moves_only_the_offset_that_it_was_given) {
    static char back[sizeof data];
    pid_t pid;
    int from = create("f");
    off_t offset = 5;
    EQUAL(pwrite(from, fill(data, sizeof data, 2), sizeof data, 0), sizeof data);
    EQUAL(sendfile(create("g"), from, &offset, 9000), 9000);
    CHECK(offset == 9005 && stat_of("g").st_size == 9000 && lseek(from, 0, SEEK_CUR) == 0);
    OK(pipe(ends));
    CHILD(pid) {
        while (OK(sendfile(ends[1], from, NULL, MIB)) > 0) {
        }
    }
    for (size_t done = 0; done < sizeof back;) {
        done += OK(read(ends[0], back + done, 1000));
    }
    JOIN(pid);
    CHECK(is_filled(back, sizeof back, 2) && lseek(from, 0, SEEK_CUR) == sizeof data);
    FAILS(sendfile(OK(open("g", O_WRONLY | O_APPEND)), from, &offset, 1), EINVAL);
}

CASE(flags_of_descriptors_are_kept) {
    OK(pipe2(ends, O_CLOEXEC | O_NONBLOCK));
    CHECK(fcntl(ends[1], F_GETFL) == (O_WRONLY | O_NONBLOCK) && fcntl(ends[0], F_GETFD) == 1);
    OK(ioctl(ends[1], FIONBIO, &(int){0}) | ioctl(ends[0], FIONCLEX));
    CHECK(fcntl(ends[1], F_GETFL) == O_WRONLY && fcntl(ends[0], F_GETFD) == 0);
    CHECK(fcntl(ends[0], F_GETPIPE_SZ) >= PIPE_BUF);
    EQUAL(fcntl(OK(open("f", O_RDWR | O_CREAT | O_SYNC, 0600)), F_GETFL) & O_SYNC, O_SYNC);
    FAILS(dup3(0, 0, 0), EINVAL);
    EQUAL(fcntl(OK(dup3(ends[0], 1000, O_CLOEXEC)), F_GETFD), FD_CLOEXEC);
    OK(dup2(ends[0], 500) | close_range(500, 500, CLOSE_RANGE_CLOEXEC) | close_range(501, ~0U, 0));
    CHECK(fcntl(500, F_GETFD) == FD_CLOEXEC && fcntl(1000, F_GETFD) < 0);
    FAILS(tcgetpgrp(ends[0]), ENOTTY);
    OK(setrlimit(RLIMIT_NOFILE, &(struct rlimit){3, 3}));
    FAILS(dup(500), EMFILE);
    FAILS(dup2(500, 3), EBADF);
}

CASE(data_reaches_to_the_hole_at_the_end) {
    int fd = create("f");
    put_text(fd, "abc");
    CHECK(lseek(fd, 1, SEEK_DATA) == 1 && lseek(fd, 1, SEEK_HOLE) == 3);
    FAILS(lseek(fd, 3, SEEK_DATA), ENXIO);
    EQUAL(posix_fallocate(fd, 0, 5000) | posix_fadvise(fd, 0, 0, POSIX_FADV_RANDOM), 0);
    EQUAL(stat_of("f").st_size, 5000);
    HOLDS("f", "abc");
}

CASE(select_leaves_only_what_is_ready_and_the_time_that_is_left) {
    fd_set sets[2] = {0};
    struct timeval span = {100, 0};
    OK(pipe(ends));
    OK(dup2(ends[0], 700));
    FD_SET(700, &sets[0]);
    FD_SET(ends[1], &sets[1]);
    EQUAL(select(701, &sets[0], &sets[1], NULL, &span), 1);
    CHECK(!FD_ISSET(700, &sets[0]) && FD_ISSET(ends[1], &sets[1]) && span.tv_sec >= 50);
    span = (struct timeval){0, 20000};
    FD_SET(700, &sets[0]);
    CHECK(select(701, &sets[0], NULL, NULL, &span) == 0 && span.tv_usec == 0);
    OK(close(ends[1]));
    FD_SET(700, &sets[0]);
    EQUAL(select(701, &sets[0], NULL, NULL, NULL), 1);
    FAILS(select(701, NULL, &sets[1], NULL, NULL), EBADF);
}

CASE(a_wait_has_its_own_mask_of_signals) {
    sigset_t none;
    sigset_t mask;
    sigemptyset(&none);
    sigfillset(&mask);
    catch_signal(SIGUSR1, SA_RESTART);
    OK(sigprocmask(SIG_SETMASK, &mask, NULL) | raise(SIGUSR1));
    EQUAL(ppoll(NULL, 0, &(struct timespec){0, 1000}, NULL), 0);
    FAILS(ppoll(NULL, 0, NULL, &none), EINTR);
    OK(raise(SIGUSR1));
    EQUAL(caught[SIGUSR1], 1);
    FAILS(pselect(0, NULL, NULL, NULL, NULL, &none), EINTR);
    EQUAL(pselect(0, NULL, NULL, NULL, &(struct timespec){0}, &none), 0);
    OK(sigprocmask(SIG_SETMASK, NULL, &mask));
    CHECK(caught[SIGUSR1] == 2 && sigismember(&mask, SIGUSR1));
    FAILS(ppoll(NULL, 0, &(struct timespec){0, -1}, NULL), EINVAL);
}

FUGUE_CASE(what_is_not_done_is_refused) {
    int fd = create("f");
    put_file("g", "");
    FAILS(open(".", O_TMPFILE | O_RDWR, 0600), EOPNOTSUPP);
    CHECK(tmpfile());
    FAILS(open("f", O_DIRECT), EINVAL);
    FAILS(renameat2(AT_FDCWD, "f", AT_FDCWD, "g", RENAME_EXCHANGE), EINVAL);
    FAILS(fallocate(fd, 0, 0, 1), EOPNOTSUPP);
    FAILS(fsetxattr(fd, "user.a", "", 0, 0), EOPNOTSUPP);
    FAILS(getxattr("none", "user.a", data, 9), ENOENT);
    EQUAL(listxattr("f", data, 9), 0);
    FAILS(fcntl(fd, F_SETFL, O_ASYNC), EINVAL);
    FAILS(fcntl(fd, F_SETLEASE, F_WRLCK), EINVAL);
    OK(pipe(ends));
    FAILS(fcntl(ends[0], F_SETPIPE_SZ, MIB), EPERM);
}

FUGUE_CASE(an_ordinary_user_gets_nothing_by_a_descriptor) {
    put_file("f", "");
    OK(chmod("f", 0600) | seteuid(NOBODY));
    int fd = OK(open("f", O_PATH));
    FAILS(linkat(fd, "", AT_FDCWD, "g", AT_EMPTY_PATH), ENOENT);
    FAILS(fchownat(fd, "", NOBODY, -1, AT_EMPTY_PATH), EPERM);
    OK(fchownat(fd, "", -1, -1, AT_EMPTY_PATH));
    FAILS(utimensat(fd, "", NULL, AT_EMPTY_PATH), EACCES);
    FAILS(faccessat(AT_FDCWD, "f", R_OK, AT_EACCESS), EACCES);
    OK(faccessat(AT_FDCWD, "f", R_OK, 0));
}

FUGUE_CASE(a_disk_is_mounted_only_as_asked) {
    struct statvfs status;
    uint64_t size;
    int fd = OK(open("/dev/vdb", O_RDONLY));
    OK(ioctl(fd, BLKGETSIZE64, &size));
    EQUAL(size, lseek(fd, 0, SEEK_END));
    EQUAL(close(fd) | system("mkfs --force /dev/vdb >/dev/null") | mkdir("m", 0777), 0);
    FAILS(mount("/dev/vdb", "m", "ext4", 0, NULL), ENODEV);
    FAILS(mount("/dev/vdb", "m", "minix", MS_NOSUID, NULL), EINVAL);
    OK(mount("/dev/vdb", "m", "minix", MS_RDONLY, ""));
    CHECK(statvfs("m", &status) == 0 && (status.f_flag & ST_RDONLY));
    fd = OK(open("m", O_PATH));
    FAILS(umount("m"), EBUSY);
    FAILS(umount2("m", MNT_DETACH), EINVAL);
    OK(close(fd) | umount("m"));
}

FUGUE_CASE(the_console_is_a_terminal_that_tells_of_a_new_size) {
    struct termios modes;
    struct winsize window;
    OK(tcgetattr(1, &modes) | tcsetattr(1, TCSADRAIN, &modes) | tcdrain(1));
    CHECK((modes.c_lflag & ICANON) && modes.c_cc[VINTR] == 3 && cfgetospeed(&modes) == B38400);
    pid_t before = OK(tcgetpgrp(1));
    catch_signal(SIGWINCH, 0);
    OK(tcsetpgrp(1, getpid()) | ioctl(1, TIOCGWINSZ, &window) | ioctl(1, TIOCSWINSZ, &window));
    CHECK(window.ws_row == 24 && window.ws_col == 80 && caught[SIGWINCH] == 0);
    OK(ioctl(1, TIOCSWINSZ, &(struct winsize){.ws_row = 50}));
    EQUAL(caught[SIGWINCH], 1);
    OK(ioctl(1, TIOCSWINSZ, &window) | tcsetpgrp(1, before));
}
