// fsutil upgrade and fsutil grow.
#include "rebuild.h"

#include <stdio.h>
#include <string.h>

#include "alloc.h"
#include "check.h"
#include "commands.h"
#include "draft.h"
#include "report.h"
#include "run.h"

struct layout rebuild_present_layout(const struct image *image) {
    bool has_journal = image->journal == LOG_OK;
    uint64_t journal = has_journal ? image->log.header.blocks : 0;
    uint64_t room = image->disk.blocks - image->super.zones - journal;
    uint64_t swap = has_journal ? image->log.header.swap_blocks : 0;
    return (struct layout){
        .blocks = image->super.zones,
        .inodes = image->super.inodes,
        .name_length = image->super.name_length,
        .journal_blocks = journal,
        .swap_blocks = swap < room ? swap : room,
    };
}

void rebuild_enlarge(struct layout *layout, uint64_t blocks) {
    if (blocks > layout->blocks) {
        layout->blocks = blocks;
        uint64_t usual = format_default_inodes(layout);
        layout->inodes = usual > layout->inodes ? usual : layout->inodes;
    }
}

// An orphan does not count: leaving it behind is what recovery would do.
static bool load_live(struct image *image, uint32_t number, struct inode *inode) {
    inode_load(image, number, inode);
    return inode->disk.mode != 0 && inode->disk.links != 0;
}

static uint32_t count_slots(const struct image *image, const struct inode *dir) {
    return dir->disk.size / entry_size(&image->super);
}

static bool copy_entries(struct image *old, const struct inode *from, struct image *new,
                         struct inode *to) {
    to->disk.size = 0;
    for (uint32_t slot = 0; slot < count_slots(old, from); slot++) {
        struct dir_entry entry;
        if (!dir_read(old, from, slot, &entry) ||
            !dir_write(new, to, slot, entry.inode != 0 ? entry.name : "", entry.inode)) {
            return false;
        }
        alloc_step(new);
    }
    return true;
}

static bool copy_data(struct image *old, const struct inode *from, struct image *new,
                      struct inode *to) {
    struct run run;
    run_rewind(&run);
    do {
        if (!run_read(old, from, &run) || !run_write(new, to, &run)) {
            return false;
        }
    } while (run.count > 0);
    return true;
}

static bool copy_inode(struct image *old, const struct inode *from, struct image *new) {
    struct inode to = *from;
    if (mode_has_zones(from->disk.mode)) {
        memset(to.disk.zone, 0, sizeof to.disk.zone);
    }
    inode_mark(new, to.number, true);
    inode_store(new, &to);
    alloc_step(new);
    if (S_ISDIR(from->disk.mode)) {
        return copy_entries(old, from, new, &to);
    }
    return !mode_has_zones(from->disk.mode) || copy_data(old, from, new, &to);
}

static bool copy_inodes(struct image *old, struct image *new) {
    struct inode inode;
    inode_load(new, MINIX_ROOT_INODE, &inode);
    bool ok = inode_free(new, &inode);
    alloc_reload(new);
    for (uint32_t number = MINIX_ROOT_INODE; ok && number <= old->super.inodes; number++) {
        if (load_live(old, number, &inode)) {
            ok = run_may_go_on(new) && inode_get(old, number, &inode) &&
                 copy_inode(old, &inode, new);
        }
    }
    return ok && !old->disk.failed && image_finish(new);
}

// Checks as `fsck -n` would, and leaves the image open for reading only.
static bool is_sound(struct image *image, const struct image *old) {
    image->disk.writable = false;
    enum verdict verdict = check_image(image, NULL);
    if (verdict == VERDICT_DAMAGED) {
        report(old->disk.path, "is damaged (run %s first)", image_checker(old));
    }
    return verdict == VERDICT_CLEAN;
}

// fsck cannot read Minix v1, but damage to that shows in the copy.
static bool fill_draft(struct image *old, struct disk *disk, struct image **new) {
    *new = image_on_disk(disk);
    if (*new == NULL || !copy_inodes(old, *new) || !is_sound(*new, old)) {
        return false;
    }
    (*new)->disk.writable = true;
    return true;
}

