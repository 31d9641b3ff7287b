// Laying out a new program's address space (Bach, section 7.5). No page of it is read here: each
// comes in at its first use.
#pragma once

#include "lib/elf.h"
#include "mm/space.h"

// A foreign program's stack may grow to a limit of its process's choosing.
#define STACK_LIMIT_USUAL (8UL << 20)
#define STACK_LIMIT_MAX   (256UL << 20)

// All of these may sleep.

// Maps the segments of a file, and moves the program's addresses to where they are now. The first
// file of a space gets the heap. Returns how far they moved, or -ENOMEM.
long load_segments(struct space *space, struct inode *ip, struct elf_program *program);

// Adds the stack, with room promised for `used` bytes and a few pages more. Returns 0 or -ENOMEM.
int load_stack(struct space *space, const struct elf_program *program, size_t used);

// Changes the limit on the stack of the running process, which is foreign. Returns 0 or -ENOMEM.
int load_limit_stack(size_t limit);
