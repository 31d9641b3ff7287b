// Where C begins (Bach, section 7.9).
#include "arch/machine.h"
#include "bio/bio.h"
#include "core/console.h"
#include "core/options.h"
#include "core/page.h"
#include "core/print.h"
#include "core/profile.h"
#include "core/sched.h"
#include "dev/tty.h"
#include "dev/virtio_blk.h"
#include "fs/file.h"
#include "proc/system.h"
#include "sys/cache.h"

_Noreturn void kernel_main(uint64_t hart_id, uint64_t device_tree, int number);

// Only the first hart runs, and its interrupts are off.
static void start_kernel(uint64_t device_tree) {
    const char *fault = machine_init(device_tree);
    if (fault != NULL) {
        cannot_boot("the device tree %s", fault);
    }
    options_parse(machine.boot_arguments);
    console_write(CONSOLE_KERNEL, "", 0); // tells the launcher that the firmware has finished
    sched_init();
    clock_init();
    profile_init();
    proc_init();
    inode_init();
    file_init();
    tty_init();
    virtio_blk_init();
    cache_init();
    page_init();
}

// From entry.S, on every hart.
void kernel_main(uint64_t hart_id, uint64_t device_tree, int number) {
    hart_init(number, hart_id);
    if (number == 0) {
        start_kernel(device_tree);
        harts_start();
        if (!options.run) {
            print_line("Fugue: %d harts, %lu MiB, %d buffers", harts_online(),
                       machine.memory_size >> 20, bio_pool_size());
        }
        system_start();
    } else {
        hart_online();
    }
    sched_idle();
}
