// The simulated machine: tasks, and the spinlocks, sleep and wakeup that the cache calls.
// See machine.h.
//
// The labs that have no cache use the simpler locks and panic of labs/runner/bare/. Those will not
// do here: a lock must know which task holds it, and a failure must stop only the machine, so that
// bcsh or the explorer can go on to explain it.
#include "sim/machine.h"

#include <signal.h>
#include <stdarg.h>
#include <sys/time.h>

#include "bio/trace.h"
#include "core/panic.h"
#include "sim/crash.h"
#include "sim/disk.h"
#include "sim/fiber.h"
#include "sim/invariants.h"

#define NO_TASK       0 // the simulator's user, between steps
#define MESSAGE_BYTES 512
#define RUN_STEPS_MAX 100000
#define US_PER_STEP   10

static struct buf headers[SIM_NBUF_MAX];
static _Alignas(uint64_t) uint8_t data[SIM_NBUF_MAX][BLOCK_SIZE];
static struct list queues[SIM_NBUF_MAX];

// From statics.ld. Both are NULL without that: under a sanitizer, and with macOS's linker.
#ifdef __APPLE__
static uint8_t *const kernel_statics, *const kernel_statics_end;
#else
extern uint8_t kernel_statics[] __attribute__((weak));
extern uint8_t kernel_statics_end[] __attribute__((weak));
#endif

static struct task tasks[SIM_TASKS];
static struct fiber fibers[SIM_TASKS];
static volatile int current;
static volatile uint64_t steps;
static char failure[MESSAGE_BYTES];

static bool is_runaway; // the running task has had all its steps, and must stop at its next lock
static bool checking = true;
static uint64_t digest_at_unlock;

const char *sim_failure(void) {
    return failure[0] != '\0' ? failure : NULL;
}

void sim_fail(const char *format, ...) {
    if (failure[0] == '\0') {
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(failure, sizeof failure, format, arguments);
        va_end(arguments);
        if (current != NO_TASK) {
            crash_record(failure);
        }
    }
    cache.lock.holder = 0; // so that the trace can still be closed and saved
    while (current != NO_TASK) {
        fiber_suspend();
    }
}

