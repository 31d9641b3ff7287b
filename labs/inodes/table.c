// The inode table of the host's tests, in place of kernel/fs/inode/inode_table.c. See table.h.
#include "labs/inodes/table.h"

#include "labs/inodes/disk.h"
#include "labs/inodes/machine.h"
#include "labs/runner/watch.h"

#define ENTRIES_MAX 600

struct inode_table inode_table;

static struct inode entries[ENTRIES_MAX];
static int entry_count;

void table_build(int size) {
    entry_count = size;
    inode_table.inodes = entries;
    inode_table.size = (size_t)size;
    list_init(&inode_table.free_list);
    for (int i = 0; i < INODE_HASH_QUEUES; i++) {
        list_init(&inode_table.hash_queues[i]);
    }
    for (int i = 0; i < size; i++) {
        list_init(&entries[i].hash_link);
        list_add_tail(&inode_table.free_list, &entries[i].free_link);
    }
}

size_t inode_table_size(void) {
    return inode_table.size;
}

struct inode *table_entry_at(const void *address) {
    uintptr_t index = ((uintptr_t)address - (uintptr_t)entries) / sizeof(struct inode);
    return index < (uintptr_t)entry_count ? &entries[index] : NULL;
}

void table_limit(int spare) {
    inode_table.size = inode_table.in_use + (size_t)spare;
}

void table_lift_limit(void) {
    inode_table.size = (size_t)entry_count;
}

void table_make_stale(void) {
    for (int i = 0; i < entry_count; i++) {
        entries[i].stale = true;
    }
}

// The lists.

// Returns the entry that follows `link` on a list, or NULL at the list's end. A list on which
// every link agrees with its neighbour has no loop, so the caller will come to that end.
static struct inode *next_entry(const struct list *head, const struct list *link) {
    struct inode *ip = table_entry_at(link->next);
    CHECK((ip != NULL || link->next == head) && link->next->prev == link, NULL,
          "leaves %s damaged: perhaps an entry was added to a list while it was still on one",
          head == &inode_table.free_list ? "the free list" : "a hash queue");
    return ip;
}

void table_check_free_list(void) {
    const char *rule = TASK_SAYS("the free list holds just the entries that have no references, "
                                 "and in_use counts the others");
    const struct list *head = &inode_table.free_list;
    int listed = 0;
    for (struct inode *ip = next_entry(head, head); ip; ip = next_entry(head, &ip->free_link)) {
        CHECK(ip->references == 0, rule, "leaves inode %u on the list, with references = %d",
              ip->number, ip->references);
        listed++;
    }

    int used = 0;
    for (int i = 0; i < entry_count; i++) {
        if (entries[i].references != 0) {
            used++;
        }
    }
    CHECK(listed + used == entry_count, rule, "leaves an entry with no references off the list");
    CHECK(inode_table.in_use == (size_t)used, rule, "leaves in_use at %ld, and not %d",
          (long)inode_table.in_use, used);
}

void table_check_hash_queues(void) {
    const char *rule = TASK_SAYS("An entry that holds an inode is on the hash queue that "
                                 "hash_queue_of gives, and no inode has two entries");
    for (int i = 0; i < INODE_HASH_QUEUES; i++) {
        const struct list *head = &inode_table.hash_queues[i];
        if (head->next == head && head->prev == head) {
            continue;
        }
        for (struct inode *ip = next_entry(head, head); ip; ip = next_entry(head, &ip->hash_link)) {
            CHECK(ip->volume != NULL && hash_queue_of(ip->volume, ip->number) == head, rule,
                  "leaves inode %u on another queue", ip->number);
        }
    }
    for (struct inode *ip = entries; ip < entries + entry_count; ip++) {
        if (ip->volume != NULL && (ip->references != 0 || ip->loaded)) {
            const struct inode *found = find_in_table(ip->volume, ip->number);
            CHECK(found == ip, rule, "leaves inode %u %s", ip->number,
                  found == NULL ? "on no queue" : "with two");
        }
    }
}

// The locks. Processes switch only at a few places, so no schedule would show that a lock is
// missing. Each load and store of the kernel's files is checked instead.

static void check_table_lock(bool is_held, const char *what) {
    CHECK(is_held, TASK_SAYS("Hold the spinlock inode_table.lock"), "uses %s without it", what);
}

static void check_entry_access(const struct inode *ip, size_t offset, enum access_kind kind) {
    bool has_table = spin_held(&inode_table.lock);
    bool has_inode = sleep_held(&ip->lock);
    if (offset < offsetof(struct inode, references)) {
        CHECK(has_table || (kind == ACCESS_LOAD && ip->references > 0),
              TASK_SAYS("Have a reference to it, or hold the table's lock"),
              "uses an inode's volume or number with neither");
    } else if (offset < offsetof(struct inode, mounted)) {
        check_table_lock(has_table, "an entry's references, or its place on a list,");
    } else if (offset < offsetof(struct inode, lock)) {
        // mount sets this under both locks, so either will do.
        check_table_lock(has_table || has_inode, "an entry's `mounted`");
    } else {
        bool is_safe_under_table = kind == ACCESS_LOAD || ip->references <= 1;
        CHECK(has_inode || (has_table && is_safe_under_table),
              TASK_SAYS("Have it locked, though iput may read them under the table's lock"),
              "uses the contents of inode %u, which it has not locked", ip->number);
    }
}

void watch_access(const void *address, enum access_kind kind) {
    uintptr_t at = (uintptr_t)address;
    const struct inode *ip = table_entry_at(address);
    if (ip != NULL) {
        check_entry_access(ip, at - (uintptr_t)ip, kind);
    } else if (at >= (uintptr_t)&inode_table.free_list && at <= (uintptr_t)&inode_table.in_use) {
        check_table_lock(spin_held(&inode_table.lock), "the table's lists or in_use");
    } else {
        disk_check_access(address);
    }
}
