#include "fs/dir_index.h"

#include "core/page.h"
#include "lib/math.h"

#define SHARE_OF_MEMORY 64 // one part in this many, of what the cache leaves

// Cell n of an index is both its nth hash queue and the record of slot n. The free slots have a
// queue of their own.
struct cell {
    int32_t first; // slot on the queue
    int32_t next;  // slot on the queue that this slot is on
    uint32_t hash;
};

// A ring. The lock guards `given` and the cells.
static struct {
    struct spinlock lock;
    struct cell *cells;
    uint64_t size;
    uint64_t given;
} area = {.lock.name = "directory index"};

void dir_index_init(void) {
    area.size = boot_room() / SHARE_OF_MEMORY / sizeof(struct cell);
    area.cells = boot_alloc(area.size * sizeof(struct cell));
}

// FNV-1a.
uint32_t dir_index_hash(const char *name, uint32_t length) {
    uint32_t hash = 2166136261;
    for (uint32_t i = 0; i < length && name[i] != '\0'; i++) {
        hash = (hash ^ (uint8_t)name[i]) * 16777619;
    }
    return hash != HASH_OF_FREE_SLOT ? hash : hash + 1;
}

static struct cell *cell_at(const struct dir_index *index, uint32_t number) {
    return &area.cells[(index->start + number) % area.size];
}

static int32_t *queue_of(struct dir_index *index, uint32_t hash) {
    return hash == HASH_OF_FREE_SLOT ? &index->first_free
                                     : &cell_at(index, hash % index->capacity)->first;
}

// Locks the area if and only if the index is still there.
static bool lock_index(struct dir_index *index) {
    if (index->capacity > 0) {
        spin_lock(&area.lock);
        if (area.given - index->start <= area.size) {
            return true;
        }
        spin_unlock(&area.lock);
        index->capacity = 0;
    }
    return false;
}

bool dir_index_start(struct dir_index *index, uint32_t slots) {
    *index = (struct dir_index){.first_free = INDEX_END};
    if (slots >= area.size) {
        return false;
    }
    index->capacity = (uint32_t)min(slots + slots / 2, area.size);
    spin_lock(&area.lock);
    index->start = area.given;
    area.given += index->capacity;
    for (uint32_t i = 0; i < index->capacity; i++) {
        cell_at(index, i)->first = INDEX_END;
    }
    spin_unlock(&area.lock);
    return true;
}

static void leave_queue(struct dir_index *index, uint32_t slot) {
    int32_t *link = queue_of(index, cell_at(index, slot)->hash);
    while (*link != (int32_t)slot) {
        link = &cell_at(index, (uint32_t)*link)->next;
    }
    *link = cell_at(index, slot)->next;
}

void dir_index_set(struct dir_index *index, uint32_t slot, uint32_t hash) {
    if (slot >= index->capacity) {
        index->capacity = 0;
    }
    if (!lock_index(index)) {
        return;
    }
    if (slot < index->slots) {
        leave_queue(index, slot);
    } else {
        index->slots++;
    }
    int32_t *queue = queue_of(index, hash);
    cell_at(index, slot)->hash = hash;
    cell_at(index, slot)->next = *queue;
    *queue = (int32_t)slot;
    spin_unlock(&area.lock);
}

int32_t dir_index_next(struct dir_index *index, uint32_t hash, int32_t slot) {
    if (!lock_index(index)) {
        return INDEX_LOST;
    }
    slot = slot == INDEX_END ? *queue_of(index, hash) : cell_at(index, (uint32_t)slot)->next;
    while (slot != INDEX_END && cell_at(index, (uint32_t)slot)->hash != hash) {
        slot = cell_at(index, (uint32_t)slot)->next;
    }
    spin_unlock(&area.lock);
    return slot;
}
