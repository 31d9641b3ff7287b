#include "fs/journal/log.h"

#define SEQUENCE_LIMIT (1UL << 62) // out of any disk's reach, and far from wrapping round

static uint64_t header_checksum(const struct journal_header *header) {
    return log_checksum(header, offsetof(struct journal_header, checksum));
}

static uint64_t seal_checksum(const struct journal_seal *seal) {
    return log_checksum(seal, offsetof(struct journal_seal, checksum));
}

void log_seal(const struct log *log, struct journal_seal *seal) {
    seal->magic = JOURNAL_SEAL_MAGIC;
    seal->id = log->header.id;
    seal->sequence = log->next_sequence;
    seal->checksum = seal_checksum(seal);
}

// Takes the newer of the whole copies.
static enum log_status read_header(struct log *log) {
    enum log_status status = LOG_BAD_HEADER;
    for (unsigned copy = 0; copy < JOURNAL_HEADERS; copy++) {
        if (!log->read(log->disk, log->start + copy, log->block)) {
            return LOG_IO_ERROR;
        }
        struct journal_header header;
        __builtin_memcpy(&header, log->block, sizeof header);
        if (header.magic != JOURNAL_MAGIC) {
            continue;
        }
        if (header.version > JOURNAL_VERSION) {
            return LOG_TOO_NEW;
        }
        bool whole = header.version == JOURNAL_VERSION && header.sequence < SEQUENCE_LIMIT &&
                     header.checksum == header_checksum(&header) &&
                     header.blocks >= JOURNAL_MIN_BLOCKS && header.blocks <= JOURNAL_MAX_BLOCKS;
        if (whole && (status != LOG_OK || header.sequence > log->header.sequence)) {
            log->header = header;
            log->header_copy = copy;
            status = LOG_OK;
        }
    }
    return status;
}

// The slots were flushed before their seal was written, so a power cut cannot explain a mismatch.
static enum log_status verify_group(struct log *log, uint32_t at) {
    const struct journal_seal *seal = &log->seal;
    if (seal->count > JOURNAL_GROUP_MAX || seal->count >= log->start + log->header.blocks - at) {
        return LOG_BAD_GROUP;
    }
    uint64_t contents = 0;
    for (uint32_t i = 0; i < seal->count; i++) {
        if (seal->home[i] <= MINIX_SUPER_BLOCK || seal->home[i] >= log->start) {
            return LOG_BAD_GROUP;
        }
        if (!log->read(log->disk, at + 1 + i, log->block)) {
            return LOG_IO_ERROR;
        }
        contents += log_checksum(log->block, BLOCK_SIZE);
    }
    return (uint32_t)contents == seal->contents ? LOG_OK : LOG_BAD_GROUP;
}

static enum log_status count_groups(struct log *log) {
    const struct journal_seal *seal = &log->seal;
    uint32_t end = log->start + log->header.blocks;
    for (uint32_t at = log->start + JOURNAL_HEADERS; at < end; at += 1 + seal->count) {
        if (!log->read(log->disk, at, &log->seal)) {
            return LOG_IO_ERROR;
        }
        if (seal->magic != JOURNAL_SEAL_MAGIC || seal->id != log->header.id ||
            seal->checksum != seal_checksum(seal) || seal->sequence < log->next_sequence) {
            break; // never written, torn, or from before the log was last emptied
        }
        enum log_status status =
            seal->sequence == log->next_sequence ? verify_group(log, at) : LOG_BAD_GROUP;
        if (status != LOG_OK) {
            return status;
        }
        log->groups++;
        log->next_sequence++;
    }
    return LOG_OK;
}

