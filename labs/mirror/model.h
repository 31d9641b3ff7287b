// The world round kernel/dev/mirror.c on the host: two members below it, and the owners of requests
// above. model.c makes things happen, and rules.c judges what the mirror does about them.
#pragma once

#include "dev/mirror.h"

#define NOBODY (-1) // in place of a member

enum progress { NOT_SENT, AT_MEMBER, SUCCEEDED, FAILED };

// A request to the mirror, and what has become of it.
struct ticket {
    struct request request;
    struct request asked; // as it was submitted
    int number;
    struct list link; // in world.unfinished, and then among the spare tickets
    bool is_finished;
    bool is_owed;     // it must finish with no further call of submit
    bool is_accepted; // its call of submit has returned
    bool has_waited;  // a call into the mirror has left it in the queue
    enum progress progress[2];
    int last_member;  // to be given a piece of it
    bool is_doubtful; // a lost member finished that piece
};

struct member {
    struct disk disk;
    struct piece {
        struct request *request;
        struct request asked;
        struct ticket *ticket;
        bool is_held;
    } pieces[MIRROR_DEPTH];
    int count;
    bool in_handler;
};

extern struct world {
    struct member members[2];
    struct disk *mirror;
    struct list unfinished; // tickets, oldest first
    int unfinished_count;
    int under_way;
    long accesses; // how many loads and stores the mirror has made

    // The first member to fail a piece. It is the suspect from then on, and is lost once every call
    // into the mirror that was in progress has returned.
    int suspect;
    int lost;

    // These two cover the calls into the mirror that are in progress. The first is a member that
    // has been made to start pieces, by NULL or an urgent one; or NOBODY. The second says whether
    // anything has happened that allows that.
    int hurried;
    bool may_hurry;
    bool judges_hurry; // whether they are compared, which is not done where other harts have run

    // If set, it is called as another hart between any two steps that no spinlock guards.
    void (*other_hart)(void);

    // If set, an owner calls it from `done`.
    void (*on_done)(void);
} world;

// model.c

// Draws the members' sizes and flags, and calls mirror_init.
void power_on(void);

struct request *new_request(enum request_kind kind, uint64_t sector, int sectors, bool urgent);

// A chain of new requests, or NULL.
void submit(struct request *requests);

// How many of a member's pieces are not held back. They come first.
int ready_at(int member);

// The member's interrupt handler finishes one of those.
void finish(int member, int index, bool failed);

// Adds a line to the story that a failure prints.
void tell(const char *format, ...) __attribute__((format(printf, 1, 2)));

// As in "request 7 (write, sectors 8-9)". The text lasts for two more calls.
const char *describe(const struct ticket *ticket);

#define REQUIRE(condition, ...) ((condition) ? (void)0 : complain(__VA_ARGS__))
_Noreturn void complain(const char *format, ...) __attribute__((format(printf, 1, 2)));

// rules.c

void judge_init(void);

// The mirror gives a member a piece.
void judge_piece(int member, const struct request *piece, const struct ticket *ticket);

// Whether step 5 lets the mirror start pieces that are not urgent, for this request's sake.
bool excuses_hurry(const struct ticket *ticket);

// It calls a request's `done`.
void judge_done(const struct ticket *ticket);

// Every call into it has returned. `took_read` says which members were given a read meanwhile.
void judge_rest(const bool took_read[2]);
