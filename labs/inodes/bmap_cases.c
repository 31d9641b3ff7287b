// The tests of step 3: block_path_plan and bmap. They draw a path, and work out its block from it.
#include <stdio.h>

#include "abi/errno.h"
#include "core/panic.h"
#include "fs/inode/block_path.h"
#include "labs/inodes/calls.h"
#include "labs/inodes/disk.h"
#include "labs/inodes/table.h"
#include "lib/string.h"
#include "tests/host/test.h"

#define FILES      2
#define PLACED_MAX 4000

#define CHECKS_BLOCKS                                                                              \
    TASK_SAYS("check_disk_blocks must pass each indirect block before you read it, and the whole " \
              "extent before you give it out")

// The first block of the file at each depth.
static const uint32_t first_at_depth[BLOCK_PATH_LEVELS] = {0, 7, 263, 65799};

static uint32_t file_block_of(const struct block_path *path) {
    return path->depth == 0 ? path->index[0] : first_at_depth[path->depth] + path->offset;
}

// Indexes are mostly at the edges, so that drawn paths often meet.
static struct block_path draw_path_of_depth(int depth) {
    static const uint32_t edges[] = {0, 0, 0, 1, 128, 254, 255, 255};
    struct block_path path = {.depth = depth};
    if (path.depth == 0) {
        path.index[0] = (uint32_t)chance_below(MINIX_DIRECT_ZONES);
        return path;
    }
    path.index[0] = MINIX_DIRECT_ZONES + (uint32_t)path.depth - 1;
    for (int level = 1; level <= path.depth; level++) {
        bool is_edge = chance_below(6) != 0;
        path.index[level] = is_edge ? ONE_OF(edges) : (uint32_t)chance_below(MINIX_ZONES_PER_BLOCK);
        path.offset = path.offset * MINIX_ZONES_PER_BLOCK + path.index[level];
    }
    return path;
}

static struct block_path draw_path(void) {
    return draw_path_of_depth(chance_below(BLOCK_PATH_LEVELS));
}

static void describe_path(const struct block_path *path, char *text, size_t size) {
    snprintf(text, size, "depth %d, index {%u, %u, %u, %u} and offset %u", path->depth,
             path->index[0], path->index[1], path->index[2], path->index[3], path->offset);
}

static void step_plan(void) {
    const char *rule = TASK_SAYS("block_path_plan sets the depth, index and offset of the path to "
                                 "a block, and everything else in *path to 0");
    struct block_path wanted = draw_path();
    struct block_path path;
    memset(&path, 1, sizeof path);
    call_begin("block_path_plan(%u)", file_block_of(&wanted));
    block_path_plan(file_block_of(&wanted), &path);

    char found_text[TEXT_BYTES / 2];
    char wanted_text[TEXT_BYTES / 2];
    describe_path(&path, found_text, sizeof found_text);
    describe_path(&wanted, wanted_text, sizeof wanted_text);
    CHECK(strcmp(found_text, wanted_text) == 0, rule, "gives %s, and not %s", found_text,
          wanted_text);
    CHECK(memcmp(&path, &wanted, sizeof path) == 0, rule, "does not clear `reached` or `indirect`");
}

TEST(plan_is_right_at_every_depth) {
    scenarios_run((struct scenarios){1, 5000, NULL, step_plan, NULL});
}

// bmap is tried on two files. This is what they hold, and all else is holes.

struct placed_block {
    const struct inode *ip;
    uint32_t file_block;
    uint32_t disk_block;
};

static struct placed_block placed[PLACED_MAX];
static int placed_count;
static struct inode *inodes[FILES];

static uint32_t disk_block_of(const struct inode *ip, uint32_t file_block) {
    for (int i = placed_count - 1; i >= 0; i--) {
        if (placed[i].file_block == file_block && placed[i].ip == ip) {
            return placed[i].disk_block;
        }
    }
    return 0;
}

// Returns the path's entry at one level on the disk, and makes the indirect blocks above it. The
// caller may change it, so the inode will be read again.
static uint32_t *entry_at(struct inode *ip, const struct block_path *path, int level) {
    ip->stale = true;
    uint32_t *entry = &inode_on_disk(ip->volume, ip->number)->zone[path->index[0]];
    for (int i = 1; i <= level; i++) {
        if (*entry == 0) {
            *entry = new_block(ip->volume);
        }
        entry = (uint32_t *)block_on_disk(ip->volume, *entry) + path->index[i];
    }
    return entry;
}

