// The terminal's modes.
#pragma once

#include "abi/termios.h"

#define TCSANOW   0
#define TCSADRAIN 1
#define TCSAFLUSH 2

int tcgetattr(int fd, struct termios *modes);
int tcsetattr(int fd, int when, const struct termios *modes);
int tcflush(int fd, int which);
void cfmakeraw(struct termios *modes);
