// The host tests of semaphores. A to F are processes, and most tests work on the one set `id`.
#include "abi/errno.h"
#include "labs/runner/task_says.h"
#include "labs/semaphores/model.h"
#include "proc/ipc.h"
#include "sim/chance.h"
#include "tests/host/test.h"

#define ROUNDS 200
#define LAST   (SEM_SET_MAX - 1)

#define NOBODY_STAYS_ASLEEP TASK_SAYS("No process may stay asleep when its list could be done")

enum { A, B, C, D, E, F };

#define GIVES(call, wanted) gives(__LINE__, #call, call, wanted)

// OPS({number, op, flags}, ...) is a call of semop.
#define OPS(...)                                                                                   \
    ((struct call){CALL_OPERATE,                                                                   \
                   {id},                                                                           \
                   {__VA_ARGS__},                                                                  \
                   sizeof((struct sembuf[]){__VA_ARGS__}) / sizeof(struct sembuf)})
#define GET(key, count, flags) ((struct call){CALL_GET, .arg = {key, count, flags}})
#define CONTROL(number, command, val)                                                              \
    ((struct call){CALL_CONTROL, .arg = {id, number, command, val}})
#define EXIT ((struct call){.kind = CALL_EXIT})

static int id;

static const char *const call_names[] = {
    [CALL_CONTROL] = "SETVAL", [CALL_OPERATE] = "a semop", [CALL_EXIT] = "an exit"};

static void gives(int line, const char *call, int result, int wanted) {
    if (result != wanted) {
        fail_msg("labs/semaphores/cases.c:%d: %s should be %s, but is %s%s", line, call,
                 result_in_words(wanted), result_in_words(result),
                 result == ASLEEP ? ". Should it have slept, and who should have woken it?" : "");
    }
}

static int value(int number) {
    return run(F, CONTROL(number, GETVAL, 0));
}

static void set(int number, int to) {
    GIVES(run(F, CONTROL(number, SETVAL, to)), 0);
}

static void new_set(int count, int mode) {
    id = run(F, GET(IPC_PRIVATE, count, mode));
    if (id < 0) {
        fail_msg("semaphore_get(IPC_PRIVATE, %d, 0%o) should make a set, but gives %d", count, mode,
                 id);
    }
}

static short some(void) {
    return (short)chance_between(2, 900);
}

TEST(sets_are_found_by_key) {
    int key = some();
    int count = chance_between(2, LAST);
    GIVES(run(A, GET(key, count, 0600)), -ENOENT);
    GIVES(run(A, GET(key, -1, IPC_CREAT | 0600)), -EINVAL);
    GIVES(run(A, GET(key, SEM_SET_MAX + 1, IPC_CREAT | 0600)), -EINVAL);
    GIVES(run(A, GET(key, 0, IPC_CREAT | 0600)), -EINVAL);
    int lookup_after_gets_that_failed = run(A, GET(key, 0, 0600));
    GIVES(lookup_after_gets_that_failed, -ENOENT);
    id = run(A, GET(key, count, IPC_CREAT | 0600));
    set(count - 1, key);
    GIVES(run(B, GET(key, 0, 0)), id);
    GIVES(run(B, GET(key, 1, IPC_CREAT | 0600)), id);
    GIVES(run(B, GET(key, count, 0)), id);
    GIVES(run(B, GET(key, count + 1, 0)), -EINVAL);
    GIVES(run(B, GET(key, count, IPC_CREAT | IPC_EXCL | 0600)), -EEXIST);
    GIVES(value(count - 1), key);
}

TEST(sets_hold_values_in_range) {
    int count = chance_between(1, LAST);
    new_set(count, 0600);
    set(0, SEM_VALUE_MAX);
    GIVES(run(A, CONTROL(0, SETVAL, SEM_VALUE_MAX + 1)), -ERANGE);
    GIVES(run(A, CONTROL(0, SETVAL, -1)), -ERANGE);
    GIVES(run(A, CONTROL(count, SETVAL, 1)), -EINVAL);
    GIVES(run(A, CONTROL(-1, SETVAL, 1)), -EINVAL);
    GIVES(run(A, CONTROL(0, 99, 0)), -EINVAL);
    GIVES(value(count), -EINVAL);
    GIVES(value(-1), -EINVAL);
    GIVES(value(0), SEM_VALUE_MAX);
    id = -1;
    GIVES(value(0), -EINVAL);
}

