// The console as a terminal (Bach, section 10.3): input by interrupt, line editing, and the keys
// that send signals. Programs reach it through tty_driver.
#pragma once

#include "abi/types.h"

// What the interrupt handler calls for the keys that act on processes.
struct tty_keys {
    void (*signal_group)(pid_t pgid, int signal); // ^C and ^\, for the terminal's process group
    void (*show_processes)(void);                 // ^P
};

void tty_init(struct tty_keys keys);
