// What the running process's program does in the host's tests, with values drawn from the seed.
#pragma once

#include "labs/switch/judge.h"

// Starts a process in this slot, and lets it run. Its stack may lie above 4 GiB.
void program_start(int slot, pid_t pid);

// Returns a signal that can be caught. The same few come up often.
int draw_signal(void);

// Returns a set of signals, which may be empty or full.
signal_set draw_set(void);

// Installs a handler with these flags and this mask, and says so.
void program_catch(int signal, int flags, signal_set mask);

// Changes every register but sp, and the stack below it. Some programs use floating point.
void program_compute(void);

// Moves sp down a little, or not at all. It need not stay a multiple of 16.
void program_use_stack(void);

// Sets sp to an address at which a frame can be neither pushed nor read, and says so.
void program_ruin_stack(void);

// Returns from the handler that this layer is under, after changing all the registers.
void program_return(const struct layer *layer);
