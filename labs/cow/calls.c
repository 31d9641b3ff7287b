// The steps of a test, and what the task says of each. See calls.h.
#include "labs/cow/calls.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "abi/errno.h"
#include "labs/cow/stealer.h"
#include "labs/runner/bare/bare.h"
#include "mm/map.h"
#include "mm/segment.h"
#include "sim/chance.h"

#define STEPS_PER_CALL 100000000 // enough to look at every page of the largest region

// A call, with what was so before it.
struct call {
    int pid;
    pte_t entries[PAGES_MAX]; // any that is valid may be in a TLB
    uint64_t version;
    uint64_t pages_copied;
    uint64_t pages_swapped_in;
    bool was_disturbed; // others have taken steps during it; set when it ends
};

// What fail_request and meanwhile have asked for.
static int next_failing_request;
static void (*next_others)(int turn);

static bool others_are_running;
static int turns;
static int steps_by_others;

// The pages for which the others have changed an entry of the process that is in a call, or of the
// child that it is forking.
static bool changed_by_others[PAGES_MAX];

static void tell(const char *format, ...) __attribute__((format(printf, 1, 2)));

static void tell(const char *format, ...) {
    char line[150];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    scenario_tell("%s%s", others_are_running ? "meanwhile " : "", line);
    if (others_are_running) {
        steps_by_others++;
    }
}

// In the middle of a call the counts need not add up, so the rules wait until it ends.
static void end_step(void) {
    if (!others_are_running) {
        check_rules();
    }
}

void fail_request(int number) {
    next_failing_request = number;
}

void meanwhile(void (*others)(int turn)) {
    next_others = others;
}

// Lets the others take their steps, and sets changed_by_others. Returns whether they have set one
// of those entries to 0.
static bool take_turn(void) {
    static pte_t before[PROC_MAX][PAGES_MAX];
    for (int pid = 0; pid < PROC_MAX; pid++) {
        for (int page = 0; states[pid] == IN_CALL && page < page_count; page++) {
            before[pid][page] = entry_of(pid, page);
        }
    }
    next_others(turns++);

    bool has_cleared = false;
    for (int pid = 0; pid < PROC_MAX; pid++) {
        for (int page = 0; states[pid] == IN_CALL && page < page_count; page++) {
            pte_t after = entry_of(pid, page);
            if (after != before[pid][page]) {
                changed_by_others[page] = true;
                has_cleared = has_cleared || after == 0;
            }
        }
    }
    return has_cleared;
}

// Runs the other processes. What they copy and read is not counted against the call.
static void run_others(void) {
    struct kernel_call interrupted = kernel_call;
    struct sysinfo before = memory_stat;
    kernel_call.entry = NULL;
    bare_before_lock = NULL;
    others_are_running = true;
    if (take_turn()) {
        interrupted.entry_was_cleared = true;
    }
    others_are_running = false;
    bare_before_lock = run_others;
    memory_stat.pages_copied = before.pages_copied;
    memory_stat.pages_swapped_in = before.pages_swapped_in;
    kernel_call = interrupted;
}

static void begin_call(struct call *call, int pid, enum reserve_mode mode) {
    *call = (struct call){.pid = pid};
    for (int page = 0; page < page_count; page++) {
        call->entries[page] = entry_of(pid, page);
    }
    call->version = spaces[pid].version;
    call->pages_copied = memory_stat.pages_copied;
    call->pages_swapped_in = memory_stat.pages_swapped_in;
    kernel_call = (struct kernel_call){.pid = pid, .mode = mode};
    states[pid] = IN_CALL;
    bare_allow(STEPS_PER_CALL);

    if (!others_are_running) {
        kernel_call.failing_request = next_failing_request;
        bare_before_lock = next_others != NULL ? run_others : NULL;
        turns = 0;
        steps_by_others = 0;
        memset(changed_by_others, 0, sizeof changed_by_others);
    }
}

static void check_tlb(const struct call *call) {
    if (spaces[call->pid].version != call->version) {
        return;
    }
    for (int page = 0; page < page_count; page++) {
        pte_t before = call->entries[page];
        pte_t after = entry_of(call->pid, page);
        bool lost_page = !(after & PTE_VALID) || pte_page(after) != pte_page(before);
        bool lost_right = (before & PTE_RIGHTS & ~after) != 0;
        if ((before & PTE_VALID) && (lost_page || lost_right)) {
            scenario_fail(TASK_SAYS("If a valid entry loses a right, or its page, call "
                                    "tlb_invalidate for its space"),
                          "process %d's TLB may still have the old entry for %s", call->pid,
                          pages[page].name);
        }
    }
}

