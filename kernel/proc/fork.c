// New processes (Bach, section 7.1).
#include "abi/errno.h"
#include "bio/trace.h"
#include "core/sched.h"
#include "fs/context.h"
#include "mm/space.h"
#include "proc/proc.h"

void proc_spawn(const char *name, void (*start)(void)) {
    spin_lock(&proc_lock);
    struct proc *proc = proc_new(NULL, name, start);
    signal_note_ignored(proc);
    spin_unlock(&proc_lock);
    sched_admit(proc->task, NULL);
}

// From here on the child can be sent signals, so it needs its identity at once.
static struct proc *new_child(struct proc *parent) {
    spin_lock(&proc_lock);
    struct proc *child = proc_new(parent, parent->task->name, return_to_user);
    if (child != NULL) {
        list_add_tail(&parent->children, &child->sibling_link);
        child->pgid = parent->pgid;
        child->task->ids = parent->task->ids;
        child->task->blocked = parent->task->blocked;
        child->signals = parent->signals;
        signal_note_ignored(child);
    }
    spin_unlock(&proc_lock);
    return child;
}

// Figure 7.2.
int proc_fork(void) {
    struct proc *child = new_child(this_proc());
    if (child == NULL) {
        return -EAGAIN;
    }
    int error = space_copy(&spaces[child->task->slot], this_space());
    if (error < 0) {
        spin_lock(&proc_lock);
        proc_free(child);
        spin_unlock(&proc_lock);
        return error;
    }
    child->user = this_proc()->user;
    child->user.registers.a[0] = 0;
    context_inherit(child->task);
    pid_t pid = child->task->pid; // once it runs, its entry may be another's at any moment
    trace_process(pid, child->task->name);
    sched_admit(child->task, this_task());
    return pid;
}
