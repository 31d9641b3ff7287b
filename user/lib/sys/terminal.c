// The terminal's modes.
#include <sys/ioctl.h>
#include <termios.h>

#include "../internal.h"

int tcgetattr(int fd, struct termios *modes) {
    return ioctl(fd, TCGETS, modes);
}

int tcsetattr(int fd, int when, const struct termios *modes) {
    return when < TCSANOW || when > TCSAFLUSH ? fail(EINVAL) : ioctl(fd, TCSETS + when, modes);
}

int tcflush(int fd, int which) {
    return ioctl(fd, TCFLSH, which);
}

void cfmakeraw(struct termios *modes) {
    modes->c_iflag &= ~(INLCR | IGNCR | ICRNL);
    modes->c_oflag &= ~OPOST;
    modes->c_lflag &= ~(ISIG | ICANON | ECHO | ECHONL | IEXTEN);
    modes->c_cc[VMIN] = 1;
    modes->c_cc[VTIME] = 0;
}
