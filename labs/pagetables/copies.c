// Calls the student's functions that copy, and judges what they do. See copies.h.
#include "labs/pagetables/copies.h"

#include <stdio.h>
#include <string.h>

#include "abi/errno.h"
#include "labs/runner/bare/bare.h"
#include "lib/math.h"
#include "mm/copy.h"
#include "sim/chance.h"
#include "tests/host/test.h"

#define STEPS_PER_BYTE 500
#define MARGIN         PAGE_SIZE // before and after the kernel's buffer
#define RUBBISH_BYTE   0xee

#define ERROR_RULE                                                                                 \
    TASK_SAYS("If a page cannot be used, return the error that fault_in gives for it")
#define FAILURE_RULE TASK_SAYS("The bytes before that page may have been copied, but none after it")
#define BOUNDS_RULE  TASK_SAYS("No byte outside the two buffers may change, nor any of the source")

// The bytes of the user's that a call is about.
struct transfer {
    uintptr_t address;
    size_t size;
    pte_t access;

    size_t usable;     // how many of them lie before the first page that cannot be used
    int error;         // that page's, or 0 if there is none
    bool needs_faults; // some page is not valid, or lacks the right
};

// The kernel's buffer with its margins, as it is and as it was before the call.
static uint8_t kernel_memory[MARGIN + COPY_MAX + MARGIN];
static uint8_t memory_before[sizeof kernel_memory];
static uint8_t *const buffer = kernel_memory + MARGIN + 1; // not aligned
static size_t watched;                                     // how much of kernel_memory is in use

static long locks_taken;

static void count_lock(void) {
    locks_taken++;
}

static const char *result_name(int result) {
    static char number[20];
    switch (result) {
    case -EFAULT:
        return "-EFAULT";
    case -ENOMEM:
        return "-ENOMEM";
    case -EIO:
        return "-EIO";
    case -ENAMETOOLONG:
        return "-ENAMETOOLONG";
    case 0:
        return "0";
    default:
        snprintf(number, sizeof number, "%d", result);
        return number;
    }
}

static bool is_in_transfer(const struct user_page *page) {
    return page->owner == current && is_page_needed(page->address);
}

static struct transfer plan_transfer(uintptr_t address, size_t size, pte_t access) {
    struct transfer transfer = {.address = address, .size = size, .access = access};
    while (transfer.usable < size && transfer.error == 0) {
        const struct user_page *page = user_page_at(address + transfer.usable);
        pte_t pte = expected_entry(address + transfer.usable);
        if (state_of(pte) != PAGE_VALID || (pte & access) == 0) {
            transfer.needs_faults = true;
        }
        transfer.error = user_page_error(page, access);
        if (transfer.error == 0) {
            transfer.usable = min(size, page->address + PAGE_SIZE - address);
        }
    }
    assert_true(transfer.usable < COPY_MAX);
    return transfer;
}

// The byte that the process should have at an address, which lies in one of its pages.
static uint8_t *expected_byte(uintptr_t address) {
    static struct user_page *page;
    if (page == NULL || page->owner != current || address - page->address >= PAGE_SIZE) {
        page = user_page_at(address);
    }
    return &page->expected[address - page->address];
}

// The kernel's buffer has `room` bytes. With `has_data`, it is the source of the copy.
static void begin_transfer(const struct transfer *transfer, size_t room, bool has_data) {
    watched = min(sizeof kernel_memory, MARGIN + min(room, COPY_MAX) + MARGIN);

    // A buffer may hold anything at first. Zeros could be taken for the end of a string.
    memset(kernel_memory, chance_below(2) == 0 ? 0 : RUBBISH_BYTE, watched);
    for (size_t i = 0; has_data && i < transfer->usable; i++) {
        buffer[i] = draw_byte();
    }
    memcpy(memory_before, kernel_memory, watched);

    user_memory_begin_call(transfer->address, transfer->size);
    run_in(current);
    call_begin(false, (long)(transfer->usable + PAGE_SIZE) * STEPS_PER_BYTE, NULL);
    locks_taken = 0;
    bare_before_lock = count_lock;
}

