// The memory of the running process in the host's tests. See user_memory.h.
#include "labs/pagetables/user_memory.h"

#include <stdlib.h>
#include <string.h>

#include "abi/errno.h"
#include "labs/runner/bare/bare.h"
#include "mm/fault.h"
#include "mm/pin.h"
#include "sim/chance.h"
#include "tests/host/test.h"

// A page moves only at its first few pins in a call. Code that pins it for each byte would
// otherwise take very long.
#define PINS_WITH_MOVES 3

#define SOME_SLOT 9

#define READ_WRITE (PTE_READ | PTE_WRITE)

static const struct {
    const char *name;
    pte_t region_rights;
    pte_t entry_rights;
    enum page_state state;
    int fault_error;
} kinds[] = {
    [USER_WRITABLE] = {"writable", READ_WRITE, READ_WRITE, PAGE_VALID, 0},
    [USER_COPY_ON_WRITE] = {"copy-on-write", READ_WRITE, PTE_READ, PAGE_VALID, 0},
    [USER_UNTOUCHED] = {"not yet in RAM", READ_WRITE, 0, PAGE_EMPTY, 0},
    [USER_SWAPPING_OUT] = {"swapping out", READ_WRITE, READ_WRITE, PAGE_SWAPPING_OUT, 0},
    [USER_SWAPPED] = {"on swap", READ_WRITE, 0, PAGE_SWAPPED, 0},
    [USER_READ_ONLY] = {"read-only", PTE_READ, PTE_READ, PAGE_VALID, 0},
    [USER_READ_ONLY_SWAPPED] = {"read-only, on swap", PTE_READ, 0, PAGE_SWAPPED, 0},
    [USER_NO_RIGHTS] = {"valid, without rights", 0, 0, PAGE_VALID, 0},
    [USER_NO_MEMORY] = {"on swap, and RAM is full", READ_WRITE, 0, PAGE_SWAPPED, -ENOMEM},
    [USER_DISK_ERROR] = {"on swap, and the disk fails", READ_WRITE, 0, PAGE_SWAPPED, -EIO},
};

static struct user_page *pages;

static bool has_pin;
static uintptr_t pinned_address;

// The bytes that the present call needs.
static uintptr_t needed_address;
static size_t needed_size;

uint8_t draw_byte(void) {
    int byte = chance_below(UINT8_MAX);
    return (uint8_t)(byte == FREED_BYTE ? UINT8_MAX : byte);
}

struct user_page *first_user_page(void) {
    return pages;
}

struct user_page *user_page_at(uintptr_t address) {
    for (struct user_page *page = pages; page != NULL; page = page->next) {
        if (page->owner == current && address - page->address < PAGE_SIZE) {
            return page;
        }
    }
    return NULL;
}

static uint8_t *bytes_of(struct user_page *page) {
    pte_t pte = expected_entry(page->address);
    return state_of(pte) == PAGE_VALID ? pte_page(pte) : page->on_swap;
}

const uint8_t *user_page_bytes(const struct user_page *page) {
    return bytes_of(user_page_at(page->address));
}

int user_page_error(const struct user_page *page, pte_t access) {
    if (page == NULL || (page->rights & access) == 0) {
        return -EFAULT;
    }
    return page->fault_error;
}

void given_user_page(uintptr_t address, enum user_page_kind kind) {
    scenario_tell("page 0x%lx is %s", address, kinds[kind].name);
    struct user_page *page = user_page_at(address);
    if (page == NULL) {
        page = calloc(1, sizeof *page);
        assert_non_null(page);
        page->owner = current;
        page->address = address;
        page->next = pages;
        pages = page;
    }
    page->rights = kinds[kind].region_rights;
    page->fault_error = kinds[kind].fault_error;

    // An untouched page may lack its tables too, so its entry is set only if it has one.
    enum page_state state = kinds[kind].state;
    uint64_t detail = state == PAGE_SWAPPED ? SOME_SLOT : kinds[kind].entry_rights;
    if (state != PAGE_EMPTY || expected_entry(address) != 0) {
        tree_set_entry(address, new_entry(state, detail));
    }
    for (size_t i = 0; i < PAGE_SIZE; i++) {
        page->expected[i] = draw_byte();
    }
    memcpy(bytes_of(page), page->expected, PAGE_SIZE);
}

