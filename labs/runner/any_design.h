// Drawn scenarios for the labs in which students redesign getblk. They make every call of bio.h,
// and compare each step with a model that leaves open which free buffer a miss takes over.
#pragma once

// The sentences of a lab's task that a failure quotes.
struct sentences {
    const char *invariants;     // those of pool.h hold
    const char *promises;       // those of bio.h hold
    const char *delayed_writes; // none is lost

    // Each of these is checked only if it is not NULL.
    const char *sleep; // nobody sleeps who could go on
    const char *order; // the waiters for a block are served in order
};

// Runs so many scenarios. The test fails with the first that does.
void any_design_run(struct sentences sentences, int count);
