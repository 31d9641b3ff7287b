// The rules that always hold. They are checked by going through every page table, counting what its
// entries stand for, and comparing that with the counts that the kernel has kept.
#include <string.h>

#include "labs/cow/model.h"
#include "labs/cow/stealer.h"
#include "mm/region_list.h"
#include "mm/segment.h"

#define RULE_SHARED_BIT                                                                            \
    TASK_SAYS("An entry has PTE_SHARED just if its page is a file's or a segment's own")

// What the kernel's counts should be.
static struct {
    int frames[FRAMES_MAX];
    int slots[SLOTS_MAX];
    uint64_t reservations;
    int regions;
} wanted;

// Counts what one entry of level 0 stands for. Returns whether that is a page in RAM.
static bool count_entry(struct space *space, uintptr_t address, pte_t pte) {
    const struct region *region = region_find(&space->regions, address);
    if (region == NULL) {
        scenario_fail(TASK_SAYS("It gives up the entry's reference, and sets the entry to 0"),
                      "an entry is left at 0x%jx, where there is no region", (uintmax_t)address);
    }
    bool is_reserved_with_region = (region->flags & REGION_RESERVED) != 0;
    bool is_private_page = (pte & PTE_SHARED) == 0;
    if (is_private_page && !is_reserved_with_region) {
        wanted.reservations++;
    }

    if (slot_named(pte) >= 0 && !(pte & PTE_VALID)) {
        wanted.slots[slot_named(pte)]++;
        return false;
    }
    int frame = frame_at(pte_page(pte));
    if (frame < 0 || pte_is_swapped(pte) || frame_is_table(frame)) {
        scenario_fail(NULL, "the entry for 0x%jx is 0x%jx, which is neither a page nor a slot",
                      (uintmax_t)address, (uintmax_t)pte);
    }
    wanted.frames[frame]++;
    return true;
}

// Counts all that lies under a table, whose first address is `start`. Returns the pages in RAM.
static uint64_t count_table(struct space *space, const pte_t *table, int level, uintptr_t start) {
    uint64_t resident = 0;
    for (uintptr_t i = 0; i < PTES_PER_TABLE; i++) {
        if (table[i] == 0) {
            continue;
        }
        uintptr_t address = start + (i << (PAGE_OFFSET_BITS + PTE_INDEX_BITS * level));
        if (level == 0) {
            resident += count_entry(space, address, table[i]);
            continue;
        }
        int frame = frame_at(pte_page(table[i]));
        if (frame < 0 || frame_references[frame] == 0 || !frame_is_table(frame)) {
            scenario_fail(NULL, "the page table is damaged at 0x%jx", (uintmax_t)address);
        }
        wanted.frames[frame]++;
        resident += count_table(space, pte_page(table[i]), level - 1, address);
    }
    return resident;
}

// Returns how many pages the space has in RAM.
static uint64_t count_space(struct space *space) {
    for (const struct region *region = space->regions; region != NULL; region = region->next) {
        wanted.regions++;
        if (region->flags & REGION_RESERVED) {
            wanted.reservations += region_pages(region);
        }
    }
    return count_table(space, space->root, ROOT_LEVEL, 0);
}

// Sets `wanted`, and the number of pages that each process has in RAM.
static void count_everything(uint64_t *resident) {
    memset(&wanted, 0, sizeof wanted);
    for (int pid = 0; pid < PROC_MAX; pid++) {
        if (states[pid] != UNUSED) {
            resident[pid] = count_space(&spaces[pid]);
        }
    }
    for (struct segment *segment = segments; segment < segments + SEGMENTS_MAX; segment++) {
        if (segment->references > 0) {
            wanted.frames[frame_at(segment->space.root)]++;
            count_space(&segment->space);
        }
    }
    for (int i = 0; i < host_file_count; i++) {
        for (int index = 0; index < FILE_PAGES; index++) {
            if (host_files[i].pages[index] != NULL) {
                wanted.frames[frame_at(host_files[i].pages[index])]++;
            }
        }
    }
    stealer_count_slots(wanted.slots);
}

