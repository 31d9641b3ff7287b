// Short tests of each step, from the simplest up. Each begins with a tree that has only its root.
// calls.h and copies.h say what the lines do.
#include "labs/pagetables/calls.h"
#include "labs/pagetables/copies.h"
#include "tests/host/test.h"

#define LAST_PAGE (USER_END - PAGE_SIZE)

// One entry in each state, in two GiB that are far apart.
static void given_every_state(void) {
    given_page(0, PAGE_VALID, RW);
    given_page(0x403000, PAGE_VALID, RX | PTE_SHARED);
    given_page(0x404000, PAGE_SWAPPING_OUT, RW);
    given_page(0x405000, PAGE_SWAPPED, 0);
    given_page(0x406000, PAGE_UNMAPPED, PTE_READ);
    given_page(0x5ff000, PAGE_VALID, 0);
    given_page(LAST_PAGE, PAGE_SWAPPED, 70000);
}

// More than 256 tables, in a hundred GiB.
static void given_many_tables(void) {
    given_pages(0, 100 * GIB, 200 * MIB);
}

// More than 65,536 pages.
static void given_many_pages(void) {
    given_pages(GIB - 100 * MIB, GIB + 160 * MIB, PAGE_SIZE);
}

// Step 1.

TEST(walk_to_one_page) {
    given_page(0x403000, PAGE_VALID, RW);
    try_walk(0x403025);
    try_walk(0x404000);
}

TEST(walk_where_a_table_is_missing) {
    try_walk(0x403000);
    given_tables(1, 0x403000);
    try_walk(0x403000);
}

TEST(walk_and_look_up_by_rights) {
    given_page(0x403000, PAGE_VALID, RX);
    try_lookup(0x403025, PTE_READ, false);
    try_lookup(0x403025, PTE_WRITE, false);
    try_lookup(0x403025, RW, true);
    try_lookup(0x603025, PTE_READ, false);
}

TEST(walk_and_look_up_pages_that_are_not_valid) {
    given_every_state();
    for (uintptr_t address = 0x404000; address <= 0x407000; address += PAGE_SIZE) {
        try_walk(address);
        try_lookup(address, PTE_RIGHTS, false);
    }
}

TEST(walk_and_look_up_beyond_the_users_half) {
    given_page(0x403000, PAGE_VALID, RW);
    try_lookup(512 * GIB + 0x403000, PTE_READ, false);
    try_lookup(USER_END, PTE_READ, false);
    try_lookup(KERNEL_OFFSET + 0x80200000, PTE_READ, false);
    given_page(LAST_PAGE, PAGE_VALID, RW);
    try_lookup(USER_END - 1, PTE_READ, false);
}

// Step 2.

TEST(map_makes_only_the_missing_tables) {
    try_walk_alloc(0x403000, RESERVE_NORMAL, PLENTY);
    try_walk_alloc(0x404000, RESERVE_NORMAL, 0);
    try_walk_alloc(0x600000, RESERVE_EMERGENCY, 1);
}

TEST(map_without_memory_for_a_table) {
    try_walk_alloc(0x403000, RESERVE_NORMAL, 0);
    try_walk_alloc(0x403000, RESERVE_NORMAL, 1);
    try_walk_alloc(0x403000, RESERVE_NORMAL, 2);
}

TEST(map_a_range_of_tables) {
    try_alloc_range(0x403000, 0x403000, PLENTY, PLENTY);
    try_alloc_range(0x1ff000, 0x201000, PLENTY, PLENTY);
    try_alloc_range(0x400000, 0x600000, PLENTY, PLENTY);
    try_alloc_range(GIB - 600 * MIB, GIB + 3 * MIB, PLENTY, PLENTY);
}

TEST(map_a_range_with_each_allocation_failing) {
    for (long free_pages = 0; free_pages <= 5; free_pages++) {
        given_no_tables(0, USER_END);
        try_alloc_range(GIB - 3 * MIB, GIB + PAGE_SIZE, free_pages, PLENTY);
    }
}

