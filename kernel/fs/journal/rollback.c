// Going back to the last commit after a failure.
#include "bio/bio.h"
#include "core/print.h"
#include "fs/journal/journal.h"

void journal_fail(struct journal *journal) {
    redirect_fail(&journal->redirect);
}

static bool has_failed(const struct journal *journal) {
    return __atomic_load_n(&journal->redirect.mode, __ATOMIC_RELAXED) == REDIRECT_FAILED;
}

void journal_notice_failure(struct journal *journal) {
    if (has_failed(journal)) {
        journal_commit(journal); // waits for the running operations, and then comes to the next
    }
}

// Everything since the last commit is in the cache or in the open group, so dropping both undoes
// it. In-core inodes see `rolled_back`, and are read again.
void roll_back_if_failed(struct journal *journal) {
    if (!has_failed(journal)) {
        return;
    }
    print_message("%s: a change could not be completed, so the file system is now read-only%s",
                  journal->disk->name, journal->enabled ? ", as of its last commit" : "");
    bforget(journal->dev);
    redirect_cut(&journal->redirect, journal->seal_slot);
    __atomic_store_n(&journal->rolled_back, true, __ATOMIC_RELEASE);
    redirect_switch(&journal->redirect, REDIRECT_FAILED, REDIRECT_READ_ONLY);
}
