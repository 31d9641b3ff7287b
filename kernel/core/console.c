#include "core/console.h"

#include "arch/hart.h"
#include "arch/uart.h"
#include "core/options.h"
#include "core/spinlock.h"

static struct spinlock lock = {.name = "console"};
static char current_stream;
static struct hart *owner; // the hart that has panicked

static void put(char stream, char byte) {
    if (options.run && byte == CONSOLE_ESCAPE) {
        uart_put(CONSOLE_ESCAPE);
    } else if (!options.run && stream == CONSOLE_KERNEL && byte == '\n') {
        uart_put('\r');
    }
    uart_put(byte);
}

static bool is_silenced(void) {
    struct hart *hart = __atomic_load_n(&owner, __ATOMIC_ACQUIRE);
    return hart != NULL && hart != this_hart();
}

static void send(char stream, const char *data, size_t size) {
    if (options.run && stream != current_stream && !is_silenced()) {
        uart_put(CONSOLE_ESCAPE);
        uart_put(stream);
        current_stream = stream;
    }
    for (size_t i = 0; i < size && !is_silenced(); i++) {
        put(stream, data[i]);
    }
}

void console_write(char stream, const char *data, size_t size) {
    if (owner == this_hart()) {
        send(stream, data, size);
        return;
    }
    spin_lock(&lock);
    send(stream, data, size);
    spin_unlock(&lock);
}

// A hart that is in the middle of a write stops at its next byte, and lets go of the lock.
void console_seize(void) {
    __atomic_store_n(&owner, this_hart(), __ATOMIC_RELEASE);
    while (!spin_held(&lock) && __atomic_load_n(&lock.holder, __ATOMIC_ACQUIRE) != 0) {
    }
}
