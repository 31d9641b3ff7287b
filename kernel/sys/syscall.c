#include "sys/syscall.h"

#include "abi/errno.h"
#include "proc/proc.h"

#define SYSCALL_ENTRY(number, name) [number] = sys_##name,
static long (*const handlers[SYS_LIMIT])(const uint64_t *arg) = {SYSCALLS(SYSCALL_ENTRY)};

void system_call(struct registers *registers) {
    uint64_t number = registers->a[7];
    registers->pc += ECALL_SIZE;
    long result =
        number < SYS_LIMIT && handlers[number] != NULL ? handlers[number](registers->a) : -ENOSYS;
    if (result == -EINTR && (number == SYS_read || number == SYS_write || number == SYS_waitpid)) {
        signal_allow_restart(registers->a[0]);
    }
    registers->a[0] = (uint64_t)result;
}
