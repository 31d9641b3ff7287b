#include "sim/explore/replay.h"

#include "sim/describe.h"

void schedule_print(const struct schedule *schedule) {
    for (int i = 0; i < schedule->length; i++) {
        printf("%s%c%d", i > 0 ? "," : "", schedule->moves[i].kind, schedule->moves[i].number);
    }
}

bool schedule_parse(const char *text, struct schedule *schedule) {
    schedule->length = 0;
    while (*text != '\0') {
        if (schedule->length == SCHEDULE_MOVES_MAX || strchr("pdxi", text[0]) == NULL ||
            text[1] < '0' || text[1] > '9' || (text[2] != ',' && text[2] != '\0')) {
            return false;
        }
        schedule->moves[schedule->length++] = (struct move){(enum move_kind)text[0], text[1] - '0'};
        text += text[2] == ',' ? 3 : 2;
    }
    return true;
}

static bool possible(struct move move) {
    struct move moves[MOVES_MAX];
    int count = world_moves(moves);
    for (int i = 0; i < count; i++) {
        if (moves[i].kind == move.kind && moves[i].number == move.number) {
            return true;
        }
    }
    return false;
}

bool replay(const struct setup *setup, const struct schedule *schedule) {
    world_init(setup, true);
    if (sim_failure() != NULL) {
        return true;
    }
    printf("  the free list starts as: %s\n", describe_free_list());
    for (int i = 0; i < schedule->length; i++) {
        struct move move = schedule->moves[i];
        if (!possible(move)) {
            printf("move %d, %c%d, is not possible here: the code or the set-up has changed\n",
                   i + 1, move.kind, move.number);
            return false;
        }
        if (!world_move(move)) {
            return true;
        }
    }
    struct move moves[MOVES_MAX];
    if (world_moves(moves) == 0) {
        world_check_end();
    }
    return true;
}
