#include "sim/call.h"

#include "sim/machine.h"

static struct call calls[1 + SIM_PROCESSES];

const char *call_name(enum call_kind kind) {
    static const char *const names[] = {
        [CALL_GETBLK] = "getblk",
        [CALL_BRELSE] = "brelse",
        [CALL_BREAD] = "bread",
        [CALL_BREADA] = "breada",
        [CALL_BREADA_GUARDED] = "breada_guarded",
        [CALL_READ_AHEAD] = "read_ahead",
        [CALL_BWRITE] = "bwrite",
        [CALL_BWRITE_ASYNC] = "bwrite",
        [CALL_BDWRITE] = "bdwrite",
        [CALL_BSYNC] = "bsync",
        [CALL_BFORGET] = "bforget",
        [CALL_BKEEP] = "bkeep",
        [CALL_BUNKEEP] = "bunkeep",
        [CALL_RETURN_TO_USER] = "the return to user mode",
    };
    return names[kind];
}

static void perform(int pid) {
    struct call *call = &calls[pid];
    switch (call->kind) {
    case CALL_GETBLK:
        call->bp = getblk(call->dev, call->block);
        break;
    case CALL_BRELSE:
        brelse(call->bp);
        break;
    case CALL_BREAD:
        call->bp = bread(call->dev, call->block);
        break;
    case CALL_BREADA:
        call->bp = breada(call->dev, call->block, call->ahead);
        break;
    case CALL_BREADA_GUARDED:
        call->bp = breada_guarded(call->dev, call->block, call->ahead);
        break;
    case CALL_READ_AHEAD:
        read_ahead(call->dev, call->block);
        break;
    case CALL_BWRITE:
        call->status = bwrite(call->bp, IO_SYNC);
        break;
    case CALL_BWRITE_ASYNC:
        call->status = bwrite(call->bp, IO_ASYNC);
        break;
    case CALL_BDWRITE:
        bdwrite(call->bp);
        break;
    case CALL_BSYNC:
        bsync(call->dev);
        break;
    case CALL_BFORGET:
        bforget(call->dev);
        break;
    case CALL_BKEEP:
        call->status = bkeep(call->dev, call->block, &call->bp);
        break;
    case CALL_BUNKEEP:
        bunkeep(call->bp);
        break;
    case CALL_RETURN_TO_USER:
        bio_check_none_held("returned to user mode");
        break;
    }
}

void call_begin(int pid, struct call call) {
    calls[pid] = call;
    sim_start(pid, perform, call_name(call.kind));
}

const struct call *call_of(int pid) {
    return &calls[pid];
}
