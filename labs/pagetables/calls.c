// Calls the student's functions on page tables, and judges what they do. See calls.h.
#include "labs/pagetables/calls.h"

#include <stdio.h>

#include "lib/math.h"
#include "mm/page_table_range.h"

// A step is a stretch of code without a branch. These allow far more than any right answer takes.
#define STEPS_PER_CALL  20000
#define STEPS_PER_ENTRY 100

#define SPEED_RULE                                                                                 \
    TASK_SAYS("Where a table is missing, step over all the addresses that it would cover at once")
#define RELEASE_RULE                                                                               \
    TASK_SAYS("It calls space_release_page for each entry of the range that is not 0")

// The region that space_release_pages is given.
static struct region whole_region;

long steps_for_whole_tree(void) {
    return table_count() * PTES_PER_TABLE * STEPS_PER_ENTRY;
}

// Preparing the tree.

void given_tables(int lowest_level, uintptr_t address) {
    scenario_tell("0x%lx gets its tables down to level %d", address, lowest_level);
    tree_add_tables(lowest_level, address);
}

void given_page(uintptr_t address, enum page_state state, uint64_t detail) {
    static const char *const names[] = {"0", "valid", "swapping out", "swapped", "unmapped"};
    if (state == PAGE_EMPTY || state == PAGE_SWAPPED) {
        scenario_tell("the entry of 0x%lx becomes %s", address, names[state]);
    } else {
        scenario_tell("the entry of 0x%lx becomes %s, %s", address, names[state],
                      rights_text(detail));
    }
    tree_set_entry(address, new_entry(state, detail));
}

void given_not_accessed(uintptr_t address) {
    scenario_tell("it loses PTE_ACCESSED");
    pte_t pte = expected_entry(address);
    frame_share(pte_page(pte));
    tree_set_entry(address, pte & ~PTE_ACCESSED);
}

void given_pages(uintptr_t start, uintptr_t end, uintptr_t stride) {
    scenario_tell("a page is mapped at every 0x%lx bytes from 0x%lx to 0x%lx", stride, start, end);
    pte_t pte = new_entry(PAGE_VALID, PTE_READ);
    for (uintptr_t address = start; address < end; address += stride) {
        frame_share(pte_page(pte));
        tree_set_entry(address, pte);
    }
    frame_release(pte_page(pte));
}

// Calls `visit` for each page of a range whose entry should not be 0, in order. Returns how many.
static long visit_pages(uintptr_t start, uintptr_t end, void (*visit)(uintptr_t address)) {
    long count = 0;
    for (const struct table *table = first_table(); table != NULL; table = table->next) {
        for (size_t i = 0; table->level == 0 && i < PTES_PER_TABLE; i++) {
            uintptr_t address = table->start + i * PAGE_SIZE;
            if (table->expected[i] != 0 && start <= address && address < end) {
                visit(address);
                count++;
            }
        }
    }
    return count;
}

static void clear_entry(uintptr_t address) {
    tree_set_entry(address, 0);
}

void given_no_pages(uintptr_t start, uintptr_t end) {
    if (visit_pages(start, end, clear_entry) > 0) {
        scenario_tell("the entries from 0x%lx to 0x%lx become 0", start, end);
    }
}

// Calls `visit` for each table that covers only addresses of a range, those of level 0 first.
static void visit_tables(uintptr_t start, uintptr_t end, void (*visit)(struct table *table)) {
    for (int level = 0; level < ROOT_LEVEL; level++) {
        struct table *following;
        for (struct table *table = first_table(); table != NULL; table = following) {
            following = table->next;
            if (table->level == level && start <= table->start && table->end <= end) {
                visit(table);
            }
        }
    }
}

void given_no_tables(uintptr_t start, uintptr_t end) {
    scenario_tell("the tables from 0x%lx to 0x%lx are freed", start, end);
    visit_pages(start, end, clear_entry);
    visit_tables(start, end, tree_remove_table);
}

// Step 1.

// Returns where the entry of level 0 for an address is, or NULL.
static pte_t *place_of_entry(uintptr_t address) {
    const struct table *table = table_for(0, address);
    return table == NULL ? NULL : &table->entries[entry_index(table, address)];
}

