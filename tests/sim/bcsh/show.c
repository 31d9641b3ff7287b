// The commands that show the pool, the processes and the disk.
#include "sim/bcsh/command.h"
#include "sim/describe.h"
#include "sim/disk.h"

static void show_list(const struct list *head, size_t offset) {
    list_for_each (link, head) {
        const struct buf *bp = (const struct buf *)((const char *)link - offset);
        if (bp->dev == NO_DEVICE) {
            printf(" [unused]");
        } else {
            printf(" [%u %s]", bp->block, describe_status(bp->status));
        }
    }
    puts(list_empty(head) ? " empty" : "");
}

static void show_queue(int queue) {
    printf("  queue %d:", queue);
    show_list(&cache.queues[queue], offsetof(struct buf, hash_link));
}

bool do_hash(char **words) {
    for (int queue = 0; words[0] == NULL && queue < cache.nhash; queue++) {
        show_queue(queue);
    }
    for (int queue; *words != NULL; words++) {
        if (!read_number(*words, "a queue", 0, cache.nhash - 1, &queue)) {
            return false;
        }
        show_queue(queue);
    }
    return true;
}

bool do_free(char **words) {
    (void)words;
    printf("  free list:");
    show_list(&cache.free_list, offsetof(struct buf, free_link));
    return true;
}

static void show_buffer(const struct buf *bp) {
    printf("  buffer %d: ", bp->number);
    if (bp->dev == NO_DEVICE) {
        puts("unused");
        return;
    }
    printf("block %u, status %s", bp->block, describe_status(bp->status));
    if (bp->holder != NULL) {
        printf(", held by %s", describe_actor(bp->holder->id));
    }
    putchar('\n');
}

bool do_buf(char **words) {
    for (int i = 0; words[0] == NULL && i < cache.nbuf; i++) {
        show_buffer(&cache.buffers[i]);
    }
    for (; *words != NULL; words++) {
        const struct buf *bp = read_cached_block(*words);
        if (bp == NULL) {
            return false;
        }
        show_buffer(bp);
    }
    return true;
}

static void show_process(int pid) {
    const struct task *task = sim_task(pid);
    printf("  process %d: ", pid);
    if (task->state == TASK_ASLEEP) {
        printf("asleep in %s, waiting for %s", task->doing, describe_sleep(pid));
    } else if (task->state == TASK_READY) {
        printf("woken, in %s", task->doing);
    } else {
        printf("between calls");
    }
    const char *lead = "; holds";
    for (const struct buf *bp = cache.buffers; bp < cache.buffers + cache.nbuf; bp++) {
        if (bp->holder == &task->holder) {
            printf("%s %u", lead, bp->block);
            lead = "";
        }
    }
    putchar('\n');
}

bool do_ps(char **words) {
    (void)words;
    for (int pid = 1; pid <= SIM_PROCESSES; pid++) {
        const struct task *task = sim_task(pid);
        if (pid == acting_process() || task->state != TASK_IDLE || task->holder.buffers > 0) {
            show_process(pid);
        }
    }
    for (const struct buf *bp = cache.buffers; bp < cache.buffers + cache.nbuf; bp++) {
        if (disk_transfer(bp) != TRANSFER_NONE) {
            printf("  disk: %s block %u\n",
                   disk_transfer(bp) == TRANSFER_READ ? "reading" : "writing", bp->block);
        }
    }
    return true;
}
