// A machine with no kernel, on which the functions of context.S are tested one at a time.
//
// They run as they would in the kernel: in supervisor mode, at addresses in the upper half. They
// can write only to the arena, which holds their stacks and the structures that they are given.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "lib/format.h"

#define ARENA_WORDS 1024
extern uint64_t arena[ARENA_WORDS];

// The registers of the code under test. hart.S has the offsets.
struct hart_state {
    uint64_t x[32]; // x0 is always zero, so the pc has its place
    uint64_t f[32];
    uint64_t fcsr;
    uint64_t status; // mstatus, of which sstatus is a part
    uint64_t scratch;
};

enum { PC = 0, RA = 1, SP = 2, GP = 3, TP = 4, A0 = 10, A1 = 11 };

// Why the code under test stopped.
struct trap {
    uint64_t cause;
    uint64_t address; // at fault
};

#define STATUS_SUPERVISOR (1UL << 11)
#define CAUSE_TIMER       ((1UL << 63) | 7)

void machine_start(void);

// Runs from this state until a trap, and leaves the state as it is then. The timer interrupts after
// about so many instructions, which include those that load the state.
struct trap machine_run(struct hart_state *state, int instructions);

// The address by which the code under test reaches something of the tests'.
uint64_t machine_address(const void *pointer);

// The name of the test that run.py has asked for.
const char *machine_test_name(void);

// Returns 64 bits that are drawn from the seed.
uint64_t machine_draw(void);

// Prints a line, and ends QEMU.
_Noreturn void machine_finish(const char *format, ...) PRINTF_LIKE(1);
