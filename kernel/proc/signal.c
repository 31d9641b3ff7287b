#include "proc/signal.h"

#include "abi/errno.h"
#include "arch/machine.h"
#include "core/print.h"
#include "lib/math.h"
#include "mm/copy.h"
#include "proc/proc.h"

#define STACK_ALIGNMENT 16

// What lies on the user's stack while a handler runs. It holds nothing privileged, so a program
// that changes it harms only itself.
struct signal_frame {
    struct user_context user;
    uint64_t mask;
};

void signal_note_ignored(struct proc *proc) {
    sigset_t ignored = 0;
    for (int signal = 1; signal < NSIG; signal++) {
        void (*handler)(int) = proc->signals.actions[signal].sa_handler;
        if (handler == SIG_IGN ||
            (handler == SIG_DFL && (signal == SIGCHLD || proc->task->pid == INIT_PID))) {
            ignored |= signal_bit(signal);
        }
    }
    proc->task->ignored = ignored;
}

static bool is_ignored(int signal) {
    return (this_task()->ignored & signal_bit(signal)) != 0;
}

static void withdraw(int signal) {
    __atomic_and_fetch(&this_task()->pending, ~signal_bit(signal), __ATOMIC_SEQ_CST);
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

static bool is_target(const struct proc *proc, pid_t which) {
    if (which > 0) {
        return proc->task->pid == which;
    }
    if (which == -1) {
        return proc != this_proc() && proc->task->pid != INIT_PID && !proc->task->is_kernel;
    }
    return -proc->pgid == (which == 0 ? -this_proc()->pgid : which);
}

bool may_signal(const struct proc *target) {
    const struct id_set *mine = &this_task()->ids.user;
    const struct id_set *theirs = &target->task->ids.user;
    return is_superuser() || mine->real == theirs->real || mine->real == theirs->saved ||
           mine->effective == theirs->real || mine->effective == theirs->saved;
}

int signal_kill(pid_t which, int signal) {
    if (signal < 0 || signal >= NSIG) {
        return -EINVAL;
    }
    int result = -ESRCH;
    spin_lock(&proc_lock);
    for_each_proc (proc) {
        if (is_target(proc, which) && may_signal(proc)) {
            signal_send(proc->task, signal);
            result = 0;
        } else if (is_target(proc, which) && result != 0) {
            result = -EPERM;
        }
    }
    spin_unlock(&proc_lock);
    return result;
}

static _Noreturn void die_of(int signal, const char *what, uintptr_t address) {
    struct proc *self = this_proc();
    print_message("process %d (%s) killed by signal %d: %s 0x%lx, pc 0x%lx", self->task->pid,
                  self->task->name, signal, what, address, self->user.registers.pc);
    proc_exit(signal);
}

void signal_fault(int signal, const char *what, uintptr_t address) {
    struct proc *self = this_proc();
    void (*handler)(int) = self->signals.actions[signal].sa_handler;
    if (handler == SIG_DFL || handler == SIG_IGN || (this_task()->blocked & signal_bit(signal))) {
        die_of(signal, what, address);
    }
    signal_force(self->task, signal);
}

static void call_handler(int signal, struct sigaction *action) {
    struct proc *self = this_proc();
    struct signals *signals = &self->signals;
    struct registers *registers = &self->user.registers;
    if (signals->restartable && (action->sa_flags & SA_RESTART)) {
        registers->pc -= ECALL_SIZE;
        registers->a[0] = signals->first_argument;
    }
    signals->restartable = false;

    struct signal_frame frame = {self->user,
                                 signals->suspended ? signals->real_mask : this_task()->blocked};
    signals->suspended = false;
    uintptr_t sp = round_down(registers->sp - sizeof frame, STACK_ALIGNMENT);
    if (copy_out(sp, &frame, sizeof frame) < 0) {
        die_of(SIGSEGV, "no stack for a signal handler at", sp);
    }
    registers->sp = sp;
    registers->pc = (uintptr_t)action->sa_handler;
    registers->ra = (uintptr_t)action->sa_restorer;
    registers->a[0] = (uint64_t)signal;
    signal_set_mask(this_task()->blocked | action->sa_mask |
                    (action->sa_flags & SA_NODEFER ? 0 : signal_bit(signal)));
    if (action->sa_flags & SA_RESETHAND) {
        action->sa_handler = SIG_DFL;
        signal_note_ignored(self);
    }
}

void signal_deliver(void) {
    struct proc *self = this_proc();
    struct signals *signals = &self->signals;
    for (int signal = 1; signal < NSIG; signal++) {
        if (!(__atomic_load_n(&this_task()->pending, __ATOMIC_SEQ_CST) & ~this_task()->blocked &
              signal_bit(signal))) {
            continue;
        }
        withdraw(signal);
        if (signal != SIGKILL && is_ignored(signal)) {
            continue; // the action changed while it was being sent
        }
        if (signals->actions[signal].sa_handler == SIG_DFL) {
            proc_exit(signal);
        }
        call_handler(signal, &signals->actions[signal]);
    }
    if (signals->suspended) {
        signals->suspended = false;
        signal_set_mask(signals->real_mask);
    }
}

long signal_return(void) {
    struct proc *self = this_proc();
    struct signal_frame frame;
    if (copy_in(&frame, self->user.registers.sp, sizeof frame) < 0) {
        die_of(SIGSEGV, "no signal frame at", self->user.registers.sp);
    }
    self->user = frame.user;
    signal_set_mask((sigset_t)frame.mask);
    return (long)frame.user.registers.a[0];
}

int signal_set_action(int signal, const struct sigaction *action) {
    if (signal == SIGKILL) {
        return -EINVAL;
    }
    this_proc()->signals.actions[signal] = *action;
    signal_note_ignored(this_proc());
    if (is_ignored(signal)) {
        withdraw(signal);
    }
    return 0;
}

void signal_set_mask(sigset_t mask) {
    this_task()->blocked = mask & ~signal_bit(SIGKILL) & ~signal_bit(0);
}

int signal_suspend(sigset_t mask) {
    struct signals *signals = &this_proc()->signals;
    signals->real_mask = this_task()->blocked;
    signals->suspended = true;
    signal_set_mask(mask);
    spin_lock(&proc_lock);
    while (sleep_interruptible(signals, &proc_lock, SLEEP_SIGNAL) == 0) {
    }
    spin_unlock(&proc_lock);
    return -EINTR;
}

void signal_forget_handlers(void) {
    for (int signal = 1; signal < NSIG; signal++) {
        if (this_proc()->signals.actions[signal].sa_handler != SIG_IGN || signal == SIGCHLD) {
            this_proc()->signals.actions[signal] = (struct sigaction){0};
        }
    }
    signal_note_ignored(this_proc());
}

static void ring(struct timer *alarm) {
    signal_send(container_of(alarm, struct proc, alarm)->task, SIGALRM);
}

long signal_alarm(uint32_t seconds) {
    struct timer *alarm = &this_proc()->alarm;
    uint64_t left = timer_cancel(alarm);
    if (seconds > 0) {
        timer_set(alarm, clock_now() + clock_from_timespec((struct timespec){seconds, 0}), ring);
    }
    return (long)divide_up(left, machine.timebase);
}
