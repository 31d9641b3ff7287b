// An upgrade of any image either leaves it as it was, or makes one of format 2 that is clean.
// It works in the current folder, where the image of a failed case is left as case.img.
#include <stdlib.h>
#include <string.h>

#include "../../mkfs/check.h"
#include "../../mkfs/commands.h"
#include "../../mkfs/report.h"
#include "fuzz.h"
#include "scratch.h"

const char tool_name[] = "fuzz-upgrade";

static bool holds(const uint8_t *data, size_t size) {
    uint8_t *found = allocate(size + 1, 1);
    FILE *file = fopen(IMAGE, "rb");
    REQUIRE(file != NULL);
    bool same = fread(found, 1, size + 1, file) == size && memcmp(found, data, size) == 0;
    fclose(file);
    free(found);
    return same;
}

bool fuzz_case(uint8_t *data, size_t size) {
    save_case(data, size);
    struct image *image = image_open(IMAGE, true);
    if (image == NULL) {
        return false;
    }
    bool upgraded = image_journal_is_sound(image) &&
                    command_upgrade(image, (char *[]){NULL}, &(struct options){0});
    image_close(image);
    if (!upgraded) {
        REQUIRE(holds(data, size));
        return false;
    }
    image = image_open(IMAGE, false);
    REQUIRE(image != NULL && image->super.format == FORMAT_2);
    REQUIRE(check_image(image, stderr) == VERDICT_CLEAN);
    image_close(image);
    return true;
}
