// Any system call, by its number.
#include <stdarg.h>

#include "../internal.h"

// Arguments come in registers, so it is harmless to fetch more than the caller passed.
long syscall(long number, ...) {
    long a[6];
    va_list arguments;
    va_start(arguments, number);
    for (size_t i = 0; i < ARRAY_LENGTH(a); i++) {
        a[i] = va_arg(arguments, long);
    }
    va_end(arguments);
    return checked(TRAP(number, a[0], a[1], a[2], a[3], a[4], a[5]));
}
