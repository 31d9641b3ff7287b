// Tries callinfo and forbid on cases that are drawn from a seed.
#include "../runner/guest.h"
#include "abi/callinfo.h"
#include "check_drawn.h"
#include "check_large.h"
#include "check_users.h"

#include <errno.h>
#include <fcntl.h>
#include <fugue.h>
#include <limits.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>

// Only the lab's own tree has the stubs.
#if __has_include(<audit.h>)
#include <audit.h>
#else
int callinfo(pid_t pid, int number, struct callinfo *info);
int forbid(const int *numbers, size_t count);
#endif

#define KERNEL 0x80200000UL

// GIVES(call, 0) if it should succeed, and otherwise with the errno that it should set.
#define GIVES(call, error) (errno = 0, gives(#call, __LINE__, (long)(call), error))

static void gives(const char *call, int line, long result, int error) {
    EXPECT(error == 0 ? result == 0 : result == -1 && errno == error,
           "labs/syscall/check.c:%d: %s should give %d (%s), but gives %ld (%s)", line, call,
           error == 0 ? 0 : -1, strerror(error), result, strerror(errno));
}

// Calls that change nothing, and that the C library does not make by itself.
static int first, second;
static int gate[2];

static void choose_calls(void) {
    static const int harmless[] = {SYS_getppid, SYS_getuid, SYS_geteuid, SYS_getgid, SYS_getegid};
    int at = draw(0, 4);
    first = harmless[at];
    second = harmless[(at + draw(1, 4)) % 5];
}

static int repeat(int number) {
    int times = draw(2, 300);
    for (int i = 0; i < times; i++) {
        syscall(number, 0L, 0L, 0L);
    }
    return times;
}

static void expect_counts(pid_t pid, int number, int made, int refused, const char *when) {
    struct callinfo info = {12345, 12345};
    EXPECT(callinfo(pid, number, &info) == 0,
           "%s, callinfo(%d, %d, ...) should succeed for a caller with the real user id %u and the "
           "effective one %u, but fails: %s",
           when, pid, number, getuid(), geteuid(), strerror(errno));
    EXPECT(info.made == (uint64_t)made && info.refused == (uint64_t)refused,
           "%s, callinfo(%d, %d, ...) should say %d made and %d refused, but says %lu and %lu",
           when, pid, number, made, refused, info.made, info.refused);
}

static void expect_refusal(int number, const char *when) {
    EXPECT(syscall(number) == -1 && errno == EPERM, "%s, call %d should fail with EPERM", when,
           number);
}

static void expect_allowed(int number, const char *when) {
    EXPECT(syscall(number) >= 0, "%s, call %d should still work", when, number);
}

static void interrupt_parent(void) {
    static struct procinfo table[PROC_MAX];
    for (;; usleep(500)) {
        for (int i = procinfo(table, PROC_MAX) - 1; i >= 0; i--) {
            if (table[i].pid == getppid() && strcmp(table[i].asleep_on, "pipe") == 0) {
                kill(getppid(), SIGUSR1);
                return;
            }
        }
    }
}

static void open_gate(int signal) {
    (void)signal;
    write(gate[1], "", 1);
}

// syscall, beside dispatch, starts a read again after a handler that asked for it.
static void check_restart(void) {
    char byte;
    pipe(gate);
    signal(SIGUSR1, open_gate);
    pid_t sender = start_child(interrupt_parent);
    EXPECT(read(gate[0], &byte, 1) == 1,
           "a read that a signal interrupts should start again: see syscall");
    await_child(sender);
}

