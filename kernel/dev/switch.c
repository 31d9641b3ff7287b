#include "dev/switch.h"

#include "abi/device.h"
#include "lib/math.h"

static const struct char_driver *const char_switch[] = {
    [CHAR_MAJOR_MEMORY] = &memory_driver,
    [CHAR_MAJOR_RAW_DISK] = &raw_disk_driver,
    [CHAR_MAJOR_CONSOLE] = &tty_driver,
};

const struct char_driver *char_driver_for(dev_t dev) {
    if (major(dev) >= ARRAY_LENGTH(char_switch)) {
        return NULL;
    }
    const struct char_driver *driver = char_switch[major(dev)];
    return driver != NULL && driver->exists((int)minor(dev)) ? driver : NULL;
}
