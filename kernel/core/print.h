// The kernel's own messages. Each call prints one line. Safe in an interrupt handler.
#pragma once

#include "lib/format.h"

void print_line(const char *format, ...) PRINTF_LIKE(1);

// As print_line, after "fugue: ".
void print_message(const char *format, ...) PRINTF_LIKE(1);

// As print_line, after any prefix.
void print_list(const char *prefix, const char *format, va_list arguments);

// Says why the machine, its disk or its arguments will not do, and ends QEMU with a failure.
_Noreturn void cannot_boot(const char *format, ...) PRINTF_LIKE(1);
