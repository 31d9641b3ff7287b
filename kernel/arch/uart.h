// The 16550 serial port, as the firmware has set it up. The caller provides the locking.
#pragma once

#include <stdbool.h>

// Waits until the port can take the byte.
void uart_put(char byte);

// Waits until all that was put has left.
void uart_drain(void);

// False if nothing has come.
bool uart_get(char *byte);

// Whether input interrupts. While it does not, the other end waits, so nothing is lost.
void uart_listen(bool on);
