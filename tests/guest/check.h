// Assertions and helpers for cases. A failed assertion prints its line and ends the process.
#pragma once

#define _GNU_SOURCE 1

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sched.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#ifdef __GLIBC__
#define PAGE_SIZE 4096UL
#else
#include <fugue.h>
#include <sys/mount.h>
#endif

#define KIB          1024L
#define MIB          (KIB * KIB)
#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

#define QUOTE(x)             #x
#define PLACE_AT(line, what) __FILE__ ":" QUOTE(line) ": " what
#define PLACE(what)          PLACE_AT(__LINE__, what)

#define CHECK(condition)    check_equal(!!(condition), true, PLACE(#condition))
#define EQUAL(got, wanted)  check_equal((long)(got), (long)(wanted), PLACE(#got))
#define TEXT(got, wanted)   check_text(got, wanted, PLACE(#got))
#define OK(call)            check_ok((long)(call), PLACE(#call)) // gives the call's result
#define FAILS(call, error)  (errno = 0, check_fails((long)(call), error, PLACE(#call)))
#define HOLDS(path, wanted) check_text(contents(path), wanted, PLACE("the text of " #path))

// CHILD(pid) { ... } runs the block in a new process, and JOIN or KILLED tells how that must end.
#define CHILD(pid)          for ((pid) = OK(fork()); (pid) == 0; _exit(0), (pid) = -1)
#define JOIN(pid)           EQUAL(status_of(pid), 0)
#define KILLED(pid, number) EQUAL(status_of(pid) & 0x7f, number)
#define DIES(statement, number)                                                                    \
    do {                                                                                           \
        pid_t doomed;                                                                              \
        CHILD(doomed) {                                                                            \
            statement;                                                                             \
        }                                                                                          \
        KILLED(doomed, number);                                                                    \
    } while (0)

static inline void check_equal(long got, long wanted, const char *place) {
    if (got != wanted) {
        dprintf(STDERR_FILENO, "%s is %ld, not %ld (errno %d)\n", place, got, wanted, errno);
        _exit(1);
    }
}

static inline void check_text(const char *got, const char *wanted, const char *place) {
    if (!got || strcmp(got, wanted) != 0) {
        dprintf(STDERR_FILENO, "%s is \"%s\", not \"%s\"\n", place, got ? got : "NULL", wanted);
        _exit(1);
    }
}

static inline long check_ok(long result, const char *place) {
    if (result < 0) {
        dprintf(STDERR_FILENO, "%s failed: %s\n", place, strerror(errno));
        _exit(1);
    }
    return result;
}

static inline void check_fails(long result, int error, const char *place) {
    if (result != -1 || errno != error) {
        dprintf(STDERR_FILENO, "%s is %ld with errno %d, not -1 with %d (%s)\n", place, result,
                errno, error, strerror(error));
        _exit(1);
    }
}

static inline int status_of(pid_t pid) {
    int status = -1;
    while (waitpid(pid, &status, 0) < 0) {
        EQUAL(errno, EINTR);
    }
    return status;
}

// Runs `work` in several processes at once, each with its own number.
static inline void in_parallel(int count, void (*work)(int number)) {
    pid_t pid;
    for (int i = 0; i < count; i++) {
        CHILD(pid) {
            work(i);
        }
    }
    for (int i = 0; i < count; i++) {
        JOIN(-1);
    }
}

static inline int create(const char *path) {
    return OK(open(path, O_RDWR | O_CREAT | O_TRUNC, 0666));
}

static inline void put_text(int fd, const char *text) {
    EQUAL(write(fd, text, strlen(text)), strlen(text));
}

static inline void put_file(const char *path, const char *text) {
    int fd = create(path);
    put_text(fd, text);
    OK(close(fd));
}

// The results of these two last until the next call.
static inline const char *contents(const char *path) {
    static char text[4096];
    int fd = OK(open(path, O_RDONLY));
    text[OK(read(fd, text, sizeof text - 1))] = '\0';
    OK(close(fd));
    return text;
}

static inline const char *numbered(const char *prefix, long number) {
    static char name[64];
    snprintf(name, sizeof name, "%s%ld", prefix, number);
    return name;
}

static inline struct stat stat_of(const char *path) {
    struct stat status;
    OK(lstat(path, &status));
    return status;
}

static inline struct statvfs room_at(const char *path) {
    struct statvfs room;
    sync();
    OK(statvfs(path, &room));
    return room;
}

static inline void copy_program(const char *from, const char *to, mode_t mode) {
    char block[4096];
    int source = OK(open(from, O_RDONLY));
    int target = create(to);
    for (long size; (size = OK(read(source, block, sizeof block))) > 0;) {
        EQUAL(write(target, block, size), size);
    }
    OK(fchmod(target, mode));
    OK(close(source));
    OK(close(target));
}