static void describe_pointer(char *text, size_t size, const pte_t *pte) {
    snprintf(text, size, "%p, which is no entry of the tree", (const void *)pte);
    if (pte == NULL) {
        snprintf(text, size, "NULL");
    }
    for (const struct table *table = first_table(); table != NULL; table = table->next) {
        size_t index = ((uintptr_t)pte - (uintptr_t)table->entries) / sizeof *pte;
        if (index < PTES_PER_TABLE) {
            snprintf(text, size, "the entry of level %d for 0x%lx", table->level,
                     table->start + index * entry_span(table));
        }
    }
}

static void expect_pointer(const char *rule, const pte_t *returned, const pte_t *wanted) {
    if (returned != wanted) {
        char returned_text[80];
        char wanted_text[80];
        describe_pointer(returned_text, sizeof returned_text, returned);
        describe_pointer(wanted_text, sizeof wanted_text, wanted);
        scenario_fail(rule, "the call returns %s, in place of %s", returned_text, wanted_text);
    }
}

void try_walk(uintptr_t address) {
    scenario_tell("page_table_walk(0x%lx)", address);
    call_begin(true, STEPS_PER_CALL, NULL);
    const pte_t *pte = page_table_walk(current->root, address);
    call_end();

    const char *rule = TASK_SAYS("It returns NULL if a table on the way is missing");
    if (place_of_entry(address) != NULL) {
        rule = TASK_SAYS("returns a pointer to the entry of level 0 for an address, whatever that "
                         "entry holds");
    }
    expect_pointer(rule, pte, place_of_entry(address));
}

void try_lookup(uintptr_t address, pte_t rights, bool with_lock) {
    scenario_tell("page_table_lookup(0x%lx, %s)%s", address, rights_text(rights),
                  with_lock ? " with the lock" : "");
    call_begin(with_lock, STEPS_PER_CALL, NULL);
    const void *page = page_table_lookup(current->root, address, rights);
    call_end();

    const char *rule = TASK_SAYS("if its entry is valid and has at least one of the rights that "
                                 "are asked for. Otherwise it returns NULL");
    if (address >= USER_END) {
        rule = TASK_SAYS("No address from USER_END up has a page");
    }
    pte_t entry = expected_entry(address);
    bool is_allowed = state_of(entry) == PAGE_VALID && (entry & rights) != 0;
    if (!is_allowed && page != NULL) {
        scenario_fail(rule, "the call returns %p, in place of NULL", page);
    }
    if (is_allowed && page == NULL) {
        scenario_fail(rule, "the call returns NULL for the entry 0x%lx", entry);
    }
    if (is_allowed && page != pte_page(entry)) {
        scenario_fail(TASK_SAYS("returns the kernel's address for the start of the page"),
                      "the call returns %p, in place of %p", page, pte_page(entry));
    }
}

// Step 2.

#define LEAK_RULE TASK_SAYS("may stay in the tree or be freed, but must not be lost")

long tables_missing(uintptr_t start, uintptr_t end) {
    if (start == end) {
        return 0;
    }
    long missing = (long)(divide_up(end, 2 * MIB) - start / (2 * MIB));
    for (const struct table *table = first_table(); table != NULL; table = table->next) {
        if (table->level == 0 && table->start < end && start < table->end) {
            missing--;
        }
    }
    return missing;
}

// How many tables of both levels a range lacks.
static long pages_needed(uintptr_t start, uintptr_t end) {
    long needed = tables_missing(start, end);
    for (uintptr_t gib = start / GIB; start < end && gib <= (end - 1) / GIB; gib++) {
        if (table_for(1, gib * GIB) == NULL) {
            needed++;
        }
    }
    return needed;
}

static void accept_new_tables(uintptr_t start, uintptr_t end) {
    for (uintptr_t part = start / (2 * MIB); start < end && part <= (end - 1) / (2 * MIB); part++) {
        tree_accept_new_table(1, part * 2 * MIB);
        tree_accept_new_table(0, part * 2 * MIB);
    }
}

// Returns a remark such as ", 2 frames free" for a step, or nothing if there are plenty.
static const char *shortage_text(long free_pages) {
    static char text[40];
    snprintf(text, sizeof text, ", with frames for %ld", free_pages);
    return free_pages == PLENTY ? "" : text;
}

