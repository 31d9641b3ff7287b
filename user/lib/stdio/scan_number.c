// The numbers of scanf. They may be of any length, and are rounded once, to the target's type.
#include <limits.h>
#include <string.h>

#include "../internal.h"
#include "decimal.h"
#include "source.h"

#define HEXADECIMAL_BITS 120 // that are kept: a long double's 113, and some to spare

// Takes the character, in either case, if it comes next.
static bool accept(struct source *source, char c) {
    return tolower(look(source)) == c && take(source);
}

static bool accept_word(struct source *source, const char *word) {
    while (*word != '\0' && accept(source, *word)) {
        word++;
    }
    return *word == '\0';
}

// True for a minus.
static bool take_sign(struct source *source) {
    return !accept(source, '+') && accept(source, '-');
}

// The digit's value, or -1 if none comes next.
static int take_digit(struct source *source, int base) {
    int c = tolower(look(source));
    int value = isdigit(c) ? c - '0' : isxdigit(c) ? c - 'a' + 10 : base;
    return value < base && take(source) ? value : -1;
}

// A number too large for a long gives the nearest that is not, as with strtol and strtoul.
bool __scan_integer(struct source *source, struct type type, void *target) {
    bool negative = take_sign(source);
    bool any = accept(source, '0');
    int base = __type_in(type, "xXp") ? 16 : type.letter == 'o' ? 8 : type.letter == 'b' ? 2 : 10;
    if (any && __type_in(type, "ixXp") && accept(source, 'x')) {
        base = 16;
    } else if (any && type.letter == 'i') {
        base = 8;
    } else if (any && type.letter == 'b') {
        accept(source, 'b');
    }
    unsigned long most = __type_in(type, "di") ? (unsigned long)LONG_MAX + negative : ULONG_MAX;
    uint128 sum = 0;
    for (int digit; (digit = take_digit(source, base)) >= 0; any = true) {
        sum = sum > most ? sum : sum * base + digit;
    }
    unsigned long value = sum > most ? most : negative ? -(unsigned long)sum : (unsigned long)sum;
    if (any && target) {
        memcpy(target, &value, type.letter == 'p' ? sizeof(void *) : type.size); // little-endian
    }
    return any;
}

// Adds the exponent, if one follows. False if it has no digits.
static bool add_exponent(struct source *source, char letter, long *power) {
    if (!accept(source, letter)) {
        return true;
    }
    bool negative = take_sign(source);
    bool any = false;
    long exponent = 0;
    for (int digit; (digit = take_digit(source, 10)) >= 0; any = true) {
        exponent = smaller(10 * exponent + digit, INT_MAX);
    }
    *power += negative ? -exponent : exponent;
    return any;
}

// As take_digit, but steps over one point.
static int take_place(struct source *source, int base, bool *after_point) {
    *after_point = *after_point || accept(source, '.');
    return take_digit(source, base);
}

// Of the digits that there is no room for, it matters only whether any is not zero.
static bool scan_hexadecimal(struct source *source, struct binary *value) {
    bool any = false;
    bool after_point = false;
    for (int digit; (digit = take_place(source, 16, &after_point)) >= 0; any = true) {
        bool full = value->integer >> HEXADECIMAL_BITS != 0;
        value->integer = full ? value->integer | (digit != 0) : 16 * value->integer + digit;
        value->power += 4L * (full - after_point);
    }
    return any && add_exponent(source, 'p', &value->power);
}

// With `any`, a zero has been taken already.
static bool scan_decimal(struct source *source, bool any, struct binary *value) {
    struct decimal number;
    number.count = 0;
    number.point = 0;
    bool after_point = false;
    for (int digit; (digit = take_place(source, 10, &after_point)) >= 0; any = true) {
        if (number.count == DECIMAL_DIGITS && digit != 0) {
            number.digits[number.count - 1] = '1';
        } else if (number.count < DECIMAL_DIGITS && (number.count > 0 || digit != 0)) {
            number.digits[number.count++] = (char)('0' + digit);
        }
        number.point += (number.count > 0) - after_point;
    }
    bool good = any && add_exponent(source, 'e', &number.point);
    *value = __decimal_to_binary(&number);
    return good;
}

static bool scan_magnitude(struct source *source, struct binary *value) {
    if (accept(source, 'i')) {
        value->kind = INFINITE;
        return accept_word(source, "nf") && (!accept(source, 'i') || accept_word(source, "nity"));
    }
    if (accept(source, 'n')) {
        value->kind = NOT_A_NUMBER;
        bool good = accept_word(source, "an");
        if (!good || !accept(source, '(')) {
            return good;
        }
        while (isalnum(look(source)) || look(source) == '_') {
            take(source);
        }
        return accept(source, ')');
    }
    bool zero = accept(source, '0');
    return zero && accept(source, 'x') ? scan_hexadecimal(source, value)
                                       : scan_decimal(source, zero, value);
}

bool __scan_float(struct source *source, struct type type, void *target) {
    struct binary value = {0};
    bool negative = take_sign(source);
    bool good = scan_magnitude(source, &value);
    value.negative = negative;
    if (good && target) {
        size_t size = type.wide ? sizeof(double) : sizeof(float);
        __binary_store(value, target, type.widest ? sizeof(long double) : size);
    }
    return good;
}
