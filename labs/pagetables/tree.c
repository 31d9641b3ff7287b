// The page tables of the host's tests. See tree.h.
#include "labs/pagetables/tree.h"

#include <stdlib.h>
#include <string.h>

#include "tests/host/test.h"

#define GLOBAL_BIT (1UL << 5)

// How many bytes a whole table of each level covers.
static const uintptr_t table_span[] = {2 * MIB, GIB, 512 * GIB};

static struct table *lists[SPACES];

struct table *first_table(void) {
    return lists[current - spaces];
}

long table_count(void) {
    long count = 0;
    for (const struct table *table = first_table(); table != NULL; table = table->next) {
        count++;
    }
    return count;
}

struct table *table_for(int level, uintptr_t address) {
    for (struct table *table = first_table(); table != NULL; table = table->next) {
        if (table->level == level && table->start <= address && address < table->end) {
            return table;
        }
    }
    return NULL;
}

uintptr_t entry_span(const struct table *table) {
    return table_span[table->level] / PTES_PER_TABLE;
}

size_t entry_index(const struct table *table, uintptr_t address) {
    return (address - table->start) / entry_span(table);
}

pte_t expected_entry(uintptr_t address) {
    const struct table *table = table_for(0, address);
    return table == NULL ? 0 : table->expected[entry_index(table, address)];
}

enum page_state state_of(pte_t pte) {
    static const enum page_state by_bits[] = {
        [0] = PAGE_SWAPPING_OUT,      [PTE_VALID] = PAGE_VALID,
        [PTE_SWAPPED] = PAGE_SWAPPED, [PTE_VALID | PTE_SHARED] = PAGE_VALID,
        [PTE_SHARED] = PAGE_UNMAPPED,
    };
    return pte == 0 ? PAGE_EMPTY : by_bits[pte & (PTE_VALID | PTE_SHARED | PTE_SWAPPED)];
}

const char *rights_text(pte_t flags) {
    static const char *const texts[] = {"---", "r--", "-w-", "rw-", "--x", "r-x", "-wx", "rwx"};
    return texts[(flags & PTE_RIGHTS) / PTE_READ];
}

pte_t new_entry(enum page_state state, uint64_t detail) {
    pte_t not_valid = PTE_PRESENT & ~PTE_VALID;
    switch (state) {
    case PAGE_VALID:
        return pte_make(frame_take(), detail | PTE_PRESENT);
    case PAGE_SWAPPING_OUT:
        return pte_make(frame_take(), (detail | not_valid) & ~(PTE_SHARED | PTE_ACCESSED));
    case PAGE_SWAPPED:
        return detail << PTE_NUMBER_SHIFT | PTE_SWAPPED;
    case PAGE_UNMAPPED:
        return pte_make(frame_take(), detail | not_valid | PTE_SHARED);
    default:
        return 0;
    }
}

// Puts a table of zeros in the list.
static struct table *list_table(int level, uintptr_t address, pte_t *entries) {
    struct table *table = calloc(1, sizeof *table);
    assert_non_null(table);
    table->level = level;
    table->start = address - address % table_span[level];
    table->end = table->start + table_span[level];
    table->entries = entries;

    struct table **link = &lists[current - spaces];
    while (*link != NULL && (*link)->start <= table->start) {
        link = &(*link)->next;
    }
    table->next = *link;
    *link = table;
    return table;
}

static void set_both(struct table *table, uintptr_t address, pte_t pte) {
    table->entries[entry_index(table, address)] = pte;
    table->expected[entry_index(table, address)] = pte;
}

void tree_create(void) {
    current->root = frame_take();
    struct table *root = list_table(ROOT_LEVEL, 0, current->root);

    // As in the real kernel, each entry of the upper half maps a whole GiB, and has no table.
    for (uintptr_t physical = 0; physical < PHYSICAL_LIMIT; physical += GIB) {
        pte_t flags = (PTE_PRESENT & ~PTE_USER) | PTE_RIGHTS | GLOBAL_BIT;
        set_both(root, USER_END + physical, (physical / PAGE_SIZE << PTE_NUMBER_SHIFT) | flags);
    }
}

