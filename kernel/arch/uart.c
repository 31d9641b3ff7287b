#include "arch/uart.h"

#include "arch/layout.h"
#include "arch/machine.h"
#include "arch/sbi.h"

enum { DATA = 0, INTERRUPT_ENABLE = 1, LINE_STATUS = 5 };

#define ENABLE_INPUT     0x01
#define STATUS_HAS_INPUT 0x01
#define STATUS_HAS_ROOM  0x20
#define STATUS_IDLE      0x40

static volatile uint8_t *uart(void) {
    return physical_to_kernel(machine.uart.address);
}

void uart_put(char byte) {
    if (machine.uart.address == 0) {
        sbi_put_byte(byte);
        return;
    }
    while (!(uart()[LINE_STATUS] & STATUS_HAS_ROOM)) {
    }
    uart()[DATA] = (uint8_t)byte;
}

void uart_drain(void) {
    while (machine.uart.address != 0 && !(uart()[LINE_STATUS] & STATUS_IDLE)) {
    }
}

bool uart_get(char *byte) {
    if (!(uart()[LINE_STATUS] & STATUS_HAS_INPUT)) {
        return false;
    }
    *byte = (char)uart()[DATA];
    return true;
}

void uart_listen(bool on) {
    uart()[INTERRUPT_ENABLE] = on ? ENABLE_INPUT : 0;
}
