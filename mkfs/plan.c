#include "plan.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "path.h"
#include "report.h"
#include "source.h"

#define RANKS (24L * 60 * 60) // the times of 1 January 1970, at which no user wrote a file

struct plan {
    struct image *image;
    const struct options *options;
    struct need now, most;

    // By inode number.
    uint8_t *claimed;     // a map of those that are some node's file
    uint16_t *names_lost; // so far
};

// A directory as the plan leaves it.
struct listing {
    const struct node *node;
    struct dir_list list;
    uint32_t slots;
    uint8_t *taken; // a map of those that it has in the image
    uint32_t next;  // no slot before this one is free
};

static void take(struct plan *plan, int64_t zones, int64_t inodes) {
    plan->now.zones += zones;
    plan->now.inodes += inodes;
    plan->most.zones = plan->now.zones > plan->most.zones ? plan->now.zones : plan->most.zones;
    plan->most.inodes = plan->now.inodes > plan->most.inodes ? plan->now.inodes : plan->most.inodes;
}

static uint32_t take_slot(struct plan *plan, struct listing *listing) {
    while (listing->next < listing->slots && bit_test(listing->taken, listing->next)) {
        listing->next++;
    }
    uint64_t offset = (uint64_t)listing->next * entry_size(&plan->image->super);
    if (listing->next >= listing->slots && offset % BLOCK_SIZE == 0) {
        struct zone_count count = {.end = (uint32_t)(offset / BLOCK_SIZE)};
        zone_count_add(&count, count.end, 1);
        take(plan, count.zones, 0);
    }
    return listing->next++;
}

static int name_order(const void *name, const void *entry) {
    return strcmp(name, ((const struct dir_entry *)entry)->name);
}

static const struct dir_entry *look_up(const struct listing *listing, const char *name) {
    const struct dir_list *list = &listing->list;
    return list->count == 0
               ? NULL
               : bsearch(name, list->entries, list->count, sizeof *list->entries, name_order);
}

static bool lose_name(struct plan *plan, const struct inode *old) {
    struct zone_count count = {0};
    if (++plan->names_lost[old->number] != old->disk.links) {
        return true;
    }
    bool ok = inode_count_zones(plan->image, old, &count);
    take(plan, -(int64_t)count.zones, -1);
    return ok;
}

static bool may_reuse(struct plan *plan, const struct node *node, const struct inode *old) {
    // With a second name, the inode could be a user's, who must not be handed a setuid file.
    bool is_ours = old->disk.links == 1 || old->disk.mode == node->mode;
    if (!is_ours || (old->disk.mode & S_IFMT) != (node->mode & S_IFMT) ||
        bit_test(plan->claimed, old->number)) {
        return false;
    }
    return !mode_has_zones(node->mode) || source_equals(node, plan->image, old);
}

static bool plan_creation(struct plan *plan, struct node *node) {
    struct zone_count count = {0};
    node->action = ACTION_CREATE;
    if (node->leads_out && !plan->options->quiet) {
        char shown[4 * BLOCK_SIZE];
        report(node->path,
               "warning: is a link to %s, outside the tree, which is not copied with it",
               printable(node->target, shown, sizeof shown));
    }
    bool ok = !mode_has_zones(node->mode) || source_count_zones(node, &count);
    take(plan, count.zones, 1);
    return ok;
}

// `old` has the node's name now; its number is 0 if nothing has.
static bool plan_file(struct plan *plan, struct node *node, const struct inode *old) {
    struct node *file = node->file;
    bool is_first = !file->is_planned;
    file->is_planned = true;
    if (is_first && old->number != 0 && may_reuse(plan, node, old)) {
        bool is_right = old->disk.mode == node->mode && old->disk.uid == 0 && old->disk.gid == 0;
        node->action = is_right ? ACTION_NONE : ACTION_REFRESH;
        file->number = old->number;
        bit_assign(plan->claimed, old->number, true);
    }
    if (old->number != 0 && old->number == file->number) {
        return true;
    }
    node->action = ACTION_LINK;
    node->replaces = old->number;
    return (!is_first || plan_creation(plan, node)) && (old->number == 0 || lose_name(plan, old));
}

