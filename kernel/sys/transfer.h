// read and write, between a file and the running process's memory (Bach, sections 5.2 and 5.3).
#pragma once

#include "fs/file.h"

// `offset` is &file->offset, or pread's and pwrite's own. Returns a count of bytes or an error.
long transfer(struct file *file, enum direction direction, uintptr_t address, size_t size,
              off_t *offset);

// The same with the kernel's own memory, of SPAN_MAX bytes at most.
long transfer_kernel(struct file *file, enum direction direction, void *data, size_t size,
                     off_t *offset);

// Passes on the result of a call that makes a file larger. If the process's own limit has refused
// it, also sends SIGXFSZ.
long signal_if_too_large(long result);
