// The tests of each step of the task, each a short story. calls.h has the steps that they are made
// of, and every step checks its own result and the rules. drawn.c has longer stories.
#include "labs/cow/calls.h"
#include "lib/math.h"
#include "mm/region_list.h"
#include "sim/chance.h"
#include "tests/host/test.h"

#define READ_WRITE (PTE_READ | PTE_WRITE)

// Step 1.

TEST(zero_a_load_or_a_store_gets_a_page_of_zeros) {
    int heap = add_region(HEAP, 3);
    load(1, heap);
    store(1, heap + 1);
    store(1, heap);
    kernel_store(1, heap + 2);
}

TEST(zero_a_page_has_the_rights_of_its_region) {
    int constants = add_region(CONSTANTS, 1);
    int code = add_region(CODE, 2);
    load(1, constants);
    store(1, constants);
    touch(1, code, ACCESS_FETCH);
    store(1, code + 1);
}

// Step 2.

TEST(exit_frees_the_pages_that_were_touched) {
    int heap = add_region(HEAP, 4);
    int constants = add_region(CONSTANTS, 2);
    store(1, heap);
    load(1, heap + 3);
    load(1, constants + 1);
    exit_process(1);
}

TEST(exit_and_munmap_free_a_page_only_once) {
    int heap = add_region(HEAP, 3);
    store_many(1, heap, 3);
    unmap(1, heap + 1);
    load(1, heap + 1);
    exit_process(1);
}

TEST(exit_leaves_the_heap_able_to_grow_and_shrink) {
    int heap = add_region(HEAP, 1);
    uintptr_t end = pages[heap].address + PAGE_SIZE;
    spin_lock(&memory_lock);
    assert_true(growreg(&spaces[1], end, end + PAGE_SIZE, 0));
    assert_non_null(region_find(&spaces[1].regions, end));
    assert_int_equal(memory_stat.reserved_pages, 2);
    assert_true(growreg(&spaces[1], end + PAGE_SIZE, end, 0));
    assert_null(region_find(&spaces[1].regions, end));
    spin_unlock(&memory_lock);
    exit_process(1);
}

TEST(exit_leaves_the_limit_on_regions_in_force) {
    const int share_of_table = FRAMES_MAX / 2 / 4; // as region.c works it out
    for (int i = 1; i <= share_of_table; i++) {
        add_region_at(HEAP, 1, i * PAGE_SIZE, 1);
    }
    spin_lock(&memory_lock);
    assert_null(allocreg(&spaces[1], spaces[1].regions));
    spin_unlock(&memory_lock);
    exit_process(1);
}

// Step 3.

TEST(fork_shares_a_page) {
    int heap = add_region(HEAP, 1);
    store(1, heap);
    fork_process(1, 2);
    load(2, heap);
    exit_process(1);
    exit_process(2);
}

TEST(fork_shares_the_touched_pages_of_every_region) {
    int heap = add_region(HEAP, 5);
    add_region(HEAP, 2);
    int constants = add_region(CONSTANTS, 2);
    int code = add_region(CODE, 2);
    store(1, heap + 1);
    store(1, heap + 4);
    load(1, constants);
    store(1, code + 1);
    fork_process(1, 2);
    store(2, heap + 2);
    load(1, heap + 2);
    exit_process(2);
}

TEST(fork_shares_a_page_that_is_shared_already) {
    int heap = add_region(HEAP, 2);
    store(1, heap);
    fork_process(1, 2);
    store(1, heap + 1);
    fork_process(1, 3);
    fork_process(2, 4);
    exit_process(1);
    fork_process(4, 1);
}

TEST(fork_shares_a_page_that_has_no_rights_just_now) {
    int heap = add_region(HEAP, 2);
    store_many(1, heap, 2);
    protect(1, heap, 0);
    fork_process(1, 2);
    protect(2, heap, PTE_READ);
    load(2, heap);
}

TEST(fork_needs_no_page_and_no_region) {
    int heap = add_region(HEAP, 1);
    fork_process(1, 2);
    unmap(1, heap);
    fork_process(1, 3);
}

TEST(fork_reaches_the_lowest_and_the_highest_page) {
    int lowest = add_region_at(HEAP, 1, 0, 1);
    int highest = add_region_at(HEAP, 1, USER_END - PAGE_SIZE, 1);
    store(1, lowest);
    store(1, highest);
    fork_process(1, 2);
    exit_process(1);
}

TEST(fork_shares_a_thousand_pages) {
    int count = chance_between(1030, 1200);
    int heap = add_region(HEAP, count);
    store_many(1, heap, count);
    fork_process(1, 2);
    exit_process(1);
    exit_process(2);
}

TEST(fork_copies_hundreds_of_regions) {
    int count = chance_between(260, 300);
    for (int i = 1; i <= count; i++) {
        add_region_at(HEAP, 1, 2 * i * PAGE_SIZE, 1);
    }
    store_many(1, 0, count);
    fork_process(1, 2);
}

