// A depth-first search through every schedule of a set-up.
//
// A state is all of the cache, the disk and the ledger, with the stack and registers of every task.
// A state that has been met before is not searched again. States are told apart by a 64-bit hash,
// so a search of n states wrongly merges two with a chance of about n * n / 2^65.
#pragma once

#include "sim/explore/world.h"

#define SCHEDULE_MOVES_MAX 2000

enum verdict { VERDICT_PASSED, VERDICT_FAILED, VERDICT_TOO_LARGE };

struct schedule {
    int length;
    struct move moves[SCHEDULE_MOVES_MAX];
};

struct result {
    enum verdict verdict; // sim_failure says why it failed
    uint64_t states;
    double schedules;       // complete ones, all covered by the states searched
    struct schedule failed; // the moves that lead to the failure
};

// Gives up after `limit` states.
void search(const struct setup *setup, uint64_t limit, struct result *out);

// For a set-up that is too large to search: follows `count` schedules, chosen at random.
void search_sample(const struct setup *setup, int count, struct result *out);
