#include "inode.h"

#include <string.h>
#include <sys/stat.h>
#include <time.h>

#include "alloc.h"
#include "minix1.h"
#include "report.h"

bool inode_damaged(struct image *image, uint32_t number, const char *what) {
    image->needs_check = true;
    if (!image->disk.failed) {
        report(image->disk.path, "is damaged: inode %u %s (run %s)", number, what,
               image_checker(image));
    }
    return false;
}

bool mode_has_zones(uint16_t mode) {
    return S_ISREG(mode) || S_ISDIR(mode) || S_ISLNK(mode);
}

bool mode_is_valid(uint16_t mode) {
    return mode_has_zones(mode) || S_ISCHR(mode) || S_ISBLK(mode) || S_ISFIFO(mode) ||
           S_ISSOCK(mode);
}

static uint32_t list_block(const struct image *image, uint32_t number) {
    return super_inode_list_block(&image->super) + (number - 1) / MINIX_INODES_PER_BLOCK;
}

static size_t list_offset(uint32_t number) {
    return (number - 1) % MINIX_INODES_PER_BLOCK * sizeof(struct minix_inode);
}

void inode_load(struct image *image, uint32_t number, struct inode *inode) {
    inode->number = number;
    if (image->super.format == FORMAT_MINIX_V1) {
        minix1_load(image, inode);
        return;
    }
    image_read(image, list_block(image, number), list_offset(number), &inode->disk,
               sizeof inode->disk);
}

void inode_store(struct image *image, const struct inode *inode) {
    image_write(image, list_block(image, inode->number), list_offset(inode->number), &inode->disk,
                sizeof inode->disk);
}

bool inode_get(struct image *image, uint32_t number, struct inode *inode) {
    *inode = (struct inode){0};
    if (number == 0 || number > image->super.inodes) {
        return inode_damaged(image, number, "has a name but is past the end of the inode list");
    }
    inode_load(image, number, inode);
    if (inode->disk.mode == 0 || inode->disk.links == 0) {
        return inode_damaged(image, number, "has a name but is free");
    }
    if (!mode_is_valid(inode->disk.mode)) {
        return inode_damaged(image, number, "has an unknown type");
    }
    if (inode->disk.size > INODE_SIZE_MAX) {
        return inode_damaged(image, number, "has an impossible size");
    }
    return true;
}

bool inode_create(struct image *image, uint16_t mode, struct inode *inode) {
    uint32_t number = alloc_inode(image);
    if (number == 0) {
        return report(image->disk.path, "has no free inode (`fsutil IMAGE grow SIZE` makes more)");
    }
    inode_load(image, number, inode);
    if (inode->disk.mode != 0 && inode->disk.links != 0) {
        return inode_damaged(image, number, "is in use but marked free");
    }
    uint32_t now = (uint32_t)time(NULL);
    inode->disk = (struct minix_inode){.mode = mode, .atime = now, .mtime = now, .ctime = now};
    inode_store(image, inode);
    return true;
}

// Frees the tree under `*pointer` and clears it, or stops half way when a commit is due.
static bool free_tree(struct image *image, uint32_t owner, uint32_t *pointer, unsigned depth) {
    if (*pointer == 0 || image_should_commit(image)) {
        return true;
    }
    if (!image_has_zone(image, *pointer) || !zone_is_marked(image, *pointer)) {
        return inode_damaged(image, owner, "points to a block that is not its own");
    }
    if (depth > 0) {
        uint32_t below[MINIX_ZONES_PER_BLOCK];
        image_read(image, *pointer, 0, below, sizeof below);
        for (unsigned i = 0; i < MINIX_ZONES_PER_BLOCK; i++) {
            if (!free_tree(image, owner, &below[i], depth - 1)) {
                return false;
            }
        }
        if (image_should_commit(image)) {
            image_write(image, *pointer, 0, below, sizeof below);
            return true;
        }
    }
    zone_mark(image, *pointer, false);
    *pointer = 0;
    return true;
}

bool inode_free(struct image *image, struct inode *inode) {
    unsigned slots = mode_has_zones(inode->disk.mode) ? MINIX_INODE_ZONES : 0;
    for (unsigned slot = 0; slot < slots; slot++) {
        while (inode->disk.zone[slot] != 0) {
            if (!free_tree(image, inode->number, &inode->disk.zone[slot], slot_depth(slot))) {
                return false;
            }
            inode_store(image, inode);
            image_step(image);
        }
    }
    inode->disk = (struct minix_inode){0};
    inode_store(image, inode);
    inode_mark(image, inode->number, false);
    image_step(image);
    return true;
}

