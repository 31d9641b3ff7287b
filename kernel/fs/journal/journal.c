// Who may change the file system when. commit.c has the order of the writes.
#include "fs/journal/journal.h"

#include "abi/errno.h"
#include "bio/bio.h"
#include "core/options.h"
#include "core/panic.h"
#include "core/print.h"
#include "fs/journal/commit.h"
#include "fs/volume.h"
#include "proc/proc.h"

static bool redirect_to_slot(struct log *log, uint32_t home, uint32_t slot) {
    redirect_add(&((struct disk *)log->disk)->redirect, home, slot - log->start);
    return true;
}

int journal_start(struct volume *volume, bool read_only) {
    struct journal *journal = &volume->journal;
    struct redirect *redirect = &volume->disk->redirect;
    journal->lock.name = "journal";
    journal->enabled = volume->has_log && options.journal;
    journal->seal_slot = JOURNAL_HEADERS;
    journal->next_slot = JOURNAL_HEADERS + 1;
    redirect_clear(redirect, volume->super->zones);
    redirect_switch(redirect, REDIRECT_OFF, read_only ? REDIRECT_READ_ONLY : REDIRECT_LOGGING);

    // A log that cannot be replayed can still be read through.
    bool readable = !read_only || !volume->has_log || log_for_each(&journal->log, redirect_to_slot);
    bforget(volume->dev);
    return readable ? 0 : -EIO;
}

void journal_stop(struct volume *volume) {
    struct redirect *redirect = &volume->disk->redirect;
    redirect_clear(redirect, 0);
    redirect_switch(redirect, redirect->mode, REDIRECT_OFF);
}

// Everything since the last commit is in the cache or in the open group, so dropping both undoes
// it. In-core inodes see `failed`, and are read again.
static void roll_back(struct volume *volume) {
    struct redirect *redirect = &volume->disk->redirect;
    print_message("%s: a change could not be completed, so the file system is now read-only%s",
                  volume->disk->name, volume->journal.enabled ? ", as of its last commit" : "");
    bforget(volume->dev);
    redirect_cut(redirect, volume->journal.seal_slot);
    __atomic_store_n(&volume->journal.failed, true, __ATOMIC_RELEASE);
    redirect_switch(redirect, REDIRECT_FAILED, REDIRECT_READ_ONLY);
    alloc_count(volume);
}

static bool log_is_full(const struct journal *journal) {
    return journal->enabled && journal->next_slot + JOURNAL_GROUP_MAX > journal->log.header.blocks;
}

static bool write_out(struct volume *volume, bool empty_log) {
    struct journal *journal = &volume->journal;
    if (journal->changed && !commit_group(volume)) {
        return false;
    }
    journal->changed = false;
    alloc_committed(volume);
    if (journal->seal_slot > JOURNAL_HEADERS && (empty_log || log_is_full(journal))) {
        if (!commit_checkpoint(volume)) {
            return false;
        }
        alloc_checkpointed(volume);
    }
    return true;
}

// Closes the gate, lets the operations inside finish, and commits them. Those who ask meanwhile
// wait at the gate, and most then find that their changes went with this group. Called with the
// lock, which it drops while it works.
static void settle(struct volume *volume, bool empty_log) {
    struct journal *journal = &volume->journal;
    while (journal->closed) {
        sleep_on(&journal->closed, &journal->lock, SLEEP_JOURNAL);
    }
    journal->closed = true;
    while (journal->running > 0) {
        sleep_on(&journal->running, &journal->lock, SLEEP_JOURNAL);
    }
    spin_unlock(&journal->lock);
    if (volume_is_writable(volume) && !write_out(volume, empty_log)) {
        redirect_fail(&volume->disk->redirect);
    }
    if (volume->disk->redirect.mode == REDIRECT_FAILED) {
        roll_back(volume);
    }
    spin_lock(&journal->lock);
    journal->closed = false;
    wakeup(&journal->closed);
}

static int settle_now(struct volume *volume, bool empty_log) {
    spin_lock(&volume->journal.lock);
    settle(volume, empty_log);
    spin_unlock(&volume->journal.lock);
    return volume->journal.failed ? -EIO : 0;
}

int journal_commit(struct volume *volume) {
    return settle_now(volume, false);
}

int journal_checkpoint(struct volume *volume) {
    return settle_now(volume, true);
}

void journal_notice_failure(struct volume *volume) {
    if (__atomic_load_n(&volume->disk->redirect.mode, __ATOMIC_RELAXED) == REDIRECT_FAILED) {
        journal_commit(volume);
    }
}

// Whether the open group could take all that this many operations may add to it.
static bool has_room_for(const struct journal *journal, int operations) {
    uint32_t used = journal->next_slot - journal->seal_slot - 1;
    return !journal->enabled || used + (uint32_t)operations * OPERATION_SLOTS <= JOURNAL_GROUP_MAX;
}

int journal_begin(struct volume *volume, enum operation_kind kind) {
    struct journal *journal = &volume->journal;
    spin_lock(&journal->lock);
    while (volume_is_writable(volume)) {
        if (journal->closed) {
            sleep_on(&journal->closed, &journal->lock, SLEEP_JOURNAL);
        } else if (kind == OPERATION_ALLOCATES && alloc_is_starved(volume)) {
            settle(volume, true);
        } else if (!has_room_for(journal, 1)) {
            settle(volume, false);
        } else if (!has_room_for(journal, journal->running + 1)) {
            sleep_on(&journal->running, &journal->lock, SLEEP_JOURNAL);
        } else {
            journal->running++;
            journal->changed = true;
            spin_unlock(&journal->lock);
            this_proc()->operation = (struct operation){0};
            return 0;
        }
    }
    spin_unlock(&journal->lock);
    return -EROFS;
}

long journal_end(struct volume *volume, long result) {
    struct journal *journal = &volume->journal;
    if ((result == -EIO || result == -EUCLEAN) && this_proc()->operation.changed) {
        redirect_fail(&volume->disk->redirect);
    }
    spin_lock(&journal->lock);
    journal->running--;
    wakeup(&journal->running);
    spin_unlock(&journal->lock);
    return result < 0 || volume_is_writable(volume) ? result : -EIO;
}

void journal_write_data(struct buf *bp) {
    if (options.delwri) {
        bdwrite(bp);
    } else {
        bwrite(bp, IO_SYNC); // a failure shows in journal_end
    }
}

// The block gets its slot before the buffer is released, so no write of it can go home.
void journal_write(struct volume *volume, struct buf *bp) {
    struct journal *journal = &volume->journal;
    struct redirect *redirect = &volume->disk->redirect;
    struct operation *operation = &this_proc()->operation;
    operation->changed = true;
    if (journal->enabled && redirect_find(redirect, bp->block) < journal->seal_slot) {
        ASSERT(operation->slots < OPERATION_SLOTS);
        operation->slots++;
        spin_lock(&journal->lock);
        redirect_add(redirect, bp->block, journal->next_slot++);
        spin_unlock(&journal->lock);
    }
    journal_write_data(bp);
}

int journal_room(void) {
    return OPERATION_SLOTS - this_proc()->operation.slots;
}
