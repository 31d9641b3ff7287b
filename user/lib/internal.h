// What the files of the library share.
#pragma once

#include <errno.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <sys/syscall.h>

#define ARRAY_LENGTH(array) (sizeof(array) / sizeof((array)[0]))

static inline long checked(long result) {
    if (result < 0) {
        errno = (int)-result;
        return -1;
    }
    return result;
}

// CALL(read, fd, data, size) makes a system call, and turns a failure into -1 and errno.
#define CALL(...) checked(TRAP(SYS_##__VA_ARGS__))

// Runs a statement in which `arguments` is the list of those that follow `last`.
#define WITH_ARGUMENTS(last, statement)                                                            \
    do {                                                                                           \
        va_list arguments;                                                                         \
        va_start(arguments, last);                                                                 \
        statement;                                                                                 \
        va_end(arguments);                                                                         \
    } while (0)

static inline int fail(int error) {
    errno = error;
    return -1;
}

static inline size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

// Before main: makes _Thread_local variables usable, and calls the constructors.
void __run_constructors(int argc, char **argv, char **envp);
void __run_destructors(void);

// What exit calls before and after the destructors. Each is NULL until there is work for it, so
// that a program which uses no stream carries no code for streams.
extern void (*__run_atexit)(void);
extern void (*__flush_streams)(void);

// Where a signal handler returns to.
void __signal_return(void);
