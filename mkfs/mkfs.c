// mkfs: makes an empty file system in an image file or on a disk.
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "draft.h"
#include "format.h"
#include "report.h"

#define UNSET               UINT64_MAX
#define DEFAULT_BLOCKS      (256 * MIB)
#define DEFAULT_SWAP_BLOCKS (256 * MIB)
#define JOURNAL_SHARE       8 // of a small disk, the journal takes one part in this many
#define EXIT_USAGE          2

const char tool_name[] = "mkfs";

static const char usage[] =
    "usage: mkfs [OPTION]... IMAGE\n"
    "Makes an empty file system in an image file or on a disk.\n"
    "  --size SIZE      of the file system (256M, or what fits a disk)\n"
    "  --inodes COUNT   one for each file (one for each 8K)\n"
    "  --name-length N  60, or 14 or 30 for format 1, which cuts longer names (60)\n"
    "  --journal SIZE   256K to 4M, or none (2M)\n"
    "  --swap SIZE      or none (256M in a new image file, none on a disk)\n"
    "  --force          overwrite what IMAGE holds\n"
    "A SIZE is a number of 1 KiB blocks, or a number followed by K, M or G.\n";

struct options {
    const char *path;
    struct layout layout;
    bool force;
};

// Takes `--name VALUE` or `--name=VALUE` from the front of `*words`, leaving it on the last word.
static bool parse_setting(char ***words, struct layout *layout) {
    const struct {
        const char *name;
        uint64_t *value;
        bool is_size;
    } settings[] = {
        {"--size", &layout->blocks, true},
        {"--inodes", &layout->inodes, false},
        {"--name-length", &layout->name_length, false},
        {"--journal", &layout->journal_blocks, true},
        {"--swap", &layout->swap_blocks, true},
    };
    const char *word = **words;
    for (size_t i = 0; i < sizeof settings / sizeof settings[0]; i++) {
        size_t length = strlen(settings[i].name);
        if (strncmp(word, settings[i].name, length) != 0 ||
            (word[length] != '\0' && word[length] != '=')) {
            continue;
        }
        const char *text = word[length] == '=' ? word + length + 1 : *++*words;
        if (text == NULL || !format_parse_number(text, settings[i].is_size, settings[i].value)) {
            return report(settings[i].name, "needs %s",
                          settings[i].is_size ? "a size such as 512K, 64M or 1G" : "a number");
        }
        return true;
    }
    return report(word, "unknown option (mkfs --help lists them)");
}

static bool check_ranges(const struct layout *layout) {
    if (layout->name_length != 14 && layout->name_length != 30 &&
        layout->name_length != MINIX3_NAME_MAX) {
        return report("--name-length", "must be 60, or 14 or 30 for format 1");
    }
    if (layout->inodes == 0) {
        return report("--inodes", "must be from 1 up");
    }
    uint64_t journal = layout->journal_blocks;
    if (journal != UNSET && journal != 0 &&
        (journal < JOURNAL_MIN_BLOCKS || journal > JOURNAL_MAX_BLOCKS)) {
        return report("--journal", "must be from %dK to %dK, or none", JOURNAL_MIN_BLOCKS,
                      JOURNAL_MAX_BLOCKS);
    }
    if (journal == 0 && layout->swap_blocks != UNSET && layout->swap_blocks != 0) {
        return report("--swap", "needs a journal, whose header records it");
    }
    return true;
}

static bool parse_options(char **words, struct options *options) {
    bool more_options = true;
    for (; *words != NULL; words++) {
        if (!more_options || (*words)[0] != '-') {
            if (options->path != NULL) {
                return report(*words, "only one image can be named (sizes follow --size)");
            }
            options->path = *words;
        } else if (strcmp(*words, "--") == 0) {
            more_options = false;
        } else if (strcmp(*words, "--force") == 0) {
            options->force = true;
        } else if (strcmp(*words, "--help") == 0) {
            fputs(usage, stdout);
            exit(EXIT_SUCCESS);
        } else if (!parse_setting(&words, &options->layout)) {
            return false;
        }
    }
    if (options->path == NULL) {
        fputs(usage, stderr);
        return false;
    }
    return check_ranges(&options->layout);
}

static uint64_t clamp(uint64_t value, uint64_t low, uint64_t high) {
    if (value < low) {
        return low;
    }
    return value > high ? high : value;
}

