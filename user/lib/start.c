// The first and the last thing that a program does.
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "internal.h"

int main(int argc, char **argv, char **envp);

int errno;
char **environ;
void (*__run_atexit)(void);
void (*__flush_streams)(void);

static const char *program_path;

__attribute__((section(".text.start"))) _Noreturn void _start(int argc, char **argv, char **envp) {
    environ = envp;
    program_path = argc > 0 ? argv[0] : "";
    __run_constructors(argc, argv, envp);
    exit(main(argc, argv, envp));
}

const char *getprogname(void) {
    const char *slash = strrchr(program_path, '/');
    return slash ? slash + 1 : program_path;
}

void exit(int status) {
    if (__run_atexit) {
        __run_atexit();
    }
    __run_destructors();
    if (__flush_streams) {
        __flush_streams();
    }
    _exit(status);
}

void _exit(int status) {
    TRAP(SYS_exit, status);
    __builtin_unreachable();
}

void _Exit(int status) {
    _exit(status);
}
