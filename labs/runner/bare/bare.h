// The least that a file of the kernel needs to run on the host: spinlocks, panic and boot_alloc.
//
// A file that is compiled with $(STEPPED) also reports each step that it takes. So a loop without
// end fails its test at once, and an interrupt can come between any two steps.
#pragma once

#include <stddef.h>

// What each int holds in memory from boot_alloc.
#define BARE_RUBBISH 0x01010101

// The file may take so many steps from now.
void bare_allow(long steps);

// If set, it is called at each step that is taken with no spinlock held.
extern void (*bare_interrupt)(void);

int bare_locks_held(void);

// The bytes of an object file's variables, and all that boot_alloc has given.
size_t bare_memory(const char *object);
