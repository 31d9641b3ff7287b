// Memory that processes share without a file: System V's, and mmap's.
//
// A segment is an address space that no process runs in. So its pages are promised, faulted in and
// swapped out as any others, and the regions that map it borrow them.
#pragma once

#include "core/sleeplock.h"
#include "mm/space.h"

#define SEGMENTS_MAX 256

struct segment {
    struct space space;
    struct sleeplock lock; // one fault at a time
    int references;        // guarded by memory_lock; 0 if the entry is free
    bool has_key;          // shmget made it
};

extern struct segment segments[SEGMENTS_MAX];

// `size` bytes of zeros, with one reference; or NULL. May sleep.
struct segment *segment_new(size_t size);

void segment_put(struct segment *segment);

// As segment_put, for a caller that holds memory_lock.
void segment_drop(struct segment *segment);
