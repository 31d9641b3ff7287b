// What kernel/proc/signal.c needs from the rest of the kernel. See model.h.
#include "labs/switch/model.h"

#include "abi/errno.h"
#include "labs/runner/bare/bare.h"
#include "labs/runner/scenario.h"
#include "lib/string.h"
#include "mm/copy.h"
#include "tests/host/test.h"

#define STEPS_A_CALL 100000

struct task tasks[PROC_MAX];
struct processor processors[HART_MAX];
struct proc proc_table[PROC_MAX];
struct spinlock proc_lock;

struct deeds deeds;
void (*model_while_asleep)(void);

static struct stack {
    uintptr_t top;
    size_t used; // how far below the top anything has been touched
    uint8_t bytes[STACK_BYTES];
} stacks[PROCESSES];

static jmp_buf death;
static bool is_asleep; // in a copy, while another process runs
static int copies_before_failure = -1;
static int planned_error;

struct hart *this_hart(void) {
    return &processors[0].hart;
}

void model_switch(int slot) {
    processors[0].task = &tasks[slot];
}

void model_start(int slot, pid_t pid, uintptr_t top) {
    tasks[slot] = (struct task){.slot = (size_t)slot, .pid = pid, .state = TASK_RUNNING};
    proc_table[slot] = (struct proc){.task = &tasks[slot], .user.registers.sp = top};
    signal_update_sets(&proc_table[slot]);
    stacks[slot].top = top;
    model_switch(slot);
}

void model_fork(int slot) {
    tasks[slot] = *this_task();
    tasks[slot].slot = (size_t)slot;
    tasks[slot].pid += PROCESSES;
    tasks[slot].pending = 0;
    proc_table[slot] = *this_proc();
    proc_table[slot].task = &tasks[slot];

    const struct stack *parent = &stacks[this_task()->slot];
    size_t unused = STACK_BYTES - parent->used;
    stacks[slot].top = parent->top;
    stacks[slot].used = parent->used;
    memcpy(stacks[slot].bytes + unused, parent->bytes + unused, parent->used);
}

uintptr_t model_stack_top(void) {
    return stacks[this_task()->slot].top;
}

uint8_t *model_memory(uintptr_t address, size_t size) {
    struct stack *stack = &stacks[this_task()->slot];
    size_t depth = stack->top - address;
    if (address > stack->top || depth > STACK_BYTES || size > depth) {
        return NULL;
    }
    if (depth > stack->used) {
        stack->used = depth;
    }
    return stack->bytes + STACK_BYTES - depth;
}

void model_call(void (*body)(void)) {
    deeds = (struct deeds){0};
    bare_allow(STEPS_A_CALL);
    if (setjmp(death) == 0) {
        body();
    }
    copies_before_failure = -1;
    is_asleep = false;
}

void model_fail_copy(int successes, int error) {
    copies_before_failure = successes;
    planned_error = error;
}

// Copying.

static void sleep_in_copy(void) {
    if (bare_locks_held() > 0) {
        scenario_fail(NULL, "a copy may sleep, so no spinlock may be held during one");
    }
    if (model_while_asleep == NULL || is_asleep) {
        return;
    }
    struct task *sleeper = this_task();
    struct deeds its_deeds = deeds;
    is_asleep = true;
    model_while_asleep();
    is_asleep = false;
    deeds = its_deeds;
    model_switch((int)sleeper->slot);
}

// Returns what a copy of these bytes is to return.
static int outcome_of_copy(const uint8_t *memory) {
    int error = memory == NULL ? -EFAULT : 0;
    if (!is_asleep && copies_before_failure >= 0) {
        if (copies_before_failure == 0) {
            error = planned_error;
            deeds.failure_was_planned = true;
        }
        copies_before_failure--;
    }
    if (error < 0) {
        deeds.copy_error = error;
    }
    return error;
}

int copy_check_out(uintptr_t to, size_t size) {
    return model_memory(to, size) == NULL ? -EFAULT : 0;
}

int copy_out(uintptr_t to, const void *from, size_t size) {
    if (size == 0) {
        return 0;
    }
    sleep_in_copy();
    uint8_t *memory = model_memory(to, size);
    int error = outcome_of_copy(memory);
    if (error < 0) {
        return error;
    }
    memcpy(memory, from, size);
    if (deeds.end == 0 || to < deeds.lowest) {
        deeds.lowest = to;
    }
    if (to + size > deeds.end) {
        deeds.end = to + size;
    }
    return 0;
}

int copy_in(void *to, uintptr_t from, size_t size) {
    if (size == 0) {
        return 0;
    }
    const uint8_t *memory = model_memory(from, size);
    int error = outcome_of_copy(memory);
    if (error < 0) {
        return error;
    }
    memcpy(to, memory, size);
    sleep_in_copy();
    return 0;
}

// Dying.

void signal_exit(int signal) {
    if (signal <= 0) {
        scenario_fail(NULL, "a process cannot die of signal %d", signal);
    }
    deeds.died_of = signal;
    longjmp(death, 1);
}

void signal_die(int signal, const char *what, uintptr_t address) {
    deeds.was_reported = true;
    signal_exit(signal);
}

// The rest.

// signal_suspend calls this. In these tests a signal has always come already.
int sleep_interruptible(const void *event, struct spinlock *lock, enum sleep_reason reason) {
    return -EINTR;
}

void float_save(struct float_registers *floats) {
    scenario_fail(TASK_SAYS("The trap has saved them there"),
                  "float_save is called, when the hart's registers may be another process's");
}

void float_restore(const struct float_registers *floats) {
    scenario_fail(TASK_SAYS("return_to_user will load them from there"),
                  "float_restore is called, when floating point may be turned off");
}