// A region without rights gets no tables from attachreg.
TEST(fork_allocates_no_tables_for_a_huge_gap) {
    int heap = add_region_at(HEAP, 1, PAGE_SIZE, 1);
    struct region gap = {.start = 1UL << 32, .end = 1UL << 33};
    spin_lock(&memory_lock);
    assert_true(attachreg(&spaces[1], &gap));
    spin_unlock(&memory_lock);
    store(1, heap);
    fork_process(1, 2);
}

// Step 4.

TEST(copy_the_first_to_store_copies_and_the_last_does_not) {
    int heap = add_region(HEAP, 2);
    store_many(1, heap, 2);
    fork_process(1, 2);
    store(2, heap);
    store(1, heap);
    store(1, heap + 1);
    kernel_store(2, heap + 1);
    exit_process(2);
    exit_process(1);
}

TEST(copy_nothing_once_the_others_have_gone) {
    int heap = add_region(HEAP, 1);
    store(1, heap);
    fork_process(1, 2);
    fork_process(2, 3);
    exit_process(1);
    unmap(3, heap);
    store(2, heap);
}

TEST(copy_keeps_the_right_to_execute) {
    int code = add_region(CODE, 1);
    store(1, code);
    fork_process(1, 2);
    store(2, code);
    store(1, code);
}

TEST(copy_waits_until_a_region_is_writable) {
    int heap = add_region(HEAP, 1);
    store(1, heap);
    protect(1, heap, PTE_READ);
    fork_process(1, 2);
    store(2, heap);
    protect(2, heap, READ_WRITE);
    store(2, heap);
    store(1, heap);
}

TEST(copy_once_for_each_of_many_sharers_but_the_last) {
    int heap = add_region(HEAP, 1);
    store(1, heap);
    for (int child = 2; child < PROC_MAX; child++) {
        fork_process(chance_between(1, child - 1), child);
    }
    for (int pid = 1; pid < PROC_MAX; pid++) {
        store(pid, heap);
    }
}

TEST(copy_hundreds_of_pages) {
    int count = chance_between(260, 300);
    int heap = add_region(HEAP, count);
    store_many(1, heap, count);
    fork_process(1, 2);
    store_many(2, heap, count);
    store_many(1, heap, count);
}

TEST(copy_after_each_of_hundreds_of_forks) {
    int heap = add_region(HEAP, 2);
    store_many(1, heap, 2);
    for (int i = 0; i < 300; i++) {
        fork_process(1, 2);
        store(chance_between(1, 2), heap);
        exit_process(2);
    }
    store(1, heap + 1);
}

// Step 5.

TEST(files_text_is_the_files_own_page) {
    int text = add_region(TEXT, 3);
    touch(1, text + 1, ACCESS_FETCH);
    fork_process(1, 2);
    load(2, text + 2);
    store(2, text + 1);
    exit_process(1);
    exit_process(2);
}

TEST(files_data_ends_in_zeros) {
    int data = add_region(DATA, 3);
    int shifted = add_region(SHIFTED_DATA, 3);
    for (int i = 0; i < 3; i++) {
        load(1, data + i);
        store(1, shifted + i);
    }
}

// The file's bytes begin and end at the edge of a page, next to it, or far from it.
static const off_t data_offsets[] = {-4095, -1800, -1, 0, 1, 4095, 4096};
static const off_t data_ends[] = {1, 3000, 4095, 4096, 4097, 8192}; // from the region's start

static void use_data_at_offset(int number) {
    off_t offset = data_offsets[number];
    for (size_t i = 0; i < ARRAY_LENGTH(data_ends); i++) {
        off_t limit = offset + data_ends[i];
        if (limit <= 0) {
            continue; // exec gives a region no file unless that has some bytes for it
        }
        int data = add_data_region(3, offset, limit);
        scenario_tell("the region of %s has offset %jd and limit %jd", pages[data].name,
                      (intmax_t)offset, (intmax_t)limit);
        fork_process(1, 2);
        for (int page = data; page < page_count; page++) {
            load(1, page);
            store(2, page);
        }
        exit_process(2);
    }
}

TEST(files_data_begins_and_ends_anywhere_in_a_page) {
    int count = ARRAY_LENGTH(data_offsets);
    scenarios_run((struct scenarios){count, .begin = use_data_at_offset});
}

TEST(files_a_private_store_does_not_reach_the_file) {
    int data = add_region(DATA, 1);
    fork_process(1, 2);
    fork_process(1, 3);
    store(1, data);
    load(2, data);
    store(2, data);
    load(3, data);
}

TEST(files_a_copy_of_a_files_page_is_shared_by_fork_like_any_other) {
    int data = add_region(DATA, 2);
    store_many(1, data, 2);
    fork_process(1, 2);
    store_many(2, data, 2);
    store_many(1, data, 2);
}

TEST(files_a_shared_store_makes_the_page_dirty) {
    int shared = add_region(SHARED_FILE, 2);
    load(1, shared);
    store(1, shared + 1);
    fork_process(1, 2);
    store(2, shared);
    store(1, shared);
    store(2, shared + 1);
}

TEST(files_a_segment_is_shared) {
    int segment = add_region(SEGMENT, 2);
    load(1, segment);
    fork_process(1, 2);
    store(2, segment);
    store(2, segment + 1);
    load(1, segment + 1);
    protect(1, segment, PTE_READ);
    protect(1, segment, READ_WRITE);
    store(1, segment);
    exit_process(1);
    exit_process(2);
}

