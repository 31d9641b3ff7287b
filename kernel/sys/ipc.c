// System calls on message queues and shared memory.
#include "abi/errno.h"
#include "lib/math.h"
#include "mm/copy.h"
#include "proc/message.h"
#include "proc/shared.h"
#include "sys/syscall.h"

#define TYPE_SIZE offsetof(struct message, text)

long sys_msgget(const uint64_t *arg) {
    return message_get((key_t)arg[0], (int)arg[1]);
}

long sys_msgsnd(const uint64_t *arg) {
    struct message message;
    size_t size = arg[2];
    int error = size > MSG_SIZE_MAX ? -EINVAL : copy_in(&message, arg[1], TYPE_SIZE + size);
    return error < 0 ? error : message_send((int)arg[0], &message, size, (int)arg[3]);
}

// The pointer is tried first, or a bad one would lose the message.
long sys_msgrcv(const uint64_t *arg) {
    struct message message;
    size_t size = min(arg[2], MSG_SIZE_MAX);
    long result = (ssize_t)arg[2] < 0 ? -EINVAL : copy_check_out(arg[1], TYPE_SIZE + size);
    if (result == 0) {
        result = message_receive((int)arg[0], &message, size, (long)arg[3], (int)arg[4]);
    }
    int error = result >= 0 ? copy_out(arg[1], &message, TYPE_SIZE + (size_t)result) : 0;
    return error < 0 ? error : result;
}

long sys_msgctl(const uint64_t *arg) {
    struct msqid_ds status;
    int command = (int)arg[1];
    int error = command == IPC_SET ? copy_in(&status, arg[2], sizeof status) : 0;
    if (error == 0) {
        error = message_control((int)arg[0], command, &status);
    }
    return error == 0 && command == IPC_STAT ? copy_out(arg[2], &status, sizeof status) : error;
}

long sys_shmget(const uint64_t *arg) {
    return shared_get((key_t)arg[0], arg[1], (int)arg[2]);
}

long sys_shmat(const uint64_t *arg) {
    return shared_attach((int)arg[0], arg[1], (int)arg[2]);
}

long sys_shmdt(const uint64_t *arg) {
    return shared_detach(arg[0]);
}

long sys_shmctl(const uint64_t *arg) {
    struct shmid_ds status;
    int command = (int)arg[1];
    int error = command == IPC_SET ? copy_in(&status, arg[2], sizeof status) : 0;
    if (error == 0) {
        error = shared_control((int)arg[0], command, &status);
    }
    return error == 0 && command == IPC_STAT ? copy_out(arg[2], &status, sizeof status) : error;
}