// If several pages cannot be used, the error of any of them is right.
static bool is_error_of_a_page(const struct transfer *transfer, int result) {
    size_t pages = 0;
    for (const struct user_page *page = first_user_page(); page != NULL; page = page->next) {
        if (is_in_transfer(page)) {
            pages++;
            if (user_page_error(page, transfer->access) == result) {
                return true;
            }
        }
    }
    size_t span = min(transfer->size, 2 * COPY_MAX) + transfer->address % PAGE_SIZE;
    return result == -EFAULT && pages < divide_up(span, PAGE_SIZE);
}

static void expect_result(const struct transfer *transfer, int result, int if_usable,
                          const char *rule) {
    if (transfer->error == 0 && result != if_usable) {
        scenario_fail(rule, "the call returns %s", result_name(result));
    }
    if (transfer->error != 0 && (result == 0 || !is_error_of_a_page(transfer, result))) {
        scenario_fail(ERROR_RULE, "that is %s for 0x%lx, and the call returns %s",
                      result_name(transfer->error), transfer->address + transfer->usable,
                      result_name(result));
    }
}

static void end_transfer(void) {
    bare_before_lock = NULL;
    if (is_any_page_pinned()) {
        scenario_fail(TASK_SAYS("Nothing may be pinned when the call returns"), "a page still is");
    }
    expect_freed_frames_untouched(PIN_RULE);
    call_end();
    tree_use((int)(current - spaces));
}

static void expect_no_needless_lock(const struct transfer *transfer) {
    if (locks_taken > 0 && !transfer->needs_faults) {
        scenario_fail(TASK_SAYS("take it only if the lookup has failed"),
                      "memory_lock is taken, though each page is valid and has the right");
    }
}

static void expect_each_page_was_pinned(const struct transfer *transfer) {
    for (const struct user_page *page = first_user_page(); page != NULL; page = page->next) {
        if (transfer->error == 0 && is_in_transfer(page) && page->times_pinned == 0) {
            scenario_fail(PIN_RULE, "page 0x%lx is never pinned", page->address);
        }
    }
}

// After a call that succeeded, each page must have come in, with the right that the access needs.
static void expect_pages_allow_access(const struct transfer *transfer, const char *rule) {
    for (const struct user_page *page = first_user_page(); page != NULL; page = page->next) {
        if (transfer->error != 0 || !is_in_transfer(page)) {
            continue;
        }
        pte_t pte = expected_entry(page->address);
        if (state_of(pte) != PAGE_VALID || (pte & transfer->access) == 0) {
            scenario_fail(rule, "page 0x%lx needed a fault for that access, and has had none",
                          page->address);
        }
    }
}

static void expect_user_bytes(const char *rule) {
    for (const struct user_page *page = first_user_page(); page != NULL; page = page->next) {
        if (page->owner != current) {
            continue;
        }
        const uint8_t *bytes = user_page_bytes(page);
        if (memcmp(bytes, page->expected, PAGE_SIZE) == 0) {
            continue;
        }
        size_t i = 0;
        while (bytes[i] == page->expected[i]) {
            i++;
        }
        scenario_fail(rule, "the user's byte at 0x%lx is 0x%x, and should be 0x%x",
                      page->address + i, bytes[i], page->expected[i]);
    }
}

// Only the first `size` bytes of the kernel's buffer may have changed.
static void expect_kernel_bytes(size_t size, const char *rule) {
    size_t first = (size_t)(buffer - kernel_memory);
    memcpy(memory_before + first, buffer, min(size, COPY_MAX));
    if (memcmp(kernel_memory, memory_before, watched) == 0) {
        return;
    }
    size_t i = 0;
    while (kernel_memory[i] == memory_before[i]) {
        i++;
    }
    scenario_fail(rule, "the kernel's byte %ld has changed, counting from the start of its buffer",
                  (long)i - (long)first);
}

static void expect_copied_in(const struct transfer *transfer, const char *rule) {
    for (size_t i = 0; transfer->error == 0 && i < transfer->size; i++) {
        uint8_t wanted = *expected_byte(transfer->address + i);
        if (buffer[i] == FREED_BYTE) {
            scenario_fail(PIN_RULE, "byte %zu comes from a frame that the page has left", i);
        }
        if (buffer[i] != wanted) {
            scenario_fail(rule, "byte %zu of the kernel's buffer is 0x%x, and the user has 0x%x", i,
                          buffer[i], wanted);
        }
    }
}

