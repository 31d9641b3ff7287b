// The image library must survive any image, and what fsck has repaired must be clean and usable.
// It works in the current folder, where the image of a failed case is left as case.img.
#include <stdlib.h>
#include <sys/stat.h>

#include "../../mkfs/alloc.h"
#include "../../mkfs/check.h"
#include "../../mkfs/commands.h"
#include "../../mkfs/path.h"
#include "../../mkfs/report.h"
#include "fuzz.h"
#include "scratch.h"

#define VISITS_MAX  200
#define ROOM_NEEDED 64 // zones, below which a repair may fail for lack of them

const char tool_name[] = "fuzz-image";

// Reads a little of everything. False if it met damage.
static bool visit(struct image *image, const char *path, unsigned *visits) {
    struct inode inode;
    char block[BLOCK_SIZE];
    if (!path_get(image, path, false, &inode)) {
        return false;
    }
    if (S_ISLNK(inode.disk.mode)) {
        path_find(image, path, true, &(struct inode){0});
        return inode_read_link(image, &inode, block);
    }
    if (!S_ISDIR(inode.disk.mode)) {
        return !S_ISREG(inode.disk.mode) || inode.disk.size == 0 ||
               (inode_read(image, &inode, fuzz_below(inode_blocks(&inode)), block) &&
                inode_read(image, &inode, inode_blocks(&inode) - 1, block));
    }
    struct dir_list list;
    bool ok = dir_list(image, &inode, &list);
    for (size_t i = 0; i < list.count && ++*visits < VISITS_MAX; i++) {
        if (name_is_legal(list.entries[i].name)) {
            char *child = path_join(path, list.entries[i].name);
            ok = visit(image, child, visits) && ok;
            free(child);
        }
    }
    free(list.entries);
    return ok;
}

// Reads, and replaces files by those in the folder `tree`. False if reading met damage.
static bool use(bool write) {
    struct image *image = image_open(IMAGE, true);
    REQUIRE(image != NULL);
    unsigned visits = 0;
    bool ok = image_journal_is_sound(image) && visit(image, "/", &visits);
    if (write && image_journal_is_sound(image)) {
        command_install(image, (char *[]){"tree", NULL}, &(struct options){0});
        REQUIRE(image_finish(image));
    }
    image_close(image);
    return ok;
}

// A repair that ran out of room counts as a disk that cannot be read.
static enum verdict fsck(bool writable) {
    struct image *image = image_open(IMAGE, writable);
    if (image == NULL) {
        return VERDICT_UNREADABLE;
    }
    enum verdict verdict = check_image(image, stderr);
    if (writable && verdict == VERDICT_DAMAGED && alloc_spare_zones(image) < ROOM_NEEDED) {
        verdict = VERDICT_UNREADABLE;
    }
    image_close(image);
    return verdict;
}

bool fuzz_case(uint8_t *data, size_t size) {
    save_case(data, size);
    enum verdict look = fsck(false);
    if (look == VERDICT_UNREADABLE) {
        return false;
    }
    bool meddle = fuzz_below(2) == 0;
    REQUIRE(use(meddle) || look == VERDICT_DAMAGED);

    enum verdict repair = fsck(true);
    if (repair == VERDICT_UNREADABLE) {
        return false;
    }
    REQUIRE(repair == (look == VERDICT_CLEAN ? VERDICT_CLEAN : VERDICT_REPAIRED) ||
            (meddle && look == VERDICT_DAMAGED && repair == VERDICT_CLEAN));
    REQUIRE(fsck(false) == VERDICT_CLEAN && use(true) && fsck(false) == VERDICT_CLEAN);
    struct stat status;
    REQUIRE(stat(IMAGE, &status) == 0 && (size_t)status.st_size == size);
    return true;
}
