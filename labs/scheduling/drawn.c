// Charges and decays that are drawn from the seed. After each, the users' priorities are compared
// with what the task says of their ticks. Any scale and any rounding will do.
#include "abi/limits.h"
#include "core/share.h"
#include "labs/runner/scenario.h"
#include "labs/scheduling/machine.h"
#include "sim/chance.h"
#include "tests/host/test.h"

#define USERS_MAX  1200
#define WEIGHT_MAX 4
#define TICKS_MAX  (8 * SECOND) // of one user in one second
#define LONG_REST  31           // seconds, after which nothing is left
#define RECENT_MAX (2 * SECOND)

static struct user {
    uint32_t id;
    int least; // the ticks that count against it, if each halving rounds down
    int most;  // and if each rounds up
    int ticks_this_second;
    uint64_t rest; // seconds since its last tick
    int priority;  // of a new process, after the last step
} users[USERS_MAX];

static int user_count;
static bool has_decay;   // whether this scenario's time passes
static bool has_decayed; // whether it has yet

// By weight, a user who never runs, and that user's priority after the last step.
static const uint32_t strangers[] = {0, 1998, 2998, 3998, 4998};
static int new_priorities[1 + WEIGHT_MAX];

static int weight_of(const struct user *user) {
    return share_weight(user->id);
}

// The book's formula halves a user's ticks, and they may be divided by the weight too. So a smaller
// difference than this need not show.
static int margin_of(const struct user *user) {
    return 2 * weight_of(user);
}

static void charge(struct user *user, int ticks) {
    machine_charge(user->id, ticks);
    user->least += ticks;
    user->most += ticks;
    user->ticks_this_second += ticks;
    user->rest = 0;
}

static void decay(uint64_t seconds) {
    machine_decay(seconds);
    has_decayed = true;
    for (struct user *user = users; user < users + user_count; user++) {
        user->ticks_this_second = 0;
        user->rest += seconds;
        for (uint64_t second = 0; second < seconds && second < LONG_REST; second++) {
            user->least /= 2;
            user->most -= user->most / 2;
        }
        if (user->rest >= LONG_REST) {
            user->most = 0;
        }
    }
}

// The strangers go first, since an answer may open an account for whoever is asked about.
static void read_priorities(void) {
    for (int weight = 1; weight <= WEIGHT_MAX; weight++) {
        new_priorities[weight] = machine_priority(strangers[weight], 0, 0);
    }
    for (struct user *user = users; user < users + user_count; user++) {
        user->priority = machine_priority(user->id, 0, 0);
    }
}

static bool stands_as_new(const struct user *user) {
    return user->priority == new_priorities[weight_of(user)];
}

static void judge_order(void) {
    const char *rule =
        TASK_SAYS("The more a user has been charged, the larger the priority number");
    if (has_decayed) {
        rule = TASK_SAYS("With each second, what a user was charged counts half as much");
    }
    for (const struct user *a = users; a < users + user_count; a++) {
        for (const struct user *b = users; b < users + user_count; b++) {
            if (a->priority <= b->priority && a->least >= b->most + margin_of(a) &&
                weight_of(a) == weight_of(b)) {
                scenario_fail(rule,
                              "user %u, with %d ticks to count, has priority %d, and user %u, "
                              "with %d, has %d",
                              a->id, a->least, a->priority, b->id, b->most, b->priority);
            }
        }
    }
}

static void judge_user(const struct user *user) {
    if (user->most == 0 && !stands_as_new(user)) {
        scenario_fail(has_decayed ? TASK_SAYS("from 31 seconds up, none of it is left")
                                  : TASK_SAYS("Charge each tick to the task's real user"),
                      "user %u, with no ticks to count, has priority %d, unlike a new user",
                      user->id, user->priority);
    }
    int recent = chance_below(2) == 0 ? chance_below(4) : chance_below(RECENT_MAX);
    int nice = chance_below(2) == 0 ? -20 : chance_between(-20, 19);
    int priority = machine_priority(user->id, recent, nice);
    if (priority - user->priority != recent / 2 + 2 * nice) {
        scenario_fail(TASK_SAYS("recent_ticks and nice must make exactly the difference that they "
                                "make now"),
                      "for user %u, recent_ticks %d and nice %d add %d in place of %d", user->id,
                      recent, nice, priority - user->priority, recent / 2 + 2 * nice);
    }
    if (!machine_is_user_priority(priority)) {
        scenario_fail(TASK_SAYS("Every priority must be above SLEEP_REASONS"),
                      "user %u has %d with nice %d", user->id, priority, nice);
    }
}

