// What a process has used, as Linux reports it.
#pragma once

#include "linux/process_abi.h"

// A struct rusage with these ticks, and zeros for all that is not counted.
int copy_out_usage(uintptr_t address, clock_t user, clock_t system);
