#include "mm/copy.h"

#include "abi/errno.h"
#include "core/span.h"
#include "lib/math.h"

static int copy(uint8_t *kernel, uintptr_t user, size_t size, enum access access) {
    for (size_t done = 0; done < size;) {
        struct span span;
        int error = span_pin(&span, user + done, size - done, access);
        if (error < 0) {
            return error;
        }
        size_t part = span_left(&span);
        if (access == ACCESS_WRITE) {
            span_put(&span, kernel + done, part);
        } else {
            span_get(&span, kernel + done, part);
        }
        span_unpin();
        done += part;
    }
    return 0;
}

int copy_in(void *to, uintptr_t from, size_t size) {
    return copy(to, from, size, ACCESS_READ);
}

int copy_out(uintptr_t to, const void *from, size_t size) {
    return copy((uint8_t *)from, to, size, ACCESS_WRITE);
}

// A page at a time, since the page after the NUL may not exist.
int copy_in_string(char *to, uintptr_t from, size_t size) {
    for (size_t done = 0; done < size;) {
        size_t part = min(size - done, PAGE_SIZE - (from + done) % PAGE_SIZE);
        int error = copy_in(to + done, from + done, part);
        if (error < 0) {
            return error;
        }
        for (size_t end = done + part; done < end; done++) {
            if (to[done] == '\0') {
                return 0;
            }
        }
    }
    return -ENAMETOOLONG;
}

int copy_check_out(uintptr_t to, size_t size) {
    struct span span;
    int error = span_pin(&span, to, size, ACCESS_WRITE);
    span_unpin();
    return error == 0 && span_left(&span) < size ? -EFAULT : error;
}
