#include "proc/ipc.h"

#include "abi/errno.h"
#include "abi/fcntl.h"
#include "proc/proc.h"

#define MODE_BITS   0777
#define GENERATIONS 1000000

// The creator counts as an owner.
static bool permits(const struct ipc_perm *perm, int wanted) {
    uid_t uid = this_task()->ids.user.effective;
    return user_may(uid == perm->cuid ? uid : perm->uid,
                    user_in_group(perm->cgid) ? perm->cgid : perm->gid, perm->mode, wanted);
}

static int create(struct ipc_table *table, key_t key, int flags) {
    uid_t uid = this_task()->ids.user.effective;
    gid_t gid = this_task()->ids.group.effective;
    for (int i = 0; i < IPC_ENTRIES; i++) {
        if (!table->entries[i].used) {
            table->entries[i].used = true;
            table->entries[i].perm = (struct ipc_perm){key, uid, gid, uid, gid, flags & MODE_BITS};
            return i;
        }
    }
    return -ENOSPC;
}

int ipc_get(struct ipc_table *table, key_t key, int flags, bool *created) {
    *created = false;
    for (int i = 0; i < IPC_ENTRIES && key != IPC_PRIVATE; i++) {
        const struct ipc_entry *entry = &table->entries[i];
        if (entry->used && entry->perm.key == key) {
            if ((flags & IPC_CREAT) && (flags & IPC_EXCL)) {
                return -EEXIST;
            }
            int wanted = (flags >> 6 | flags >> 3 | flags) & (R_OK | W_OK);
            return permits(&entry->perm, wanted) ? i : -EACCES;
        }
    }
    if (key != IPC_PRIVATE && !(flags & IPC_CREAT)) {
        return -ENOENT;
    }
    int index = create(table, key, flags);
    *created = index >= 0;
    return index;
}

int ipc_identifier(const struct ipc_table *table, int index) {
    return table->entries[index].generation * IPC_ENTRIES + index;
}

int ipc_find(struct ipc_table *table, int identifier, int wanted) {
    int index = identifier % IPC_ENTRIES;
    if (identifier < 0 || !table->entries[index].used ||
        ipc_identifier(table, index) != identifier) {
        return -EINVAL;
    }
    return permits(&table->entries[index].perm, wanted) ? index : -EACCES;
}

int ipc_find_for_control(struct ipc_table *table, int identifier, int command) {
    if (command != IPC_SET && command != IPC_RMID) {
        return command == IPC_STAT ? ipc_find(table, identifier, R_OK) : -EINVAL;
    }
    int index = ipc_find(table, identifier, 0);
    if (index < 0) {
        return index;
    }
    const struct ipc_perm *perm = &table->entries[index].perm;
    uid_t uid = this_task()->ids.user.effective;
    return is_superuser() || uid == perm->uid || uid == perm->cuid ? index : -EPERM;
}

void ipc_set(struct ipc_entry *entry, const struct ipc_perm *perm) {
    entry->perm.uid = perm->uid;
    entry->perm.gid = perm->gid;
    entry->perm.mode = perm->mode & MODE_BITS;
}

void ipc_remove(struct ipc_entry *entry) {
    entry->used = false;
    entry->generation = (entry->generation + 1) % GENERATIONS;
}
