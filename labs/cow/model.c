// The regions of the tests' processes, and what their pages should hold. See model.h.
#include "labs/cow/model.h"

#include <stdio.h>
#include <string.h>

#include "labs/runner/bare/bare.h"
#include "labs/runner/runner.h"
#include "lib/math.h"
#include "mm/segment.h"
#include "sim/chance.h"
#include "tests/host/test.h"

#define READ_WRITE   (PTE_READ | PTE_WRITE)
#define READ_EXECUTE (PTE_READ | PTE_EXECUTE)
#define TABLE_BYTES  (PTES_PER_TABLE * PAGE_SIZE) // what one table of level 0 covers
#define GIBIBYTE     (1UL << 30)
#define DATA_BYTES   6000 // how much of a data region its file fills
#define BUFFERS_MAX  8192

enum source { FROM_ZEROS, FROM_FILE, FROM_FILE_THEN_ZEROS, FROM_SEGMENT };

static const struct description {
    const char *name;
    pte_t rights;
    int flags;
    enum source source;
    off_t offset;
} kinds[] = {
    [HEAP] = {"heap", READ_WRITE, 0, FROM_ZEROS, 0},
    [CONSTANTS] = {"constants", PTE_READ, 0, FROM_ZEROS, 0},
    [CODE] = {"code", PTE_RIGHTS, 0, FROM_ZEROS, 0},
    [TEXT] = {"text", READ_EXECUTE, 0, FROM_FILE, 0},
    [DATA] = {"data", READ_WRITE, 0, FROM_FILE_THEN_ZEROS, PAGE_SIZE},
    [SHIFTED_DATA] = {"shifted_data", READ_WRITE, 0, FROM_FILE_THEN_ZEROS, 100},
    [EARLY_DATA] = {"early_data", READ_WRITE, 0, FROM_FILE_THEN_ZEROS, -1800},
    [SHARED_FILE] = {"shared_file", READ_WRITE, REGION_SHARED | REGION_MAY_WRITE, FROM_FILE,
                     PAGE_SIZE},
    [SEGMENT] = {"segment", READ_WRITE, REGION_SHARED | REGION_MAY_WRITE, FROM_SEGMENT, PAGE_SIZE},
    [STACK] = {"stack", READ_WRITE, REGION_NORESERVE | REGION_STACK, FROM_ZEROS, 0},
    [STACK_TOP] = {"stack_top", READ_WRITE, REGION_NORESERVE | REGION_RESERVED, FROM_ZEROS, 0},
    [LAZY_DATA] = {"lazy_data", READ_WRITE, REGION_NORESERVE, FROM_FILE_THEN_ZEROS, 0},
    [LAZY_FILE] = {"lazy_file", READ_WRITE, REGION_NORESERVE, FROM_FILE, 0},
    [SHIFTED_TEXT] = {"shifted_text", READ_EXECUTE, 0, FROM_FILE, 200},
};

struct page pages[PAGES_MAX];
int page_count;
struct view views[PROC_MAX][PAGES_MAX];
enum process_state states[PROC_MAX];

static uintptr_t regions_end; // of the highest region so far

// Returns a page's worth of zeros, which lasts for as long as the test.
static uint8_t *new_buffer(void) {
    static uint8_t buffers[BUFFERS_MAX][PAGE_SIZE];
    static int used;
    assert_true(used < BUFFERS_MAX);
    return buffers[used++];
}

static void fail_with_steps(const char *message) {
    scenario_fail(NULL, "%s", message);
}

void runner_prepare(void) {
    bare_on_failure = fail_with_steps;
    space_init();
}

// Makes process 1 in the way that exec does, but without regions.
static void start_first_process(void) {
    kernel_call = (struct kernel_call){.pid = 1, .mode = RESERVE_NORMAL};
    struct space new_space = {.heap_start = 0x123456000, .brk = 0x123457abc, .stack_top = 0x9000};
    spin_lock(&memory_lock);
    assert_true(space_create(&new_space));
    spin_unlock(&memory_lock);
    assert_int_equal(space_set_program(&new_space, &file_create()->inode), 0);
    space_move(&spaces[1], &new_space);
    space_destroy(&new_space);

    assert_non_null(spaces[1].program);
    assert_int_equal(spaces[1].brk, 0x123457abc);
    states[1] = IDLE;
}

// Adds the page at an address of a region to the model.
static void add_page(enum kind kind, const struct region *region, struct host_file *file,
                     uintptr_t address) {
    assert_true(page_count < PAGES_MAX);
    struct page *page = &pages[page_count];
    *page = (struct page){
        .kind = kind,
        .address = address,
        .is_shared = (region->flags & REGION_SHARED) != 0,
        .file = file,
        .segment = region->segment,
        .offset = region_offset(region, address),
        .first_bytes = new_buffer(),
    };
    if (file != NULL && page->offset < region->limit) {
        size_t size = min((size_t)(region->limit - page->offset), PAGE_SIZE);
        size_t before_file = page->offset < 0 ? (size_t)-page->offset : 0;
        off_t first_in_file = page->offset + (off_t)before_file;
        assert_true(page->offset + size <= sizeof file->disk);
        memcpy(page->first_bytes + before_file, (uint8_t *)file->disk + first_in_file,
               size - before_file);
        page->is_whole = size == PAGE_SIZE && page->offset % PAGE_SIZE == 0;
    }
    views[1][page_count] = (struct view){.is_mapped = true, .rights = region->rights};
    page_count++;
}

