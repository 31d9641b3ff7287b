// An xv6 program's open files.
#include "abi/fcntl.h"
#include "layer.h"

int pipe(int *fds) {
    return plain(TRAP(SYS_pipe, fds));
}

int dup(int fd) {
    return plain(TRAP(SYS_fcntl, fd, F_DUPFD, 0));
}

int close(int fd) {
    return plain(TRAP(SYS_close, fd));
}

// Gives whole entries only.
static int read_directory(int fd, char *data, size_t size) {
    if (size < sizeof(struct dirent) || !__can_write(data, size)) {
        return size == 0 ? 0 : -1;
    }
    size_t done = 0;
    for (; done + sizeof(struct dirent) <= size; done += sizeof(struct dirent)) {
        struct native_dirent native = {0};
        long count = TRAP(SYS_getdents, fd, &native, 1);
        if (count <= 0) {
            return done > 0 ? (int)done : plain(count);
        }
        // A number that does not fit must not come out as 0, which marks a free slot.
        struct dirent entry = {.inum = smaller(native.d_ino, UINT16_MAX)};
        memcpy(entry.name, native.d_name, smaller(strlen(native.d_name), DIRSIZ));
        memcpy(data + done, &entry, sizeof entry);
    }
    return (int)done;
}

int read(int fd, void *data, int size) {
    long count = TRAP(SYS_read, fd, data, size);
    return count == -EISDIR ? read_directory(fd, data, size) : plain(count);
}

// Only a truncation can bring this about. The offset is taken first, since both may be growing.
static bool is_past_end(int fd) {
    long offset = TRAP(SYS_lseek, fd, 0, SEEK_CUR);
    struct native_stat status = {0};
    return offset > 0 && TRAP(SYS_fstat, fd, &status) == 0 && S_ISREG(status.st_mode) &&
           offset > status.st_size && !(TRAP(SYS_fcntl, fd, F_GETFL) & O_APPEND);
}

// xv6 has no holes, and no short writes.
int write(int fd, const void *data, int size) {
    return !is_past_end(fd) && size >= 0 && TRAP(SYS_write, fd, data, size) == size ? size : -1;
}

int fstat(int fd, struct stat *status) {
    struct native_stat native = {0};
    if (TRAP(SYS_fstat, fd, &native) < 0 || S_ISFIFO(native.st_mode) ||
        !__can_write(status, sizeof *status)) {
        return -1;
    }
    *status = (struct stat){
        .dev = (int)native.st_dev,
        .ino = native.st_ino,
        .type = S_ISDIR(native.st_mode)   ? T_DIR
                : S_ISREG(native.st_mode) ? T_FILE
                                          : T_DEVICE,
        .nlink = (short)smaller(native.st_nlink, INT16_MAX),
        .size = native.st_size,
    };
    return 0;
}