// Output that was sent to a device before the image had it made a plain file of that name.
static bool is_in_the_way(const struct plan *plan, const struct node *node,
                          const struct inode *old) {
    bool is_device = S_ISCHR(node->mode) || S_ISBLK(node->mode);
    return is_device && S_ISREG(old->disk.mode) && !plan->options->keep;
}

static void set_aside(const struct listing *listing, struct node *node,
                      const struct dir_entry *entry) {
    struct dir_entry *aside = memcpy(allocate(1, sizeof *aside), entry, sizeof *aside);
    snprintf(aside->name, sizeof aside->name, "%s.old", node->name);
    for (unsigned copy = 2;
         look_up(listing, aside->name) != NULL || tree_find(listing->node, aside->name) != NULL;
         copy++) {
        snprintf(aside->name, sizeof aside->name, "%s.%u", node->name, copy);
    }
    node->aside = aside;
}

static bool outranks(const struct plan *plan, const struct node *node, const struct inode *old) {
    return plan->options->ranked && !S_ISDIR(node->mode) && !S_ISDIR(old->disk.mode) &&
           old->disk.mtime <= node->status.st_mtime && node->status.st_mtime < RANKS;
}

static bool plan_children(struct plan *plan, struct node *dir);

static bool plan_child(struct plan *plan, struct listing *listing, struct node *node) {
    const struct dir_entry *entry = look_up(listing, node->name);
    struct inode old = {0};
    if (entry != NULL && node->keep && node->count == 0 && node->device == 0 &&
        !plan->options->ranked) {
        return true;
    }
    if (entry != NULL && !inode_get(plan->image, entry->inode, &old)) {
        return false;
    }
    bool displaces = entry != NULL && is_in_the_way(plan, node, &old);
    if (displaces && old.disk.size > 0) {
        set_aside(listing, node, entry);
        entry = NULL;
        old = (struct inode){0};
    }
    bool merges = S_ISDIR(node->mode) && S_ISDIR(old.disk.mode);
    if (entry != NULL && node->keep && !merges && !displaces && !outranks(plan, node, &old)) {
        return true;
    }
    if (entry != NULL && S_ISDIR(node->mode) != S_ISDIR(old.disk.mode)) {
        return report(node->path, "%s of that name (remove it there)",
                      S_ISDIR(node->mode) ? "is a directory, but the image has a file"
                                          : "the image has a directory");
    }
    node->slot = entry != NULL ? entry->slot : take_slot(plan, listing);
    if (!S_ISDIR(node->mode)) {
        return plan_file(plan, node, &old);
    }
    node->number = old.number;
    if (!merges) {
        node->action = ACTION_CREATE;
        take(plan, 1, 1);
    }
    return plan_children(plan, node);
}

static bool plan_children(struct plan *plan, struct node *dir) {
    struct listing listing = {.node = dir, .next = DIR_DOT_SLOTS};
    struct inode inode = {0};
    if (dir->number != 0 && (!inode_get(plan->image, dir->number, &inode) ||
                             !dir_list(plan->image, &inode, &listing.list))) {
        return false;
    }
    listing.slots = inode.disk.size / entry_size(&plan->image->super);
    listing.taken = allocate(listing.slots / 8 + 1, 1);
    for (size_t i = 0; i < listing.list.count; i++) {
        bit_assign(listing.taken, listing.list.entries[i].slot, true);
    }
    bool ok = true;
    for (size_t i = 0; i < dir->count; i++) {
        struct node *child = dir->children[i];
        ok = path_name_fits(plan->image, child->path, child->name) && ok;
        ok = plan_child(plan, &listing, child) && ok;
    }
    free(listing.taken);
    free(listing.list.entries);
    return ok;
}

bool plan_copy(struct image *image, struct node *top, const struct options *options,
               struct need *need) {
    struct plan plan = {
        .image = image,
        .options = options,
        .claimed = allocate(image->super.inodes / 8 + 1, 1),
        .names_lost = allocate(image->super.inodes + 1, sizeof *plan.names_lost),
    };
    tree_join_links(top);
    bool ok = plan_children(&plan, top) && !image->disk.failed;
    *need = plan.most;
    free(plan.claimed);
    free(plan.names_lost);
    return ok;
}
