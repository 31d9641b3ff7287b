// The pass of fsck that follows block pointers.
//
// When two files point to one block, nothing tells which is right, so each gets a copy. A survey
// that changes nothing comes first: mending one file's indirect block or directory must not spoil
// what is really another file's data.
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "alloc.h"
#include "check.h"
#include "report.h"

#define DEPTHS (MINIX_INDIRECT_LEVELS + 1)

struct pass {
    struct check *check;
    struct image *image;

    // Maps of zones, from the survey.
    uint8_t *seen_at[DEPTHS]; // pointed to as a block with that many levels under it
    uint8_t *shared;          // pointed to more than once
    uint32_t next_spare;      // the bit at which to look for a zone that nothing points to
};

// The walk over one file.
struct walk {
    struct inode inode;
    uint32_t limit; // blocks that it may have
    uint32_t end;   // one past the last that it has
    uint32_t wild, past_end, shared, lost;
};

static bool is_seen(const struct pass *pass, uint32_t bit) {
    bool seen = false;
    for (unsigned depth = 0; depth < DEPTHS; depth++) {
        seen = seen || bit_test(pass->seen_at[depth], bit);
    }
    return seen;
}

// Enters a block once at each depth, so that a loop of pointers costs no more than a tree.
static void survey(struct pass *pass, uint32_t zone, unsigned depth) {
    if (!image_has_zone(pass->image, zone)) {
        return;
    }
    uint32_t bit = zone_bit(pass->image, zone);
    bool entered = bit_test(pass->seen_at[depth], bit);
    bit_assign(pass->shared, bit, is_seen(pass, bit));
    bit_assign(pass->seen_at[depth], bit, true);
    if (depth > 0 && !entered) {
        uint32_t below[MINIX_ZONES_PER_BLOCK];
        image_read(pass->image, zone, 0, below, sizeof below);
        for (unsigned i = 0; i < MINIX_ZONES_PER_BLOCK; i++) {
            survey(pass, below[i], depth - 1);
        }
    }
}

// A copy of `zone`, or 0 if there is no room for one.
static uint32_t copy_zone(struct pass *pass, uint32_t zone) {
    while (pass->next_spare < zone_bits(pass->image) && is_seen(pass, pass->next_spare)) {
        pass->next_spare++;
    }
    if (pass->next_spare == zone_bits(pass->image)) {
        return 0;
    }
    uint32_t copy = zone_of_bit(pass->image, pass->next_spare++);
    uint8_t data[BLOCK_SIZE];
    pass->image->needs_check = true;
    image_read(pass->image, zone, 0, data, BLOCK_SIZE);
    image_write_data(pass->image, copy, 1, data);
    return copy;
}

// The zone that the file is to have in place of `zone`, or 0. The first file to ask for a
// contested block keeps it, unless it is one that fsck may change.
static uint32_t claim(struct pass *pass, struct walk *walk, uint32_t zone, unsigned depth,
                      bool contested) {
    bool taken = bit_test(pass->check->used_zones, zone_bit(pass->image, zone));
    bool may_change = depth > 0 || S_ISDIR(walk->inode.disk.mode);
    uint32_t copy = taken || (contested && may_change) ? copy_zone(pass, zone) : 0;
    if (copy == 0 && taken) {
        walk->lost++;
        return 0;
    }
    walk->shared += copy != 0;
    zone = copy != 0 ? copy : zone;
    bit_assign(pass->check->used_zones, zone_bit(pass->image, zone), true);
    return zone;
}

// Mends the tree under a pointer that maps the file from block `first`, and returns what the
// pointer should be.
static uint32_t mend(struct pass *pass, struct walk *walk, uint32_t zone, unsigned depth,
                     uint32_t first, bool contested) {
    if (zone == 0) {
        return 0;
    }
    if (!image_has_zone(pass->image, zone)) {
        walk->wild++;
        return 0;
    }
    if (first >= walk->limit) {
        walk->past_end++;
        return 0;
    }
    contested = contested || bit_test(pass->shared, zone_bit(pass->image, zone));
    zone = claim(pass, walk, zone, depth, contested);
    if (zone != 0 && depth == 0) {
        walk->end = first + 1;
    } else if (zone != 0) {
        uint32_t old[MINIX_ZONES_PER_BLOCK];
        uint32_t below[MINIX_ZONES_PER_BLOCK];
        image_read(pass->image, zone, 0, old, sizeof old);
        for (unsigned i = 0; i < MINIX_ZONES_PER_BLOCK; i++) {
            below[i] =
                mend(pass, walk, old[i], depth - 1, first + i * depth_span(depth - 1), contested);
        }
        if (memcmp(old, below, sizeof old) != 0) {
            pass->image->needs_check = true;
            image_write(pass->image, zone, 0, below, sizeof below);
            image_step(pass->image);
        }
    }
    return zone;
}

