#include "core/sched.h"

#include "abi/errno.h"
#include "arch/sbi.h"
#include "core/panic.h"
#include "dev/disk.h"
#include "lib/math.h"
#include "proc/crowd.h"

#define USER_PRIORITY 60 // with nice at its least, still worse than every kernel priority
#define SLICE_TICKS   5
#define SLEEP_QUEUES  61
#define STACK_MARK    0x57ac6e4d57ac6e4dUL

// Waking a halted hart costs the host tens of microseconds, so one idle hart watches for work about
// that long before it halts.
#define WATCH_MICROSECONDS  50
#define LINGER_MICROSECONDS 30

// The lock is the innermost of all. It is held across a context switch: the process that is
// switched to releases it.
static struct {
    struct spinlock lock;
    struct list ready; // best first, and in order of arrival among equals
    int ready_count;
    int running;                      // processes
    struct list asleep[SLEEP_QUEUES]; // hashed by event
    int searching;       // idle harts that will look at the ready queue without being told
    unsigned halted;     // the other idle harts, a bit for each
    bool watched;        // an idle hart is watching for work
    uint64_t decayed_at; // in seconds since boot
    uint64_t switches;
} sched = {.lock = {.name = "scheduler"}};

void sched_init(void) {
    list_init(&sched.ready);
    for (int i = 0; i < SLEEP_QUEUES; i++) {
        list_init(&sched.asleep[i]);
    }
}

static struct proc *queued(struct list *link) {
    return container_of(link, struct proc, queue_link);
}

static int user_priority(const struct proc *proc) {
    return USER_PRIORITY + proc->recent_ticks / 2 + 2 * proc->nice;
}

static void enqueue(struct proc *proc) {
    struct list *place = sched.ready.prev;
    while (place != &sched.ready && queued(place)->priority > proc->priority) {
        place = place->prev;
    }
    list_insert_after(place, &proc->queue_link);
    proc->state = PROC_READY;
    sched.ready_count++;
}

// Halves every process's recent time for each second gone, and sorts the ready queue anew.
static void decay(void) {
    uint64_t seconds = clock_uptime().tv_sec - sched.decayed_at;
    sched.decayed_at += seconds;
    for (struct proc *proc = proc_table; seconds > 0 && proc < proc_table + PROC_MAX; proc++) {
        proc->recent_ticks >>= min(seconds, 16);
        if (proc->state == PROC_READY && proc->priority >= SLEEP_REASONS &&
            proc->priority != user_priority(proc)) {
            list_remove(&proc->queue_link);
            sched.ready_count--;
            proc->priority = user_priority(proc);
            enqueue(proc);
        }
    }
}

// How many of the ready processes idle harts may take up now.
static int startable(void) {
    int room = crowd_limit() - sched.running;
    return room < sched.ready_count ? room : sched.ready_count;
}

// Whether a ready process will have to wait for a hart that is in use.
static bool must_share(void) {
    return sched.ready_count > sched.searching || sched.ready_count > startable();
}

static void rouse_harts(void) {
    for (int number = 0; number < HART_MAX && sched.searching < startable(); number++) {
        if (sched.halted & 1U << number) {
            sched.halted &= ~(1U << number);
            sched.searching++;
            sbi_interrupt_hart(harts[number].id);
        }
    }
}

// Queues the process and finds it a hart: one that is searching, else a halted one, else perhaps
// this one.
static void make_ready(struct proc *proc) {
    enqueue(proc);
    rouse_harts();
    this_hart()->reconsider |= must_share();
}

// Runs the best ready process, or the idle loop, in place of the caller. The caller has put itself
// wherever it belongs, and may come back on another hart.
static void switch_away(struct kernel_context *from) {
    struct hart *hart = this_hart();
    struct kernel_context *to = &hart->idle_context;
    if (hart->proc != NULL && *(uint64_t *)hart->proc->stack != STACK_MARK) {
        panic("the kernel stack overflowed");
    }
    sched.running -= hart->proc != NULL;
    hart->proc = NULL;
    if (startable() > 0) {
        hart->proc = queued(sched.ready.next);
        list_remove(&hart->proc->queue_link);
        sched.ready_count--;
        sched.running++;
        hart->proc->state = PROC_RUNNING;
        hart->proc->slice_left = SLICE_TICKS;
        hart->reconsider = hart->proc->priority < SLEEP_REASONS;
        to = &hart->proc->context;
    }
    sched.switches++;
    if (to != from) {
        context_switch(from, to);
    }
}

