// The life of a process: fork, exit and wait.
#include "proc/proc.h"

#include "abi/errno.h"
#include "bio/trace.h"
#include "core/page.h"
#include "core/print.h"
#include "core/sched.h"
#include "fs/descriptor.h"
#include "fs/inode.h"
#include "lib/string.h"
#include "proc/system.h"
#include "sys/trap.h"

#define PID_MAX            1000000
#define KEPT_FOR_SUPERUSER 4 // entries, so that a runaway program can still be killed

struct spinlock proc_lock = {.name = "process table"};
struct list proc_list;
struct proc proc_table[PROC_MAX];

// Guarded by proc_lock.
static struct list free_entries;
static int free_count;
static pid_t next_pid;
static struct proc *closer; // the process that is powering off

void proc_init(void) {
    list_init(&proc_list);
    list_init(&free_entries);
    for (struct proc *proc = proc_table; proc < proc_table + PROC_MAX; proc++) {
        proc->stack = boot_alloc(KERNEL_STACK_SIZE);
        space_init(&proc->space);
        list_add_tail(&free_entries, &proc->table_link);
        free_count++;
    }
}

struct proc *proc_find(pid_t pid) {
    list_for_each (link, &proc_list) {
        struct proc *proc = container_of(link, struct proc, table_link);
        if (proc->pid == pid) {
            return proc;
        }
    }
    return NULL;
}

static pid_t unused_pid(void) {
    pid_t pid;
    do {
        pid = next_pid;
        next_pid = (next_pid + 1) % PID_MAX;
    } while (proc_find(pid) != NULL);
    return pid;
}

// The caller holds proc_lock and has seen that an entry is free. An entry comes back with no
// memory, files or alarm, so those need no clearing here.
static struct proc *new_entry(struct proc *parent, const char *name, void (*start)(void)) {
    struct proc *proc = container_of(free_entries.next, struct proc, table_link);
    proc->pid = unused_pid();
    list_remove(&proc->table_link);
    list_add_tail(&proc_list, &proc->table_link);
    free_count--;
    proc->is_kernel = parent == NULL && proc->pid != INIT_PID;
    proc->start = start;
    proc->parent = parent;
    proc->ppid = parent != NULL ? parent->pid : 0;
    list_init(&proc->children);
    list_init(&proc->sibling_link);
    proc->pgid = proc->pid;
    proc->zombie = false;
    proc->state = PROC_NEW;
    proc->holder = (struct holder){.id = proc->pid};
    proc->times = (struct tms){0};
    string_copy(proc->name, name, sizeof proc->name);
    return proc;
}

static void free_entry(struct proc *proc) {
    list_remove(&proc->sibling_link);
    list_remove(&proc->table_link);
    list_add_head(&free_entries, &proc->table_link);
    free_count++;
}

struct proc *proc_spawn(const char *name, void (*start)(void)) {
    spin_lock(&proc_lock);
    struct proc *proc = new_entry(NULL, name, start);
    spin_unlock(&proc_lock);
    proc->umask = S_IWGRP | S_IWOTH;
    proc->file_limit = FILE_SIZE_MAX;
    sched_admit(proc, NULL);
    return proc;
}

// From here on the child can be sent signals, so it needs its identity at once.
static struct proc *new_child(struct proc *parent) {
    struct proc *child = NULL;
    spin_lock(&proc_lock);
    if (closer == NULL && free_count > (is_superuser() ? 0 : KEPT_FOR_SUPERUSER)) {
        child = new_entry(parent, parent->name, return_to_user);
        list_add_tail(&parent->children, &child->sibling_link);
        child->pgid = parent->pgid;
        child->ids = parent->ids;
        child->signals = parent->signals;
        child->signals.pending = 0;
    }
    spin_unlock(&proc_lock);
    return child;
}

int proc_fork(void) {
    struct proc *self = this_proc();
    struct proc *child = new_child(self);
    if (child == NULL) {
        return -EAGAIN;
    }
    int error = space_copy(&child->space, &self->space);
    if (error < 0) {
        spin_lock(&proc_lock);
        free_entry(child);
        spin_unlock(&proc_lock);
        return error;
    }
    child->user = self->user;
    child->user.registers.a[0] = 0;
    descriptors_inherit(child);
    child->directory = idup(self->directory);
    child->root = idup(self->root);
    child->umask = self->umask;
    child->file_limit = self->file_limit;
    trace_process(child->pid, child->name);
    sched_admit(child, self);
    return child->pid;
}

