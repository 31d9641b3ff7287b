// Processes, sleep and wakeup, as semaphore.c sees them in the host's tests. See model.h.
// Spinlocks and panic are in labs/runner/bare/.
//
// Each process is a fiber: it has a stack of its own, and runs until it calls fiber_suspend. That
// ends its turn, and `settle` then chooses who has the next.
#include "labs/semaphores/model.h"

#include "abi/errno.h"
#include "core/task.h"
#include "labs/runner/bare/bare.h"
#include "labs/runner/runner.h"
#include "labs/runner/watch.h"
#include "proc/ipc.h"
#include "sim/chance.h"
#include "sim/crash.h"
#include "sim/fiber.h"
#include "tests/host/test.h"

#define TURNS_MAX    100000    // in one settle
#define ACCESSES_MAX 20000000  // to memory, in one turn
#define STORES_KNOWN (1 << 20) // entries in watch_access's table

struct task tasks[PROC_MAX];
static struct processor processor;

struct process {
    struct fiber fiber;
    struct task *task;
    struct call call;
    int result; // of that call, or ASLEEP until it returns
    bool is_ready;
    bool is_delayed;
    const void *event;  // what it last slept on
    bool takes_signals; // whether a signal ends that sleep
    uintptr_t stack_top;
};

static struct process processes[PROCESSES];
static struct process *running;

static long accesses;       // to memory, in this turn
static char complaint[300]; // what the running process did wrong; empty if nothing

// Stops the running process for good. `settle` finds the complaint, and fails the test.
static void complain(const char *message) {
    __builtin_snprintf(complaint, sizeof complaint, "%s", message);
    crash_record(message);
    for (;;) {
        fiber_suspend();
    }
}

static void require(bool condition, const char *otherwise) {
    if (!condition) {
        complain(otherwise);
    }
}

struct hart *this_hart(void) {
    return &processor.hart;
}

static void go_to_sleep(const void *event, struct spinlock *lock, bool takes_signals) {
    require(spin_held(lock) && bare_locks_held() == 1,
            "it must sleep with just the lock that it names held");
    spin_unlock(lock);
    running->event = event;
    running->takes_signals = takes_signals;
    running->is_ready = false;

    // spin_lock ends the turn, and the process gets no other until it is ready again.
    spin_lock(lock);
}

void sleep_on(const void *event, struct spinlock *lock, enum sleep_reason reason) {
    go_to_sleep(event, lock, false);
}

int sleep_interruptible(const void *event, struct spinlock *lock, enum sleep_reason reason) {
    if (signal_waiting(running->task)) {
        return -EINTR;
    }
    go_to_sleep(event, lock, true);
    return 0;
}

void disturb(int process) {
    processes[process].is_ready = processes[process].result == ASLEEP;
}

void wakeup(const void *event) {
    for (int i = 0; i < PROCESSES; i++) {
        if (processes[i].event == event) {
            disturb(i);
        }
    }
}

void send_signal(int process) {
    processes[process].task->pending = signal_bit(SIGUSR1);
    if (processes[process].takes_signals) {
        disturb(process);
    }
}

void set_delayed(int process, bool is_delayed) {
    processes[process].is_delayed = is_delayed;
}

void set_user(int process, uid_t uid) {
    processes[process].task->ids =
        (struct credentials){.user = {uid, uid, uid}, .group = {uid, uid, uid}};
}

// An error that is taken for an index would spoil whatever lies before the table, perhaps unseen.
// So lab.mk sends the calls of ipc_get and ipc_remove through these.
static const struct ipc_table *table_in_use;

int __real_ipc_get(struct ipc_table *table, key_t key, int flags, bool *created);
void __real_ipc_remove(struct ipc_entry *entry);

int __wrap_ipc_get(struct ipc_table *table, key_t key, int flags, bool *created) {
    table_in_use = table;
    return __real_ipc_get(table, key, flags, created);
}

void __wrap_ipc_remove(struct ipc_entry *entry) {
    require((uintptr_t)entry - (uintptr_t)table_in_use < sizeof *table_in_use,
            "it gives ipc_remove an entry outside the table: was its index an error?");
    __real_ipc_remove(entry);
}

// Pids are large, and alike in their low bits.
static int new_pid(void) {
    static int made;
    made++;
    return 1 + (made << 16);
}

static int make_call(const struct call *call) {
    switch (call->kind) {
    case CALL_GET:
        return semaphore_get(call->arg[0], call->arg[1], call->arg[2]);
    case CALL_CONTROL:
        return semaphore_control(call->arg[0], call->arg[1], call->arg[2], call->arg[3]);
    case CALL_OPERATE:
        return semaphore_operate(call->arg[0], call->ops, call->count);
    default:
        semaphore_exit();
        running->task->pid = new_pid(); // a new process takes the slot
        return 0;
    }
}

