// The machine that kernel/bio/ runs on, on the host: a pool, processes, interrupt handlers, a lock,
// sleep and wakeup. Nothing runs unless its user says so, one step at a time.
//
// A step runs one task from just before it takes the cache lock to just before it next takes it,
// or until it sleeps or ends. Every order of steps is a schedule that some multiprocessor allows.
#pragma once

#include "bio/pool.h"
#include "core/sleep.h"
#include "sim/state.h"

// Tasks 1 to SIM_PROCESSES are processes, numbered by pid. The rest are interrupt handlers.
#ifndef SIM_PROCESSES
#define SIM_PROCESSES 16
#endif
#define SIM_HANDLERS 8
#define SIM_TASKS    (1 + SIM_PROCESSES + SIM_HANDLERS)
#define SIM_NBUF_MAX 512

enum task_state { TASK_IDLE, TASK_READY, TASK_ASLEEP };

struct task {
    enum task_state state;
    enum sleep_reason reason; // while asleep
    const void *event;        // while asleep
    void (*body)(int task);
    const char *doing; // stands for the call site in diagnostics
    struct holder holder;
    uint64_t lock_is_next; // a flag, as wide as leaves no padding: the step has taken no lock yet
};

// Starts afresh with an empty cache, an untouched disk and every task idle.
void sim_init(int nbuf, int nhash);

// The same, in the caller's memory. The pool may then be larger than SIM_NBUF_MAX, if it makes no
// transfers and its steps are not checked.
void sim_init_in(struct buf *own_headers, uint8_t *own_data, int nbuf, struct list *own_queues,
                 int nhash);

// Whether each step is checked against the invariants and for changes made without the lock. On
// until switched off; a check takes time in proportion to the pool.
void sim_check_steps(bool on);

// The size of the kernel's static variables, `cache` included. sim_init resets them.
size_t sim_static_bytes(void);

const struct task *sim_task(int task);

// Makes an idle task ready to run `body`.
void sim_start(int task, void (*body)(int task), const char *doing);

// Runs one step of a ready task. False if the machine has failed.
bool sim_step(int task);

// Runs a task until it sleeps or ends. False if the machine has failed.
bool sim_run(int task);

// For a body: ends the step here, and renames what the task is doing.
void sim_pause(const char *doing);

// Why the machine stopped: a panic, a broken invariant, a crash or an endless loop. Else NULL.
const char *sim_failure(void);

// Stops the machine, unless it has failed already. Inside a task it does not return.
void sim_fail(const char *format, ...) __attribute__((format(printf, 1, 2)));

// Forgets the failure and abandons the call that the task was in.
void sim_recover(int task);

// Saves or restores all that decides what the machine can do next, between steps. Saving clears
// the counters and call sites, which decide nothing. Of the disk it covers SIM_SAVED_BLOCKS.
void sim_copy_state(struct state_cursor *cursor);
