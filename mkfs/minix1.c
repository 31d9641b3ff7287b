#include "minix1.h"

#define ZONES            (MINIX_DIRECT_ZONES + 2) // there is no triple indirect block
#define ZONES_PER_BLOCK  (BLOCK_SIZE / (uint32_t)sizeof(uint16_t))
#define INODES_PER_BLOCK (BLOCK_SIZE / sizeof(struct minix1_inode))

struct minix1_inode {
    uint16_t mode;
    uint16_t uid;
    uint32_t size;
    uint32_t time;
    uint8_t gid;
    uint8_t links;
    uint16_t zone[ZONES];
};

void minix1_load(struct image *image, struct inode *inode) {
    struct minix1_inode old;
    uint32_t index = inode->number - 1;
    image_read(image, super_inode_list_block(&image->super) + index / INODES_PER_BLOCK,
               index % INODES_PER_BLOCK * sizeof old, &old, sizeof old);
    inode->disk = (struct minix_inode){
        .mode = old.mode,
        .links = old.links,
        .uid = old.uid,
        .gid = old.gid,
        .size = old.size,
        .atime = old.time,
        .mtime = old.time,
        .ctime = old.time,
    };
    for (unsigned slot = 0; slot < ZONES; slot++) {
        inode->disk.zone[slot] = old.zone[slot];
    }
}

bool minix1_find_zone(struct image *image, const struct inode *inode, uint32_t index,
                      uint32_t *zone) {
    unsigned slot = 0;
    uint32_t span = 1; // blocks of the file under *zone
    while (index >= span) {
        if (++slot == ZONES) {
            return inode_damaged(image, inode->number, "has an impossible size");
        }
        index -= span;
        span *= slot < MINIX_DIRECT_ZONES ? 1 : ZONES_PER_BLOCK;
    }
    for (*zone = inode->disk.zone[slot]; *zone != 0;) {
        if (!image_has_zone(image, *zone)) {
            return inode_damaged(image, inode->number, "points outside the data area");
        }
        if (span == 1) {
            break;
        }
        uint16_t below = 0;
        span /= ZONES_PER_BLOCK;
        image_read(image, *zone, index / span % ZONES_PER_BLOCK * sizeof below, &below,
                   sizeof below);
        *zone = below;
    }
    return !image->disk.failed;
}
