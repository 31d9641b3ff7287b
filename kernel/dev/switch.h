// The block and character device switches (Bach, section 10.1): from a major number to a driver.
// The block switch's one entry point is strategy, which bio/port.h declares.
#pragma once

#include "abi/types.h"
#include "bio/buf.h"
#include "core/span.h"

struct block_driver {
    void (*strategy)(struct buf *bp, enum request_kind kind);
};

struct char_driver {
    bool (*exists)(int minor);

    // Both return a count of bytes or an error, and may sleep. `flags` are the open file's.
    long (*read)(int minor, struct span *span, off_t offset, int flags);
    long (*write)(int minor, struct span *span, off_t offset, int flags);

    long (*control)(int request, long value); // NULL unless it is a terminal
};

extern const struct block_driver disk_driver;
extern const struct char_driver memory_driver, raw_disk_driver, tty_driver;

// NULL if there is no such device.
const struct char_driver *char_driver_for(dev_t dev);