void given_user_string(uintptr_t address, size_t length) {
    scenario_tell("a string of length %zu is at 0x%lx", length, address);
    for (size_t i = 0; i <= length; i++) {
        struct user_page *page = user_page_at(address + i);
        if (page == NULL) {
            return;
        }
        size_t offset = address + i - page->address;
        if (i == length) {
            page->expected[offset] = '\0';
        } else if (page->expected[offset] == '\0') {
            page->expected[offset] = 'x';
        } else {
            continue;
        }
        bytes_of(page)[offset] = page->expected[offset];
    }
}

void user_memory_begin_call(uintptr_t address, size_t size) {
    needed_address = address;
    needed_size = size;
    for (struct user_page *page = pages; page != NULL; page = page->next) {
        page->times_pinned = 0;
    }
}

bool is_page_needed(uintptr_t page_address) {
    bool starts_in_page = needed_address - page_address < PAGE_SIZE;
    bool reaches_page = page_address - needed_address < needed_size;
    return needed_size > 0 && (starts_in_page || reaches_page);
}

bool is_any_page_pinned(void) {
    return has_pin;
}

// Puts a page in a new frame, with a valid entry that has these rights.
static void move_to_new_frame(struct user_page *page, pte_t rights) {
    pte_t pte = new_entry(PAGE_VALID, rights);
    memcpy(pte_page(pte), bytes_of(page), PAGE_SIZE);
    tree_set_entry(page->address, pte);
}

// As if the page stealer took the page, and the process soon needed it again.
static void steal_and_return(struct user_page *page) {
    if (page == NULL || page->times_pinned > PINS_WITH_MOVES) {
        return;
    }
    pte_t pte = expected_entry(page->address);
    if (state_of(pte) == PAGE_VALID) {
        move_to_new_frame(page, pte & PTE_RIGHTS);
    }
}

// The functions of mm/pin.h and mm/fault.h.

void unpin_page(void) {
    if (has_pin) {
        steal_and_return(user_page_at(pinned_address));
    }
    has_pin = false;
}

void pin_page(uintptr_t address) {
    if (bare_locks_held() != 0) {
        fail_in_call(TASK_SAYS("Call pin_page with no spinlock held"), "one is held");
    }
    bool is_pinned_already = has_pin && address / PAGE_SIZE == pinned_address / PAGE_SIZE;
    if (is_pinned_already) {
        return;
    }
    unpin_page();
    struct user_page *page = user_page_at(address);
    if (page != NULL) {
        page->times_pinned++;
    }
    steal_and_return(page);
    has_pin = true;
    pinned_address = address;
}

int fault_in(uintptr_t address, enum access access, uint8_t **page) {
    const char *rule = TASK_SAYS("Call that with memory_lock held and the page pinned");
    if (!spin_held(&memory_lock)) {
        fail_in_call(rule, "fault_in is called without the lock");
    }
    if (!has_pin || address / PAGE_SIZE != pinned_address / PAGE_SIZE) {
        fail_in_call(rule, "fault_in is called for 0x%lx, whose page is not pinned", address);
    }
    if (!is_page_needed(address - address % PAGE_SIZE)) {
        fail_in_call(TASK_SAYS("Bring in no page that the call needs no byte of"),
                     "fault_in is called for 0x%lx", address);
    }

    *page = NULL;
    struct user_page *found = user_page_at(address);
    int error = user_page_error(found, access);
    if (error < 0) {
        return error;
    }

    // A page that comes in for a load is not yet writable, as a file's page is not.
    pte_t pte = expected_entry(address);
    if (state_of(pte) != PAGE_VALID || (pte & access) == 0) {
        move_to_new_frame(found, found->rights & (access | PTE_READ));
    }
    *page = bytes_of(found);
    return 0;
}
