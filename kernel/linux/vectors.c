// Linux's reads and writes of several pieces, and sendfile.
#include "core/sched.h"
#include "fs/descriptor.h"
#include "lib/math.h"
#include "linux/place.h"
#include "mm/copy.h"
#include "sys/transfer.h"

#define SENDFILE_MAX 0x7ffff000L

struct vector {
    enum direction direction;
    uintptr_t pieces; // the user's array
    size_t count;
};

static int get_piece(const struct vector *vector, size_t index, struct linux_iovec *piece) {
    return copy_in(piece, vector->pieces + index * sizeof *piece, sizeof *piece);
}

static long total_size(const struct vector *vector) {
    uint64_t total = 0;
    for (size_t i = 0; i < vector->count; i++) {
        struct linux_iovec piece;
        int error = get_piece(vector, i, &piece);
        if (error < 0 || piece.iov_len > INT64_MAX - total) {
            return error < 0 ? error : -EINVAL;
        }
        total += piece.iov_len;
    }
    return (long)total;
}

// Copies between the first bytes of the pieces and one buffer.
static int copy_pieces(const struct vector *vector, uint8_t *data, size_t size) {
    int error = 0;
    for (size_t i = 0, done = 0; i < vector->count && done < size && error == 0; i++) {
        struct linux_iovec piece = {0};
        error = get_piece(vector, i, &piece);
        size_t part = min(piece.iov_len, size - done);
        if (error == 0) {
            error = vector->direction == READING ? copy_out(piece.iov_base, data + done, part)
                                                 : copy_in(data + done, piece.iov_base, part);
        }
        done += part;
    }
    return error;
}

// In one transfer, so that a short write is not interleaved with others, and a read waits once.
static long move_as_one(struct file *file, const struct vector *vector, size_t size,
                        off_t *offset) {
    uint8_t data[PIPE_BUF];
    long result = vector->direction == WRITING ? copy_pieces(vector, data, size) : 0;
    if (result == 0) {
        result = transfer_kernel(file, vector->direction, data, size, offset);
    }
    int error =
        vector->direction == READING && result > 0 ? copy_pieces(vector, data, (size_t)result) : 0;
    return error < 0 ? error : result;
}

static long move_each(struct file *file, const struct vector *vector, off_t *offset) {
    long done = 0;
    for (size_t i = 0; i < vector->count; i++) {
        struct linux_iovec piece;
        long result = get_piece(vector, i, &piece);
        if (result == 0) {
            result = transfer(file, vector->direction, piece.iov_base, piece.iov_len, offset);
        }
        if (result < 0 || (size_t)result < piece.iov_len) {
            return result < 0 && done == 0 ? result : done + (result < 0 ? 0 : result);
        }
        done += result;
    }
    return done;
}

// `offset` is NULL for the file's own.
static long move(const uint64_t *arg, enum direction direction, off_t *offset) {
    struct file *file = descriptor_file((int)arg[0]);
    struct vector vector = {direction, arg[1], (uint32_t)arg[2]};
    if (offset != NULL && *offset < 0) {
        return -EINVAL;
    }
    if (file == NULL || (offset != NULL && file->kind->size == NULL)) {
        return file == NULL ? -EBADF : -ESPIPE;
    }
    long size = vector.count > LINUX_UIO_MAXIOV ? -EINVAL : total_size(&vector);
    if (size < 0) {
        return size;
    }
    offset = offset != NULL ? offset : &file->offset;
    if (size <= PIPE_BUF || (direction == READING && file->kind->await != NULL)) {
        return move_as_one(file, &vector, min((size_t)size, PIPE_BUF), offset);
    }
    return move_each(file, &vector, offset);
}

long linux_readv(const uint64_t *arg) {
    return move(arg, READING, NULL);
}

long linux_writev(const uint64_t *arg) {
    return move(arg, WRITING, NULL);
}

long linux_preadv(const uint64_t *arg) {
    return move(arg, READING, &(off_t){(off_t)arg[3]});
}

long linux_pwritev(const uint64_t *arg) {
    return move(arg, WRITING, &(off_t){(off_t)arg[3]});
}

// *offset moves past what was written, which may be less than was read.
static long send(struct file *to, struct file *from, off_t *offset, long size) {
    uint8_t data[PIPE_BUF];
    long done = 0;
    long result;
    do {
        size_t part = min((size_t)(size - done), sizeof data);
        result = transfer_kernel(from, READING, data, part, &(off_t){*offset});
        if (result >= 0) {
            result = transfer_kernel(to, WRITING, data, (size_t)result, &to->offset);
        }
        done += result > 0 ? result : 0;
        *offset += result > 0 ? result : 0;
        if (this_processor()->reconsider) {
            sched_reconsider();
        }
    } while (result > 0 && done < size && !signal_waiting(this_task()));
    return done > 0 ? done : result;
}

long linux_sendfile(const uint64_t *arg) {
    struct file *to = descriptor_file((int)arg[0]);
    struct file *from = descriptor_file((int)arg[1]);
    if (to == NULL || from == NULL || !file_is_writable(to) || !file_is_readable(from)) {
        return -EBADF;
    }
    off_t offset = from->offset;
    long result = arg[2] != 0 ? copy_in(&offset, arg[2], sizeof offset) : 0;
    if (result < 0 || (!S_ISREG(from->type) && !S_ISBLK(from->type)) || (to->flags & O_APPEND) ||
        offset < 0 || (ssize_t)arg[3] < 0) {
        return result < 0 ? result : -EINVAL;
    }
    result = send(to, from, &offset, (long)min(arg[3], SENDFILE_MAX));
    if (arg[2] == 0) {
        file_seek(from, offset, SEEK_SET);
    }
    return arg[2] != 0 && copy_out(arg[2], &offset, sizeof offset) < 0 ? -EFAULT : result;
}