TEST(sets_are_separate_and_start_at_zero) {
    int ids[IPC_ENTRIES];
    for (int round = 0; round < 2; round++) {
        for (int i = 0; i < IPC_ENTRIES; i++) {
            new_set(SEM_SET_MAX, 0600);
            ids[i] = id;
            GIVES(value(i % SEM_SET_MAX), 0);
            set(i % SEM_SET_MAX, i + 1);
        }
        GIVES(run(A, GET(IPC_PRIVATE, 1, 0600)), -ENOSPC);
        for (int i = 0; i < IPC_ENTRIES; i++) {
            id = ids[i];
            GIVES(value(i % SEM_SET_MAX), i + 1);
            GIVES(run(A, CONTROL(-1, IPC_RMID, 0)), 0);
            GIVES(value(0), -EINVAL);
            GIVES(run(A, CONTROL(0, IPC_RMID, 0)), -EINVAL);
        }
    }
}

// The superuser makes each set, and A is one of the "others".
TEST(sets_check_rights) {
    set_user(A, 1000);
    for (int others = 0; others <= 6; others += 2) {
        new_set(1, 0600 | others);
        GIVES(run(A, CONTROL(0, GETVAL, 0)), others & 4 ? 0 : -EACCES);
        GIVES(run(A, CONTROL(0, SETVAL, 1)), others & 2 ? 0 : -EACCES);
        GIVES(run(A, CONTROL(0, IPC_RMID, 0)), -EPERM);
        GIVES(value(0), others & 2 ? 1 : 0);
    }
}

TEST(sets_are_whole_as_soon_as_they_can_be_found) {
    for (int round = 0; round < ROUNDS; round++) {
        begin(A, GET(7, SEM_SET_MAX, IPC_CREAT | 0600));
        begin(B, GET(7, SEM_SET_MAX, IPC_CREAT | 0600));
        begin(C, GET(7, 0, IPC_CREAT | 0600)); // if this comes first, it fails
        settle();
        id = result_of(A);
        GIVES(result_of(B), id);
        GIVES(value(LAST), 0);
        set(LAST, 1);
        begin(A, CONTROL(0, IPC_RMID, 0));
        begin(B, CONTROL(0, SETVAL, 1));
        begin(C, GET(IPC_PRIVATE, 1, 0600));
        settle();
        id = result_of(C);
        GIVES(value(0), 0);
        GIVES(run(C, CONTROL(0, IPC_RMID, 0)), 0);
    }
}

TEST(lists_change_values_in_order) {
    short n = some();
    new_set(SEM_SET_MAX, 0600);
    GIVES(run(A, OPS({0, n, 0}, {LAST, 1, 0}, {1, 0, 0})), 0);
    GIVES(run(B, OPS({0, -1, 0})), 0);
    GIVES(value(0), n - 1);
    GIVES(run(B, OPS({LAST, n, 0}, {LAST, -n - 1, 0}, {LAST, 0, 0}, {LAST, 2, 0})), 0);
    GIVES(value(LAST), 2);
    GIVES(run(B, OPS({1, -1, IPC_NOWAIT}, {1, 1, 0})), -EAGAIN);
    GIVES(run(B, OPS({LAST, -1, 0}, {LAST, -2, IPC_NOWAIT})), -EAGAIN);
    GIVES(run(B, OPS({LAST, 0, IPC_NOWAIT})), -EAGAIN);
}

TEST(lists_that_fail_change_nothing) {
    short n = some();
    new_set(2, 0600);
    set(0, n);
    GIVES(run(A, OPS({0, -1, 0}, {1, -1, IPC_NOWAIT})), -EAGAIN);
    GIVES(run(A, OPS({0, -1, 0}, {2, 1, 0})), -EFBIG);
    GIVES(run(A, OPS({1, -1, IPC_NOWAIT}, {65535, 1, 0})), -EFBIG);
    GIVES(run(A, OPS({1, 1, 0}, {0, SEM_VALUE_MAX - n + 1, 0}, {0, -1, 0})), -ERANGE);
    GIVES(run(A, OPS({1, -1, IPC_NOWAIT}, {0, SEM_VALUE_MAX, 0})), -EAGAIN);
    GIVES(value(0), n);
    GIVES(value(1), 0);
    GIVES(run(A, OPS({0, SEM_VALUE_MAX - n, 0})), 0);
    id++;
    GIVES(run(A, OPS({0, 1, 0})), -EINVAL);
}

TEST(lists_check_rights) {
    set_user(A, 1000);
    for (int others = 0; others <= 6; others += 2) {
        new_set(2, 0600 | others);
        GIVES(run(A, OPS({0, 0, 0})), others & 4 ? 0 : -EACCES);
        GIVES(run(A, OPS({0, 0, 0}, {1, 1, 0}, {0, 0, 0})), others & 2 ? 0 : -EACCES);
    }
}

