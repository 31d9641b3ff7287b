// The runner's side of tests/host/drive.h: the figures' pool, and a trace of each test.
#include "bio/trace.h"
#include "labs/runner/runner.h"
#include "sim/record.h"
#include "tests/host/drive.h"

static struct trace_store *ours; // a test may keep a trace of its own

// The linker sends every call of call_begin through begin_traced.
void begin_untraced(int pid, struct call call) __asm__("__real_call_begin");
void begin_traced(int pid, struct call call) __asm__("__wrap_call_begin");

// A test arranges the pool by hand before its first call, so the snapshot must wait until then.
void begin_traced(int pid, struct call call) {
    if (tracing == NULL) {
        record_start();
        ours = tracing;
    }
    begin_untraced(pid, call);
}

void runner_prepare(void) {
    figure_init();
}

void runner_save_trace(const char *path) {
    cache.lock.holder = 0; // a crash may have left it taken
    if (tracing != NULL && tracing == ours && !record_save(path)) {
        perror(path);
    }
}