static void set_default(uint64_t *setting, uint64_t value) {
    if (*setting == UNSET) {
        *setting = value;
    }
}

static bool plan(const char *path, struct layout *layout, struct super *super) {
    set_default(&layout->inodes, format_default_inodes(layout));
    return format_plan(path, layout, super);
}

// Formats a disk whose size is given.
static bool format_in_place(struct disk *disk, struct layout *layout) {
    set_default(&layout->journal_blocks,
                clamp(disk->blocks / JOURNAL_SHARE, JOURNAL_MIN_BLOCKS, FORMAT_JOURNAL_BLOCKS));
    set_default(&layout->swap_blocks, 0);
    uint64_t tail = layout->journal_blocks + layout->swap_blocks;
    set_default(&layout->blocks, disk->blocks > tail ? disk->blocks - tail : 1);
    if (layout->blocks + tail > disk->blocks) {
        return report(disk->path, "has %lu KiB, too few for file system, journal and swap area",
                      (unsigned long)disk->blocks);
    }
    struct super super;
    return plan(disk->path, layout, &super) && format_write(disk, layout, &super, false);
}

// `old` describes the file that it replaces, if any.
static bool format_new_file(const char *path, struct layout *layout, const struct stat *old) {
    set_default(&layout->blocks, DEFAULT_BLOCKS);
    set_default(&layout->journal_blocks, FORMAT_JOURNAL_BLOCKS);
    set_default(&layout->swap_blocks, layout->journal_blocks > 0 ? DEFAULT_SWAP_BLOCKS : 0);
    struct super super;
    if (!plan(path, layout, &super)) {
        return false;
    }
    struct draft draft;
    uint64_t blocks = layout->blocks + layout->journal_blocks + layout->swap_blocks;
    bool ok =
        draft_begin(&draft, path, blocks, old) && format_write(&draft.disk, layout, &super, true);
    ok = draft_end(&draft, ok);
    disk_close(&draft.disk);
    return ok;
}

// Whether the place of a boot block and a superblock holds only zeros. Says what it holds if not.
static bool is_unused(struct disk *disk, bool quiet) {
    static const uint8_t zeros[SUPER_PROBE_BYTES];
    uint64_t start[SUPER_PROBE_BYTES / sizeof(uint64_t)] = {0};
    if (pread(disk->fd, start, sizeof start, 0) < 0) {
        return !quiet && report_errno(disk->path);
    }
    if (memcmp(start, zeros, sizeof start) == 0) {
        return true;
    }
    return !quiet && report(disk->path, "already holds %s (use --force to overwrite it)",
                            super_read((uint8_t *)start, UINT64_MAX, &(struct super){0}) == NULL
                                ? "a file system"
                                : "data");
}

// A disk keeps its size, and so does a file of zeros unless --size is given. Any other file is
// replaced by a new image.
static bool format_existing(struct options *options, const struct stat *status) {
    struct disk disk;
    if (!disk_open(&disk, options->path, true)) {
        return false;
    }
    bool unused = is_unused(&disk, options->force);
    bool keeps_size =
        !S_ISREG(status->st_mode) || (unused && disk.blocks > 0 && options->layout.blocks == UNSET);
    bool ok = unused || options->force;
    if (ok && keeps_size) {
        ok = format_in_place(&disk, &options->layout);
    } else if (ok) {
        ok = format_new_file(options->path, &options->layout, status);
    }
    disk_close(&disk);
    return ok;
}

int main(int argc, char **argv) {
    struct options options = {.layout = {UNSET, UNSET, MINIX3_NAME_MAX, UNSET, UNSET}};
    if (argc < 1 || !parse_options(argv + 1, &options)) {
        return EXIT_USAGE;
    }
    // The work is short, and is worth more done than half done.
    sigset_t all;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, NULL);

    struct stat status;
    bool ok = false;
    if (stat(options.path, &status) == 0) {
        ok = format_existing(&options, &status);
    } else if (errno != ENOENT) {
        report_errno(options.path);
    } else if (strncmp(options.path, "/dev/", strlen("/dev/")) == 0 &&
               strchr(options.path + strlen("/dev/"), '/') == NULL) {
        report(options.path, "no such disk");
    } else {
        ok = format_new_file(options.path, &options.layout, NULL);
    }
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
