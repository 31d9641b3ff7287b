// System calls by number.
#pragma once

#include "abi/syscall.h"

// Takes the call's arguments as longs or pointers. Returns -1 and sets errno when it fails.
long syscall(long number, ...);

// The trap itself: the result, or minus an error number.
static inline long __trap(long number, long a, long b, long c, long d, long e, long f) {
    register long a0 __asm__("a0") = a;
    register long a1 __asm__("a1") = b;
    register long a2 __asm__("a2") = c;
    register long a3 __asm__("a3") = d;
    register long a4 __asm__("a4") = e;
    register long a5 __asm__("a5") = f;
    register long a7 __asm__("a7") = number;
    __asm__ volatile("ecall"
                     : "+r"(a0)
                     : "r"(a1), "r"(a2), "r"(a3), "r"(a4), "r"(a5), "r"(a7)
                     : "memory");
    return a0;
}

// TRAP(SYS_read, fd, data, size) casts the arguments, and passes zeros for those left out.
#define TRAP(...) __TRAP_PADDED(__VA_ARGS__, 0, 0, 0, 0, 0, 0, 0)
#define __TRAP_PADDED(number, a, b, c, d, e, f, ...)                                               \
    __trap(number, (long)(a), (long)(b), (long)(c), (long)(d), (long)(e), (long)(f))