// A region is called by its kind. The second heap is heap2, and so on.
static void name_pages(enum kind kind, int first, uint64_t stride) {
    static int regions_of_kind[sizeof kinds / sizeof *kinds];
    regions_of_kind[kind]++;
    char number[12] = "";
    if (regions_of_kind[kind] > 1) {
        snprintf(number, sizeof number, "%d", regions_of_kind[kind]);
    }
    for (int page = first; page < page_count; page++) {
        snprintf(pages[page].name, sizeof pages[page].name, "%s%s[%ju]", kinds[kind].name, number,
                 (uintmax_t)((page - first) * stride));
    }
}

// As add_region_at, but with any offset and limit.
static int attach_region(enum kind kind, int count, uintptr_t start, uint64_t stride, off_t offset,
                         off_t limit) {
    if (states[1] == UNUSED) {
        start_first_process();
    }
    kernel_call = (struct kernel_call){.pid = 1, .mode = RESERVE_NORMAL};

    const struct description *description = &kinds[kind];
    struct region region = {
        .start = start,
        .end = start + ((count - 1) * stride + 1) * PAGE_SIZE,
        .rights = description->rights,
        .flags = description->flags,
        .offset = offset,
        .limit = limit,
    };
    struct host_file *file = NULL;
    if (description->source == FROM_SEGMENT) {
        region.segment = segment_create((size_t)region_offset(&region, region.end));
        assert_non_null(region.segment);
    } else if (description->source != FROM_ZEROS) {
        file = file_create();
        region.inode = &file->inode;
    }

    spin_lock(&memory_lock);
    assert_true(attachreg(&spaces[1], &region));
    spin_unlock(&memory_lock);
    if (region.segment != NULL) {
        segment_release(region.segment);
    }
    regions_end = region.end;

    int first = page_count;
    for (int i = 0; i < count; i++) {
        add_page(kind, &region, file, start + i * stride * PAGE_SIZE);
    }
    name_pages(kind, first, stride);
    return first;
}

int add_region_at(enum kind kind, int count, uintptr_t start, uint64_t stride) {
    off_t offset = kinds[kind].offset;
    off_t limit = NO_LIMIT;
    if (kinds[kind].source == FROM_FILE_THEN_ZEROS) {
        limit = offset + DATA_BYTES;
    }
    return attach_region(kind, count, start, stride, offset, limit);
}

// A new region may touch the one below it, run from one page table into the next, or lie far up.
static uintptr_t draw_start(void) {
    uintptr_t lowest = max(regions_end, PAGE_SIZE);
    uintptr_t starts[] = {
        lowest,
        round_up(lowest + 1, TABLE_BYTES) - PAGE_SIZE,
        round_up(lowest + 4 * GIBIBYTE, GIBIBYTE) - PAGE_SIZE,
    };
    return ONE_OF(starts);
}

int add_region(enum kind kind, int count) {
    return add_region_at(kind, count, draw_start(), 1);
}

int add_data_region(int count, off_t offset, off_t limit) {
    return attach_region(DATA, count, draw_start(), 1, offset, limit);
}

static pte_t entry_in(const struct space *space, uintptr_t address) {
    const pte_t *pte = page_table_walk(space->root, address);
    return pte != NULL ? *pte : 0;
}

pte_t entry_of(int pid, int page) {
    return entry_in(&spaces[pid], pages[page].address);
}

const uint8_t *expected_bytes(int pid, int page) {
    const uint8_t *own_bytes = views[pid][page].bytes;
    return own_bytes != NULL ? own_bytes : pages[page].first_bytes;
}

void *owners_page(int page) {
    off_t offset = pages[page].offset;
    if (pages[page].is_whole) {
        return pages[page].file->pages[offset / PAGE_SIZE];
    }
    const struct segment *segment = pages[page].segment;
    if (segment == NULL || segment->references == 0) {
        return NULL;
    }
    pte_t pte = entry_in(&segment->space, (uintptr_t)offset);
    return (pte & PTE_VALID) ? pte_page(pte) : NULL;
}

const char *rights_text(pte_t bits) {
    static const char *const texts[] = {"---", "r--", "-w-", "rw-", "--x", "r-x", "-wx", "rwx"};
    return texts[(bits & PTE_RIGHTS) / PTE_READ];
}

// A process's bytes are never changed once it has them, so a child can simply point to them too.
void model_store(int pid, int page, size_t offset, uint8_t value) {
    if (pages[page].is_shared) {
        pages[page].first_bytes[offset] = value;
        return;
    }
    uint8_t *bytes = memcpy(new_buffer(), expected_bytes(pid, page), PAGE_SIZE);
    bytes[offset] = value;
    views[pid][page].bytes = bytes;
}

void model_fork(int parent, int child) {
    memcpy(views[child], views[parent], (size_t)page_count * sizeof(struct view));
}

void model_unmap(int pid, int page) {
    views[pid][page] = (struct view){0};
}