// Checks the count of the page or the slot that an entry stands for.
static void check_references(int pid, int page, pte_t pte) {
    int slot = slot_named(pte);
    if (slot >= 0) {
        if (slot_references[slot] != wanted.slots[slot]) {
            scenario_fail(RULE_SLOT_REFERENCES,
                          "the count of process %d's slot for %s is %d, and should be %d", pid,
                          pages[page].name, slot_references[slot], wanted.slots[slot]);
        }
        return;
    }
    int frame = frame_at(pte_page(pte));
    if (frame_references[frame] != wanted.frames[frame]) {
        scenario_fail(RULE_PAGE_REFERENCES,
                      "the count of process %d's page for %s is %d, and should be %d", pid,
                      pages[page].name, frame_references[frame], wanted.frames[frame]);
    }
}

// Checks the bits of an entry that is valid or swapping out.
static void check_bits(int pid, int page, pte_t pte) {
    const char *name = pages[page].name;
    if (pte_is_swapping_out(pte) && !stealer_is_writing(&spaces[pid], pages[page].address)) {
        scenario_fail(TASK_SAYS("The child's entry is never left swapping out"),
                      "process %d's entry for %s lacks PTE_VALID, and no write is under way for it",
                      pid, name);
    }
    if (!(pte & PTE_USER) || ((pte & PTE_WRITE) && !(pte & PTE_DIRTY))) {
        scenario_fail(TASK_SAYS("the entry gets PTE_PRESENT"),
                      "process %d's entry for %s lacks some of those bits", pid, name);
    }
    if (pte & PTE_RIGHTS & ~views[pid][page].rights) {
        scenario_fail(TASK_SAYS("An entry never has a right that its region lacks"),
                      "process %d's entry for %s is %s, and its region %s", pid, name,
                      rights_text(pte), rights_text(views[pid][page].rights));
    }

    bool is_owners = pte_page(pte) == owners_page(page);
    if (is_owners && !(pte & PTE_SHARED)) {
        scenario_fail(RULE_SHARED_BIT, "process %d's entry for %s lacks it", pid, name);
    }
    if (!is_owners && (pte & PTE_SHARED)) {
        scenario_fail(RULE_SHARED_BIT, "process %d's entry for %s has it, with another page", pid,
                      name);
    }
    if (!is_owners && pages[page].is_shared) {
        scenario_fail(TASK_SAYS("In a shared region it copies nothing"),
                      "process %d has a page of its own for %s", pid, name);
    }
}

// Checks an entry that allows a store, or will once it is taken back from the page stealer.
static void check_writable(int pid, int page, pte_t pte) {
    if (!pages[page].is_shared && wanted.frames[frame_at(pte_page(pte))] > 1) {
        scenario_fail(TASK_SAYS("an entry has PTE_WRITE only if no other entry and no file has its "
                                "page"),
                      "process %d can store into %s, which is shared", pid, pages[page].name);
    }
    bool is_shared_file = pages[page].is_shared && pages[page].file != NULL;
    if (is_shared_file && !pages[page].file->dirty[pages[page].offset / PAGE_SIZE]) {
        scenario_fail(TASK_SAYS("which is how a file learns that its page is dirty"),
                      "process %d can store into %s, and the file takes it for clean", pid,
                      pages[page].name);
    }
}

void check_contents(int pid, int page, const uint8_t *bytes) {
    const uint8_t *expected = expected_bytes(pid, page);
    if (memcmp(bytes, expected, PAGE_SIZE) == 0) {
        return;
    }
    size_t at = 0;
    while (bytes[at] == expected[at]) {
        at++;
    }

    const char *rule = RULE_CONTENTS;
    bool never_stored = views[pid][page].bytes == NULL && !pages[page].is_shared;
    if (never_stored && pages[page].file == NULL) {
        rule = TASK_SAYS("give the process a new page of zeros");
    } else if (never_stored && !pages[page].is_whole) {
        rule = TASK_SAYS("with the bytes that the file has for it and zeros elsewhere");
    }
    scenario_fail(rule, "for process %d, byte %zu of %s is 0x%02x, and should be 0x%02x", pid, at,
                  pages[page].name, bytes[at], expected[at]);
}

