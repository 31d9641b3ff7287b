// Stopping on a kernel bug. No disk, image or user program may be able to reach these.
#pragma once

// Prints the message and a backtrace, and ends QEMU with a failure.
_Noreturn void panic(const char *format, ...) __attribute__((format(printf, 1, 2)));

#define ASSERT(condition)                                                                          \
    ((condition) ? (void)0 : panic("%s:%d: assertion failed: %s", __FILE__, __LINE__, #condition))
