// Compares the cache's trace with the events that a test's model expects. Only three kinds are
// compared, since students' code notes those: TRACE_GETBLK, TRACE_BRELSE and TRACE_DONE.
#pragma once

#include "bio/trace.h"

struct event {
    enum trace_kind kind;
    int detail;
    int dev;
    uint32_t block;
    int buffer; // its number, or NO_BUFFER
    unsigned status;
    unsigned judged; // the marks of the status that must match
};

// Adds to the events that the next step must cause.
void event_expect(struct event event);

// Fails the scenario unless the trace has gained just those events, and then forgets them.
void events_compare(void);

void events_forget(void);
