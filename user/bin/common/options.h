// The command line of a utility: --help, one-letter options and operands.
#pragma once

#include "report.h"

#include <limits.h>

#define ANY_NUMBER INT_MAX

extern const char *option_value; // of the option that next_option just returned
extern char **operands;          // ends in NULL; complete once next_option has returned 0
extern int operand_count;

// `help` is what --help prints after "Usage: ". Its first line begins with the program's name.
//
// `letters` lists the options, with ':' after each that takes a value. Options may follow
// operands, unless `letters` begins with '+'. A '#' in it makes -12 the option '#' with the value
// "12", and a '-' makes that an operand.
//
// It also keeps files off any standard descriptor that is closed.
void options_start(int argc, char **argv, const char *letters, const char *help);

// The next option's letter, or 0 after the last. A wrong option ends the program.
int next_option(void);

// Reads the remaining options, which need only be remembered, and checks the operands' number.
void options_finish(int fewest_operands, int most_operands);

// Both of the above, for a program whose options take no values.
void options_parse(int argc, char **argv, const char *letters, int fewest_operands,
                   int most_operands, const char *help);

bool option_given(char letter);

// Of options that contradict each other, the one that came last, or '\0' if none did.
char last_option(const char *letters);

_Noreturn void usage_error(const char *format, ...) PRINTF_LIKE(1);

// A whole number in the range, or else a message about `what` and the end of the program.
// It may end in k, M or G (or KiB, MiB or GiB), for powers of 1024.
long number_argument(const char *what, const char *text, long least, long most);

// Whether all of `text`, blanks aside, is a number in that base that fits a long.
bool parse_long(const char *text, int base, long *value);
