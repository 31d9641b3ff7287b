// The kernel's variables as a device, like the book's /dev/kmem (Bach, section 10.1). Only this
// lab's tree has it, and you need not read this file.
//
// No test could wait for four billion calls. So labs/syscall/check_large.h uses this device to find
// a count, and to move it on.
#include "arch/layout.h"
#include "dev/switch.h"

static bool kmem_exists(int minor) {
    return minor == 0;
}

// Shortens a transfer so that it ends within the variables. Returns its size.
static size_t fit(struct uio *uio, off_t offset) {
    off_t end = (off_t)((uintptr_t)kernel_end - (uintptr_t)kernel_data_start);
    uio_shorten(uio, offset < end ? (size_t)(end - offset) : 0);
    return uio_remaining(uio);
}

static long kmem_read(int minor, struct uio *uio, off_t offset) {
    size_t size = fit(uio, offset);
    copy_to_uio(uio, kernel_data_start + offset, size);
    return (long)size;
}

static long kmem_write(int minor, struct uio *uio, off_t offset) {
    size_t size = fit(uio, offset);
    copy_from_uio(uio, kernel_data_start + offset, size);
    return (long)size;
}

const struct char_driver kmem_driver = {
    .exists = kmem_exists,
    .read = kmem_read,
    .write = kmem_write,
};