#define ACCESS_RULE TASK_SAYS("The access is ACCESS_LOAD for copy_in and ACCESS_STORE for copy_out")

void try_copy_in(uintptr_t address, size_t size) {
    scenario_tell("copy_in(0x%lx, %zu bytes)", address, size);
    struct transfer transfer = plan_transfer(address, size, PTE_READ);
    begin_transfer(&transfer, size, false);
    int result = copy_in(buffer, address, size);
    end_transfer();

    const char *rule = TASK_SAYS("copies size bytes from the running process to the kernel");
    expect_result(&transfer, result, 0, rule);
    expect_copied_in(&transfer, rule);
    if (transfer.error == 0) {
        expect_kernel_bytes(size, BOUNDS_RULE);
    } else {
        expect_kernel_bytes(transfer.usable, FAILURE_RULE);
    }
    expect_user_bytes(BOUNDS_RULE);
    expect_each_page_was_pinned(&transfer);
    expect_no_needless_lock(&transfer);
}

void try_copy_out(uintptr_t address, size_t size) {
    scenario_tell("copy_out(0x%lx, %zu bytes)", address, size);
    struct transfer transfer = plan_transfer(address, size, PTE_WRITE);
    begin_transfer(&transfer, size, true);
    int result = copy_out(address, buffer, size);
    end_transfer();

    const char *rule = TASK_SAYS("copy_out copies them the other way");
    expect_result(&transfer, result, 0, rule);
    expect_pages_allow_access(&transfer, ACCESS_RULE);
    expect_kernel_bytes(0, BOUNDS_RULE);

    // After a failure, each byte before the bad page may be the old one or the new.
    const uint8_t *bytes = NULL;
    for (size_t i = 0; i < transfer.usable; i++) {
        size_t offset = (address + i) % PAGE_SIZE;
        if (bytes == NULL || offset == 0) {
            bytes = user_page_bytes(user_page_at(address + i));
        }
        if (transfer.error == 0 || bytes[offset] == buffer[i]) {
            *expected_byte(address + i) = buffer[i];
        }
    }
    expect_user_bytes(transfer.error == 0 ? rule : FAILURE_RULE);
    expect_each_page_was_pinned(&transfer);
    expect_no_needless_lock(&transfer);
}

void try_copy_in_string(uintptr_t address, size_t size) {
    scenario_tell("copy_in_string(0x%lx, a buffer of %zu)", address, size);

    // The call is about the bytes up to the first NUL, if it meets one.
    size_t usable = plan_transfer(address, size, PTE_READ).usable;
    size_t length = 0;
    while (length < usable && *expected_byte(address + length) != '\0') {
        length++;
    }
    bool fits = length < usable;
    struct transfer transfer = plan_transfer(address, fits ? length + 1 : size, PTE_READ);

    begin_transfer(&transfer, size, false);
    int result = copy_in_string((char *)buffer, address, size);
    end_transfer();

    const char *rule = TASK_SAYS("If the first size bytes hold no NUL, it copies them all and "
                                 "returns -ENAMETOOLONG");
    if (fits) {
        rule = TASK_SAYS("copies a string with its NUL into a buffer of size bytes, and returns 0");
    }
    expect_result(&transfer, result, fits ? 0 : -ENAMETOOLONG, rule);
    expect_copied_in(&transfer, rule);
    expect_kernel_bytes(size, BOUNDS_RULE);
    expect_user_bytes(BOUNDS_RULE);
    expect_each_page_was_pinned(&transfer);
    expect_no_needless_lock(&transfer);
}

void try_copy_check_out(uintptr_t address, size_t size) {
    scenario_tell("copy_check_out(0x%lx, %zu bytes)", address, size);
    struct transfer transfer = plan_transfer(address, size, PTE_WRITE);
    begin_transfer(&transfer, size, false);
    int result = copy_check_out(address, size);
    end_transfer();

    const char *rule = TASK_SAYS("does all that copy_out would do, with the same faults and the "
                                 "same result, but changes no byte");
    expect_result(&transfer, result, 0, rule);
    expect_pages_allow_access(&transfer, rule);
    expect_user_bytes(rule);
    expect_no_needless_lock(&transfer);
}
