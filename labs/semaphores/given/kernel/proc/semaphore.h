// Sets of System V semaphores (Bach, section 11.2.3). Each function acts for the running process,
// is called with no spinlock held, and returns minus an error number if it fails.
#pragma once

#include "abi/sem.h"

// As semget.
int semaphore_get(key_t key, int count, int flags);

// As semctl. Only SETVAL uses `value`.
int semaphore_control(int identifier, int number, int command, int value);

// As semop. `ops` is in the kernel's memory, and `count` is from 1 to SEM_OPS_MAX. May sleep.
int semaphore_operate(int identifier, const struct sembuf *ops, size_t count);

// Called as each process ends, however it does.
void semaphore_exit(void);

// The handlers, in sys/sem.c.
long sys_semget(const uint64_t *arg);
long sys_semop(const uint64_t *arg);
long sys_semctl(const uint64_t *arg);