enum log_status log_open(struct log *log, const struct super *super, uint64_t disk_blocks) {
    log->start = super->zones;
    log->groups = 0;
    uint64_t room = (disk_blocks < UINT32_MAX ? disk_blocks : UINT32_MAX) - super->zones;
    enum log_status status = room < JOURNAL_HEADERS ? LOG_TRUNCATED : read_header(log);
    if (super->journal_id == 0) {
        return status == LOG_OK ? LOG_LEFT_OVER : LOG_NONE;
    }
    if (status != LOG_OK) {
        return status;
    }
    if (log->header.id != super->journal_id) {
        return LOG_FOREIGN;
    }
    if (log->header.blocks > room) {
        return LOG_TRUNCATED;
    }
    log->next_sequence = log->header.sequence;
    status = count_groups(log);
    if (status == LOG_OK && log->groups > 0 && (super->state & MINIX_STATE_CLEAN)) {
        return LOG_STALE;
    }
    return status;
}

bool log_for_each(struct log *log, bool (*visit)(struct log *log, uint32_t home, uint32_t slot)) {
    uint32_t at = log->start + JOURNAL_HEADERS;
    for (uint32_t group = 0; group < log->groups; group++) {
        if (!log->read(log->disk, at, &log->seal) || log->seal.count > JOURNAL_GROUP_MAX) {
            return false;
        }
        for (uint32_t i = 0; i < log->seal.count; i++) {
            if (!visit(log, log->seal.home[i], at + 1 + i)) {
                return false;
            }
        }
        at += 1 + log->seal.count;
    }
    return true;
}

static bool copy_home(struct log *log, uint32_t home, uint32_t slot) {
    return log->read(log->disk, slot, log->block) && log->write(log->disk, home, log->block);
}

bool log_replay(struct log *log) {
    return log_for_each(log, copy_home) && log->flush(log->disk) && log_reset(log);
}

bool log_reset(struct log *log) {
    // Skipping a number disowns a seal that a cut left half written.
    log->next_sequence++;
    log->groups = 0;
    log->header.sequence = log->next_sequence;
    log->header.checksum = header_checksum(&log->header);
    __builtin_memset(log->block, 0, BLOCK_SIZE);
    __builtin_memcpy(log->block, &log->header, sizeof log->header);

    // The copy that is known to be whole goes last.
    for (unsigned i = 1; i <= JOURNAL_HEADERS; i++) {
        unsigned copy = (log->header_copy + i) % JOURNAL_HEADERS;
        if (!log->write(log->disk, log->start + copy, log->block) || !log->flush(log->disk)) {
            return false;
        }
    }
    return true;
}

bool log_format(struct log *log, const struct super *super, uint32_t blocks, uint64_t swap_blocks) {
    log->start = super->zones;
    log->header = (struct journal_header){
        .magic = JOURNAL_MAGIC,
        .version = JOURNAL_VERSION,
        .blocks = blocks,
        .id = super->journal_id,
        .swap_blocks = swap_blocks,
    };
    log->header_copy = 0;
    log->next_sequence = 0;
    __builtin_memset(log->block, 0, BLOCK_SIZE);
    for (uint32_t i = 0; i < blocks; i++) {
        if (!log->write(log->disk, log->start + i, log->block)) {
            return false;
        }
    }
    return log_reset(log);
}

const char *log_status_text(enum log_status status) {
    static const char *const texts[] = {
        [LOG_OK] = "has a journal",
        [LOG_NONE] = "has no journal, so a power cut can damage it",
        [LOG_LEFT_OVER] = "has no journal, so a power cut can damage it; the stale journal of an "
                          "earlier file system is ignored",
        [LOG_FOREIGN] = "has a stale journal that belongs to another file system (run fsck)",
        [LOG_STALE] = "has a stale journal: another tool changed the file system without "
                      "replaying it (run fsck)",
        [LOG_TRUNCATED] = "is truncated: its journal is cut off (run fsck)",
        [LOG_BAD_HEADER] = "has a damaged journal: no header is readable (run fsck)",
        [LOG_BAD_GROUP] = "has a damaged journal: a committed group is not what its seal says "
                          "(run fsck)",
        [LOG_TOO_NEW] = "has a journal version from a later Fugue (use that release)",
        [LOG_IO_ERROR] = "gave an I/O error in its journal",
    };
    return texts[status];
}
