#include "format.h"

#include <string.h>
#include <sys/stat.h>
#include <time.h>

#include "alloc.h"
#include "inode.h"
#include "report.h"
#include "system.h"

#define ROOT_PERMISSIONS   0755
#define DATA_ZONES_MIN     4
#define DEFAULT_INODES_MIN 64
#define NUMBER_MAX         (1UL << 32)

static const uint8_t zero_block[BLOCK_SIZE];

static uint64_t divide_up(uint64_t count, uint64_t unit) {
    return (count + unit - 1) / unit;
}

bool format_parse_number(const char *text, bool is_size, uint64_t *value) {
    *value = 0;
    if (is_size && strcmp(text, "none") == 0) {
        return true;
    }
    const char *rest = text;
    for (; *rest >= '0' && *rest <= '9' && *value < NUMBER_MAX; rest++) {
        *value = *value * 10 + (uint64_t)(*rest - '0');
    }
    if (rest == text || *value >= NUMBER_MAX) {
        return false;
    }
    static const char units[] = "KkMmGg";
    const char *unit = is_size && *rest != '\0' ? strchr(units, *rest) : NULL;
    if (unit != NULL) {
        *value <<= (unit - units) / 2 * 10;
        rest++;
    }
    return *rest == '\0' && *value < NUMBER_MAX;
}

// In format 1 an inode's number has 16 bits. In both, so has the number of the first data zone.
uint64_t format_most_inodes(const struct layout *layout) {
    uint64_t others = MINIX_INODE_MAP_BLOCK + divide_up(layout->blocks, BITS_PER_BLOCK) + 1;
    uint64_t room = others < UINT16_MAX ? UINT16_MAX - others : 1;
    uint64_t list_blocks = room - room / (BITS_PER_BLOCK / MINIX_INODES_PER_BLOCK);
    uint64_t most = list_blocks * MINIX_INODES_PER_BLOCK;
    return layout->name_length == MINIX3_NAME_MAX || most < UINT16_MAX ? most : UINT16_MAX;
}

uint64_t format_default_inodes(const struct layout *layout) {
    uint64_t usual = layout->blocks / FORMAT_BLOCKS_PER_INODE;
    uint64_t most = format_most_inodes(layout);
    return usual < DEFAULT_INODES_MIN ? DEFAULT_INODES_MIN : usual < most ? usual : most;
}

static uint64_t inode_map_blocks(const struct layout *layout) {
    return divide_up(layout->inodes + 1, BITS_PER_BLOCK);
}

static uint64_t fixed_blocks(const struct layout *layout) {
    return MINIX_INODE_MAP_BLOCK + inode_map_blocks(layout) +
           divide_up(layout->inodes, MINIX_INODES_PER_BLOCK);
}

// Each block of the zone map accounts for itself and for as many zones as it has bits.
uint64_t format_overhead(const struct layout *layout) {
    uint64_t fixed = fixed_blocks(layout);
    uint64_t rest = layout->blocks > fixed ? layout->blocks - fixed : 0;
    return fixed + divide_up(rest + 1, BITS_PER_BLOCK + 1);
}

bool format_plan(const char *path, const struct layout *layout, struct super *super) {
    uint64_t overhead = format_overhead(layout);
    bool is_format_2 = layout->name_length == MINIX3_NAME_MAX;
    if (overhead - fixed_blocks(layout) + DEFAULT_INODES_MIN > UINT16_MAX) {
        return report(path, "%lu MiB is too large for Minix (ask for 400G or less)",
                      (unsigned long)(layout->blocks / MIB));
    }
    if (overhead > UINT16_MAX || (!is_format_2 && layout->inodes > UINT16_MAX)) {
        return report(path, "%lu inodes are too many: at this size, format %d takes from 1 to %lu",
                      (unsigned long)layout->inodes, is_format_2 ? 2 : 1,
                      (unsigned long)format_most_inodes(layout));
    }
    if (layout->blocks < overhead + DATA_ZONES_MIN) {
        return report(path, "%lu KiB is too small for a file system with %lu inodes",
                      (unsigned long)layout->blocks, (unsigned long)layout->inodes);
    }
    *super = (struct super){
        .format = is_format_2 ? FORMAT_2 : FORMAT_1,
        .name_length = (uint32_t)layout->name_length,
        .inodes = (uint32_t)layout->inodes,
        .inode_map_blocks = (uint32_t)inode_map_blocks(layout),
        .zone_map_blocks = (uint32_t)(overhead - fixed_blocks(layout)),
        .first_data_zone = (uint32_t)overhead,
        .zones = (uint32_t)layout->blocks,
        .max_size = INODE_SIZE_MAX,
        .state = MINIX_STATE_CLEAN,
        .journal_id = layout->journal_blocks > 0 ? system_unique_id() : 0,
    };
    return true;
}

