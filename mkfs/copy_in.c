#include "copy_in.h"

#include <time.h>

#include "alloc.h"
#include "plan.h"
#include "rebuild.h"
#include "report.h"
#include "run.h"
#include "source.h"

#define SIZE_STEP (16 * MIB) // of the sizes that are proposed

// Comes before each change: finishes recovery, which a copy that changes nothing leaves undone.
static bool prepare(struct image *image) {
    if (image->is_damaged) {
        return report(image->disk.path, "is damaged, so writing could lose files (run fsck)");
    }
    if (!run_may_go_on(image) || !inode_reclaim_orphans(image)) {
        return false;
    }
    alloc_step(image);
    return !image->disk.failed;
}

// What the image holds, and the copy's need on top of that.
static struct need total_need(struct image *image, struct need need) {
    need.zones += zone_bits(image) - 1 - alloc_spare_zones(image);
    for (uint32_t number = MINIX_ROOT_INODE; number <= image->super.inodes; number++) {
        need.inodes += inode_is_marked(image, number);
    }
    return need;
}

static int64_t data_zones(const struct layout *layout) {
    return (int64_t)layout->blocks - (int64_t)format_overhead(layout);
}

// A size that leaves the user as much room again, and a quarter more inodes.
static uint64_t ample_size(struct need total) {
    uint64_t for_zones = 2 * (uint64_t)total.zones;
    uint64_t for_inodes = (uint64_t)(total.inodes + total.inodes / 4) * FORMAT_BLOCKS_PER_INODE;
    return ((for_zones > for_inodes ? for_zones : for_inodes) / SIZE_STEP + 1) * SIZE_STEP;
}

// The layout that the options ask for, or allow.
static struct layout choose_layout(const struct image *image, struct need total,
                                   const struct options *options) {
    struct layout layout = rebuild_present_layout(image);
    rebuild_enlarge(&layout, options->size);
    if (options->grow && total.zones + total.zones / 8 > data_zones(&layout)) {
        rebuild_enlarge(&layout, ample_size(total));
    }
    if ((options->grow || options->size > 0) && (uint64_t)total.inodes > layout.inodes) {
        uint64_t ample = (uint64_t)(total.inodes + total.inodes / 4);
        uint64_t most = format_most_inodes(&layout);
        layout.inodes = ample < most ? ample : most;
        if (options->grow && total.zones > data_zones(&layout)) {
            rebuild_enlarge(&layout, ample_size(total));
        }
    }
    return layout;
}

static bool refuse(const struct image *image, const struct layout *layout, struct need total) {
    const char *path = image->disk.path;
    struct layout larger = *layout;
    larger.blocks = ample_size(total) > layout->blocks ? ample_size(total) : 2 * layout->blocks;
    if ((uint64_t)total.inodes > format_most_inodes(&larger)) {
        return report(path, "has no free inode, and cannot have the %ld that are needed (%s)",
                      (long)total.inodes,
                      image->super.format == FORMAT_2 ? "spread the files over two disks"
                                                      : "`fsutil IMAGE upgrade` allows more");
    }
    bool is_full = total.zones > data_zones(layout);
    return report(path,
                  "%s: it would have to hold %ld%s, and has room for %ld "
                  "(`fsutil IMAGE grow %luM` enlarges it and keeps every file)",
                  is_full ? "is full" : "has no free inode",
                  (long)(is_full ? total.zones : total.inodes), is_full ? " KiB" : " files",
                  (long)(is_full ? data_zones(layout) : (int64_t)layout->inodes),
                  (unsigned long)(larger.blocks / MIB));
}