void try_walk_alloc(uintptr_t address, enum reserve_mode mode, long free_pages) {
    scenario_tell("page_table_walk_alloc(0x%lx, %s)%s", address,
                  mode == RESERVE_NORMAL ? "RESERVE_NORMAL" : "RESERVE_EMERGENCY",
                  shortage_text(free_pages));
    long needed = pages_needed(address, address + 1);
    call_begin(true, STEPS_PER_CALL, NULL);
    allocator.pages_left = free_pages;
    allocator.mode = mode;
    allocator.mode_rule = TASK_SAYS("from page_alloc_wired_locked, with the caller's mode");
    const pte_t *pte = page_table_walk_alloc(current->root, address, mode);

    const char *rule =
        TASK_SAYS("first makes the tables that are missing on the way, and no others");
    accept_new_tables(address, address + 1);
    expect_entries(rule);
    expect_references(needed > free_pages ? LEAK_RULE : rule);
    call_end();
    if (needed > free_pages) {
        expect_pointer(TASK_SAYS("If there is no page for a table, return NULL"), pte, NULL);
    } else if (place_of_entry(address) == NULL) {
        scenario_fail(rule, "afterwards the address has no table of level 0");
    } else {
        expect_pointer(rule, pte, place_of_entry(address));
    }
}

void try_alloc_range(uintptr_t start, uintptr_t end, long free_pages, long may_wire) {
    if (may_wire < 0) {
        scenario_tell("page_may_wire refuses even 0");
    } else if (may_wire != PLENTY) {
        scenario_tell("page_may_wire allows %ld", may_wire);
    }
    scenario_tell("page_table_alloc_range(0x%lx, 0x%lx)%s", start, end, shortage_text(free_pages));
    long missing = tables_missing(start, end);
    long needed = pages_needed(start, end);
    call_begin(true, STEPS_PER_CALL * (long)((end - start) / (2 * MIB) + 2), NULL);
    allocator.pages_left = free_pages;
    allocator.may_wire = may_wire;
    allocator.mode = RESERVE_NORMAL;
    allocator.mode_rule = TASK_SAYS("with the mode RESERVE_NORMAL");
    bool succeeded = page_table_alloc_range(current->root, start, end);

    if (missing == 0 && !succeeded) {
        scenario_fail(TASK_SAYS("If it lacks none, return true"), "the call returns false");
    }
    if (missing > 0 && missing > may_wire) {
        if (succeeded || allocator.pages_given > 0) {
            scenario_fail(TASK_SAYS("If page_may_wire refuses that number, return false and "
                                    "allocate nothing"),
                          "it lacks %ld, and the call allocates %ld and returns %s", missing,
                          allocator.pages_given, succeeded ? "true" : "false");
        }
        call_end();
        return;
    }
    const char *rule =
        TASK_SAYS("makes all the tables that the pages of a range need, and no others");
    accept_new_tables(start, end);
    expect_entries(rule);
    expect_references(needed > free_pages ? LEAK_RULE : rule);
    call_end();
    if (needed > free_pages && succeeded) {
        scenario_fail(TASK_SAYS("It returns true, or false if there is no page for one of them"),
                      "the range lacks %ld tables, and the call returns true", needed);
    }
    if (needed <= free_pages && !succeeded) {
        scenario_fail(rule,
                      "the call returns false, though the %ld of level 0 that it lacks can be had",
                      missing);
    }
    if (succeeded && tables_missing(start, end) > 0) {
        scenario_fail(rule, "afterwards the range still lacks %ld of level 0",
                      tables_missing(start, end));
    }
}

void try_map_page(uintptr_t address, pte_t flags) {
    scenario_tell("space_map_page(the entry of 0x%lx, %s%s)", address, rights_text(flags),
                  flags & PTE_SHARED ? " and PTE_SHARED" : "");
    tree_add_tables(0, address);
    struct table *table = table_for(0, address);
    pte_t mapped = new_entry(PAGE_VALID, flags);
    table->expected[entry_index(table, address)] = mapped;
    expected_resident[current - spaces]++;

    call_begin(true, STEPS_PER_CALL, NULL);
    space_map_page(current, place_of_entry(address), pte_page(mapped), flags);
    expect_entries(TASK_SAYS("makes an entry point to a page, with the flags that it is given and "
                             "those of PTE_PRESENT"));
    expect_resident(TASK_SAYS("It adds one to the space's count of resident pages"));
    expect_references(TASK_SAYS("The caller's reference to the page passes to the entry"));
    call_end();
}

