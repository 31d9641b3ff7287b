#include "labs/semaphores/model.h"

#include "abi/errno.h"
#include "core/panic.h"
#include "core/task.h"
#include "labs/runner/runner.h"
#include "proc/ipc.h"
#include "sim/chance.h"
#include "sim/fiber.h"
#include "tests/host/test.h"

#define TURNS_MAX    5000     // in one settle
#define ACCESSES_MAX 20000000 // to memory, in one turn
#define WORDS_KNOWN  (1 << 20)

struct task tasks[PROC_MAX];
static struct processor processor;

static struct process {
    struct fiber fiber;
    struct task *task;
    struct call call;
    int result;
    bool is_ready;
    const void *event;
    bool takes_signals;
    uintptr_t stack_top;
} processes[PROCESSES], *running;

static int locks_held;
static long accesses;
static char complaint[200];

void panic(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    __builtin_vsnprintf(complaint, sizeof complaint, format, arguments);
    va_end(arguments);
    for (;;) {
        fiber_suspend();
    }
}

static void require(bool holds, const char *otherwise) {
    if (!holds) {
        panic("%s", otherwise);
    }
}

struct hart *this_hart(void) {
    return &processor.hart;
}

bool spin_held(const struct spinlock *lock) {
    return lock->holder != 0;
}

void spin_lock(struct spinlock *lock) {
    if (locks_held == 0) {
        fiber_suspend();
    }
    require(!spin_held(lock), "takes a spinlock that it holds already");
    lock->holder = 1;
    locks_held++;
}

void spin_unlock(struct spinlock *lock) {
    require(spin_held(lock), "drops a spinlock that it does not hold");
    lock->holder = 0;
    locks_held--;
}

static void doze(const void *event, struct spinlock *lock, bool takes_signals) {
    require(spin_held(lock) && locks_held == 1, "must sleep with just the lock that it names held");
    spin_unlock(lock);
    running->event = event;
    running->takes_signals = takes_signals;
    running->is_ready = false;
    spin_lock(lock);
}

void sleep_on(const void *event, struct spinlock *lock, enum sleep_reason reason) {
    doze(event, lock, false);
}

int sleep_interruptible(const void *event, struct spinlock *lock, enum sleep_reason reason) {
    if (signal_waiting(running->task)) {
        return -EINTR;
    }
    doze(event, lock, true);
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
            "gives ipc_remove an entry outside the table: was its index an error?");
    __real_ipc_remove(entry);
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
        running->task->pid += PROCESSES; // a new process takes the slot
        return 0;
    }
}

static void enter(void) {
    running->stack_top = (uintptr_t)__builtin_frame_address(0);
    running->result = make_call(&running->call);
    require(locks_held == 0, "returns with a spinlock held");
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

static struct process *choose(void) {
    struct process *chosen = NULL;
    for (int i = 0, seen = 0; i < PROCESSES; i++) {
        if (processes[i].is_ready && chance_below(++seen) == 0) {
            chosen = &processes[i];
        }
    }
    return chosen;
}

void settle(void) {
    static const char *const names[] = {"get", "control", "operate", "exit"};
    for (int turn = 0; (running = choose()) != NULL; turn++) {
        processor.task = running->task;
        accesses = 0;
        fiber_resume(&running->fiber);
        if (complaint[0] != '\0') {
            fail_msg("semaphore_%s %s", names[running->call.kind], complaint);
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

int run(int process, struct call call) {
    begin(process, call);
    settle();
    return result_of(process);
}

void runner_prepare(void) {
    chance_start(0);
    int first = chance_below(PROC_MAX / PROCESSES);
    for (int i = 0; i < PROCESSES; i++) {
        size_t slot = i == 0 ? PROC_MAX - 1 : (size_t)(first + (i - 1) * (PROC_MAX / PROCESSES));
        processes[i].task = &tasks[slot];
        tasks[slot] = (struct task){.slot = slot, .pid = 5000 + i};
    }
}

void runner_save_trace(const char *path) {
}

// No schedule here would show a missing lock. So the kernel's files are compiled with
// -fsanitize=thread, which makes them announce each load and store, and these functions listen.
static void access(const void *address, bool is_store) {
    static const void *stored[WORDS_KNOWN];
    uintptr_t at = (uintptr_t)address;
    require(++accesses < ACCESSES_MAX, "is in a loop that does not end");
    if (at < (uintptr_t)__builtin_frame_address(0) || at > running->stack_top) {
        const void **known = &stored[at / sizeof(short) % WORDS_KNOWN];
        *known = is_store ? address : *known;
        require(locks_held > 0 || *known != address, "uses shared data with no spinlock held");
    }
}

// clang-format off
#define LISTEN(name, is_store) void __tsan_##name(const void *at) { access(at, is_store); }
#define LISTEN_TO(size) \
    LISTEN(read##size, false) LISTEN(unaligned_read##size, false) \
    LISTEN(write##size, true) LISTEN(unaligned_write##size, true)
LISTEN_TO(1) LISTEN_TO(2) LISTEN_TO(4) LISTEN_TO(8) LISTEN_TO(16) LISTEN_TO(_range)

void __tsan_init(void) {}
void __tsan_func_entry(void) {}
void __tsan_func_exit(void) {}
uint64_t __tsan_atomic64_load(const uint64_t *at) { return *at; } // for signal_waiting
void *__tsan_memcpy(void *to, const void *from, size_t n) { return __builtin_memcpy(to, from, n); }
void *__tsan_memmove(void *to, const void *from, size_t n) { return __builtin_memmove(to, from, n); }
void *__tsan_memset(void *to, int byte, size_t n) { return __builtin_memset(to, byte, n); }
