#include "fs/pipe.h"

#include "abi/errno.h"
#include "abi/fcntl.h"
#include "core/page.h"
#include "core/task.h"
#include "lib/math.h"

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

static size_t room_in(const struct pipe *pipe) {
    return CAPACITY - (pipe->written - pipe->taken);
}

// A write of up to PIPE_BUF bytes waits for room for them all.
static bool is_ready(const struct pipe *pipe, enum direction direction, size_t size) {
    return direction == READING
               ? pipe->taken < pipe->written || !pipe->has_writer
               : room_in(pipe) >= (size <= PIPE_BUF ? size : 1) || !pipe->has_reader;
}

static long pipe_await(struct file *file, enum direction direction, size_t size) {
    struct pipe *pipe = file->pipe;
    int error = 0;
    spin_lock(&pipe->lock);
    while (!is_ready(pipe, direction, size) && error == 0) {
        const void *event = direction == READING ? &pipe->written : &pipe->taken;
        error = file->flags & O_NONBLOCK ? -EAGAIN
                                         : sleep_interruptible(event, &pipe->lock, SLEEP_PIPE);
    }
    size_t possible = direction == READING ? CAPACITY : max(room_in(pipe), 1);
    spin_unlock(&pipe->lock);
    return error < 0 ? error : (long)min(size, possible);
}

static long pipe_read(struct file *file, struct span *span, off_t *offset) {
    struct pipe *pipe = file->pipe;
    spin_lock(&pipe->lock);
    long result = is_ready(pipe, READING, 1) ? 0 : -EAGAIN;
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

// All of the span goes in, or none.
static long pipe_write(struct file *file, struct span *span, off_t *offset) {
    struct pipe *pipe = file->pipe;
    spin_lock(&pipe->lock);
    long result = room_in(pipe) >= span_left(span) ? (long)span_left(span) : -EAGAIN;
    if (!pipe->has_reader) {
        signal_send(this_task(), SIGPIPE);
        result = -EPIPE;
    }
    while (result > 0 && span_left(span) > 0) {
        size_t at = pipe->written % CAPACITY;
        size_t size = min(span_left(span), CAPACITY - at);
        span_get(span, pipe->data + at, size);
        pipe->written += size;
    }
    spin_unlock(&pipe->lock);
    wakeup(&pipe->written);
    return result;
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
    .read = pipe_read, .write = pipe_write, .await = pipe_await, .close = pipe_close};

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
