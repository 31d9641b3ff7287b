// The way out of the kernel (Bach, figure 7.6).
#include "bio/port/cache.h"
#include "core/panic.h"
#include "core/sched.h"
#include "dev/disk.h"
#include "mm/tlb.h"
#include "proc/proc.h"

static _Noreturn void resume(const struct task *task, struct user_context *user) {
    struct hart *hart = this_hart();
    ASSERT(hart->level == 0);
    hart->kernel_sp = (uint64_t)task->stack + KERNEL_STACK_SIZE;
    if (hart->deferred) {
        hart->deferred = false; // interrupts never came on, so sstatus is as the trap left it
    } else {
        csr_write(sstatus, SSTATUS_UXL_64 | SSTATUS_SPIE | (user->uses_float ? SSTATUS_FS_ON : 0));
    }
    if (user->uses_float) {
        float_restore(&user->floats);
    }
    enter_user(&user->registers);
}

// A signal or a better process that turns up after these checks is noticed at the next tick.
void return_to_user(void) {
    struct proc *self = this_proc();
    struct task *task = this_task();
    if (task_buffers[task->slot].holder.buffers != 0) {
        bio_check_none_held("returned to user mode");
    }
    if (signal_waiting(task) || self->signals.suspended) {
        signal_deliver(); // first, so that a process that must die does not wait its turn to
    }
    if (this_processor()->reconsider) {
        sched_reconsider();
        if (signal_waiting(task)) {
            signal_deliver();
        }
    }
    self->signals.restartable = false;
    disk_start_held();
    tlb_activate(this_space());
    resume(task, &self->user);
}