// Step 3.

static uintptr_t lowest_page;

static void note_lowest(uintptr_t address) {
    lowest_page = min(lowest_page, address);
}

void try_next(uintptr_t start, uintptr_t end) {
    scenario_tell("page_table_next(0x%lx, 0x%lx)", start, end);
    lowest_page = USER_END;
    visit_pages(start - start % PAGE_SIZE, end, note_lowest);
    const pte_t *wanted = place_of_entry(lowest_page);

    uintptr_t address = start;
    call_begin(true, steps_for_whole_tree(), SPEED_RULE);
    const pte_t *pte = page_table_next(current->root, &address, end);
    call_end();

    const char *rule = TASK_SAYS("If there is none, it returns NULL and leaves *address as it was");
    if (wanted == NULL) {
        expect_pointer(rule, pte, NULL);
    } else {
        expect_pointer(
            TASK_SAYS("finds the first entry of level 0 that is not 0, from the page that "
                      "*address lies in up to end"),
            pte, wanted);
        rule = TASK_SAYS("sets *address to the start of that entry's page");
    }
    uintptr_t wanted_address = wanted == NULL ? start : lowest_page;
    if (address != wanted_address) {
        scenario_fail(rule, "*address becomes 0x%lx, in place of 0x%lx", address, wanted_address);
    }
}

// Step 4.

static long entries_released;

// The real one, in mm/space.c, also gives back the swap slot and the reservation.
void space_release_page(struct space *space, const struct region *region, pte_t *pte) {
    if (space != current || region != &whole_region) {
        fail_in_call(RELEASE_RULE, "that function is not given the caller's space and region");
    }
    if (!spin_held(&memory_lock)) {
        fail_in_call(LOCK_RULE, "space_release_page is called without that lock");
    }
    if (pte == NULL || *pte == 0) {
        fail_in_call(RELEASE_RULE, "that function is given %s",
                     pte == NULL ? "a null pointer" : "an entry that is 0");
    }
    if (!pte_is_swapped(*pte)) {
        page_release_locked(pte_page(*pte));
        space->resident--;
    }
    *pte = 0;
    entries_released++;
}

static void expect_released(uintptr_t address) {
    struct table *table = table_for(0, address);
    pte_t *expected = &table->expected[entry_index(table, address)];
    if (state_of(*expected) != PAGE_SWAPPED) {
        frame_expect_release(pte_page(*expected));
        expected_resident[current - spaces]--;
    }
    *expected = 0;
}

void try_release_pages(uintptr_t start, uintptr_t end) {
    scenario_tell("space_release_pages(0x%lx, 0x%lx)", start, end);
    whole_region = (struct region){.start = 0, .end = USER_END, .rights = RW};
    long count = visit_pages(start, end, expect_released);

    entries_released = 0;
    call_begin(true, steps_for_whole_tree() + count * STEPS_PER_CALL, SPEED_RULE);
    space_release_pages(current, &whole_region, start, end);
    expect_entries(RELEASE_RULE);
    if (entries_released != count) {
        scenario_fail(RELEASE_RULE, "there are %ld such entries, and it is called for %ld", count,
                      entries_released);
    }
    if (count > 0 && !tlb_invalidated[current - spaces]) {
        scenario_fail(TASK_SAYS("if you have released any, call tlb_invalidate for that space"),
                      "that is not done");
    }
    call_end();
}

// Step 5.

void try_free_range(uintptr_t start, uintptr_t end) {
    scenario_tell("page_table_free_range(0x%lx, 0x%lx)", start, end);
    long steps = 2 * steps_for_whole_tree();
    visit_tables(start, end, tree_expect_freed);

    call_begin(true, steps, SPEED_RULE);
    page_table_free_range(current->root, start, end);
    const char *rule =
        TASK_SAYS("frees each table of level 1 or 0 that covers only addresses of the "
                  "range, and sets the entry that pointed to it to 0. Every other "
                  "table stays");
    expect_entries(rule);
    expect_references(rule);
    call_end();
}