static void watch_for_work(void) {
    sched.watched = true;
    spin_unlock(&sched.lock);
    uint64_t until = clock_now() + clock_from_microseconds(WATCH_MICROSECONDS);
    while (__atomic_load_n(&sched.ready_count, __ATOMIC_RELAXED) == 0 && clock_now() < until) {
    }
    spin_lock(&sched.lock);
    sched.watched = false;
}

// The raised level keeps a handler from running, and using up its interrupt, before the wfi.
static void halt(void) {
    unsigned bit = 1U << this_hart()->number;
    sched.searching--;
    sched.halted |= bit;
    level_raise();
    spin_unlock(&sched.lock);
    wait_for_interrupt();
    spin_lock(&sched.lock);
    if (sched.halted & bit) {
        sched.halted &= ~bit;
        sched.searching++;
    }
    spin_unlock(&sched.lock);
    level_lower();
    spin_lock(&sched.lock);
}

void sched_idle(void) {
    interrupts_on();
    spin_lock(&sched.lock);
    for (;;) {
        sched.searching++;
        if (this_hart()->holds_io) {
            spin_unlock(&sched.lock);
            disk_start_held();
            spin_lock(&sched.lock);
        }
        if (sched.ready_count == 0 && !sched.watched) {
            watch_for_work();
        }
        while (startable() <= 0) {
            halt();
        }
        sched.searching--;
        decay(); // an idle machine has no ticks to do it
        clock_start_ticks();
        switch_away(&this_hart()->idle_context);
    }
}

static void first_run(void) {
    spin_unlock(&sched.lock);
    this_proc()->start();
    panic("a kernel process returned");
}

void sched_admit(struct proc *proc, const struct proc *parent) {
    *(uint64_t *)proc->stack = STACK_MARK;
    proc->context = (struct kernel_context){
        .ra = (uint64_t)context_begin,
        .s = {[1] = (uint64_t)first_run},
        .sp = (uint64_t)proc->stack + KERNEL_STACK_SIZE,
    };
    spin_lock(&sched.lock);
    proc->nice = parent != NULL ? parent->nice : 0;
    proc->recent_ticks = parent != NULL ? parent->recent_ticks : 0;
    proc->priority = user_priority(proc);
    make_ready(proc);
    spin_unlock(&sched.lock);
}

static bool is_outranked(const struct proc *self) {
    if (sched.ready_count == 0 || !must_share()) {
        return false;
    }
    int best = queued(sched.ready.next)->priority;
    return best < self->priority || (best == self->priority && self->slice_left <= 0);
}

void sched_reconsider(void) {
    struct proc *self = this_proc();
    spin_lock(&sched.lock);
    this_hart()->reconsider = false;
    self->priority = user_priority(self);
    if (sched.running > crowd_limit() || is_outranked(self)) {
        enqueue(self);
        switch_away(&self->context);
    }
    spin_unlock(&sched.lock);
}

void sched_yield(void) {
    spin_lock(&sched.lock);
    this_proc()->slice_left = 0;
    spin_unlock(&sched.lock);
    sched_reconsider();
}

void sched_tick(bool from_user) {
    struct proc *self = this_proc();
    spin_lock(&sched.lock);
    decay();
    crowd_tick(sched.running);
    rouse_harts();
    self->times.tms_utime += from_user;
    self->times.tms_stime += !from_user;
    self->recent_ticks++;
    self->slice_left -= self->slice_left > 0;
    this_hart()->reconsider = true;
    spin_unlock(&sched.lock);
}

static struct list *sleep_queue(const void *event) {
    return &sched.asleep[(uintptr_t)event % SLEEP_QUEUES];
}

