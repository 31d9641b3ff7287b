// The life of an xv6 program.
#include "abi/process.h"
#include "abi/signal.h"
#include "abi/time.h"
#include "layer.h"

#define TENTH 100000000L // of a second, in nanoseconds

int main(int argc, char **argv);

static char **environment; // passed on, for the sake of POSIX programs

static void do_nothing(int signal) {
    (void)signal;
}

// A write to a broken pipe must fail and not kill. SIG_IGN would do that too, but outlast exec.
__attribute__((section(".text.start"))) _Noreturn void _start(int argc, char **argv, char **envp) {
    struct sigaction action = {.sa_handler = do_nothing, .sa_restorer = __signal_return};
    TRAP(SYS_sigaction, SIGPIPE, &action);
    environment = envp;
    __run_constructors(argc, argv, envp);
    exit(main(argc, argv));
}

int exit(int code) {
    __run_destructors();
    TRAP(SYS_exit, code);
    __builtin_unreachable();
}

int fork(void) {
    return plain(TRAP(SYS_fork));
}

static bool arguments_fit_a_page(char **argv) {
    size_t room = PGSIZE;
    for (int i = 0; i < MAXARG && room >= sizeof *argv && __can_read(&argv[i], sizeof *argv); i++) {
        if (!argv[i]) {
            return true;
        }
        room -= sizeof *argv;
        size_t size = __string_size(argv[i], room);
        room = size > 0 ? room - size : 0;
    }
    return false;
}

int exec(const char *path, char **argv) {
    char native[NATIVE_PATH_MAX];
    if (__native_path(path, TO_USE, native) && arguments_fit_a_page(argv) &&
        TRAP(SYS_execve, native, argv, environment) == -ENOENT &&
        __program_path(path, true, native)) {
        TRAP(SYS_execve, native, argv, environment);
    }
    return -1;
}

int wait(int *code) {
    if (code && !__can_write(code, sizeof *code)) {
        return -1;
    }
    int64_t status = 0;
    long pid = TRAP(SYS_waitpid, -1, &status, WLONG);
    if (pid > 0 && code) {
        *code = WIFEXITED(status) ? (int)(status >> 8) : -1;
    }
    return plain(pid);
}

// To the kernel, 0 and negative numbers would mean whole groups.
int kill(int pid) {
    return pid > 0 ? plain(TRAP(SYS_kill, pid, SIGKILL)) : -1;
}

int getpid(void) {
    return plain(TRAP(SYS_getpid));
}

static int sleep_for(int tenths) {
    struct timespec duration = {tenths / 10, tenths % 10 * TENTH};
    return tenths > 0 ? plain(TRAP(SYS_nanosleep, &duration)) : 0;
}

// Each revision of xv6 has only one of these two, so a program may use the other name itself.
__attribute__((weak, alias("sleep_for"))) int sleep(int tenths);
__attribute__((weak, alias("sleep_for"))) int pause(int tenths);

int uptime(void) {
    return plain(TRAP(SYS_times) / (CLK_TCK / 10));
}
