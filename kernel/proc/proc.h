// The process table (Bach, chapters 6 and 7). The book's u area is part of the entry.
#pragma once

#include "abi/limits.h"
#include "abi/process.h"
#include "abi/time.h"
#include "arch/hart.h"
#include "core/clock.h"
#include "core/sleep.h"
#include "core/user.h"
#include "fs/journal/journal.h"
#include "mm/space.h"
#include "proc/signal.h"

#define INIT_PID 1

enum proc_state { PROC_NEW, PROC_READY, PROC_RUNNING, PROC_ASLEEP, PROC_GONE };

struct proc {
    // Fixed for the life of the process.
    pid_t pid;
    bool is_kernel;      // never runs in user mode, and takes no signals
    void (*start)(void); // where it first runs
    uint8_t *stack;      // the lowest address of its kernel stack

    // Guarded by proc_lock.
    struct list table_link; // on proc_list, or the list of free entries
    struct proc *parent;
    pid_t ppid; // the process itself may read it without the lock
    struct list children;
    struct list sibling_link;
    pid_t pgid;
    bool zombie;
    int64_t exit_status;
    struct credentials ids; // the process itself may read them without the lock

    // Guarded by the scheduler's lock.
    enum proc_state state;
    struct list queue_link; // on the ready queue or a sleep queue
    int priority;           // lower runs first
    int recent_ticks;       // of processor time, halved every second
    int slice_left;         // in ticks
    int nice;
    const void *event; // what it sleeps on
    enum sleep_reason reason;
    bool interruptible;
    bool lingering; // asleep, but still on its hart
    struct kernel_context context;

    // With rules of their own.
    struct signals signals;
    struct space space;
    struct timer alarm;
    struct holder holder;

    // Changed by the process itself only.
    struct user_context user;
    char name[16];
    struct tms times;
    struct file *files[OPEN_MAX];
    uint64_t close_on_exec;  // descriptor n is bit n
    struct inode *directory; // where relative paths start
    struct inode *root;
    mode_t umask;
    off_t file_limit;
    struct operation operation;
    uint64_t blocks_read; // that it has asked a disk for, through the cache
};

// Taken before the clock's and the scheduler's locks.
extern struct spinlock proc_lock;
extern struct list proc_list; // every process, zombies included, oldest first
extern struct proc proc_table[PROC_MAX];

// NULL on an idle hart. In an interrupt handler, it is whichever process was interrupted.
static inline struct proc *this_proc(void) {
    return this_hart()->proc;
}

void proc_init(void);

// Starts a process with no parent at `start`, which never returns. Only at boot.
struct proc *proc_spawn(const char *name, void (*start)(void));

// The caller holds proc_lock. NULL if there is no such process.
struct proc *proc_find(pid_t pid);

// The child's pid, -EAGAIN or -ENOMEM. May sleep.
int proc_fork(void);

// Gives up the running process's memory, files and directories. May sleep.
void proc_release(void);

// Ends the running process, with a status as waitpid reports it under WLONG.
_Noreturn void proc_exit(int64_t status);

// As waitpid. May sleep.
int proc_wait(pid_t which, int64_t *status, int flags);

// As setpgid.
int proc_set_group(pid_t pid, pid_t pgid);

// Kills every other user process, waits for them to end, and lets no more be made. If another
// process is already doing that, ends this one instead.
void proc_end_others(void);

// inspect.c

// Describes the process that is `index` places down the list. False past the end.
bool proc_describe(int index, struct procinfo *info);

// Prints each process and what it waits for. For ^P: safe in an interrupt handler.
void proc_print_all(void);

// Panics over a sleep in an interrupt handler or with a second spinlock held.
_Noreturn void proc_bad_sleep(const void *event, enum sleep_reason reason);
