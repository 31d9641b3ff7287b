#include "sim/explore/search.h"

#include "sim/chance.h"

#define STATE_BYTES_MAX ((size_t)256 * 1024)
#define FIRST_SLOTS     1024
#define HASH_LANES      4
#define HASH_STRIDE     (HASH_LANES * sizeof(uint64_t))

// A state that has been met. It has no schedules while it is on the path being searched.
struct slot {
    uint64_t hash; // 0 in an empty slot
    double schedules;
};

static struct slot *slots;
static size_t slot_count; // a power of two
static uint64_t states_max;
static struct result *result;

static void *allocate(size_t count, size_t size) {
    void *memory = calloc(count, size);
    if (memory == NULL) {
        fputs("explore: out of memory (try a smaller set-up, or a lower --states)\n", stderr);
        exit(2);
    }
    return memory;
}

static struct slot *slot_for(uint64_t hash) {
    size_t i = hash & (slot_count - 1);
    while (slots[i].hash != 0 && slots[i].hash != hash) {
        i = (i + 1) & (slot_count - 1);
    }
    return &slots[i];
}

static void grow(void) {
    struct slot *old = slots;
    size_t old_count = slot_count;
    slot_count *= 2;
    slots = allocate(slot_count, sizeof *slots);
    for (size_t i = 0; i < old_count; i++) {
        if (old[i].hash != 0) {
            *slot_for(old[i].hash) = old[i];
        }
    }
    free(old);
}

static uint64_t mix(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * 0x9e3779b97f4a7c15;
    return hash ^ hash >> 32;
}

// Pads the state with zeros. Independent lanes let the processor overlap the multiplications.
static uint64_t hash_state(uint8_t *state, size_t bytes) {
    memset(state + bytes, 0, HASH_STRIDE);
    uint64_t lanes[HASH_LANES] = {1, 2, 3, 4};
    for (size_t at = 0; at < bytes; at += HASH_STRIDE) {
        uint64_t words[HASH_LANES];
        memcpy(words, state + at, sizeof words);
        lanes[0] = mix(lanes[0], words[0]);
        lanes[1] = mix(lanes[1], words[1]);
        lanes[2] = mix(lanes[2], words[2]);
        lanes[3] = mix(lanes[3], words[3]);
    }
    uint64_t hash = bytes;
    for (int i = 0; i < HASH_LANES; i++) {
        hash = mix(mix(hash, lanes[i]), 0);
    }
    return hash != 0 ? hash : 1;
}

// Saves or restores the state at this depth of the path. Returns its hash when saving.
static uint64_t copy_state(int depth, bool restoring) {
    static uint8_t *saved[SCHEDULE_MOVES_MAX + 1];
    if (saved[depth] == NULL) {
        saved[depth] = allocate(1, STATE_BYTES_MAX + HASH_STRIDE);
    }
    struct state_cursor cursor = {saved[depth], saved[depth] + STATE_BYTES_MAX, restoring};
    world_copy_state(&cursor);
    return restoring ? 0 : hash_state(saved[depth], (size_t)(cursor.at - saved[depth]));
}

static bool stopped(void) {
    return sim_failure() != NULL || result->states > states_max;
}

static double visit(int depth);

// The count of schedules from a new state, which is saved at this depth.
static double expand(int depth) {
    struct move moves[MOVES_MAX];
    int count = world_moves(moves);
    if (count == 0) {
        world_check_end();
        return 1;
    }
    double schedules = 0;
    for (int i = 0; i < count && !stopped(); i++) {
        if (i > 0) {
            copy_state(depth, true);
        }
        result->failed.moves[depth] = moves[i];
        result->failed.length = depth + 1;
        if (world_move(moves[i])) {
            schedules += visit(depth + 1);
        }
    }
    return schedules;
}

// Every program is finite, so a schedule that meets a state twice could go on for ever.
static double visit(int depth) {
    uint64_t hash = copy_state(depth, false);
    struct slot *slot = slot_for(hash);
    if (slot->hash == hash && slot->schedules > 0) {
        return slot->schedules;
    }
    if (slot->hash == hash || depth == SCHEDULE_MOVES_MAX) {
        sim_fail("livelock: this schedule can go round for ever, and no process ends");
        return 0;
    }
    slot->hash = hash;
    if (++result->states > slot_count / 4 * 3) {
        grow();
    }
    double schedules = expand(depth);
    slot_for(hash)->schedules = schedules;
    return schedules;
}

void search(const struct setup *setup, uint64_t limit, struct result *out) {
    result = out;
    result->states = 0;
    result->failed.length = 0;
    states_max = limit;
    slot_count = FIRST_SLOTS;
    slots = allocate(slot_count, sizeof *slots);
    world_init(setup, false);
    result->schedules = stopped() ? 0 : visit(0);
    free(slots);
    if (sim_failure() != NULL) {
        result->verdict = VERDICT_FAILED;
    } else {
        result->verdict = stopped() ? VERDICT_TOO_LARGE : VERDICT_PASSED;
    }
}

// Staying with one task for a while reaches the schedules in which another falls far behind.
static void wander(struct schedule *schedule) {
    int patience = chance_between(1, 8);
    struct move moves[MOVES_MAX];
    schedule->length = 0;
    for (int count, chosen = 0; (count = world_moves(moves)) > 0;) {
        if (schedule->length == SCHEDULE_MOVES_MAX) {
            sim_fail("livelock: this schedule can go round for ever, and no process ends");
            return;
        }
        chosen = chosen < count && chance_below(patience) > 0 ? chosen : chance_below(count);
        schedule->moves[schedule->length++] = moves[chosen];
        if (!world_move(moves[chosen])) {
            return;
        }
    }
    world_check_end();
}

void search_sample(const struct setup *setup, int count, struct result *out) {
    chance_start(0);
    world_init(setup, false);
    copy_state(0, false);
    for (out->schedules = 0; out->schedules < count && sim_failure() == NULL; out->schedules++) {
        copy_state(0, true);
        wander(&out->failed);
    }
    out->verdict = sim_failure() != NULL ? VERDICT_FAILED : VERDICT_PASSED;
}