// Puts up to `count` blocks of the file side by side on the disk, from the path's block on.
static void place(struct inode *ip, const struct block_path *path, uint32_t first, uint32_t count) {
    count = (uint32_t)min(count, block_path_entries_left(path));
    scenario_tell("%u blocks of file %u, from block %u, are put at %u", count, ip->number,
                  file_block_of(path), first);
    uint32_t *entries = entry_at(ip, path, path->depth);
    for (uint32_t i = 0; i < count; i++) {
        entries[i] = first + i;
        placed[placed_count] = (struct placed_block){ip, file_block_of(path) + i, first + i};
        placed_count++;
    }
}

static struct extent extent_at(const struct inode *ip, const struct block_path *path) {
    uint32_t block = file_block_of(path);
    struct extent extent = {block, disk_block_of(ip, block), 1};
    while (extent.count < block_path_entries_left(path)) {
        uint32_t neighbour = extent.disk_block == 0 ? 0 : extent.disk_block + extent.count;
        if (disk_block_of(ip, block + extent.count) != neighbour) {
            break;
        }
        extent.count++;
    }
    return extent;
}

static void make_two_files(int number) {
    table_build(4);
    for (int i = 0; i < FILES; i++) {
        inodes[i] = hold(make_inode(new_volume(FORMAT_2), (uint32_t)i + 1, S_IFREG | 0644, 0));
    }
}

// Calls bmap, and makes its nth read fail unless n is 0. The caller goes on to call end_bmap.
static int begin_bmap(struct inode *ip, uint32_t file_block, int n, struct extent *extent) {
    ASSERT(ilock(ip) == 0);
    if (n == 0) {
        call_begin("bmap(file %u, block %u)", ip->number, file_block);
    } else {
        call_begin("bmap(file %u, block %u), whose read %d is to fail,", ip->number, file_block, n);
    }
    disk_state.reads = 0;
    disk_state.fail_in = n;
    disk_state.failure = 0;
    memset(extent, 1, sizeof *extent);
    int result = bmap(ip, file_block, extent);
    disk_state.fail_in = 0;
    return result;
}

static void end_bmap(struct inode *ip) {
    CHECK(sleep_held(&ip->lock), TASK_SAYS("Its caller has locked the inode"), "unlocks it");
    iunlock(ip);
    call_end();
}

static void check_extent(struct extent found, struct extent wanted) {
    const char *rule = TASK_SAYS("bmap follows that path from ip->disk.zone, and fills in all "
                                 "three fields of *extent");
    if (found.disk_block != wanted.disk_block && wanted.disk_block == 0) {
        rule = TASK_SAYS("A block number of 0 is a hole, at any level");
    } else if (found.disk_block == wanted.disk_block && found.file_block == wanted.file_block) {
        rule = TASK_SAYS("The count says how many blocks from this one on are neighbours on the "
                         "disk, or are all holes, up to the end of the path's last level");
    }
    CHECK(memcmp(&found, &wanted, sizeof found) == 0, rule,
          "gives {%u, %u, %u}, and not {%u, %u, %u}", found.file_block, found.disk_block,
          found.count, wanted.file_block, wanted.disk_block, wanted.count);
}

static void call_bmap(struct inode *ip, const struct block_path *path, int failing_read) {
    uint32_t block = file_block_of(path);
    const struct extent *last = &ip->last_extent;
    bool is_remembered = !ip->stale && block - last->file_block < last->count;

    struct extent extent;
    int result = begin_bmap(ip, block, failing_read, &extent);
    CHECK(!is_remembered || disk_state.reads == 0,
          TASK_SAYS("If extent_recall has the answer, bmap reads no block"), "reads one");
    if (!expect_failure_passed_on(result)) {
        expect_result(result, 0, NULL);
        check_extent(extent, extent_at(ip, path));
        CHECK(is_remembered || memcmp(last, &extent, sizeof extent) == 0,
              TASK_SAYS("Give each answer that you work out, even a hole, to extent_remember"),
              "does not remember its answer");
    }
    end_bmap(ip);
}

// The first and the last block of the data area are used too.
static void place_drawn_blocks(struct inode *ip, const struct block_path *path) {
    static const uint32_t counts[] = {1, 1, 2, 3, 7, 256};
    uint32_t count = (uint32_t)min(ONE_OF(counts), block_path_entries_left(path));
    const uint32_t firsts[] = {ip->volume->super.first_data_zone, DISK_BLOCKS - count, 0x10000,
                               0xffff, 100000 + file_block_of(path)};
    if (placed_count + (int)count <= PLACED_MAX) {
        place(ip, path, ONE_OF(firsts), count);
    }
}