// Bytes that depend on a seed and on their place, so that a misplaced block or page shows.
static inline unsigned char pattern(long seed, long at) {
    return (unsigned char)((uint64_t)(at + seed * 7919 + 1) * 0x9e3779b97f4a7c15UL >> 56);
}

static inline void *fill(void *data, size_t size, long seed) {
    for (size_t i = 0; i < size; i++) {
        ((unsigned char *)data)[i] = pattern(seed, i);
    }
    return data;
}

static inline bool is_filled(const void *data, size_t size, long seed) {
    size_t i = 0;
    while (i < size && ((const unsigned char *)data)[i] == pattern(seed, i)) {
        i++;
    }
    return i == size;
}

static inline bool is_all(const void *data, size_t size, char byte) {
    const char *bytes = data;
    return size == 0 || (bytes[0] == byte && memcmp(bytes, bytes + 1, size - 1) == 0);
}

// The compiler cannot see through these, so it keeps an access that is meant to fault.
static inline char peek(const volatile void *volatile address) {
    return *(const volatile char *)address; // NOLINT(clang-analyzer-core.NullDereference)
}

static inline void poke(const volatile void *volatile address) {
    *(volatile char *)address = 1; // NOLINT(clang-analyzer-core.NullDereference)
}

static inline long milliseconds(void) {
    struct timespec now;
    OK(clock_gettime(CLOCK_MONOTONIC, &now));
    return now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

static inline _Noreturn void sleep_for_ever(void) {
    for (;;) {
        pause();
    }
}

// Counts the signals for which catch_signal was called.
static volatile sig_atomic_t caught[NSIG];

static inline void count_signal(int number) {
    caught[number]++;
}

static inline void catch_signal(int number, int flags) {
    OK(sigaction(number, &(struct sigaction){.sa_handler = count_signal, .sa_flags = flags}, NULL));
}

#ifdef __GLIBC__

// Fugue has no /proc, and Linux's calls cannot ask it.
static inline char state_by_ps(pid_t pid) {
    char line[200];
    char state = 0;
    FILE *listing = popen(numbered("ps -p ", pid), "r");
    while (fgets(line, sizeof line, listing)) {
        sscanf(line, "%*d %*d %*d %*s %c", &state);
    }
    pclose(listing);
    return state;
}

static inline char state_of(pid_t pid) {
    char path[64];
    if (access("/proc/self", F_OK) < 0) {
        return state_by_ps(pid);
    }
    snprintf(path, sizeof path, "/proc/%d/stat", pid);
    return strrchr(contents(path), ')')[2];
}

#else

enum { ALICE = 1000, BOB = 1001, STAFF = 50 };

static inline void become(uid_t uid, gid_t gid) {
    OK(setgid(gid));
    OK(setuid(uid));
}

static inline struct procinfo info_of(pid_t pid) {
    static struct procinfo table[PROC_MAX];
    for (int i = OK(procinfo(table, PROC_MAX)) - 1; i >= 0; i--) {
        if (table[i].pid == pid) {
            return table[i];
        }
    }
    return (struct procinfo){0};
}

static inline char state_of(pid_t pid) {
    return info_of(pid).state;
}

static inline struct sysinfo system_now(void) {
    struct sysinfo info;
    OK(sysinfo(&info));
    return info;
}

static inline struct bcstat cache_now(void) {
    struct bcstat counters;
    OK(bcstat(&counters));
    return counters;
}

// Whole new pages at the break.
static inline char *new_pages(long count) {
    OK(sbrk(-(uintptr_t)sbrk(0) % PAGE_SIZE));
    return (char *)OK(sbrk(count * PAGE_SIZE));
}

// A new file system on the second disk, mounted on ./m.
static inline void mount_new(const char *mkfs_options) {
    char line[128];
    snprintf(line, sizeof line, "mkfs --force %s /dev/vdb >/dev/null", mkfs_options);
    EQUAL(system(line), 0);
    mkdir("m", 0777);
    OK(mount("/dev/vdb", "m", 0));
}

static inline void unmount_and_check(void) {
    OK(umount("/dev/vdb"));
    EQUAL(system("fsck -n /dev/vdb >report || { cat report; false; }"), 0);
}

#endif

// No case depends on how long anything takes: it waits for the state that it needs.
static inline void await_state(pid_t pid, char state) {
    while (state_of(pid) != state) {
        usleep(1000);
    }
}

// Sends the caller a signal once it sleeps. Returns the sender.
static inline pid_t signal_when_asleep(int number) {
    pid_t sleeper = getpid();
    pid_t sender;
    CHILD(sender) {
        await_state(sleeper, 'S');
        OK(kill(sleeper, number));
    }
    return sender;
}
