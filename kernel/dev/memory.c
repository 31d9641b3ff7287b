// /dev/null and /dev/zero.
#include "abi/device.h"
#include "dev/switch.h"

static bool memory_exists(int minor) {
    return minor == MEMORY_MINOR_NULL || minor == MEMORY_MINOR_ZERO;
}

static long memory_read(int minor, struct span *span, off_t offset) {
    size_t size = minor == MEMORY_MINOR_ZERO ? span_left(span) : 0;
    span_put(span, NULL, size);
    return (long)size;
}

static long memory_write(int minor, struct span *span, off_t offset) {
    return (long)span_left(span);
}

const struct char_driver memory_driver = {
    .exists = memory_exists, .read = memory_read, .write = memory_write};