static void step_bmap(void) {
    struct inode *ip = inodes[chance_below(FILES)];
    struct block_path path = draw_path();
    if (chance_below(4) == 0) {
        place_drawn_blocks(ip, &path);
    }
    if (chance_below(3) == 0) {
        call_bmap(ip, &path, chance_between(1, MINIX_INDIRECT_LEVELS));
    }
    call_bmap(ip, &path, 0);

    // The next block is often in the same extent.
    if (block_path_entries_left(&path) > 1) {
        path.index[path.depth]++;
        path.offset++;
        call_bmap(ip, &path, 0);
    }
}

TEST(bmap_finds_direct_blocks) {
    make_two_files(0);
    place(inodes[0], &(struct block_path){.index = {0}}, 50000, 3);
    place(inodes[0], &(struct block_path){.index = {5}}, 90000, 2);
    for (uint32_t block = 0; block < MINIX_DIRECT_ZONES; block++) {
        call_bmap(inodes[0], &(struct block_path){.index = {block}}, 0);
    }
}

TEST(bmap_finds_blocks_and_holes_at_every_depth) {
    scenarios_run((struct scenarios){15, 120, make_two_files, step_bmap, NULL});
}

// Damages one entry of a path. bmap is asked twice, in case it remembers what it should not.
static void damage_a_path(int number) {
    make_two_files(0);
    struct inode *ip = inodes[0];
    struct block_path path = draw_path();
    int level = chance_between(0, path.depth);
    if (level == path.depth && block_path_entries_left(&path) > 1 && number % 2 == 0) {
        scenario_tell("the disk has %d blocks", DISK_BLOCKS);
        place(ip, &path, DISK_BLOCKS - 1, 2);
    } else {
        const uint32_t bad[] = {1, ip->volume->super.first_data_zone - 1, DISK_BLOCKS, UINT32_MAX};
        uint32_t *entry = entry_at(ip, &path, level);
        *entry = ONE_OF(bad);
        scenario_tell("at level %d, the path to block %u names block %u, outside the data area",
                      level, file_block_of(&path), *entry);
    }

    disk_state.is_damaged = true;
    for (int i = 0; i < 2; i++) {
        struct extent extent;
        expect_result(begin_bmap(ip, file_block_of(&path), 0, &extent), -EUCLEAN, CHECKS_BLOCKS);
        end_bmap(ip);
    }
}

TEST(bmap_refuses_impossible_block_numbers) {
    scenarios_run((struct scenarios){150, 0, damage_a_path, NULL, NULL});
}

// After a rollback, check_disk_blocks passes nothing. This one comes during the nth read of bmap,
// or just before the call if n is 0. bmap is asked twice, in case it remembers what it should not.
static void call_bmap_in_rollback(struct inode *ip, uint32_t file_block, int n, const char *rule) {
    ASSERT(ilock(ip) == 0);
    if (n == 0) {
        scenario_tell("the file is locked, and then its volume is rolled back");
        roll_back(ip->volume);
    } else {
        scenario_tell("the volume is to be rolled back during read %d", n);
    }
    disk_state.reads = 0;
    disk_state.rollback_at = n;
    for (int i = 0; i < 2; i++) {
        struct extent extent;
        call_begin("bmap(file %u, block %u)", ip->number, file_block);
        expect_result(bmap(ip, file_block, &extent), -EIO, rule);
    }
    end_bmap(ip);
}

struct rollback_case {
    int depth;
    int last_level; // the level at which the path ends, and so how many blocks bmap reads
    bool is_hole;
    int read; // the rollback comes during this read, or before the call if it is 0
};

static struct rollback_case rollback_case;

static void roll_back_on_a_path(int number) {
    make_two_files(0);
    struct inode *ip = inodes[0];
    struct block_path path = draw_path_of_depth(rollback_case.depth);
    const char *rule = CHECKS_BLOCKS;
    if (rollback_case.is_hole) {
        rule = TASK_SAYS("A hole at any level must pass check_disk_blocks too");
        *entry_at(ip, &path, rollback_case.last_level) = 0;
        scenario_tell("at level %d, the path to block %u has a 0", rollback_case.last_level,
                      file_block_of(&path));
    } else {
        place_drawn_blocks(ip, &path);
    }
    call_bmap_in_rollback(ip, file_block_of(&path), rollback_case.read, rule);
}

static void roll_back_at_each_read(int depth, int last_level, bool is_hole) {
    for (int read = 0; read <= last_level; read++) {
        rollback_case = (struct rollback_case){depth, last_level, is_hole, read};
        scenarios_run((struct scenarios){2, 0, roll_back_on_a_path, NULL, NULL});
    }
}

TEST(bmap_gives_out_nothing_after_a_rollback) {
    for (int depth = 0; depth < BLOCK_PATH_LEVELS; depth++) {
        roll_back_at_each_read(depth, depth, false);
        for (int level = 0; level <= depth; level++) {
            roll_back_at_each_read(depth, level, true);
        }
    }
}
