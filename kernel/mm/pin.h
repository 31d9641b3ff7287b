// Pinning a user buffer: bringing its pages into RAM, and keeping the page stealer away from them.
// A first reading needs only this header.
//
// read and write copy bytes while they hold an inode and a buffer. A page fault at that moment
// might need the same inode, and wait for ever. So they pin the user buffer first.
#pragma once

#include "core/uio.h"

// Pins the start of a buffer of the running process, and makes `uio` describe that part. The part
// has at most UIO_MAX bytes. It is shorter than PAGE_SIZE only if the buffer is, or if a page of
// the buffer cannot be used. `direction` is READING if the kernel will store into the buffer.
//
// Returns 0. If not even the first byte can be used, it pins nothing, and returns -EFAULT, -ENOMEM
// or -EIO. It may sleep and may lock an inode, so the caller holds no inode and no buffer.
//
// A process has one pinned uio at a time, and waits for nothing slower than a disk while it does.
int uio_pin(struct uio *uio, uintptr_t address, size_t size, enum direction direction);

// Unpins what the running process has pinned.
void uio_unpin(void);

// Pins only the page that an address of the running process lies in. The address may be any number.
// This neither checks the page nor brings it into RAM. But if the page is there after this call, or
// is brought in later, it stays in its frame until unpin_page. The caller holds no spinlock.
//
// A process has only one pin, so this takes the place of any earlier one.
void pin_page(uintptr_t address);

// Ends the pin that pin_page set.
void unpin_page(void);
