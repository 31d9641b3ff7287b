// Signals (Bach, section 7.2). A process acts on one on its way back to user mode, when it holds no
// buffer, inode or lock.
#pragma once

#include <stdbool.h>

#include "abi/signal.h"

struct proc;

// The bits for pending and blocked signals are the task's.
struct signals {
    struct sigaction actions[NSIG];

    bool suspended; // in sigsuspend, which has put the real mask aside
    sigset_t real_mask;

    bool restartable;        // a signal cut short the system call that is returning
    uint64_t first_argument; // of that call, which its result has overwritten
};

// Tells a process's task which signals to drop: those that it ignores, and for init any that it
// does not catch.
void signal_note_ignored(struct proc *proc);

// The terminal's way to signal: it needs no permission. Safe in an interrupt handler.
void signal_group(pid_t pgid, int signal);

// Whether the running process has the right to send it signals.
bool may_signal(const struct proc *target);

// As kill.
int signal_kill(pid_t which, int signal);

// The running process has faulted: it gets the signal, and cannot block or ignore it.
void signal_fault(int signal, const char *what, uintptr_t address);

// Acts on a waiting signal: ends the process, or sends it into its handler. May sleep.
void signal_deliver(void);

// Undoes what signal_deliver did to call a handler, and returns the a0 that was saved.
long signal_return(void);

int signal_set_action(int signal, const struct sigaction *action);
void signal_set_mask(sigset_t mask);

// Sleeps under another mask until a signal comes.
int signal_suspend(sigset_t mask);

// The handlers are gone with the old program. The new one may also count on waiting for children.
void signal_forget_handlers(void);

// As alarm.
long signal_alarm(uint32_t seconds);
