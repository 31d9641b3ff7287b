// Page tables on the real kernel. A process maps, copies, forks and swaps, and counts its tables.
#include "../runner/guest.h"

#include <errno.h>
#include <fcntl.h>
#include <fugue.h>
#include <pagemap.h>
#include <signal.h>
#include <stdint.h>
#include <sys/mman.h>
#include <sys/stat.h>

#define MIB (1UL << 20)
#define GIB (1UL << 30)

// The start of a GiB that the program does not use otherwise. The page before it and the page
// after it have no table in common but the root.
static char *edge;

static void map_at(char *start, size_t size) {
    int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED;
    EXPECT(mmap(start, size, PROT_READ | PROT_WRITE, flags, -1, 0) == start,
           "mmap of %zu bytes at %p fails: %s", size, (void *)start, strerror(errno));
}

static void choose_edge(void) {
    edge = (char *)((uintptr_t)draw(4, 120) * GIB);
}

static struct sysinfo memory_now(void) {
    struct sysinfo info;
    EXPECT(sysinfo(&info) == 0, "sysinfo fails: %s", strerror(errno));
    return info;
}

// The kernel's own copies: a path goes in, and a struct stat comes out.
static void copy_across_the_edge(void) {
    map_at(edge - PAGE_SIZE, 2 * PAGE_SIZE);
    struct stat wanted;
    EXPECT(stat("/bin/sh", &wanted) == 0, "stat of /bin/sh fails: %s", strerror(errno));

    struct stat *across = (struct stat *)(edge - 8 * draw(1, 4));
    EXPECT(stat("/bin/sh", across) == 0 && memcmp(across, &wanted, sizeof wanted) == 0,
           "copy_out should fill a struct stat that lies across two untouched pages");
    char *path = strcpy(edge - draw(1, 7), "/bin/sh");
    EXPECT(access(path, X_OK) == 0, "copy_in_string should copy a path that lies across two pages");

    mprotect(edge, PAGE_SIZE, PROT_READ);
    EXPECT(stat("/bin/sh", across) < 0 && errno == EFAULT,
           "copy_out to a read-only page should fail with EFAULT");
    munmap(edge, PAGE_SIZE);
    path = memset(edge - 8, '/', 8);
    EXPECT(access(path, X_OK) < 0 && errno == EFAULT,
           "a path that runs on into an unmapped page should fail with EFAULT");
    path = strcpy(edge - sizeof "/bin/sh", "/bin/sh");
    EXPECT(access(path, X_OK) == 0, "a path may end on the last byte before an unmapped page");
}

static void stat_into_shared_page(void) {
    EXPECT(stat("/bin/sh", (struct stat *)edge) == 0, "stat in a child fails: %s", strerror(errno));
}

static void copy_out_after_fork(void) {
    map_at(edge, PAGE_SIZE);
    memset(edge, 'p', PAGE_SIZE);
    await_child(start_child(stat_into_shared_page));
    EXPECT(edge[0] == 'p', "a child's copy_out should not change its parent's page");
}

// If the TLB kept the old entry, the second store would succeed.
static void store_after_munmap(void) {
    signal(SIGSEGV, _exit);
    map_at(edge, PAGE_SIZE);
    *(volatile char *)edge = 1;
    munmap(edge, PAGE_SIZE);
    *(volatile char *)edge = 2;
}

static void unmapped_pages_are_gone(void) {
    int status = 0;
    waitpid(start_child(store_after_munmap), &status, 0);
    EXPECT(WIFEXITED(status) && WEXITSTATUS(status) == SIGSEGV,
           "a store to a page after its munmap should raise SIGSEGV");
}

// Fills more pages than RAM has, by turns itself and through copy_out, and reads some back.
static void use_more_than_ram(void) {
    struct sysinfo before = memory_now();
    size_t pages = before.pages + 200;
    char *start = edge - pages / 2 * PAGE_SIZE;
    map_at(start, pages * PAGE_SIZE);
    for (size_t i = 0; i < pages; i++) {
        char *page = start + i * PAGE_SIZE;
        *(size_t *)(page + 100) = i;
        EXPECT(getcwd(page, 100) != NULL, "copy_out to page %zu fails: %s", i, strerror(errno));
    }
    EXPECT(memory_now().pages_swapped_out > before.pages_swapped_out,
           "the page stealer should find pages to swap out, with page_table_next");

    for (size_t i = 0; i < pages; i += (size_t)draw(1, 60)) {
        const char *page = start + i * PAGE_SIZE;
        EXPECT(access(page, X_OK) == 0, "copy_in_string from page %zu fails: %s", i,
               strerror(errno));
        EXPECT(*(const size_t *)(page + 100) == i, "page %zu has changed while on swap", i);
    }
}

// Each table has a reservation, and so one that is never freed shows in their count.
static void exit_frees_everything(void) {
    struct sysinfo before = memory_now();
    await_child(start_child(use_more_than_ram));
    struct sysinfo after = memory_now();
    EXPECT(after.reserved_pages == before.reserved_pages,
           "exit should free all of a process's tables, but %ld more pages are reserved",
           (long)(after.reserved_pages - before.reserved_pages));
}

static void check_kernel(void) {
    choose_edge();
    copy_across_the_edge();
    copy_out_after_fork();
    unmapped_pages_are_gone();
    exit_frees_everything();
}

static void expect_tables(long wanted, const char *when) {
    long tables = pagemap(0);
    EXPECT(tables == wanted, "%s, page_table_print should return %ld, but returns %ld", when,
           wanted, tables);
}

static void check_pagemap(void) {
    choose_edge();
    long at_first = pagemap(0);
    EXPECT(at_first >= 3, "a process has at least 3 tables, but page_table_print returns %ld",
           at_first);

    int parts = draw(2, 9);
    map_at(edge - PAGE_SIZE, PAGE_SIZE + (size_t)parts * 2 * MIB);
    edge[0] = 1;
    expect_tables(at_first + 3 + parts, "after an mmap across two GiB");
    munmap(edge, (size_t)parts * 2 * MIB);
    expect_tables(at_first + 2, "after the part in the second GiB is unmapped");
    munmap(edge - PAGE_SIZE, PAGE_SIZE);
    expect_tables(at_first, "after all of it is unmapped");
}

int main(int argc, char **argv) {
    const struct part parts[] = {{"kernel", check_kernel}, {"pagemap", check_pagemap}, {0}};
    return run_part(parts, argc, argv);
}
