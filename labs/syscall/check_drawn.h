// Long scenarios that are drawn from the seed. Each process keeps a model of what the task says of
// it, and compares the kernel with that after every step. This is a part of check.c.
//
// Any call may be forbidden here, even `write`. So a process tells its story in shared memory, and
// the one that started the scenario prints that if it fails.
#pragma once

#include "../runner/guest.h"
#include "../runner/task_says.h"
#include "abi/callinfo.h"

#include <errno.h>
#include <limits.h>
#include <stdbool.h>
#include <sys/mman.h>
#include <sys/syscall.h>

#define LINES_SHOWN 5
#define DEPTH_MAX   3 // of children within children

// What the task says of one process.
struct model {
    bool refuses[CALL_LIMIT];
    struct callinfo calls[CALL_LIMIT];
};

static struct model model;

static struct story {
    char lines[LINES_SHOWN][70]; // the last ones, in a ring
    int told;
    char failure[250];
} * story;

#define TELL(...)                                                                                  \
    snprintf(story->lines[story->told++ % LINES_SHOWN], sizeof story->lines[0], __VA_ARGS__)

#define REQUIRE(condition, rule, format, ...)                                                      \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            snprintf(story->failure, sizeof story->failure, "the task says \"%s\", but " format,   \
                     rule, __VA_ARGS__);                                                           \
            _exit(1);                                                                              \
        }                                                                                          \
    } while (0)

#define REFUSAL TASK_SAYS("From then on such a call is not carried out, but fails with EPERM")

// Makes a call, and counts it in the model. Returns its result, or minus its error.
static long make_call(int number, long a, long b, long c) {
    bool is_forbidden = model.refuses[number];
    model.calls[number].made++;
    model.calls[number].refused += is_forbidden;
    long result = syscall(number, a, b, c);
    result = result == -1 ? -errno : result;
    REQUIRE(!is_forbidden || result == -EPERM, REFUSAL, "call %d gives %ld", number, result);
    REQUIRE(is_forbidden || result != -EPERM || number == SYS_callinfo || number == SYS_setuid,
            TASK_SAYS("forbid adds count numbers to those that the caller may not use"),
            "call %d is refused, which no forbid that succeeded has named", number);
    return result;
}

// Whether a call whose arguments are all -1 leaves the process as it was.
static bool is_harmless(int number) {
    static const int calls[] = {SYS_getpid, SYS_getppid, SYS_getuid, SYS_getegid, SYS_getpgid,
                                SYS_execve, SYS_open,    SYS_close,  SYS_read,    SYS_write,
                                SYS_lseek,  SYS_unlink,  SYS_rename, SYS_chdir,   SYS_uname};
    for (size_t i = 0; i < sizeof calls / sizeof *calls; i++) {
        if (number == calls[i]) {
            return true;
        }
    }
    return number == 0 || number >= SYS_LIMIT;
}

static void try_call(int number) {
    if (model.refuses[number] || is_harmless(number)) {
        make_call(number, -1, -1, -1);
    }
}

// `rule` is the one that the last step has put to the test.
static void compare_counts(const char *rule) {
    for (int number = 0; number < CALL_LIMIT && !model.refuses[SYS_callinfo]; number++) {
        struct callinfo info = {UINT64_MAX, UINT64_MAX};
        long result = make_call(SYS_callinfo, 0, number, (long)&info);
        const struct callinfo *due = &model.calls[number];
        REQUIRE(result == 0, rule, "callinfo(0, %d, ...) gives %ld", number, result);
        REQUIRE(info.made == due->made && info.refused == due->refused, rule,
                "callinfo(0, %d, ...) says %lu made and %lu refused, in place of %lu and %lu",
                number, info.made, info.refused, due->made, due->refused);
    }
}

// Tries every call that can be tried safely, and then compares every count.
static void compare_all(const char *rule) {
    for (int number = 0; number < CALL_LIMIT; number++) {
        try_call(number);
    }
    compare_counts(rule);
}

// Whatever the process did before the scenario is taken on trust.
static void start_model(void) {
    for (int number = 0; number < CALL_LIMIT; number++) {
        syscall(SYS_callinfo, 0L, (long)number, &model.calls[number]);
    }
    syscall(SYS_callinfo, 0L, (long)SYS_callinfo, &model.calls[SYS_callinfo]);
}

