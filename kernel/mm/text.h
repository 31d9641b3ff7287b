// Shared text (Bach, sections 7.5 and 9.2): the pages of executables, read on demand. A page stays
// after its last user has gone, for as long as there is room, so a program's next run reads
// nothing.
#pragma once

#include "lib/elf.h"

struct inode;

// An executable that is being run, and so may not be written. All zeros is none.
struct text {
    struct inode *inode;
    struct elf_program program;
};

// Completes a text whose program is set, from a locked inode. Returns 0 or -ETXTBSY.
int text_open(struct text *text, struct inode *ip);

void text_copy(struct text *to, const struct text *from);

// May sleep.
void text_close(struct text *text);

// The caller of these two holds memory_lock.

// A reference to the page at `address` of a segment, which must not be changed. Returns 0, -ENOMEM
// or -EIO. May sleep.
int text_page(const struct text *text, const struct elf_segment *segment, uintptr_t address,
              void **page);

// Frees the pages that no process maps, and returns how many.
unsigned text_trim(void);
