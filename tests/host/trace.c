// The trace store: its snapshot, its events, and what happens when it is full.
#include "bio/trace.h"
#include "drive.h"

#define SNAPSHOT_RECORDS (1 + 12 + 6) // of the figures: the pool, its buffers and the free ones

// Of exactly this size, so that the sanitizer sees a record too many.
static struct trace_store *start(size_t events) {
    static struct trace_store *store;
    size_t capacity = TRACE_OVERHEAD(cache.nbuf) + events;
    free(store);
    store = malloc(sizeof *store + capacity * sizeof store->records[0]);
    assert_true(trace_start(store, capacity));
    return store;
}

static void expect_record(const struct trace_record *record, enum trace_kind kind, int by,
                          uint32_t block, int detail) {
    assert_int_equal(record->kind, kind);
    assert_int_equal(record->by, by);
    assert_int_equal(record->block, block);
    assert_int_equal(record->detail, detail);
}

TEST(trace_opens_with_a_snapshot) {
    get(A, CALL_GETBLK, 28);
    trace_stop(); // the labs' runner begins one at the first call
    struct trace_store *store = start(0);
    assert_int_equal(store->count, SNAPSHOT_RECORDS - 1);
    assert_int_equal(store->records[0].buf, 12);
    expect_record(&store->records[1], TRACE_BUF, A, 28, 0);
    expect_record(&store->records[2], TRACE_BUF, BY_NOBODY, 4, 0);
    assert_int_equal(store->records[13].kind, TRACE_FREE);
    assert_int_equal(store->records[13].buf, buffer(3)->number);
}

TEST(trace_has_the_events_of_scenario_3_in_order) {
    figure_make_delayed(buffer(3));
    struct trace_store *store = start(10);
    get(A, CALL_GETBLK, 18);
    complete(3);
    trace_stop();
    const struct trace_record *events = &store->records[SNAPSHOT_RECORDS];
    expect_record(&events[0], TRACE_GETBLK, A, 18, 3);
    assert_string_equal(describe_status(events[0].status), "BVD");
    expect_record(&events[1], TRACE_WRITE, A, 3, 1);
    expect_record(&events[2], TRACE_GETBLK, A, 18, 2);
    expect_record(&events[3], TRACE_DONE, BY_IRQ, 3, 0);
    expect_record(&events[4], TRACE_BRELSE, BY_IRQ, 3, 1);
    assert_string_equal(describe_status(events[4].status), "BVOA");
    assert_int_equal(events[5].kind, TRACE_END);
}

static void expect_event(const struct trace_record *record, enum trace_kind kind, int by,
                         uint32_t block, int detail, const char *status) {
    expect_record(record, kind, by, block, detail);
    expect_text("the status in the trace", describe_status(record->status), status);
}

TEST(trace_has_each_scenario_with_the_buffer_as_getblk_left_it) {
    const struct trace_record *events = &start(10)->records[SNAPSHOT_RECORDS];
    int first_free = buffer(3)->number;
    get(A, CALL_GETBLK, 4);
    get(B, CALL_GETBLK, 18);
    get(C, CALL_GETBLK, 99);
    empty_free_list();
    get(D, CALL_GETBLK, 19);
    trace_stop();
    expect_event(&events[0], TRACE_GETBLK, A, 4, 1, "BV");
    expect_event(&events[1], TRACE_GETBLK, B, 18, 2, "B");
    assert_int_equal(events[1].buf, first_free);
    expect_event(&events[2], TRACE_GETBLK, C, 99, 5, "BVW");
    expect_record(&events[3], TRACE_GETBLK, D, 19, 4);
    assert_int_equal(events[3].buf, NO_BUFFER);
    assert_int_equal(events[4].kind, TRACE_END);
}

TEST(trace_has_each_release_while_the_buffer_is_busy_and_old) {
    const struct trace_record *events = &start(10)->records[SNAPSHOT_RECORDS];
    buffer(64)->status |= B_OLD;
    put(A, CALL_BRELSE, 99);
    put(A, CALL_BRELSE, 64);
    trace_stop();
    expect_event(&events[0], TRACE_BRELSE, A, 99, 0, "BV");
    expect_event(&events[1], TRACE_BRELSE, A, 64, 1, "BVO");
    assert_int_equal(events[2].kind, TRACE_END);
}

TEST(trace_has_each_transfer_with_the_status_that_it_left) {
    const struct trace_record *events = &start(10)->records[SNAPSHOT_RECORDS];
    get(A, CALL_BREAD, 18);
    complete(18);
    put(B, CALL_BWRITE, 99);
    complete_with_error(99);
    trace_stop();
    expect_event(&events[1], TRACE_READ, A, 18, 0, "BI");
    expect_event(&events[2], TRACE_DONE, BY_IRQ, 18, 0, "BV");
    expect_event(&events[3], TRACE_WRITE, B, 99, 0, "BVI");
    expect_event(&events[4], TRACE_DONE, BY_IRQ, 99, 1, "BE");
}

TEST(trace_that_fills_counts_what_it_lost) {
    const int events = 40;
    struct trace_store *store = start(0);
    for (int i = 0; i < events / 2; i++) {
        get(A, CALL_GETBLK, 4);
        put(A, CALL_BRELSE, 4);
    }
    trace_stop();
    assert_int_equal(store->count, store->capacity);
    const struct trace_record *lost = &store->records[store->count - 2];
    assert_int_equal(lost->kind, TRACE_LOST);
    assert_int_equal(lost->block, events - (lost - store->records - SNAPSHOT_RECORDS));
}

TEST(trace_runs_one_at_a_time_and_records_nothing_once_stopped) {
    struct trace_store *store = start(10);
    assert_false(trace_start(store, store->capacity));
    trace_stop();
    trace_stop();
    get(A, CALL_GETBLK, 4);
    trace_process(A, "late");
    assert_int_equal(store->count, SNAPSHOT_RECORDS + 1);
}

TEST(trace_cuts_a_long_program_name) {
    struct trace_store *store = start(10);
    trace_process(7, "a-name-longer-than-the-field");
    assert_string_equal(store->records[SNAPSHOT_RECORDS].name, "a-name-longer-t");
}
