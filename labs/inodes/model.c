// The model of the files, and its comparison with the disk and the inode table. See model.h.
#include "labs/inodes/model.h"

#include <stdio.h>

#include "core/panic.h"
#include "labs/inodes/disk.h"
#include "labs/inodes/table.h"
#include "lib/string.h"

#define FILES_MAX 640

#define FREED_BY_LAST_IPUT                                                                         \
    TASK_SAYS("A file with no links is freed by its last iput, and never sooner")

struct model_file model_files[FILES_MAX];
int model_file_count;

static struct minix_inode *on_disk(const struct model_file *file) {
    return inode_on_disk(file->volume, file->number);
}

// The entry at this offset in a directory, as it is on the disk.
static uint8_t *entry_on_disk(const struct model_file *dir, uint32_t offset) {
    uint32_t block = on_disk(dir)->zone[offset / BLOCK_SIZE];
    return block_on_disk(dir->volume, block) + offset % BLOCK_SIZE;
}

static struct model_file *find_file(const struct volume *volume, uint32_t number) {
    for (struct model_file *file = model_files; file < model_files + model_file_count; file++) {
        if (file->volume == volume && file->number == number) {
            return file;
        }
    }
    return NULL;
}

struct model_file *model_file_of(const struct inode *ip) {
    CHECK(ip != NULL && table_entry_at(ip) == ip, NULL,
          "gives a pointer that is no entry of the inode table");
    struct model_file *file = find_file(ip->volume, ip->number);
    CHECK(file != NULL, NULL, "gives inode %u of a volume that has no such file", ip->number);
    return file;
}

// Returns the name's index, or -1.
static int find_name(const struct model_file *dir, const char *name) {
    for (int i = 0; i < dir->name_count; i++) {
        if (strcmp(dir->names[i].text, name) == 0) {
            return i;
        }
    }
    return -1;
}

struct model_file *model_find(const struct model_file *dir, const char *name) {
    int index = find_name(dir, name);
    return index >= 0 ? dir->names[index].file : NULL;
}

static void add_name(struct model_file *dir, const char *name, struct model_file *file) {
    ASSERT(dir->name_count < NAMES_MAX);
    struct model_name *added = &dir->names[dir->name_count];
    dir->name_count++;
    string_copy(added->text, name, sizeof added->text);
    added->file = file;
}

// Making files.

void set_link_count(struct model_file *file, int links) {
    file->inode.links = (uint16_t)links;
    on_disk(file)->links = (uint16_t)links;
}

struct model_file *make_inode(struct volume *volume, uint32_t number, mode_t mode, uid_t owner) {
    ASSERT(model_file_count < FILES_MAX);
    struct model_file *file = &model_files[model_file_count];
    model_file_count++;
    snprintf(file->path, sizeof file->path, "inode %u of disk %d", number, volume->dev);
    file->volume = volume;
    file->number = number;
    file->inode = (struct minix_inode){.mode = (uint16_t)mode, .links = 1, .uid = (uint16_t)owner};
    *on_disk(file) = file->inode;
    return file;
}

static void append_entry(struct model_file *dir, const char *name, uint32_t number) {
    struct minix_inode *inode = on_disk(dir);
    if (inode->size % BLOCK_SIZE == 0) {
        inode->zone[inode->size / BLOCK_SIZE] = new_block(dir->volume);
    }
    entry_fill(&dir->volume->super, entry_on_disk(dir, inode->size), name, number);
    inode->size += entry_size(&dir->volume->super);
}

void make_empty_slot(struct model_file *dir) {
    append_entry(dir, "", 0);
}

void make_link(struct model_file *dir, const char *name, struct model_file *file) {
    append_entry(dir, name, file->number);
    add_name(dir, name, file);
    set_link_count(file, file->inode.links + 1);
}

struct model_file *make_root(struct volume *volume, const char *path) {
    struct model_file *root = make_inode(volume, MINIX_ROOT_INODE, S_IFDIR | 0755, 0);
    string_copy(root->path, path, sizeof root->path);
    set_link_count(root, 0);
    make_link(root, ".", root);
    make_link(root, "..", root);
    return root;
}

// Most numbers are small, so that volumes share them. Others are the same in their low 16 bits.
static uint32_t draw_free_number(const struct volume *volume) {
    for (;;) {
        uint32_t number = (uint32_t)chance_between(1, 80);
        if (volume->super.format == FORMAT_2 && chance_below(4) == 0) {
            number = (uint32_t)chance_between(0, 15) + 0x10000;
        }
        if (find_file(volume, number) == NULL) {
            return number;
        }
    }
}

struct model_file *make_file(struct model_file *dir, const char *name, mode_t mode, uid_t owner) {
    struct model_file *file = make_inode(dir->volume, draw_free_number(dir->volume), mode, owner);
    const char *above = strcmp(dir->path, "/") == 0 ? "" : dir->path;
    snprintf(file->path, sizeof file->path, "%.50s/%.20s", above, name);
    set_link_count(file, 0);
    make_link(dir, name, file);
    if (S_ISDIR(mode)) {
        make_link(file, ".", file);
        make_link(file, "..", dir);
    }
    return file;
}

