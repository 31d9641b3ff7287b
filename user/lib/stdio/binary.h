// The bits of a float, a double or a long double, which are told apart by their size. All is done
// with integers, so no program pays for the software that computes with a long double.
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef unsigned __int128 uint128;

// A finite number is `integer` times two to the power `power`.
struct binary {
    enum { FINITE, INFINITE, NOT_A_NUMBER } kind;
    bool negative;
    uint128 integer;
    long power;
};

// How many bits of the integer follow the point.
static inline int fraction_bits(size_t size) {
    return size == sizeof(float) ? 23 : size == sizeof(double) ? 52 : 112;
}

// Drops the last `count` bits, and rounds to the nearest. A tie goes to the even one.
uint128 __binary_round(uint128 integer, long count);

struct binary __binary_load(const void *value, size_t size);

// Stores the nearest value that the type has. The integer's top bit must be clear.
void __binary_store(struct binary number, void *value, size_t size);
