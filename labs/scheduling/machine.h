// The kernel's own core/sched.c, on harts whose clock ticks when a test says so.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define SECOND  100 // in ticks
#define FOREVER (-1)

// A process that always wants the processor.
struct spinner {
    uint32_t user;
    int nice;
    int life;   // after so many ticks it exits, and a new process takes over its work
    long ticks; // that it and those before it have had
};

// The spinner must outlast the test.
void machine_spawn(struct spinner *spinner);

void machine_run(int harts, int ticks);

// These call core/share.c themselves, for a process that then ends. Its effective user differs from
// call to call.
void machine_charge(uint32_t user, int ticks);
int machine_priority(uint32_t user, int recent_ticks, int nice);
void machine_decay(uint64_t seconds);

bool machine_is_user_priority(int priority);
