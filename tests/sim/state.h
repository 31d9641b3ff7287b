// Saving and restoring the simulated machine. Each part lists its state once, in a function that
// serves both directions.
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct state_cursor {
    uint8_t *at;
    uint8_t *end;
    bool restoring;
};

static inline void state_copy(struct state_cursor *cursor, void *object, size_t bytes) {
    if (bytes > (size_t)(cursor->end - cursor->at)) {
        fputs("simulator: the cache's structures and static variables are too large to save\n",
              stderr);
        exit(2);
    }
    if (cursor->restoring) {
        memcpy(object, cursor->at, bytes);
    } else {
        memcpy(cursor->at, object, bytes);
    }
    cursor->at += bytes;
}

#define STATE_COPY(cursor, object) state_copy(cursor, (void *)&(object), sizeof(object))