static void tell(struct check *check, const struct walk *walk, uint32_t count, const char *what,
                 const char *repair) {
    if (count > 0) {
        check_problem(check, repair, "inode %u points to %u block%s %s", walk->inode.number, count,
                      count == 1 ? "" : "s", what);
    }
}

static void check_size(struct check *check, struct walk *walk) {
    struct minix_inode *disk = &walk->inode.disk;
    uint64_t mapped = (uint64_t)walk->end * BLOCK_SIZE;
    uint64_t size = disk->size;
    if (S_ISDIR(disk->mode)) {
        uint32_t entry = entry_size(&check->image->super);
        size = (size + entry - 1) / entry * entry;
        size = size < mapped ? size : mapped;
    }
    if (size > INODE_SIZE_MAX) {
        size = mapped < INODE_SIZE_MAX ? mapped : INODE_SIZE_MAX;
    }
    if (size != disk->size) {
        check_problem(check, "corrected", "inode %u has an impossible size, %u", walk->inode.number,
                      disk->size);
        disk->size = (uint32_t)size;
    }
}

// An orphan may have been cut off half way through being freed, whatever its size says.
static uint32_t block_limit(const struct image *image, const struct inode *inode) {
    uint32_t most = INODE_SIZE_MAX / BLOCK_SIZE + 1;
    if (S_ISDIR(inode->disk.mode)) {
        most = image->super.zones < most - 1 ? image->super.zones : most - 1;
    }
    return inode->disk.links > 0 && inode_blocks(inode) < most ? inode_blocks(inode) : most;
}

static void mend_file(struct pass *pass, uint32_t number) {
    struct check *check = pass->check;
    struct walk walk = {0};
    inode_load(pass->image, number, &walk.inode);
    walk.limit = block_limit(pass->image, &walk.inode);
    uint32_t first = 0;
    for (unsigned slot = 0; slot < MINIX_INODE_ZONES; slot++) {
        uint32_t *pointer = &walk.inode.disk.zone[slot];
        *pointer = mend(pass, &walk, *pointer, slot_depth(slot), first, false);
        first += depth_span(slot_depth(slot));
    }
    uint32_t before = check->problems;
    tell(check, &walk, walk.wild, "outside the data area", "dropped");
    tell(check, &walk, walk.past_end, "past its end", "dropped");
    tell(check, &walk, walk.shared, "in use elsewhere too", "copied");
    tell(check, &walk, walk.lost, "in use elsewhere too", "dropped, for lack of room to copy");
    check_size(check, &walk);
    if (check->problems != before) {
        check->facts[number].damaged = true;
        inode_store(pass->image, &walk.inode);
        image_step(pass->image);
    }
}

static void survey_file(struct pass *pass, uint32_t number) {
    struct inode inode;
    inode_load(pass->image, number, &inode);
    for (unsigned slot = 0; slot < MINIX_INODE_ZONES; slot++) {
        survey(pass, inode.disk.zone[slot], slot_depth(slot));
    }
}

static void for_each_file(struct pass *pass, void (*visit)(struct pass *pass, uint32_t number)) {
    for (uint32_t number = MINIX_ROOT_INODE; number <= pass->image->super.inodes; number++) {
        if (mode_has_zones(pass->check->facts[number].mode)) {
            visit(pass, number);
        }
    }
}

void check_zones(struct check *check) {
    size_t map_size = zone_bits(check->image) / 8 + 1;
    uint8_t *maps = allocate(DEPTHS + 1, map_size);
    struct pass pass = {.check = check, .image = check->image, .shared = maps, .next_spare = 1};
    for (unsigned depth = 0; depth < DEPTHS; depth++) {
        pass.seen_at[depth] = maps + (depth + 1) * map_size;
    }
    for_each_file(&pass, survey_file);
    for_each_file(&pass, mend_file);
    free(maps);
}
