#include "system.h"

#include <string.h>
#include <time.h>
#include <unistd.h>

#include "fs/journal/log.h"

// The kernel does the locking: it will not open a mounted disk for writing, nor mount one that is
// open for writing.
bool system_lock(int fd, const char *path, bool writable) {
    (void)fd;
    (void)path;
    (void)writable;
    return true;
}

uint64_t system_unique_id(void) {
    struct timespec now = {0};
    clock_gettime(CLOCK_REALTIME, &now);
    uint64_t seed[] = {(uint64_t)now.tv_sec, (uint64_t)now.tv_nsec, (uint64_t)getpid()};
    return log_checksum(seed, sizeof seed) | 1;
}

char *system_real_path(const char *path) {
    return strdup(path);
}
