// The system call that prints a process's page table. mm/page_table_print.c does the work.
#include "sys/pagemap.h"

#include "abi/errno.h"
#include "mm/page_table_print.h"
#include "mm/space.h"
#include "proc/proc.h"

// Returns the space that a process runs in, or NULL if there is no such process.
static struct space *space_of(pid_t pid) {
    struct space *space = NULL;
    spin_lock(&proc_lock);
    const struct proc *proc = proc_find_or_self(pid);
    if (proc != NULL) {
        space = running_in[proc->task->slot];
    }
    spin_unlock(&proc_lock);
    return space;
}

// pagemap(pid) prints on the console, and returns the number of tables.
long sys_pagemap(const uint64_t *arg) {
    if (!is_superuser()) {
        return -EPERM;
    }
    struct space *space = space_of((pid_t)arg[0]);
    if (space == NULL) {
        return -ESRCH;
    }

    // The process may end meanwhile, but a space and its root table are never freed.
    spin_lock(&memory_lock);
    long tables = page_table_print(space->root);
    spin_unlock(&memory_lock);
    return tables;
}
