// Random system calls by an ordinary user. The suite's own check shows that nothing leaks.
#include "suite.h"

#include <sys/msg.h>
#include <sys/shm.h>
#include <sys/syscall.h>

#define CALLS       400 // by one process
#define ARENA_PAGES 20
#define PICK(...)   ((const long[]){__VA_ARGS__})[random() % COUNT(((const long[]){__VA_ARGS__}))]

static char *arena;

static long any_number(void) {
    return random() % 4 ? random() % 12
                        : PICK(-1, -2, 63, 64, 1023, 4096, 65537, 1 << 20, INT_MAX, INT_MIN,
                               1L << 32, LONG_MAX, LONG_MIN, random());
}

static long any_path(void) {
    static const char *const paths[] = {
        "a",     "b",     "c",     "a/a",      "a/b", "b/a/", "a/../b",
        "a/.",   "a/..",  ".",     "..",       "/",   "",     "abcdefghijklmnopq",
        "/null", "/zero", "/true", "/closed/x"};
    return (long)paths[random() % COUNT(paths)];
}

static long any_pointer(void) {
    long end = (long)arena + ARENA_PAGES * PAGE_SIZE;
    return random() % 4
               ? (long)arena + random() % 8 * 8
               : PICK(0, 0, 8, -8, end - 1, end - 100, end, (long)"text", USER_SHM_START, random());
}

// A letter for each kind of argument: number, descriptor, path, pointer (memory), open flags, mode.
static long any_argument(int kind) {
    switch (random() % 16 ? kind : "ndpmof"[random() % 6]) {
    case 'd':
        return random() % 8;
    case 'p':
        return any_path();
    case 'm':
        return any_pointer();
    case 'o':
        return random() % 3 | PICK(0, O_CREAT, O_CREAT, O_CREAT | O_EXCL, O_TRUNC) |
               PICK(0, 0, O_APPEND, O_SYNC, O_NOFOLLOW, O_NONBLOCK);
    case 'f':
        return PICK(0777, 0777, 0666, IPC_CREAT | 0600, random() % 0200000);
    default:
        return any_number();
    }
}

// A call that is not listed gets arguments of any kind.
static const char *const shapes[SYS_LIMIT] = {
    [SYS_open] = "pof",   [SYS_close] = "d",      [SYS_read] = "dmn",
    [SYS_write] = "dmn",  [SYS_pread] = "dmnn",   [SYS_pwrite] = "dmnn",
    [SYS_lseek] = "dnd",  [SYS_dup2] = "dd",      [SYS_fcntl] = "ddn",
    [SYS_pipe] = "m",     [SYS_getdents] = "dmn", [SYS_getdents30] = "dmn",
    [SYS_fstat] = "dm",   [SYS_ftruncate] = "dn", [SYS_fchmod] = "df",
    [SYS_fsync] = "d",    [SYS_stat] = "pm",      [SYS_lstat] = "pm",
    [SYS_access] = "pd",  [SYS_truncate] = "pn",  [SYS_chmod] = "pf",
    [SYS_utime] = "pm",   [SYS_mkdir] = "pf",     [SYS_mknod] = "pfn",
    [SYS_rmdir] = "p",    [SYS_link] = "pp",      [SYS_unlink] = "p",
    [SYS_symlink] = "pp", [SYS_readlink] = "pmn", [SYS_rename] = "pp",
    [SYS_chdir] = "p",    [SYS_execve] = "pmm",   [SYS_sbrk] = "nd",
    [SYS_msgget] = "df",  [SYS_msgsnd] = "dmnn",  [SYS_msgrcv] = "dmnnn",
    [SYS_msgctl] = "ddm", [SYS_shmget] = "dnf",   [SYS_shmat] = "dmn",
    [SYS_shmdt] = "m",    [SYS_shmctl] = "ddm",   [SYS_sigaction] = "nmm",
    [SYS_poll] = "mdd",   [SYS_flock] = "dn",     [SYS_fchdir] = "d",
    [SYS_getcwd] = "mn",  [SYS_lchown] = "pnn",
};

static long any_call(void) {
    long number = random() % 4 ? random() % (SYS_LIMIT + 1)
                               : PICK(SYS_open, SYS_open, SYS_write, SYS_mkdir, SYS_rename);
    bool ends_the_run =
        number == SYS_exit || number == SYS_sigreturn || number == SYS_kill || number == SYS_fork;
    return ends_the_run && random() % 16 ? SYS_getpid : number;
}

