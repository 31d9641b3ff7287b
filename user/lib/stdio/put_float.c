// The fields of floating-point numbers.
#include <string.h>

#include "decimal.h"
#include "field.h"

static bool is_capital(const struct field *how) {
    return how->type.letter < 'a';
}

static long exponent_length(long exponent, long fewest_digits) {
    long digits = 0;
    for (; exponent != 0; exponent /= 10) {
        digits++;
    }
    return (long)strlen("e+") + (digits > fewest_digits ? digits : fewest_digits);
}

static void put_exponent(struct sink *sink, char letter, long exponent, long fewest_digits) {
    put(sink, &letter, 1);
    __put_integer(sink, (struct field){.precision = fewest_digits}, exponent < 0 ? "-" : "+",
                  exponent < 0 ? -exponent : exponent, 10);
}

static void put_digits(struct sink *sink, const struct decimal *number, long from, long count) {
    for (long i = from; i < from + count; i++) {
        put(sink, i >= 0 && i < number->count ? &number->digits[i] : "0", 1);
    }
}

static void put_rounded(struct sink *sink, const struct field *how, const struct decimal *number,
                        bool scientific) {
    long point = scientific ? 1 : number->point;
    long whole = point > 0 ? point : 1;
    bool dot = how->precision > 0 || how->alternate;
    long tail = scientific ? exponent_length(number->point - 1, 2) : 0;
    long after = __open_field(sink, how, how->sign, whole + dot + how->precision + tail);
    put_digits(sink, number, point - whole, whole);
    put(sink, ".", dot);
    put_digits(sink, number, point, how->precision);
    if (scientific) {
        put_exponent(sink, is_capital(how) ? 'E' : 'e', number->point - 1, 2);
    }
    __put_repeated(sink, ' ', after);
}

static void put_decimal(struct sink *sink, struct field *how, struct binary value) {
    struct decimal number;
    __decimal_from(&number, value);
    how->precision = how->precision == NO_PRECISION ? 6 : how->precision;
    bool scientific = __type_in(how->type, "eE");
    if (__type_in(how->type, "gG")) {
        long significant = how->precision > 0 ? how->precision : 1;
        __decimal_round(&number, significant);
        scientific = number.point < -3 || number.point > significant;
        long places =
            (how->alternate ? significant : number.count) - (scientific ? 1 : number.point);
        how->precision = places > 0 ? places : 0;
    } else {
        __decimal_round(&number, how->precision + (scientific ? 1 : number.point));
    }
    put_rounded(sink, how, &number, scientific);
}

// `places` hexadecimal digits of the integer follow the point.
static void put_hexadecimal(struct sink *sink, struct field *how, struct binary value,
                            long places) {
    const char *alphabet = is_capital(how) ? "0123456789ABCDEF" : "0123456789abcdef";
    long exponent = value.integer != 0 ? value.power + 4 * places : 0;
    if (how->precision == NO_PRECISION) {
        for (; places > 0 && value.integer % 16 == 0; places--) {
            value.integer /= 16;
        }
        how->precision = places;
    } else if (how->precision < places) {
        value.integer = __binary_round(value.integer, 4 * (places - how->precision));
        places = how->precision;
    }
    char prefix[sizeof "-0x"];
    stpcpy(stpcpy(prefix, how->sign), is_capital(how) ? "0X" : "0x");
    bool dot = how->precision > 0 || how->alternate;
    long after =
        __open_field(sink, how, prefix, 1 + dot + how->precision + exponent_length(exponent, 1));
    for (long i = places; i >= 0; i--) {
        put(sink, &alphabet[(value.integer >> 4 * i) % 16], 1);
        put(sink, ".", dot && i == places);
    }
    __put_repeated(sink, '0', how->precision - places);
    put_exponent(sink, is_capital(how) ? 'P' : 'p', exponent, 1);
    __put_repeated(sink, ' ', after);
}

void __put_float(struct sink *sink, struct field how, const void *value, size_t size) {
    static const char words[][4] = {"inf", "nan", "INF", "NAN"};
    struct binary number = __binary_load(value, size);
    how.sign = number.negative ? "-" : how.sign;
    if (number.kind != FINITE) {
        const char *word = words[2 * is_capital(&how) + (number.kind == NOT_A_NUMBER)];
        __put_text(sink, how, how.sign, word, strlen(word));
    } else if (__type_in(how.type, "aA")) {
        put_hexadecimal(sink, &how, number, fraction_bits(size) / 4);
    } else {
        put_decimal(sink, &how, number);
    }
}
