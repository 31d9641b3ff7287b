// Receiving signals: the algorithms issig and psig (Bach, section 7.2). signal.h has the contracts.
//
// The kernel cannot simply call a handler, because a handler is user code. Instead:
//
// 1. psig saves the user's registers on the user's stack, in a "signal frame". It then sets pc to
//    the handler, and the return address to the restorer, a few instructions in the C library.
// 2. The process returns to user mode, and so finds itself in the handler.
// 3. The handler returns to the restorer, which makes the sigreturn system call.
// 4. signal_return loads the registers from the frame, and the program goes on where it was.
#include "proc/signal.h"

#include "lib/math.h"
#include "mm/copy.h"
#include "proc/personality.h"
#include "proc/proc.h"
#include "proc/signal_mask.h"

// A native program's signal frame. It holds nothing privileged, so a program that changes it harms
// only itself.
struct signal_frame {
    struct user_context user;
    signal_set mask;
};

// Figure 7.7. The book's also frees the zombies of a process that ignores SIGCHLD. Here exit gives
// them to init.
int issig(void) {
    struct signals *signals = &this_proc()->signals;
    for (;;) {
        int signal = signal_take(~this_task()->blocked);
        if (signal == 0) {
            if (!signals->mask_is_saved) {
                // Case 1: no signal is pending, except perhaps blocked ones.
                return 0;
            }
            // Case 2: a call such as sigsuspend is ending. Put back the mask from before it, and
            // look again, because that mask may let a pending signal through.
            signal_restore_mask();
            continue;
        }

        // Case 3: the signal is ignored. The sender drops such signals, but the action may have
        // changed while this one was being sent. Init ignores even SIGKILL, so one that is pending
        // was forced on it by the kernel, and must be obeyed.
        if (signal != SIGKILL && (signals->ignored & signal_bit(signal))) {
            continue;
        }

        // Case 4: the process must act on the signal.
        return signal;
    }
}

// Figure 7.8. Fugue writes no core file.
void psig(int signal) {
    struct proc *self = this_proc();
    struct signal_action *action = &self->signals.actions[signal];
    struct registers *registers = &self->user.registers;

    // Case 1: the process has no handler, so the signal kills it. issig has left out the signals
    // whose default action is to do nothing.
    if (action->handler == SIG_DFL) {
        signal_exit(signal);
    }

    // Case 2: it has a handler. If the signal interrupted a system call, the handler may want that
    // call to start again when it returns (restart.c).
    signal_restart_call(action);

    // Save, on the user's stack, the registers and the mask that the program is to get back.
    signal_set mask = signal_mask_after_handler();
    int error;
    if (self->personality == NULL) {
        struct signal_frame frame = {.user = self->user, .mask = mask};
        error = signal_push_frame(&frame, sizeof frame);
    } else {
        error = self->personality->push_signal_frame(signal, mask);
    }
    if (error < 0) {
        signal_die(SIGSEGV, "no stack for a signal handler at", registers->sp);
    }

    // Make it look as if the restorer had just called handler(signal).
    registers->pc = (uintptr_t)action->handler;
    registers->ra = (uintptr_t)action->restorer;
    registers->a[0] = (uint64_t)signal;

    // The book resets the action to the default here, so a second signal can kill the process
    // before it has set its handler again. POSIX blocks the signal while the handler runs instead.
    // A program can ask for the book's way with SA_NODEFER and SA_RESETHAND.
    signal_set blocked = self->task->blocked | action->mask;
    if (!(action->flags & SA_NODEFER)) {
        blocked |= signal_bit(signal);
    }
    signal_set_mask(blocked);
    if (action->flags & SA_RESETHAND) {
        action->handler = SIG_DFL;
        signal_update_sets(self);
    }
}

// If two signals are caught, the second frame goes on top of the first, and its handler runs first.
void signal_deliver(void) {
    for (int signal = issig(); signal != 0; signal = issig()) {
        psig(signal);
    }
}

// The result of every system call is stored in a0. Returning the saved a0 leaves it as it was.
long signal_return(void) {
    struct signal_frame frame;
    signal_read_frame(&frame, sizeof frame);
    this_proc()->user = frame.user;
    signal_set_mask(frame.mask);
    return (long)frame.user.registers.a[0];
}

int signal_take(signal_set set) {
    struct proc *self = this_proc();
    signal_set candidates = set & __atomic_load_n(&self->task->pending, __ATOMIC_SEQ_CST);
    if (candidates == 0) {
        return 0;
    }
    int signal = 1;
    while (!(candidates & signal_bit(signal))) {
        signal++;
    }

    // The cause is read first. Once the bit is clear, a new sender may overwrite it.
    self->last_cause = self->causes[signal];
    self->causes[signal] = (struct signal_cause){0};
    signal_discard(signal_bit(signal));
    return signal;
}

// The change is atomic because another hart may be setting another bit at the same moment.
void signal_discard(signal_set set) {
    __atomic_and_fetch(&this_task()->pending, ~set, __ATOMIC_SEQ_CST);
}

int signal_push_frame(const void *frame, size_t size) {
    struct registers *registers = &this_proc()->user.registers;
    uintptr_t new_sp = round_down(registers->sp - size, STACK_ALIGNMENT);
    int error = copy_out(new_sp, frame, size);
    if (error < 0) {
        return error;
    }
    registers->sp = new_sp;
    return 0;
}

void signal_read_frame(void *frame, size_t size) {
    uintptr_t sp = this_proc()->user.registers.sp;
    if (copy_in(frame, sp, size) < 0) {
        signal_die(SIGSEGV, "no signal frame at", sp);
    }
}
