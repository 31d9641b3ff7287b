// The tests of core/share.c on the host. Each has a machine of its own.
#include <stdio.h>
#include <stdlib.h>

#include "core/share.h"
#include "labs/runner/bare/bare.h"
#include "labs/runner/task_says.h"
#include "labs/scheduling/machine.h"
#include "sim/chance.h"
#include "tests/host/test.h"

#define USERS_MAX     10
#define WEIGHT_MAX    4
#define PROCESSES_MAX 12 // of one user
#define SLACK         3  // hundredths of the machine
#define MEMORY_MAX    8192
#define WAVE          2100 // users

static struct user {
    uint32_t id;
    int count;
    struct spinner processes[PROCESSES_MAX];
} users[USERS_MAX];
static int user_count;
static int weights; // their sum

// One of that weight, who has not been drawn before.
static uint32_t draw_user(int weight) {
    static uint32_t drawn;
    int thousands = weight > 1 ? weight : chance_between(5, 64);
    return (uint32_t)(1000 * thousands + 50 * chance_below(20)) + drawn++ % 50;
}

static int standing(uint32_t user) {
    return machine_priority(user, 0, 0);
}

static void expect_behind(uint32_t user, uint32_t other, const char *story) {
    if (standing(user) <= standing(other)) {
        fail_msg("%s, so a new process of user %u should have a larger priority number than one of "
                 "user %u, but they have %d and %d",
                 story, user, other, standing(user), standing(other));
    }
}

static struct user *log_in(int weight, int count, int nice, int life) {
    struct user *user = &users[user_count++];
    *user = (struct user){.id = draw_user(weight), .count = count};
    weights += weight;
    for (int i = 0; i < count; i++) {
        user->processes[i] = (struct spinner){user->id, nice, life, 0};
        machine_spawn(&user->processes[i]);
    }
    return user;
}

static long collect_ticks(struct user *user) {
    long ticks = 0;
    for (int i = 0; i < user->count; i++) {
        ticks += user->processes[i].ticks;
        user->processes[i].ticks = 0;
    }
    return ticks;
}

// Lets 5 seconds pass, and judges the next 10.
static void expect_shares(int harts, const char *advice) {
    machine_run(harts, 5 * SECOND);
    for (struct user *user = users; user < users + user_count; user++) {
        collect_ticks(user);
    }
    machine_run(harts, 10 * SECOND);
    long all = 10L * SECOND * harts;
    for (struct user *user = users; user < users + user_count; user++) {
        long due = all * share_weight(user->id) / weights;
        long ticks = collect_ticks(user);
        if (labs(ticks - due) > all * SLACK / 100) {
            fail_msg("of %d users on %d harts, user %u (weight %d of %d, %d processes, nice %d) "
                     "should get %ld of %ld ticks, but gets %ld: %s",
                     user_count, harts, user->id, share_weight(user->id), weights, user->count,
                     user->processes[0].nice, due, all, ticks, advice);
        }
    }
}

TEST(accounts_follow_the_real_user_and_outlive_the_process) {
    chance_start(1);
    uint32_t ids[] = {draw_user(1), 0, 65535, draw_user(1)};
    for (int i = 1; i < 4; i++) {
        machine_charge(ids[i], 20 * i);
    }
    for (int i = 1; i < 4; i++) {
        expect_behind(ids[i], ids[i - 1], "one user's ended process ran 20 ticks more");
    }
}

TEST(accounts_leave_one_users_processes_in_their_order) {
    chance_start(2);
    uint32_t user = draw_user(1);
    for (int round = 0; round < 50; round++) {
        int recent = chance_below(200);
        int nice = chance_between(-20, 19);
        int gap = machine_priority(user, recent, nice) - standing(user);
        if (gap != recent / 2 + 2 * nice) {
            fail_msg("recent_ticks %d and nice %d should add %d to a priority, but add %d", recent,
                     nice, recent / 2 + 2 * nice, gap);
        }
        machine_charge(user, chance_below(8));
    }
}

TEST(accounts_never_outrank_the_kernel) {
    chance_start(3);
    uint32_t ids[] = {draw_user(4), draw_user(1), 0};
    for (int second = 0; second < 20; second++) {
        for (int i = 0; i < 3; i++) {
            int priority = machine_priority(ids[i], 0, -20);
            if (!machine_is_user_priority(priority)) {
                fail_msg("with nice -20, user %u has priority %d, which is not above SLEEP_REASONS",
                         ids[i], priority);
            }
        }
        machine_charge(ids[1], 8 * SECOND);
        machine_decay(1);
    }
}

