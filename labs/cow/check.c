// Copy on write on the real kernel. The counts come from sysinfo, and are for the whole machine.
#include "../runner/guest.h"

#include <fugue.h>
#include <signal.h>
#include <stdint.h>
#include <sys/mman.h>

#define WORDS_PER_PAGE (PAGE_SIZE / sizeof(uint64_t))

// A process also stores into a few pages of its stack and its data, which are counted too.
#define OWN_PAGES 8

// When memory is short, pages of init and of the shell move too, and may stop being shared.
#define OTHERS_PAGES 32

static volatile uint64_t *memory;
static int page_count;
static int child_stores; // how many pages the next child stores into
static int go[2];        // a pipe, on which a child waits for its parent

static struct sysinfo counts(void) {
    struct sysinfo info;
    EXPECT(sysinfo(&info) == 0, "sysinfo fails");
    return info;
}

// Returns how many frames and swap slots are in use, apart from the pages that files hold.
static long in_use(struct sysinfo info) {
    uint64_t frames = info.pages - info.free_pages - info.text_pages;
    return (long)(frames + info.swap_pages - info.free_swap_pages);
}

static void map_memory(int flags) {
    memory = mmap(NULL, page_count * PAGE_SIZE, PROT_READ | PROT_WRITE,
                  MAP_PRIVATE | MAP_ANONYMOUS | flags, -1, 0);
    EXPECT(memory != MAP_FAILED, "the check cannot map %d pages", page_count);
}

static void unmap_memory(void) {
    EXPECT(munmap((void *)memory, page_count * PAGE_SIZE) == 0, "munmap fails");
}

// Stores a number at the start of each of some pages. The end of a page always has its index.
static void stamp(int first, int end, uint64_t number) {
    for (int i = first; i < end; i++) {
        memory[i * WORDS_PER_PAGE] = number;
    }
}

static void fill(uint64_t number) {
    for (int i = 0; i < page_count; i++) {
        memory[i * WORDS_PER_PAGE] = number;
        memory[(i + 1) * WORDS_PER_PAGE - 1] = i;
    }
}

static void verify(const char *who, int first, int end, uint64_t number) {
    for (int i = first; i < end; i++) {
        uint64_t found = memory[i * WORDS_PER_PAGE];
        EXPECT(found == number, "%s should find %lu in page %d, but finds %lu", who, number, i,
               found);
        EXPECT(memory[(i + 1) * WORDS_PER_PAGE - 1] == (uint64_t)i,
               "%s finds that the end of page %d has changed", who, i);
    }
}

// Checks the copies that have been made since `before`.
static void expect_copies(const char *when, struct sysinfo before, int wanted) {
    long copies = (long)(counts().pages_copied - before.pages_copied);
    EXPECT(copies >= wanted && copies <= wanted + 2 * OWN_PAGES,
           "%s, about %d pages should be copied, but %ld are", when, wanted, copies);
}

static void wait_for_parent(void) {
    char byte;
    EXPECT(read(go[0], &byte, 1) == 1, "a child cannot read its pipe");
}

static void release_child(void) {
    EXPECT(write(go[1], "", 1) == 1, "the parent cannot write its pipe");
}

static void load_and_store(void) {
    wait_for_parent();
    verify("the child", 0, page_count, 1);
    stamp(page_count - child_stores, page_count, 3);
}

// The parent stores into the first pages, and the child into the last.
static void count_copies(void) {
    int parent_stores = draw(40, 100);
    child_stores = draw(40, 100);
    fill(1);
    stamp(0, parent_stores, 1); // so that the TLB has these pages, as writable

    struct sysinfo before = counts();
    pid_t child = start_child(load_and_store);
    long taken = in_use(counts()) - in_use(before);
    stamp(0, parent_stores, 2);
    release_child();
    await_child(child);
    EXPECT(taken < page_count / 4, "a fork with %d pages takes %ld more", page_count, taken);
    expect_copies("when parent and child store", before, parent_stores + child_stores);
    verify("the parent", 0, parent_stores, 2);
    verify("the parent", parent_stores, page_count, 1);

    before = counts();
    stamp(0, page_count, 4);
    expect_copies("when the parent stores after its child has exited", before, 0);
}

static void read_into_page(void) {
    EXPECT(read(go[0], (void *)memory, 1) == 1, "a child cannot read into a shared page");
}

// The kernel's own stores must copy a page too.
static void check_read(void) {
    fill(5);
    pid_t child = start_child(read_into_page);
    release_child();
    await_child(child);
    verify("after its child's read, the parent", 0, 1, 5);
}

static void use_memory_once(void) {
    map_memory(0);
    count_copies();
    check_read();
    unmap_memory();
}

static void check_counts(void) {
    EXPECT(pipe(go) == 0, "the check cannot make a pipe");
    page_count = draw(300, 600);

    // The first round brings in this program's own pages.
    use_memory_once();
    struct sysinfo before = counts();
    const int rounds = 2 * OWN_PAGES;
    for (int i = 0; i < rounds; i++) {
        use_memory_once();
    }
    struct sysinfo after = counts();
    long leaked = in_use(after) - in_use(before);
    printf("%d rounds with %d pages: %lu pages copied, %ld leaked\n", rounds, page_count,
           after.pages_copied - before.pages_copied, leaked);
    EXPECT(labs(leaked) <= OWN_PAGES, "no page should be leaked, but %ld are", leaked);
}

// Stores into some pages, whether they are in RAM or on swap, and then looks at them all.
static void work_under_pressure(void) {
    uint64_t number = (uint64_t)getpid();
    int first = draw(0, page_count - child_stores);
    stamp(first, first + child_stores, number);
    verify("a child", 0, first, 1);
    verify("a child", first, first + child_stores, number);
    verify("a child", first + child_stores, page_count, 1);
}

static void check_pressure(void) {
    struct sysinfo before = counts();
    page_count = (int)before.free_pages + draw(100, 300);
    map_memory(MAP_NORESERVE);
    fill(1);

    pid_t children[2];
    for (int i = 0; i < 2; i++) {
        child_stores = draw(200, 400);
        children[i] = start_child(work_under_pressure);
    }
    stamp(page_count - 300, page_count, 2);
    for (int i = 0; i < 2; i++) {
        await_child(children[i]);
    }
    verify("the parent", 0, 300, 1);
    verify("the parent", page_count - 300, page_count, 2);
    unmap_memory();

    // The page stealer has slots for the pages that it is still writing.
    struct sysinfo after = counts();
    for (int waits = 0; waits < 100 && in_use(after) - in_use(before) > OTHERS_PAGES; waits++) {
        usleep(50000);
        after = counts();
    }
    long leaked = in_use(after) - in_use(before);
    long reservations = (long)(after.reserved_pages - before.reserved_pages);
    printf("%d pages, %lu read from swap: %ld more pages and slots in use, %ld more reserved\n",
           page_count, after.pages_swapped_in - before.pages_swapped_in, leaked, reservations);
    EXPECT(after.pages_swapped_in > before.pages_swapped_in,
           "memory should run short: give the machine less, as with MEM=16M");
    EXPECT(leaked <= OTHERS_PAGES, "no page or swap slot should be leaked, but %ld are", leaked);
    EXPECT(labs(reservations) <= OWN_PAGES, "the reservations should balance, but are out by %ld",
           reservations);
}

int main(int argc, char **argv) {
    const struct part parts[] = {{"counts", check_counts}, {"pressure", check_pressure}, {0}};
    return run_part(parts, argc, argv);
}
