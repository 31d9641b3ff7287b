// Running the machine while telling, on standard output, what the cache does. The sentences come
// from the cache's own trace, so record_start must have been called.
#pragma once

#include <stdbool.h>

// As sim_step, with a line for each event, and for each process that falls asleep or is woken.
bool narrate_step(int task);
