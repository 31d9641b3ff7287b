// System calls on signals.
#include "abi/errno.h"
#include "mm/copy.h"
#include "proc/proc.h"
#include "sys/syscall.h"

long sys_kill(const uint64_t *arg) {
    return signal_kill((pid_t)arg[0], (int)arg[1]);
}

long sys_sigaction(const uint64_t *arg) {
    int signal = (int)arg[0];
    if (signal <= 0 || signal >= NSIG) {
        return -EINVAL;
    }
    struct sigaction old = this_proc()->signals.actions[signal];
    int error = 0;
    if (arg[1] != 0) {
        struct sigaction action;
        error = copy_in(&action, arg[1], sizeof action);
        error = error < 0 ? error : signal_set_action(signal, &action);
    }
    return error < 0 || arg[2] == 0 ? error : copy_out(arg[2], &old, sizeof old);
}

static int change_mask(int how, uintptr_t address) {
    sigset_t old = this_task()->blocked;
    sigset_t set;
    int error = copy_in(&set, address, sizeof set);
    if (error < 0) {
        return error;
    }
    switch (how) {
    case SIG_BLOCK:
        signal_set_mask(old | set);
        return 0;
    case SIG_UNBLOCK:
        signal_set_mask(old & ~set);
        return 0;
    case SIG_SETMASK:
        signal_set_mask(set);
        return 0;
    default:
        return -EINVAL;
    }
}

long sys_sigprocmask(const uint64_t *arg) {
    sigset_t old = this_task()->blocked;
    int error = arg[1] != 0 ? change_mask((int)arg[0], arg[1]) : 0;
    return error < 0 || arg[2] == 0 ? error : copy_out(arg[2], &old, sizeof old);
}

long sys_sigpending(const uint64_t *arg) {
    sigset_t pending = __atomic_load_n(&this_task()->pending, __ATOMIC_RELAXED);
    return copy_out(arg[0], &pending, sizeof pending);
}

long sys_sigsuspend(const uint64_t *arg) {
    sigset_t mask;
    int error = copy_in(&mask, arg[0], sizeof mask);
    return error < 0 ? error : signal_suspend(mask);
}

long sys_sigreturn(const uint64_t *arg) {
    return signal_return();
}

long sys_alarm(const uint64_t *arg) {
    return signal_alarm((uint32_t)arg[0]);
}

long sys_pause(const uint64_t *arg) {
    return signal_suspend(this_task()->blocked);
}
