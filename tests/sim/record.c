#include "sim/record.h"

#include <errno.h>
#include <limits.h>
#include <sys/stat.h>
#include <unistd.h>

#include "bio/trace.h"
#include "sim/machine.h"
#include "user/bin/common/trace_text.h"

#define CAPACITY (TRACE_OVERHEAD(SIM_NBUF_MAX) + RECORD_EVENTS_MAX)

static struct trace_store *store;
static uint64_t snapshot_records;

void record_start(void) {
    if (store == NULL) {
        store = malloc(sizeof *store + CAPACITY * sizeof store->records[0]);
    }
    if (store == NULL) {
        perror("simulator: no room for a trace");
        exit(2);
    }
    trace_stop();
    trace_start(store, CAPACITY);
    snapshot_records = store->count;
}

bool record_has_events(void) {
    return store->count > snapshot_records;
}

// Closes the trace for as long as it takes to print it.
static bool print_to(const char *path, const char *mode) {
    FILE *out = fopen(path, mode);
    if (out == NULL) {
        return false;
    }
    uint64_t count = store->count;
    trace_stop();
    trace_print(out, store->records, store->count);
    store->count = count;
    tracing = store;
    bool printed = !ferror(out);
    return fclose(out) == 0 && printed;
}

bool record_save(const char *path) {
    struct stat old;
    if (lstat(path, &old) == 0 && !S_ISREG(old.st_mode)) {
        return print_to(path, "w"); // a link, pipe or device must stay what it is
    }
    char draft[PATH_MAX];
    if (snprintf(draft, sizeof draft, "%s.%d", path, (int)getpid()) >= (int)sizeof draft) {
        errno = ENAMETOOLONG;
        return false;
    }
    if (print_to(draft, "wx") && rename(draft, path) == 0) {
        return true;
    }
    int cause = errno;
    if (cause != EEXIST) {
        unlink(draft);
    }
    errno = cause;
    return false;
}
