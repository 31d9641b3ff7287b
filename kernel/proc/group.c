// Process groups (Bach, section 7.2.2).
#include "abi/errno.h"
#include "proc/proc.h"

// A member may make its group the terminal's, so a stranger's group is closed.
static bool may_join(pid_t pgid) {
    const struct proc *self = this_proc();
    for_each_proc (proc) {
        if (proc->pgid == pgid && !proc->task->is_kernel &&
            (may_signal(proc) || proc == self->parent || proc->parent == self)) {
            return true;
        }
    }
    return false;
}

int proc_set_group(pid_t pid, pid_t pgid) {
    struct proc *self = this_proc();
    int error = 0;
    spin_lock(&proc_lock);
    struct proc *target = pid == 0 ? self : proc_find(pid);
    if (pgid < 0) {
        error = -EINVAL;
    } else if (target == NULL || (target != self && target->parent != self)) {
        error = -ESRCH;
    } else if (pgid != 0 && pgid != target->task->pid && !may_join(pgid)) {
        error = -EPERM;
    } else {
        target->pgid = pgid == 0 ? target->task->pid : pgid;
    }
    spin_unlock(&proc_lock);
    return error;
}

int proc_new_session(void) {
    struct proc *self = this_proc();
    int result = self->task->pid;
    spin_lock(&proc_lock);
    for_each_proc (proc) {
        result = proc->pgid == self->task->pid ? -EPERM : result;
    }
    if (result > 0) {
        self->pgid = self->session = result;
    }
    spin_unlock(&proc_lock);
    return result;
}

// Or else a user could aim the next ^C at someone else's processes.
int proc_may_foreground(long pgid) {
    if (pgid <= 0 || pgid > INT32_MAX) {
        return -EINVAL;
    }
    return (pgid == INIT_PID ? is_superuser() : signal_kill((pid_t)-pgid, 0) == 0) ? 0 : -EPERM;
}