void tree_use(int number) {
    current = &spaces[number];
    run_in(&spaces[(number + 1) % SPACES]);
}

void tree_add_tables(int lowest_level, uintptr_t address) {
    for (int level = 1; level >= lowest_level; level--) {
        if (table_for(level, address) == NULL) {
            const struct table *table = list_table(level, address, frame_take());
            set_both(table_for(level + 1, address), address, pte_make(table->entries, PTE_VALID));
        }
    }
}

static bool has_frame(pte_t pte) {
    return pte != 0 && !pte_is_swapped(pte);
}

void tree_set_entry(uintptr_t address, pte_t pte) {
    tree_add_tables(0, address);
    pte_t old = expected_entry(address);
    if (has_frame(old)) {
        frame_release(pte_page(old));
    }
    set_both(table_for(0, address), address, pte);

    int change = (int)has_frame(pte) - (int)has_frame(old);
    current->resident += (uint64_t)change;
    expected_resident[current - spaces] += (uint64_t)change;
}

static void unlist_table(struct table *table) {
    struct table **link = &lists[current - spaces];
    while (*link != table) {
        link = &(*link)->next;
    }
    *link = table->next;
    free(table);
}

void tree_remove_table(struct table *table) {
    set_both(table_for(table->level + 1, table->start), table->start, 0);
    frame_release(table->entries);
    unlist_table(table);
}

void tree_expect_freed(struct table *table) {
    struct table *parent = table_for(table->level + 1, table->start);
    if (parent != NULL) {
        parent->expected[entry_index(parent, table->start)] = 0;
    }
    frame_expect_release(table->entries);
    unlist_table(table);
}

void tree_accept_new_table(int level, uintptr_t address) {
    struct table *parent = table_for(level + 1, address);
    if (parent == NULL || table_for(level, address) != NULL) {
        return;
    }
    size_t index = entry_index(parent, address);
    pte_t pte = parent->entries[index];
    if (pte == 0) {
        return;
    }

    const char *rule = TASK_SAYS("The entry that points to it has PTE_VALID and no other flag");
    pte_t *entries = pte_page(pte);
    if (!frame_accept_as_table(entries)) {
        scenario_fail(rule,
                      "the new entry of level %d is 0x%lx, which does not point to a new table",
                      parent->level, pte);
    }
    pte_t flags = pte % (1UL << PTE_NUMBER_SHIFT);
    if (flags != PTE_VALID) {
        scenario_fail(rule, "the new entry of level %d has the flags 0x%lx", parent->level, flags);
    }
    parent->expected[index] = pte;
    list_table(level, address, entries);
}

static void compare_table(const struct table *table, const char *whose, const char *rule) {
    if (memcmp(table->entries, table->expected, PAGE_SIZE) == 0) {
        return;
    }
    size_t i = 0;
    while (table->entries[i] == table->expected[i]) {
        i++;
    }
    uintptr_t address = table->start + i * entry_span(table);
    if (address >= USER_END) {
        scenario_fail(rule, "entry %zu of the root has changed, which is the kernel's", i);
    }
    if (table->entries[i] % 256 == FREED_BYTE && table->entries[i] >> 56 == FREED_BYTE) {
        scenario_fail(rule, "%s table of level %d for 0x%lx to 0x%lx has been freed", whose,
                      table->level, table->start, table->end);
    }
    scenario_fail(rule, "%s entry of level %d for 0x%lx is 0x%lx, and should be 0x%lx", whose,
                  table->level, address, table->entries[i], table->expected[i]);
}

void expect_entries(const char *rule) {
    for (int i = 0; i < SPACES; i++) {
        const char *whose = &spaces[i] == current ? "the" : "another space's";
        for (const struct table *table = lists[i]; table != NULL; table = table->next) {
            compare_table(table, whose, rule);
        }
    }
}