TEST(sleep_lasts_until_the_whole_list_can_be_done) {
    short n = some();
    new_set(2, 0600);
    set(0, 1);
    GIVES(run(A, OPS({0, -1, IPC_NOWAIT}, {1, -n, 0})), ASLEEP);
    GIVES(value(0), 1);
    GIVES(run(B, OPS({1, n - 1, 0})), 0);
    disturb(A);
    settle();
    GIVES(result_of(A), ASLEEP);
    GIVES(run(B, OPS({1, 1, 0})), 0);
    GIVES(result_of(A), 0);
    GIVES(value(0), 0);
    GIVES(value(1), 0);
}

TEST(sleep_ends_for_each_who_can_go_on) {
    new_set(2, 0600);
    GIVES(run(A, OPS({0, -5, 0})), ASLEEP);
    GIVES(run(B, OPS({0, -1, 0})), ASLEEP);
    GIVES(run(C, OPS({0, -1, 0}, {1, 1, 0})), ASLEEP);
    GIVES(run(D, OPS({1, -1, 0})), ASLEEP);
    GIVES(run(E, OPS({0, 2, 0})), 0);
    for (int process = B; process <= D; process++) {
        GIVES(result_of(process), 0);
    }
    GIVES(result_of(A), ASLEEP);
    set(0, 5);
    GIVES(result_of(A), 0);
}

TEST(sleep_ends_in_whatever_the_list_then_meets) {
    new_set(2, 0600);
    set(1, 1);
    GIVES(run(A, OPS({0, -1, 0}, {1, 0, IPC_NOWAIT})), ASLEEP);
    GIVES(run(B, OPS({0, -1, 0}, {1, SEM_VALUE_MAX, 0})), ASLEEP);
    set(0, 1);
    GIVES(result_of(A), -EAGAIN);
    GIVES(result_of(B), -ERANGE);
    GIVES(value(0), 1);
}

TEST(sleep_for_zero_ends_when_the_value_falls) {
    new_set(1, 0600);
    set(0, 2);
    GIVES(run(A, OPS({0, 0, 0})), ASLEEP);
    GIVES(run(B, OPS({0, -1, 0}, {0, 0, 0})), ASLEEP);
    GIVES(run(C, OPS({0, -1, 0})), 0);
    GIVES(result_of(B), 0);
    GIVES(result_of(A), 0);
    set(0, 2);
    GIVES(run(A, OPS({0, 0, 0})), ASLEEP);
    set(0, 0);
    GIVES(result_of(A), 0);
}

// A waits until a semaphore has just the value `to`, and B takes it there by one kind of call.
static void expect_wakeup(int kind, int number, short from, short to) {
    if (kind == CALL_EXIT) {
        set(number, to);
        GIVES(run(B, OPS({number, from - to, SEM_UNDO})), 0);
    } else {
        set(number, from);
    }
    GIVES(run(A, OPS({number, -to, 0}, {number, 0, 0})), ASLEEP);
    const struct call changes[] = {[CALL_CONTROL] = CONTROL(number, SETVAL, to),
                                   [CALL_OPERATE] = OPS({number, to - from, 0}),
                                   [CALL_EXIT] = EXIT};
    GIVES(run(B, changes[kind]), 0);
    if (result_of(A) == ASLEEP) {
        fail_msg("the task says \"%s\", but A waits in semop(%d, {%d, %d}, {%d, 0}), and sleeps on "
                 "after %s has changed that semaphore from %d to %d",
                 NOBODY_STAYS_ASLEEP, id, number, -to, number, call_names[kind], from, to);
    }
    GIVES(result_of(A), 0);
    GIVES(value(number), 0);
}

// Tries each rise and each fall between a few values, in every set and at every number.
static void expect_every_wakeup(int kind) {
    static const short values[] = {0, 1, 2, 257, SEM_VALUE_MAX};
    for (int i = 0; i < IPC_ENTRIES; i++) {
        new_set(SEM_SET_MAX, 0600);
        for (int from = 0; from < 5; from++) {
            for (int to = 0; to < 5; to++) {
                if (from != to) {
                    expect_wakeup(kind, (i + from + to) % SEM_SET_MAX, values[from], values[to]);
                }
            }
        }
    }
}

TEST(sleep_ends_after_any_semop_that_lets_it) {
    expect_every_wakeup(CALL_OPERATE);
}

TEST(sleep_ends_after_any_setval_that_lets_it) {
    expect_every_wakeup(CALL_CONTROL);
}