static void check_page(int pid, int page) {
    pte_t pte = entry_of(pid, page);
    if (pte != 0) {
        check_references(pid, page, pte);
    }
    if (pte == 0 || pte_is_unmapped(pte)) {
        if (views[pid][page].bytes != NULL) {
            scenario_fail(RULE_CONTENTS, "process %d has lost its entry for %s", pid,
                          pages[page].name);
        }
        return;
    }

    if (pte_is_swapped(pte)) {
        check_contents(pid, page, slot_bytes(slot_named(pte)));
        return;
    }
    check_bits(pid, page, pte);
    if (pte & PTE_WRITE) {
        check_writable(pid, page, pte);
    }
    check_contents(pid, page, pte_page(pte));
}

// Checks the pages and slots that no process can reach.
static void check_leaks(void) {
    for (int frame = 0; frame < frames_used; frame++) {
        if (frame_references[frame] != wanted.frames[frame]) {
            scenario_fail(RULE_PAGE_REFERENCES, "%s that no process maps has a count of %d, not %d",
                          frame_is_table(frame) ? "a page table" : "a page",
                          frame_references[frame], wanted.frames[frame]);
        }
    }
    for (int slot = 0; slot < slots_used; slot++) {
        if (slot_references[slot] != wanted.slots[slot]) {
            scenario_fail(RULE_SLOT_REFERENCES,
                          "a slot that no entry names has a count of %d, not %d",
                          slot_references[slot], wanted.slots[slot]);
        }
    }
    if (memory_stat.reserved_pages != wanted.reservations) {
        scenario_fail(RULE_RESERVATIONS, "%ju pages are reserved, and %ju should be",
                      (uintmax_t)memory_stat.reserved_pages, (uintmax_t)wanted.reservations);
    }
    if (regions_in_use != wanted.regions) {
        scenario_fail(NULL, "%d regions are allocated, but the spaces have %d", regions_in_use,
                      wanted.regions);
    }
}

// An inode has a reference for each region that maps it, and for each process that runs it.
static void check_inode(const struct inode *ip) {
    int running = 0;
    int mapping = 0;
    for (const struct space *space = spaces; space < spaces + PROC_MAX; space++) {
        running += space->program == ip;
        for (const struct region *region = space->regions; region != NULL; region = region->next) {
            mapping += region->inode == ip;
        }
    }
    if (ip->references != running + mapping || ip->executing != running) {
        scenario_fail(TASK_SAYS("The child gets a region like each of the parent's, and the "
                                "parent's program"),
                      "an inode that %d processes run and %d regions map has %d references, and "
                      "`executing` is %d",
                      running, mapping, ip->references, ip->executing);
    }
}

void check_rules(void) {
    uint64_t resident[PROC_MAX] = {0};
    count_everything(resident);
    for (int pid = 0; pid < PROC_MAX; pid++) {
        for (int page = 0; states[pid] == IDLE && page < page_count; page++) {
            check_page(pid, page);
        }
    }
    check_leaks();
    for (int pid = 0; pid < PROC_MAX; pid++) {
        if (spaces[pid].resident != resident[pid]) {
            scenario_fail(TASK_SAYS("A space's resident counts its entries that are neither 0 nor "
                                    "swapped"),
                          "process %d's is %jd, and should be %ju", pid,
                          (intmax_t)spaces[pid].resident, (uintmax_t)resident[pid]);
        }
    }
    for (int i = 0; i < host_file_count; i++) {
        check_inode(&host_files[i].inode);
    }
}