TEST(map_a_range_that_is_too_large) {
    given_tables(0, 0x200000);
    try_alloc_range(0, 0x600000, PLENTY, 1);
    try_alloc_range(0x5ff000, 0x601000, PLENTY, 1);
    try_alloc_range(0, 0x600000, PLENTY, 2);
    try_alloc_range(0, 0x600000, 0, -1);
    try_alloc_range(GIB, GIB + 2 * MIB * (65536 + 1), 100, 1000);
}

TEST(map_a_page) {
    try_map_page(0x403000, RW);
    given_page(0x404000, PAGE_SWAPPED, 77);
    try_map_page(0x404000, RX | PTE_SHARED);
}

// This function is given, and must still work.
TEST(map_and_move_to_another_root) {
    static pte_t other_root[PTES_PER_TABLE];
    given_page(0x403000, PAGE_VALID, RW);
    pte_t first_entry = current->root[0];
    page_table_move(other_root, current->root);
    assert_int_equal(other_root[0], first_entry);
    assert_int_equal(current->root[0], 0);
}

// Step 3.

TEST(next_within_one_table) {
    given_page(0x403000, PAGE_VALID, RW);
    try_next(0x400000, 0x600000);
    try_next(0x403025, 0x404000);
    try_next(0x400000, 0x403000);
    try_next(0x404025, 0x600000);
}

TEST(next_in_every_state) {
    given_every_state();
    try_next(0, USER_END);
    for (uintptr_t address = 0x404000; address <= 0x407000; address += PAGE_SIZE) {
        try_next(address, USER_END);
    }
    try_next(0x600000, USER_END);
}

TEST(next_after_a_missing_table) {
    given_page(0x600000, PAGE_VALID, RW);
    try_next(0x403000, GIB);
    given_page(2 * GIB, PAGE_VALID, RW);
    try_next(GIB + 0x403000, 3 * GIB);
}

TEST(next_in_a_huge_empty_range) {
    try_next(0, USER_END);
    try_next(USER_END, USER_END);
    for (uintptr_t address = 0; address < 8 * GIB; address += GIB) {
        tree_add_tables(1, address);
    }
    scenario_tell("the first 8 GiB get their tables of level 1");
    try_next(0, 8 * GIB);
}

// Step 4.

TEST(unmap_part_of_a_table) {
    given_pages(0x402000, 0x407000, PAGE_SIZE);
    try_release_pages(0x403000, 0x403000);
    try_release_pages(0x403000, 0x406000);
    try_release_pages(0x400000, 0x600000);
}

TEST(unmap_entries_in_every_state) {
    given_every_state();
    try_release_pages(0, USER_END);
}

TEST(unmap_only_a_swapped_page) {
    given_page(0x403000, PAGE_SWAPPED, 7);
    try_release_pages(0x403000, 0x404000);
}

TEST(unmap_a_huge_empty_range) {
    try_release_pages(0, USER_END);
}

TEST(unmap_many_pages) {
    given_many_pages();
    try_release_pages(0, 2 * GIB);
}

// Step 5.

TEST(free_one_table) {
    given_tables(0, 0x400000);
    try_free_range(0x400000, 0x5ff000);
    try_free_range(0x401000, 0x600000);
    try_free_range(0x400000, 0x600000);
    try_free_range(0, GIB);
}

TEST(free_between_two_pages) {
    given_page(GIB - 5 * MIB, PAGE_VALID, RW);
    given_page(2 * GIB + 3 * MIB, PAGE_VALID, RW);
    given_tables(0, GIB - 2 * MIB);
    given_tables(0, 2 * GIB);
    given_tables(0, GIB + 100 * MIB);
    try_free_range(GIB - 5 * MIB + PAGE_SIZE, 2 * GIB + 3 * MIB);
}

TEST(free_everything) {
    try_free_range(0, USER_END);
    given_many_tables();
    given_tables(0, LAST_PAGE);
    given_no_pages(0, USER_END);
    try_free_range(0, USER_END);
}

// Step 6.

static void try_both_copies(uintptr_t address, size_t size) {
    try_copy_in(address, size);
    try_copy_out(address, size);
}

TEST(copy_within_a_page) {
    given_user_page(0x403000, USER_WRITABLE);
    try_both_copies(0x403025, 100);
    try_both_copies(0x403000, PAGE_SIZE);
}