void panic(const char *format, ...) {
    char message[MESSAGE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    sim_fail("panic: %s", message);
    crash_record(failure); // only a panic outside any task comes here
    fprintf(stderr, "%s\n", failure);
    exit(1);
}

// A step takes microseconds, so one that sees two ticks of processor time will never end.
static void on_tick(int signal) {
    (void)signal;
    static uint64_t steps_at_last_tick;
    if (current != NO_TASK && steps == steps_at_last_tick) {
        sim_fail("%s loops for ever without sleeping or taking the lock", tasks[current].doing);
    }
    steps_at_last_tick = steps;
}

static void on_crash(const char *cause) {
    if (current != NO_TASK) {
        sim_fail("%s crashed: %s", tasks[current].doing, cause);
    }
    fprintf(stderr, "crashed: %s\n", cause);
}

static void catch_runaways(void) {
    struct sigaction action = {.sa_handler = on_tick, .sa_flags = SA_NODEFER | SA_RESTART};
    sigaction(SIGVTALRM, &action, NULL);
    setitimer(ITIMER_VIRTUAL, &(struct itimerval){{.tv_sec = 1}, {.tv_sec = 1}}, NULL);

    sigaction(SIGSEGV, NULL, &action);
    if (action.sa_handler == SIG_DFL) { // else a sanitizer or a lab's runner explains a crash
        crash_catch(on_crash);
    }
}

static void make_idle(int task) {
    tasks[task] = (struct task){.holder.id = task > SIM_PROCESSES ? BY_IRQ : task};
}

size_t sim_static_bytes(void) {
    return (uintptr_t)kernel_statics_end - (uintptr_t)kernel_statics;
}

// Gives the kernel's static variables the values that they have at boot.
static void reset_statics(void) {
    static uint8_t *at_boot;
    if (sim_static_bytes() == 0) {
        return;
    }
    if (at_boot == NULL) {
        at_boot = malloc(sim_static_bytes());
        ASSERT(at_boot != NULL);
        memcpy(at_boot, kernel_statics, sim_static_bytes());
    }
    memcpy(kernel_statics, at_boot, sim_static_bytes());
}

void sim_init_in(struct buf *own_headers, uint8_t *own_data, int nbuf, struct list *own_queues,
                 int nhash) {
    static bool catching;
    if (!catching) {
        catching = true;
        catch_runaways();
    }
    for (int task = 0; task < SIM_TASKS; task++) {
        make_idle(task);
    }
    failure[0] = '\0';
    steps = 0;
    tracing = NULL;
    disk_init();
    reset_statics();
    bio_init(own_headers, own_data, nbuf, own_queues, nhash);
}

void sim_init(int nbuf, int nhash) {
    memset(data, 0, (size_t)nbuf * BLOCK_SIZE);
    sim_init_in(headers, data[0], nbuf, queues, nhash);
}

void sim_check_steps(bool on) {
    checking = on;
}

const struct task *sim_task(int task) {
    return &tasks[task];
}

static void note_unlocked(void) {
    if (checking) {
        digest_at_unlock = guarded_digest();
    }
}

static void check_unchanged_since_unlock(void) {
    if (checking && current != NO_TASK && guarded_digest() != digest_at_unlock) {
        sim_fail("%s changed a buffer header or a list without the cache lock",
                 tasks[current].doing);
    }
}

static void give_way(void) {
    if (cache.lock.holder != 0) {
        sim_fail("%s returned with the cache lock held", tasks[current].doing);
    }
    check_unchanged_since_unlock();
    if (is_runaway) {
        sim_fail("%s goes round and round without sleeping", tasks[current].doing);
    }
    fiber_suspend();
}

static void task_entry(void) {
    tasks[current].body(current);
    tasks[current].state = TASK_IDLE;
    give_way();
}

void sim_start(int task, void (*body)(int task), const char *doing) {
    ASSERT(tasks[task].state == TASK_IDLE);
    tasks[task].state = TASK_READY;
    tasks[task].body = body;
    tasks[task].doing = doing;
    tasks[task].lock_is_next = true;
    fiber_start(&fibers[task], task_entry);
}

bool sim_step(int task) {
    ASSERT(tasks[task].state == TASK_READY);
    steps++;
    note_unlocked();
    current = task;
    fiber_resume(&fibers[task]);
    current = NO_TASK;
    if (checking && sim_failure() == NULL) {
        check_invariants();
    }
    return sim_failure() == NULL;
}

bool sim_run(int task) {
    for (int i = 0; tasks[task].state == TASK_READY && sim_failure() == NULL; i++) {
        is_runaway = i >= RUN_STEPS_MAX;
        sim_step(task);
    }
    is_runaway = false;
    return sim_failure() == NULL;
}

void sim_pause(const char *doing) {
    tasks[current].doing = doing;
    tasks[current].lock_is_next = true;
    give_way();
}

void sim_recover(int task) {
    failure[0] = '\0';
    tasks[task].state = TASK_IDLE;
}

void spin_lock(struct spinlock *lock) {
    if (lock->holder != 0) {
        panic("spin_lock: the %s lock is already held", lock->name);
    }
    if (current != NO_TASK && !tasks[current].lock_is_next) {
        give_way();
    } else {
        check_unchanged_since_unlock();
    }
    tasks[current].lock_is_next = false;
    lock->holder = current + 1;
}

void spin_unlock(struct spinlock *lock) {
    if (!spin_held(lock)) {
        panic("spin_unlock: the %s lock is not held", lock->name);
    }
    lock->holder = 0;
    note_unlocked();
}

bool spin_held(const struct spinlock *lock) {
    return lock->holder == current + 1;
}

void sleep_on(const void *event, struct spinlock *lock, enum sleep_reason reason) {
    if (current == NO_TASK || current > SIM_PROCESSES) {
        panic("the interrupt handler tried to sleep");
    }
    if (!spin_held(lock)) {
        panic("sleep_on: the %s lock is not held", lock->name);
    }
    spin_unlock(lock);
    tasks[current].state = TASK_ASLEEP;
    tasks[current].event = event;
    tasks[current].reason = reason;
    if (lock != &cache.lock && cache.lock.holder != 0) {
        panic("sleep_on: the cache lock is still held");
    }
    fiber_suspend();
    lock->holder = current + 1;
}

void wakeup(const void *event) {
    for (struct task *task = &tasks[1]; task <= &tasks[SIM_PROCESSES]; task++) {
        if (task->state == TASK_ASLEEP && task->event == event) {
            task->state = TASK_READY;
            task->event = NULL;
            task->reason = 0;
        }
    }
}

struct holder *port_self(void) {
    return &tasks[current].holder;
}

void port_stamp(struct trace_record *record) {
    record->us = steps * US_PER_STEP;
    record->hart = (uint8_t)current; // any two tasks may overlap, so each has a hart to itself
}

// Here only the cache adds to a trace, and it holds its own lock.
void port_trace_lock(void) {
}

void port_trace_unlock(void) {
}

void port_call_site(struct call_site *site) {
    *site = (struct call_site){.pc = {(uintptr_t)tasks[current].doing}};
}

const char *port_call_site_text(const struct call_site *site) {
    return site->pc[0] != 0 ? (const char *)site->pc[0] : "the set-up";
}

static void clear_bookkeeping(void) {
    cache.stat = (struct bcstat){.busy = cache.stat.busy, .dirty = cache.stat.dirty};
    for (int i = 0; i < cache.nbuf; i++) {
        headers[i].read_ahead = false;
        headers[i].taken_at = (struct call_site){0};
    }
}

static void copy_tasks(struct state_cursor *cursor) {
    uint64_t live = 0;
    for (int task = 1; task < SIM_TASKS; task++) {
        live |= (uint64_t)(tasks[task].state != TASK_IDLE) << task;
    }
    STATE_COPY(cursor, live);
    for (int task = 1; task < SIM_TASKS; task++) {
        if (live >> task & 1) {
            STATE_COPY(cursor, tasks[task]);
            fiber_copy_state(&fibers[task], cursor);
        } else if (tasks[task].state != TASK_IDLE) {
            make_idle(task);
        }
    }
}

void sim_copy_state(struct state_cursor *cursor) {
    if (!cursor->restoring) {
        clear_bookkeeping();
    }
    if (sim_static_bytes() > 0) {
        state_copy(cursor, kernel_statics, sim_static_bytes()); // `cache` is among them
    } else {
        STATE_COPY(cursor, cache);
    }
    state_copy(cursor, headers, (size_t)cache.nbuf * sizeof headers[0]);
    state_copy(cursor, queues, (size_t)cache.nhash * sizeof queues[0]);
    disk_copy_state(cursor);
    copy_tasks(cursor);
}