// Returns whether others have changed the entries for a page during a call that has just ended.
static bool was_changed(const struct call *call, int page) {
    return call->was_disturbed && changed_by_others[page];
}

static void end_call(struct call *call) {
    kernel_call.entry = NULL;
    call->was_disturbed = !others_are_running && steps_by_others > 0;
    if (!others_are_running) {
        bare_before_lock = NULL;
        next_failing_request = 0;
        next_others = NULL;
    }
    if (bare_locks_held() > 0) {
        scenario_fail(TASK_SAYS("space_copy has to take and release that lock"),
                      "the call returns with a spinlock held");
    }
    states[call->pid] = IDLE;
    check_tlb(call);
}

// Faults.

static bool allows(pte_t pte, enum access access) {
    return (pte & PTE_VALID) && (pte & access);
}

// Returns whether an entry stands for a page in RAM that the process can have back.
static bool has_page(pte_t pte) {
    return (pte & PTE_VALID) || pte_is_swapping_out(pte);
}

static void check_fault_result(const struct call *call, int page, enum access access, int result) {
    if (!(views[call->pid][page].rights & access)) {
        if (result != -EFAULT) {
            scenario_fail(NULL, "the region forbids that, so the fault should return -EFAULT");
        }
        return;
    }
    if (kernel_call.failed_name == NULL) {
        if (result != 0) {
            scenario_fail(NULL, "the fault should return 0, but returns %d", result);
        }
        return;
    }

    // If the others have left, a fault may find that it can do without what it was refused.
    bool did_without = call->was_disturbed && result == 0;
    if (result != kernel_call.failed_error && !did_without) {
        scenario_fail(TASK_SAYS("A fault then returns -ENOMEM if it got no page or reservation, "
                                "-EIO if swap_read failed, and otherwise the error that the file "
                                "or the segment gave"),
                      "it returns %d, and should return %d", result, kernel_call.failed_error);
    }
}

// Checks which page a fault has left a process with, if nobody else has run meanwhile.
static void check_page_given(const struct call *call, int page, enum access access,
                             bool was_shared) {
    const char *name = pages[page].name;
    pte_t before = call->entries[page];
    pte_t after = entry_of(call->pid, page);
    if (!allows(after, access)) {
        scenario_fail(NULL, "the fault returns 0, but the entry for %s still forbids the access",
                      name);
    }

    bool is_same_page = has_page(before) && pte_page(before) == pte_page(after);
    if (has_page(before) && !pages[page].is_shared && !(access == ACCESS_STORE && was_shared)) {
        const char *rule =
            TASK_SAYS("the process keeps the page, and nothing is allocated or copied");
        if (pte_is_swapping_out(before)) {
            rule = TASK_SAYS("A fault on an entry that is swapping out takes the same page back");
        }
        if (!is_same_page || kernel_call.pages_allocated > 0) {
            scenario_fail(rule, "a new page is allocated for %s", name);
        }
    }

    bool is_from_file = pages[page].is_whole && (before == 0 || pte_is_unmapped(before));
    if (is_from_file && access != ACCESS_STORE && !(after & PTE_SHARED)) {
        scenario_fail(TASK_SAYS("Map the file's own page with map_file_page"),
                      "the process gets a copy of %s, though it has not stored into it", name);
    }

    bool was_taken_back = pte_is_swapping_out(before) && access != ACCESS_STORE;
    bool is_files = pages[page].file != NULL && (after & PTE_SHARED);
    if (!was_taken_back && !is_files && (after & PTE_RIGHTS) != views[call->pid][page].rights) {
        scenario_fail(TASK_SAYS("all the rights of its region"), "the entry for %s is %s, not %s",
                      name, rights_text(after), rights_text(views[call->pid][page].rights));
    }
}

