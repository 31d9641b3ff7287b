#include "core/task.h"

#include "core/page.h"
#include "core/sched.h"

struct task tasks[PROC_MAX];
struct processor processors[HART_MAX];

void task_init(void) {
    for (size_t slot = 0; slot < PROC_MAX; slot++) {
        tasks[slot].slot = slot;
        tasks[slot].stack = boot_alloc(KERNEL_STACK_SIZE);
    }
}

void signal_force(struct task *task, int signal) {
    __atomic_or_fetch(&task->pending, signal_bit(signal), __ATOMIC_SEQ_CST);
    sleep_interrupt(task);
}

void signal_send(struct task *task, int signal) {
    if (signal != 0 && !task->is_kernel && !(task->ignored & signal_bit(signal))) {
        signal_force(task, signal);
    }
}
