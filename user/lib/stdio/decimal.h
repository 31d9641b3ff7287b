// The exact decimal digits of a binary number, and the way back.
#pragma once

#include "binary.h"

// No long double has more digits, nor has the midpoint of two.
#define DECIMAL_DIGITS 11600

// The number is 0.DIGITS times ten to the power `point`. Zero has no digits, and a point of 1.
struct decimal {
    int count; // the last digit is never 0
    long point;
    char digits[2 * DECIMAL_DIGITS]; // half is room for the way back
};

// The value must be finite. Its sign is dropped.
void __decimal_from(struct decimal *number, struct binary value);

// Keeps this many digits. A tie goes to the even one.
void __decimal_round(struct decimal *number, long keep);

// Gives more bits than any type keeps, and sets the last if still more would follow, so the result
// rounds as the number does. It uses up `number`, whose digits may end in 0 but not begin so.
struct binary __decimal_to_binary(struct decimal *number);
