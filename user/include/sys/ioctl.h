// Requests to devices. Each says what its argument is.
#pragma once

#include "abi/device.h"
#include "abi/ioctl.h"

int ioctl(int fd, int request, ...);
