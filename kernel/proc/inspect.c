// Telling what processes are doing, for ps and for ^P. The scheduler's fields are read without its
// lock, so a process that is running may be caught between two states.
#include "arch/backtrace.h"
#include "bio/pool.h"
#include "core/panic.h"
#include "core/print.h"
#include "lib/string.h"
#include "proc/proc.h"

#define FRAMES_SHOWN 8
#define TEXT_MAX     256

static const char *const reasons[SLEEP_REASONS] = {
    [SLEEP_SWAPPER] = "memory to free",
    [SLEEP_MEMORY] = "memory",
    [SLEEP_DISK] = "disk",
    [SLEEP_BUFFER_IO] = "buffer I/O",
    [SLEEP_BUFFER] = "buffer",
    [SLEEP_ANY_BUFFER] = "any buffer",
    [SLEEP_SYNC] = "sync",
    [SLEEP_JOURNAL] = "journal",
    [SLEEP_INODE] = "inode",
    [SLEEP_LOCK] = "lock",
    [SLEEP_PIPE] = "pipe",
    [SLEEP_TTY] = "terminal",
    [SLEEP_MESSAGE] = "message",
    [SLEEP_CHILD] = "child",
    [SLEEP_TIME] = "time",
    [SLEEP_SIGNAL] = "signal",
};

static char state_letter(const struct proc *proc) {
    if (proc->zombie) {
        return 'Z';
    }
    if (proc->state == PROC_ASLEEP) {
        return proc->interruptible ? 'S' : 'D';
    }
    return 'R';
}

static void describe(const struct proc *proc, struct procinfo *info) {
    memset(info, 0, sizeof *info);
    info->pid = proc->pid;
    info->ppid = proc->ppid;
    info->pgid = proc->pgid;
    info->uid = proc->ids.user.effective;
    info->nice = proc->nice;
    info->priority = proc->priority;
    info->resident_pages = (uint32_t)proc->space.resident;
    info->state = state_letter(proc);
    info->ticks = proc->times.tms_utime + proc->times.tms_stime;
    string_copy(info->name, proc->name, sizeof info->name);
    if (proc->state == PROC_ASLEEP) {
        string_copy(info->asleep_on, reasons[proc->reason], sizeof info->asleep_on);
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

static void describe_buffer(char *text, size_t size, const struct buf *bp) {
    size_t used = format_string(text, size, "buffer %d (device %d, block %u), ", bp->number,
                                bp->dev, bp->block);
    const struct holder *holder = bp->holder;
    if (holder != NULL) {
        used += format_string(text + used, size - used, "held by process %d", holder->id);
    } else {
        used += format_string(text + used, size - used, "held by %s",
                              bp->status & B_IO ? "the disk" : "no process");
    }
    used += format_string(text + used, size - used, ", taken in ");
    backtrace_format(text + used, size - used, bp->taken_at.pc, CALL_SITE_DEPTH);
}

// The buffer that an event lies in, or NULL.
static const struct buf *buffer_of(const void *event) {
    uintptr_t index = ((uintptr_t)event - (uintptr_t)cache.buffers) / sizeof(struct buf);
    return index < (uintptr_t)cache.nbuf ? &cache.buffers[index] : NULL;
}

static void describe_event(char *text, size_t size, const void *event, enum sleep_reason reason) {
    const struct buf *bp = buffer_of(event);
    if (bp != NULL) {
        size_t used = format_string(text, size, "%s", event == &bp->io ? "the I/O of " : "");
        describe_buffer(text + used, size - used, bp);
    } else {
        format_string(text, size, "%s", reasons[reason]);
    }
}

static void print_process(const struct proc *proc) {
    if (proc->state != PROC_ASLEEP) {
        const char *doing = proc->state == PROC_RUNNING ? "running" : "ready";
        print_line("%5d %-15s %s", proc->pid, proc->name, proc->zombie ? "ended" : doing);
        return;
    }
    char text[TEXT_MAX];
    describe_event(text, sizeof text, proc->event, proc->reason);
    print_line("%5d %-15s asleep on %s", proc->pid, proc->name, text);
    if (!proc->interruptible && !proc->is_kernel) {
        uintptr_t frames[FRAMES_SHOWN];
        size_t count = backtrace_collect(proc->context.s[0], frames, FRAMES_SHOWN);
        backtrace_format(text, sizeof text, frames, count);
        print_line("%21s in %s", "", text);
    }
}

// Those who wait for any buffer wait for all of these.
static void print_held_buffers(void) {
    for (const struct buf *bp = cache.buffers; bp < cache.buffers + cache.nbuf; bp++) {
        if (bp->holder != NULL) {
            char text[TEXT_MAX];
            describe_buffer(text, sizeof text, bp);
            print_line("%s", text);
        }
    }
}

void proc_print_all(void) {
    print_line("\n%5s %-15s %s", "PID", "NAME", "STATE");
    spin_lock(&proc_lock);
    list_for_each (link, &proc_list) {
        print_process(container_of(link, struct proc, table_link));
    }
    spin_unlock(&proc_lock);
    print_held_buffers();
}

void proc_bad_sleep(const void *event, enum sleep_reason reason) {
    char text[TEXT_MAX];
    describe_event(text, sizeof text, event, reason);
    if (this_hart()->in_interrupt) {
        panic("an interrupt handler tried to sleep on %s", text);
    }
    panic("process %d tried to sleep on %s with another spinlock held", this_proc()->pid, text);
}
