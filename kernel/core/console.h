// Output to the console, from programs and from the kernel. It is never buffered, so a panic loses
// none of it. Safe in an interrupt handler.
#pragma once

#include <stddef.h>

#include "abi/console.h"

// `stream` is CONSOLE_PROGRAM or CONSOLE_KERNEL. The bytes of one call stay together.
void console_write(char stream, const char *data, size_t size);

// For a panic: from now on, this hart writes without waiting for any lock, and no other writes.
void console_seize(void);