TEST(decay_halves_for_each_second) {
    chance_start(4);
    for (int seconds = 1; seconds <= 3; seconds++) {
        uint32_t early = draw_user(1);
        uint32_t less = draw_user(1);
        uint32_t more = draw_user(1);
        char story[100];
        snprintf(story, sizeof story, "after share_decay(%d), %d ticks count as 40, between %s",
                 seconds, 40 << seconds, "32 and 48");
        machine_charge(early, 40 << seconds);
        machine_decay(seconds);
        machine_charge(less, 32);
        machine_charge(more, 48);
        expect_behind(early, less, story);
        expect_behind(more, early, story);
    }
}

TEST(decay_after_a_long_rest_leaves_nothing) {
    chance_start(5);
    const uint64_t rests[] = {31, 32, 33, 64, 65, 256, 1ULL << 32};
    for (size_t i = 0; i < sizeof rests / sizeof *rests; i++) {
        uint32_t user = draw_user(1);
        machine_charge(user, 200);
        machine_decay(rests[i]);
        if (standing(user) != standing(draw_user(1))) {
            fail_msg("after share_decay(%llu) a user should stand as a new one does: what does C "
                     "make of so long a shift?",
                     (unsigned long long)rests[i]);
        }
    }
}

// No account can grow larger than that of a user who has had all eight harts for some seconds.
TEST(decay_leaves_room_for_the_ticks_of_eight_harts) {
    chance_start(19);
    for (int weight = 1; weight <= WEIGHT_MAX; weight++) {
        uint32_t user = draw_user(weight);
        for (int second = 0; second < 6; second++) {
            machine_decay(1);
            for (int ticks = 0; ticks < 8 * SECOND; ticks += 10) {
                int before = standing(user);
                machine_charge(user, 10);
                if (standing(user) <= before) {
                    fail_msg(
                        "the task says \"%s\", but user %u runs 800 ticks a second for %d "
                        "seconds and then %d ticks, and 10 more take the priority from %d to %d",
                        TASK_SAYS("The more a user has been charged, the larger the priority"),
                        user, second, ticks, before, standing(user));
                }
            }
        }
        int gap = machine_priority(user, 0, 19) - standing(user);
        if (gap != 2 * 19) {
            fail_msg("for a user who has had eight harts, nice 19 should add 38, but adds %d", gap);
        }
    }
}

TEST(shares_are_equal_however_many_processes) {
    chance_start(6);
    log_in(1, 1, 0, FOREVER);
    log_in(1, PROCESSES_MAX, 0, FOREVER);
    expect_shares(1, "does a user's time count for far more than a process's own?");
}

TEST(shares_are_equal_on_several_harts) {
    chance_start(7);
    int harts = chance_between(5, 8);
    log_in(1, (harts + 1) / 2 + 1, 0, FOREVER);
    log_in(1, PROCESSES_MAX, 0, FOREVER);
    log_in(1, chance_between(harts, PROCESSES_MAX), 0, FOREVER);
    expect_shares(harts, "can an account hold the ticks of all harts?");
}

TEST(shares_are_equal_for_two_on_eight_harts) {
    chance_start(17);
    log_in(1, 5, 0, FOREVER);
    log_in(1, PROCESSES_MAX, 0, FOREVER);
    expect_shares(8, "can an account hold the ticks of four harts, second after second?");
}

TEST(shares_are_equal_for_many_users) {
    chance_start(18);
    for (int i = 0; i < USERS_MAX; i++) {
        log_in(1, i < USERS_MAX - 1 ? 1 : PROCESSES_MAX, 0, FOREVER);
    }
    expect_shares(1, "is there an account for each of them?");
}

TEST(shares_settle_when_a_user_comes_late) {
    chance_start(8);
    log_in(1, chance_between(1, 6), 0, FOREVER);
    machine_run(1, chance_between(20, 30) * SECOND);
    log_in(1, chance_between(1, 6), 0, FOREVER);
    expect_shares(1, "the first ran alone until 5 seconds before; has that been forgotten?");
}

TEST(weights_divide_the_machine) {
    chance_start(9);
    for (int weight = 1; weight <= WEIGHT_MAX; weight++) {
        log_in(weight, chance_between(1, 8), 0, FOREVER);
    }
    expect_shares(1, "look at how share_weight is used, and at what a division rounds away");
}

