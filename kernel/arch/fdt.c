#include "arch/fdt.h"

#include <stdbool.h>

#define FDT_MAGIC 0xd00dfeed
#define DEPTH_MAX 16

// Offsets of the header's fields. Every number in the tree is big-endian.
enum { HEADER_SIZE_FIELD = 4, HEADER_NODES = 8, HEADER_STRINGS = 12, HEADER_BYTES = 40 };

enum { TOKEN_BEGIN = 1, TOKEN_END = 2, TOKEN_PROPERTY = 3, TOKEN_NOP = 4, TOKEN_FINISH = 9 };

struct bytes {
    const uint8_t *at;
    size_t size;
};

// The properties that matter, gathered until the node ends.
struct node {
    struct bytes compatible, device_type, status, reg;
    uint32_t irq;
    uint32_t address_cells, size_cells; // of its children's `reg`
};

struct parser {
    struct bytes rest; // of the tokens
    struct bytes strings;
    struct node path[DEPTH_MAX]; // path[0] stands above the root
    int depth;
    struct machine *machine;
};

// Removes `size` bytes from the front of `from`, and the padding to a whole cell after them.
static bool take_bytes(struct bytes *from, size_t size, struct bytes *taken) {
    if (size > from->size) {
        return false;
    }
    *taken = (struct bytes){from->at, size};
    size_t padded = (size + 3) & ~(size_t)3;
    padded = padded < from->size ? padded : from->size;
    from->at += padded;
    from->size -= padded;
    return true;
}

static bool take_number(struct bytes *from, uint32_t cells, uint64_t *number) {
    struct bytes taken;
    if (cells > 2 || !take_bytes(from, 4 * (size_t)cells, &taken)) {
        return false;
    }
    *number = 0;
    for (size_t i = 0; i < taken.size; i++) {
        *number = *number << 8 | taken.at[i];
    }
    return true;
}

static uint32_t first_cell(struct bytes value) {
    uint64_t number = 0;
    take_number(&value, 1, &number);
    return (uint32_t)number;
}

// The length of the string at the front, with its NUL; more than text.size if it has none.
static size_t string_size(struct bytes text) {
    size_t length = 0;
    while (length < text.size && text.at[length] != '\0') {
        length++;
    }
    return length + 1;
}

static bool is(struct bytes text, const char *wanted) {
    for (size_t i = 0; i < text.size && text.at[i] == (uint8_t)wanted[i]; i++) {
        if (wanted[i] == '\0') {
            return true;
        }
    }
    return false;
}

static bool lists(struct bytes strings, const char *wanted) {
    while (!is(strings, wanted)) {
        size_t size = string_size(strings);
        if (size >= strings.size) {
            return false;
        }
        strings = (struct bytes){strings.at + size, strings.size - size};
    }
    return true;
}

static void add_virtio(struct machine *machine, struct fdt_device device) {
    if (machine->virtio_count == FDT_VIRTIO_MAX) {
        return;
    }
    int place = machine->virtio_count++;
    for (; place > 0 && machine->virtio[place - 1].address > device.address; place--) {
        machine->virtio[place] = machine->virtio[place - 1];
    }
    machine->virtio[place] = device;
}

static void record_node(struct machine *machine, struct node *node, const struct node *parent) {
    struct fdt_device device = {.irq = node->irq};
    uint64_t size;
    if ((node->status.size > 0 && !is(node->status, "okay")) ||
        !take_number(&node->reg, parent->address_cells, &device.address) ||
        !take_number(&node->reg, parent->size_cells, &size)) {
        return;
    }
    if (is(node->device_type, "memory") && FDT_KERNEL_ADDRESS - device.address < size) {
        machine->memory_start = device.address;
        machine->memory_size = size;
    } else if (is(node->device_type, "cpu") && machine->hart_count < FDT_HARTS_MAX) {
        machine->hart_ids[machine->hart_count++] = device.address;
    } else if (lists(node->compatible, "ns16550a")) {
        machine->uart = device;
    } else if (lists(node->compatible, "riscv,plic0")) {
        machine->plic = device;
        machine->plic_count++;
    } else if (lists(node->compatible, "google,goldfish-rtc")) {
        machine->rtc = device;
    } else if (lists(node->compatible, "sifive,test0")) {
        machine->finisher = device;
    } else if (lists(node->compatible, "virtio,mmio")) {
        add_virtio(machine, device);
    }
}

