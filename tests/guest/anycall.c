// Random system calls by an ordinary user. The suite's own check shows that nothing leaks.
#include "jail.h"
#include "suite.h"

#include <sys/syscall.h>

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
            tally->successes[number]++;
        }
    }
}

static void play(unsigned seed) {
    enter_jail();
    arena = new_pages(ARENA_PAGES);
    catch_signal(SIGUSR1, 0);
    catch_signal(SIGPIPE, 0);
    catch_signal(SIGXFSZ, 0);
    become(USER, USER);
    srandom(seed);
    make_calls();
}

CASE(nothing_breaks_or_leaks) {
    CHECK(play_in_jail(play, 30) >= 55); // or the arguments are too wild to test anything
    CHECK(!tally->successes[SYS_mount] && !tally->successes[SYS_chroot] &&
          !tally->successes[SYS_bctrace]);
}