// Semaphores 0, 1 and 2, each of the set that `ids` names, start at 2. One call by B takes them to
// the values in `to`, while A waits for the one that is `awaited`. A semop needs them in one set.
static void expect_wakeup_among_changes(int kind, const int ids[3], const short to[3],
                                        int awaited) {
    for (int number = 0; number < 3; number++) {
        id = ids[number];
        set(number, kind == CALL_EXIT ? to[number] : 2);
    }
    for (int number = 0; number < 3; number++) {
        if (kind == CALL_EXIT && to[number] != 2) {
            id = ids[number];
            GIVES(run(B, OPS({number, 2 - to[number], SEM_UNDO})), 0);
        }
    }
    id = ids[awaited];
    GIVES(run(A, OPS({awaited, -to[awaited], 0}, {awaited, 0, 0})), ASLEEP);

    struct call change = {.kind = kind, .arg = {id}};
    for (int number = 0; number < 3; number++) {
        if (to[number] != 2) {
            change.ops[change.count] = (struct sembuf){number, to[number] - 2, 0};
            change.count++;
        }
    }
    GIVES(run(B, change), 0);
    if (result_of(A) == ASLEEP) {
        GIVES(value(awaited), to[awaited]); // with any other value, A is right to sleep
        fail_msg("the task says \"%s\", but A waits in semop(%d, {%d, %d}, {%d, 0}), and sleeps on "
                 "after %s has changed semaphores 0, 1 and 2 of %s from 2, 2, 2 to %d, %d, %d",
                 NOBODY_STAYS_ASLEEP, id, awaited, -to[awaited], awaited, call_names[kind],
                 ids[0] == ids[1] ? "that set" : "three sets", to[0], to[1], to[2]);
    }
    GIVES(result_of(A), 0);
}

// Tries every mixture of small rises and falls. In many of them, the changes add up to 0.
static void expect_wakeups_among_changes(int kind, const int ids[3]) {
    for (int mixture = 0; mixture < 5 * 5 * 5; mixture++) {
        const short to[3] = {mixture % 5, mixture / 5 % 5, mixture / 25};
        for (int awaited = 0; awaited < 3; awaited++) {
            if (to[awaited] != 2) {
                expect_wakeup_among_changes(kind, ids, to, awaited);
            }
        }
    }
}

TEST(sleep_ends_whatever_else_a_semop_changes) {
    new_set(3, 0600);
    expect_wakeups_among_changes(CALL_OPERATE, (int[]){id, id, id});
}

TEST(sleep_has_room_for_every_process) {
    new_set(1, 0600);
    for (int process = B; process < PROCESSES; process++) {
        GIVES(run(process, OPS({0, -1, 0})), ASLEEP);
    }
    GIVES(run(A, OPS({0, PROCESSES - 1, 0})), 0);
    for (int process = B; process < PROCESSES; process++) {
        GIVES(result_of(process), 0);
    }
}

TEST(sleep_misses_no_wakeup) {
    new_set(1, 0600);
    for (int round = 0; round < ROUNDS; round++) {
        begin(A, OPS({0, -1, 0}));
        begin(B, round % 2 ? OPS({0, 1, 0}) : CONTROL(0, SETVAL, 1));
        settle();
        GIVES(result_of(A), 0);
        GIVES(value(0), 0);
    }
}

// Five processes in a ring each need the semaphores on both sides of them.
TEST(sleep_lets_no_two_neighbours_in) {
    new_set(5, 0600);
    for (int round = 0; round < ROUNDS; round++) {
        bool served[5] = {0};
        for (int i = 0; i < 5; i++) {
            set(i, 1);
        }
        for (int i = 0; i < 5; i++) {
            begin(i, OPS({i, -1, 0}, {(i + 1) % 5, -1, 0}));
        }
        settle();
        for (int left = 5; left > 0; left--) {
            int inside = -1;
            for (int i = 0, next = 1; i < 5; i++, next = (i + 1) % 5) {
                if (!served[i] && result_of(i) == 0) {
                    GIVES(served[next] ? ASLEEP : result_of(next), ASLEEP);
                    inside = i;
                }
            }
            if (inside < 0) {
                fail_msg("every process of the ring is asleep: does one keep a semaphore while it "
                         "waits for another?");
                return;
            }
            served[inside] = true;
            GIVES(run(inside, OPS({inside, 1, 0}, {(inside + 1) % 5, 1, 0})), 0);
        }
    }
}

TEST(waking_by_a_signal_changes_nothing) {
    new_set(2, 0600);
    set(0, 1);
    for (int round = 0; round < ROUNDS; round++) {
        begin(A, OPS({0, -1, 0}, {1, -1, 0}));
        if (round % 2) {
            settle();
        }
        send_signal(A);
        settle();
        GIVES(result_of(A), -EINTR);
        GIVES(value(0), 1);
    }
}

