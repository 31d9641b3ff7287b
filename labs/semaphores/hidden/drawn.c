// Calls that are drawn from the seed, each compared with a plain model of the task. Each test uses
// only what its step and those that it needs have asked for.
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "abi/errno.h"
#include "abi/fcntl.h"
#include "labs/runner/scenario.h"
#include "labs/semaphores/model.h"
#include "proc/ipc.h"
#include "sim/chance.h"
#include "tests/host/test.h"

#define CAST     6    // the processes that make the calls, which are named A to F
#define OBSERVER CAST // the one that reads every value after each step
#define RESULTS  6    // the most that may be right for one call

#define APPEND(to, ...) snprintf((to) + strlen(to), sizeof(to) - strlen(to), __VA_ARGS__)

// What a test's scenarios may have, besides the calls of step 1.
enum { LISTS = 1 << 0, SLEEP = 1 << 1, WAKING = 1 << 2, UNDO = 1 << 3 };
static int has;

// What the task says of one set.
static struct twin {
    int count; // 0 if there is no set
    int id;
    key_t key;
    uid_t owner;
    int mode;
    int value[SEM_SET_MAX];
    int adjustment[CAST][SEM_SET_MAX];
} twins[IPC_ENTRIES];

// A sleeper whose set has been removed waits at this one, and gets no turn until run_late_sleepers.
static struct twin removed_set;

static struct actor {
    uid_t user;
    struct twin *waits_at; // the set of its semop, if that has not been seen to return
    struct call call;
    bool is_signalled;
} actors[CAST];

static int removed_id = -1; // that of the set that was removed last
static int sets_max;        // in this scenario
static int width;           // most operations are on so many of a set's last semaphores

// The results that are right for a call, and the rule that gives the first of them.
struct verdict {
    int count;
    int results[RESULTS];
    const char *rule;
};

static void allow(struct verdict *verdict, bool applies, int result, const char *rule) {
    if (applies) {
        verdict->rule = verdict->count == 0 ? rule : verdict->rule;
        verdict->results[verdict->count++] = result;
    }
}

static void expect(const struct verdict *verdict, int result) {
    for (int i = 0; i < verdict->count; i++) {
        if (result == verdict->results[i]) {
            return;
        }
    }
    scenario_fail(verdict->rule, "the last call gives %s in place of %s", result_in_words(result),
                  result_in_words(verdict->results[0]));
}

// Each user is alone in a group, and the owner has the first digit of the mode.
static bool may(int process, const struct twin *twin, int wanted) {
    uid_t user = actors[process].user;
    int rights = user == twin->owner ? twin->mode >> 6 : twin->mode;
    return user == 0 || (rights & wanted) == wanted;
}

static struct twin *twin_of(int id) {
    for (struct twin *twin = twins; twin < twins + IPC_ENTRIES; twin++) {
        if (twin->count > 0 && twin->id == id) {
            return twin;
        }
    }
    return NULL;
}

// Lists of operations.

// Returns what a process's list comes to, and does it if that is 0. Sets *rule to the reason.
static int try_list(int process, struct twin *twin, const char **rule) {
    const struct call *call = &actors[process].call;
    struct twin next = *twin;
    for (const struct sembuf *op = call->ops; op < call->ops + call->count; op++) {
        int *value = &next.value[op->sem_num];
        int *adjustment = &next.adjustment[process][op->sem_num];
        if (op->sem_op == 0 ? *value > 0 : *value < -op->sem_op) {
            *rule = TASK_SAYS("The first operation that fails or is blocked decides the outcome");
            return op->sem_flg & IPC_NOWAIT ? -EAGAIN : ASLEEP;
        }
        *value += op->sem_op;
        *adjustment -= op->sem_flg & SEM_UNDO ? op->sem_op : 0;
        if (*value > SEM_VALUE_MAX) {
            *rule = TASK_SAYS("A value above SEM_VALUE_MAX is ERANGE");
            return -ERANGE;
        }
        if (*adjustment > SEM_VALUE_MAX || *adjustment < -SEM_VALUE_MAX) {
            *rule = TASK_SAYS("It is ERANGE if the adjustment would pass SEM_VALUE_MAX");
            return -ERANGE;
        }
    }
    *rule = TASK_SAYS("does the operations in order, each on the values that those before it left");
    *twin = next;
    return 0;
}

