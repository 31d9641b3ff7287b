// What the compiler expects to happen around main. user.ld gathers the tables.
#include "internal.h"

typedef void constructor(int argc, char **argv, char **envp);
typedef void destructor(void);

extern constructor *const __constructors_start[], *const __constructors_end[];
extern destructor *const __destructors_start[], *const __destructors_end[];
extern char __tls_start[];

void __run_constructors(int argc, char **argv, char **envp) {
    __asm__ volatile("mv tp, %0" : : "r"(__tls_start) : "memory");
    for (constructor *const *each = __constructors_start; each < __constructors_end; each++) {
        (*each)(argc, argv, envp);
    }
}

// Each runs once, even if one of them calls exit.
void __run_destructors(void) {
    static destructor *const *next = __destructors_end;
    while (next > __destructors_start) {
        (*--next)();
    }
}
