// Reads the format of printf, and finds the argument for each conversion.
#include "format.h"

#include <limits.h>
#include <string.h>

#include "../internal.h"
#include "field.h"

#define IN_FORMAT (-1) // in place of a position: a number that no argument gives

// A position counts the arguments from 1, and 0 means the next.
struct conversion {
    struct field field;
    long position;
    long width_position;
    long precision_position;
};

struct arguments {
    const char *format;
    va_list first;
    va_list next;
};

static long parse_amount(const char **at, long *position) {
    if (**at != '*') {
        return __parse_count(at);
    }
    ++*at;
    *position = __parse_position(at);
    return 0;
}

// Parses what follows a %. The flags ' and I ask for a locale's digits, and change nothing here.
static struct conversion parse(const char **at) {
    struct conversion how = {
        .field = {.sign = "", .precision = NO_PRECISION},
        .position = __parse_position(at),
        .width_position = IN_FORMAT,
        .precision_position = IN_FORMAT,
    };
    for (char flag; (flag = **at) != '\0' && strchr("-0#+ 'I", flag); ++*at) {
        how.field.left |= flag == '-';
        how.field.zeros |= flag == '0';
        how.field.alternate |= flag == '#';
        if (flag == '+' || (flag == ' ' && how.field.sign[0] == '\0')) {
            how.field.sign = flag == '+' ? "+" : " ";
        }
    }
    how.field.width = parse_amount(at, &how.width_position);
    if (**at == '.') {
        ++*at;
        how.field.precision = parse_amount(at, &how.precision_position);
    }
    how.field.type = __parse_type(at);
    return how;
}

static bool is_long_double(const char *format, long position) {
    while ((format = strchr(format, '%')) != NULL) {
        format++;
        struct conversion how = parse(&format);
        if (how.position == position && __type_in(how.field.type, FLOAT_LETTERS)) {
            return how.field.type.widest;
        }
    }
    return false;
}

// On RISC-V, every argument but a long double is passed as a long is, even a double.
static va_list *seek(struct arguments *arguments, long position) {
    if (position > 0) {
        va_end(arguments->next);
        va_copy(arguments->next, arguments->first);
    }
    for (long i = 1; i < position; i++) {
        if (is_long_double(arguments->format, i)) {
            (void)va_arg(arguments->next, long double);
        } else {
            (void)va_arg(arguments->next, long);
        }
    }
    return &arguments->next;
}

static void take_amounts(struct conversion *how, struct arguments *arguments) {
    if (how->width_position != IN_FORMAT) {
        long width = va_arg(*seek(arguments, how->width_position), int);
        how->field.left |= width < 0;
        how->field.width = width < 0 ? -width : width;
    }
    if (how->precision_position != IN_FORMAT) {
        long precision = va_arg(*seek(arguments, how->precision_position), int);
        how->field.precision = precision < 0 ? NO_PRECISION : precision;
    }
}

static void convert_integer(struct sink *sink, struct field how, va_list *argument) {
    uint64_t raw = how.type.size == 8 ? va_arg(*argument, uint64_t) : va_arg(*argument, unsigned);
    int unused = 64 - CHAR_BIT * (int)how.type.size;
    uint64_t value = raw << unused >> unused;
    int64_t with_sign = (int64_t)(raw << unused) >> unused;
    if (__type_in(how.type, "di")) {
        bool negative = with_sign < 0;
        __put_integer(sink, how, negative ? "-" : how.sign, negative ? -(uint64_t)with_sign : value,
                      10);
    } else if (__type_in(how.type, "uo")) {
        __put_integer(sink, how, "", value, how.type.letter == 'u' ? 10 : 8);
    } else {
        char prefix[] = {'0', how.type.letter, '\0'};
        __put_integer(sink, how, how.alternate && value != 0 ? prefix : "", value,
                      __type_in(how.type, "xX") ? 16 : 2);
    }
}

static void put_string(struct sink *sink, struct field how, const char *text) {
    __put_text(sink, how, "", text, strnlen(text, (size_t)how.precision));
}

// False if a wide character cannot be written.
static bool convert_text(struct sink *sink, struct field how, va_list *argument) {
    if (how.type.letter == 'c') {
        wchar_t c = va_arg(*argument, int);
        if (how.type.wide) {
            return __put_wide(sink, how, &c, 1);
        }
        __put_text(sink, how, "", &(char){(char)c}, 1);
        return true;
    }
    const void *text = va_arg(*argument, const void *);
    if (text && how.type.wide) {
        return __put_wide(sink, how, text, -1);
    }
    put_string(sink, how, text ? text : "(null)");
    return true;
}

// What names no conversion takes no argument, and is printed as it stands, from `start` to `end`.
static bool convert(struct sink *sink, struct field how, va_list *argument, const char *start,
                    const char *end) {
    if (__type_in(how.type, "diuoxXbB")) {
        convert_integer(sink, how, argument);
    } else if (__type_in(how.type, "sc")) {
        return convert_text(sink, how, argument);
    } else if (__type_in(how.type, FLOAT_LETTERS) && how.type.widest) {
        __put_float(sink, how, &(long double){va_arg(*argument, long double)}, sizeof(long double));
    } else if (__type_in(how.type, FLOAT_LETTERS)) {
        __put_float(sink, how, &(double){va_arg(*argument, double)}, sizeof(double));
    } else if (how.type.letter == 'p') {
        __put_integer(sink, how, "0x", (uintptr_t)va_arg(*argument, void *), 16);
    } else if (how.type.letter == 'n') {
        memcpy(va_arg(*argument, void *), &sink->count, how.type.size); // little-endian
    } else if (how.type.letter == 'm') {
        put_string(sink, how, strerror(errno));
    } else {
        put(sink, start, how.type.letter == '%' ? 1 : end - start);
    }
    return true;
}

int __format(struct sink *sink, const char *format, va_list list) {
    struct arguments arguments = {.format = format};
    va_copy(arguments.first, list);
    va_copy(arguments.next, list);
    bool good = true;
    while (good && *format != '\0') {
        const char *start = format++;
        if (*start == '%') {
            struct conversion how = parse(&format);
            take_amounts(&how, &arguments);
            good = convert(sink, how.field, seek(&arguments, how.position), start, format);
            continue;
        }
        while (*format != '\0' && *format != '%') {
            format++;
        }
        put(sink, start, format - start);
    }
    va_end(arguments.next);
    va_end(arguments.first);
    return !good ? fail(EILSEQ) : sink->count > INT_MAX ? fail(EOVERFLOW) : (int)sink->count;
}
