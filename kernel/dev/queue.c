#include "dev/queue.h"

#include <stddef.h>

#include "abi/device.h"
#include "core/options.h"

void queue_add(struct queue *queue, struct request *request) {
    request->next = queue->arrivals;
    queue->arrivals = request;
    queue->arrival_count++;
    queue->due |= request->urgent || queue->arrival_count >= BATCH_MAX || !options.merge;
}

static struct request *merge_sorted(struct request *a, struct request *b) {
    struct request *first = NULL;
    struct request **link = &first;
    while (a != NULL && b != NULL) {
        struct request **lower = a->sector < b->sector ? &a : &b;
        *link = *lower;
        link = &(*lower)->next;
        *lower = *link;
    }
    *link = a != NULL ? a : b;
    return first;
}

// Takes requests off *list for as long as their sectors fall, and returns them the other way round.
// A file's blocks arrive in order, so they make one such run.
static struct request *take_run(struct request **list) {
    struct request *run = NULL;
    while (*list != NULL && (run == NULL || (*list)->sector < run->sector)) {
        struct request *request = *list;
        *list = request->next;
        request->next = run;
        run = request;
    }
    return run;
}

// Merge sort of the next 2^depth runs.
static struct request *sort(struct request **list, int depth) {
    struct request *sorted = take_run(list);
    for (int i = 0; i < depth && *list != NULL; i++) {
        sorted = merge_sorted(sorted, sort(list, i));
    }
    return sorted;
}

// A request that has failed goes alone, so that one bad sector does not fail its neighbours.
static bool can_follow(const struct request *a, const struct request *b) {
    return options.merge && a->kind == b->kind && a->kind != REQUEST_FLUSH &&
           a->sector + a->bytes / SECTOR_SIZE == b->sector && a->attempts == 0 && b->attempts == 0;
}

struct request *queue_take(struct queue *queue, unsigned segments) {
    if (queue->sweep == NULL && queue->due) {
        *queue = (struct queue){.sweep = sort(&queue->arrivals, 32)};
    }
    struct request *first = queue->sweep;
    if (first == NULL) {
        return NULL;
    }
    struct request *last = first;
    for (int count = 1; count < BATCH_MAX && last->next != NULL && can_follow(last, last->next);
         count++) {
        if ((uint8_t *)last->data + last->bytes != last->next->data && --segments == 0) {
            break;
        }
        last = last->next;
    }
    queue->sweep = last->next;
    last->next = NULL;
    return first;
}
