// The set-ups that have names.
#pragma once

#include "sim/explore/setup.h"

struct entry {
    const char *name;
    bool large; // left to `make explore`
    int buffers;
    int failures;
    const char *before;
    const char *programs[SETUP_PROCESSES_MAX + 1]; // then NULL

    // A sweep has no programs. It stands for every way to give this many processes this many
    // operations each, from a fixed alphabet.
    int sweep_processes;
    int sweep_ops;
};

// Ends in an entry with no name.
extern const struct entry catalogue[];

// Builds an entry's set-ups in turn: `position` is all zeros for the first, and is moved on. False
// when there are no more.
bool entry_next(const struct entry *entry, int position[SETUP_PROCESSES_MAX], struct setup *setup);