static int *successes; // by call, in memory that all processes share

static void make_calls(void) {
    for (int i = 0; i < CALLS; i++) {
        long number = any_call();
        const char *shape = number < SYS_LIMIT && shapes[number] ? shapes[number] : "";
        long a[5];
        for (size_t n = 0; n < COUNT(a); n++) {
            a[n] = any_argument(n < strlen(shape) ? shape[n] : "nnmp"[random() % 4]);
        }
        ((long *)arena)[random() % 16] = any_argument("nnp"[random() % 3]);
        if (syscall(number, a[0], a[1], a[2], a[3], a[4]) >= 0) {
            successes[number]++;
        }
    }
}

// Wakes the user's sleepers, and in the end kills what is left. Only root can do so unharmed.
static int signal_all(int number) {
    static struct procinfo table[PROC_MAX];
    int living = 0;
    for (int i = OK(procinfo(table, PROC_MAX)) - 1; i >= 0; i--) {
        if (table[i].uid == ALICE && table[i].state != 'Z') {
            living++;
            kill(table[i].pid, table[i].state == 'S' || table[i].ticks > CLK_TCK ? number : 0);
        }
    }
    return living;
}

static void start_caller(unsigned seed) {
    pid_t pid;
    CHILD(pid) {
        OK(chroot("jail") | chdir("/play") | filelimit(8 * MIB));
        OK(close(0) | close(1) | close(2));
        arena = new_pages(ARENA_PAGES);
        catch_signal(SIGUSR1, 0);
        catch_signal(SIGPIPE, 0);
        catch_signal(SIGXFSZ, 0);
        become(ALICE, ALICE);
        srandom(seed);
        make_calls();
    }
    while (info_of(pid).uid != ALICE && state_of(pid) != 'Z') {
        sched_yield();
    }
}

// Identifiers grow with each removal, so all that can have been given out are tried.
static void remove_ipc(void) {
    for (int id = 0; id < 4096; id++) {
        msgctl(id, IPC_RMID, NULL);
        shmctl(id, IPC_RMID, NULL);
    }
}

static void build_jail(void) {
    OK(mkdir("jail", 0755) | mkdir("jail/play", 0777) | chmod("jail/play", 0777) |
       mkdir("jail/closed", 0700));
    OK(mknod("jail/null", S_IFCHR, stat_of("/dev/null").st_rdev) | chmod("jail/null", 0666));
    OK(mknod("jail/zero", S_IFCHR, stat_of("/dev/zero").st_rdev) | chmod("jail/zero", 0666));
    copy_program("/bin/true", "jail/true", 0755);
    put_file("jail/closed/x", "secret");
}

// SEED and ROUNDS in the environment make another run, or a longer one.
CASE(nothing_breaks_or_leaks) {
    long seed = getenv("SEED") ? atol(getenv("SEED")) : 1;
    long rounds = getenv("ROUNDS") ? atol(getenv("ROUNDS")) : 30;
    int id = OK(shmget(IPC_PRIVATE, PAGE_SIZE, 0600));
    successes = (int *)OK(shmat(id, (char *)USER_SHM_END - PAGE_SIZE, 0));
    build_jail();
    for (long round = 0; round < rounds; round++) {
        for (int i = 0; i < 4; i++) {
            start_caller((seed * 100000 + round) * 4 + i);
        }
        for (int turn = 0; signal_all(turn < 100 ? SIGUSR1 : SIGKILL) > 0; turn++) {
            usleep(1000);
        }
        while (wait(NULL) > 0) {
        }
    }
    remove_ipc();
    int kinds = 0;
    for (int number = 0; number < SYS_LIMIT; number++) {
        kinds += successes[number] > 0;
    }
    EQUAL(kinds < 55 ? kinds : 55, 55); // or the arguments are too wild to test anything
    CHECK(!successes[SYS_mount] && !successes[SYS_chroot] && !successes[SYS_bctrace]);
    HOLDS("jail/closed/x", "secret");
    CHECK(stat_of("jail").st_nlink == 4 &&
          stat_of("jail/true").st_size == stat_of("/bin/true").st_size);
}
