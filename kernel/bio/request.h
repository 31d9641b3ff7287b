// One transfer, as a disk driver sees it.
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum request_kind { REQUEST_READ, REQUEST_WRITE, REQUEST_FLUSH };

struct request {
    // Set by whoever submits it.
    enum request_kind kind;
    uint32_t bytes; // whole sectors
    uint64_t sector;
    void *data;
    void (*done)(struct request *request); // called once, usually by the interrupt handler
    bool urgent;     // a process waits for it, so it must not be held back for merging
    bool last_first; // of such requests that end together, `done` is called for the last first

    // The driver's, until it calls `done`.
    bool failed;
    uint8_t attempts;
    struct request *next;
};
