// System V shared memory (Bach, section 11.2.2). Results and errors are those of shmget, shmat,
// shmdt and shmctl. All may sleep.
#pragma once

#include "abi/ipc.h"

int shared_get(key_t key, size_t size, int flags);
long shared_attach(int identifier, uintptr_t address, int flags);
int shared_detach(uintptr_t address);
int shared_control(int identifier, int command, struct shmid_ds *status);
