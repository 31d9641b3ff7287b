// A few processes and their stacks, as kernel/proc/signal.c sees them in the host's tests.
// Spinlocks and panic are in labs/runner/bare/.
#pragma once

#include "proc/proc.h"

#define PROCESSES   4
#define STACK_BYTES (2 << 20)

// What the running process has done since the start of the last model_call.
struct deeds {
    int died_of;              // a signal, or 0 if it is alive
    bool was_reported;        // it died by signal_die, and not by signal_exit
    int copy_error;           // what the last copy that failed returned, or 0
    bool failure_was_planned; // model_fail_copy has made a copy fail

    // The user addresses that it wrote to lie from `lowest` to just below `end`. Both are 0 if it
    // wrote nothing.
    uintptr_t lowest;
    uintptr_t end;
};
extern struct deeds deeds;

// Makes a new process in this slot, with a stack that ends at `top`, and lets it run.
void model_start(int slot, pid_t pid, uintptr_t top);

// Makes the process in this slot a copy of the running one.
void model_fork(int slot);

// Lets the process in this slot run.
void model_switch(int slot);

// Returns where the running process's stack ends.
uintptr_t model_stack_top(void);

// Returns the bytes at a user address of the running process, or NULL if any is outside its stack.
uint8_t *model_memory(uintptr_t address, size_t size);

// Runs kernel code as the running process, until it returns or the process dies.
void model_call(void (*body)(void));

// In the next model_call, lets so many copies succeed, and has the one after them fail.
void model_fail_copy(int successes, int error);

// If set, it is called whenever a copy sleeps. It may let other processes run.
extern void (*model_while_asleep)(void);
