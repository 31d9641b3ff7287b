#include "core/span.h"

#include "lib/math.h"
#include "lib/string.h"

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
        from != NULL ? copy_bytes(to, (const uint8_t *)from + done, part)
                     : (void)memset(to, 0, part);
        done += part;
    }
}

void span_get(struct span *span, void *to, size_t size) {
    for (size_t done = 0; done < size;) {
        size_t part = size - done;
        const uint8_t *from = span_advance(span, &part);
        copy_bytes((uint8_t *)to + done, from, part);
        done += part;
    }
}
