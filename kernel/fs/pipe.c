#include "fs/pipe.h"

#include "abi/errno.h"
#include "abi/fcntl.h"
#include "core/page.h"
#include "lib/math.h"
#include "proc/proc.h"

#define CAPACITY PAGE_SIZE

_Static_assert(CAPACITY >= PIPE_BUF, "a write of PIPE_BUF bytes must fit at once");

// Readers sleep on `written`, and writers on `taken`. Both counts only grow.
struct pipe {
    struct spinlock lock;
    uint8_t *data; // NULL if the entry is free
    uint64_t written;
    uint64_t taken;
    bool has_reader;
    bool has_writer;
};

static struct spinlock table_lock = {.name = "pipe table"};
static struct pipe pipes[FILES_MAX]; // each has a file, so they cannot run out

static int await(struct file *file, const void *event) {
    return file->flags & O_NONBLOCK ? -EAGAIN
                                    : sleep_interruptible(event, &file->pipe->lock, SLEEP_PIPE);
}

static long pipe_read(struct file *file, struct span *span, off_t *offset) {
    struct pipe *pipe = file->pipe;
    long result = 0;
    spin_lock(&pipe->lock);
    while (pipe->taken == pipe->written && pipe->has_writer && result == 0) {
        result = await(file, &pipe->written);
    }
    while (pipe->taken < pipe->written && span_left(span) > 0) {
        size_t at = pipe->taken % CAPACITY;
        size_t size = min(min(span_left(span), pipe->written - pipe->taken), CAPACITY - at);
        span_put(span, pipe->data + at, size);
        pipe->taken += size;
        result += (long)size;
    }
    spin_unlock(&pipe->lock);
    wakeup(&pipe->taken);
    return result;
}

static long pipe_write(struct file *file, struct span *span, off_t *offset) {
    struct pipe *pipe = file->pipe;
    size_t total = span_left(span);
    int error = 0;
    spin_lock(&pipe->lock);
    while (span_left(span) > 0 && error == 0) {
        size_t room = CAPACITY - (pipe->written - pipe->taken);
        if (!pipe->has_reader) {
            signal_send(this_proc(), SIGPIPE);
            error = -EPIPE;
        } else if (room < (total <= PIPE_BUF ? span_left(span) : 1)) {
            wakeup(&pipe->written);
            error = await(file, &pipe->taken);
        } else {
            size_t at = pipe->written % CAPACITY;
            size_t size = min(min(span_left(span), room), CAPACITY - at);
            span_get(span, pipe->data + at, size);
            pipe->written += size;
        }
    }
    spin_unlock(&pipe->lock);
    wakeup(&pipe->written);
    return span_left(span) < total ? (long)(total - span_left(span)) : error;
}

static int pipe_close(struct file *file) {
    struct pipe *pipe = file->pipe;
    spin_lock(&pipe->lock);
    *(file_is_writable(file) ? &pipe->has_writer : &pipe->has_reader) = false;
    bool unused = !pipe->has_reader && !pipe->has_writer;
    wakeup(&pipe->written);
    wakeup(&pipe->taken);
    spin_unlock(&pipe->lock);
    if (unused) {
        page_put(pipe->data);
        spin_lock(&table_lock);
        pipe->data = NULL;
        spin_unlock(&table_lock);
    }
    return 0;
}

static const struct file_kind pipe_kind = {
    .read = pipe_read, .write = pipe_write, .close = pipe_close};

static void join(struct file *file, struct pipe *pipe) {
    file->kind = &pipe_kind;
    file->type = S_IFIFO;
    file->pipe = pipe;
}

int pipe_open(struct file *reader, struct file *writer) {
    uint8_t *data = page_alloc_wired();
    if (data == NULL) {
        return -ENOMEM;
    }
    struct pipe *pipe = pipes;
    spin_lock(&table_lock);
    while (pipe->data != NULL) {
        pipe++;
    }
    *pipe = (struct pipe){{.name = "pipe"}, data, .has_reader = true, .has_writer = true};
    spin_unlock(&table_lock);
    join(reader, pipe);
    join(writer, pipe);
    return 0;
}
