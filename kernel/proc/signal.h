// Signals (Bach, section 7.2).
//
// To send a signal is only to set a bit in the target's `pending` set, and to wake the target if
// its sleep is interruptible. The target acts on the signal itself, on its way back to user mode,
// when it holds no buffer, inode or lock.
//
// A process "catches" a signal if it has installed a handler for it.
//
// Unlike the book's, these signals follow POSIX: a handler stays installed after it has run, and a
// process can block a signal, which then stays pending. The set of blocked signals is its "mask".
#pragma once

#include "core/task.h"

struct proc;

// What a process does when it receives one signal.
struct signal_action {
    void (*handler)(int);   // a function in the program, or SIG_DFL, or SIG_IGN
    void (*restorer)(void); // the handler returns to this code, which calls sigreturn
    signal_set mask;        // more signals to block while the handler runs
    int flags;              // SA_RESTART, SA_NODEFER and SA_RESETHAND
    uint32_t linux_flags;   // the flags as a Linux program gave them
};

// What sent a signal. `packed` makes it one byte, since each process keeps one for every signal.
enum __attribute__((packed)) signal_origin {
    SENT_BY_KERNEL,
    SENT_BY_KILL,
    SENT_BY_TKILL, // Linux's kill for one thread
    SENT_BY_CHILD,
    SENT_BY_TIMER,
    SENT_BY_FAULT,
};

// Why a signal was sent. Only the handlers of Linux programs are told. All zeros means the kernel.
struct signal_cause {
    uint64_t value; // the address of a fault, a child's exit status, or a timer's value
    pid_t pid;      // of the sender or the child; for a timer, its number
    uint16_t uid;   // of the sender or the child
    enum signal_origin kind;
};

// A process's signal state. The sets of pending and blocked signals are in its task instead,
// because sleep needs them.
struct signals {
    struct signal_action actions[SIGNAL_MAX + 1]; // by signal number

    // The signals whose action is to do nothing. The task's `ignored`, which senders look at, is
    // this set without the blocked signals.
    signal_set ignored;

    // For calls such as sigsuspend, which sleep under a temporary mask (signal_mask.h).
    bool mask_is_saved; // such a call is under way, and saved_mask has the mask from before it
    signal_set saved_mask;

    // For restarting a system call (restart.c).
    bool restartable;        // a signal interrupted the call that is returning
    uint64_t first_argument; // of that call, since its result has overwritten a0

    // Only for Linux programs. exec clears it.
    struct linux_signal_state {
        void (*restorer)(void); // the code that the kernel supplies for handlers to return to
        uintptr_t stack;        // the alternate stack, for handlers that ask for it
        size_t stack_size;
        bool no_zombies; // it wants no zombie children, although it does not ignore SIGCHLD
    } for_linux;
};

// Sending signals (kill.c). kill itself is in kill.h.

// Sends a signal, and records its cause. Signal 0 sends nothing. Safe in an interrupt handler.
void signal_post(struct proc *proc, int signal, struct signal_cause cause);

// Sends a signal to every process in a group, with no check of permission. The terminal does this
// for ^C. Safe in an interrupt handler.
void signal_group(pid_t pgid, int signal);

// Returns whether the running process has permission to send signals to `target`.
bool may_signal(const struct proc *target);

// Sends the running process the signal for a fault that it has caused. If no handler can take the
// signal now, this calls signal_die instead, and does not return.
void signal_fault(int signal, const char *what, uintptr_t address);

// Ends the running process, which has received this signal and has no handler for it. May sleep.
_Noreturn void signal_exit(int signal);

// Ends the running process as if by a signal, and says why on the console. May sleep.
_Noreturn void signal_die(int signal, const char *what, uintptr_t address);

// Receiving signals (signal.c). These act on the running process.

// Returns the next signal that the process must act on, which is then no longer pending. Returns 0
// if there is none.
int issig(void);

// Acts on a signal that issig returned: either exits, or changes the user's registers so that the
// return to user mode enters the handler. May sleep.
void psig(int signal);

// Calls psig for each signal that issig finds. Called on the way to user mode. May sleep.
void signal_deliver(void);

// The sigreturn system call, which a native handler makes when it has finished. Restores the
// registers and the mask that psig saved, and returns the restored a0. May sleep.
long signal_return(void);

// Removes the lowest-numbered pending signal that is in `set`, and returns it, or 0 if there is
// none. The process's last_cause then says why it was sent.
int signal_take(signal_set set);

// Removes these signals from the pending set, without acting on them.
void signal_discard(signal_set set);

// Pushes a signal frame on the user's stack, and leaves sp pointing to it. Returns 0, or an error
// if it does not fit, in which case sp stays as it was. May sleep.
int signal_push_frame(const void *frame, size_t size);

// Reads back the frame at the top of the user's stack, or kills the process if it cannot. May
// sleep.
void signal_read_frame(void *frame, size_t size);

// Choosing what a signal does (signal_action.c).

// Sets the running process's action for a signal. Returns 0, or -EINVAL for SIGKILL.
int signal_set_action(int signal, const struct signal_action *action);

// Gives the default action back to each signal that the running process catches. exec needs this,
// because the handlers were functions of the old program.
void signal_reset_handlers(void);

// Works out again which signals a process ignores and which would kill it. Called whenever its
// actions have changed.
void signal_update_sets(struct proc *proc);

// Restarting a system call after a handler (restart.c). A first reading can skip these.

// Notes that the system call that is now returning -EINTR may start again after the handler.
void signal_allow_restart(uint64_t first_argument);

// If there is such a call, and the action has SA_RESTART, winds the user's registers back to it.
void signal_restart_call(const struct signal_action *action);