// The list may be done or the call may fail, but not both.
TEST(waking_by_a_signal_and_a_change_at_once) {
    new_set(1, 0600);
    for (int round = 0; round < ROUNDS; round++) {
        set(0, 0);
        GIVES(run(A, OPS({0, -1, 0})), ASLEEP);
        GIVES(run(B, OPS({0, -1, 0})), ASLEEP);
        begin(C, OPS({0, 1, 0}));
        send_signal(A);
        settle();
        if (result_of(A) == 0) {
            GIVES(run(C, OPS({0, 1, 0})), 0);
        } else {
            GIVES(result_of(A), -EINTR);
        }
        GIVES(result_of(B), 0);
        GIVES(value(0), 0);
    }
}

TEST(waking_by_removal_is_not_fooled_by_a_new_set) {
    for (int round = 0; round < ROUNDS; round++) {
        new_set(2, 0600);
        set(1, 1);
        GIVES(run(A, OPS({0, -1, 0})), ASLEEP);
        GIVES(run(B, OPS({1, 0, 0})), ASLEEP);
        begin(C, CONTROL(0, IPC_RMID, 0));
        begin(D, GET(IPC_PRIVATE, 2, 0600));
        settle();
        GIVES(result_of(A), -EIDRM);
        GIVES(result_of(B), -EIDRM);
        id = result_of(D);
        GIVES(run(D, CONTROL(0, IPC_RMID, 0)), 0);
    }
}

// A runs only when many sets have had its set's place. The last could serve it, and has a sleeper.
TEST(waking_by_removal_is_noticed_however_late) {
    for (int successors = 1; successors <= 4096; successors *= 16) {
        new_set(2, 0600);
        GIVES(run(A, OPS({0, -1, 0})), ASLEEP);
        set_delayed(A, true);
        for (int i = 0; i < successors; i++) {
            GIVES(run(C, CONTROL(0, IPC_RMID, 0)), 0);
            new_set(2, 0600);
        }
        GIVES(run(B, OPS({1, -1, 0})), ASLEEP);
        set(0, 1);
        set_delayed(A, false);
        settle();
        GIVES(result_of(A), -EIDRM);
        GIVES(value(0), 1);
        set(1, 1);
        GIVES(result_of(B), 0);
        GIVES(run(C, CONTROL(0, IPC_RMID, 0)), 0);
    }
}

// How far a new set has come when the sleepers of the removed one run.
enum stage { NOT_MADE, MADE, HAS_SLEEPERS };

// What ends the sleeps on the new set.
enum ending { BY_SEMOP, BY_SETVAL, BY_EXIT, BY_REMOVAL };

// Lets the first `count` processes run, whose set was removed while they slept.
static void run_late_sleepers(int count) {
    for (int process = A; process < count; process++) {
        set_delayed(process, false);
    }
    settle();
    for (int process = A; process < count; process++) {
        GIVES(result_of(process), -EIDRM);
    }
}

// A set is removed while `late` processes sleep on it, and `fresh` others sleep on the set that
// takes its place. A and B are the late ones, and C and D the fresh ones.
static void replace_set_with_sleepers(int late, int fresh, enum stage stage) {
    new_set(1, 0600);
    for (int process = A; process < late; process++) {
        GIVES(run(process, OPS({0, -1, 0})), ASLEEP);
        set_delayed(process, true);
    }
    GIVES(run(E, CONTROL(0, IPC_RMID, 0)), 0);
    if (stage == NOT_MADE) {
        run_late_sleepers(late);
    }
    new_set(1, 0600);
    if (stage == MADE) {
        run_late_sleepers(late);
    }
    for (int process = C; process < C + fresh; process++) {
        GIVES(run(process, OPS({0, -1, 0})), ASLEEP);
    }
    if (stage == HAS_SLEEPERS) {
        run_late_sleepers(late);
    }
}

static void expect_wakeup_in_new_set(int late, int fresh, enum stage stage, enum ending ending) {
    static const char *const stages[] = {[NOT_MADE] = "before the next set is made",
                                         [MADE] = "just after the next set is made",
                                         [HAS_SLEEPERS] = "when the next set has its sleepers"};
    static const char *const endings[] = {[BY_SEMOP] = "a semop raises the value",
                                          [BY_SETVAL] = "SETVAL raises the value",
                                          [BY_EXIT] = "an exit raises the value",
                                          [BY_REMOVAL] = "it is removed too"};
    replace_set_with_sleepers(late, fresh, stage);
    if (ending == BY_EXIT) { // E gains an adjustment, and the value stays 0
        GIVES(run(E, OPS({0, fresh, 0}, {0, -fresh, SEM_UNDO})), 0);
    }
    const struct call calls[] = {[BY_SEMOP] = OPS({0, fresh, 0}),
                                 [BY_SETVAL] = CONTROL(0, SETVAL, fresh),
                                 [BY_EXIT] = EXIT,
                                 [BY_REMOVAL] = CONTROL(0, IPC_RMID, 0)};
    GIVES(run(E, calls[ending]), 0);

    const char *rule = NOBODY_STAYS_ASLEEP;
    if (ending == BY_REMOVAL) {
        rule = TASK_SAYS("If the set is removed, its sleepers fail with EIDRM");
    }
    for (int process = C; process < C + fresh; process++) {
        if (result_of(process) == ASLEEP) {
            fail_msg("the task says \"%s\", but %c sleeps on. A set is removed while %s on it. The "
                     "EIDRM comes %s. %s on {0, -1} in that set, and %s",
                     rule, 'A' + process, late == 1 ? "A sleeps" : "A and B sleep", stages[stage],
                     fresh == 1 ? "C sleeps" : "C and D sleep", endings[ending]);
        }
        GIVES(result_of(process), ending == BY_REMOVAL ? -EIDRM : 0);
    }
    if (ending != BY_REMOVAL) {
        GIVES(run(E, CONTROL(0, IPC_RMID, 0)), 0);
    }
}