// Whether the calls of the processes in the bit set `left` can have returned what they did, in some
// order. If so, the twins are left as they are after those calls.
static bool can_explain(unsigned left) {
    for (int process = 0; process < CAST; process++) {
        if (!(left & 1U << process)) {
            continue;
        }
        struct twin *twin = actors[process].waits_at;
        struct twin before = *twin;
        const char *rule;
        int result = try_list(process, twin, &rule);
        bool fits =
            result == result_of(process) ||
            (result == ASLEEP && actors[process].is_signalled && result_of(process) == -EINTR);
        if (fits && can_explain(left & ~(1U << process))) {
            return true;
        }
        *twin = before;
    }
    return left == 0;
}

// Whether the process has a semop under way on a set that still exists.
static bool is_waiting(int process) {
    return actors[process].waits_at != NULL && actors[process].waits_at != &removed_set;
}

// Judges the semops that have returned since the last look, and those that still sleep.
static void judge_sleepers(void) {
    unsigned returned = 0;
    char results[200] = "";
    for (int process = 0; process < CAST; process++) {
        if (is_waiting(process) && result_of(process) != ASLEEP) {
            APPEND(results, "%s%c gets %s", returned ? " and " : "", 'A' + process,
                   result_in_words(result_of(process)));
            returned |= 1U << process;
        }
    }
    if (!can_explain(returned)) {
        scenario_fail(TASK_SAYS("sleeps, with none of its list done, and then tries the whole "
                                "list again"),
                      "%s, which no order of the calls explains", results);
    }
    for (int process = 0; process < CAST; process++) {
        struct actor *actor = &actors[process];
        const char *rule;
        if (returned & 1U << process) {
            actor->waits_at = NULL;
            actor->is_signalled = false;
        } else if (is_waiting(process) && actor->is_signalled) {
            scenario_fail(TASK_SAYS("A signal ends the wait"), "%c is asleep", 'A' + process);
        } else if (is_waiting(process) && try_list(process, actor->waits_at, &rule) == 0) {
            scenario_fail(TASK_SAYS("No process may stay asleep when its list could be done"),
                          "%c is asleep", 'A' + process);
        }
    }
}

// Compares every value. `rule` is what the step should have done to them.
static void judge_values(const char *rule) {
    judge_sleepers();
    for (const struct twin *twin = twins; twin < twins + IPC_ENTRIES; twin++) {
        for (int number = 0; number < twin->count; number++) {
            int found =
                run(OBSERVER, (struct call){CALL_CONTROL, .arg = {twin->id, number, GETVAL}});
            if (found != twin->value[number]) {
                scenario_fail(rule, "GETVAL of semaphore %d in set %d gives %s in place of %d",
                              number, twin->id, result_in_words(found), twin->value[number]);
            }
        }
    }
    judge_sleepers();
}

#define UNCHANGED TASK_SAYS("A call that fails changes nothing")
#define ALL_OR_NONE                                                                                \
    TASK_SAYS("each on the values that those before it left, and all of them or none")

// Drawing arguments. Many that are wrong look right if they are cut to 8 or 16 bits.

static int draw_id(void) {
    int ids[IPC_ENTRIES];
    int count = 0;
    for (const struct twin *twin = twins; twin < twins + IPC_ENTRIES; twin++) {
        if (twin->count > 0) {
            ids[count++] = twin->id;
        }
    }
    int id = count > 0 ? ids[chance_below(count)] : 0;
    const int wrong[] = {removed_id, removed_id, -1, INT_MIN, INT_MAX, id + 65536, id - 16};
    return chance_below(20) == 0 ? ONE_OF(wrong) : id;
}

static int draw_number(const struct twin *twin, int wrong_one_in) {
    int count = twin != NULL ? twin->count : 1;
    const int wrong[] = {count, count, SEM_SET_MAX, -1, 256, 32768, 65536, INT_MIN};
    if (chance_below(wrong_one_in) == 0) {
        return ONE_OF(wrong);
    }
    return count - 1 - chance_below(count > width ? width : count);
}

static int draw_amount(void) {
    static const int large[] = {256, SEM_VALUE_MAX / 2 + 1, SEM_VALUE_MAX - 1, SEM_VALUE_MAX};
    return chance_below(7) == 0 ? ONE_OF(large) : chance_below(3);
}