bool rebuild(struct image *image, const struct layout *layout) {
    const char *path = image->disk.path;
    struct stat status;
    struct super super;
    if (fstat(image->disk.fd, &status) != 0 || !S_ISREG(status.st_mode)) {
        return report(path, "is not an image file, so it cannot be replaced (copy it to one)");
    }
    if (!format_plan(path, layout, &super) || (image->replayed && !image_finish(image)) ||
        (image->super.format != FORMAT_MINIX_V1 && !is_sound(image, image))) {
        return false;
    }
    struct draft draft;
    struct image *new = NULL;
    bool ok = draft_begin(&draft, path,
                          layout->blocks + layout->journal_blocks + layout->swap_blocks, &status) &&
              format_write(&draft.disk, layout, &super, true) &&
              fill_draft(image, &draft.disk, &new);
    ok = draft_end(&draft, ok);
    if (ok) {
        image_exchange(image, new);
    }
    if (new != NULL) {
        image_close(new);
    } else {
        disk_close(&draft.disk);
    }
    return ok || report(path, "is left as it was");
}

bool command_grow(struct image *image, char **words, const struct options *options) {
    (void)options;
    struct layout layout = rebuild_present_layout(image);
    uint64_t blocks = 0;
    uint64_t inodes = 0;
    if (count_words(words) > 2 || !format_parse_number(words[0], true, &blocks) ||
        (words[1] != NULL && !format_parse_number(words[1], false, &inodes))) {
        return report("grow", "needs a size such as 512M or 2G, and takes a count of inodes");
    }
    if (blocks < layout.blocks) {
        return report(image->disk.path, "has %luK already, and cannot shrink",
                      (unsigned long)layout.blocks);
    }
    rebuild_enlarge(&layout, blocks);
    layout.inodes = inodes > layout.inodes ? inodes : layout.inodes;
    return (layout.blocks == image->super.zones && layout.inodes == image->super.inodes) ||
           rebuild(image, &layout);
}

// The zones that the files will take in format 2.
static bool count_zones(struct image *image, uint64_t *zones) {
    const struct super wide = {.format = FORMAT_2, .name_length = MINIX3_NAME_MAX};
    for (uint32_t number = MINIX_ROOT_INODE; number <= image->super.inodes; number++) {
        struct inode inode;
        struct zone_count count = {0};
        if (!load_live(image, number, &inode)) {
            continue;
        }
        if (S_ISDIR(inode.disk.mode)) {
            uint64_t size = (uint64_t)count_slots(image, &inode) * entry_size(&wide);
            zone_count_add(&count, 0, (uint32_t)((size + BLOCK_SIZE - 1) / BLOCK_SIZE));
        } else if (!inode_get(image, number, &inode) || !inode_count_zones(image, &inode, &count)) {
            return false;
        }
        *zones += count.zones;
    }
    return true;
}

bool command_upgrade(struct image *image, char **words, const struct options *options) {
    (void)options;
    if (*words != NULL) {
        return report("upgrade", "takes no arguments");
    }
    if (image->super.format == FORMAT_2 && image->journal == LOG_OK) {
        printf("%s: is of format 2 already\n", image->disk.path);
        return true;
    }
    uint64_t zones = alloc_spare_zones(image); // as many stay free
    struct layout layout = rebuild_present_layout(image);
    layout.name_length = MINIX3_NAME_MAX;
    if (layout.journal_blocks == 0) {
        layout.journal_blocks = FORMAT_JOURNAL_BLOCKS;
    }
    if (!count_zones(image, &zones)) {
        return false;
    }
    while (layout.blocks < format_overhead(&layout) + zones) {
        layout.blocks = format_overhead(&layout) + zones;
    }
    if (!rebuild(image, &layout)) {
        return false;
    }
    printf("%s: is now of format 2, with names of up to %d bytes\n", image->disk.path,
           MINIX3_NAME_MAX);
    return true;
}
