#include "dev/widen.h"

#include "abi/device.h"
#include "core/page.h"
#include "lib/math.h"

struct widener {
    uint32_t size;  // of a sector
    unsigned known; // copies that need no more reading; 0 unless one is being read, or just was
    struct request head, tail;
    struct request *last; // of the batch
    uint8_t copies[];     // of its first sector and its last
};

struct widener *widen_create(uint32_t sector_size) {
    struct widener *widener = boot_alloc(sizeof *widener + 2 * (size_t)sector_size);
    *widener = (struct widener){.size = sector_size};
    return widener;
}

static const struct request *read_copy(struct widener *widener, unsigned copy, uint64_t offset) {
    widener->known = copy + 1;
    widener->head = (struct request){
        .kind = REQUEST_READ,
        .bytes = widener->size,
        .sector = round_down(offset, widener->size) / SECTOR_SIZE,
        .data = widener->copies + (size_t)copy * widener->size,
    };
    return &widener->head;
}

const struct request *widen_begin(struct widener *widener, struct request *batch) {
    struct request *last = batch;
    while (last->next != NULL) {
        last = last->next;
    }
    widener->last = last;
    uint64_t start = batch->sector * SECTOR_SIZE;
    uint64_t end = last->sector * SECTOR_SIZE + last->bytes;
    uint32_t before = (uint32_t)(start % widener->size);
    uint32_t after = (uint32_t)(round_up(end, widener->size) - end);
    if (batch->kind == REQUEST_WRITE && before > 0 && widener->known < 1) {
        return read_copy(widener, 0, start);
    }
    if (batch->kind == REQUEST_WRITE && after > 0 && widener->known < 2) {
        return read_copy(widener, 1, end);
    }
    widener->known = 0;
    widener->head = (struct request){
        .kind = batch->kind,
        .bytes = before,
        .sector = (start - before) / SECTOR_SIZE,
        .data = widener->copies,
        .next = batch,
    };
    widener->tail = (struct request){
        .kind = batch->kind,
        .bytes = after,
        .data = widener->copies + 2 * (size_t)widener->size - after,
    };
    last->next = after > 0 ? &widener->tail : NULL;
    return before > 0 ? &widener->head : batch;
}

bool widen_end(struct widener *widener, bool failed) {
    widener->last->next = NULL;
    if (failed) {
        widener->known = 0;
    }
    return widener->known == 0;
}
