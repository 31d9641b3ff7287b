// The memory of the running process in the host's tests, with its pin and its page faults.
//
// The page stealer here is as unkind as it can be. Just before a page is pinned, and just after its
// pin ends, the page moves to another frame, and the old one is freed.
#pragma once

#include "labs/pagetables/tree.h"

#define PIN_RULE                                                                                   \
    TASK_SAYS("Pin the page before you look it up, and unpin it only after its bytes are copied")

enum user_page_kind {
    USER_WRITABLE,
    USER_COPY_ON_WRITE,
    USER_UNTOUCHED,
    USER_SWAPPING_OUT,
    USER_SWAPPED,
    USER_READ_ONLY,
    USER_READ_ONLY_SWAPPED,
    USER_NO_RIGHTS,
    USER_NO_MEMORY,  // a fault fails with ENOMEM
    USER_DISK_ERROR, // a fault fails with EIO
    USER_PAGE_KINDS,
};

struct user_page {
    struct user_page *next;
    const struct space *owner;
    uintptr_t address;
    pte_t rights;    // those of its region
    int fault_error; // or 0 if a fault would succeed

    uint8_t expected[PAGE_SIZE]; // what the process should find in it
    uint8_t on_swap[PAGE_SIZE];  // what it holds, while its entry is not valid

    int times_pinned; // in the present call
};

// Gives `current` a page of this kind, in place of any that it has there. It holds bytes that are
// drawn from the seed, and one in a few hundred is 0.
void given_user_page(uintptr_t address, enum user_page_kind kind);

// Writes so many bytes that are not 0, and then a NUL, as far as there are pages for them.
void given_user_string(uintptr_t address, size_t length);

// Returns the page that an address lies in, or NULL if no region has it.
struct user_page *user_page_at(uintptr_t address);

// The pages of all spaces, as a list.
struct user_page *first_user_page(void);

// Returns the bytes that a page of `current` holds now.
const uint8_t *user_page_bytes(const struct user_page *page);

// Returns 0 if the page allows the access, and otherwise the error of fault_in. It may be NULL.
int user_page_error(const struct user_page *page, pte_t access);

// Returns a byte that is drawn from the seed. It is never FREED_BYTE.
uint8_t draw_byte(void);

// Comes before a call that needs these bytes of the process, and no others.
void user_memory_begin_call(uintptr_t address, size_t size);

// Whether the present call needs a byte of the page that starts at this address.
bool is_page_needed(uintptr_t page_address);

bool is_any_page_pinned(void);