// Checks what a fault has added to pages_copied.
static void check_copies(const struct call *call, int page, enum access access, int result) {
    pte_t before = call->entries[page];
    pte_t after = entry_of(call->pid, page);
    uint64_t counted = memory_stat.pages_copied - call->pages_copied;
    bool is_private_store = result == 0 && access == ACCESS_STORE && !pages[page].is_shared;
    bool has_copied = is_private_store && has_page(before) && pte_page(after) != pte_page(before);

    // vfault may copy a file's page itself, or map it and leave the copy to pfault.
    bool is_from_file = pages[page].is_whole && (before == 0 || pte_is_unmapped(before));
    if (is_private_store && is_from_file && counted == 1) {
        return;
    }
    if (pages[page].is_shared && counted > 0) {
        scenario_fail(TASK_SAYS("In a shared region it copies nothing"), "it counts a copy of %s",
                      pages[page].name);
    }

    // If others have run, pfault may have made a copy and then dropped it, and that one may count.
    // If the file has taken the page away, pfault may have left the new page to vfault.
    if (call->was_disturbed && access == ACCESS_STORE && (has_page(before) || is_from_file)) {
        bool must_count = has_copied && !was_changed(call, page);
        uint64_t fewest = must_count ? 1 : 0;
        uint64_t most = (uint64_t)(kernel_call.pages_allocated - kernel_call.pages_unused);
        if (counted >= fewest && counted <= most) {
            return;
        }
    }
    if (counted != has_copied) {
        scenario_fail(TASK_SAYS("Add 1 to memory_stat.pages_copied for each copy that pfault "
                                "makes, and for nothing else"),
                      "it rises by %jd, and should rise by %d", (intmax_t)counted, has_copied);
    }
}

// Brings a page in as a system call does.
static int fault_for_kernel(uintptr_t address) {
    struct space *space = this_space();
    uint8_t *page = NULL;
    spin_lock(&memory_lock);
    space->pinned_start = address;
    space->pinned_end = address + 1;
    int result = fault_in(address, ACCESS_STORE, &page);
    space->pinned_end = 0;
    spin_unlock(&memory_lock);
    return result;
}

// Returns whether the fault succeeded.
static bool take_fault(int pid, int page, enum access access, size_t offset, bool by_kernel) {
    struct call call;
    begin_call(&call, pid, RESERVE_EMERGENCY);
    pte_t before = call.entries[page];
    bool was_shared = has_page(before) && frame_references[frame_at(pte_page(before))] > 1;
    uintptr_t address = pages[page].address + offset;
    kernel_call.entry = page_table_walk(spaces[pid].root, address);
    kernel_call.entry_at_unlock = before;
    int result = by_kernel ? fault_for_kernel(address) : fault_handle(address, access);
    end_call(&call);

    check_fault_result(&call, page, access, result);
    if (result == 0 && !call.was_disturbed) {
        check_page_given(&call, page, access, was_shared);
    }
    check_copies(&call, page, access, result);
    return result == 0;
}

// Does what the processor does: it repeats an instruction for as long as its faults succeed.
static void use_page(int pid, int page, enum access access, bool by_kernel) {
    size_t offsets[] = {0, PAGE_SIZE - 1, (size_t)chance_below(PAGE_SIZE)};
    size_t offset = ONE_OF(offsets);
    while (!allows(entry_of(pid, page), access)) {
        if (!take_fault(pid, page, access, offset, by_kernel)) {
            return;
        }
    }
    end_step();

    uint8_t *bytes = pte_page(entry_of(pid, page));
    check_contents(pid, page, bytes);
    if (access == ACCESS_STORE) {
        bytes[offset] += (uint8_t)chance_between(1, UINT8_MAX);
        model_store(pid, page, offset, bytes[offset]);
    }
}

// A step that needed no fault must not leave its hazards to the next.
static void end_use(void) {
    if (!others_are_running) {
        next_failing_request = 0;
        next_others = NULL;
    }
    end_step();
}

void touch(int pid, int page, enum access access) {
    const char *verb = "loads from";
    if (access == ACCESS_STORE) {
        verb = "stores into";
    } else if (access == ACCESS_FETCH) {
        verb = "executes";
    }
    tell("process %d %s %s", pid, verb, pages[page].name);
    use_page(pid, page, access, false);
    end_use();
}

void load(int pid, int page) {
    touch(pid, page, ACCESS_LOAD);
}

void store(int pid, int page) {
    touch(pid, page, ACCESS_STORE);
}

void store_many(int pid, int first, int count) {
    tell("process %d stores into %d pages from %s", pid, count, pages[first].name);
    for (int page = first; page < first + count; page++) {
        use_page(pid, page, ACCESS_STORE, false);
    }
    end_use();
}

void kernel_store(int pid, int page) {
    tell("process %d calls read into %s", pid, pages[page].name);
    use_page(pid, page, ACCESS_STORE, true);
    end_use();
}