// A plan outlasts a rebuild, since that keeps inode numbers and slots.
static bool make_room(struct image *image, struct need need, const struct options *options) {
    if (need.zones == 0 && need.inodes == 0 && options->size <= image->super.zones) {
        return true;
    }
    struct need total = total_need(image, need);
    struct layout layout = choose_layout(image, total, options);
    bool is_same = layout.blocks == image->super.zones && layout.inodes == image->super.inodes;
    int64_t room = is_same ? zone_bits(image) - 1 : data_zones(&layout);
    if (total.zones <= room && (uint64_t)total.inodes <= layout.inodes) {
        return is_same || rebuild(image, &layout);
    }
    if (!image->may_have_orphans) {
        return refuse(image, &layout, total);
    }
    if (!prepare(image)) {
        return false;
    }
    alloc_reload(image);
    return make_room(image, need, options);
}

static bool refresh(struct image *image, const struct node *node) {
    struct inode inode;
    if (!inode_get(image, node->file->number, &inode)) {
        return false;
    }
    inode.disk.mode = node->mode;
    inode.disk.uid = 0;
    inode.disk.gid = 0;
    inode.disk.ctime = (uint32_t)time(NULL);
    inode_store(image, &inode);
    return true;
}

static bool drop_link(struct image *image, uint32_t number) {
    struct inode inode;
    if (!inode_get(image, number, &inode)) {
        return false;
    }
    inode.disk.links--;
    inode_store(image, &inode);
    return inode.disk.links > 0 || inode_free(image, &inode);
}

// One step, in which the name passes from what had it to `inode`.
static bool give_name(struct image *image, struct inode *dir, const struct node *node,
                      struct inode *inode) {
    const struct dir_entry *aside = node->aside;
    if (inode->disk.links >= INODE_LINKS_MAX) {
        return report(node->path, "has more than %d names", INODE_LINKS_MAX);
    }
    alloc_step(image);
    dir->disk.mtime = (uint32_t)time(NULL);
    dir->disk.ctime = dir->disk.mtime;
    if ((aside != NULL && !dir_write(image, dir, aside->slot, aside->name, aside->inode)) ||
        !dir_write(image, dir, node->slot, node->name, inode->number)) {
        return false;
    }
    if (aside != NULL) {
        report(node->path, "warning: was a plain file, which is now %s", aside->name);
    }
    inode->disk.links++;
    inode_store(image, inode);
    return node->replaces == 0 || drop_link(image, node->replaces);
}

static bool create_file(struct image *image, struct inode *dir, const struct node *node) {
    struct inode inode;
    if (!inode_create(image, node->mode, &inode)) {
        return false;
    }
    node->file->number = inode.number;
    inode.disk.zone[0] = node->device;
    if (node->status.st_mtime >= 0 && node->status.st_mtime <= UINT32_MAX) {
        inode.disk.mtime = (uint32_t)node->status.st_mtime;
    }
    bool ok = (!mode_has_zones(node->mode) || source_copy(node, image, &inode)) &&
              give_name(image, dir, node, &inode);
    if (inode.disk.links == 0) {
        inode_free(image, &inode);
    }
    return ok;
}

// A directory that exists keeps its mode and owner.
static bool act(struct image *image, struct inode *dir, struct node *node) {
    struct inode inode = {0};
    if (node->action == ACTION_REFRESH) {
        return refresh(image, node);
    }
    if (node->action == ACTION_LINK) {
        return inode_get(image, node->file->number, &inode) && give_name(image, dir, node, &inode);
    }
    if (!S_ISDIR(node->mode)) {
        return create_file(image, dir, node);
    }
    bool ok = dir_make(image, dir, node->slot, node->name, node->mode & ALLPERMS, &inode);
    node->number = inode.number;
    return ok;
}

static bool carry_out(struct image *image, const struct node *top) {
    for (size_t i = 0; i < top->count; i++) {
        struct node *node = top->children[i];
        struct inode dir;
        if (node->action != ACTION_NONE &&
            !(prepare(image) && inode_get(image, top->number, &dir) && act(image, &dir, node))) {
            return report(node->path, "not copied");
        }
        if (!carry_out(image, node)) {
            return false;
        }
    }
    return true;
}

bool copy_in(struct image *image, struct node *top, bool is_whole, const struct options *options) {
    struct need need;
    return plan_copy(image, top, options, &need) && is_whole && make_room(image, need, options) &&
           carry_out(image, top);
}