static struct sembuf draw_operation(const struct twin *twin) {
    struct sembuf op = {.sem_num = (unsigned short)draw_number(twin, 60)};
    int value = twin != NULL && op.sem_num < twin->count ? twin->value[op.sem_num] : 0;
    const int edges[] = {-value, -value, -value - 1, SEM_VALUE_MAX - value, SHRT_MIN};
    int kind = chance_below(8);
    op.sem_op = (short)(kind == 0 ? ONE_OF(edges) : kind < 5 ? draw_amount() : -draw_amount());
    if (!(has & SLEEP) || chance_below(4) == 0) {
        op.sem_flg |= IPC_NOWAIT;
    }
    if (has & UNDO && chance_below(2) == 0) {
        op.sem_flg |= SEM_UNDO;
    }
    return op;
}

// The steps.

static void get(int process) {
    static const key_t keys[] = {IPC_PRIVATE, IPC_PRIVATE, IPC_PRIVATE, 1, 65537, -1, INT_MAX};
    static const int modes[] = {0666, 0666, 0666, 0666, 0644, 0622, 0600, 0400, 0};
    static const int ways[] = {IPC_CREAT, IPC_CREAT, IPC_CREAT, IPC_CREAT | IPC_EXCL, 0};
    static const int odd_counts[] = {0, 0, 0, -1, SEM_SET_MAX + 1, 257, 65537, INT_MIN};
    key_t key = ONE_OF(keys);
    int count = chance_below(5) == 0 ? ONE_OF(odd_counts) : chance_between(1, SEM_SET_MAX);
    int mode = ONE_OF(modes);
    int way = ONE_OF(ways);
    struct twin *old = NULL;
    struct twin *spare = NULL;
    for (struct twin *twin = twins + IPC_ENTRIES - 1; twin >= twins; twin--) {
        if (twin->count == 0) {
            spare = twin;
        } else if (key != IPC_PRIVATE && twin->key == key) {
            old = twin;
        }
    }
    bool makes = old == NULL && (key == IPC_PRIVATE || way & IPC_CREAT);
    const char *by_count = TASK_SAYS("It is EINVAL if count is negative or above SEM_SET_MAX, is 0 "
                                     "for a new set, or is more than an existing set has");
    const char *by_key = TASK_SAYS("returns its identifier or that function's error");
    struct verdict verdict = {0};
    allow(&verdict, count < 0 || count > SEM_SET_MAX || (makes && count == 0), -EINVAL, by_count);
    allow(&verdict, old == NULL && !makes, -ENOENT, by_key);
    allow(&verdict, makes && spare == NULL, -ENOSPC, by_key);
    if (old != NULL) {
        allow(&verdict, way & IPC_EXCL, -EEXIST, by_key);
        allow(&verdict, !may(process, old, mode >> 6), -EACCES, by_key);
        allow(&verdict, count > old->count, -EINVAL, by_count);
        allow(&verdict, verdict.count == 0, old->id, by_key);
    }

    int result = run(process, (struct call){CALL_GET, .arg = {key, count, way | mode}});
    scenario_tell("%c: semget(%d, %d, %s%s%#o) = %s", 'A' + process, key, count,
                  way & IPC_CREAT ? "CREAT|" : "", way & IPC_EXCL ? "EXCL|" : "", mode,
                  result_in_words(result));
    if (verdict.count > 0) {
        expect(&verdict, result);
        judge_values(result < 0 ? UNCHANGED : TASK_SAYS("finds or makes a set"));
        return;
    }
    if (result < 0 || twin_of(result) != NULL) {
        scenario_fail(TASK_SAYS("There is room for IPC_ENTRIES sets"), "no new set is made");
    }
    *spare = (struct twin){count, result, key, actors[process].user, .mode = mode};
    judge_values(
        TASK_SAYS("A new set has count semaphores, numbered from 0, each with the value 0"));
}

