// The requests that ioctl shares with Linux's. abi/device.h has the rest.
#pragma once

#include <stdint.h>

struct winsize {
    uint16_t ws_row;
    uint16_t ws_col;
    uint16_t ws_xpixel;
    uint16_t ws_ypixel;
};

// Output is never held back, so there is none to wait for or to drop.
#define TCGETS     0x5401 // struct termios *
#define TCSETS     0x5402
#define TCSETSW    0x5403
#define TCSETSF    0x5404 // also drops the input
#define TCFLSH     0x540b // TCIFLUSH, TCOFLUSH or TCIOFLUSH
#define TIOCGWINSZ 0x5413 // struct winsize *
#define TIOCSWINSZ 0x5414
#define FIONREAD   0x541b // int *: the bytes that read could give now, of a pipe or a file too
