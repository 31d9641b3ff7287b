// Telling what processes are doing, for ps and for ^P. The scheduler's fields are read without its
// lock, so a process that is running may be caught between two states.
#include "arch/backtrace.h"
#include "bio/port/cache.h"
#include "core/print.h"
#include "lib/string.h"
#include "mm/space.h"
#include "proc/proc.h"

#define FRAMES_SHOWN 8

static char state_letter(const struct proc *proc) {
    if (proc->zombie) {
        return 'Z';
    }
    if (proc->task->state == TASK_ASLEEP) {
        return proc->task->interruptible ? 'S' : 'D';
    }
    return 'R';
}

static void describe(const struct proc *proc, struct procinfo *info) {
    memset(info, 0, sizeof *info);
    info->pid = proc->task->pid;
    info->ppid = proc->ppid;
    info->pgid = proc->pgid;
    info->uid = proc->task->ids.user.effective;
    info->nice = proc->task->nice;
    info->priority = proc->task->priority;
    info->resident_pages = (uint32_t)spaces[proc->task->slot].resident;
    info->state = state_letter(proc);
    info->ticks = proc->task->times.tms_utime + proc->task->times.tms_stime;
    string_copy(info->name, proc->task->name, sizeof info->name);
    if (proc->task->state == TASK_ASLEEP) {
        string_copy(info->asleep_on, sleep_reason_names[proc->task->reason],
                    sizeof info->asleep_on);
    }
}

bool proc_describe(int index, struct procinfo *info) {
    spin_lock(&proc_lock);
    struct list *link = proc_list.next;
    for (; link != &proc_list && index > 0; index--) {
        link = link->next;
    }
    bool found = link != &proc_list;
    if (found) {
        describe(container_of(link, struct proc, table_link), info);
    }
    spin_unlock(&proc_lock);
    return found;
}

static void print_process(const struct proc *proc) {
    if (proc->task->state != TASK_ASLEEP) {
        const char *doing = proc->task->state == TASK_RUNNING ? "running" : "ready";
        print_line("%5d %-15s %s", proc->task->pid, proc->task->name,
                   proc->zombie ? "ended" : doing);
        return;
    }
    char text[SLEEP_TEXT_MAX];
    sleep_describe(text, sizeof text, proc->task->event, proc->task->reason);
    print_line("%5d %-15s asleep on %s", proc->task->pid, proc->task->name, text);
    if (!proc->task->interruptible && !proc->task->is_kernel) {
        uintptr_t frames[FRAMES_SHOWN];
        size_t count = backtrace_collect(proc->task->context.s[0], frames, FRAMES_SHOWN);
        backtrace_format(text, sizeof text, frames, count);
        print_line("%21s in %s", "", text);
    }
}

void proc_print_all(void) {
    print_line("\n%5s %-15s %s", "PID", "NAME", "STATE");
    spin_lock(&proc_lock);
    for_each_proc (proc) {
        print_process(proc);
    }
    spin_unlock(&proc_lock);
    cache_print_held();
}

bool proc_start_trace(void) {
    bool started = trace_start(trace_memory.store, trace_memory.capacity);
    struct procinfo info;
    for (int i = 0; started && proc_describe(i, &info); i++) {
        trace_process(info.pid, info.name);
    }
    return started;
}
