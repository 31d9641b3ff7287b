// Walking a page table, as the hardware does for each address (Bach, section 6.2.2).
#include "mm/page_table.h"

#include "lib/string.h"

// The bytes of a root table that map the process.
#define USER_HALF (PAGE_SIZE / 2)

pte_t *page_table_walk(pte_t *root, uintptr_t address) {
    pte_t *level_2 = pte_in_table(root, 2, address);
    if (*level_2 == 0) {
        return NULL;
    }
    pte_t *level_1 = pte_in_table(pte_page(*level_2), 1, address);
    if (*level_1 == 0) {
        return NULL;
    }
    return pte_in_table(pte_page(*level_1), 0, address);
}

pte_t *page_table_walk_alloc(pte_t *root, uintptr_t address, enum reserve_mode mode) {
    pte_t *page_table = root;
    for (int level = ROOT_LEVEL; level > 0; level--) {
        pte_t *pte = pte_in_table(page_table, level, address);
        if (*pte == 0) {
            // This may sleep. But no other process adds or frees tables here, so *pte stays 0.
            void *new_table = page_alloc_wired_locked(mode);
            if (new_table == NULL) {
                return NULL;
            }
            *pte = pte_make(new_table, PTE_VALID);
        }
        page_table = pte_page(*pte);
    }
    return pte_in_table(page_table, 0, address);
}

void *page_table_lookup(pte_t *root, uintptr_t address, pte_t rights) {
    if (address >= USER_END) {
        return NULL;
    }
    const volatile pte_t *found = page_table_walk(root, address);
    if (found == NULL) {
        return NULL;
    }

    // Read the entry just once. The caller may not hold the lock, so another hart may change it.
    pte_t pte = *found;
    if (!(pte & PTE_VALID) || !(pte & rights)) {
        return NULL;
    }
    return pte_page(pte);
}

pte_t *page_table_new_root(void) {
    pte_t *root = boot_alloc(PAGE_SIZE);
    memcpy(root, kernel_page_table, PAGE_SIZE);
    memset(root, 0, USER_HALF);
    return root;
}

void page_table_move(pte_t *to_root, pte_t *from_root) {
    memcpy(to_root, from_root, USER_HALF);
    memset(from_root, 0, USER_HALF);
}
