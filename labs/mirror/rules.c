// The handout's task, as rules about what the members and the owners see.
#include "labs/mirror/model.h"

#include "labs/runner/task_says.h"
#include "lib/math.h"

#define ticket_at(place) container_of(place, struct ticket, link)

static const char *name_of(int member) {
    return world.members[member].disk.name;
}

static bool has_started(const struct ticket *ticket) {
    return ticket->progress[0] != NOT_SENT || ticket->progress[1] != NOT_SENT;
}

static bool is_same(const struct request *a, const struct request *b) {
    return a->kind == b->kind && a->sector == b->sector && a->bytes == b->bytes &&
           a->data == b->data;
}

static uint64_t end_of(const struct request *request) {
    return request->sector + request->bytes / SECTOR_SIZE;
}

// Another write that a member has, and that shares a sector with this write; or NULL.
static const struct ticket *rival_of(const struct ticket *ticket) {
    for (const struct member *member = world.members; member < world.members + 2; member++) {
        for (int i = 0; i < member->count && ticket->asked.kind == REQUEST_WRITE; i++) {
            const struct piece *piece = &member->pieces[i];
            if (piece->ticket != ticket && piece->asked.kind == REQUEST_WRITE &&
                max(piece->asked.sector, ticket->asked.sector) <
                    min(end_of(&piece->asked), end_of(&ticket->asked))) {
                return piece->ticket;
            }
        }
    }
    return NULL;
}

void judge_init(void) {
    const struct disk *it = world.mirror;
    const struct disk *a = &world.members[0].disk;
    const struct disk *b = &world.members[1].disk;
    REQUIRE(it != NULL, "mirror_init should give disk_add a struct disk of its own");
    REQUIRE(it->submit != NULL && it->submit != a->submit, "the mirror needs a submit of its own");
    REQUIRE(it->sectors == min(a->sectors, b->sectors),
            "the members have %ju and %ju sectors, so the mirror should not have %ju",
            (uintmax_t)a->sectors, (uintmax_t)b->sectors, (uintmax_t)it->sectors);
    REQUIRE(it->read_only == (a->read_only || b->read_only),
            "the members' read_only is %d and %d, so the mirror's should not be %d", a->read_only,
            b->read_only, it->read_only);
    REQUIRE(it->write_back == (a->write_back || b->write_back),
            "the members' write_back is %d and %d, so the mirror's should not be %d", a->write_back,
            b->write_back, it->write_back);
}

void judge_piece(int member, const struct request *piece, const struct ticket *ticket) {
    const char *name = name_of(member);
    const char *what = describe(ticket);
    REQUIRE(!ticket->is_finished, "%s gets a piece of %s, which is done already", name, what);
    REQUIRE(is_same(piece, &ticket->asked), "the piece of %s has another kind, sector or size",
            what);
    REQUIRE(piece->urgent || !ticket->asked.urgent, "%s is urgent, but its piece is not", what);
    REQUIRE(piece->done != NULL, "the piece of %s has no done", what);
    REQUIRE(member != world.lost, "%s is lost, but gets a piece of %s", name, what);
    REQUIRE(ticket->progress[member] == NOT_SENT, "%s gets a second piece of %s", name, what);
    if (!has_started(ticket)) {
        REQUIRE(world.under_way < MIRROR_DEPTH,
                "%s starts, though MIRROR_DEPTH requests are under way", what);
    } else if (piece->kind == REQUEST_READ) {
        REQUIRE(ticket->progress[!member] != AT_MEMBER && world.suspect == !member,
                "%s goes to both members, but one is enough", what);
    }
    const struct ticket *rival = rival_of(ticket);
    REQUIRE(rival == NULL,
            "%s starts while %s is under way, so the members could do them in "
            "different orders",
            what, describe(rival));
    REQUIRE(world.members[member].count < MIRROR_DEPTH, "%s has too many pieces", name);
}

// The member whose word decides a request's outcome.
static int judge_pieces(const struct ticket *ticket) {
    const char *what = describe(ticket);
    for (int member = 0; member < (int)ARRAY_LENGTH(world.members); member++) {
        REQUIRE(ticket->progress[member] != AT_MEMBER,
                "done is called for %s while %s still has "
                "its piece, and may use its data",
                what, name_of(member));
        REQUIRE(ticket->progress[member] != NOT_SENT || member == world.suspect ||
                    (ticket->asked.kind == REQUEST_READ && has_started(ticket)),
                "done is called for %s, which %s has never seen", what, name_of(member));
    }
    if (ticket->asked.kind != REQUEST_READ) {
        return world.suspect == 0;
    }
    int last = ticket->last_member;
    REQUIRE(last != world.suspect || (ticket->progress[last] == SUCCEEDED && !ticket->is_doubtful),
            "%s should be read again from %s, since %s was lost when its piece ended", what,
            name_of(!last), name_of(last));
    return last;
}

