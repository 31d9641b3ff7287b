// A new program's arguments and environment, on their way from the old memory to the new stack.
#pragma once

#include "abi/limits.h"
#include "abi/types.h"
#include "arch/context.h"

// Start from all zeros but the limit, add the arguments, note their count, then add the
// environment.
struct arguments {
    size_t limit;
    struct chunk *first; // the strings, end to end
    struct chunk *last;
    size_t size;
    size_t count;          // of strings
    size_t argument_count; // the rest are the environment
};

// The bytes that the pointers take, with the NULL after each array.
static inline size_t arguments_pointers_size(const struct arguments *arguments) {
    return (arguments->count + 2) * sizeof(uintptr_t);
}

// All of these may sleep, and return 0, -E2BIG, -EFAULT or -ENOMEM.

int arguments_add(struct arguments *arguments, const char *text);

// Adds the strings of a user's array, which ends in NULL, but for the first `skip`.
int arguments_add_array(struct arguments *arguments, uintptr_t array, size_t skip);

// Puts the strings at one address of the running process's new stack, and the pointers at another.
int arguments_push(const struct arguments *arguments, uintptr_t strings, uintptr_t argv);

void arguments_free(struct arguments *arguments);
