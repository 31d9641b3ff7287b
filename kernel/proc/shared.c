// A segment's pages are wired, and an attach maps them all. Each mapping holds a reference, so the
// pages of a removed segment last until its last process lets go.
#include "proc/shared.h"

#include "abi/errno.h"
#include "abi/fcntl.h"
#include "core/clock.h"
#include "core/page.h"
#include "core/sleeplock.h"
#include "lib/math.h"
#include "mm/space.h"
#include "proc/ipc.h"

_Static_assert(SHM_SEGMENTS_MAX == IPC_ENTRIES, "one segment for each entry");

struct segment {
    struct shmid_ds status;
    size_t page_count;
    void *pages[SHM_SIZE_MAX / PAGE_SIZE];
};

static struct sleeplock lock; // guards the table and the segments
static struct ipc_table table;
static struct segment segments[IPC_ENTRIES];

static void destroy(int index) {
    struct segment *segment = &segments[index];
    while (segment->page_count > 0) {
        page_put(segment->pages[--segment->page_count]);
    }
    ipc_remove(&table.entries[index]);
}

// Segments outlive their processes. If they could take all that may be wired, no page table could
// be made, and so no program could be run to remove them.
static bool has_room_for(size_t size) {
    uint64_t pages = divide_up(size, PAGE_SIZE);
    for (int i = 0; i < IPC_ENTRIES; i++) {
        pages += segments[i].page_count;
    }
    return pages <= page_wired_limit() * 3 / 4;
}

static int populate(struct segment *segment, size_t size) {
    if (size == 0 || size > SHM_SIZE_MAX) {
        return -EINVAL;
    }
    if (!has_room_for(size)) {
        return -ENOMEM;
    }
    segment->status = (struct shmid_ds){
        .shm_segsz = size,
        .shm_cpid = this_task()->pid,
        .shm_ctime = clock_wall_time().tv_sec,
    };
    while (segment->page_count * PAGE_SIZE < size) {
        void *page = page_alloc_wired();
        if (page == NULL) {
            return -ENOMEM;
        }
        segment->pages[segment->page_count++] = page;
    }
    return 0;
}

int shared_get(key_t key, size_t size, int flags) {
    bool created;
    sleep_lock(&lock, SLEEP_LOCK);
    int index = ipc_get(&table, key, flags, &created);
    int error = index < 0 ? index : 0;
    if (created) {
        error = populate(&segments[index], size);
        if (error < 0) {
            destroy(index);
        }
    } else if (index >= 0 && size > segments[index].status.shm_segsz) {
        error = -EINVAL;
    }
    int result = error < 0 ? error : ipc_identifier(&table, index);
    sleep_unlock(&lock);
    return result;
}

static struct region *first_shared(struct space *space) {
    return &space->regions[REGION_FIRST_SHARED];
}

static bool is_vacant(struct space *space, uintptr_t start, size_t size) {
    for (int i = 0; i < SHM_ATTACH_MAX; i++) {
        if (start < first_shared(space)[i].end && start + size > first_shared(space)[i].start) {
            return false;
        }
    }
    return start % PAGE_SIZE == 0 && start >= USER_SHM_START && start <= USER_SHM_END - size;
}

static void remove_region(struct space *space, struct region *region) {
    space_unmap(space, region->start, region->end);
    *region = (struct region){0};
}

static long map(struct space *space, const struct segment *segment, struct region wanted) {
    struct region *region = first_shared(space);
    while (region->end != 0) {
        if (++region == first_shared(space) + SHM_ATTACH_MAX) {
            return -EMFILE;
        }
    }
    *region = wanted;
    for (size_t i = 0; i < segment->page_count; i++) {
        pte_t *pte = table_make(space->root, region->start + i * PAGE_SIZE);
        if (pte == NULL) {
            remove_region(space, region);
            return -ENOMEM;
        }
        page_hold(segment->pages[i]);
        *pte = pte_make(segment->pages[i], PTE_PRESENT | PTE_SHARED | region->rights);
        space->resident++;
    }
    return (long)region->start;
}

static long attach(struct segment *segment, int identifier, uintptr_t address, int flags) {
    struct space *space = this_space();
    size_t size = segment->page_count * PAGE_SIZE;
    if (address == 0) {
        address = USER_SHM_START;
        while (!is_vacant(space, address, SHM_SIZE_MAX + PAGE_SIZE)) {
            address += 2 * SHM_SIZE_MAX;
        }
    } else if (!is_vacant(space, address, size)) {
        return -EINVAL;
    }
    pte_t rights = flags & SHM_RDONLY ? PTE_READ : PTE_READ | PTE_WRITE;
    spin_lock(&memory_lock);
    long result = map(space, segment, (struct region){address, address + size, rights, identifier});
    spin_unlock(&memory_lock);
    if (result >= 0) {
        segment->status.shm_lpid = this_task()->pid;
        segment->status.shm_atime = clock_wall_time().tv_sec;
    }
    return result;
}

long shared_attach(int identifier, uintptr_t address, int flags) {
    sleep_lock(&lock, SLEEP_LOCK);
    int index = ipc_find(&table, identifier, flags & SHM_RDONLY ? R_OK : R_OK | W_OK);
    long result = index < 0 ? index : attach(&segments[index], identifier, address, flags);
    sleep_unlock(&lock);
    return result;
}

int shared_detach(uintptr_t address) {
    struct space *space = this_space();
    struct region *region = space_region(space, address);
    if (region == NULL || region < first_shared(space) || region->start != address) {
        return -EINVAL;
    }
    sleep_lock(&lock, SLEEP_LOCK);
    int index = ipc_find(&table, region->identifier, 0);
    if (index >= 0) {
        segments[index].status.shm_lpid = this_task()->pid;
        segments[index].status.shm_dtime = clock_wall_time().tv_sec;
    }
    sleep_unlock(&lock);
    spin_lock(&memory_lock);
    remove_region(space, region);
    spin_unlock(&memory_lock);
    return 0;
}

// Counted when asked for, so that fork, exec and exit need know nothing of segments.
static uint64_t count_attaches(int identifier) {
    uint64_t count = 0;
    spin_lock(&memory_lock);
    for (struct space *space = spaces; space < spaces + PROC_MAX; space++) {
        for (int i = 0; i < SHM_ATTACH_MAX; i++) {
            const struct region *region = &first_shared(space)[i];
            count += region->end != 0 && region->identifier == identifier;
        }
    }
    spin_unlock(&memory_lock);
    return count;
}

int shared_control(int identifier, int command, struct shmid_ds *status) {
    sleep_lock(&lock, SLEEP_LOCK);
    int index = ipc_find_for_control(&table, identifier, command);
    if (index >= 0 && command == IPC_STAT) {
        *status = segments[index].status;
        status->shm_perm = table.entries[index].perm;
        status->shm_nattch = count_attaches(identifier);
    } else if (index >= 0 && command == IPC_SET) {
        ipc_set(&table.entries[index], &status->shm_perm);
        segments[index].status.shm_ctime = clock_wall_time().tv_sec;
    } else if (index >= 0) {
        destroy(index);
    }
    sleep_unlock(&lock);
    return index < 0 ? index : 0;
}
