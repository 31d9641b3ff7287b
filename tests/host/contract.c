// What bio.h promises, whichever buffer the cache evicts and however its sleepers take turns. These
// tests touch no header or list, so they hold for the labs that redesign getblk too.
#include "abi/errno.h"
#include "bio/trace.h"
#include "drive.h"

#define DEV 1 // not the one that the figures use

static struct call on(enum call_kind kind, int dev, uint32_t block) {
    return (struct call){.kind = kind, .dev = dev, .block = block, .ahead = block + 1};
}

static void give(int pid, enum call_kind kind, struct buf *bp) {
    run(pid, (struct call){.kind = kind, .bp = bp});
}

static struct buf *fetch(int pid, uint32_t block) {
    struct buf *bp = run_to_end(pid, on(CALL_BREAD, DEV, block));
    assert_non_null(bp);
    return bp;
}

// Returns the block's new contents.
static uint32_t change(uint32_t block) {
    struct buf *bp = fetch(A, block);
    uint32_t contents = buf_contents(bp) + 1;
    buf_set_contents(bp, contents);
    give(A, CALL_BDWRITE, bp);
    return contents;
}

static struct bcstat counters(void) {
    struct bcstat now = {0};
    bio_statistics(&now);
    return now;
}

TEST(contract_a_new_pool_is_spread_over_its_queues) {
    sim_init(12, 4);
    assert_int_equal(bio_pool_size(), 12);
    assert_int_equal(counters().nbuf, 12);
    assert_int_equal(counters().nhash, 4);
    for (int i = 0; i < 4; i++) {
        expect_text("a new hash queue", describe_hash_queue(i), "- - -");
        assert_ptr_equal(hash_queue(DEV, (uint32_t)i + 3), &cache.queues[i]);
    }
    for (int i = 0; i < 12; i++) {
        assert_ptr_equal(cache.buffers[i].data, cache.buffers[0].data + (size_t)i * BLOCK_SIZE);
    }
}

TEST(contract_a_block_is_read_once_and_counted) {
    sim_init(8, 2);
    for (int i = 0; i < 3; i++) {
        struct buf *bp = fetch(A, 7);
        assert_int_equal(buf_contents(bp), disk_contents(DEV, 7));
        assert_true(buf_valid(bp));
        give(A, CALL_BRELSE, bp);
    }
    assert_int_equal(disk_started(TRANSFER_READ), 1);
    assert_int_equal(counters().hits, 2);
    assert_int_equal(counters().misses, 1);
    assert_int_equal(counters().scenario1, 2);
}

TEST(contract_two_devices_have_a_buffer_each_for_one_block_number) {
    sim_init(4, 1);
    struct buf *first = run_to_end(A, on(CALL_BREAD, 0, 7));
    struct buf *second = run_to_end(B, on(CALL_BREAD, DEV, 7));
    assert_int_equal(buf_contents(first), disk_contents(0, 7));
    assert_int_equal(buf_contents(second), disk_contents(DEV, 7));
}

TEST(contract_every_buffer_can_be_held_at_once) {
    sim_init(SIM_PROCESSES, 4);
    for (uint32_t i = 0; i < 3 * SIM_PROCESSES; i++) {
        give(A, CALL_BRELSE, fetch(A, i % SIM_PROCESSES));
    }
    for (int pid = 1; pid <= SIM_PROCESSES; pid++) {
        fetch(pid, 100 + (uint32_t)pid);
    }
}

TEST(contract_a_delayed_write_waits_for_sync) {
    sim_init(8, 2);
    change(7);
    uint32_t contents = change(7);
    assert_int_equal(disk_started(TRANSFER_WRITE), 0);
    assert_int_equal(counters().delayed_writes, 2);
    assert_int_equal(counters().dirty, 1);
    for (int i = 0; i < 2; i++) {
        run_to_end(A, on(CALL_BSYNC, DEV, 0));
        assert_int_equal(disk_contents(DEV, 7), contents);
        assert_int_equal(disk_started(TRANSFER_WRITE), 1);
    }
}

TEST(contract_a_delayed_write_goes_out_unwaited_before_its_buffer_is_reused) {
    sim_init(1, 1);
    uint32_t contents = change(7);
    run(A, on(CALL_GETBLK, DEV, 8));
    assert_non_null(disk_oldest());
    assert_true(disk_oldest()->status & B_ASYNC);
    assert_int_equal(counters().scenario3, 1);
    finish();
    assert_int_equal(disk_contents(DEV, 7), contents);
    assert_false(buf_valid(call_of(A)->bp));
}

TEST(contract_a_block_written_whole_is_not_read) {
    for (enum call_kind kind = CALL_BWRITE; kind <= CALL_BDWRITE; kind++) {
        sim_init(8, 2);
        struct buf *bp = run(A, on(CALL_GETBLK, DEV, 7));
        buf_set_contents(bp, 1);
        give(A, kind, bp);
        assert_true(buf_valid(bp));
        assert_int_equal(sim_task(A)->state, kind == CALL_BWRITE ? TASK_ASLEEP : TASK_IDLE);
        run(B, on(CALL_BSYNC, DEV, 0));
        assert_int_equal(sim_task(B)->state, TASK_ASLEEP);
        finish();
        assert_int_equal(call_of(A)->status, 0);
        assert_int_equal(disk_contents(DEV, 7), 1);
        assert_int_equal(buf_contents(fetch(A, 7)), 1);
        assert_int_equal(disk_started(TRANSFER_READ), 0);
    }
}

