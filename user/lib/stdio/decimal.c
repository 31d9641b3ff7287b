// To halve is to multiply by five and move the point, so long multiplication gives every digit
// exactly.
#include "decimal.h"

#include <stdint.h>
#include <string.h>

#include "../internal.h"

#define FACTOR_MAX    (UINT64_MAX / 10)
#define POINT_MAX     4970    // beyond this, either way, every type has only zero or infinity
#define WORKING_BITS  120     // a long double's 113, and some to spare
#define BITS_IN_DIGIT 3321928 // in millionths

static void multiply_and_add(struct decimal *number, uint64_t factor, uint64_t carry) {
    for (int i = number->count - 1; i >= 0; i--, carry /= 10) {
        carry += (number->digits[i] - '0') * factor;
        number->digits[i] = (char)('0' + carry % 10);
    }
    for (; carry > 0; carry /= 10, number->point++) {
        memmove(number->digits + 1, number->digits, number->count++);
        number->digits[0] = (char)('0' + carry % 10);
    }
}

static void drop_final_zeros(struct decimal *number) {
    while (number->count > 0 && number->digits[number->count - 1] == '0') {
        number->count--;
    }
    number->point = number->count > 0 ? number->point : 1;
}

// Multiplies by two to that power, in as few passes as will not overflow.
static void scale(struct decimal *number, long power) {
    uint64_t base = power > 0 ? 2 : 5;
    for (long left = power > 0 ? power : -power; left > 0;) {
        uint64_t factor = 1;
        for (; left > 0 && factor <= FACTOR_MAX / base; left--) {
            factor *= base;
        }
        multiply_and_add(number, factor, 0);
    }
    number->point += power < 0 ? power : 0;
    drop_final_zeros(number);
}

void __decimal_from(struct decimal *number, struct binary value) {
    number->count = 0;
    number->point = 0;
    for (int shift = 96; shift >= 0; shift -= 32) {
        multiply_and_add(number, 1UL << 32, (uint32_t)(value.integer >> shift));
    }
    scale(number, value.power);
}

void __decimal_round(struct decimal *number, long keep) {
    if (keep >= number->count) {
        return;
    }
    bool up = keep >= 0 && number->digits[keep] >= '5';
    if (up && number->digits[keep] == '5' && keep + 1 == number->count) {
        up = keep > 0 && (number->digits[keep - 1] - '0') % 2 == 1;
    }
    number->count = keep > 0 ? (int)keep : 0;
    multiply_and_add(number, 1, up);
    drop_final_zeros(number);
}

struct binary __decimal_to_binary(struct decimal *number) {
    if (number->count == 0 || number->point < -POINT_MAX || number->point > POINT_MAX) {
        return (struct binary){.kind = number->count > 0 && number->point > 0 ? INFINITE : FINITE};
    }
    struct binary value = {.power = number->point * BITS_IN_DIGIT / 1000000 - WORKING_BITS};
    scale(number, -value.power);
    for (int i = 0; i < number->point; i++) {
        value.integer = 10 * value.integer + (i < number->count ? number->digits[i] - '0' : 0);
    }
    value.integer |= number->count > number->point;
    return value;
}
