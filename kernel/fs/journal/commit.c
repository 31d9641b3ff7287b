// A disk may keep any part of what it was given since its last flush. So wherever one write must
// not outlive another, a flush stands between them.
#include "fs/journal/journal.h"

#include "bio/bio.h"
#include "lib/string.h"

static uint64_t commits;
static uint64_t checkpoints;

// Returns once the disk has taken every delayed block: data at home, and metadata in its slot.
static bool write_delayed_blocks(struct journal *journal) {
    bsync(journal->dev);
    return journal_is_writable(journal);
}

// The seal holds the checksums of the slots, which are known once those have been written.
static bool write_seal(struct journal *journal) {
    struct journal_seal *seal = memset(&journal->log.seal, 0, sizeof *seal);
    for (uint32_t slot = journal->seal_slot + 1; slot < journal->next_slot; slot++) {
        seal->home[seal->count++] = journal->redirect.slots[slot].home;
        seal->contents += journal->redirect.slots[slot].checksum;
    }
    log_seal(&journal->log, seal);
    return disk_write(journal->disk, journal->log.start + journal->seal_slot, seal);
}

static void open_group_at(struct journal *journal, uint32_t slot) {
    journal->seal_slot = slot;
    journal->next_slot = slot + 1;
}

bool commit_group(struct journal *journal) {
    __atomic_add_fetch(&commits, 1, __ATOMIC_RELAXED);

    // First all that the seal will vouch for: the slots, and the data that they point to.
    if (!write_delayed_blocks(journal) || !disk_flush(journal->disk)) {
        return false;
    }
    if (journal->next_slot == journal->seal_slot + 1) {
        return true; // only data has changed, in place
    }

    // The group counts from the moment that its seal is durable.
    if (!write_seal(journal) || !disk_flush(journal->disk)) {
        return false;
    }
    journal->log.next_sequence++;
    open_group_at(journal, journal->next_slot);
    return true;
}

// With all committed, a block reads as the log has it, whether from the cache or from its slot.
static bool write_blocks_home(struct journal *journal) {
    struct redirect *redirect = &journal->redirect;
    redirect_switch(redirect, REDIRECT_LOGGING, REDIRECT_CHECKPOINT);
    for (uint32_t slot = 0; (slot = redirect_next(redirect, slot)) != 0;) {
        struct buf *bp = bread(journal->dev, redirect->slots[slot].home);
        if (bp == NULL) {
            return false;
        }
        bwrite(bp, IO_ASYNC);
    }
    bsync(journal->dev);
    return redirect_switch(redirect, REDIRECT_CHECKPOINT, REDIRECT_LOGGING);
}

bool commit_checkpoint(struct journal *journal) {
    __atomic_add_fetch(&checkpoints, 1, __ATOMIC_RELAXED);

    // The log may be given up only when the homes are durable.
    if (!write_blocks_home(journal) || !disk_flush(journal->disk) || !log_reset(&journal->log)) {
        return false;
    }
    redirect_clear(&journal->redirect, journal->log.start);
    open_group_at(journal, JOURNAL_HEADERS);
    return true;
}

void commit_statistics(struct bcstat *total) {
    total->commits += __atomic_load_n(&commits, __ATOMIC_RELAXED);
    total->checkpoints += __atomic_load_n(&checkpoints, __ATOMIC_RELAXED);
}