static void record_property(struct parser *parser, struct bytes name, struct bytes value) {
    struct node *node = &parser->path[parser->depth];
    if (is(name, "compatible")) {
        node->compatible = value;
    } else if (is(name, "device_type")) {
        node->device_type = value;
    } else if (is(name, "status")) {
        node->status = value;
    } else if (is(name, "reg")) {
        node->reg = value;
    } else if (is(name, "interrupts")) {
        node->irq = first_cell(value);
    } else if (is(name, "#address-cells")) {
        node->address_cells = first_cell(value);
    } else if (is(name, "#size-cells")) {
        node->size_cells = first_cell(value);
    } else if (is(name, "timebase-frequency")) {
        parser->machine->timebase = first_cell(value);
    } else if (is(name, "rng-seed")) {
        parser->machine->seed = value.at;
        parser->machine->seed_size = value.size;
    } else if (is(name, "bootargs") && string_size(value) <= value.size) {
        parser->machine->boot_arguments = (const char *)value.at;
    }
}

static bool parse_property(struct parser *parser) {
    uint64_t size;
    uint64_t name;
    struct bytes value;
    if (!take_number(&parser->rest, 1, &size) || !take_number(&parser->rest, 1, &name) ||
        !take_bytes(&parser->rest, size, &value) || name >= parser->strings.size) {
        return false;
    }
    record_property(parser, (struct bytes){parser->strings.at + name, parser->strings.size - name},
                    value);
    return true;
}

static bool parse_token(struct parser *parser, uint64_t token) {
    struct bytes name;
    switch (token) {
    case TOKEN_BEGIN:
        if (parser->depth == DEPTH_MAX - 1) {
            return false;
        }
        parser->path[++parser->depth] = (struct node){.address_cells = 2, .size_cells = 1};
        return take_bytes(&parser->rest, string_size(parser->rest), &name);
    case TOKEN_END:
        if (parser->depth == 0) {
            return false;
        }
        parser->depth--;
        record_node(parser->machine, &parser->path[parser->depth + 1],
                    &parser->path[parser->depth]);
        return true;
    case TOKEN_PROPERTY:
        return parse_property(parser);
    default:
        return token == TOKEN_NOP;
    }
}

static const char *find_lack(const struct machine *machine) {
    if (machine->memory_size == 0 || machine->hart_count == 0 || machine->timebase == 0) {
        return "names no memory at the kernel's address, no harts or no timebase";
    }
    if (machine->uart.address == 0) {
        return "names no 16550 UART (use QEMU's -machine virt)";
    }
    if (machine->plic.address == 0) {
        return "names no PLIC, the only interrupt controller that Fugue drives (leave out aia=)";
    }
    if (machine->plic_count > 1) { // each would interrupt only its own node's harts
        return "names several NUMA nodes, each with a PLIC, and Fugue drives one (leave out -numa)";
    }
    return NULL;
}

const char *fdt_parse(const void *tree, size_t limit, struct machine *machine) {
    const uint8_t *start = tree;
    *machine = (struct machine){.boot_arguments = ""};
    if (limit < HEADER_BYTES || first_cell((struct bytes){start, 4}) != FDT_MAGIC) {
        return "is missing";
    }
    size_t size = first_cell((struct bytes){start + HEADER_SIZE_FIELD, 4});
    size_t nodes = first_cell((struct bytes){start + HEADER_NODES, 4});
    size_t strings = first_cell((struct bytes){start + HEADER_STRINGS, 4});
    if (size > limit || nodes > size || strings > size) {
        return "has a damaged header";
    }
    struct parser parser = {
        .rest = {start + nodes, size - nodes},
        .strings = {start + strings, size - strings},
        .machine = machine,
    };
    uint64_t token;
    while (take_number(&parser.rest, 1, &token)) {
        if (token == TOKEN_FINISH && parser.depth == 0) {
            return find_lack(machine);
        }
        if (!parse_token(&parser, token)) {
            break;
        }
    }
    return "is damaged";
}
