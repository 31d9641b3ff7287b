#include "dev/virtio.h"

#include "arch/layout.h"
#include "arch/riscv.h"
#include "core/page.h"
#include "lib/string.h"

// Registers, as indexes of 32-bit words.
enum {
    MAGIC = 0x00 / 4,
    VERSION = 0x04 / 4,
    DEVICE_ID = 0x08 / 4,
    DEVICE_FEATURES = 0x10 / 4,
    DEVICE_FEATURES_WORD = 0x14 / 4,
    DRIVER_FEATURES = 0x20 / 4,
    DRIVER_FEATURES_WORD = 0x24 / 4,
    LEGACY_PAGE_SIZE = 0x28 / 4,
    QUEUE_SELECT = 0x30 / 4,
    QUEUE_SIZE_MAX = 0x34 / 4,
    QUEUE_SIZE = 0x38 / 4,
    LEGACY_QUEUE_ALIGN = 0x3c / 4,
    LEGACY_QUEUE_PAGE = 0x40 / 4,
    QUEUE_READY = 0x44 / 4,
    QUEUE_NOTIFY = 0x50 / 4,
    INTERRUPT_ACKNOWLEDGE = 0x64 / 4,
    STATUS = 0x70 / 4,
    QUEUE_DESCRIPTORS = 0x80 / 4,
    QUEUE_AVAILABLE = 0x90 / 4,
    QUEUE_USED = 0xa0 / 4,
    CONFIG = 0x100 / 4,
};

enum { SEEN = 1, HAS_DRIVER = 2, DRIVER_OK = 4, FEATURES_OK = 8 }; // bits of STATUS

#define MAGIC_VALUE         0x74726976 // "virt"
#define VERSION_LEGACY      1
#define FEATURE_INDIRECT    (1U << 28)
#define HIGH_FEATURE_MODERN 1U
#define DESCRIPTOR_INDIRECT 4
#define EVERY_INTERRUPT     3

// In the one layout that a legacy device accepts. Descriptor n points to the chain with tag n.
struct rings {
    struct descriptor descriptors[VIRTIO_QUEUE_SIZE];
    struct {
        uint16_t flags;
        volatile uint16_t count;
        uint16_t tags[VIRTIO_QUEUE_SIZE];
    } available;
    struct {
        uint16_t flags;
        volatile uint16_t count;
        struct {
            uint32_t tag;
            uint32_t length;
        } entries[VIRTIO_QUEUE_SIZE];
    } used __attribute__((aligned(PAGE_SIZE)));
};

uint32_t virtio_kind(uint64_t address) {
    volatile uint32_t *registers = physical_to_kernel(address);
    return registers[MAGIC] == MAGIC_VALUE ? registers[DEVICE_ID] : 0;
}

static bool agree_features(struct virtio *device, uint32_t wanted) {
    volatile uint32_t *registers = device->registers;
    registers[DEVICE_FEATURES_WORD] = 0;
    device->features = registers[DEVICE_FEATURES] & wanted;
    registers[DRIVER_FEATURES_WORD] = 0;
    registers[DRIVER_FEATURES] = device->features;
    if (registers[VERSION] == VERSION_LEGACY) {
        return true;
    }
    registers[DRIVER_FEATURES_WORD] = 1;
    registers[DRIVER_FEATURES] = HIGH_FEATURE_MODERN;
    registers[STATUS] |= FEATURES_OK;
    return (registers[STATUS] & FEATURES_OK) != 0;
}

static void set_address(volatile uint32_t *pair, const void *pointer) {
    pair[0] = (uint32_t)kernel_to_physical(pointer);
    pair[1] = (uint32_t)(kernel_to_physical(pointer) >> 32);
}

static void start_queue(struct virtio *device) {
    volatile uint32_t *registers = device->registers;
    struct rings *rings = memset(boot_alloc(sizeof *rings), 0, sizeof *rings);
    device->rings = rings;
    fence(w, o);
    registers[QUEUE_SIZE] = VIRTIO_QUEUE_SIZE;
    if (registers[VERSION] == VERSION_LEGACY) {
        registers[LEGACY_PAGE_SIZE] = PAGE_SIZE;
        registers[LEGACY_QUEUE_ALIGN] = PAGE_SIZE;
        registers[LEGACY_QUEUE_PAGE] = (uint32_t)(kernel_to_physical(rings) / PAGE_SIZE);
    } else {
        set_address(&registers[QUEUE_DESCRIPTORS], rings->descriptors);
        set_address(&registers[QUEUE_AVAILABLE], &rings->available);
        set_address(&registers[QUEUE_USED], &rings->used);
        registers[QUEUE_READY] = 1;
    }
}

const char *virtio_start(struct virtio *device, uint64_t address, uint32_t wanted) {
    volatile uint32_t *registers = physical_to_kernel(address);
    device->registers = registers;
    registers[STATUS] = 0;
    registers[STATUS] = SEEN;
    registers[STATUS] = SEEN | HAS_DRIVER;
    if (!agree_features(device, wanted | FEATURE_INDIRECT)) {
        return "refuses the driver's choice of features";
    }
    if (!(device->features & FEATURE_INDIRECT)) {
        return "has no indirect descriptors (leave indirect_desc on)";
    }
    registers[QUEUE_SELECT] = 0;
    if (registers[QUEUE_SIZE_MAX] < VIRTIO_QUEUE_SIZE) {
        return "has too short a queue";
    }
    start_queue(device);
    registers[STATUS] |= DRIVER_OK;
    return NULL;
}

uint32_t virtio_config(const struct virtio *device, unsigned word) {
    return device->registers[CONFIG + word];
}

void virtio_offer(struct virtio *device, uint16_t tag, struct descriptor *chain, unsigned count) {
    for (unsigned i = 0; i + 1 < count; i++) {
        chain[i].flags |= DESCRIPTOR_NEXT;
        chain[i].next = (uint16_t)(i + 1);
    }
    struct rings *rings = device->rings;
    rings->descriptors[tag] = (struct descriptor){
        .address = kernel_to_physical(chain),
        .length = count * (uint32_t)sizeof *chain,
        .flags = DESCRIPTOR_INDIRECT,
    };
    rings->available.tags[rings->available.count % VIRTIO_QUEUE_SIZE] = tag;
    fence(w, w);
    rings->available.count++;
}

void virtio_notify(const struct virtio *device) {
    fence(w, o);
    device->registers[QUEUE_NOTIFY] = 0;
}

void virtio_acknowledge(const struct virtio *device) {
    device->registers[INTERRUPT_ACKNOWLEDGE] = EVERY_INTERRUPT;
    fence(o, r);
}

bool virtio_collect(struct virtio *device, uint16_t *tag) {
    if (device->used_seen == device->rings->used.count) {
        return false;
    }
    fence(r, r);
    *tag = (uint16_t)device->rings->used.entries[device->used_seen++ % VIRTIO_QUEUE_SIZE].tag;
    return true;
}