TEST(files_a_page_that_was_taken_away_is_found_afresh) {
    int data = add_region(DATA, 1);
    int shared = add_region(SHARED_FILE, 1);
    load(1, data);
    store(1, shared);
    take_away(data, true);
    take_away(shared, false);
    fork_process(1, 2);
    fork_process(1, 3);
    load(1, data);
    store(2, data);
    load(1, shared);
    store(2, shared);
    exit_process(3);
}

// Step 7.

TEST(swap_a_page_comes_back_with_the_rights_of_its_region) {
    int first = add_region(HEAP, 1);
    add_region(CONSTANTS, 1);
    add_region(CODE, 1);
    add_region(DATA, 2);
    for (int page = first; page < page_count; page++) {
        load(1, page);
        store(1, page);
        steal(1, page);
        load(1, page);
    }
}

TEST(swap_exit_frees_slots_and_pages_that_are_swapping_out) {
    int heap = add_region(HEAP, 2);
    store_many(1, heap, 2);
    steal(1, heap);
    begin_steal(1, heap + 1);
    exit_process(1);
    finish_steals();
}

TEST(swap_fork_shares_a_slot) {
    int heap = add_region(HEAP, 1);
    store(1, heap);
    steal(1, heap);
    fork_process(1, 2);
    fork_process(2, 3);
    store(2, heap);
    exit_process(1);
    load(3, heap);
}

TEST(swap_a_page_that_is_taken_back_is_still_copy_on_write) {
    int heap = add_region(HEAP, 3);
    store_many(1, heap, 2);
    fork_process(1, 2);
    store(1, heap + 2);
    for (int i = 0; i < 3; i++) {
        begin_steal(1, heap + i);
    }
    load(1, heap);
    store(1, heap + 1);
    store(1, heap + 2);
    finish_steals();
}

TEST(swap_fork_meets_a_page_that_is_swapping_out) {
    int heap = add_region(HEAP, 2);
    store_many(1, heap, 2);
    begin_steal(1, heap);
    begin_steal(1, heap + 1);
    fork_process(1, 2);
    store(1, heap);
    finish_steals();
    store(2, heap + 1);
    load(1, heap + 1);
}

TEST(swap_one_sharer_keeps_the_page_that_another_loses) {
    int heap = add_region(HEAP, 1);
    store(1, heap);
    fork_process(1, 2);
    steal(1, heap);
    store(2, heap);
    load(1, heap);
}

TEST(swap_a_segments_page_comes_back) {
    int segment = add_region(SEGMENT, 1);
    store(1, segment);
    steal(1, segment);
    begin_steal_from_segment(segment);
    finish_steals();
    fork_process(1, 2);
    load(2, segment);
}

TEST(swap_hundreds_of_slots_are_shared) {
    int count = chance_between(260, 300);
    int heap = add_region(HEAP, count);
    store_many(1, heap, count);
    for (int i = 0; i < count; i++) {
        begin_steal(1, heap + i);
    }
    finish_steals();
    fork_process(1, 2);
    store_many(2, heap, count);
    exit_process(1);
}

// Step 8.

TEST(reserve_a_page_at_its_first_touch) {
    int first = add_region(STACK, 2);
    add_region(STACK_TOP, 1);
    add_region(SHIFTED_TEXT, 1);
    for (int page = first; page < page_count; page++) {
        load(1, page);
    }
    unmap(1, first);
    exit_process(1);
}

TEST(reserve_at_the_fork_and_not_at_the_copy) {
    int stack = add_region(STACK, 3);
    store_many(1, stack, 2);
    fork_process(1, 2);
    store(2, stack);
    store(1, stack);
    exit_process(2);
}

TEST(reserve_at_the_fork_whatever_the_rights) {
    int stack = add_region(STACK, 2);
    int text = add_region(SHIFTED_TEXT, 1);
    store_many(1, stack, 2);
    load(1, text);
    protect(1, stack, PTE_READ);
    protect(1, stack + 1, 0);
    fork_process(1, 2);
    exit_process(2);
}

TEST(reserve_a_files_page_only_when_it_is_copied) {
    int data = add_region(LAZY_DATA, 2);
    load(1, data);
    fork_process(1, 2);
    store(2, data);
    take_away(data, true);
    store(1, data);
    load(1, data + 1);
    exit_process(1);
}

TEST(reserve_a_page_that_is_on_swap_too) {
    int stack = add_region(STACK, 2);
    store_many(1, stack, 2);
    steal(1, stack);
    begin_steal(1, stack + 1);
    fork_process(1, 2);
    load(2, stack);
    exit_process(1);
}

TEST(reserve_only_the_touched_pages_of_a_huge_region) {
    int stack = add_region_at(STACK, 5, 1UL << 32, (uint64_t)chance_between(270000, 300000));
    store(1, stack);
    store(1, stack + 1);
    store(1, stack + 4);
    fork_process(1, 2);
    store(2, stack + 4);
    exit_process(1);
}
