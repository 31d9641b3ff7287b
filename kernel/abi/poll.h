// What poll waits for.
#pragma once

#define POLLIN     0x001
#define POLLPRI    0x002 // never comes
#define POLLOUT    0x004
#define POLLERR    0x008 // a pipe has no reader; this and the next two come unasked
#define POLLHUP    0x010 // a pipe has lost its last writer
#define POLLNVAL   0x020
#define POLLRDNORM 0x040 // comes with POLLIN
#define POLLWRNORM 0x100 // comes with POLLOUT

struct pollfd {
    int fd; // ignored if it is negative
    short events;
    short revents;
};
