// Sending signals: from a process, from the terminal, and for a fault (Bach, section 7.2.3).
// kill.h and signal.h have the contracts.
#include "proc/kill.h"

#include "abi/errno.h"
#include "lib/format.h"
#include "proc/crash.h"
#include "proc/exit.h"
#include "proc/proc.h"

#define CAUSE_BYTES 128 // for the words that say why a process is killed

// Section 7.2.3.
int kill(pid_t which, int signal, enum signal_origin origin) {
    struct proc *self = this_proc();

    // SIGSTOP is refused, so that the sender does not believe that its target has stopped.
    if (signal < 0 || signal > SIGNAL_MAX || signal == SIGNAL_STOP) {
        return -EINVAL;
    }
    struct signal_cause cause = {
        .kind = origin,
        .pid = self->task->pid,
        .uid = (uint16_t)self->task->ids.user.real,
    };

    bool any_found = false;
    bool any_sent = false;
    spin_lock(&proc_lock);
    for_each_proc (target) {
        if (!proc_matches(target, which)) {
            continue;
        }

        // "Every process" leaves out the sender, init and the kernel's own processes.
        bool is_system = target->task->pid == INIT_PID || target->task->is_kernel;
        if (which == -1 && (target == self || is_system)) {
            continue;
        }
        any_found = true;
        if (may_signal(target)) {
            signal_post(target, signal, cause);
            any_sent = true;
        }
    }
    spin_unlock(&proc_lock);

    if (!any_found) {
        return -ESRCH;
    }
    return any_sent ? 0 : -EPERM;
}

// The sender's real or effective user must be the target's real or saved user.
bool may_signal(const struct proc *target) {
    const struct id_set *sender = &this_task()->ids.user;
    const struct id_set *receiver = &target->task->ids.user;
    return is_superuser() || sender->real == receiver->real || sender->real == receiver->saved ||
           sender->effective == receiver->real || sender->effective == receiver->saved;
}

void signal_post(struct proc *proc, int signal, struct signal_cause cause) {
    if (signal == 0) {
        return;
    }

    // Signals do not queue. If this one is pending already, it keeps its first cause.
    signal_set pending_or_ignored = proc->task->pending | proc->task->ignored;
    if (!(pending_or_ignored & signal_bit(signal))) {
        proc->causes[signal] = cause;
    }
    signal_send(proc->task, signal);
}

void signal_group(pid_t pgid, int signal) {
    spin_lock(&proc_lock);
    for_each_proc (proc) {
        if (proc->pgid == pgid) {
            signal_send(proc->task, signal);
        }
    }
    spin_unlock(&proc_lock);
}

// A fault cannot be ignored or blocked: the process would run the same instruction again, and
// fault for ever.
void signal_fault(int signal, const char *what, uintptr_t address) {
    struct proc *self = this_proc();
    void (*handler)(int) = self->signals.actions[signal].handler;
    if (handler == SIG_DFL || handler == SIG_IGN || (self->task->blocked & signal_bit(signal))) {
        signal_die(signal, what, address);
    }
    signal_post(self, signal, (struct signal_cause){.kind = SENT_BY_FAULT, .value = address});
}

void signal_exit(int signal) {
    // The C library's abort, which a failed assert calls, sends SIGABRT to its own process.
    struct proc *self = this_proc();
    if (signal == SIGABRT && self->last_cause.pid == self->task->pid) {
        crash_report(signal, "abort was called");
    }
    exit(signal);
}

void signal_die(int signal, const char *what, uintptr_t address) {
    char cause[CAUSE_BYTES];
    format_string(cause, sizeof cause, "%s 0x%lx", what, address);
    crash_report(signal, cause);
    exit(signal);
}