void make_symlink(struct model_file *dir, const char *name, const char *target) {
    struct model_file *file = make_file(dir, name, S_IFLNK | 0777, 0);
    file->target = target;
    struct minix_inode *inode = on_disk(file);
    inode->size = (uint32_t)strlen(target);
    inode->zone[0] = new_block(file->volume);
    memcpy(block_on_disk(file->volume, inode->zone[0]), target, inode->size);
}

// Changes.

void model_link(struct model_file *file, struct model_file *dir, const char *name) {
    add_name(dir, name, file);
    file->inode.links++;
    file->inode.ctime = inode_now();
    dir->inode.ctime = inode_now();
}

void model_unlink(struct model_file *dir, const char *name) {
    int index = find_name(dir, name);
    struct model_file *file = dir->names[index].file;
    dir->name_count--;
    dir->names[index] = dir->names[dir->name_count];

    if (S_ISDIR(file->inode.mode)) {
        file->inode.links = 0;
        dir->inode.links--;
    } else {
        file->inode.links--;
    }
    file->inode.ctime = inode_now();
    dir->inode.ctime = inode_now();
}

// This takes the place of the kernel's, and so sees the moment at which a file is freed.
void ifree(struct inode *ip) {
    struct model_file *file = model_file_of(ip);
    CHECK(!file->is_freed, FREED_BY_LAST_IPUT, "frees %s a second time", file->path);
    CHECK(file->inode.links == 0, FREED_BY_LAST_IPUT, "frees %s, which has a name", file->path);
    CHECK(file->references == 0 && ip->references <= 1, FREED_BY_LAST_IPUT,
          "frees %s, to which there is another reference", file->path);

    ASSERT(journal_begin(ip->volume->journal) == 0);
    ip->disk = (struct minix_inode){0};
    ASSERT(inode_end_operation(ip, iupdate(ip)) == 0);
    file->is_freed = true;
}

// Comparisons.

static void compare_names(const struct model_file *dir, const char *rule) {
    const struct super *super = &dir->volume->super;
    uint32_t size = on_disk(dir)->size;
    int count = 0;
    for (uint32_t offset = 0; offset < size; offset += entry_size(super)) {
        const uint8_t *entry = entry_on_disk(dir, offset);
        uint32_t number = entry_number(super, entry);
        if (number != 0) {
            char name[NAME_MAX + 1];
            string_copy(name, entry_name(super, entry), super->name_length + 1);
            const struct model_file *file = model_find(dir, name);
            CHECK(file != NULL && file->number == number, rule,
                  "leaves %s with an entry \"%s\" for inode %u, which it should not have",
                  dir->path, name, number);
            count++;
        }
    }
    CHECK(count == dir->name_count, rule, "leaves %s with %d entries on the disk, and not %d",
          dir->path, count, dir->name_count);
}

void compare_file(const struct model_file *file, const char *rule) {
    const struct minix_inode *inode = on_disk(file);
    if (S_ISDIR(file->inode.mode)) {
        compare_names(file, rule);
    }
    CHECK(inode->links == file->inode.links, rule,
          "leaves %s with a link count of %u on the disk, and not %u", file->path, inode->links,
          file->inode.links);
    CHECK(inode->ctime == file->inode.ctime, rule, "leaves %s with the wrong ctime on the disk",
          file->path);
}

static void compare_entry(const struct model_file *file) {
    const struct inode *ip = find_in_table(file->volume, file->number);
    int references = ip != NULL ? ip->references : 0;
    CHECK(references == file->references,
          TASK_SAYS("It also gives back every reference, except those that it hands to its caller"),
          "leaves %s with references = %d, and not %d", file->path, references, file->references);

    if (ip != NULL && ip->loaded && !ip->stale) {
        struct minix_inode in_core = ip->disk;
        in_core.atime = on_disk(file)->atime;
        CHECK(memcmp(&in_core, on_disk(file), sizeof in_core) == 0, NULL,
              "leaves the in-core inode of %s different from the one on the disk, and not marked "
              "stale as lock_set_end_operation marks it after an error",
              file->path);
    }
}

void compare_all(void) {
    table_check_free_list();
    table_check_hash_queues();
    for (struct model_file *file = model_files; file < model_files + model_file_count; file++) {
        compare_entry(file);
        if (file->is_freed) {
            continue;
        }
        compare_file(file, TASK_SAYS("A call that fails changes no file"));
        if (file->references == 0) {
            CHECK(file->inode.links > 0, FREED_BY_LAST_IPUT,
                  "leaves %s with no links and no references, and not freed", file->path);
            CHECK(on_disk(file)->atime == file->inode.atime,
                  TASK_SAYS("An access time is on the disk once the last iput has returned"),
                  "leaves the access time of %s unwritten", file->path);
        }
    }
}
