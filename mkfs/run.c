#include "run.h"

#include "alloc.h"
#include "report.h"

volatile sig_atomic_t run_interrupted;

bool run_may_go_on(const struct image *image) {
    if (run_interrupted) {
        return report(image->disk.path, "interrupted; no file is half copied");
    }
    return !image->disk.failed;
}

bool run_read(struct image *image, const struct inode *inode, struct run *run) {
    uint32_t first = 0;
    run->index += run->count;
    run->count = 0;
    while (run->count < RUN_BLOCKS && run->index + run->count < inode_blocks(inode)) {
        uint32_t zone = 0;
        if (!inode_find_zone(image, inode, run->index + run->count, &zone)) {
            return false;
        }
        if (run->count > 0 && zone != first + run->count) {
            break;
        }
        if (zone == 0) {
            run->index++;
        } else if (run->count++ == 0) {
            first = zone;
        }
    }
    return run->count == 0 || image_read_data(image, first, run->count, run->data);
}

bool run_write(struct image *image, struct inode *inode, const struct run *run) {
    const uint8_t *data = run->data;
    uint32_t first = 0; // of the zones that `data` is waiting to fill
    uint32_t count = 0;
    for (uint32_t i = 0; i < run->count; i++) {
        uint32_t zone = 0;
        alloc_step(image);
        if (!run_may_go_on(image) || !inode_add_zone(image, inode, run->index + i, &zone)) {
            return false;
        }
        inode_store(image, inode);
        if (zone != first + count) {
            image_write_data(image, first, count, data);
            data += (size_t)count * BLOCK_SIZE;
            first = zone;
            count = 0;
        }
        count++;
    }
    image_write_data(image, first, count, data);
    return !image->disk.failed;
}