static void expect_wakeups_in_new_sets(enum ending ending) {
    for (enum stage stage = NOT_MADE; stage <= HAS_SLEEPERS; stage++) {
        for (int late = 1; late <= 2; late++) {
            expect_wakeup_in_new_set(late, 1, stage, ending);
            expect_wakeup_in_new_set(late, 2, stage, ending);
        }
    }
}

TEST(waking_by_removal_does_no_harm_to_the_next_set) {
    expect_wakeups_in_new_sets(BY_SEMOP);
    expect_wakeups_in_new_sets(BY_SETVAL);
    expect_wakeups_in_new_sets(BY_REMOVAL);
}

TEST(undo_reverses_what_was_marked) {
    short n = some();
    int ids[IPC_ENTRIES];
    for (int i = 0; i < IPC_ENTRIES; i++) {
        new_set(SEM_SET_MAX, 0600);
        ids[i] = id;
        set(0, 2 * n);
        GIVES(run(A, OPS({0, -n, SEM_UNDO}, {LAST, 3, SEM_UNDO}, {LAST, 4, 0})), 0);
        GIVES(run(A, OPS({0, 1, SEM_UNDO})), 0);
        GIVES(run(B, OPS({0, -2, SEM_UNDO})), 0);
        GIVES(run(A, OPS({0, -1, SEM_UNDO}, {1, -1, IPC_NOWAIT})), -EAGAIN);
    }
    set_user(A, 1000);
    for (int owners = 0; owners < 2; owners++) { // of A's slot
        GIVES(run(A, EXIT), 0);
        for (int i = 0; i < IPC_ENTRIES; i++) {
            id = ids[i];
            GIVES(value(0), 2 * n - 2);
            GIVES(value(LAST), 4);
        }
    }
}

TEST(undo_wakes_sleepers) {
    new_set(2, 0600);
    for (int round = 0; round < ROUNDS; round++) {
        set(0, 1);
        GIVES(run(A, round % 2 ? OPS({0, -1, SEM_UNDO}) : OPS({1, 1, SEM_UNDO})), 0);
        begin(B, round % 2 ? OPS({0, -1, 0}) : OPS({1, 0, 0}));
        begin(A, EXIT);
        settle();
        GIVES(result_of(B), 0);
    }
}

TEST(undo_wakes_after_any_change_that_lets_a_sleeper_go_on) {
    expect_every_wakeup(CALL_EXIT);
}

TEST(undo_wakes_a_sleeper_whatever_else_it_changes) {
    int ids[3];
    for (int i = 0; i < 3; i++) {
        new_set(3, 0600);
        ids[i] = id;
    }
    expect_wakeups_among_changes(CALL_EXIT, (int[]){id, id, id});
    expect_wakeups_among_changes(CALL_EXIT, ids);
}

TEST(undo_wakes_sleepers_when_a_value_stops_at_its_limit) {
    new_set(1, 0600);
    GIVES(run(A, OPS({0, 5, SEM_UNDO}, {0, -2, 0})), 0);
    GIVES(run(B, OPS({0, 0, 0})), ASLEEP);
    GIVES(run(A, EXIT), 0);
    GIVES(result_of(B), 0);
    GIVES(run(A, OPS({0, 5, 0}, {0, -5, SEM_UNDO}, {0, SEM_VALUE_MAX - 2, 0})), 0);
    GIVES(run(B, OPS({0, -SEM_VALUE_MAX, 0})), ASLEEP);
    GIVES(run(A, EXIT), 0);
    GIVES(result_of(B), 0);
}

