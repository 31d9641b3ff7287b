// Pinning a user buffer. A first reading can skip this file.
//
// A pin is just a range of addresses in the process's struct space, which the page stealer leaves
// alone. Nearly every system call sets one, and all processes share memory_lock. So the pin is set
// without that lock, and a race with the page stealer on another hart is settled like this:
//
//     the process                    the page stealer
//     1. sets the pinned range       1. sets being_reclaimed
//     2. fence                       2. fence
//     3. reads being_reclaimed       3. reads the pinned range
//
// Each writes before it reads, so at least one sees what the other wrote. Either the page stealer
// sees the pin and spares the pages, or the process sees the flag and waits for memory_lock.
#include "mm/pin.h"

#include "arch/lazy_interrupts.h"
#include "core/page.h"
#include "lib/inline.h"
#include "lib/math.h"
#include "mm/fault.h"
#include "mm/space.h"

// All processes together may pin a quarter of RAM. But each may always pin two pages, which is
// enough for PAGE_SIZE bytes at any address.
#define PINNED_SHARE     4
#define PINNED_PAGES_MIN 2

// Steps 1 and 2 above.
static void set_pinned_range(struct space *space, uintptr_t address, size_t size) {
    check_might_sleep("used a program's memory, which may sleep,");

    // A short system call runs with interrupts still off. One that reaches into user memory may be
    // long, so it must let them in (arch/lazy_interrupts.h).
    interrupts_on_if_due();

    space->pinned_start = address;
    space->pinned_end = address + size;
    fence(rw, rw);
}

// The page stealer holds memory_lock for as long as it is choosing pages.
static COLD void wait_for_page_stealer(void) {
    spin_lock(&memory_lock);
    spin_unlock(&memory_lock);
}

void pin_page(uintptr_t address) {
    struct space *space = this_space();
    set_pinned_range(space, address, 1);
    if (__atomic_load_n(&space->being_reclaimed, __ATOMIC_ACQUIRE)) {
        wait_for_page_stealer();
    }
}

void unpin_page(void) {
    uio_unpin();
}

// Returns how many bytes a process may pin at once. That is at least PAGE_SIZE.
static size_t pin_limit(void) {
    size_t pages_per_process = max(memory_stat.pages / PINNED_SHARE / PROC_MAX, PINNED_PAGES_MIN);

    // A buffer that does not start on a page boundary touches one page more than it fills.
    return min(pages_per_process - 1, UIO_MAX / PAGE_SIZE) * PAGE_SIZE;
}

// The slow way to fill in a uio's pages: under the lock, with a fault for each that needs one. The
// uio is cut short at the first page that cannot be had.
static NOINLINE int fault_pages_in(struct uio *uio, uintptr_t first_page, enum access access) {
    int error = 0;
    spin_lock(&memory_lock);
    for (size_t i = 0; i * PAGE_SIZE < uio->end; i++) {
        error = fault_in(first_page + i * PAGE_SIZE, access, &uio->pages[i]);
        if (error < 0) {
            // End the uio where this page starts. If it is the first page, the uio becomes empty.
            uio->end = max(uio->at, i * PAGE_SIZE);
            break;
        }
    }
    spin_unlock(&memory_lock);

    if (uio_remaining(uio) == 0) {
        uio_unpin();
        return error;
    }
    return 0;
}

// The quick way, without the lock. Returns false unless every page is in RAM and allows the access.
static bool find_pages(struct uio *uio, const struct space *space, uintptr_t first_page,
                       enum access access) {
    if (__atomic_load_n(&space->being_reclaimed, __ATOMIC_ACQUIRE)) {
        return false;
    }
    for (size_t i = 0; i * PAGE_SIZE < uio->end; i++) {
        uio->pages[i] = page_table_lookup(space->root, first_page + i * PAGE_SIZE, access);
        if (uio->pages[i] == NULL) {
            return false;
        }
    }
    return true;
}

int uio_pin(struct uio *uio, uintptr_t address, size_t size, enum direction direction) {
    // When a program reads from a file, the kernel stores into the program's buffer.
    enum access access = direction == READING ? ACCESS_STORE : ACCESS_LOAD;
    struct space *space = this_space();
    uintptr_t first_page = round_down(address, PAGE_SIZE);
    if (size > PAGE_SIZE) {
        size = min(size, pin_limit());
    }
    uio->at = address - first_page;
    uio->end = uio->at + size;

    set_pinned_range(space, address, size);
    if (find_pages(uio, space, first_page, access) || size == 0) {
        return 0;
    }
    return fault_pages_in(uio, first_page, access);
}

void uio_unpin(void) {
    // The copying must be complete before the page stealer can see that the pin is gone. No lock
    // is held, so `volatile` makes the compiler do the store here, and in one piece.
    fence(rw, w);
    *(volatile uintptr_t *)&this_space()->pinned_end = 0;
}
