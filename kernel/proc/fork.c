// New processes (Bach, section 7.1).
#include "abi/errno.h"
#include "bio/trace.h"
#include "core/sched.h"
#include "fs/context.h"
#include "proc/load.h"
#include "proc/personality.h"
#include "proc/proc.h"

void proc_spawn(const char *name, void (*start)(void)) {
    spin_lock(&proc_lock);
    struct proc *proc = proc_new(NULL, name, start);
    proc->session = proc->task->pid;
    proc->limits = (struct limits){STACK_LIMIT_USUAL, STACK_LIMIT_MAX, FILE_SIZE_MAX, OPEN_MAX};
    signal_note_ignored(proc);
    spin_unlock(&proc_lock);
    sched_admit(proc->task, NULL);
}

// From here on the child can be sent signals, so it needs its identity at once.
static struct proc *new_child(struct proc *parent, void (*start)(void)) {
    spin_lock(&proc_lock);
    struct proc *child = proc_new(parent, parent->task->name, start);
    if (child != NULL) {
        list_add_tail(&parent->children, &child->sibling_link);
        child->pgid = parent->pgid;
        child->session = parent->session;
        child->task->ids = parent->task->ids;
        child->task->blocked = parent->task->blocked;
        child->signals = parent->signals;
        child->task->ignored = parent->task->ignored;
        if (parent->task->pid == INIT_PID) {
            signal_note_ignored(child);
        }
    }
    spin_unlock(&proc_lock);
    return child;
}

// Figure 7.2, and with `borrow` the vfork of section 9.2.1.1.
int proc_fork(void (*start)(void), bool borrow) {
    struct proc *self = this_proc();
    struct proc *child = new_child(self, start);
    if (child == NULL) {
        return -EAGAIN;
    }
    if (borrow) {
        running_in[child->task->slot] = this_space();
    } else if (space_copy(&spaces[child->task->slot], this_space()) < 0) {
        spin_lock(&proc_lock);
        proc_free(child);
        spin_unlock(&proc_lock);
        return -ENOMEM;
    }
    child->user = self->user;
    child->personality = self->personality;
    child->limits = self->limits;
    context_inherit(child->task);
    pid_t pid = child->task->pid; // once it runs, its entry may be another's at any moment
    trace_process(pid, child->task->name);
    self->lending = borrow;
    sched_admit(child->task, self->task);
    spin_lock(&proc_lock);
    while (self->lending) {
        sleep_on(&self->lending, &proc_lock, SLEEP_CHILD);
    }
    spin_unlock(&proc_lock);
    return pid;
}

void proc_return_as_child(void) {
    this_proc()->user.registers.a[0] = 0;
    return_to_user();
}

void proc_leave_space(void) {
    struct space *own = &spaces[this_task()->slot];
    if (this_proc()->personality != NULL) {
        this_proc()->personality->leave();
    }
    if (this_space() == own) {
        space_clear(own);
        return;
    }
    running_in[this_task()->slot] = own;
    spin_lock(&proc_lock);
    this_proc()->parent->lending = false;
    wakeup(&this_proc()->parent->lending);
    spin_unlock(&proc_lock);
}
