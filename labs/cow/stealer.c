// A page stealer that a test can stop half way. See stealer.h.
#include "labs/cow/stealer.h"

#include <string.h>

#include "labs/cow/machine.h"
#include "mm/swap.h"
#include "mm/tlb.h"

static struct swap_write {
    struct space *space;
    uintptr_t address;
    void *page;
    pte_t slot;
} writes[SLOTS_MAX];
static int write_count;

// Returns NULL if the entry, or the whole space, is not there.
static pte_t *find_entry(const struct space *space, uintptr_t address) {
    if (space->regions == NULL) {
        return NULL;
    }
    return page_table_walk(space->root, address);
}

bool stealer_is_writing(const struct space *space, uintptr_t address) {
    for (int i = 0; i < write_count; i++) {
        if (writes[i].space == space && writes[i].address == address) {
            return true;
        }
    }
    return false;
}

// Returns false if swap is full.
static bool begin_write(struct space *space, uintptr_t address, pte_t *pte) {
    pte_t slot = swap_alloc();
    if (slot == 0) {
        return false;
    }
    writes[write_count++] = (struct swap_write){space, address, pte_page(*pte), slot};
    memcpy(slot_bytes(slot_named(slot)), pte_page(*pte), PAGE_SIZE);
    *pte &= ~(PTE_VALID | PTE_ACCESSED);
    return true;
}

bool stealer_begin(struct space *space, uintptr_t address) {
    pte_t *pte = find_entry(space, address);
    if (pte == NULL || *pte == 0 || pte_is_swapped(*pte)) {
        return false;
    }
    if (space_is_pinned(space, address) || stealer_is_writing(space, address)) {
        return false;
    }
    int frame = frame_at(pte_page(*pte));
    if (frame < 0 || frame_references[frame] == 0) {
        misuse(RULE_PAGE_REFERENCES, "the page stealer finds an entry whose page is not in use");
    }

    bool has_begun = true;
    spin_lock(&memory_lock);
    if (*pte & PTE_SHARED) {
        page_release_locked(pte_page(*pte));
        *pte = 0;
        space->resident--;
    } else {
        has_begun = begin_write(space, address, pte);
    }
    tlb_shootdown(space);
    spin_unlock(&memory_lock);
    return has_begun;
}

bool stealer_finish(void) {
    spin_lock(&memory_lock);
    for (const struct swap_write *write = writes; write < writes + write_count; write++) {
        pte_t *pte = find_entry(write->space, write->address);
        if (pte != NULL && pte_is_swapping_out(*pte)) {
            *pte = write->slot;
            page_release_locked(write->page);
            write->space->resident--;
        } else {
            swap_release(write->slot);
        }
    }
    spin_unlock(&memory_lock);

    bool had_writes = write_count > 0;
    write_count = 0;
    return had_writes;
}

void stealer_count_slots(int *counts) {
    for (int i = 0; i < write_count; i++) {
        counts[slot_named(writes[i].slot)]++;
    }
}
