// A hand goes round the pages of all processes. It clears the mark of a page that was used since
// it last came by, and takes one that was not.
#include "mm/swapper.h"

#include "core/page.h"
#include "mm/space.h"
#include "mm/swap.h"

#define LOOKS_PER_TURN 1024 // with the lock held

// One round clears the marks and the next takes the pages. By then, a page with its mark set again
// is taken all the same.
#define GENTLE_ROUNDS 2
#define LAST_ROUND    4

static struct {
    int proc;
    uintptr_t address;
    int rounds; // completed since it last took a page
} hand;

// Pages of one space that are on their way out.
struct batch {
    size_t count;
    uintptr_t addresses[SWAP_BATCH];
    void *pages[SWAP_BATCH];
    pte_t slots[SWAP_BATCH];
};

static bool is_pinned(const struct space *space, uintptr_t page) {
    return page + PAGE_SIZE > space->pinned_start &&
           page < __atomic_load_n(&space->pinned_end, __ATOMIC_ACQUIRE);
}

static void consider(struct space *space, pte_t *pte, struct batch *batch) {
    if (!(*pte & PTE_VALID) || (*pte & PTE_SHARED) || is_pinned(space, hand.address)) {
        return;
    }
    if ((*pte & PTE_ACCESSED) && hand.rounds <= GENTLE_ROUNDS) {
        *pte &= ~PTE_ACCESSED;
        return;
    }
    pte_t slot = *pte & PTE_TEXT ? 0 : swap_take();
    if (slot != 0 || (*pte & PTE_TEXT)) {
        batch->addresses[batch->count] = hand.address;
        batch->pages[batch->count] = pte_page(*pte);
        batch->slots[batch->count++] = slot;
        *pte = slot != 0 ? *pte ^ (PTE_VALID | PTE_LEAVING) : 0;
    }
}

static void gather(struct space *space, struct batch *batch) {
    for (int looks = 0; looks < LOOKS_PER_TURN && batch->count < SWAP_BATCH; looks++) {
        pte_t *pte = table_next(space->root, &hand.address, USER_HEAP_END);
        if (pte == NULL) {
            hand.address = 0;
            hand.proc = (hand.proc + 1) % PROC_MAX;
            hand.rounds += hand.proc == 0;
            return;
        }
        consider(space, pte, batch);
        hand.address += PAGE_SIZE;
    }
}

// Text can be read from its file again, so it needs no slot. Leaves the other pages in the batch.
static void drop_text(struct space *space, struct batch *batch) {
    size_t kept = 0;
    for (size_t i = 0; i < batch->count; i++) {
        if (batch->slots[i] == 0) {
            page_drop(batch->pages[i]);
            space->resident--;
        } else {
            batch->addresses[kept] = batch->addresses[i];
            batch->pages[kept] = batch->pages[i];
            batch->slots[kept++] = batch->slots[i];
        }
    }
    batch->count = kept;
}

// During the write the process may have taken a page back, given it up, or ended.
static void write_out(struct space *space, const struct batch *batch) {
    bool written = swap_write(batch->slots, batch->pages, batch->count);
    for (size_t i = 0; i < batch->count; i++) {
        pte_t *pte = table_find(space->root, batch->addresses[i]);
        if (pte != NULL && pte_is_leaving(*pte) && written) {
            *pte = batch->slots[i];
            page_drop(batch->pages[i]);
            space->resident--;
            hand.rounds = 0;
            continue;
        }
        if (pte != NULL) {
            pte_recall(pte);
        }
        swap_drop(batch->slots[i]);
    }
}

static void take_turn(void) {
    struct space *space = &spaces[hand.proc];
    struct batch batch = {0};
    gather(space, &batch);
    if (batch.count > 0) {
        space_revoke(space);
        drop_text(space, &batch);
    }
    if (batch.count > 0) {
        write_out(space, &batch);
    }
    spin_unlock(&memory_lock); // let interrupts and other harts in
    spin_lock(&memory_lock);
}

void swapper(void) {
    spin_lock(&memory_lock);
    for (;;) {
        page_await_shortage();
        hand.rounds = 0;
        text_trim();
        while (!page_shortage_over() && hand.rounds < LAST_ROUND) {
            take_turn();
        }
        if (!page_shortage_over() && text_trim() == 0) {
            page_refuse_waiters();
        }
    }
}
