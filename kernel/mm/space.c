// Address spaces: what fork, exec and exit do to a whole one, and how a page is taken out of one
// (Bach, sections 6.2 and 9.2.1).
#include "mm/space.h"

#include "abi/errno.h"
#include "fs/inode/inode.h"
#include "mm/page_table_range.h"
#include "mm/region_list.h"
#include "mm/swap.h"
#include "mm/tlb.h"

struct space spaces[PROC_MAX];
struct space *running_in[PROC_MAX];

void space_init(void) {
    region_init();
    for (int slot = 0; slot < PROC_MAX; slot++) {
        spaces[slot].root = page_table_new_root();
        running_in[slot] = &spaces[slot];
    }
}

void space_release_page(struct space *space, const struct region *region, pte_t *pte) {
    if (page_has_own_reservation(region, *pte)) {
        unreserve_pages(1);
    }
    if (pte_is_swapped(*pte)) {
        swap_release(*pte);
    } else {
        page_release_locked(pte_page(*pte));
        space->resident--;
    }
    *pte = 0;
}

bool space_is_pinned(const struct space *space, uintptr_t address) {
    return address + PAGE_SIZE > space->pinned_start &&
           address < __atomic_load_n(&space->pinned_end, __ATOMIC_ACQUIRE);
}

void space_detach_regions(struct space *space, uintptr_t start, uintptr_t end) {
    // Pass the regions below the range, and note where the last of them ends.
    uintptr_t gap_start = 0;
    struct region **link = &space->regions;
    while (*link != NULL && (*link)->end <= start) {
        gap_start = (*link)->end;
        link = &(*link)->next;
    }

    while (*link != NULL && (*link)->start < end) {
        detachreg(space, link);
    }

    // The gap between the remaining regions may be wider than the range. None of it needs tables.
    uintptr_t gap_end = *link != NULL ? (*link)->start : USER_END;
    page_table_free_range(space->root, gap_start, gap_end);
}

bool space_remove_range(struct space *space, uintptr_t start, uintptr_t end) {
    if (!region_split(space, start, end)) {
        return false;
    }
    space_detach_regions(space, start, end);
    return true;
}

// Keeps a reference to the program's inode, and counts the space among those that run it.
static void attach_program(struct space *space, struct inode *ip) {
    space->program = idup(ip);
    __atomic_add_fetch(&ip->executing, 1, __ATOMIC_RELAXED);
}

static void release_program(struct space *space) {
    if (space->program != NULL) {
        __atomic_sub_fetch(&space->program->executing, 1, __ATOMIC_RELAXED);
        iput(space->program);
        space->program = NULL;
    }
}

int space_set_program(struct space *space, struct inode *ip) {
    if (__atomic_load_n(&ip->writers, __ATOMIC_RELAXED) > 0) {
        return -ETXTBSY;
    }
    attach_program(space, ip);
    return 0;
}

static void copy_layout(struct space *to, const struct space *from) {
    to->heap_start = from->heap_start;
    to->brk = from->brk;
    to->stack_top = from->stack_top;
}

int space_copy(struct space *child, struct space *parent) {
    int error = 0;
    spin_lock(&memory_lock);
    for (const struct region *region = parent->regions; region != NULL; region = region->next) {
        if (!dupreg(child, parent, region)) {
            error = -ENOMEM;
            break;
        }
    }
    tlb_invalidate(parent); // its pages have become copy-on-write
    tlb_invalidate(child);
    spin_unlock(&memory_lock);

    if (error < 0) {
        space_clear(child);
        return error;
    }
    copy_layout(child, parent);
    attach_program(child, parent->program);
    return 0;
}

void space_clear(struct space *space) {
    spin_lock(&memory_lock);
    space_detach_regions(space, 0, USER_END);
    spin_unlock(&memory_lock);
    release_program(space);
}

void space_move(struct space *to, struct space *from) {
    spin_lock(&memory_lock);
    page_table_move(to->root, from->root);
    to->regions = from->regions;
    from->regions = NULL;
    to->program = from->program;
    from->program = NULL;
    copy_layout(to, from);
    tlb_invalidate(to);
    spin_unlock(&memory_lock);
}

bool space_create(struct space *space) {
    space->root = page_alloc_wired_locked(RESERVE_NORMAL);
    return space->root != NULL;
}

void space_destroy_locked(struct space *space) {
    if (space->root != NULL) {
        space_detach_regions(space, 0, USER_END);
        page_release_locked(space->root);
        space->root = NULL;
    }
}

void space_destroy(struct space *space) {
    spin_lock(&memory_lock);
    space_destroy_locked(space);
    spin_unlock(&memory_lock);
    release_program(space);
}
