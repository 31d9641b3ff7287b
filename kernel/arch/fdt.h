// Reading the flattened device tree that the firmware hands over. This file needs nothing else of
// the kernel, so the fuzzer runs it on the host.
#pragma once

#include <stddef.h>
#include <stdint.h>

#define FDT_KERNEL_ADDRESS 0x80200000 // as in kernel.ld
#define FDT_HARTS_MAX      8
#define FDT_VIRTIO_MAX     8

struct fdt_device {
    uint64_t address; // physical; 0 if there is no such device
    uint32_t irq;
};

struct machine {
    uint64_t memory_start; // of the bank that holds the kernel; any other is left alone
    uint64_t memory_size;
    uint64_t timebase; // counts of the `time` register in a second
    int hart_count;
    uint64_t hart_ids[FDT_HARTS_MAX];
    struct fdt_device uart, plic, rtc, finisher;
    int plic_count;
    int virtio_count;
    struct fdt_device virtio[FDT_VIRTIO_MAX]; // by rising address
    const char *boot_arguments;               // points into the tree
    const uint8_t *seed;                      // likewise: random bytes from the host
    size_t seed_size;
};

// Reads at most `limit` bytes of the tree. Returns NULL, or a phrase that says what is wrong.
const char *fdt_parse(const void *tree, size_t limit, struct machine *machine);
