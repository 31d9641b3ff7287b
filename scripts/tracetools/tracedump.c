// tracedump RAM: print the trace that lies in a copy of a guest's memory.
//
// The guest plays no part, so one that has panicked or hung gives up its trace like any other.
#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "../../user/bin/common/trace_text.h"

#define PAGE_SIZE       4096
#define RECORDS_AT_ONCE 1024
#define RECORD_SIZE     sizeof(struct trace_record)

struct ram {
    const char *path;
    int fd;
    off_t size;
};

// What a store's header and first record say.
struct found {
    off_t records; // where they start; 0 if there is no store
    uint64_t count;
    uint64_t lost;
    uint64_t started_us;
};

static _Noreturn void fail(const char *thing, const char *cause) {
    fprintf(stderr, "tracedump: %s: %s\n", thing, cause);
    exit(1);
}

static void read_at(const struct ram *ram, void *data, size_t size, off_t offset) {
    ssize_t got = pread(ram->fd, data, size, offset);
    if (got != (ssize_t)size) {
        fail(ram->path, got < 0 ? strerror(errno) : "the file shrank as it was read");
    }
}

// Any page may start with the magic by chance, so the rest of the header must make sense too.
static struct found store_at(const struct ram *ram, off_t page) {
    struct trace_store store;
    read_at(ram, &store, sizeof store, page);
    off_t records = page + (off_t)sizeof store;
    uint64_t room = (uint64_t)(ram->size - records) / RECORD_SIZE;
    if (store.magic != TRACE_MAGIC || store.count == 0 || store.count > store.capacity ||
        store.count > room) {
        return (struct found){0};
    }
    struct trace_record first;
    read_at(ram, &first, sizeof first, records);
    if (first.kind != TRACE_POOL) {
        return (struct found){0};
    }
    return (struct found){records, store.count, store.lost, first.us};
}

// Freed memory may still hold an earlier trace.
static struct found latest_store(const struct ram *ram) {
    struct found latest = {0};
    for (off_t page = 0; page + (off_t)sizeof(struct trace_store) <= ram->size; page += PAGE_SIZE) {
        struct found here = store_at(ram, page);
        if (here.records != 0 && here.started_us >= latest.started_us) {
            latest = here;
        }
    }
    return latest;
}

static void print_store(const struct ram *ram, struct found store) {
    static struct trace_record records[RECORDS_AT_ONCE];
    unsigned last_kind = TRACE_POOL;
    for (uint64_t done = 0; done < store.count; done += RECORDS_AT_ONCE) {
        size_t count = store.count - done < RECORDS_AT_ONCE ? store.count - done : RECORDS_AT_ONCE;
        read_at(ram, records, count * RECORD_SIZE, store.records + (off_t)(done * RECORD_SIZE));
        trace_print(stdout, records, count);
        last_kind = records[count - 1].kind;
    }
    // The kernel writes the `lost` record only as it stops the trace.
    if (store.lost > 0 && last_kind != TRACE_END && last_kind != TRACE_LOST) {
        uint32_t count = store.lost > UINT32_MAX ? UINT32_MAX : (uint32_t)store.lost;
        trace_print(stdout, &(struct trace_record){.kind = TRACE_LOST, .block = count}, 1);
    }
}

int main(int argc, char **argv) {
    bool help = argc == 2 && strcmp(argv[1], "--help") == 0;
    if (help || argc != 2) {
        fputs("usage: tracedump RAM\nPrint the trace that lies in a copy of a guest's memory.\n",
              help ? stdout : stderr);
        return help ? 0 : 2;
    }
    struct ram ram = {.path = argv[1], .fd = open(argv[1], O_RDONLY)};
    struct stat status;
    if (ram.fd < 0 || fstat(ram.fd, &status) < 0) {
        fail(ram.path, strerror(errno));
    }
    ram.size = status.st_size;
    struct found store = latest_store(&ram);
    if (store.records == 0) {
        fail(ram.path, "holds no trace (the guest stopped before tracing began)");
    }
    print_store(&ram, store);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        fail("standard output", strerror(errno));
    }
    return 0;
}
