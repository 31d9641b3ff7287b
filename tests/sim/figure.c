#include "sim/figure.h"

#include "sim/disk.h"
#include "sim/machine.h"

#define FIGURE_NBUF  12
#define FIGURE_NHASH 4

void figure_make_busy(struct buf *bp) {
    spin_lock(&cache.lock);
    take(bp);
    holder_clear(bp);
    spin_unlock(&cache.lock);
}

void figure_make_delayed(struct buf *bp) {
    buf_set_contents(bp, buf_contents(bp) + 1);
    set_delayed(bp, true);
    note_written(bp);
}

void figure_init(void) {
    static const uint32_t blocks[FIGURE_NBUF] = {28, 4, 64, 17, 5, 97, 98, 50, 10, 3, 35, 99};
    static const uint32_t busy[] = {64, 17, 98, 50, 35, 99};
    static const uint32_t free_order[] = {3, 5, 4, 28, 97, 10};

    sim_init(FIGURE_NBUF, FIGURE_NHASH);
    for (int i = 0; i < FIGURE_NBUF; i++) {
        struct buf *bp = &cache.buffers[i];
        hash_move(bp, 0, blocks[i]);
        bp->status = B_VALID;
        buf_set_contents(bp, disk_contents(0, blocks[i]));
    }
    for (size_t i = 0; i < sizeof busy / sizeof busy[0]; i++) {
        figure_make_busy(hash_find(0, busy[i]));
    }
    for (size_t i = 0; i < sizeof free_order / sizeof free_order[0]; i++) {
        struct buf *bp = hash_find(0, free_order[i]);
        list_remove(&bp->free_link);
        list_add_tail(&cache.free_list, &bp->free_link);
    }
}
