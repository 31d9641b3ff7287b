// Bytes that nobody can predict, given that the device tree's seed is secret. Where there is none
// (QEMU before 7.1), only the clocks set one boot apart from another. None of these sleeps.
#pragma once

#include <stddef.h>

// After clock_init, and while the device tree is still whole.
void random_init(void);

void random_fill(void *data, size_t size);