TEST(undo_wakes_the_sleepers_of_every_set) {
    int ids[IPC_ENTRIES];
    for (int i = 0; i < IPC_ENTRIES; i++) {
        new_set(SEM_SET_MAX, 0600);
        ids[i] = id;
        GIVES(run(A, OPS({i % SEM_SET_MAX, 1, SEM_UNDO})), 0);
    }
    for (int i = 0; i < IPC_ENTRIES; i++) {
        id = ids[i];
        GIVES(run(B + i, OPS({i % SEM_SET_MAX, 0, 0})), ASLEEP);
    }
    GIVES(run(A, EXIT), 0);
    for (int i = 0; i < IPC_ENTRIES; i++) {
        GIVES(result_of(B + i), 0);
    }
}

TEST(undo_has_room_for_every_process_and_semaphore) {
    int ids[IPC_ENTRIES];
    for (int i = 0; i < IPC_ENTRIES; i++) {
        new_set(SEM_SET_MAX, 0600);
        ids[i] = id;
        for (int process = A; process < PROCESSES; process++) {
            for (int number = 0; number < SEM_SET_MAX; number++) {
                GIVES(run(process, OPS({number, 1, SEM_UNDO})), 0);
            }
        }
    }
    set(LAST, 500); // in the last set
    for (int process = A; process < PROCESSES; process++) {
        GIVES(run(process, EXIT), 0);
    }
    for (int i = 0; i < IPC_ENTRIES; i++) {
        id = ids[i];
        for (int number = 0; number < SEM_SET_MAX; number++) {
            GIVES(value(number), i == IPC_ENTRIES - 1 && number == LAST ? 500 : 0);
        }
    }
}

// The identifiers pass 65535 on the way, and whatever is leaked each time runs out.
TEST(undo_lasts_through_thousands_of_sets) {
    for (int round = 0; round < 4200; round++) {
        new_set(1, 0600);
        GIVES(run(A, OPS({0, 1, SEM_UNDO})), 0); // A never exits
        GIVES(run(B, OPS({0, -3, SEM_UNDO})), ASLEEP);
        GIVES(run(C, OPS({0, 2, 0})), 0);
        GIVES(result_of(B), 0);
        GIVES(run(B, EXIT), 0);
        GIVES(value(0), 3);
        GIVES(run(B, OPS({0, 0, 0})), ASLEEP);
        GIVES(run(C, CONTROL(0, IPC_RMID, 0)), 0);
        GIVES(result_of(B), -EIDRM);
    }
}

TEST(undo_and_setval_at_once_leave_the_value_that_was_set) {
    new_set(1, 0600);
    for (int round = 0; round < ROUNDS; round++) {
        GIVES(run(A, OPS({0, 1, SEM_UNDO})), 0);
        begin(A, EXIT);
        begin(B, CONTROL(0, SETVAL, 5));
        settle();
        GIVES(value(0), 5);
    }
}

TEST(undo_counts_a_list_that_slept_once) {
    new_set(2, 0600);
    GIVES(run(A, OPS({0, 1, SEM_UNDO}, {1, -2, SEM_UNDO})), ASLEEP);
    set(1, 1);
    GIVES(run(B, OPS({0, 5, 0}, {1, 1, 0})), 0);
    GIVES(result_of(A), 0);
    GIVES(run(A, EXIT), 0);
    GIVES(value(0), 5);
    GIVES(value(1), 2);
}

TEST(undo_stays_in_range) {
    short n = some();
    new_set(2, 0600);
    set(1, n);
    GIVES(run(A, OPS({0, n, SEM_UNDO}, {1, -n, SEM_UNDO})), 0);
    GIVES(run(A, OPS({0, -n + 1, 0}, {1, SEM_VALUE_MAX - 1, 0})), 0);
    GIVES(run(A, EXIT), 0);
    GIVES(value(0), 0);
    GIVES(value(1), SEM_VALUE_MAX);
    GIVES(run(A, OPS({0, SEM_VALUE_MAX, SEM_UNDO}, {0, -SEM_VALUE_MAX, 0})), 0);
    GIVES(run(A, OPS({0, 1, SEM_UNDO})), -ERANGE);
    GIVES(run(A, OPS({0, 1, SEM_UNDO}, {0, -1, SEM_UNDO})), -ERANGE);
    GIVES(run(A, OPS({0, 1, SEM_UNDO}, {0, 0, IPC_NOWAIT})), -ERANGE);
    GIVES(run(B, OPS({0, SEM_VALUE_MAX, 0}, {0, -SEM_VALUE_MAX, SEM_UNDO})), 0);
    GIVES(run(B, OPS({0, 1, 0}, {0, -1, SEM_UNDO})), -ERANGE);
    GIVES(value(0), 0);
}

