// Processes, sleep locks and the schedule. See machine.h. Spinlocks and panic are in
// labs/runner/bare/.
#include "labs/inodes/machine.h"

#include <limits.h>
#include <stdio.h>

#include "abi/errno.h"
#include "core/clock_time.h"
#include "fs/file/u_area.h"
#include "labs/inodes/table.h"
#include "labs/runner/bare/bare.h"
#include "labs/runner/runner.h"
#include "sim/crash.h"
#include "sim/fiber.h"

struct task tasks[PROC_MAX];
struct u_area u_areas[PROC_MAX];
time_t clock_recent_second = 1000000000;

static struct processor processor;
static struct process processes[PROCESSES];
static struct fiber fibers[PROCESSES];
static struct process *const test_process = &processes[0];
struct process *running = &processes[0];

static void (*bodies[PROCESSES])(void);
static int chances_left;       // in this turn, after which the running process is held up
static const char *held_up_as; // what the last process to be held up was doing

// A test can fail only on its own stack, so another process leaves its failure here.
static const char *broken_rule;
static char complaint[2 * TEXT_BYTES];

struct hart *this_hart(void) {
    return &processor.hart;
}

static void switch_to(struct process *process) {
    running = process;
    processor.task = &tasks[process->number];
}

void set_user(uid_t uid) {
    this_task()->ids = (struct credentials){.user = {uid, uid, uid}, .group = {uid, uid, uid}};
}

void tick(void) {
    clock_recent_second++;
}

// Failures.