// A buffer or a lock that is in use on another hart is often free again within microseconds, and a
// switch and back costs two TLB flushes. So such a sleeper keeps its hart for a moment. Returns
// whether it was woken in that time.
static bool linger(struct proc *self) {
    bool brief =
        self->reason == SLEEP_BUFFER || self->reason == SLEEP_INODE || self->reason == SLEEP_LOCK;
    if (!brief || sched.running == 1) {
        return false;
    }
    self->lingering = true;
    spin_unlock(&sched.lock);
    uint64_t began = clock_now();
    uint64_t until = began + clock_from_microseconds(LINGER_MICROSECONDS);
    while (__atomic_load_n(&self->state, __ATOMIC_RELAXED) == PROC_ASLEEP && clock_now() < until) {
    }
    crowd_note_wait(began);
    spin_lock(&sched.lock);
    self->lingering = false;
    return self->state == PROC_RUNNING;
}

// Algorithm sleep (Bach, section 6.6). The process joins its queue before it drops `lock`.
static int sleep(const void *event, struct spinlock *lock, enum sleep_reason reason,
                 bool interruptible) {
    struct proc *self = this_proc();
    if (this_hart()->in_interrupt || this_hart()->level != 1) {
        proc_bad_sleep(event, reason);
    }
    spin_lock(&sched.lock);
    if (interruptible && signal_waiting(self)) {
        spin_unlock(&sched.lock);
        return -EINTR;
    }
    self->state = PROC_ASLEEP;
    self->event = event;
    self->reason = reason;
    self->interruptible = interruptible;
    self->priority = (int)reason;
    list_add_tail(sleep_queue(event), &self->queue_link);
    spin_unlock(lock);
    if (linger(self)) {
        self->priority = user_priority(self);
    } else {
        switch_away(&self->context);
    }
    spin_unlock(&sched.lock);
    spin_lock(lock);
    return 0; // if a signal woke it, the caller's next sleep says so
}

void sleep_on(const void *event, struct spinlock *lock, enum sleep_reason reason) {
    sleep(event, lock, reason, false);
}

int sleep_interruptible(const void *event, struct spinlock *lock, enum sleep_reason reason) {
    return sleep(event, lock, reason, true);
}

static void wake(struct proc *proc) {
    list_remove(&proc->queue_link);
    if (proc->lingering) {
        proc->state = PROC_RUNNING;
    } else {
        make_ready(proc);
    }
}

void wakeup(const void *event) {
    // Safe without the scheduler's lock: whoever slept before the caller changed the condition was
    // on the queue by the time the caller got that condition's lock.
    struct list *queue = sleep_queue(event);
    if (list_empty(queue)) {
        return;
    }
    spin_lock(&sched.lock);
    for (struct list *link = queue->next; link != queue;) {
        struct proc *proc = queued(link);
        link = link->next;
        if (proc->event == event) {
            wake(proc);
        }
    }
    spin_unlock(&sched.lock);
}

void sched_interrupt(struct proc *proc) {
    spin_lock(&sched.lock);
    if (proc->state == PROC_ASLEEP && proc->interruptible) {
        wake(proc);
    }
    spin_unlock(&sched.lock);
}

void sched_leave(struct spinlock *lock) {
    spin_lock(&sched.lock);
    spin_unlock(lock);
    this_proc()->state = PROC_GONE;
    switch_away(&this_proc()->context);
    panic("a zombie ran");
}

void sched_see_off(const struct proc *proc) {
    spin_lock(&sched.lock); // it held this until its last switch was over
    ASSERT(proc->state == PROC_GONE);
    spin_unlock(&sched.lock);
}

int sched_set_nice(int64_t nice) {
    nice = nice < -NICE_ZERO ? -NICE_ZERO : nice;
    nice = nice >= NICE_ZERO ? NICE_ZERO - 1 : nice;
    spin_lock(&sched.lock);
    this_proc()->nice = (int)nice;
    this_hart()->reconsider = true;
    spin_unlock(&sched.lock);
    return (int)nice;
}

uint64_t sched_switch_count(void) {
    return __atomic_load_n(&sched.switches, __ATOMIC_RELAXED);
}
