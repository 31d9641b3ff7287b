// Copying between the kernel and the memory of the running process (Bach, section 6.4.6).
//
// The book's kernel uses a user address directly, and recovers if that faults. Fugue looks the
// address up in the page table, brings the page in if need be, and copies through the kernel's own
// address for the page. So the kernel itself never takes a page fault.
//
// Pages that are neighbours in the process may lie anywhere in RAM, so a copy goes page by page.
#include "mm/copy.h"

#include "abi/errno.h"
#include "lib/inline.h"
#include "lib/math.h"
#include "lib/string.h"
#include "mm/fault.h"
#include "mm/pin.h"
#include "mm/space.h"

// Returns how many bytes there are from an address to the end of its page.
static size_t left_in_page(uintptr_t address) {
    return PAGE_SIZE - address % PAGE_SIZE;
}

// Does what the hardware's fault would have done, had the process made the access itself.
static NOINLINE int bring_page_in(uintptr_t address, enum access access, uint8_t **page) {
    spin_lock(&memory_lock);
    int error = fault_in(round_down(address, PAGE_SIZE), access, page);
    spin_unlock(&memory_lock);
    return error;
}

// Pins the page that a user address lies in, and sets *bytes to the kernel's address for that very
// byte. If the page cannot be used, it returns an error and leaves nothing pinned.
static int pin_and_translate(uintptr_t address, enum access access, uint8_t **bytes) {
    // Pin first. Otherwise the page stealer could take the page just after it was looked up.
    pin_page(address);
    uint8_t *page = page_table_lookup(this_space()->root, address, access);
    if (page == NULL) {
        int error = bring_page_in(address, access, &page);
        if (error < 0) {
            unpin_page();
            return error;
        }
    }
    *bytes = page + address % PAGE_SIZE;
    return 0;
}

INLINE_CALLEES int copy_in(void *to, uintptr_t from, size_t size) {
    size_t done = 0;
    while (done < size) {
        uint8_t *user_bytes;
        int error = pin_and_translate(from + done, ACCESS_LOAD, &user_bytes);
        if (error < 0) {
            return error;
        }
        size_t part = min(size - done, left_in_page(from + done));
        copy_bytes((uint8_t *)to + done, user_bytes, part);
        unpin_page();
        done += part;
    }
    return 0;
}

INLINE_CALLEES int copy_out(uintptr_t to, const void *from, size_t size) {
    size_t done = 0;
    while (done < size) {
        uint8_t *user_bytes;
        int error = pin_and_translate(to + done, ACCESS_STORE, &user_bytes);
        if (error < 0) {
            return error;
        }
        size_t part = min(size - done, left_in_page(to + done));
        copy_bytes(user_bytes, (const uint8_t *)from + done, part);
        unpin_page();
        done += part;
    }
    return 0;
}

int copy_in_string(char *to, uintptr_t from, size_t size) {
    size_t done = 0;
    while (done < size) {
        // Copy only to the end of this page. If the string ends in it, the next may not exist.
        size_t part = min(size - done, left_in_page(from + done));
        int error = copy_in(to + done, from + done, part);
        if (error < 0) {
            return error;
        }
        for (size_t i = done; i < done + part; i++) {
            if (to[i] == '\0') {
                return 0;
            }
        }
        done += part;
    }
    return -ENAMETOOLONG;
}

int copy_check_out(uintptr_t to, size_t size) {
    for (size_t done = 0; done < size; done += left_in_page(to + done)) {
        uint8_t *user_bytes;
        int error = pin_and_translate(to + done, ACCESS_STORE, &user_bytes);
        if (error < 0) {
            return error;
        }
        unpin_page();
    }
    return 0;
}