// The steps.

// Most are at the edge of a word of bits, or of the kernel's own list. The calls that the scenario
// itself needs are left for its end.
static int draw_call(void) {
    static const int edges[] = {0, 31, 32, 33, 63, 64, 65, 96, SYS_LIMIT - 1, SYS_LIMIT, 119, 127};
    int number = draw(0, 1) ? edges[draw(0, 11)] : draw(0, CALL_LIMIT - 1);
    bool is_needed = number == SYS_exit || number == SYS_fork || number == SYS_waitpid ||
                     number == SYS_callinfo || number == SYS_forbid;
    return is_needed ? 0 : number;
}

// Many look right if they are cut to 8 or 16 bits.
static int draw_wrong_number(void) {
    static const int wrong[] = {-1, CALL_LIMIT, -CALL_LIMIT, 256 + 5, 65536 + 5, INT_MIN, INT_MAX};
    return wrong[draw(0, 6)];
}

static void make_some_calls(void) {
    int number = draw_call();
    int times = draw(1, 4);
    if (model.refuses[number] || is_harmless(number)) {
        TELL("call %d, %d times", number, times);
        while (times-- > 0) {
            try_call(number);
        }
    }
}

// The number looks like that of a call if it is cut short, or taken modulo CALL_LIMIT.
static void call_beyond_limit(void) {
    static const long offsets[] = {CALL_LIMIT, CALL_LIMIT, -CALL_LIMIT, 256, 65536, 1L << 32};
    int alias = draw(0, 1) * draw_call();
    if (!model.refuses[alias] && !is_harmless(alias)) {
        return;
    }
    long number = alias + offsets[draw(0, 5)];
    TELL("call %ld", number);
    long result = syscall(number, -1L, -1L, -1L);
    result = result == -1 ? -errno : result;
    REQUIRE(result == -ENOSYS, TASK_SAYS("A call that has no handler must still give ENOSYS"),
            "it gives %ld", result);
}

// setuid then fails with EPERM for a reason of its own, which is no refusal.
static void become_a_user(void) {
    TELL("setuid(1000), and then setuid(0), which fails");
    make_call(SYS_setuid, 1000, 0, 0);
    make_call(SYS_setuid, 0, 0, 0);
    compare_all(TASK_SAYS("Only forbidden calls count in refused"));
}

static void ask_wrongly(void) {
    struct callinfo info;
    int number = draw_wrong_number();
    TELL("callinfo(0, %d, ...)", number);
    long result = make_call(SYS_callinfo, 0, number, (long)&info);
    REQUIRE(result == -EINVAL, TASK_SAYS("fails with EINVAL unless number is from 0 to CALL_LIMIT"),
            "it gives %ld", result);
}

static char *list_end; // two pages that may be used end here, and none follows

// The list may cross from one page to the next, or end where memory does.
static void forbid_some(void) {
    static const int lengths[] = {0, 1, 1, 1, 2, 2, 3, 5, FORBID_MAX};
    enum { TOO_LONG, CUT_SHORT, WRONG_NUMBER, WITH_EXIT, NONE } fault = draw(0, 7);
    int count = fault == TOO_LONG ? FORBID_MAX + 1 : lengths[draw(fault < NONE, 8)];
    int readable = fault == CUT_SHORT ? count - 1 : count;
    int *list = (int *)list_end - readable;
    if (fault != CUT_SHORT && draw(0, 1)) {
        list = (int *)(list_end - PAGE_SIZE) - draw(0, count);
    }
    for (int i = 0; i < readable; i++) {
        list[i] = draw_call();
    }
    int place = draw(0, 1) || count == 0 ? count - 1 : draw(0, count - 1);
    if (fault == WRONG_NUMBER || fault == WITH_EXIT) {
        list[place] = fault == WITH_EXIT ? SYS_exit : draw_wrong_number();
        TELL("forbid %d numbers, with %d at index %d", count, list[place], place);
    } else if (fault == CUT_SHORT) {
        TELL("forbid %d numbers, the last unreadable", count);
    } else if (count == 0) {
        TELL("forbid no numbers");
    } else {
        TELL("forbid %d numbers, from %d to %d", count, list[0], list[count - 1]);
    }

    static const char *const rules[] = {
        [TOO_LONG] = TASK_SAYS("fails with EINVAL if count is above FORBID_MAX"),
        [CUT_SHORT] = TASK_SAYS("forbid fails with EFAULT if the list cannot be read"),
        [WRONG_NUMBER] = TASK_SAYS("It fails with EINVAL if a number is not from 0 to CALL_LIMIT"),
        [WITH_EXIT] = TASK_SAYS("or is SYS_exit"),
        [NONE] = TASK_SAYS("forbid adds count numbers to those that the caller may not use")};
    long due = fault >= NONE ? 0 : fault == CUT_SHORT ? -EFAULT : -EINVAL;
    long result = make_call(SYS_forbid, (long)list, count, 0);
    REQUIRE(result == due, rules[fault < NONE ? fault : NONE], "it gives %ld in place of %ld",
            result, due);
    for (int i = 0; i < count && due == 0; i++) {
        model.refuses[list[i]] = true;
    }
    compare_all(due == 0 ? TASK_SAYS("It counts in both made and refused")
                         : TASK_SAYS("If it fails, it forbids nothing"));
}