bool inode_reclaim_orphans(struct image *image) {
    if (!image->may_have_orphans) {
        return true;
    }
    image->may_have_orphans = false;
    for (uint32_t number = MINIX_ROOT_INODE + 1; number <= image->super.inodes; number++) {
        struct inode inode;
        inode_load(image, number, &inode);
        if (inode.disk.mode != 0 && inode.disk.links == 0 && !inode_free(image, &inode)) {
            return false;
        }
    }
    return true;
}

// The slot of zone[] that leads to block `*index`, which becomes an index within that slot's tree.
static unsigned find_slot(uint32_t *index) {
    unsigned slot = 0;
    while (*index >= depth_span(slot_depth(slot))) {
        *index -= depth_span(slot_depth(slot));
        slot++;
    }
    return slot;
}

// Where the pointer towards block `index` lies in an indirect block `depth` levels above the data.
static size_t pointer_offset(uint32_t index, unsigned depth) {
    return index / depth_span(depth - 1) % MINIX_ZONES_PER_BLOCK * sizeof(uint32_t);
}

bool inode_find_zone(struct image *image, const struct inode *inode, uint32_t index,
                     uint32_t *zone) {
    if (image->super.format == FORMAT_MINIX_V1) {
        return minix1_find_zone(image, inode, index, zone);
    }
    unsigned slot = find_slot(&index);
    *zone = inode->disk.zone[slot];
    for (unsigned depth = slot_depth(slot); *zone != 0; depth--) {
        if (!image_has_zone(image, *zone)) {
            return inode_damaged(image, inode->number, "points outside the data area");
        }
        if (depth == 0) {
            break;
        }
        image_read(image, *zone, pointer_offset(index, depth), zone, sizeof *zone);
    }
    return !image->disk.failed;
}

// Fills an empty pointer that has `depth` levels under it. Takes nothing unless all of them fit.
static bool fill_pointer(struct image *image, uint32_t *pointer, unsigned depth) {
    static const uint8_t zeros[BLOCK_SIZE];
    if (alloc_spare_zones(image) <= depth) {
        return report(image->disk.path, "is full (`fsutil IMAGE grow SIZE` enlarges it)");
    }
    *pointer = alloc_zone(image);
    if (depth > 0) {
        image_write(image, *pointer, 0, zeros, BLOCK_SIZE);
    }
    return true;
}

bool inode_add_zone(struct image *image, struct inode *inode, uint32_t index, uint32_t *zone) {
    if (!inode_find_zone(image, inode, index, zone)) {
        return false;
    }
    unsigned slot = find_slot(&index);
    unsigned depth = slot_depth(slot);
    if (inode->disk.zone[slot] == 0 && !fill_pointer(image, &inode->disk.zone[slot], depth)) {
        return false;
    }
    for (*zone = inode->disk.zone[slot]; depth > 0; depth--) {
        uint32_t parent = *zone;
        image_read(image, parent, pointer_offset(index, depth), zone, sizeof *zone);
        if (*zone == 0) {
            if (!fill_pointer(image, zone, depth - 1)) {
                return false;
            }
            image_write(image, parent, pointer_offset(index, depth), zone, sizeof *zone);
        }
    }
    return true;
}

void zone_count_add(struct zone_count *count, uint32_t index, uint32_t blocks) {
    for (; blocks > 0; blocks--, count->end = ++index) {
        uint32_t within = index;
        unsigned depth = slot_depth(find_slot(&within));

        // An indirect block is new if no block before this one lies under it.
        for (unsigned level = 0; level <= depth; level++) {
            count->zones += index - within % depth_span(level) >= count->end;
        }
    }
}

bool inode_count_zones(struct image *image, const struct inode *inode, struct zone_count *count) {
    uint32_t blocks = mode_has_zones(inode->disk.mode) ? inode_blocks(inode) : 0;
    for (uint32_t index = 0; index < blocks; index++) {
        uint32_t zone = 0;
        if (!inode_find_zone(image, inode, index, &zone)) {
            return false;
        }
        zone_count_add(count, index, zone != 0);
    }
    return true;
}

bool inode_read(struct image *image, const struct inode *inode, uint32_t index, void *data) {
    uint32_t zone = 0;
    if (!inode_find_zone(image, inode, index, &zone)) {
        return false;
    }
    if (zone == 0) {
        memset(data, 0, BLOCK_SIZE);
    } else {
        image_read(image, zone, 0, data, BLOCK_SIZE);
    }
    return !image->disk.failed;
}

bool inode_read_link(struct image *image, const struct inode *inode, char *target) {
    if (inode->disk.size == 0 || inode->disk.size > INODE_SYMLINK_MAX) {
        return inode_damaged(image, inode->number, "is a symbolic link of an impossible length");
    }
    if (!inode_read(image, inode, 0, target)) {
        return false;
    }
    target[inode->disk.size] = '\0';
    return true;
}