void judge_done(const struct ticket *ticket) {
    REQUIRE(!ticket->is_finished, "done is called twice for %s", describe(ticket));
    REQUIRE(is_same(&ticket->request, &ticket->asked),
            "the mirror has changed the kind, sector, bytes or data of %s", describe(ticket));
    int member = judge_pieces(ticket);
    bool failed = ticket->progress[member] == FAILED;
    REQUIRE(ticket->request.failed == failed,
            "%s %s on %s, which is not lost, so its `failed` "
            "should be %s when done is called",
            describe(ticket), failed ? "failed" : "succeeded", name_of(member),
            failed ? "true" : "false");
}

static void judge_under_way(const struct ticket *ticket) {
    for (int member = 0; member < 2 && ticket->asked.kind != REQUEST_READ; member++) {
        REQUIRE(ticket->progress[member] != NOT_SENT || member == world.suspect,
                "%s has gone to %s, but should go to %s at the same time", describe(ticket),
                name_of(!member), name_of(member));
    }
    REQUIRE(ticket->progress[0] == AT_MEMBER || ticket->progress[1] == AT_MEMBER,
            "no member has a piece of %s any more, but its done has not been called",
            describe(ticket));
}

// Where other harts run, nobody can tell in what order the requests came.
static void judge_queue(void) {
    const struct ticket *waiting = NULL;
    bool has_reason = world.under_way == MIRROR_DEPTH;
    int started = 0;
    list_for_each (link, &world.unfinished) {
        const struct ticket *ticket = ticket_at(link);
        if (has_started(ticket)) {
            REQUIRE(waiting == NULL || world.other_hart != NULL, "%s has overtaken %s",
                    describe(ticket), describe(waiting));
            judge_under_way(ticket);
            started++;
        } else if (waiting == NULL || world.other_hart != NULL) {
            waiting = waiting != NULL ? waiting : ticket;
            has_reason = has_reason || rival_of(ticket) != NULL;
        }
        if (waiting != NULL && started == world.under_way && has_reason) {
            break;
        }
    }
    REQUIRE(waiting == NULL || has_reason,
            "%s should have gone to a member by now: only %d are "
            "under way, and none is a write that it must wait for",
            describe(waiting), started);
}

bool excuses_hurry(const struct ticket *ticket) {
    bool may_need_second_try = ticket->asked.kind == REQUEST_READ && world.suspect != NOBODY &&
                               ticket->progress[world.suspect] != NOT_SENT;
    return ticket->is_owed || ticket->has_waited || may_need_second_try;
}

// Marks the requests that wait. They are the newest, and the earlier of them are marked already.
static void note_waiting(void) {
    for (struct list *link = world.unfinished.prev; link != &world.unfinished; link = link->prev) {
        struct ticket *ticket = ticket_at(link);
        if (has_started(ticket) || ticket->has_waited) {
            break;
        }
        ticket->has_waited = true;
    }
}

static void judge_hurry(void) {
    if (world.hurried == NOBODY || world.may_hurry) {
        return;
    }
    list_for_each (link, &world.unfinished) {
        if (excuses_hurry(ticket_at(link))) {
            return;
        }
    }
    complain(
        "the task says \"%s\", but %s is given NULL or an urgent piece",
        TASK_SAYS("while no request is urgent, has to wait or needs a second try, pass on each "
                  "as not urgent, and send no NULL of your own"),
        name_of(world.hurried));
}

void judge_rest(const bool took_read[2]) {
    judge_queue();
    if (world.other_hart == NULL) {
        note_waiting();
    }
    if (world.judges_hurry) {
        judge_hurry();
    }
    for (int member = 0; member < 2 && world.suspect == NOBODY && !world.other_hart; member++) {
        int here = world.members[member].count;
        int there = world.members[!member].count;
        REQUIRE(!took_read[member] || here <= there + 1,
                "a read should go to the member with fewer "
                "pieces, but went to %s, which now has %d against %d",
                name_of(member), here, there);
    }
    if (ready_at(0) + ready_at(1) == 0) {
        list_for_each (link, &world.unfinished) {
            const struct ticket *ticket = ticket_at(link);
            REQUIRE(!ticket->is_owed,
                    "%s will never finish, though %s: the members hold back every "
                    "piece that they have",
                    describe(ticket),
                    ticket->asked.urgent ? "it is urgent" : "NULL was submitted after it");
        }
    }
}
