// The requests that wait for a disk. They leave in sweeps of rising sector number, neighbours
// together; those that come during a sweep wait for the next, so none starves.
// The caller provides the locking.
#pragma once

#include "bio/request.h"

#define BATCH_MAX 512 // requests merged into one

// All zeros is an empty queue.
struct queue {
    struct request *sweep;    // sorted
    struct request *arrivals; // newest first
    unsigned arrival_count;
    bool due; // the arrivals may leave; until then they gather neighbours
};

// The arrivals fall due when a process waits for one of them, or when they would fill a batch.
void queue_add(struct queue *queue, struct request *request);

// Takes the next requests that make one transfer, chained by `next`; NULL if none is due. Their
// data lies in at most `segments` separate stretches of memory.
struct request *queue_take(struct queue *queue, unsigned segments);