TEST(contract_a_failed_transfer_is_reported_and_then_forgotten) {
    sim_init(1, 1);
    run(A, on(CALL_BREAD, DEV, 7));
    interrupt(disk_oldest(), true);
    assert_null(resume(A));
    struct buf *bp = fetch(A, 7);
    buf_set_contents(bp, 1);
    give(A, CALL_BWRITE, bp);
    interrupt(bp, true);
    resume(A);
    assert_int_equal(call_of(A)->status, -EIO);
    assert_int_equal(buf_contents(fetch(A, 7)), disk_contents(DEV, 7));
}

TEST(contract_sleepers_are_counted_and_served) {
    sim_init(1, 1);
    struct buf *bp = fetch(A, 7);
    run(B, on(CALL_GETBLK, DEV, 7));
    assert_int_equal(counters().scenario5, 1);
    give(A, CALL_BRELSE, bp);
    settle();
    expect_process(B, "done");
    run(A, on(CALL_GETBLK, DEV, 8));
    assert_int_equal(counters().scenario4, 1);
    give(B, CALL_BRELSE, bp);
    settle();
    expect_process(A, "done");
    give(A, CALL_BRELSE, bp);
    expect_text("the status of a free buffer", describe_status(bp->status), "-");
}

TEST(contract_a_mount_does_not_strand_those_who_wait_for_its_block) {
    sim_init(4, 2);
    run(A, on(CALL_BKEEP, DEV, 1));
    run(B, on(CALL_BREAD, DEV, 1));
    finish();
    expect_process(B, "done");
    assert_int_equal(call_of(A)->bp->dev, NO_DEVICE);
    assert_ptr_not_equal(call_of(A)->bp, call_of(B)->bp);
}

TEST(contract_umount_drops_a_device_with_its_delayed_writes) {
    sim_init(2, 2);
    change(7);
    trace_stop();
    struct trace_store *store = malloc(sizeof *store + 20 * sizeof store->records[0]);
    trace_start(store, 20);
    run_to_end(A, on(CALL_BFORGET, DEV, 0));
    assert_int_equal(store->records[store->count - 2].kind, TRACE_FORGET);
    assert_int_equal(store->records[store->count - 2].dev, NO_DEVICE);
    assert_int_equal(store->records[store->count - 2].status, B_BUSY);
    trace_stop();
    free(store);
    assert_int_equal(counters().dirty, 0);
    assert_int_equal(buf_contents(fetch(A, 7)), disk_first_contents(DEV, 7));
}

TEST(contract_misuse_is_stopped) {
    static const enum call_kind kinds[] = {CALL_BRELSE, CALL_BWRITE, CALL_BDWRITE};
    for (int i = 0; i < 3; i++) {
        sim_init(2, 2);
        struct buf *bp = fetch(A, 7);
        char words[64];
        snprintf(words, sizeof words, "another process's buffer to %s", call_name(kinds[i]));
        expect_panic(B, (struct call){.kind = kinds[i], .bp = bp}, words);
    }
    sim_init(2, 2);
    fetch(A, 7);
    expect_panic(A, on(CALL_GETBLK, DEV, 7), "a block that it already holds");
    sim_init(2, 2);
    fetch(A, 7);
    expect_panic(A, on(CALL_RETURN_TO_USER, DEV, 0), "with a buffer held");
}

TEST(contract_breada_starts_both_reads_and_waits_for_the_first_alone) {
    sim_init(8, 2);
    run(A, on(CALL_BREADA, DEV, 7));
    assert_int_equal(disk_started(TRANSFER_READ), 2);
    assert_ptr_equal(disk_oldest(), hash_find(DEV, 7));
    interrupt(disk_oldest(), false);
    assert_int_equal(buf_contents(resume(A)), disk_contents(DEV, 7));
    assert_int_equal(buf_contents(fetch(B, 8)), disk_contents(DEV, 8));
    assert_int_equal(disk_started(TRANSFER_READ), 2);
    assert_int_equal(counters().readahead, 1);
    assert_int_equal(counters().readahead_used, 1);
}

TEST(contract_breada_does_not_wait_for_a_busy_block_before_it_reads_ahead) {
    sim_init(8, 2);
    run_to_end(D, on(CALL_BREAD, 0, 9));
    fetch(B, 8);
    assert_non_null(run_to_end(A, on(CALL_BREADA, DEV, 7)));
    run(C, on(CALL_BREADA, DEV, 8));
    assert_non_null(disk_oldest());
    assert_ptr_equal(disk_oldest(), hash_find(DEV, 9));
}

TEST(contract_breada_does_not_count_a_block_that_was_evicted_unread) {
    sim_init(1, 1);
    run_to_end(A, on(CALL_READ_AHEAD, DEV, 7));
    for (int i = 0; i < 2; i++) {
        give(A, CALL_BRELSE, fetch(A, 8));
    }
    assert_int_equal(counters().readahead_used, 0);
}
