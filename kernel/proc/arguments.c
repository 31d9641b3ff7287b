#include "proc/arguments.h"

#include "abi/errno.h"
#include "core/page.h"
#include "lib/math.h"
#include "lib/string.h"
#include "mm/copy.h"

#define STACK_ALIGNMENT 16

// The bytes that the pointers take, with the NULL after each array.
static size_t pointers_size(size_t count) {
    return (count + 2) * sizeof(uintptr_t);
}

static int append(struct arguments *arguments, const char *bytes, size_t size) {
    if (arguments->size + size + pointers_size(arguments->count + 1) > ARG_MAX) {
        return -E2BIG;
    }
    while (size > 0) {
        char **page = &arguments->pages[arguments->size / PAGE_SIZE];
        if (*page == NULL) {
            *page = page_alloc_wired();
        }
        if (*page == NULL) {
            return -ENOMEM;
        }
        size_t part = min(size, PAGE_SIZE - arguments->size % PAGE_SIZE);
        memcpy(*page + arguments->size % PAGE_SIZE, bytes, part);
        arguments->size += part;
        bytes += part;
        size -= part;
    }
    return 0;
}

int arguments_add(struct arguments *arguments, const char *text) {
    int error = append(arguments, text, strlen(text) + 1);
    arguments->count++;
    return error;
}

static int add_user_string(struct arguments *arguments, uintptr_t string) {
    char piece[256];
    for (;; string += sizeof piece) {
        int error = copy_in_string(piece, string, sizeof piece);
        if (error != -ENAMETOOLONG) {
            return error < 0 ? error : arguments_add(arguments, piece);
        }
        error = append(arguments, piece, sizeof piece);
        if (error < 0) {
            return error;
        }
    }
}

int arguments_add_array(struct arguments *arguments, uintptr_t array, size_t skip) {
    for (size_t i = 0; array != 0; i++) {
        uintptr_t string;
        int error = copy_in(&string, array + i * sizeof string, sizeof string);
        if (error < 0 || string == 0) {
            return error;
        }
        error = i < skip ? 0 : add_user_string(arguments, string);
        if (error < 0) {
            return error;
        }
    }
    return 0;
}

// The offset of the string that follows the one at `offset`.
static size_t next_string(const struct arguments *arguments, size_t offset) {
    while (arguments->pages[offset / PAGE_SIZE][offset % PAGE_SIZE] != '\0') {
        offset++;
    }
    return offset + 1;
}

// A new stack is all zeros, so the NULL after each array is there already.
int arguments_push(const struct arguments *arguments, uintptr_t top, struct registers *registers) {
    uintptr_t strings = top - arguments->size;
    uintptr_t argv = round_down(strings - pointers_size(arguments->count), STACK_ALIGNMENT);
    int error = 0;
    for (size_t done = 0; done < arguments->size && error == 0; done += PAGE_SIZE) {
        error = copy_out(strings + done, arguments->pages[done / PAGE_SIZE],
                         min(PAGE_SIZE, arguments->size - done));
    }
    size_t offset = 0;
    for (size_t i = 0; i < arguments->count && error == 0; i++) {
        uintptr_t pointer = strings + offset;
        size_t place = i < arguments->argument_count ? i : i + 1;
        error = copy_out(argv + place * sizeof pointer, &pointer, sizeof pointer);
        offset = next_string(arguments, offset);
    }
    registers->sp = argv;
    registers->a[0] = arguments->argument_count;
    registers->a[1] = argv;
    registers->a[2] = argv + (arguments->argument_count + 1) * sizeof(uintptr_t);
    return error;
}

void arguments_free(struct arguments *arguments) {
    for (size_t i = 0; i < ARRAY_LENGTH(arguments->pages) && arguments->pages[i] != NULL; i++) {
        page_put(arguments->pages[i]);
    }
}
