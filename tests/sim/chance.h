// Numbers for tests that are drawn from the environment variable SEED, or from 1 if it is not set.
#pragma once

#include <stdint.h>

uint64_t chance_seed(void);

// Starts one of the seed's streams from its beginning.
void chance_start(uint64_t stream);

// From 0 to limit - 1.
int chance_below(int limit);

// From low to high, both included.
int chance_between(int low, int high);