static uint64_t draw_seconds(void) {
    static const uint64_t rests[] = {2,  2,  3,  4,   5,     8,          30,
                                     31, 32, 64, 257, 65537, 1ULL << 31, (1ULL << 32) + 1};
    return chance_below(4) == 0 ? ONE_OF(rests) : 1;
}

// A few users.

// Their ids are at the edges of their weights, and many are alike in their low bits.
static void begin_with_few(int number) {
    static const uint32_t light[] = {0, 65535, 32768, 1, 256, 1999, 5000, 128, 32767, 255, 16384};
    static const uint32_t offsets[] = {0, 999, 512, 256};
    user_count = 3 + number % 9;
    int first = chance_below(11);
    for (int i = 0; i < user_count; i++) {
        users[i].id = light[(first + i) % 11];
        if (number % 2 == 1 && i < 4) {
            users[i].id = 1000 * (2 + number % 3) + offsets[i];
        }
    }
}

// A charge often brings its user just past another, or to just short of one.
static void charge_one_of_few(void) {
    struct user *user = &users[chance_below(user_count)];
    const struct user *other = &users[chance_below(user_count)];
    const int amounts[] = {1,
                           chance_between(1, 30),
                           chance_between(1, TICKS_MAX),
                           TICKS_MAX,
                           other->most + margin_of(user) - user->least,
                           other->most + margin_of(user) - user->least,
                           other->least - margin_of(user) - user->most};
    int ticks = ONE_OF(amounts);
    if (ticks > 0 && user->ticks_this_second + ticks <= TICKS_MAX) {
        scenario_tell("user %u runs %d ticks", user->id, ticks);
        charge(user, ticks);
    }
}

static void step_with_few(void) {
    if (has_decay && chance_below(60) == 0) {
        scenario_tell("share_decay(1), %d times", LONG_REST);
        for (int second = 0; second < LONG_REST; second++) {
            decay(1);
        }
    } else if (has_decay && chance_below(4) == 0) {
        uint64_t seconds = draw_seconds();
        scenario_tell("share_decay(%ju)", (uintmax_t)seconds);
        decay(seconds);
    } else {
        charge_one_of_few();
    }
    read_priorities();
    judge_order();
    for (const struct user *user = users; user < users + user_count; user++) {
        judge_user(user);
    }
}

TEST(accounts_in_drawn_scenarios) {
    scenarios_run((struct scenarios){.count = 18, .steps = 30, begin_with_few, step_with_few});
}

TEST(decay_in_drawn_scenarios) {
    has_decay = true;
    scenarios_run((struct scenarios){.count = 12, .steps = 120, begin_with_few, step_with_few});
}

// A crowd. Here `users` has only those who may be remembered.

#define FORGET_LEAST                                                                               \
    TASK_SAYS("When a new user must be charged and you have no room, forget the one who has "      \
              "least")

static uint32_t stride; // between the ids of newcomers
static int ticks_least; // that a newcomer runs

// The ids never repeat. One in eight has a weight above 1.
static struct user *add_user(void) {
    static uint32_t made;
    made++;
    uint32_t per_lap = 60000 / stride; // each lap of the range begins one higher
    uint32_t id = 5000 + made % per_lap * stride + made / per_lap;
    if (made % 8 == 0) {
        id = 2000 + 1000 * (made / 8 % 3) + made / 8;
    }
    users[user_count] = (struct user){.id = id};
    return &users[user_count++];
}

static bool is_forgotten(const struct user *user) {
    return user->least >= margin_of(user) && stands_as_new(user);
}

// Fails if another user is remembered who had less, however weights are taken. The one who has just
// been charged does not count, since room was made before that.
static void judge_victim(const struct user *victim, const struct user *charged) {
    const struct user *fewer_ticks = NULL;
    bool has_lighter = false;
    for (const struct user *user = users; user < users + user_count; user++) {
        int most = user->most + margin_of(user);
        bool is_fewer = most <= victim->least;
        bool is_lighter = most * weight_of(victim) <= victim->least * weight_of(user);
        if (user != charged && (is_fewer || is_lighter) && !stands_as_new(user)) {
            fewer_ticks = is_fewer ? user : fewer_ticks;
            has_lighter |= is_lighter;
        }
    }
    if (fewer_ticks != NULL && has_lighter) {
        scenario_fail(FORGET_LEAST, "user %u, with %d ticks, is forgotten, and %u, with %d, is not",
                      victim->id, victim->least, fewer_ticks->id, fewer_ticks->most);
    }
}

