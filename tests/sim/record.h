// The simulated machine's trace, made by the kernel's own tracing code.
#pragma once

#include <stdbool.h>

#define RECORD_EVENTS_MAX 1000000

// Drops any trace so far, and opens one with a snapshot of the pool as it is.
void record_start(void);

// Whether anything has happened since then.
bool record_has_events(void);

// Writes the trace so far as text, and goes on recording. False, with errno, if that failed; a file
// already at `path` is then as it was.
bool record_save(const char *path);