static void use_value(int process, int command) {
    static const int wrong[] = {-1, SEM_VALUE_MAX + 1, 65536, 65537, INT_MIN, INT_MAX};
    int id = draw_id();
    struct twin *twin = twin_of(id);
    int number = draw_number(twin, 10);
    int value = chance_below(6) == 0 ? ONE_OF(wrong) : draw_amount();
    bool is_set = command == SETVAL;
    const char *by_find =
        is_set ? TASK_SAYS("ipc_find, for W_OK") : TASK_SAYS("ipc_find, for R_OK");
    const char *by_value =
        TASK_SAYS("Sets it to value; ERANGE unless that is from 0 to SEM_VALUE_MAX");
    struct verdict verdict = {0};
    allow(&verdict, twin == NULL, -EINVAL, by_find);
    allow(&verdict, is_set && (value < 0 || value > SEM_VALUE_MAX), -ERANGE, by_value);
    if (twin != NULL) {
        allow(&verdict, !may(process, twin, is_set ? W_OK : R_OK), -EACCES, by_find);
        allow(&verdict, number < 0 || number >= twin->count, -EINVAL,
              TASK_SAYS("a number that the set lacks is EINVAL"));
    }
    if (verdict.count == 0 && is_set) {
        allow(&verdict, true, 0, by_value);
        twin->value[number] = value;
        for (int other = 0; other < CAST; other++) {
            twin->adjustment[other][number] = 0;
        }
    } else if (verdict.count == 0) {
        allow(&verdict, true, twin->value[number], TASK_SAYS("Returns the value of semaphore"));
    }
    scenario_tell("%c: semctl(%d, %d, %s, %d)", 'A' + process, id, number,
                  is_set ? "SETVAL" : "GETVAL", value);
    expect(&verdict,
           run(process, (struct call){CALL_CONTROL, .arg = {id, number, command, value}}));
    judge_values(result_of(process) < 0 ? UNCHANGED : verdict.rule);
}

static void give_wrong_command(int process) {
    static const int commands[] = {IPC_SET, IPC_STAT, -1, GETVAL + 1, 256, SETVAL + 65536};
    int id = draw_id();
    int command = ONE_OF(commands);
    struct verdict verdict = {0};
    allow(&verdict, true, -EINVAL, TASK_SAYS("has three commands, and any other is EINVAL"));
    allow(&verdict, actors[process].user != 0, -EACCES, NULL);
    allow(&verdict, actors[process].user != 0, -EPERM, NULL);
    scenario_tell("%c: semctl(%d, 0, %d, 1)", 'A' + process, id, command);
    expect(&verdict, run(process, (struct call){CALL_CONTROL, .arg = {id, 0, command, 1}}));
    judge_values(UNCHANGED);
}

// Gives a turn to the sleepers of the sets that have been removed.
static void run_late_sleepers(void) {
    for (int process = 0; process < CAST; process++) {
        if (actors[process].waits_at == &removed_set) {
            scenario_tell("%c, whose set was removed, gets a turn", 'A' + process);
            set_delayed(process, false);
        }
    }
    settle();
    for (int process = 0; process < CAST; process++) {
        if (actors[process].waits_at == &removed_set) {
            if (result_of(process) != -EIDRM) {
                scenario_fail(TASK_SAYS("If the set is removed, its sleepers fail with EIDRM"),
                              "%c gets %s", 'A' + process, result_in_words(result_of(process)));
            }
            actors[process].waits_at = NULL;
        }
    }
    judge_values(UNCHANGED);
}

static void remove_set(int process) {
    int id = draw_id();
    struct twin *twin = twin_of(id);
    uid_t user = actors[process].user;
    struct verdict verdict = {0};
    allow(&verdict, twin == NULL, -EINVAL, TASK_SAYS("ipc_find_for_control"));
    allow(&verdict, twin != NULL && user != 0 && user != twin->owner, -EPERM,
          TASK_SAYS("ipc_find_for_control"));
    bool removes = verdict.count == 0;
    allow(&verdict, removes, 0, TASK_SAYS("Removes the set, whatever number is"));
    for (int other = 0; other < CAST; other++) {
        if (removes && actors[other].waits_at == twin && !(has & WAKING)) {
            return;
        }
    }
    int number = draw_number(twin, 2);
    scenario_tell("%c: semctl(%d, %d, IPC_RMID, -1)", 'A' + process, id, number);
    for (int other = 0; other < CAST && removes; other++) {
        if (actors[other].waits_at == twin) {
            actors[other].waits_at = &removed_set;
            set_delayed(other, true);
        }
    }
    expect(&verdict, run(process, (struct call){CALL_CONTROL, .arg = {id, number, IPC_RMID, -1}}));
    if (removes) {
        twin->count = 0;
        removed_id = id;
    }
    judge_values(removes ? verdict.rule : UNCHANGED);

    // The sleepers of a removed set sometimes run at once. Usually they run at a later step, when
    // a new set may have taken its entry.
    if (removes && chance_below(4) == 0) {
        run_late_sleepers();
    }
}