// Fork and exit.

static bool are_alike(const struct region *a, const struct region *b) {
    return a->start == b->start && a->end == b->end && a->rights == b->rights &&
           a->flags == b->flags && a->inode == b->inode && a->segment == b->segment &&
           a->offset == b->offset && a->limit == b->limit;
}

static void check_layout(const struct space *parent, const struct space *child) {
    const struct region *copy = child->regions;
    for (const struct region *region = parent->regions; region != NULL; region = region->next) {
        if (copy == NULL || !are_alike(region, copy)) {
            scenario_fail(TASK_SAYS("The child gets a region like each of the parent's"),
                          "it has none like that at 0x%jx", (uintmax_t)region->start);
        }
        copy = copy->next;
    }
    if (copy != NULL) {
        scenario_fail(NULL, "the child has a region at 0x%jx that the parent lacks",
                      (uintmax_t)copy->start);
    }
    if (child->program != parent->program || child->heap_start != parent->heap_start ||
        child->brk != parent->brk || child->stack_top != parent->stack_top) {
        scenario_fail(TASK_SAYS("the parent's program, heap_start, brk and stack_top"),
                      "the child lacks one of those");
    }
}

// Two entries that stand for the same page or slot have these bits in common.
static pte_t what_it_stands_for(pte_t pte) {
    return pte & (PTE_SWAPPED | ~0UL << PTE_NUMBER_SHIFT);
}

// Compares both processes' entries for a page with the parent's from before the fork.
static void check_entry_shared(const struct call *call, int child, int page) {
    pte_t before = call->entries[page];
    const int pids[] = {call->pid, child};
    for (int i = 0; i < 2; i++) {
        pte_t after = entry_of(pids[i], page);
        if (what_it_stands_for(after) != what_it_stands_for(before)) {
            scenario_fail(TASK_SAYS("the child gets one that stands for the same page or slot"),
                          "process %d's entry for %s %s", pids[i], pages[page].name,
                          after == 0 ? "is 0" : "stands for another");
        }
        if ((before & PTE_SHARED) && (after & PTE_RIGHTS) != (before & PTE_RIGHTS)) {
            scenario_fail(TASK_SAYS("Fork leaves the rights of an entry with PTE_SHARED as they "
                                    "are, and gives the child the same"),
                          "process %d's entry for %s has others", pids[i], pages[page].name);
        }
        if (has_page(before) && (before & ~after & (PTE_READ | PTE_EXECUTE))) {
            scenario_fail(TASK_SAYS("Fork takes no right from an entry but PTE_WRITE"),
                          "process %d's entry for %s has lost another", pids[i], pages[page].name);
        }
    }
}

// Returns how many tables lie under one of level 2 or 1.
static int count_tables(const pte_t *table, int level) {
    int count = 0;
    for (int i = 0; i < PTES_PER_TABLE; i++) {
        if (table[i] != 0) {
            count += 1 + (level > 1 ? count_tables(pte_page(table[i]), level - 1) : 0);
        }
    }
    return count;
}

static void check_child(const struct call *call, int child) {
    const struct space *parent = &spaces[call->pid];
    check_layout(parent, &spaces[child]);
    if (kernel_call.pages_allocated > 0 || memory_stat.pages_copied != call->pages_copied ||
        memory_stat.pages_swapped_in != call->pages_swapped_in) {
        scenario_fail(TASK_SAYS("Fork copies no page, and brings none into RAM"),
                      "it allocates or reads a page, or counts a copy");
    }
    for (int page = 0; page < page_count; page++) {
        if (!was_changed(call, page)) {
            check_entry_shared(call, child, page);
        }
    }

    int parent_tables = count_tables(parent->root, ROOT_LEVEL);
    int child_tables = count_tables(spaces[child].root, ROOT_LEVEL);
    if (child_tables > parent_tables) {
        scenario_fail(TASK_SAYS("allocate no page table for an entry that is 0"),
                      "the child has %d tables, and the parent only %d", child_tables,
                      parent_tables);
    }
}

static bool is_empty(const struct space *space) {
    return space->regions == NULL && space->program == NULL &&
           count_tables(space->root, ROOT_LEVEL) == 0;
}

