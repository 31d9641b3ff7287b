// The machine that the kernel finds itself on, and how to leave it.
#pragma once

#include "arch/fdt.h"

// Fixed once machine_init returns. The boot arguments last only until memory is handed out.
extern struct machine machine;

// Returns NULL, or a phrase that says what is wrong with the device tree.
const char *machine_init(uint64_t device_tree);

// Ends QEMU with this exit status. Writes nothing to any disk.
_Noreturn void machine_exit(int status);
