#include "fs/journal/redirect.h"

#include "core/sleep.h"
#include "dev/disk.h"
#include "lib/string.h"

void redirect_clear(struct redirect *redirect, uint32_t start) {
    spin_lock(&redirect->lock);
    memset(redirect->buckets, 0, sizeof redirect->buckets);
    redirect->start = start;
    while (redirect->reads > 0) {
        sleep_on(&redirect->reads, &redirect->lock, SLEEP_DISK);
    }
    spin_unlock(&redirect->lock);
}

bool redirect_switch(struct redirect *redirect, enum redirect_mode from, enum redirect_mode to) {
    spin_lock(&redirect->lock);
    bool matches = redirect->mode == from;
    if (matches) {
        redirect->mode = to;
    }
    spin_unlock(&redirect->lock);
    return matches;
}

void redirect_fail(struct redirect *redirect) {
    spin_lock(&redirect->lock);
    if (redirect->mode == REDIRECT_LOGGING || redirect->mode == REDIRECT_CHECKPOINT) {
        redirect->mode = REDIRECT_FAILED;
    }
    spin_unlock(&redirect->lock);
}

void redirect_add(struct redirect *redirect, uint32_t home, uint32_t slot) {
    uint16_t *bucket = &redirect->buckets[home % REDIRECT_BUCKETS];
    spin_lock(&redirect->lock);
    redirect->slots[slot] = (struct slot){.home = home, .older = *bucket};
    __atomic_store_n(bucket, (uint16_t)slot, __ATOMIC_RELEASE); // for redirect_find
    spin_unlock(&redirect->lock);
}

void redirect_cut(struct redirect *redirect, uint32_t slot) {
    spin_lock(&redirect->lock);
    for (int i = 0; i < REDIRECT_BUCKETS; i++) {
        while (redirect->buckets[i] != 0 && redirect->buckets[i] >= slot) {
            redirect->buckets[i] = redirect->slots[redirect->buckets[i]].older;
        }
    }
    spin_unlock(&redirect->lock);
}

uint32_t redirect_find(const struct redirect *redirect, uint32_t home) {
    uint32_t slot = __atomic_load_n(&redirect->buckets[home % REDIRECT_BUCKETS], __ATOMIC_RELAXED);
    while (slot != 0 && redirect->slots[slot].home != home) {
        slot = redirect->slots[slot].older;
    }
    return slot;
}

uint32_t redirect_next(const struct redirect *redirect, uint32_t slot) {
    uint32_t bucket = slot != 0 ? redirect->slots[slot].home % REDIRECT_BUCKETS + 1 : 0;
    do {
        slot = slot != 0 ? redirect->slots[slot].older : 0;
        while (slot == 0 && bucket < REDIRECT_BUCKETS) {
            slot = redirect->buckets[bucket++];
        }
    } while (slot != 0 && redirect_find(redirect, redirect->slots[slot].home) != slot);
    return slot;
}

bool redirect_aim(struct redirect *redirect, enum request_kind kind, const void *data,
                  uint32_t *block) {
    // Most blocks have no slot, and that cannot change while the buffer is busy: only its holder
    // could add one, and a rollback waits for the buffer before it cuts any.
    if (__atomic_load_n(&redirect->mode, __ATOMIC_RELAXED) == REDIRECT_LOGGING &&
        __atomic_load_n(&redirect->buckets[*block % REDIRECT_BUCKETS], __ATOMIC_RELAXED) == 0) {
        return true;
    }
    bool writing = kind == REQUEST_WRITE;
    spin_lock(&redirect->lock);
    enum redirect_mode mode = redirect->mode;
    bool allowed = mode != REDIRECT_FAILED && !(writing && mode == REDIRECT_READ_ONLY);
    uint32_t slot = writing && mode == REDIRECT_CHECKPOINT ? 0 : redirect_find(redirect, *block);
    if (allowed && slot != 0 && writing) {
        redirect->slots[slot].checksum = (uint32_t)log_checksum(data, BLOCK_SIZE);
    } else if (allowed && slot != 0) {
        redirect->reads++;
    }
    *block = slot != 0 ? redirect->start + slot : *block;
    spin_unlock(&redirect->lock);
    return allowed;
}

void redirect_done(struct redirect *redirect, const struct request *request, uint32_t home) {
    if (request->kind == REQUEST_WRITE && request->failed) {
        redirect_fail(redirect);
    }
    if (request->kind == REQUEST_READ && request->sector != (uint64_t)home * SECTORS_PER_BLOCK) {
        spin_lock(&redirect->lock);
        if (--redirect->reads == 0) {
            wakeup(&redirect->reads);
        }
        spin_unlock(&redirect->lock);
    }
}