void proc_release(void) {
    struct proc *self = this_proc();
    timer_cancel(&self->alarm);
    descriptors_close(UINT64_MAX);
    space_clear(&self->space);
    iput(self->directory);
    iput(self->root);
    self->directory = NULL;
    self->root = NULL;
}

static void give_to_init(struct proc *child) {
    child->parent = proc_find(INIT_PID);
    child->ppid = INIT_PID;
    list_remove(&child->sibling_link);
    list_add_tail(&child->parent->children, &child->sibling_link);
}

// A parent that ignores SIGCHLD wants no zombies. It is still woken, as it may have no child left.
static void tell_parent(struct proc *child) {
    if (child->parent->signals.actions[SIGCHLD].sa_handler == SIG_IGN) {
        wakeup(&child->parent->children);
        give_to_init(child);
    }
    signal_send(child->parent, SIGCHLD);
    wakeup(&child->parent->children);
}

static void give_children_to_init(struct proc *self) {
    while (self->pid != INIT_PID && !list_empty(&self->children)) {
        struct proc *child = container_of(self->children.next, struct proc, sibling_link);
        give_to_init(child);
        if (child->zombie) {
            tell_parent(child);
        }
    }
}

void proc_exit(int64_t status) {
    struct proc *self = this_proc();
    if (self->pid == INIT_PID && __atomic_load_n(&closer, __ATOMIC_ACQUIRE) == NULL) {
        print_message("init ended with status 0x%lx, so the system stops", status);
        system_power_off(POWEROFF_CANNOT_BOOT);
    }
    proc_release();
    bio_check_none_held("exited");

    spin_lock(&proc_lock);
    give_children_to_init(self);
    self->exit_status = status;
    self->zombie = true;
    if (self->parent != NULL) {
        tell_parent(self);
    }
    wakeup(&closer);
    sched_leave(&proc_lock);
}

static bool is_chosen(const struct proc *child, pid_t which) {
    if (which > 0) {
        return child->pid == which;
    }
    return which == -1 || -child->pgid == (which == 0 ? -this_proc()->pgid : which);
}

// Frees one chosen zombie and returns its pid; 0 if those chosen all live; -ECHILD if none is.
static int reap(pid_t which, int64_t *status) {
    struct proc *self = this_proc();
    int result = -ECHILD;
    list_for_each (link, &self->children) {
        struct proc *child = container_of(link, struct proc, sibling_link);
        if (is_chosen(child, which) && child->zombie) {
            *status = child->exit_status;
            self->times.tms_cutime += child->times.tms_utime + child->times.tms_cutime;
            self->times.tms_cstime += child->times.tms_stime + child->times.tms_cstime;
            sched_see_off(child);
            free_entry(child);
            return child->pid;
        }
        result = is_chosen(child, which) ? 0 : result;
    }
    return result;
}

int proc_wait(pid_t which, int64_t *status, int flags) {
    spin_lock(&proc_lock);
    int result = reap(which, status);
    while (result == 0 && !(flags & WNOHANG)) {
        int error = sleep_interruptible(&this_proc()->children, &proc_lock, SLEEP_CHILD);
        result = reap(which, status); // a child that has ended outranks its own SIGCHLD
        result = result == 0 ? error : result;
    }
    spin_unlock(&proc_lock);
    return result;
}

// A member may make its group the terminal's, so a stranger's group is closed.
static bool may_join(pid_t pgid) {
    const struct proc *self = this_proc();
    list_for_each (link, &proc_list) {
        struct proc *proc = container_of(link, struct proc, table_link);
        if (proc->pgid == pgid && !proc->is_kernel &&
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
    } else if (pgid != 0 && pgid != target->pid && !may_join(pgid)) {
        error = -EPERM;
    } else {
        target->pgid = pgid == 0 ? target->pid : pgid;
    }
    spin_unlock(&proc_lock);
    return error;
}

// Returns whether there were any.
static bool kill_others(void) {
    bool found = false;
    list_for_each (link, &proc_list) {
        struct proc *proc = container_of(link, struct proc, table_link);
        if (proc != this_proc() && !proc->is_kernel && !proc->zombie) {
            signal_force(proc, SIGKILL);
            found = true;
        }
    }
    return found;
}

void proc_end_others(void) {
    spin_lock(&proc_lock);
    if (closer != NULL) {
        spin_unlock(&proc_lock);
        proc_exit(SIGKILL);
    }
    closer = this_proc();
    while (kill_others()) {
        sleep_on(&closer, &proc_lock, SLEEP_CHILD);
    }
    spin_unlock(&proc_lock);
}
