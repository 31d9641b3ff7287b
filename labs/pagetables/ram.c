// See ram.h. This is a file of its own because the C library's types clash with the kernel's.
#include "labs/pagetables/ram.h"

#include <sys/mman.h>

#include "tests/host/test.h"

// kernel_to_physical turns this into 0x4180000000, and physical_to_kernel turns that back.
#define PREFERRED_ADDRESS 0x180000000UL

void *ram_create(size_t size) {
    void *ram = mmap((void *)PREFERRED_ADDRESS, size, PROT_READ | PROT_WRITE,
                     MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    assert_true(ram != MAP_FAILED);
    return ram;
}
