// System calls on semaphores.
#include "abi/errno.h"
#include "mm/copy.h"
#include "proc/semaphore.h"

long sys_semget(const uint64_t *arg) {
    return semaphore_get((key_t)arg[0], (int)arg[1], (int)arg[2]);
}

long sys_semop(const uint64_t *arg) {
    struct sembuf ops[SEM_OPS_MAX];
    size_t count = arg[2];
    if (count == 0 || count > SEM_OPS_MAX) {
        return count == 0 ? -EINVAL : -E2BIG;
    }
    int error = copy_in(ops, arg[1], count * sizeof *ops);
    return error < 0 ? error : semaphore_operate((int)arg[0], ops, count);
}

long sys_semctl(const uint64_t *arg) {
    return semaphore_control((int)arg[0], (int)arg[1], (int)arg[2], (int)arg[3]);
}
