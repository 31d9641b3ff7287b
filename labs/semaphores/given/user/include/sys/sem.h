// System V semaphores.
#pragma once

#include "abi/sem.h"
#include <sys/ipc.h>
#include <sys/syscall.h>

static inline int semget(key_t key, int count, int flags) {
    return (int)syscall(SYS_semget, (long)key, (long)count, (long)flags);
}

static inline int semop(int id, const struct sembuf *ops, size_t count) {
    return (int)syscall(SYS_semop, (long)id, ops, count);
}

static inline int semctl(int id, int number, int command, int value) {
    return (int)syscall(SYS_semctl, (long)id, (long)number, (long)command, (long)value);
}