// A's list begins well on semaphores 0 and 1, and then fails at `last`. Only an exit can show
// whether the first two operations have left adjustments behind.
static void fail_late_and_exit(struct sembuf last, int error, const char *why) {
    set(0, 10);
    set(1, 10);
    GIVES(run(A, OPS({0, 1, SEM_UNDO})), 0);
    GIVES(run(A, OPS({0, 2, SEM_UNDO}, {1, -4, SEM_UNDO}, last)), error);
    GIVES(run(A, EXIT), 0);
    if (value(0) != 10 || value(1) != 10) {
        fail_msg("the task says \"%s\", but the values end as %d and %d. They begin as 10 and 10. "
                 "A does {0, 1, SEM_UNDO}, and then a list of {0, 2, SEM_UNDO}, {1, -4, SEM_UNDO} "
                 "and an operation that %s. Then A exits",
                 TASK_SAYS("A call that fails changes nothing"), value(0), value(1), why);
    }
}

TEST(undo_keeps_nothing_of_a_list_that_fails) {
    new_set(3, 0600);
    fail_late_and_exit((struct sembuf){3, 1, SEM_UNDO}, -EFBIG, "is outside the set");
    fail_late_and_exit((struct sembuf){2, -1, IPC_NOWAIT}, -EAGAIN, "would take a value below 0");

    set(2, SEM_VALUE_MAX);
    fail_late_and_exit((struct sembuf){2, 0, IPC_NOWAIT}, -EAGAIN, "would have to wait for 0");
    fail_late_and_exit((struct sembuf){2, 1, 0}, -ERANGE, "would make a value too large");

    GIVES(run(A, OPS({2, -SEM_VALUE_MAX, SEM_UNDO}, {2, 1, 0})), 0);
    fail_late_and_exit((struct sembuf){2, -1, SEM_UNDO}, -ERANGE, "takes an adjustment too high");

    set(2, 0);
    GIVES(run(A, OPS({2, SEM_VALUE_MAX, SEM_UNDO}, {2, -1, 0})), 0);
    fail_late_and_exit((struct sembuf){2, 1, SEM_UNDO}, -ERANGE, "takes an adjustment too low");
}

// The set comes after a free entry of the table.
TEST(undo_outlasts_calls_that_fail) {
    new_set(1, 0600);
    int earlier = id;
    id = run(F, GET(7, 2, IPC_CREAT | 0644));
    GIVES(run(F, ((struct call){CALL_CONTROL, .arg = {earlier, 0, IPC_RMID}})), 0);
    GIVES(run(A, OPS({0, 3, SEM_UNDO}, {1, 4, SEM_UNDO}, {0, 5, 0})), 0);
    set_user(B, 1000);
    GIVES(run(B, CONTROL(0, SETVAL, 1)), -EACCES);
    GIVES(run(B, CONTROL(0, IPC_RMID, 0)), -EPERM);
    GIVES(run(A, CONTROL(0, SETVAL, -1)), -ERANGE);
    GIVES(run(A, CONTROL(2, SETVAL, 1)), -EINVAL);
    GIVES(run(A, GET(7, 3, IPC_CREAT | 0644)), -EINVAL);
    GIVES(run(A, GET(7, 2, IPC_CREAT | 0644)), id);
    set(1, 4); // this clears an adjustment, though it leaves the value as it is
    GIVES(run(A, EXIT), 0);
    GIVES(value(0), 5);
    GIVES(value(1), 4);
}

TEST(undo_is_cancelled_for_a_process_that_sleeps) {
    new_set(2, 0600);
    GIVES(run(A, OPS({0, 3, SEM_UNDO})), 0);
    GIVES(run(A, OPS({1, -1, SEM_UNDO})), ASLEEP);
    set(0, 7);
    set(1, 1);
    GIVES(result_of(A), 0);
    GIVES(run(A, EXIT), 0);
    GIVES(value(0), 7);
    GIVES(value(1), 1);
}

TEST(undo_is_cancelled_by_setval_and_removal) {
    short n = some();
    new_set(2, 0600);
    GIVES(run(A, OPS({0, 1, SEM_UNDO}, {1, 1, SEM_UNDO})), 0);
    GIVES(run(B, OPS({0, 1, SEM_UNDO})), 0);
    set(0, n);
    GIVES(run(A, EXIT), 0);
    GIVES(run(B, EXIT), 0);
    GIVES(value(0), n);
    GIVES(value(1), 0);
    GIVES(run(A, OPS({0, -n, SEM_UNDO})), 0);
    GIVES(run(B, CONTROL(0, IPC_RMID, 0)), 0);
    new_set(2, 0600);
    GIVES(run(A, EXIT), 0);
    GIVES(value(0), 0);
}

// This needs both step 4 and step 5, so it is a part of the test `kernel`.
TEST(together_a_removal_does_no_harm_to_an_exit_in_the_next_set) {
    expect_wakeups_in_new_sets(BY_EXIT);
}