static void forbid_one(int number) {
    TELL("forbid %d", number);
    model.refuses[number] |= make_call(SYS_forbid, (long)&number, 1, 0) == 0;
}

// Returns 0 in the child, whose model is then its own.
static pid_t fork_with_model(void) {
    pid_t child = (pid_t)make_call(SYS_fork, 0, 0, 0);
    if (child == 0) {
        memset(model.calls, 0, sizeof model.calls);
    }
    return child;
}

// A child that has failed has left its reason in the story.
static void await_with_model(pid_t child) {
    int status = 0;
    make_call(SYS_waitpid, child, (long)&status, 0);
    if (status != 0) {
        _exit(1);
    }
}

#define INHERITANCE                                                                                \
    TASK_SAYS("A child starts with its parent's forbidden numbers, and with all counts at 0")

// What a scenario may have. Each includes those before it.
enum reach { COUNTING, FORBIDDING, FORKING };

static void take_steps(enum reach reach, int steps, int depth);

static void run_child(int depth) {
    pid_t child = fork_with_model();
    if (child == 0) {
        TELL("fork; in the child");
        compare_all(INHERITANCE);
        take_steps(FORKING, 3, depth + 1);
        _exit(0);
    }
    await_with_model(child);
    TELL("the child exits; in the parent");
    compare_all(TASK_SAYS("What either forbids afterwards does not touch the other"));
}

static void take_steps(enum reach reach, int steps, int depth) {
    for (; steps > 0; steps--) {
        int kind = draw(0, 9);
        if (kind == 0) {
            ask_wrongly();
        } else if (kind < 5 && reach >= FORBIDDING) {
            forbid_some();
        } else if (kind < 7 && reach == FORKING && depth < DEPTH_MAX) {
            run_child(depth);
        } else if (kind == 9) {
            call_beyond_limit();
        } else {
            make_some_calls();
        }
    }
    compare_all(TASK_SAYS("count in made the calls with that number, whether they succeed, fail"));
}