static void check_reach(void) {
    struct callinfo info;
    GIVES(syscall(SYS_callinfo, 0L, -1L, &info), EINVAL);
    GIVES(syscall(SYS_forbid, NULL, 0L), 0);
    GIVES(callinfo(0, -1, &info), EINVAL);
    GIVES(callinfo(0, CALL_LIMIT, &info), EINVAL);
    GIVES(callinfo(0, INT_MAX, &info), EINVAL);
    GIVES(forbid(NULL, 0), 0);
    GIVES(callinfo(0, 256, &info), EINVAL);
    GIVES(callinfo(0, INT_MIN, &info), EINVAL);
    GIVES(forbid((int *)KERNEL, 0), 0);
    GIVES(forbid(&first, FORBID_MAX + 1), EINVAL);
    GIVES(forbid(&first, 256), EINVAL);
    GIVES(forbid(&first, 1UL << 32), EINVAL);
    GIVES(forbid(&first, SIZE_MAX), EINVAL);
    GIVES(forbid(&first, (1UL << 32) + 1), EINVAL);
    GIVES(forbid(&first, (1UL << 62) + 1), EINVAL);
    GIVES(syscall(0), ENOSYS);
    GIVES(syscall(CALL_LIMIT - 1), ENOSYS);
    GIVES(syscall(CALL_LIMIT), ENOSYS);
    GIVES(syscall(-1), ENOSYS);
    GIVES(syscall((1L << 32) + SYS_getpid), ENOSYS);
    check_restart();
}

static void check_counts(void) {
    struct callinfo before;
    GIVES(callinfo(0, SYS_callinfo, &before), 0);
    EXPECT(before.made > 0, "callinfo should count the call of itself that is under way");
    expect_counts(0, SYS_callinfo, (int)before.made + 1, 0, "after one more call");
    int numbers[] = {first, second, SYS_execve, 0, CALL_LIMIT - 1};
    for (int i = 0; i < 5; i++) {
        GIVES(callinfo(0, numbers[i], &before), 0);
        int made = (int)before.made + repeat(numbers[i]);
        syscall((1L << 32) + numbers[i]);
        expect_counts(0, numbers[i], made, 0, i < 2 ? "after some calls" : "after calls that fail");
    }
}

