// IEEE 754: a sign, a biased exponent and a fraction, from the top bit down.
#include "binary.h"

#include <string.h>

#define ONE ((uint128)1)

// The biased exponent of infinities and NaNs.
static long top_exponent(size_t size) {
    return (1L << (8 * size - 1 - fraction_bits(size))) - 1;
}

// The power of the smallest number's only bit.
static long least_power(size_t size) {
    return 1 - top_exponent(size) / 2 - fraction_bits(size);
}

uint128 __binary_round(uint128 integer, long count) {
    if (count <= 0 || count >= 128) {
        return count <= 0 ? integer << -count : 0;
    }
    return (integer + (ONE << (count - 1)) - 1 + (integer >> count & 1)) >> count;
}

struct binary __binary_load(const void *value, size_t size) {
    uint128 bits = 0;
    memcpy(&bits, value, size);
    uint128 hidden_bit = ONE << fraction_bits(size);
    uint128 fraction = bits & (hidden_bit - 1);
    long biased = (long)(bits >> fraction_bits(size)) & top_exponent(size);
    return (struct binary){
        .kind = biased < top_exponent(size) ? FINITE
                : fraction == 0             ? INFINITE
                                            : NOT_A_NUMBER,
        .negative = bits >> (8 * size - 1),
        .integer = biased > 0 ? hidden_bit | fraction : fraction,
        .power = least_power(size) + (biased > 0 ? biased - 1 : 0),
    };
}

// The hidden bit is added into the exponent, which also takes any carry from rounding.
static uint128 finite_bits(struct binary number, size_t size, uint128 infinity) {
    long length = 0;
    while (number.integer >> length != 0) {
        length++;
    }
    long power = number.power + length - 1 - fraction_bits(size);
    long exponent = power > least_power(size) ? power - least_power(size) : 0;
    if (length == 0 || exponent >= top_exponent(size) - 1) {
        return length == 0 ? 0 : infinity;
    }
    return ((uint128)exponent << fraction_bits(size)) +
           __binary_round(number.integer, least_power(size) + exponent - number.power);
}

void __binary_store(struct binary number, void *value, size_t size) {
    uint128 bits = (uint128)top_exponent(size) << fraction_bits(size);
    if (number.kind == FINITE) {
        bits = finite_bits(number, size, bits);
    } else if (number.kind == NOT_A_NUMBER) {
        bits |= ONE << (fraction_bits(size) - 1);
    }
    bits |= (uint128)number.negative << (8 * size - 1);
    memcpy(value, &bits, size);
}
