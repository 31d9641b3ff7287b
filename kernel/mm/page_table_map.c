// Mapping a page in an address space, and unmapping a range of pages (Bach, sections 6.2.2 and
// 6.5.7). space.h has the contracts.
#include "mm/page_table_range.h"
#include "mm/space.h"
#include "mm/tlb.h"

void space_map_page(struct space *space, pte_t *pte, void *page, pte_t flags) {
    *pte = pte_make(page, PTE_PRESENT | flags);
    space->resident++;
}

void space_release_pages(struct space *space, const struct region *region, uintptr_t start,
                         uintptr_t end) {
    uintptr_t address = start;
    pte_t *pte = page_table_next(space->root, &address, end);
    while (pte != NULL) {
        space_release_page(space, region, pte);
        address += PAGE_SIZE;
        pte = page_table_next(space->root, &address, end);
    }
    tlb_invalidate(space);
}