bool fork_process(int parent, int child) {
    tell("process %d forks process %d", parent, child);
    uint64_t child_version = spaces[child].version;
    struct call call;
    states[child] = IN_CALL;
    begin_call(&call, parent, RESERVE_NORMAL);
    int result = space_copy(&spaces[child], &spaces[parent]);
    end_call(&call);

    if (kernel_call.failed_name != NULL) {
        if (result != -ENOMEM || !is_empty(&spaces[child])) {
            scenario_fail(
                TASK_SAYS("space_copy returns -ENOMEM, and leaves the child's space empty"),
                "it returns %d, and the space is %s", result,
                is_empty(&spaces[child]) ? "empty" : "not empty");
        }
        states[child] = EXITED;
        end_step();
        return false;
    }

    if (result != 0) {
        scenario_fail(NULL, "space_copy should return 0, but returns %d", result);
    }
    check_child(&call, child);
    if (spaces[child].version == child_version) {
        scenario_fail(TASK_SAYS("Invalidate the child's TLB too"), "that is not done");
    }
    model_fork(parent, child);
    states[child] = IDLE;
    end_step();
    return true;
}

void exit_process(int pid) {
    tell("process %d exits", pid);
    struct call call;
    begin_call(&call, pid, RESERVE_NORMAL);
    space_clear(&spaces[pid]);
    end_call(&call);
    if (!is_empty(&spaces[pid])) {
        scenario_fail(NULL, "space_clear should leave the space empty, but does not");
    }
    states[pid] = EXITED;
    end_step();
}

// munmap and mprotect.

void unmap(int pid, int page) {
    tell("process %d unmaps %s", pid, pages[page].name);
    uintptr_t address = pages[page].address;
    struct call call;
    begin_call(&call, pid, RESERVE_NORMAL);
    spin_lock(&memory_lock);
    bool removed = space_remove_range(&spaces[pid], address, address + PAGE_SIZE);
    spin_unlock(&memory_lock);
    end_call(&call);
    if (!removed) {
        scenario_fail(NULL, "space_remove_range should succeed, but fails");
    }
    model_unmap(pid, page);
    end_step();
}

// mm/map_range.c calls these two. Here a protection is given as the rights themselves, shifted.
pte_t map_rights(int protection) {
    return (pte_t)protection * PTE_READ;
}

bool is_user_range(uintptr_t address, size_t size) {
    return address < USER_END && size <= USER_END - address;
}

static void call_mprotect(int pid, int first, int last, pte_t rights) {
    size_t size = pages[last].address + PAGE_SIZE - pages[first].address;
    struct call call;
    begin_call(&call, pid, RESERVE_NORMAL);
    int result = mprotect(pages[first].address, size, (int)(rights / PTE_READ));
    end_call(&call);
    if (result != 0) {
        scenario_fail(NULL, "mprotect should return 0, but returns %d", result);
    }
    for (int page = first; page <= last; page++) {
        views[pid][page].rights = rights;
    }
    end_step();
}

void protect(int pid, int page, pte_t rights) {
    tell("process %d sets the rights of %s to %s", pid, pages[page].name, rights_text(rights));
    call_mprotect(pid, page, page, rights);
}

void protect_range(int pid, int first, int last, pte_t rights) {
    tell("process %d sets the rights of %s up to %s to %s", pid, pages[first].name,
         pages[last].name, rights_text(rights));
    call_mprotect(pid, first, last, rights);
}

// The page stealer and the files.

void begin_steal(int pid, int page) {
    if (stealer_begin(&spaces[pid], pages[page].address)) {
        tell("the page stealer %s process %d's %s",
             entry_of(pid, page) == 0 ? "takes" : "starts to write", pid, pages[page].name);
        end_step();
    }
}

void finish_steals(void) {
    if (stealer_finish()) {
        tell("the page stealer's writes end");
        end_step();
    }
}

void steal(int pid, int page) {
    begin_steal(pid, page);
    finish_steals();
}

void begin_steal_from_segment(int page) {
    const void *own_page = owners_page(page);
    if (own_page == NULL || frame_references[frame_at(own_page)] > 1) {
        return;
    }
    if (stealer_begin(&pages[page].segment->space, (uintptr_t)pages[page].offset)) {
        tell("the page stealer starts to write the segment's own %s", pages[page].name);
        end_step();
    }
}

void take_away(int page, bool discard) {
    tell("the file %s %s", discard ? "takes away and discards" : "takes away", pages[page].name);
    file_take_page_away(pages[page].file, (int)(pages[page].offset / PAGE_SIZE), discard);
    end_step();
}
