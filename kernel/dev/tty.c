#include "dev/tty.h"

#include "abi/device.h"
#include "abi/errno.h"
#include "abi/signal.h"
#include "arch/machine.h"
#include "arch/uart.h"
#include "core/console.h"
#include "core/options.h"
#include "core/sleep.h"
#include "dev/plic.h"
#include "dev/switch.h"
#include "lib/math.h"

#define INPUT_SIZE   4096
#define OUTPUT_PIECE 256
#define ALL_MODES    (TTY_ECHO | TTY_LINES | TTY_SIGNALS)

#define CONTROL(letter) ((letter) - '@')
#define DELETE          0x7f

// The counts only grow: taken <= ready <= typed.
static struct {
    struct spinlock lock; // taken before proc_lock and the console's
    struct tty_keys keys;
    int mode;
    pid_t group;
    uint64_t taken; // by read
    uint64_t ready; // for read; what follows is a line that can still be edited
    uint64_t typed;
    char input[INPUT_SIZE];
} tty = {.lock = {.name = "terminal"}, .mode = ALL_MODES};

static bool is_full(void) {
    return tty.typed - tty.taken == INPUT_SIZE;
}

static void echo(const char *text, size_t size) {
    if (tty.mode & TTY_ECHO) {
        console_write(CONSOLE_PROGRAM, text, size);
    }
}

static void make_ready(void) {
    tty.ready = tty.typed;
    wakeup(&tty);
}

// Takes back one character, however many bytes of UTF-8 it has.
static void erase(void) {
    while (tty.typed > tty.ready) {
        if ((tty.input[--tty.typed % INPUT_SIZE] & 0xc0) != 0x80) {
            echo("\b \b", 3);
            return;
        }
    }
}

static void interrupt_group(int signal, const char *shown) {
    tty.taken = tty.typed;
    tty.ready = tty.typed;
    echo(shown, 2);
    if (tty.group != 0) {
        tty.keys.signal_group(tty.group, signal);
    }
}

static void store(char c) {
    bool lines = (tty.mode & TTY_LINES) != 0;
    tty.input[tty.typed++ % INPUT_SIZE] = c;
    if (c != CONTROL('D')) {
        echo(&c, 1);
    }
    if (!lines || c == '\n' || c == CONTROL('D') || is_full()) {
        make_ready();
    }
}

static void accept(char c) {
    bool lines = (tty.mode & TTY_LINES) != 0;
    bool signals = (tty.mode & TTY_SIGNALS) != 0;
    if (c == CONTROL('P')) {
        tty.keys.show_processes();
    } else if (signals && c == CONTROL('C')) {
        interrupt_group(SIGINT, "^C");
    } else if (signals && c == CONTROL('\\')) {
        interrupt_group(SIGQUIT, "^\\");
    } else if (lines && (c == '\b' || c == DELETE)) {
        erase();
    } else if (lines && c == CONTROL('U')) {
        while (tty.typed > tty.ready) {
            erase();
        }
    } else {
        store(c == '\r' ? '\n' : c);
    }
}

// With no room left, further input stays at the other end of the line until read makes some.
static void tty_interrupt(void *device) {
    char c;
    spin_lock(&tty.lock);
    while (!is_full() && uart_get(&c)) {
        accept(c);
    }
    if (is_full()) {
        uart_listen(false);
    }
    spin_unlock(&tty.lock);
}

void tty_init(struct tty_keys keys) {
    tty.keys = keys;
    plic_attach(machine.uart.irq, tty_interrupt, NULL);
    uart_listen(true);
}

// ^D ends a line without being part of it, so on an empty line it reads as the end of the file.
static long take_input(struct span *span) {
    bool lines = (tty.mode & TTY_LINES) != 0;
    long count = 0;
    while (tty.taken < tty.ready) {
        char c = tty.input[tty.taken % INPUT_SIZE];
        if (lines && c == CONTROL('D')) {
            tty.taken++;
            break;
        }
        if (span_left(span) == 0) {
            break;
        }
        span_put(span, &c, 1);
        tty.taken++;
        count++;
        if (lines && c == '\n') {
            break;
        }
    }
    return count;
}

static int tty_await_input(void) {
    int error = 0;
    spin_lock(&tty.lock);
    while (tty.taken == tty.ready && !options.run && error == 0) {
        error = sleep_interruptible(&tty, &tty.lock, SLEEP_TTY);
    }
    spin_unlock(&tty.lock);
    return error;
}

static long tty_read(int minor, struct span *span, off_t offset) {
    if (options.run) {
        return 0; // nobody is there to type
    }
    spin_lock(&tty.lock);
    bool was_full = is_full();
    long result = tty.taken < tty.ready ? take_input(span) : -EAGAIN;
    if (was_full) {
        uart_listen(true);
    }
    spin_unlock(&tty.lock);
    return result;
}

static long tty_write(int minor, struct span *span, off_t offset) {
    long size = (long)span_left(span);
    while (span_left(span) > 0) {
        char piece[OUTPUT_PIECE];
        size_t part = min(span_left(span), sizeof piece);
        span_get(span, piece, part);
        console_write(CONSOLE_PROGRAM, piece, part);
    }
    return size;
}

static long tty_control(int request, long value) {
    long result = -EINVAL;
    spin_lock(&tty.lock);
    if (request == TTY_GET_MODE) {
        result = tty.mode;
    } else if (request == TTY_SET_MODE && (value & ~ALL_MODES) == 0) {
        tty.mode = (int)value;
        if (!(tty.mode & TTY_LINES)) {
            make_ready();
        }
        result = 0;
    } else if (request == TTY_GET_GROUP) {
        result = tty.group;
    } else if (request == TTY_SET_GROUP) {
        tty.group = (pid_t)value;
        result = 0;
    }
    spin_unlock(&tty.lock);
    return result;
}

static bool tty_exists(int minor) {
    return minor == CONSOLE_MINOR || minor == CONSOLE_MINOR_TTY;
}

const struct char_driver tty_driver = {tty_exists, tty_read, tty_write, tty_await_input,
                                       tty_control};