static struct call draw_list(void) {
    static const int lengths[] = {1, 1, 1, 1, 1, 2, 2, 2, 3, 4, SEM_OPS_MAX};
    struct call call = {CALL_OPERATE, {draw_id()}, .count = (size_t)ONE_OF(lengths)};
    for (size_t i = 0; i < call.count; i++) {
        call.ops[i] = draw_operation(twin_of(call.arg[0]));
    }

    // Some lists move an amount from one semaphore to another, so that the changes add up to 0.
    if (call.count == 2 && call.ops[0].sem_op != SHRT_MIN && chance_below(3) == 0) {
        call.ops[1].sem_op = (short)-call.ops[0].sem_op;
        call.ops[1].sem_flg = call.ops[0].sem_flg;
    }
    return call;
}

// Gives a semop to the process. Returns the errors that come before any operation.
static struct verdict begin_list(int process, struct call list, const char *when) {
    struct call *call = &actors[process].call;
    *call = list;
    struct twin *twin = twin_of(call->arg[0]);
    int wanted = R_OK;
    bool is_outside = false;
    char text[300] = "";
    for (struct sembuf *op = call->ops; op < call->ops + call->count; op++) {
        wanted = op->sem_op != 0 ? W_OK : wanted;
        is_outside |= op->sem_num >= (twin != NULL ? twin->count : 0);
        APPEND(text, ", {%d, %d%s%s}", op->sem_num, op->sem_op,
               op->sem_flg & IPC_NOWAIT ? ", NOWAIT" : "", op->sem_flg & SEM_UNDO ? ", UNDO" : "");
    }
    scenario_tell("%s%c: semop(%d%s)", when, 'A' + process, call->arg[0], text);
    begin(process, *call);

    const char *by_find = TASK_SAYS("finds the set with ipc_find, for W_OK if any sem_op is not 0");
    struct verdict verdict = {0};
    allow(&verdict, twin == NULL, -EINVAL, by_find);
    allow(&verdict, twin != NULL && !may(process, twin, wanted), -EACCES, by_find);
    allow(&verdict, is_outside, -EFBIG,
          TASK_SAYS("If any sem_num is not in the set, it fails with EFBIG before it tries"));
    actors[process].waits_at = verdict.count == 0 ? twin : NULL;
    return verdict;
}

static void operate(int process, struct call list) {
    struct actor *actor = &actors[process];
    struct verdict verdict = begin_list(process, list, "");
    settle();

    // Nobody else can have changed anything before its first try.
    if (actor->waits_at != NULL) {
        const char *rule;
        int result = try_list(process, actor->waits_at, &rule);
        allow(&verdict, true, result, rule);
        actor->waits_at = result == ASLEEP ? actor->waits_at : NULL;
    }
    expect(&verdict, result_of(process));
    judge_values(ALL_OR_NONE);
}

// Two calls at once. With WAKING, the first process may have a signal waiting as it begins.
static void operate_together(int process) {
    int other = chance_below(CAST);
    if (other == process || actors[other].waits_at != NULL) {
        return;
    }
    bool is_signalled = has & WAKING && chance_below(2) == 0;
    const char *when = is_signalled ? "with a signal waiting, " : "";
    struct verdict first = begin_list(process, draw_list(), when);
    struct verdict second = begin_list(other, draw_list(), "at the same time, ");
    if (is_signalled) {
        send_signal(process);
        actors[process].is_signalled = first.count == 0;
    }
    settle();
    if (first.count > 0) {
        expect(&first, result_of(process));
    }
    if (second.count > 0) {
        expect(&second, result_of(other));
    }
    judge_values(ALL_OR_NONE);
}

static int value_after_exit(int process, const struct twin *twin, int number) {
    int value = twin->value[number] + twin->adjustment[process][number];
    value = value < 0 ? 0 : value;
    return value > SEM_VALUE_MAX ? SEM_VALUE_MAX : value;
}

// Another process waits for just the value that this one's exit would leave in some semaphore.
static void await_exit(int process) {
    int other = chance_below(CAST);
    if (other == process || actors[other].waits_at != NULL) {
        return;
    }
    struct call list = {CALL_OPERATE, .count = 2};
    int seen = 0;
    for (const struct twin *twin = twins; twin < twins + IPC_ENTRIES; twin++) {
        for (int number = 0; number < twin->count; number++) {
            int value = value_after_exit(process, twin, number);
            if (value == twin->value[number]) {
                continue;
            }

            // The nth such semaphore replaces the choice one time in n, so all are equally likely.
            seen++;
            if (chance_below(seen) == 0) {
                list.arg[0] = twin->id;
                list.ops[0] = (struct sembuf){number, -value, 0};
                list.ops[1] = (struct sembuf){number, 0, 0};
            }
        }
    }
    if (seen > 0) {
        operate(other, list);
    }
}

