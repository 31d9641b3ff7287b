// See expected_events.h.
#include "labs/runner/expected_events.h"

#include "labs/runner/scenario.h"
#include "tests/host/drive.h"

#define EVENTS_MAX (SIM_NBUF_MAX + 1) // a getblk may meet scenario 3 at every buffer

static struct event expected[EVENTS_MAX];
static int expected_count;
static uint64_t records_seen;

struct text {
    char letters[120];
};

static struct text text_of(const struct event *event) {
    struct text text;
    char call[40];
    if (event->kind == TRACE_GETBLK) {
        snprintf(call, sizeof call, "note_scenario(%d)", event->detail);
    } else if (event->kind == TRACE_BRELSE) {
        snprintf(call, sizeof call, "note_release(%s)", event->detail ? "AT_HEAD" : "AT_TAIL");
    } else {
        snprintf(call, sizeof call, "trace_buffer(TRACE_DONE, %s)",
                 event->detail ? "true" : "false");
    }
    if (event->buffer == NO_BUFFER) {
        snprintf(text.letters, sizeof text.letters, "%s for block %d:%u and no buffer", call,
                 event->dev, event->block);
    } else {
        snprintf(text.letters, sizeof text.letters, "%s for block %d:%u, buffer %d, status %s",
                 call, event->dev, event->block, event->buffer, describe_status(event->status));
    }
    return text;
}

// Gives the trace's next event of a kind that is compared. Returns false if there is none.
static bool next_event(struct event *event) {
    while (tracing != NULL && records_seen < tracing->count) {
        const struct trace_record *record = &tracing->records[records_seen];
        records_seen++;
        if (record->kind == TRACE_GETBLK || record->kind == TRACE_BRELSE ||
            record->kind == TRACE_DONE) {
            *event = (struct event){record->kind,  record->detail, record->dev,
                                    record->block, record->buf,    .status = record->status};
            return true;
        }
    }
    return false;
}

static bool matches(const struct event *due, const struct event *found) {
    return due->kind == found->kind && due->detail == found->detail && due->dev == found->dev &&
           due->block == found->block && due->buffer == found->buffer &&
           (due->status & due->judged) == (found->status & due->judged);
}

void event_expect(struct event event) {
    assert_true(expected_count < EVENTS_MAX);
    expected[expected_count] = event;
    expected_count++;
}

void events_compare(void) {
    struct event found;
    for (const struct event *due = expected; due < expected + expected_count; due++) {
        if (!next_event(&found)) {
            scenario_fail(NULL, "the trace lacks %s", text_of(due).letters);
        }
        if (!matches(due, &found)) {
            scenario_fail(NULL, "the trace should have %s, but has %s", text_of(due).letters,
                          text_of(&found).letters);
        }
    }
    if (next_event(&found)) {
        scenario_fail(NULL, "the trace should not have %s", text_of(&found).letters);
    }
    events_forget();
}

void events_forget(void) {
    expected_count = 0;
}
