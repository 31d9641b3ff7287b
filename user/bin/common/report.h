// Error messages and the exit status. Each message goes to standard error as "program: text".
#pragma once

#include <stdbool.h>

#define PRINTF_LIKE(at) __attribute__((format(printf, at, (at) + 1)))

extern const char *program_name;
extern int failure_status; // what a complaint makes the exit status: 1 unless changed

// These return false, so that a function can report and fail in one statement.
bool complain(const char *format, ...) PRINTF_LIKE(1);
bool complain_errno(const char *format, ...) PRINTF_LIKE(1); // adds the text of errno

_Noreturn void die(const char *format, ...) PRINTF_LIKE(1);
_Noreturn void die_errno(const char *format, ...) PRINTF_LIKE(1);

// Writes out standard output, and complains if any of it was lost.
bool flush_output(void);

// Complains if closing fails, as the last close of a disk does when its delayed blocks are lost.
bool close_output(int fd);

bool has_complained(void);

// Flushes and closes standard output, and gives main its result: 0 if and only if there has been
// no complaint.
int finish(void);