static void leave(int process) {
    for (struct twin *twin = twins; twin < twins + IPC_ENTRIES; twin++) {
        for (int number = 0; number < twin->count; number++) {
            twin->value[number] = value_after_exit(process, twin, number);
            twin->adjustment[process][number] = 0;
        }
    }
    scenario_tell("%c exits", 'A' + process);
    run(process, (struct call){.kind = CALL_EXIT});
    judge_values(
        TASK_SAYS("semaphore_exit adds each of the process's adjustments to its semaphore"));
}

static void wake(int process) {
    if (has & WAKING && chance_below(2) == 0) {
        scenario_tell("%c gets a signal", 'A' + process);
        actors[process].is_signalled = true;
        send_signal(process);
    } else {
        scenario_tell("%c is woken for no reason", 'A' + process);
        disturb(process);
    }
    settle();
    judge_values(UNCHANGED);
}

static void change_user(int process) {
    static const uid_t users[] = {0, 0, 1000, 1001};
    actors[process].user = ONE_OF(users);
    scenario_tell("%c becomes user %d", 'A' + process, (int)actors[process].user);
    set_user(process, actors[process].user);
}

static int sets_in_use(void) {
    int count = 0;
    for (const struct twin *twin = twins; twin < twins + IPC_ENTRIES; twin++) {
        count += twin->count > 0;
    }
    return count;
}

// The last process that is awake makes no call that could sleep.
static void step(void) {
    int process = chance_below(CAST);
    int kind = chance_below(has & LISTS ? 40 : 13);
    if (actors[process].waits_at == &removed_set) {
        run_late_sleepers();
        return;
    }
    if (actors[process].waits_at != NULL && kind < 6) {
        wake(process);
        return;
    }
    for (int tries = 0; tries < CAST && actors[process].waits_at != NULL; tries++) {
        process = (process + 1) % CAST;
    }
    if (actors[process].waits_at != NULL) {
        return;
    }
    int sleepers = 0;
    for (int other = 0; other < CAST; other++) {
        sleepers += actors[other].waits_at != NULL;
    }
    if (kind < 2 || (sets_in_use() < sets_max && chance_below(2) == 0)) {
        get(process);
    } else if (kind == 2 || (kind == 3 && sets_in_use() > sets_max)) {
        remove_set(process);
    } else if (kind == 4) {
        change_user(process);
    } else if (kind == 5) {
        give_wrong_command(process);
    } else if (kind == 6) {
        use_value(process, GETVAL);
    } else if (kind >= 36 && has & UNDO) {
        if (chance_below(2) == 0) {
            await_exit(process);
        }
        leave(process);
    } else if (kind < 13 || sleepers == CAST - 1) {
        use_value(process, SETVAL);
    } else if (kind < 17 && has & SLEEP && sleepers < CAST - 2) {
        operate_together(process);
    } else {
        operate(process, draw_list());
    }
}

static void begin_scenario(int number) {
    static const int set_counts[] = {1, 2, 1, 3, 2, IPC_ENTRIES};
    sets_max = set_counts[number % 6];
    width = number % 5 == 4 ? SEM_SET_MAX : 1 + number % 5 % 3;
}

// Only an exit shows a process's adjustments.
static void end_scenario(void) {
    run_late_sleepers();
    for (int process = 0; process < CAST && has & UNDO; process++) {
        if (actors[process].waits_at == NULL) {
            leave(process);
        }
    }
}

static void run_with(int features, int count) {
    has = features;
    scenarios_run((struct scenarios){count, .steps = 300, begin_scenario, step, end_scenario});
}

TEST(drawn_sets) {
    run_with(0, 12);
}

TEST(drawn_lists) {
    run_with(LISTS, 18);
}

TEST(drawn_sleep) {
    run_with(LISTS | SLEEP, 30);
}

TEST(drawn_waking) {
    run_with(LISTS | SLEEP | WAKING, 18);
}

TEST(drawn_undo) {
    run_with(LISTS | SLEEP | UNDO, 60);
}

TEST(drawn_all) {
    run_with(LISTS | SLEEP | WAKING | UNDO, 30);
}