TEST(copy_across_pages) {
    given_user_page(0x403000, USER_WRITABLE);
    given_user_page(0x404000, USER_WRITABLE);
    try_both_copies(0x403ff0, 100);
}

TEST(copy_with_each_kind_of_page) {
    given_user_page(0x403000, USER_WRITABLE);
    for (enum user_page_kind kind = 0; kind < USER_PAGE_KINDS; kind++) {
        given_user_page(0x404000, kind);
        try_both_copies(0x403ff0, 100);
        given_user_page(0x404000, kind);
        try_copy_out(0x404010, 100);
    }
}

TEST(copy_no_bytes) {
    try_both_copies(0, 0);
    try_both_copies(UINTPTR_MAX, 0);
    given_user_page(0x403000, USER_SWAPPED);
    try_both_copies(0x403025, 0);
}

TEST(copy_at_bad_addresses) {
    given_user_page(LAST_PAGE, USER_WRITABLE);
    try_both_copies(0, 8);
    try_both_copies(USER_END - 8, 8);
    try_both_copies(USER_END - 8, 9);
    try_both_copies(KERNEL_OFFSET + 0x80200000, 8);
    try_both_copies(UINTPTR_MAX - 3, 8);
    try_both_copies(USER_END - 8, SIZE_MAX);
    try_both_copies(USER_END - 8, 4 * GIB + 8);
}

static void given_many_user_pages(uintptr_t start) {
    for (size_t i = 0; i < 36; i++) {
        given_user_page(start + i * PAGE_SIZE, i % 3 == 0 ? USER_SWAPPED : USER_WRITABLE);
    }
}

TEST(copy_many_pages) {
    given_many_user_pages(0x1f0000);
    try_both_copies(0x1f0123, 35 * PAGE_SIZE);
}

// Step 7.

TEST(strings_that_fit_or_do_not) {
    given_user_page(0x403000, USER_READ_ONLY);
    given_user_string(0x403025, 5);
    try_copy_in_string(0x403025, 100);
    try_copy_in_string(0x403025, 6);
    try_copy_in_string(0x403025, 5);
    try_copy_in_string(0x403025, 0);
    try_copy_in_string(0x403025 + 5, 1);
}

TEST(strings_at_the_end_of_a_page) {
    given_user_page(0x403000, USER_WRITABLE);
    given_user_string(0x403ffa, 5);
    try_copy_in_string(0x403ffa, 100);
    given_user_string(0x403ffa, 6);
    try_copy_in_string(0x403ffa, 100);
    try_copy_in_string(0x403ffa, 6);
    given_user_page(0x404000, USER_SWAPPED);
    given_user_string(0x403ffa, 6);
    try_copy_in_string(0x403ffa, 100);
}

TEST(strings_at_the_end_of_the_users_half) {
    given_user_page(LAST_PAGE, USER_WRITABLE);
    given_user_string(USER_END - 6, 5);
    try_copy_in_string(USER_END - 6, 1024);
    try_copy_in_string(UINTPTR_MAX - 3, 1024);
}

TEST(strings_of_many_pages) {
    given_many_user_pages(0x1f0000);
    given_user_string(0x1f0123, 70000);
    try_copy_in_string(0x1f0123, 70001);
    try_copy_in_string(0x1f0123, 70000);
}

TEST(strings_and_the_check_before_a_copy) {
    given_user_page(0x403000, USER_WRITABLE);
    try_copy_check_out(0x403000, PAGE_SIZE);
    try_copy_check_out(0x404000, 0);
    for (enum user_page_kind kind = 0; kind < USER_PAGE_KINDS; kind++) {
        given_user_page(0x404000, kind);
        try_copy_check_out(0x403fff, 2);
    }
}

// Step 8.

TEST(print_one_page) {
    try_print();
    given_page(0x403000, PAGE_VALID, RX | PTE_SHARED);
    try_print();
}

TEST(print_tables_without_pages) {
    given_tables(1, 3 * GIB);
    given_tables(0, 0x400000);
    try_print();
}

TEST(print_every_state) {
    given_every_state();
    try_print();
}

TEST(print_large_trees) {
    given_many_tables();
    try_print();
    given_many_pages();
    try_print();
}