// Runs `body` in a child that has a model and a story.
static void run_scenario(void (*body)(void)) {
    if (story == NULL) {
        story =
            mmap(NULL, sizeof *story, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
        list_end =
            mmap(NULL, 3 * PAGE_SIZE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        EXPECT(story != MAP_FAILED && list_end != MAP_FAILED, "the check cannot map memory");
        list_end += 2 * PAGE_SIZE;
        munmap(list_end, PAGE_SIZE);
    }
    *story = (struct story){.failure = "a process of the check has died"};
    srand((unsigned)rand());
    pid_t child = fork();
    if (child == 0) {
        start_model();
        body();
        _exit(0);
    }
    int status = 0;
    EXPECT(waitpid(child, &status, 0) == child, "the check cannot wait for its child");
    if (status != 0) {
        printf("\nFAILED: %s. The last steps:", story->failure);
        for (int i = story->told > LINES_SHOWN ? story->told - LINES_SHOWN : 0; i < story->told;
             i++) {
            printf(" (%d) %s.", i + 1, story->lines[i % LINES_SHOWN]);
        }
        printf("\n");
        exit(1);
    }
}

// The scenarios.

static void drawn_counts(void) {
    take_steps(COUNTING, 100, 0);
}

static void drawn_forbids(void) {
    take_steps(FORBIDDING, 25, 0);
}

static void drawn_forks(void) {
    take_steps(FORKING, 12, 0);
}

static void drawn_forbids_of_a_user(void) {
    become_a_user();
    drawn_forbids();
}

static void drawn_forks_of_a_user(void) {
    become_a_user();
    forbid_one(SYS_getppid);
    run_child(DEPTH_MAX);
    drawn_forks();
}

// A list that keeps every repeat would fill up, and a byte that counts them would wrap.
static void forbidden_again_and_again(void) {
    int list[FORBID_MAX];
    for (int i = 0; i < FORBID_MAX; i++) {
        list[i] = SYS_getppid;
    }
    for (int times = 1; times <= 600; times++) {
        int count = times <= 300 ? 1 : FORBID_MAX;
        TELL("forbid %d in %d lists so far", SYS_getppid, times);
        long result = make_call(SYS_forbid, (long)list, count, 0);
        REQUIRE(result == 0, TASK_SAYS("forbid adds count numbers"), "it gives %ld", result);
        model.refuses[SYS_getppid] = true;
        try_call(SYS_getppid);
    }
    forbid_one(SYS_getuid);
    compare_all(REFUSAL);
}

// exit and forbid are kept too.
static void forbid_all_but(int kept, int also_kept) {
    for (int number = 0; number < CALL_LIMIT; number++) {
        if (number != SYS_exit && number != SYS_forbid && number != kept && number != also_kept) {
            forbid_one(number);
        }
    }
}

static void everything_forbidden(void) {
    forbid_all_but(SYS_callinfo, SYS_callinfo);
    compare_all(TASK_SAYS("It counts in both made and refused"));
    forbid_one(SYS_callinfo);
    forbid_one(SYS_forbid);
    compare_all(REFUSAL);
}

// The second child takes the slot that the first has left full.
static void everything_inherited(void) {
    for (int turn = 0; turn < 2; turn++) {
        pid_t child = fork_with_model();
        if (child == 0) {
            TELL("fork; in the child");
            compare_all(INHERITANCE);
            everything_forbidden();
            _exit(0);
        }
        await_with_model(child);
    }
    forbid_all_but(SYS_fork, SYS_waitpid);
    forbid_one(SYS_forbid);
    pid_t child = fork_with_model();
    if (child == 0) {
        TELL("fork; in the child");
        compare_all(INHERITANCE);
        _exit(0);
    }
    await_with_model(child);
}

// A chain of as many processes as there can be. Each forbids a number of its own, and once all its
// descendants have ended, checks that they have left it as it was.
static void longest_chain(void) {
    int depth = 0;
    pid_t child = 0;
    while (child == 0 && depth < PROC_MAX) {
        int number = SYS_LIMIT + depth % (SYS_callinfo - SYS_LIMIT);
        if (depth % 8 == 0) {
            forbid_one(number);
        }
        try_call(number);
        child = fork_with_model();
        depth += child == 0;
    }
    if (child > 0) {
        await_with_model(child);
    }
    TELL("in process %d of a chain, whose descendants have ended", depth);
    compare_all(TASK_SAYS("For each process and each number"));
}

// More calls than 16 bits can count, and more processes than a small table of pids has room for.
static void long_life(void) {
    forbid_one(SYS_getppid);
    int times = draw(65540, 66000);
    TELL("call %d, %d times", SYS_getppid, times);
    while (times-- > 0) {
        try_call(SYS_getppid);
    }
    compare_all(TASK_SAYS("It counts in both made and refused"));
    for (int made = 1; made <= 1100; made++) {
        pid_t child = fork_with_model();
        if (child == 0) {
            TELL("in child %d", made);
            try_call(SYS_getppid);
            _exit(0);
        }
        await_with_model(child);
    }
    compare_all(TASK_SAYS("For each process and each number"));
    run_child(DEPTH_MAX);
}