void broken(const char *rule, const char *format, ...) {
    char found[TEXT_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(found, sizeof found, format, arguments);
    va_end(arguments);
    crash_record(found);

    broken_rule = rule;
    const char *subject = running->call[0] != '\0' ? running->call : "your code";
    snprintf(complaint, sizeof complaint, "%s %s", subject, found);
    while (running != test_process) {
        fiber_suspend();
    }
    scenario_fail(rule, "%s", complaint);
}

static void on_panic_or_misuse(const char *message) {
    broken(NULL, "stops: %s", message);
}

const char *result_in_words(int result) {
#define NAMED(error) [error] = #error
    static const char *const names[] = {
        NAMED(EACCES), NAMED(EAGAIN),  NAMED(EBUSY),     NAMED(EEXIST), NAMED(EINVAL),
        NAMED(EIO),    NAMED(EISDIR),  NAMED(ELOOP),     NAMED(EMLINK), NAMED(ENAMETOOLONG),
        NAMED(ENFILE), NAMED(ENOENT),  NAMED(ENOSPC),    NAMED(EPERM),  NAMED(ENOTDIR),
        NAMED(EROFS),  NAMED(EUCLEAN), NAMED(ENOTEMPTY), NAMED(EXDEV)};
    static char texts[2][16];
    static int turn;
    turn = !turn;
    if (result < 0 && result > -COUNT_OF(names) && names[-result] != NULL) {
        snprintf(texts[turn], sizeof texts[0], "-%s", names[-result]);
    } else {
        snprintf(texts[turn], sizeof texts[0], "%d", result);
    }
    return texts[turn];
}

// The schedule.

static void may_switch(const char *doing) {
    if (running == test_process) {
        return;
    }
    chances_left--;
    if (chances_left == 0) {
        table_check_free_list();
        held_up_as = doing;
        fiber_suspend();
    }
}

// This text has a name so that run_interrupted can recognise it by its address.
static const char takes_a_spinlock[] = "takes a spinlock";

// On several harts, another process can get a spinlock first.
static void before_spin_lock(void) {
    may_switch(takes_a_spinlock);
}

void may_sleep(const char *doing) {
    CHECK(bare_locks_held() == 0,
          TASK_SAYS("A process that holds a spinlock calls nothing that may sleep"),
          "%s while it holds one", doing);
    running->sleeps++;
    may_switch(doing);
}

void wait_for(const void *event) {
    CHECK(running != test_process, NULL, "waits for something that nobody will release");
    running->waits_for = event;
    fiber_suspend();
}

void wake_waiters(const void *event) {
    for (int i = 0; i < PROCESSES; i++) {
        if (processes[i].waits_for == event) {
            processes[i].waits_for = NULL;
        }
    }
}

static void enter(void) {
    bodies[running->number]();
    running->is_finished = true;
    fiber_suspend();
}

static void start_process(int number, void (*body)(void)) {
    bodies[number] = body;
    processes[number].is_finished = false;
    fiber_start(&fibers[number], enter);
}

// Runs a process until it finishes, must wait, or comes to the last of so many chances to switch.
// Returns what it was about to do in that last case, and otherwise NULL.
static const char *give_turn(struct process *process, int chances) {
    chances_left = chances;
    held_up_as = NULL;
    switch_to(process);
    fiber_resume(&fibers[process->number]);
    switch_to(test_process);
    if (complaint[0] != '\0') {
        scenario_fail(broken_rule, "%s", complaint);
    }
    return held_up_as;
}

static bool is_ready(const struct process *process) {
    return !process->is_finished && process->waits_for == NULL;
}

// Fills `ready` with the processes that can run, in order, and returns how many there are.
static int find_ready(int count, struct process **ready) {
    int found = 0;
    for (int i = 1; i <= count; i++) {
        if (is_ready(&processes[i])) {
            ready[found] = &processes[i];
            found++;
        }
    }
    return found;
}

// Some races need a switch at once, and others a long run without one.
static void give_drawn_turn(struct process *process) {
    static const int longest[] = {1, 4, 12, 100};
    const char *doing = give_turn(process, chance_between(1, ONE_OF(longest)));
    if (doing != NULL) {
        printf("      process %d is held up as it %s\n", process->number, doing);
    }
}

// When no process can run, any that has not finished will wait for ever.
static void check_all_finished(int count) {
    for (int i = 1; i <= count; i++) {
        CHECK(processes[i].is_finished, NULL, "deadlocks, with process %d in %s", i,
              processes[i].call);
    }
}

void run_together(int count, void (*body)(void), int hold_up_at) {
    for (int i = 1; i <= count; i++) {
        start_process(i, body);
    }

    if (hold_up_at != 0) {
        const char *doing = give_turn(&processes[1], hold_up_at);
        if (doing != NULL) {
            scenario_tell("process 1 is held up as it %s", doing);
        }
    }
    for (;;) {
        struct process *ready[RIVALS_MAX];
        int choices = find_ready(count, ready);
        if (choices == 0) {
            break;
        }
        if (hold_up_at != 0) {
            give_turn(ready[choices - 1], INT_MAX);
        } else {
            give_drawn_turn(ready[chance_below(choices)]);
        }
    }
    check_all_finished(count);
}

void run_interrupted(void (*body)(void), void (*interruption)(void), int times) {
    struct process *first = &processes[1];
    struct process *second = &processes[2];
    start_process(1, body);
    second->is_finished = true;
    while (is_ready(first)) {
        const char *doing = give_turn(first, 1);
        if (doing == takes_a_spinlock && second->is_finished && times > 0) {
            scenario_tell("process 1 is held up as it %s", doing);
            start_process(2, interruption);
            times--;
        }
        if (is_ready(second)) {
            give_turn(second, INT_MAX);
        }
    }
    check_all_finished(2);
}

void runner_prepare(void) {
    bare_before_lock = before_spin_lock;
    bare_on_failure = on_panic_or_misuse;
    for (int i = 0; i < PROCESSES; i++) {
        processes[i].number = i;
        tasks[i].slot = (size_t)i;
    }
    switch_to(test_process);
    chance_start(0);
}

// Sleep locks. Any that is not in the inode table is a volume's directory_lock.

static void check_lock_order(struct sleeplock *lock, const struct inode *ip) {
    const char *rule = TASK_SAYS("A process locks one inode at a time, unless it first took the "
                                 "directory_lock of the volume that they are all on");
    CHECK(!sleep_held(lock), NULL, "would wait for ever, for %s that it has locked itself",
          ip != NULL ? "an inode" : "a directory_lock");
    CHECK(running->operation == NULL, NULL,
          "takes a sleep lock inside a journal operation, which can deadlock with a commit");
    CHECK(running->buffer == NULL, NULL, "takes a sleep lock while it holds a buffer");
    if (ip == NULL) {
        CHECK(running->inodes_locked == 0 && running->directory_lock_of == NULL, rule,
              "takes a directory_lock while it holds another lock");
    } else if (running->inodes_locked > 0) {
        CHECK(running->directory_lock_of != NULL, rule, "locks a second inode without it");
        CHECK(running->directory_lock_of == ip->volume && running->inodes_are_on == ip->volume,
              rule, "locks two inodes, of which one is on another volume");
    }
}

void sleep_lock(struct sleeplock *lock, enum sleep_reason reason) {
    const struct inode *ip = table_entry_at(lock);
    may_sleep(ip != NULL ? "locks an inode" : "takes the directory_lock");
    check_lock_order(lock, ip);
    while (lock->holder != NULL) {
        wait_for(lock);
    }
    lock->holder = this_task();
    if (ip != NULL) {
        running->inodes_locked++;
        running->inodes_are_on = ip->volume;
    } else {
        running->directory_lock_of = container_of(lock, struct volume, directory_lock);
    }
}

void sleep_unlock(struct sleeplock *lock) {
    CHECK(sleep_held(lock), NULL, "releases a sleep lock that it does not hold");
    lock->holder = NULL;
    wake_waiters(lock);
    if (table_entry_at(lock) != NULL) {
        running->inodes_locked--;
    } else {
        running->directory_lock_of = NULL;
    }
}

bool sleep_held(const struct sleeplock *lock) {
    return lock->holder == this_task();
}