// Writes a map in which bit 0, the root's bit and all from `bits` on are set.
static void write_map(struct disk *disk, uint32_t start, uint32_t blocks, uint32_t bits,
                      bool blank) {
    for (uint32_t i = 0; i < blocks; i++) {
        uint8_t map[BLOCK_SIZE] = {0};
        uint32_t first = i * BITS_PER_BLOCK;
        if (i == 0) {
            bit_assign(map, 0, true);
            bit_assign(map, 1, true);
        }
        for (uint32_t bit = first > bits ? first : bits; bit < first + BITS_PER_BLOCK; bit++) {
            bit_assign(map, bit - first, true);
        }
        if (!blank || memcmp(map, zero_block, BLOCK_SIZE) != 0) {
            disk_write(disk, start + i, map);
        }
    }
}

static void write_root(struct disk *disk, const struct super *super) {
    uint32_t now = (uint32_t)time(NULL);
    struct minix_inode list[MINIX_INODES_PER_BLOCK] = {{
        .mode = S_IFDIR | ROOT_PERMISSIONS,
        .links = 2,
        .size = 2 * entry_size(super),
        .atime = now,
        .mtime = now,
        .ctime = now,
        .zone = {super->first_data_zone},
    }};
    disk_write(disk, super_inode_list_block(super), list);

    uint8_t entries[BLOCK_SIZE] = {0};
    entry_fill(super, entries, ".", MINIX_ROOT_INODE);
    entry_fill(super, entries + entry_size(super), "..", MINIX_ROOT_INODE);
    disk_write(disk, super->first_data_zone, entries);
}

static void erase(struct disk *disk, uint64_t from, uint64_t to) {
    for (uint64_t block = from; block < to && block < disk->blocks; block++) {
        disk_write(disk, (uint32_t)block, zero_block);
    }
}

// Even a blank image gets the zeros, or each of its first commits would wait for the host to find
// room.
static void write_journal(struct disk *disk, const struct layout *layout,
                          const struct super *super) {
    struct log log;
    disk_attach_log(disk, &log);
    log_format(&log, super, (uint32_t)layout->journal_blocks, layout->swap_blocks);
}

bool format_write(struct disk *disk, const struct layout *layout, const struct super *super,
                  bool blank) {
    if (!blank) {
        // From here to the last write, nothing can take the disk for a file system.
        erase(disk, 0, MINIX_INODE_MAP_BLOCK);
        disk_flush(disk);
        erase(disk, super_inode_list_block(super), super->first_data_zone);
        erase(disk, super->zones, (uint64_t)super->zones + JOURNAL_HEADERS);
    }
    write_map(disk, MINIX_INODE_MAP_BLOCK, super->inode_map_blocks, super->inodes + 1U, blank);
    write_map(disk, super_zone_map_block(super), super->zone_map_blocks,
              super->zones - super->first_data_zone + 1, blank);
    write_root(disk, super);
    if (layout->journal_blocks > 0) {
        write_journal(disk, layout, super);
    }
    uint64_t block[BLOCK_SIZE / sizeof(uint64_t)] = {0};
    super_write(super, block);
    return disk_flush(disk) && disk_write(disk, MINIX_SUPER_BLOCK, block) && disk_flush(disk);
}
