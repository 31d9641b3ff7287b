#include "common/files.h"
#include "common/options.h"
#include "common/output.h"
#include "common/process.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define BLOCK_MAX (1L << 30)

static const char help[] =
    "dd [if=FILE] [of=FILE] [bs=BYTES] [count=N] [skip=N] [seek=N] [conv=LIST] [status=none]\n"
    "Copy with one read and one write for each block. Numbers may end in k, M or G.\n"
    "  bs     the size of a block, 512 unless given\n"
    "  count  copy only N blocks\n"
    "  skip   begin N blocks into the input; seek does so in the output\n"
    "  conv   notrunc: keep the rest of the output; sync: pad short blocks with zeros;\n"
    "         fsync: wait until the disk has the output\n"
    "  iflag=fullblock reads until a block is full; oflag=sync or append opens the output so.\n";

static const char *input_name;
static const char *output_name;
static long block_size = 512;
static long count = LONG_MAX;
static long skip;
static long seek;
static bool keep_rest, pad, sync_at_end, full_blocks, sync_each, append, quiet;

static const struct {
    const char *key;
    const char *value;
    bool *flag;
} flags[] = {
    {"conv", "notrunc", &keep_rest},      {"conv", "sync", &pad},
    {"conv", "fsync", &sync_at_end},      {"conv", "fdatasync", &sync_at_end},
    {"iflag", "fullblock", &full_blocks}, {"oflag", "sync", &sync_each},
    {"oflag", "dsync", &sync_each},       {"oflag", "append", &append},
    {"status", "none", &quiet},
};

static void set_flag(const char *key, const char *value) {
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        if (strcmp(key, flags[i].key) == 0 && strcmp(value, flags[i].value) == 0) {
            *flags[i].flag = true;
            return;
        }
    }
    usage_error("%s=%s is unknown", key, value);
}

static void read_operand(char *key) {
    char *value = strchr(key, '=');
    if (value == NULL) {
        usage_error("%s: an operand must be NAME=VALUE", key);
    }
    *value++ = '\0';
    if (strcmp(key, "if") == 0) {
        input_name = value;
    } else if (strcmp(key, "of") == 0) {
        output_name = value;
    } else if (strcmp(key, "bs") == 0) {
        block_size = number_argument(key, value, 1, BLOCK_MAX);
    } else if (strcmp(key, "count") == 0) {
        count = number_argument(key, value, 0, LONG_MAX);
    } else if (strcmp(key, "skip") == 0 || strcmp(key, "seek") == 0) {
        *(key[1] == 'k' ? &skip : &seek) = number_argument(key, value, 0, LONG_MAX / BLOCK_MAX);
    } else {
        for (char *comma; (comma = strchr(value, ',')) != NULL; value = comma + 1) {
            *comma = '\0';
            set_flag(key, value);
        }
        set_flag(key, value);
    }
}

static int open_source(char *block) {
    int fd = input_name != NULL ? open(input_name, O_RDONLY) : STDIN_FILENO;
    input_name = input_name != NULL ? input_name : "standard input";
    struct stat status;
    if (fd < 0 || fstat(fd, &status) < 0) {
        die_errno("%s", input_name);
    }
    if (S_ISDIR(status.st_mode)) { // found before the output is emptied
        die("cannot read %s: %s", input_name, strerror(EISDIR));
    }
    if (skip > 0 && lseek(fd, skip * block_size, SEEK_CUR) < 0) {
        if (errno != ESPIPE) {
            die_errno("cannot skip in %s", input_name);
        }
        for (long i = 0; i < skip && read_fully(fd, block, block_size) > 0; i++) {
        }
    }
    return fd;
}

// A file can be changed in place, but not cut before it is read, nor chased to its end for ever.
static bool spoils_input(int in, int out, bool cuts) {
    struct stat status;
    if (count == 0 || !feeds_itself(in, out) || fstat(in, &status) < 0) {
        return false;
    }
    off_t from = lseek(in, 0, SEEK_CUR);
    off_t to = lseek(out, 0, SEEK_CUR);
    bool cut_short = cuts && to < status.st_size && (to - from) / block_size < count;
    return cut_short || (count == LONG_MAX && (to > from || (fcntl(out, F_GETFL) & O_APPEND)));
}

// Only a file that is named is cut, not one that lies behind /dev/stdout.
static int open_target(int in) {
    int how = O_WRONLY | O_CREAT | (sync_each ? O_SYNC : 0) | (append ? O_APPEND : 0);
    int fd = output_name != NULL ? open(output_name, how, 0666) : STDOUT_FILENO;
    bool cuts = fd >= 0 && output_name != NULL && !keep_rest && is_regular(output_name);
    output_name = output_name != NULL ? output_name : "standard output";
    if (fd < 0 || (seek > 0 && lseek(fd, seek * block_size, SEEK_CUR) < 0)) {
        die_errno("%s", output_name);
    }
    if (spoils_input(in, fd, cuts)) {
        die("%s: the input is also the output (in place, use conv=notrunc and count)", input_name);
    }
    if (cuts && ftruncate(fd, seek * block_size) < 0) {
        die_errno("%s", output_name);
    }
    return fd;
}

struct tally {
    long blocks_in[2]; // whole and short
    long blocks_out[2];
    long bytes;
};

static void copy(int in, int out, char *block, struct tally *tally) {
    for (long i = 0; i < count; i++) {
        ssize_t size = (full_blocks ? read_fully : read)(in, block, block_size);
        if (size < 0) {
            complain_errno("cannot read %s", input_name);
        }
        if (size <= 0) {
            return;
        }
        tally->blocks_in[size < block_size]++;
        if (pad) {
            memset(block + size, 0, block_size - size);
            size = block_size;
        }
        if (!write_fully(out, block, size)) {
            complain_errno("cannot write %s", output_name);
            return;
        }
        tally->blocks_out[size < block_size]++;
        tally->bytes += size;
    }
}

int main(int argc, char **argv) {
    options_parse(argc, argv, "", 0, ANY_NUMBER, help);
    for (char **operand = operands; *operand != NULL; operand++) {
        read_operand(*operand);
    }
    char *block = reallocate(NULL, block_size);
    int in = open_source(block);
    int out = open_target(in);
    struct tally tally = {0};
    long start = milliseconds_now();
    copy(in, out, block, &tally);
    // The close of a disk writes its delayed blocks, so it can fail too.
    if ((sync_at_end && fsync(out) < 0) || close(out) < 0) {
        complain_errno("cannot write %s", output_name);
    }
    long elapsed = milliseconds_now() - start;
    if (!quiet) {
        fprintf(stderr, "%ld+%ld records in\n%ld+%ld records out\n", tally.blocks_in[0],
                tally.blocks_in[1], tally.blocks_out[0], tally.blocks_out[1]);
        fprintf(stderr, "%ld bytes copied, %ld.%03ld s, %ld kB/s\n", tally.bytes, elapsed / 1000,
                elapsed % 1000, tally.bytes / (elapsed > 0 ? elapsed : 1));
    }
    free(block);
    return finish();
}
