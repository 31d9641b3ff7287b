// The memory that a read or write moves bytes to or from, made resident beforehand by mm/copy.h.
//
// Copying through a span can neither fault nor sleep. That is why a process may do it while it
// holds a buffer, an inode or a spinlock, even if the file it reads is its own executable.
#pragma once

#include "abi/limits.h"
#include "abi/types.h"

#define SPAN_MAX (16 * PAGE_SIZE)

// As the caller of read or write sees it.
enum direction { READING, WRITING };

struct span {
    size_t at;  // the next byte, counted from the start of the first page
    size_t end; // likewise
    uint8_t *pages[SPAN_MAX / PAGE_SIZE + 1];
};

// For the kernel's own memory, of SPAN_MAX bytes at most.
void span_of_kernel(struct span *span, void *data, size_t size);

static inline size_t span_left(const struct span *span) {
    return span->end - span->at;
}

// Moves past the next bytes that lie together, at most *size of them. Returns where they are, and
// their count in *size.
uint8_t *span_advance(struct span *span, size_t *size);

// Each moves on by `size` bytes, which must be left. Putting from NULL puts zeros.
void span_put(struct span *span, const void *from, size_t size);
void span_get(struct span *span, void *to, size_t size);
