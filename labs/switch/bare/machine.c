// The devices and the memory of QEMU's machine, as the tests of context.S need them. See machine.h.
#include "labs/switch/bare/machine.h"

#include "arch/layout.h"
#include "arch/riscv.h"

#define RAM_START 0x80000000UL
#define RAM_BYTES (1UL << 20) // all that this program uses

#define UART          ((volatile uint8_t *)0x10000000)
#define UART_STATUS   5
#define UART_HAS_ROOM 0x20
#define FINISHER      ((volatile uint32_t *)0x100000)
#define FINISHER_PASS 0x5555
#define CLOCK         ((volatile uint64_t *)0x200bff8)
#define CLOCK_ALARM   ((volatile uint64_t *)0x2004000)
#define TIMER_ENABLED (1 << 7)

// run.py has the clock count instructions, and not time.
#define TICKS_PER_INSTRUCTION 10

// run.py puts these just past the program's memory.
#define SEED      (*(const uint64_t *)(RAM_START + RAM_BYTES))
#define TEST_NAME ((const char *)(RAM_START + RAM_BYTES + 8))

// Physical memory protection: what supervisor mode may do in an aligned range of memory.
#define RANGE(start, bytes) (((start) + (bytes) / 2 - 1) >> 2)
#define RANGE_READ_WRITE    0x1b
#define RANGE_READ_EXECUTE  0x1d

#define GIGAPAGE_FLAGS 0xcf // valid, read, write, execute, accessed and dirty

_Alignas(8 * ARENA_WORDS) uint64_t arena[ARENA_WORDS];

static _Alignas(4096) uint64_t page_table[512];
static uint64_t chance;

void hart_run(struct hart_state *state);

uint64_t machine_address(const void *pointer) {
    return (uint64_t)pointer + KERNEL_OFFSET;
}

void machine_start(void) {
    page_table[((KERNEL_OFFSET + RAM_START) >> 30) % 512] =
        (RAM_START >> 12 << 10) | GIGAPAGE_FLAGS;
    csr_write(pmpaddr0, RANGE((uint64_t)arena, sizeof arena));
    csr_write(pmpaddr1, RANGE(RAM_START, RAM_BYTES));
    csr_write(pmpcfg0, RANGE_READ_WRITE | RANGE_READ_EXECUTE << 8);
    csr_write(satp, SATP_SV39 | (uint64_t)page_table >> 12);
    flush_tlb();

    csr_write(mie, TIMER_ENABLED);
    chance = SEED;
}

struct trap machine_run(struct hart_state *state, int instructions) {
    *CLOCK_ALARM = *CLOCK + (uint64_t)instructions * TICKS_PER_INSTRUCTION;
    hart_run(state);
    return (struct trap){.cause = csr_read(mcause), .address = csr_read(mtval)};
}

const char *machine_test_name(void) {
    return TEST_NAME;
}

// The high bits of a linear congruential generator are its best, so they are mixed into the rest.
uint64_t machine_draw(void) {
    chance = chance * 6364136223846793005U + 1442695040888963407U;
    return chance ^ (chance >> 32);
}

void machine_finish(const char *format, ...) {
    char line[600];
    va_list arguments;
    va_start(arguments, format);
    format_list(line, sizeof line, format, arguments);
    va_end(arguments);

    for (const char *letter = line; *letter != '\0'; letter++) {
        while (!(UART[UART_STATUS] & UART_HAS_ROOM)) {
        }
        UART[0] = (uint8_t)*letter;
    }
    for (;;) {
        *FINISHER = FINISHER_PASS;
    }
}