// Takes out of `users` those who have been forgotten.
static void drop_forgotten(void) {
    int kept = 0;
    for (const struct user *user = users; user < users + user_count; user++) {
        if (user->most > 0 && !is_forgotten(user)) {
            users[kept++] = *user;
        }
    }
    user_count = kept;
}

// `charged` is the user who has just run, or NULL.
static void judge_crowd(const struct user *charged) {
    read_priorities();
    for (const struct user *user = users; user < users + user_count; user++) {
        if (is_forgotten(user) && user_count < PROC_MAX) {
            scenario_fail(TASK_SAYS("Have room for at least PROC_MAX users, whatever their ids"),
                          "user %u, with %d ticks, is forgotten among %d", user->id, user->least,
                          user_count);
        }
        if (is_forgotten(user)) {
            judge_victim(user, charged);
        }
    }
    for (struct user *user = users; user < users + user_count; user++) {
        if (user->least < margin_of(user)) {
            user->least = 0; // it may have been forgotten unseen
        }
    }
    drop_forgotten();
    judge_order();
}

// The first users nearly fill a table of one of the likely sizes.
static void begin_with_crowd(int number) {
    static const int sizes[] = {PROC_MAX, PROC_MAX, PROC_MAX, 256, 512, 1024};
    static const uint32_t strides[] = {1, 7, 128, 256, 1024};
    stride = ONE_OF(strides);

    // This test does not need step 2, so time passes only if that has been done.
    struct user *first = add_user();
    scenario_tell("user %u runs %d ticks, and share_decay(1)", first->id, SECOND);
    charge(first, SECOND);
    int before = machine_priority(first->id, 0, 0);
    machine_decay(1);
    has_decay = machine_priority(first->id, 0, 0) != before;
    if (has_decay) {
        first->least = first->most = SECOND / 2;
    }

    ticks_least = number == 1 ? 3 * SECOND : 10;
    scenario_tell("%d users run from %d to %d ticks each", sizes[number] - 3, ticks_least,
                  ticks_least + 40);
    while (user_count < sizes[number] - 3) {
        charge(add_user(), ticks_least + chance_below(41));
    }
    if (user_count > PROC_MAX) {
        read_priorities();
        drop_forgotten();
    }
    judge_crowd(NULL);
}

static void step_with_crowd(void) {
    int kind = chance_below(30);
    if (kind == 0 && has_decay) {
        scenario_tell("share_decay(1)");
        decay(1);
        judge_crowd(NULL);
        return;
    }
    struct user *user = kind < 10 && user_count > 0 ? &users[chance_below(user_count)] : add_user();
    int ticks = ticks_least + chance_below(41);
    if (user->ticks_this_second + ticks <= TICKS_MAX) {
        scenario_tell("%suser %u runs %d ticks", user->most == 0 ? "the new " : "", user->id,
                      ticks);
        charge(user, ticks);
        judge_crowd(user);
    }
}

TEST(crowds_in_drawn_scenarios) {
    scenarios_run((struct scenarios){.count = 6, .steps = 40, begin_with_crowd, step_with_crowd});
}

// Just PROC_MAX users, whose ids are evenly spaced. A hash table may put them all in one place.

static void charge_spaced_users(int number) {
    static const uint32_t strides[] = {1, 64, 127, 128, 131, 251, 256, 257, 509, 512};
    uint32_t apart = strides[number];
    uint32_t first = number % 2 == 0 ? 65535 - (PROC_MAX - 1) * apart : 0;
    scenario_tell("the %d users %u, %u, %u and so on run 20 ticks each", PROC_MAX, first,
                  first + apart, first + 2 * apart);
    for (int i = 0; i < PROC_MAX; i++) {
        machine_charge(first + i * apart, 20);
    }

    // Users of one weight must all stand alike. The first of each sets the standard.
    int due[1 + WEIGHT_MAX] = {0};
    for (int i = 0; i < PROC_MAX; i++) {
        uint32_t id = first + i * apart;
        int priority = machine_priority(id, 0, 0);
        int weight = share_weight(id);
        if (due[weight] == 0) {
            due[weight] = priority;
        }
        if (priority != due[weight]) {
            scenario_fail(TASK_SAYS("Have room for at least PROC_MAX users, whatever their ids"),
                          "user %u has priority %d, and an earlier one of that weight has %d", id,
                          priority, due[weight]);
        }
    }
}

TEST(crowds_have_room_for_a_user_in_each_process) {
    scenarios_run((struct scenarios){.count = 10, .begin = charge_spaced_users});
}
