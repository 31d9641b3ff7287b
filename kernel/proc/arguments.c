#include "proc/arguments.h"

#include "abi/errno.h"
#include "core/page.h"
#include "lib/math.h"
#include "lib/string.h"
#include "mm/copy.h"

#define CHUNK_BYTES (PAGE_SIZE - sizeof(void *))

struct chunk {
    struct chunk *next;
    char bytes[CHUNK_BYTES];
};

static int append(struct arguments *arguments, const char *bytes, size_t size) {
    if (arguments->size + size + arguments_pointers_size(arguments) + sizeof(uintptr_t) >
        arguments->limit) {
        return -E2BIG;
    }
    while (size > 0) {
        size_t used = arguments->size % CHUNK_BYTES;
        if (used == 0) {
            struct chunk *chunk = page_alloc_wired();
            if (chunk == NULL) {
                return -ENOMEM;
            }
            *(arguments->last != NULL ? &arguments->last->next : &arguments->first) = chunk;
            arguments->last = chunk;
        }
        size_t part = min(size, CHUNK_BYTES - used);
        memcpy(arguments->last->bytes + used, bytes, part);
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

// A new stack is all zeros, so the NULL after each array is there already.
int arguments_push(const struct arguments *arguments, uintptr_t strings, uintptr_t argv) {
    int error = 0;
    size_t count = 0;
    uintptr_t string = strings;
    const struct chunk *chunk = arguments->first;
    for (size_t done = 0; chunk != NULL && error == 0; chunk = chunk->next, done += CHUNK_BYTES) {
        size_t size = min(CHUNK_BYTES, arguments->size - done);
        error = copy_out(strings + done, chunk->bytes, size);
        for (size_t i = 0; i < size && error == 0; i++) {
            if (chunk->bytes[i] == '\0') {
                size_t place = count + (count >= arguments->argument_count);
                error = copy_out(argv + place * sizeof string, &string, sizeof string);
                string = strings + done + i + 1;
                count++;
            }
        }
    }
    return error;
}

void arguments_free(struct arguments *arguments) {
    while (arguments->first != NULL) {
        struct chunk *chunk = arguments->first;
        arguments->first = chunk->next;
        page_put(chunk);
    }
}