// What a process's fiber runs.
static void enter(void) {
    running->stack_top = (uintptr_t)__builtin_frame_address(0);
    running->result = make_call(&running->call);
    require(bare_locks_held() == 0, "it returns with a spinlock held");
    running->task->pending = 0;
    running->is_ready = false;
    fiber_suspend();
}

void begin(int process, struct call call) {
    struct process *it = &processes[process];
    assert_int_not_equal(it->result, ASLEEP);
    it->call = call;
    it->result = ASLEEP;
    it->is_ready = true;
    fiber_start(&it->fiber, enter);
}

// Returns one of the ready processes at random, or NULL if none is ready.
static struct process *choose(void) {
    struct process *chosen = NULL;
    int seen = 0;
    for (int i = 0; i < PROCESSES; i++) {
        if (processes[i].is_ready && !processes[i].is_delayed) {
            // The nth replaces the choice one time in n, which gives them all the same chance.
            seen++;
            if (chance_below(seen) == 0) {
                chosen = &processes[i];
            }
        }
    }
    return chosen;
}

void settle(void) {
    static const char *const names[] = {"get", "control", "operate", "exit"};
    for (int turn = 0;; turn++) {
        running = choose();
        if (running == NULL) {
            return;
        }
        processor.task = running->task;
        accesses = 0;
        fiber_resume(&running->fiber);
        if (complaint[0] != '\0') {
            fail_msg("semaphore_%s: %s", names[running->call.kind], complaint);
        }
        if (turn == TURNS_MAX) {
            fail_msg("the processes never come to rest: does one spin instead of sleeping, or do "
                     "sleepers wake each other though nothing has changed?");
        }
    }
}

int result_of(int process) {
    return processes[process].result;
}

const char *result_in_words(int result) {
#define NAMED(error) [error] = "-" #error
    static const char *const names[] = {NAMED(EACCES), NAMED(EAGAIN), NAMED(EEXIST), NAMED(EFBIG),
                                        NAMED(EIDRM),  NAMED(EINTR),  NAMED(EINVAL), NAMED(ENOENT),
                                        NAMED(ENOSPC), NAMED(ENOSYS), NAMED(EPERM),  NAMED(ERANGE)};
    static char numbers[2][16];
    static int turn;
    if (result == ASLEEP) {
        return "a sleep";
    }
    if (result < 0 && result > -(int)(sizeof names / sizeof *names) && names[-result] != NULL) {
        return names[-result];
    }
    turn = !turn;
    __builtin_snprintf(numbers[turn], sizeof numbers[0], "%d", result);
    return numbers[turn];
}

int run(int process, struct call call) {
    begin(process, call);
    settle();
    return result_of(process);
}

void runner_prepare(void) {
    bare_before_lock = fiber_suspend;
    bare_on_failure = complain;
    chance_start(0);

    // The first process has the last slot of the process table, and the second has slot 0. The
    // others have the rest, shuffled.
    size_t slots[PROCESSES] = {PROC_MAX - 1, 0};
    for (int i = 2; i < PROCESSES; i++) {
        int place = chance_between(2, i);
        slots[i] = slots[place];
        slots[place] = (size_t)i - 1;
    }
    for (int i = 0; i < PROCESSES; i++) {
        processes[i].task = &tasks[slots[i]];
        tasks[slots[i]] = (struct task){.slot = slots[i], .pid = new_pid()};
    }
}

// Checks each load and store that the kernel's files make. Processes switch only in spin_lock, so
// no schedule would show that a lock is missing.
//
// Data counts as shared once it has been stored to, unless it is on the running process's stack.
void watch_access(const void *address, enum access_kind kind) {
    static const void *stored[STORES_KNOWN]; // a hash table of the addresses that were stored to

    accesses++;
    require(accesses < ACCESSES_MAX, "it is in a loop that does not end");

    uintptr_t at = (uintptr_t)address;
    bool is_on_stack = at >= (uintptr_t)__builtin_frame_address(0) && at <= running->stack_top;
    if (is_on_stack) {
        return;
    }
    const void **entry = &stored[at / sizeof(short) % STORES_KNOWN];
    if (kind != ACCESS_LOAD) {
        *entry = address;
    }
    bool is_shared = *entry == address;
    require(!is_shared || bare_locks_held() > 0, "it uses shared data with no spinlock held");
}
