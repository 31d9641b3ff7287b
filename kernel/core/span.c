#include "core/span.h"

#include "core/page.h"
#include "lib/math.h"
#include "lib/string.h"
#include "proc/proc.h"

int span_pin(struct span *span, uintptr_t address, size_t size, enum access access) {
    struct space *space = &this_proc()->space;
    uintptr_t base = round_down(address, PAGE_SIZE);
    size = min(size, SPAN_MAX);
    span->at = address - base;
    span->end = span->at + size;
    int error = 0;
    spin_lock(&memory_lock);
    space->pinned_start = address;
    space->pinned_end = address + size;
    for (size_t i = 0; size > 0 && i * PAGE_SIZE < span->end; i++) {
        error = fault_in(base + i * PAGE_SIZE, access, &span->pages[i]);
        if (error < 0) {
            span->end = max(span->at, i * PAGE_SIZE);
        }
    }
    spin_unlock(&memory_lock);
    if (error < 0 && span_left(span) == 0) {
        span_unpin();
        return error;
    }
    return 0;
}

void span_unpin(void) {
    __atomic_store_n(&this_proc()->space.pinned_end, 0, __ATOMIC_RELEASE);
}

void span_of_kernel(struct span *span, void *data, size_t size) {
    span->at = 0;
    span->end = size;
    for (size_t i = 0; i * PAGE_SIZE < size; i++) {
        span->pages[i] = (uint8_t *)data + i * PAGE_SIZE;
    }
}

uint8_t *span_advance(struct span *span, size_t *size) {
    uint8_t *place = span->pages[span->at / PAGE_SIZE] + span->at % PAGE_SIZE;
    *size = min(*size, PAGE_SIZE - span->at % PAGE_SIZE);
    span->at += *size;
    return place;
}

void span_put(struct span *span, const void *from, size_t size) {
    for (size_t done = 0; done < size;) {
        size_t part = size - done;
        uint8_t *to = span_advance(span, &part);
        from != NULL ? memcpy(to, (const uint8_t *)from + done, part) : memset(to, 0, part);
        done += part;
    }
}

void span_get(struct span *span, void *to, size_t size) {
    for (size_t done = 0; done < size;) {
        size_t part = size - done;
        const uint8_t *from = span_advance(span, &part);
        memcpy((uint8_t *)to + done, from, part);
        done += part;
    }
}
