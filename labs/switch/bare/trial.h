// A trial is one call of a function of context.S, with drawn values in every register and in all
// the memory that it can write to. A trial that goes wrong ends the run, and says which value was
// lost.
#pragma once

#include "labs/runner/task_says.h"
#include "labs/switch/bare/machine.h"

// A structure that the function is given.
struct object {
    const char *name; // of the parameter
    enum { KERNEL_CONTEXT, FLOAT_REGISTERS } kind;
    bool is_filled; // by the function, which must leave any other as it is
    uint64_t *words;
};

// The registers at the call, and when the function has ended.
extern struct hart_state before, after;

// Draws the values for a call. With `edges`, many are such as 0 and -1, and so are not distinct.
void trial_begin(const char *name, const void *function, bool edges);

// Finds a place for the object, and passes it as the next argument. There may be two.
void trial_pass(struct object *object);

// Returns an address in the upper half at which there is no code. To go there ends the trial.
uint64_t trial_destination(void);

// Returns a stack pointer for one of the two stacks, 0 or 1. The function is called on stack 0.
uint64_t trial_stack(int stack);

// Calls the function. Unless `interrupt` is 0, an interrupt comes after about so many instructions.
// Returns whether that was before the function had ended.
bool trial_run(int interrupt);

// Each of these fails with the rule, unless the place has this value now.
void expect_register(int number, uint64_t value, const char *rule);
void expect_float(int number, uint64_t value, const char *rule); // number 32 is fcsr
void expect_member(const struct object *object, int index, uint64_t value, const char *rule);

// Fails if the function has changed any memory or control register that it should not.
void expect_no_other_change(void);