// A page that may be used, with none after it.
static char *last_page(void) {
    char *page =
        mmap(NULL, 2 * PAGE_SIZE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    munmap(page + PAGE_SIZE, PAGE_SIZE);
    return page;
}

static void check_lists(void) {
    struct callinfo before;
    int *edge = (int *)(last_page() + PAGE_SIZE) - 1;
    *edge = first;
    GIVES(forbid(NULL, 1), EFAULT);
    GIVES(forbid((int *)KERNEL, 1), EFAULT);
    GIVES(forbid(edge, 2), EFAULT);
    expect_allowed(first, "after a forbid that failed with EFAULT");
    int with_exit[] = {first, SYS_exit};
    int with_negative[] = {first, -1};
    int with_too_high[] = {first, CALL_LIMIT};
    GIVES(forbid(with_exit, 2), EINVAL);
    GIVES(forbid(with_negative, 2), EINVAL);
    GIVES(forbid(with_too_high, 2), EINVAL);
    expect_allowed(first, "after a forbid that failed with EINVAL");

    GIVES(callinfo(0, first, &before), 0);
    GIVES(forbid(edge, 1), 0);
    int times = repeat(first);
    expect_counts(0, first, (int)before.made + times, times, "after forbid and some calls");
    expect_refusal(first, "after forbid");
    expect_allowed(second, "after another call was forbidden");

    int longest[FORBID_MAX] = {0, CALL_LIMIT - 1};
    longest[FORBID_MAX - 1] = SYS_unlink;
    close(open("/tmp/kept", O_WRONLY | O_CREAT, 0644));
    GIVES(forbid(longest, FORBID_MAX), 0);
    GIVES(unlink("/tmp/kept"), EPERM);
    EXPECT(access("/tmp/kept", F_OK) == 0, "a forbidden unlink should not be carried out");
    expect_refusal(CALL_LIMIT - 1, "after forbid");
    expect_refusal(first, "after a second forbid");
    GIVES(forbid(edge, 1), 0);
    expect_refusal(first, "after it was forbidden twice");
    GIVES(forbid((int[]){SYS_forbid}, 1), 0);
    GIVES(forbid(NULL, 0), EPERM);
}

static void check_forbid(void) {
    await_child(start_child(check_lists));
    for (int i = 0; i < 3; i++) {
        run_scenario(drawn_forbids);
    }
    run_scenario(drawn_forbids_of_a_user);
    run_scenario(forbidden_again_and_again);
    run_scenario(everything_forbidden);
}

static void in_grandchild(void) {
    expect_refusal(first, "in a grandchild of the process that forbade it");
    expect_refusal(second, "in a child of the process that forbade it");
}

static const char *next_program;

static void in_child(void) {
    expect_counts(0, first, 0, 0, "in a new child");
    expect_counts(0, second, 0, 0, "in a new child, whose slot may have had another owner");
    expect_refusal(first, "in a child of the process that forbade it");
    expect_allowed(second, "in a child whose parent never forbade it");
    GIVES(forbid(&second, 1), 0);
    repeat(second);
    await_child(start_child(in_grandchild));
    char number[16];
    snprintf(number, sizeof number, "%d", first);
    execl("/tmp/missing", "missing", NULL);
    execl(next_program, "check", "after-exec", number, NULL);
    EXPECT(0, "the check cannot run itself");
}

static void after_exec(int number) {
    expect_counts(0, number, 1, 1, "after one refused call and an exec");
    expect_refusal(number, "after exec");
    expect_counts(0, SYS_execve, 2, 0, "after an exec that failed and one that succeeded");
}

static void behind_gate(void) {
    char byte;
    read(gate[0], &byte, 1);
    expect_allowed(first, "in a child that was made before its parent forbade it");
}

// Its effective user id will be STUDENT.
static void make_setuid_copy(void) {
    system("cp /bin/check /tmp/mixed");
    chown("/tmp/mixed", STUDENT, STUDENT);
    chmod("/tmp/mixed", 04755);
}

static void check_family(void) {
    make_setuid_copy();
    pipe(gate);
    pid_t elder = start_child(behind_gate);
    GIVES(forbid(&first, 1), 0);
    write(gate[1], "", 1);
    await_child(elder);
    repeat(first);
    for (int i = 0; i < 3; i++) {
        next_program = i < 2 ? "/bin/check" : "/tmp/mixed";
        await_child(start_child(in_child));
        expect_allowed(second, "in the parent of the process that forbade it");
    }
}

static void check_inherit(void) {
    await_child(start_child(check_family));
    for (int i = 0; i < 2; i++) {
        run_scenario(drawn_forks);
    }
    run_scenario(drawn_forks_of_a_user);
    run_scenario(everything_inherited);
}

static void check_sizes(void) {
    run_scenario(longest_chain);
    run_scenario(long_life);
    check_large_counts();
}

// No program has run from this file, so a first touch of its page must sleep for the disk.
static void *page_on_disk(const char *path) {
    return mmap(NULL, PAGE_SIZE, PROT_READ | PROT_WRITE, MAP_PRIVATE, open(path, O_RDONLY),
                2 * PAGE_SIZE);
}

static pid_t watched, watcher;
static int watched_times;

static void be_watched(void) {
    forbid(&first, 1);
    int times = repeat(first);
    setuid(STUDENT);
    write(gate[1], &times, sizeof times);
    pause();
}

static void as_owner(void) {
    setuid(STUDENT);
    struct callinfo info;
    expect_counts(watched, first, watched_times, watched_times, "for a process of the same user");
    GIVES(callinfo(watcher, first, &info), EPERM);
}

static void as_stranger(void) {
    setuid(GUEST);
    struct callinfo info = {12345, 12345};
    GIVES(callinfo(watched, first, &info), EPERM);
    EXPECT(info.made == 12345 && info.refused == 12345,
           "a callinfo that fails with EPERM should store nothing");
    GIVES(callinfo(INT_MAX, first, &info), ESRCH);
    expect_counts(getpid(), first, 0, 0, "for the caller's own pid");
}

static void check_others(void) {
    struct callinfo info;
    pipe(gate);
    watcher = getpid();
    watched = start_child(be_watched);
    read(gate[0], &watched_times, sizeof watched_times);
    expect_counts(watched, first, watched_times, watched_times, "for the superuser's child");
    await_child(start_child(as_owner));
    await_child(start_child(as_stranger));
    expect_counts(watched, SYS_write, 1, 0, "for another process, and a call that it may make");
    expect_counts(watched, SYS_callinfo, 0, 0, "for a process that others have asked about");
    GIVES(callinfo(watched, CALL_LIMIT, &info), EINVAL);
    GIVES(callinfo(watched, -1, &info), EINVAL);
    GIVES(callinfo(watched, first, NULL), EFAULT);
    GIVES(callinfo(-watched, first, &info), ESRCH);
    GIVES(callinfo(watched + PROC_MAX, first, &info), ESRCH);
    GIVES(callinfo(watched + 65536, first, &info), ESRCH);
    GIVES(callinfo(1, first, &info), 0);
    kill(watched, SIGKILL);
    waitpid(watched, NULL, 0);
    GIVES(callinfo(watched, first, &info), ESRCH);
    GIVES(callinfo(-1, first, &info), ESRCH);
}

static void check_pointers(void) {
    char *end = last_page() + PAGE_SIZE;
    GIVES(callinfo(0, first, NULL), EFAULT);
    GIVES(callinfo(0, first, (void *)KERNEL), EFAULT);
    GIVES(callinfo(0, first, (void *)-8L), EFAULT);
    GIVES(callinfo(0, first, (void *)check_pointers), EFAULT);
    GIVES(callinfo(0, first, (void *)(end - 8)), EFAULT);
    GIVES(callinfo(0, first, (struct callinfo *)end - 1), 0);
    GIVES(callinfo(0, first, page_on_disk("/bin/sort")), 0);
}

static void check_own_counts(void) {
    check_counts();
    check_pointers();
    run_scenario(drawn_counts);
}

static void ask_about_parent(void) {
    struct callinfo info;
    setuid(0);
    setuid(STUDENT);
    GIVES(callinfo(getppid(), first, &info), 0); // its effective user id is STUDENT
}

// This changes only the effective user id.
static void wait_as_superuser(void) {
    setuid(0);
    write(gate[1], "", 1);
    pause();
}

// Here the real user id is the superuser's, and the effective and the saved one are STUDENT.
static void with_mixed_ids(void) {
    struct callinfo info;
    char byte;
    GIVES(callinfo(1, first, &info), EPERM);
    GIVES(callinfo(getpid(), first, &info), 0);
    await_child(start_child(ask_about_parent));

    pipe(gate);
    pid_t child = start_child(wait_as_superuser);
    read(gate[0], &byte, 1);
    GIVES(callinfo(child, first, &info), EPERM); // it is our child, with our real and saved ids
    setuid(0);
    GIVES(callinfo(child, first, &info), 0);
    kill(child, SIGKILL);
    waitpid(child, NULL, 0);
}

static void run_with_mixed_ids(void) {
    make_setuid_copy();
    execl("/tmp/mixed", "check", "mixed-ids", NULL);
    EXPECT(0, "the check cannot run a setuid copy of itself");
}

static void check_all_others(void) {
    check_others();
    await_child(start_child(run_with_mixed_ids));
    check_users();
    GIVES(callinfo(getpid(), first, NULL), EFAULT);
    GIVES(callinfo(getpid(), first, page_on_disk("/bin/sort")), 0);
    GIVES(forbid(page_on_disk("/bin/grep"), FORBID_MAX), EINVAL); // machine code is no list
}

int main(int argc, char **argv) {
    static const struct part parts[] = {{"reach", check_reach},
                                        {"counts", check_own_counts},
                                        {"forbid", check_forbid},
                                        {"inherit", check_inherit},
                                        {"others", check_all_others},
                                        {"sizes", check_sizes},
                                        {0}};
    if (argc == 3 && strcmp(argv[1], "after-exec") == 0) {
        after_exec(atoi(argv[2]));
        return 0;
    }
    if (argc == 2 && strcmp(argv[1], "mixed-ids") == 0) {
        with_mixed_ids();
        return 0;
    }
    if (argc == 3 && strcmp(argv[1], "subject") == 0) {
        be_subject(atoi(argv[2]));
        return 0;
    }
    if (argc == 3 && strcmp(argv[1], "asker") == 0) {
        be_asker(atoi(argv[2]));
        return 0;
    }
    srand(argc == 3 ? (unsigned)atol(argv[2]) : 1);
    choose_calls();
    return run_part(parts, argc, argv);
}
