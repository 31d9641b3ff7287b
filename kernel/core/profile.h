// The sampling profiler behind `make profile`. Everything here does nothing without `profile=on`.
#pragma once

#include <stdint.h>

void profile_init(void);

// When this hart's timer should next interrupt, to take a sample.
uint64_t profile_next_sample(void);

// Counts `pc` if a sample is due. Called with interrupts off.
void profile_sample(uintptr_t pc);

// Prints "profile PROGRAM ADDRESS COUNT" lines; the kernel's program name is "-".
void profile_print(void);
