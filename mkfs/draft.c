#include "draft.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "report.h"
#include "system.h"

// With its slash; 0 for the current directory.
static size_t directory_length(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash == NULL ? 0 : (size_t)(slash - path) + 1;
}

// Named after the file that it replaces, a draft that a kill left behind is removed by the next
// try.
static char *name_draft(const char *target, const struct stat *old) {
    size_t size = directory_length(target) + sizeof ".draft-i18446744073709551615";
    char *name = allocate(size, 1);
    snprintf(name, size, "%.*s.draft-%c%lu", (int)directory_length(target), target,
             old != NULL ? 'i' : 'p',
             old != NULL ? (unsigned long)old->st_ino : (unsigned)getpid());
    return name;
}

// Only the superuser can keep another's ownership, so that may fail.
static bool inherit(int fd, const struct stat *old) {
    if (fchown(fd, old->st_uid, old->st_gid) != 0) {
        (void)!fchown(fd, (uid_t)-1, old->st_gid);
    }
    return fchmod(fd, old->st_mode & 0777) == 0;
}

bool draft_begin(struct draft *draft, const char *path, uint64_t blocks, const struct stat *old) {
    *draft = (struct draft){.disk = {.path = path, .fd = -1, .blocks = blocks, .writable = true}};
    draft->target = old != NULL ? system_real_path(path) : strdup(path);
    if (draft->target == NULL) {
        return report_errno(path);
    }
    draft->name = name_draft(draft->target, old);
    unlink(draft->name);
    int fd = open(draft->name, O_RDWR | O_CREAT | O_EXCL, old != NULL ? 0600 : 0666);
    draft->disk.fd = fd;
    if (fd < 0 || ftruncate(fd, (off_t)(blocks * BLOCK_SIZE)) != 0 ||
        (old != NULL && !inherit(fd, old))) {
        return report_errno(path);
    }
    return system_lock(fd, path, true);
}

// Or a power cut on the host could bring the old image back after the new one has been used.
static void flush_directory(char *path) {
    path[directory_length(path)] = '\0';
    int fd = open(*path != '\0' ? path : ".", O_RDONLY);
    if (fd >= 0) {
        fsync(fd);
        close(fd);
    }
}

bool draft_end(struct draft *draft, bool ok) {
    ok = ok && (rename(draft->name, draft->target) == 0 || report_errno(draft->disk.path));
    if (ok) {
        flush_directory(draft->target);
    } else if (draft->disk.fd >= 0) {
        unlink(draft->name);
    }
    free(draft->name);
    free(draft->target);
    return ok;
}
