#include "dev/plic.h"

#include "arch/hart.h"
#include "arch/machine.h"
#include "core/print.h"
#include "core/spinlock.h"

#define IRQ_MAX 64

// Registers, in bytes from the controller's address.
#define PRIORITY(irq)        (4UL * (irq))
#define ENABLE(context, irq) (0x2000 + 0x80 * (context) + 4UL * ((irq) / 32))
#define THRESHOLD(context)   (0x200000 + 0x1000 * (context))
#define CLAIM(context)       (THRESHOLD(context) + 4)

static struct line {
    void (*handler)(void *device);
    void *device;
} lines[IRQ_MAX];

static struct spinlock lock = {.name = "interrupt controller"};
static uint64_t listener; // the context that takes the interrupts

static volatile uint32_t *plic(uint64_t offset) {
    return physical_to_kernel(machine.plic.address + offset);
}

// Each hart has two contexts: machine mode's, then ours.
static uint64_t this_context(void) {
    return 2 * this_hart()->id + 1;
}

void plic_attach(uint32_t irq, void (*handler)(void *device), void *device) {
    if (irq == 0 || irq >= IRQ_MAX) {
        cannot_boot("a device uses interrupt line %u, and only 1 to %d work", irq, IRQ_MAX - 1);
    }
    lines[irq] = (struct line){handler, device};
    listener = this_context();
    *plic(PRIORITY(irq)) = 1;
    *plic(ENABLE(listener, irq)) |= 1U << irq % 32;
    *plic(THRESHOLD(listener)) = 0; // last: only this makes QEMU look for pending lines
}

// The old listener's lines stay enabled, or it could not complete an interrupt that it has claimed.
void plic_listen_here(void) {
    if (__atomic_load_n(&listener, __ATOMIC_RELAXED) == this_context()) {
        return;
    }
    spin_lock(&lock);
    for (uint32_t irq = 0; irq < IRQ_MAX; irq += 32) {
        *plic(ENABLE(this_context(), irq)) = *plic(ENABLE(listener, irq));
    }
    *plic(THRESHOLD(listener)) = 1;
    listener = this_context();
    *plic(THRESHOLD(listener)) = 0;
    fence(o, w);
    spin_unlock(&lock);
}

void plic_interrupt(void) {
    volatile uint32_t *claim = plic(CLAIM(this_context()));
    uint32_t irq = *claim;
    if (irq == 0) {
        return;
    }
    if (irq < IRQ_MAX && lines[irq].handler != NULL) {
        lines[irq].handler(lines[irq].device);
    }
    *claim = irq;
}