TEST(weights_hold_on_several_harts) {
    chance_start(13);
    int harts = chance_between(2, 8);
    for (int i = 0; i < 4; i++) {
        log_in(chance_between(1, 4), chance_between(harts, PROCESSES_MAX), 0, FOREVER);
    }
    expect_shares(harts, "can an account hold the ticks of all harts, whatever its weight?");
}

TEST(tricks_with_nice_gain_nothing) {
    chance_start(10);
    log_in(4, PROCESSES_MAX, -20, FOREVER);
    log_in(4, 1, 19, FOREVER);
    expect_shares(1, "nice spans 78 points of priority; how many ticks of a user is that worth?");
}

TEST(tricks_with_short_lives_gain_nothing) {
    chance_start(11);
    log_in(1, chance_between(1, 4), 0, chance_between(1, 4));
    log_in(1, 1, 0, FOREVER);
    expect_shares(1, "one user's processes exit after a few ticks; does their time still count?");
}

TEST(tricks_together_gain_nothing) {
    chance_start(14);
    int harts = chance_between(1, 4);
    for (int i = 0; i < 4; i++) {
        log_in(chance_between(1, 4), chance_between(harts, 8), chance_between(-20, 19),
               i % 2 == 0 ? FOREVER : chance_between(1, 20));
    }
    expect_shares(harts, "two of the users' processes are short-lived, and all have nice values");
}

TEST(crowds_of_users_fit_in_little_memory) {
    chance_start(12);
    uint32_t busy[8] = {0, 65535};
    for (int i = 2; i < 8; i++) {
        busy[i] = 100 * i + chance_below(100);
    }
    uint32_t passer_by = 5000;
    for (int i = 0; i < 8; i++) {
        machine_charge(busy[i], 50);
        for (int count = chance_between(400, 600); count > 0; count--) {
            machine_charge(passer_by++, 1);
        }
    }
    machine_charge(1999, 10);
    for (int i = 0; i < 8; i++) {
        expect_behind(busy[i], 1999, "amid thousands who ran 1 tick, one ran 50 and another 10");
    }
    expect_behind(1999, 1998, "after thousands who ran 1 tick, one ran 10 and another none");
    size_t bytes = bare_memory("build/sim/hosted/kernel/core/share.o");
    if (bytes > MEMORY_MAX) {
        fail_msg("share.c may keep %d bytes, but keeps %zu", MEMORY_MAX, bytes);
    }
}

// Each wave has more users than a table has room for, unless an account takes under 4 bytes.
TEST(crowds_give_up_every_account_in_turn) {
    chance_start(20);
    uint32_t early[WAVE] = {0, 65535};
    for (int i = 2; i < WAVE; i++) {
        early[i] = 2000 + 2 * i; // of every weight
    }
    for (int i = 0; i < WAVE; i++) {
        machine_charge(early[i], 2 * share_weight(early[i]));
    }
    uint32_t late = (uint32_t)chance_between(10000, 60000);
    for (int i = 0; i < WAVE; i++) {
        machine_charge(late + i, 10);
    }

    // The early users go first, since an answer may open an account for whoever is asked about.
    int kept = -1;
    for (int i = 0; i < WAVE; i++) {
        if (standing(early[i]) != standing(1000 * share_weight(early[i]) + 1)) {
            kept = i;
        }
    }
    for (int i = 0; i < WAVE && kept >= 0; i++) {
        if (standing(late + i) == standing(1)) {
            fail_msg(
                "the task says \"%s\", but %d users run a few ticks each, and then as many run "
                "10. User %u, who ran 10, is forgotten, and user %u, who ran %d, is not",
                TASK_SAYS("forget the one who has least counting against them"), WAVE, late + i,
                early[kept], 2 * share_weight(early[kept]));
        }
    }
}

// The ticks are odd for some users and even for others, so that a halving cannot hide one.
TEST(crowds_pass_no_debt_to_a_newcomer) {
    chance_start(16);
    uint32_t old = (uint32_t)chance_between(1, 990);
    for (int i = 0; i < 2; i++) {
        machine_charge(old + i, 40 + i);
    }
    for (int i = 0; i < WAVE; i++) {
        machine_charge(2000 + i, 9);
    }
    for (int i = 0; i < 2; i++) {
        uint32_t new = old + 1000 + i;
        machine_charge(new, 40 + i);
        if (standing(new) != standing(old + i)) {
            fail_msg("the task says \"%s\", but user %u runs %d ticks, thousands run 9, and the "
                     "new user %u runs %d. The two then have priorities %d and %d",
                     TASK_SAYS("The new user starts from nothing"), old + i, 40 + i, new, 40 + i,
                     standing(old + i), standing(new));
        }
    }
}
