#include "options.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define USAGE_STATUS 2

const char *option_value;
char **operands;
int operand_count;

static const char *known_letters;
static const char *help_text;
static char **unread;
static const char *cluster = ""; // what is left of a word such as -la
static bool only_operands;
static int options_seen;
static int given[UCHAR_MAX + 1]; // each letter's latest place among the options, from 1

// Or the next file to be opened would take the number, and get the messages or the output. The
// wrong end of a pipe fails with EBADF just as the closed descriptor does.
static void fill_if_closed(int fd) {
    int ends[2];
    if (fcntl(fd, F_GETFD) >= 0) {
        return;
    }
    if (pipe(ends) < 0) {
        die_errno("descriptor %d is closed", fd);
    }
    dup2(ends[fd == STDIN_FILENO], fd);
    close(ends[1]); // ends[0] was `fd`, the lowest that was free
    fcntl(fd, F_SETFD, FD_CLOEXEC);
}

void options_start(int argc, char **argv, const char *letters, const char *help) {
    static char name[32];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(help, " \n"), help);
    program_name = name;
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
        fill_if_closed(fd);
    }
    known_letters = letters;
    help_text = help;
    operands = unread = argv + (argc > 0);
}

void usage_error(const char *format, ...) {
    char text[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    complain("%s\nUsage: %.*s (--help tells more)", text, (int)strcspn(help_text, "\n"), help_text);
    exit(USAGE_STATUS);
}

static bool is_operand(const char *word) {
    return only_operands || word[0] != '-' || word[1] == '\0' ||
           (isdigit((unsigned char)word[1]) && strchr(known_letters, '-') != NULL);
}

static void take_long_option(const char *word) {
    if (strcmp(word, "--help") == 0) {
        printf("Usage: %s", help_text);
        exit(finish());
    }
    if (strcmp(word, "--") != 0) {
        usage_error("unknown option %s", word);
    }
    only_operands = true;
}

// Operands move to the front of argv as they are passed.
static bool find_cluster(void) {
    while (*cluster == '\0' && *unread != NULL) {
        char *word = *unread++;
        if (is_operand(word)) {
            operands[operand_count++] = word;
            only_operands |= known_letters[0] == '+';
        } else if (word[1] == '-') {
            take_long_option(word);
        } else {
            cluster = word + 1;
        }
    }
    return *cluster != '\0';
}

static void take_value(char letter) {
    if (*cluster == '\0' && *unread == NULL) {
        usage_error("option -%c needs a value", letter);
    }
    option_value = *cluster != '\0' ? cluster : *unread++;
    cluster = "";
}

int next_option(void) {
    if (!find_cluster()) {
        operands[operand_count] = NULL;
        return 0;
    }
    if (isdigit((unsigned char)*cluster) && strchr(known_letters, '#') != NULL) {
        take_value('#');
        return '#';
    }
    char letter = *cluster++;
    const char *known = strchr(known_letters, letter);
    if (known == NULL || !isalnum((unsigned char)letter)) {
        usage_error("unknown option -%c", letter);
    }
    if (known[1] == ':') {
        take_value(letter);
    }
    given[(unsigned char)letter] = ++options_seen;
    return letter;
}

void options_finish(int fewest_operands, int most_operands) {
    while (next_option() != 0) {
    }
    if (operand_count < fewest_operands) {
        usage_error("an operand is missing");
    }
    if (operand_count > most_operands) {
        usage_error("%s: one operand too many", operands[most_operands]);
    }
}

void options_parse(int argc, char **argv, const char *letters, int fewest_operands,
                   int most_operands, const char *help) {
    options_start(argc, argv, letters, help);
    options_finish(fewest_operands, most_operands);
}

bool option_given(char letter) {
    return given[(unsigned char)letter] > 0;
}

char last_option(const char *letters) {
    char last = '\0';
    for (; *letters != '\0'; letters++) {
        if (given[(unsigned char)*letters] > given[(unsigned char)last]) {
            last = *letters;
        }
    }
    return last;
}

// 0 for an unknown suffix.
static long unit_of(const char *suffix) {
    static const char units[] = "KMG";
    if (*suffix == '\0') {
        return 1;
    }
    const char *unit = strchr(units, toupper((unsigned char)*suffix));
    if (unit == NULL || (suffix[1] != '\0' && strcmp(suffix + 1, "iB") != 0)) {
        return 0;
    }
    return 1L << (10 * (unit - units + 1));
}

long number_argument(const char *what, const char *text, long least, long most) {
    char *end;
    errno = 0;
    long value = strtol(text, &end, 10);
    long unit = unit_of(end);
    if (end == text || unit == 0) {
        usage_error("%s: '%s' is not a whole number", what, text);
    }
    if (errno != 0 || __builtin_mul_overflow(value, unit, &value) || value < least ||
        value > most) {
        usage_error("%s: %s is not between %ld and %ld", what, text, least, most);
    }
    return value;
}

bool parse_long(const char *text, int base, long *value) {
    char *end;
    errno = 0;
    *value = strtol(text, &end, base);
    return end != text && errno == 0 && end[strspn(end, " \t\r\n")] == '\0';
}
