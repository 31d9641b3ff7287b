// The address is pinned throughout, so its entry does not change while a step sleeps.
#include "mm/fault.h"

#include "abi/errno.h"
#include "core/page.h"
#include "lib/math.h"
#include "lib/string.h"
#include "mm/space.h"
#include "mm/swap.h"

// A new private page, filled from `model` or, if that is NULL, with zeros.
static void *new_page(const void *model) {
    void *page = page_take();
    if (page != NULL) {
        spin_unlock(&memory_lock);
        model != NULL ? memcpy(page, model, PAGE_SIZE) : memset(page, 0, PAGE_SIZE);
        spin_lock(&memory_lock);
    }
    return page;
}

// The segment that supplies the page, or NULL if it starts as zeros.
static const struct elf_segment *source_of(const struct space *space, const struct region *region,
                                           uintptr_t address) {
    if (region - space->regions >= REGION_STACK) {
        return NULL;
    }
    const struct elf_segment *segment = &space->text.program.segments[region - space->regions];
    bool in_file = segment->file_size > 0 && address < segment->address + segment->file_size;
    return in_file ? segment : NULL;
}

static int first_touch(struct space *space, const struct region *region, uintptr_t address,
                       pte_t *pte) {
    const struct elf_segment *segment = source_of(space, region, address);
    void *page;
    if (segment != NULL) {
        int error = text_page(&space->text, segment, address, &page);
        if (error < 0) {
            return error;
        }
        *pte = pte_make(page, PTE_PRESENT | PTE_TEXT | (region->rights & ~PTE_WRITE));
    } else {
        page = new_page(NULL);
        if (page == NULL) {
            return -ENOMEM;
        }
        if (!space_add_private(space)) {
            page_drop(page);
            return -ENOMEM;
        }
        *pte = pte_make(page, PTE_PRESENT | region->rights);
    }
    space->resident++;
    return 0;
}

static int bring_back(struct space *space, const struct region *region, pte_t *pte) {
    void *page = page_take();
    if (page == NULL) {
        return -ENOMEM;
    }
    if (!swap_read(*pte, page)) {
        page_drop(page);
        return -EIO;
    }
    swap_drop(*pte);
    *pte = pte_make(page, PTE_PRESENT | region->rights);
    space->resident++;
    return 0;
}

// Copy on write. The last process to hold a page has no need to copy it.
static int make_writable(struct space *space, const struct region *region, pte_t *pte) {
    void *old = pte_page(*pte);
    void *page = page_is_shared(old) ? new_page(old) : old;
    if (page == NULL) {
        return -ENOMEM;
    }
    bool backed = pte_is_private(*pte) || space_add_private(space);
    if (page != old) {
        page_drop(backed ? old : page);
        memory_stat.pages_copied++;
        space_changed(space);
    }
    if (!backed) {
        return -ENOMEM;
    }
    *pte = pte_make(page, PTE_PRESENT | region->rights);
    return 0;
}

static __attribute__((noinline)) int resolve(struct space *space, uintptr_t address,
                                             enum access access) {
    const struct region *region = space_region(space, address);
    if (region == NULL || !(region->rights & access)) {
        return -EFAULT;
    }
    pte_t *pte = table_make(space->root, address);
    if (pte == NULL) {
        return -ENOMEM;
    }
    memory_stat.page_faults++;
    pte_recall(pte);
    int error = 0;
    if (*pte == 0) {
        error = first_touch(space, region, round_down(address, PAGE_SIZE), pte);
    } else if (pte_is_swapped(*pte)) {
        error = bring_back(space, region, pte);
    } else if (*pte & access) {
        *pte |= PTE_ACCESSED;
        space_changed(space); // nothing else is wrong, so the TLB remembers an older entry
    }
    if (error == 0 && !(*pte & access)) {
        error = make_writable(space, region, pte);
    }
    if (region->rights & PTE_EXECUTE) {
        space_changed(space); // so that each hart runs fence.i before it next runs the process
    }
    return error;
}

int fault_handle(uintptr_t address, enum access access) {
    struct space *space = this_space();
    spin_lock(&memory_lock);
    space->pinned_start = address;
    space->pinned_end = address + 1;
    int error = resolve(space, address, access);
    space->pinned_end = 0;
    spin_unlock(&memory_lock);
    return error;
}

int fault_in(uintptr_t address, enum access access, uint8_t **page) {
    struct space *space = this_space();
    if (address >= USER_END) {
        return -EFAULT;
    }
    pte_t *pte = table_find(space->root, address);
    if (pte == NULL || !(*pte & PTE_VALID) || !(*pte & access)) {
        int error = resolve(space, address, access);
        if (error < 0) {
            return error;
        }
        pte = table_find(space->root, address);
    }
    *page = pte_page(*pte);
    return 0;
}
