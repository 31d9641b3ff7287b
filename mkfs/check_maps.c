// The pass of fsck that rebuilds the maps of inodes and zones.
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "check.h"
#include "report.h"

struct map {
    const char *unit;
    uint32_t start, blocks;
    uint32_t bits;       // those that stand for something, and bit 0
    uint32_t first;      // the number that bit 1 stands for
    const uint8_t *used; // what those bits should be
};

enum fault { FAULT_MARKED_FREE, FAULT_MARKED_USED, FAULT_PADDING, FAULTS };

struct tally {
    uint32_t count;
    uint32_t first_bit;
};

// Returns whether it changed `block`, which holds the bits from `base` on.
static bool mend_block(const struct map *map, uint8_t *block, uint32_t base, struct tally *faults) {
    if (base > 0 && base + BITS_PER_BLOCK <= map->bits &&
        memcmp(block, map->used + base / 8, BLOCK_SIZE) == 0) {
        return false;
    }
    bool changed = false;
    for (uint32_t bit = base; bit < base + BITS_PER_BLOCK; bit++) {
        bool padding = bit == 0 || bit >= map->bits;
        bool wanted = padding || bit_test(map->used, bit);
        if (bit_test(block, bit - base) == wanted) {
            continue;
        }
        enum fault fault = wanted ? FAULT_MARKED_FREE : FAULT_MARKED_USED;
        struct tally *tally = &faults[padding ? FAULT_PADDING : fault];
        if (tally->count++ == 0) {
            tally->first_bit = bit;
        }
        bit_assign(block, bit - base, wanted);
        changed = true;
    }
    return changed;
}

static void tell_tally(struct check *check, const struct map *map, struct tally tally,
                       const char *what) {
    uint32_t first = tally.first_bit - 1 + map->first;
    if (tally.count == 1) {
        check_problem(check, "corrected", "%s %u is %s", map->unit, first, what);
    } else if (tally.count > 1) {
        check_problem(check, "corrected", "%s %u and %u more are %s", map->unit, first,
                      tally.count - 1, what);
    }
}

static void check_map(struct check *check, const struct map *map) {
    struct tally faults[FAULTS] = {0};
    for (uint32_t i = 0; i < map->blocks; i++) {
        uint8_t block[BLOCK_SIZE];
        image_read(check->image, map->start + i, 0, block, BLOCK_SIZE);
        if (mend_block(map, block, i * BITS_PER_BLOCK, faults)) {
            check->image->needs_check = true;
            image_write(check->image, map->start + i, 0, block, BLOCK_SIZE);
            image_step(check->image);
        }
    }
    tell_tally(check, map, faults[FAULT_MARKED_FREE], "in use but marked free");
    tell_tally(check, map, faults[FAULT_MARKED_USED], "unused but marked in use");
    if (faults[FAULT_PADDING].count > 0) {
        check_problem(check, "corrected", "the %s map offers %ss that do not exist", map->unit,
                      map->unit);
    }
}

void check_maps(struct check *check) {
    const struct super *super = &check->image->super;
    uint8_t *used_inodes = allocate(super->inodes / 8 + 1, 1);
    for (uint32_t number = MINIX_ROOT_INODE; number <= super->inodes; number++) {
        bit_assign(used_inodes, number, check->facts[number].mode != 0);
    }
    const struct map inodes = {
        .unit = "inode",
        .start = MINIX_INODE_MAP_BLOCK,
        .blocks = super->inode_map_blocks,
        .bits = super->inodes + 1U,
        .first = MINIX_ROOT_INODE,
        .used = used_inodes,
    };
    const struct map zones = {
        .unit = "block",
        .start = super_zone_map_block(super),
        .blocks = super->zone_map_blocks,
        .bits = zone_bits(check->image),
        .first = super->first_data_zone,
        .used = check->used_zones,
    };
    check_map(check, &inodes);
    check_map(check, &zones);
    free(used_inodes);
    alloc_reload(check->image);
}
