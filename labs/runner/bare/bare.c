#include "labs/runner/bare/bare.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/panic.h"
#include "core/spinlock.h"
#include "labs/runner/runner.h"
#include "tests/host/test.h"

#define STEPS_AT_FIRST 10000000

void (*bare_interrupt)(void);

static long steps_left;
static int locks_held;
static size_t allocated;

void *boot_alloc(size_t size); // core/page.h clashes with the C library
void __sanitizer_cov_trace_pc(void);

void bare_allow(long steps) {
    steps_left = steps;
}

void __sanitizer_cov_trace_pc(void) {
    if (--steps_left < 0) {
        fail_msg("your code should return, but runs on and on: look at the ends of its loops");
    }
    if (bare_interrupt != NULL && locks_held == 0) {
        bare_interrupt();
    }
}

void spin_lock(struct spinlock *lock) {
    if (spin_held(lock)) {
        fail_msg("spin_lock would wait for ever: the lock was taken before, and never released");
    }
    lock->holder = 1;
    locks_held++;
}

void spin_unlock(struct spinlock *lock) {
    if (!spin_held(lock)) {
        fail_msg("spin_unlock was given a lock that is not held");
    }
    lock->holder = 0;
    locks_held--;
}

bool spin_held(const struct spinlock *lock) {
    return lock->holder != 0;
}

int bare_locks_held(void) {
    return locks_held;
}

void panic(const char *format, ...) {
    char message[200];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    fail_msg("the kernel should go on, but panics: %s", message);
    abort();
}

// As in the kernel, it is not cleared.
void *boot_alloc(size_t size) {
    allocated += size;
    return memset(malloc(size), BARE_RUBBISH & 0xff, size);
}

size_t bare_memory(const char *object) {
    char command[200];
    snprintf(command, sizeof command, "size %s", object);
    FILE *table = popen(command, "r");
    size_t data = 0;
    size_t zeros = 0;
    if (table == NULL || fscanf(table, "%*[^\n] %*u %zu %zu", &data, &zeros) != 2) {
        fail_msg("`%s` failed: run this from the top of the tree, with binutils", command);
    }
    pclose(table);
    return data + zeros + allocated;
}

void runner_prepare(void) {
    bare_allow(STEPS_AT_FIRST);
}

void runner_save_trace(const char *path) {
    (void)path;
}
