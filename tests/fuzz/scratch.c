#include "scratch.h"

#include <stdio.h>
#include <unistd.h>

#include "fuzz.h"

// The host's disk is not under test.
int fsync(int fd) {
    (void)fd;
    return 0;
}

static void save(const char *path, const uint8_t *data, size_t size) {
    FILE *file = fopen(path, "wb");
    REQUIRE(file != NULL && fwrite(data, 1, size, file) == size && fclose(file) == 0);
}

void save_case(const uint8_t *data, size_t size) {
    save("case.img", data, size);
    save(IMAGE, data, size);
}
