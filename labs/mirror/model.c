// The two member disks, and the owners of requests, as the mirror sees them in the host's tests.
// See model.h.
#include "labs/mirror/model.h"

#include <stdio.h>
#include <string.h>

#include "labs/runner/bare/bare.h"
#include "labs/runner/watch.h"
#include "sim/chance.h"
#include "sim/crash.h"
#include "tests/host/test.h"

#define TICKETS_MAX 71000
#define STORY_LINES 30
#define STEPS_MAX   3000000 // in one call into the mirror, with all that interrupts it
#define CALLS_MAX   3       // in progress at once, before other harts keep out

// A mirror may walk along its queue for each request of a chain, so a long one gets more steps.
#define LONG_CHAIN_MIN   1000
#define LONG_CHAIN_STEPS 30000000

struct world world = {
    .unfinished = LIST_EMPTY(world.unfinished), .suspect = NOBODY, .lost = NOBODY};

static struct ticket tickets[TICKETS_MAX];
static char data[TICKETS_MAX]; // its address tells whose piece a piece is
static struct list spare = LIST_EMPTY(spare);
static struct request stale; // where `next` points when it means nothing

static int calls;             // into the mirror, that have not returned
static bool took_read[2];     // whether each member has been given a read during those calls
static bool has_raced;        // another hart has run in the middle of a call
static int messages;          // how many the mirror has printed
static bool suspect_is_named; // one of them had the name of the member that failed
static bool both_have_failed;

// The last lines that `tell` was given, in a ring, and how many there have been in all.
static char story[STORY_LINES][120];
static int told;

void tell(const char *format, ...) {
    char *line = story[told % STORY_LINES];
    told++;
    int indent = snprintf(line, sizeof story[0], "%*s", 4 * calls, "");
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line + indent, sizeof story[0] - indent, format, arguments);
    va_end(arguments);
}

void complain(const char *format, ...) {
    puts("The last events. What is indented happened during the call above it.");
    int oldest = told > STORY_LINES ? told - STORY_LINES : 0;
    for (int i = oldest; i < told; i++) {
        printf("%6d  %s\n", i + 1, story[i % STORY_LINES]);
    }
    fflush(stdout);
    char message[400];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    crash_record(message);
    fail_msg("%s%s", message,
             has_raced ? " (other harts have run meanwhile: look at your locks)" : "");
    __builtin_abort();
}

const char *describe(const struct ticket *ticket) {
    static char texts[3][80];
    static int turn;
    char *text = texts[turn % 3];
    turn++;
    const struct request *asked = &ticket->asked;
    const char *pace = asked->urgent ? "" : ", not urgent";
    unsigned long long first = asked->sector;
    if (asked->kind == REQUEST_FLUSH) {
        snprintf(text, sizeof texts[0], "request %d (flush%s)", ticket->number, pace);
    } else {
        snprintf(text, sizeof texts[0], "request %d (%s, sectors %llu-%llu%s)", ticket->number,
                 asked->kind == REQUEST_READ ? "read" : "write", first,
                 first + asked->bytes / SECTOR_SIZE - 1, pace);
    }
    return text;
}

// Calls into the mirror.

// Runs another hart, if the test has one and no spinlock keeps it out.
static void let_others_in(void) {
    if (world.other_hart != NULL && calls < CALLS_MAX && bare_locks_held() == 0) {
        has_raced = true;
        world.other_hart();
    }
}

// Comes before each call into the mirror.
static void enter(void) {
    if (calls == 0) {
        bare_allow(STEPS_MAX);
        took_read[0] = false;
        took_read[1] = false;
        world.hurried = NOBODY;
        world.may_hurry = false;
    }
    calls++;
}

// Comes after each call into the mirror. When no call is left in progress, the mirror should have
// done all that it can, so its state is judged.
static void leave(const char *function) {
    REQUIRE(bare_locks_held() == 0, "%s returns with a spinlock held", function);
    calls--;
    if (calls == 0) {
        REQUIRE(world.suspect == NOBODY || suspect_is_named,
                "%s has failed, so print_message should say that it is lost, by its name",
                world.members[world.suspect].disk.name);
        world.lost = world.suspect;
        judge_rest(took_read);
    }
}

// The owners of requests.

// The `done` of every request that is given to the mirror.
static void owner_done(struct request *request) {
    struct ticket *ticket = container_of(request, struct ticket, request);
    REQUIRE(ticket >= tickets && ticket < tickets + TICKETS_MAX,
            "a request's done should be given that request, and not a piece or a copy");
    tell("%s is done, and has %s", describe(ticket), request->failed ? "failed" : "succeeded");
    REQUIRE(bare_locks_held() == 0, "done is called for %s with a spinlock held", describe(ticket));
    judge_done(ticket);
    world.may_hurry |= excuses_hurry(ticket);
    ticket->is_finished = true;
    request->next = &stale;
    list_remove(&ticket->link);
    list_add_head(&spare, &ticket->link);
    world.unfinished_count--;
    if (world.on_done != NULL) {
        world.on_done();
    }
}

// A new request reuses the memory of the one that finished last. That shows up a mirror that keeps
// a pointer to a finished request.
struct request *new_request(enum request_kind kind, uint64_t sector, int sectors, bool urgent) {
    static int made; // requests so far
    static int used; // elements of `tickets`
    struct ticket *ticket = &tickets[used];
    if (list_empty(&spare)) {
        used++;
        assert_true(used < TICKETS_MAX);
    } else {
        ticket = container_of(spare.next, struct ticket, link);
        list_remove(&ticket->link);
    }

    // `failed` and `attempts` start as rubbish, which the mirror must not rely on.
    struct request asked = {.kind = kind,
                            .bytes = (uint32_t)sectors * SECTOR_SIZE,
                            .sector = sector,
                            .data = &data[ticket - tickets],
                            .done = owner_done,
                            .urgent = urgent,
                            .failed = chance_below(2),
                            .attempts = chance_below(5)};
    made++;
    *ticket = (struct ticket){.request = asked, .asked = asked, .number = made, .is_owed = urgent};
    list_add_tail(&world.unfinished, &ticket->link);
    world.unfinished_count++;
    return &ticket->request;
}

void submit(struct request *requests) {
    // The requests of this chain have the numbers from `first` to `last`.
    int first = 1;
    int last = 0;
    if (requests != NULL) {
        first = container_of(requests, struct ticket, request)->number;
    }
    for (struct request *request = requests; request != NULL; request = request->next) {
        struct ticket *ticket = container_of(request, struct ticket, request);
        tell("%s %s", request == requests ? "submit:" : "   then", describe(ticket));
        last = ticket->number;
    }

    // After a submit of NULL, no request that was accepted before may be held back any longer.
    if (requests == NULL) {
        tell("submit: NULL");
        list_for_each (link, &world.unfinished) {
            struct ticket *ticket = container_of(link, struct ticket, link);
            ticket->is_owed |= ticket->is_accepted;
        }
    }

    // A request that comes from an owner's `done` may have to wait for the one that is ending.
    bool is_nested = calls > 0;
    enter();
    world.may_hurry |= requests == NULL || is_nested;
    if (last - first >= LONG_CHAIN_MIN) {
        bare_allow(LONG_CHAIN_STEPS);
    }
    world.mirror->submit(world.mirror, requests);

    // Mark those of the chain that are still unfinished. They are near the end of the list.
    for (struct list *link = world.unfinished.prev; link != &world.unfinished; link = link->prev) {
        struct ticket *ticket = container_of(link, struct ticket, link);
        if (ticket->number < first || requests == NULL) {
            break;
        }
        ticket->is_accepted |= ticket->number <= last;
    }
    leave("your submit");
}

// The members.

// Starts all the pieces that the member has held back.
static void release(struct member *member) {
    world.hurried = (int)(member - world.members);
    for (int i = 0; i < member->count; i++) {
        member->pieces[i].is_held = false;
    }
}

// Checks a piece that the mirror has given to a member, and adds it to that member's pieces.
static void take_piece(struct member *member, struct request *piece) {
    const char *name = member->disk.name;
    REQUIRE(piece != &stale && piece->done != owner_done,
            "%s is given a request that is no piece: give each piece a done of yours, and end each "
            "chain with a next of NULL",
            name);
    for (const struct member *other = world.members; other < world.members + 2; other++) {
        for (int i = 0; i < other->count; i++) {
            REQUIRE(other->pieces[i].request != piece,
                    "%s is given a struct request that %s still "
                    "has: each piece needs its own, until its done is called",
                    name, other->disk.name);
        }
    }
    uintptr_t index = (uintptr_t)piece->data - (uintptr_t)data;
    REQUIRE(index < TICKETS_MAX && tickets[index].number != 0,
            "%s is given a piece whose data pointer is not that of any request", name);
    struct ticket *ticket = &tickets[index];
    int side = (int)(member - world.members);
    tell("%s gets a piece of request %d%s", name, ticket->number,
         piece->urgent ? "" : ", and holds it back");
    judge_piece(side, piece, ticket);

    // A request counts once as under way, even if both members have a piece of it.
    if (ticket->progress[!side] != AT_MEMBER) {
        world.under_way++;
    }
    ticket->progress[side] = AT_MEMBER;
    ticket->last_member = side;
    took_read[side] |= piece->kind == REQUEST_READ;
    member->pieces[member->count] =
        (struct piece){.request = piece, .asked = *piece, .ticket = ticket, .is_held = true};
    member->count++;
    if (piece->urgent) {
        release(member);
    }
}

static void member_submit(struct disk *disk, struct request *pieces) {
    REQUIRE(disk == &world.members[0].disk || disk == &world.members[1].disk,
            "a member's submit should be given that member as its disk");
    struct member *member = container_of(disk, struct member, disk);
    if (pieces == NULL && ready_at((int)(member - world.members)) < member->count) {
        tell("%s gets NULL, and starts what it held back", disk->name);
        release(member);
    }
    while (pieces != NULL) {
        struct request *piece = pieces;
        take_piece(member, piece);
        pieces = piece->next;
        piece->next = &stale;
    }
    let_others_in();
}

int ready_at(int member) {
    const struct member *it = &world.members[member];
    int count = 0;
    while (count < it->count && !it->pieces[count].is_held) {
        count++;
    }
    return count;
}

void finish(int member, int index, bool failed) {
    struct member *it = &world.members[member];
    struct piece piece = it->pieces[index];
    it->count--;
    memmove(&it->pieces[index], &it->pieces[index + 1], (it->count - index) * sizeof piece);
    tell("interrupt: %s %s its piece of request %d", it->disk.name, failed ? "FAILS" : "finishes",
         piece.ticket->number);
    REQUIRE(piece.request->data == piece.asked.data && piece.request->done == piece.asked.done &&
                piece.request->next == &stale,
            "the piece of %s was changed while %s had it: is it on the stack, or used again too "
            "soon?",
            describe(piece.ticket), it->disk.name);
    piece.ticket->progress[member] = failed ? FAILED : SUCCEEDED;
    if (piece.ticket->progress[!member] != AT_MEMBER) {
        world.under_way--;
    }
    piece.ticket->is_doubtful = member == world.lost;
    if (failed && world.suspect == NOBODY) {
        world.suspect = member;
    }
    both_have_failed |= failed && member != world.suspect;

    // Call the piece's done, as the member's interrupt handler would.
    bool is_old_news = member == world.lost && world.other_hart == NULL;
    int messages_before = messages;
    piece.request->failed = failed;
    it->in_handler = true;
    enter();
    world.may_hurry |= member == world.suspect;
    piece.request->done(piece.request);
    it->in_handler = false;
    REQUIRE(!is_old_news || messages == messages_before,
            "the loss of %s should be told only once (debug with print_line)", it->disk.name);
    leave("a piece's done");
}

// The rest of the kernel.

void disk_add(struct disk *disk) {
    REQUIRE(world.mirror == NULL, "mirror_init should call disk_add only once");
    strcpy(disk->name, "vdd");
    world.mirror = disk;
}

// The linker sends the mirror's calls of print_message here.
void __wrap_print_message(const char *format, ...) {
    char text[200];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    tell("print_message: %s", text);
    messages++;
    if (world.suspect != NOBODY && strstr(text, world.members[world.suspect].disk.name) != NULL) {
        // The remaining member's failures may be told too, in any words.
        REQUIRE(!suspect_is_named || both_have_failed,
                "the loss of %s should be told only once (debug with print_line)",
                world.members[world.suspect].disk.name);
        suspect_is_named = true;
    }
}

static void at_step(void) {
    if (calls > 0) {
        let_others_in();
    }
}

static void on_crash(const char *cause) {
    complain("crashed: %s", cause);
}

void power_on(void) {
    crash_catch(on_crash);
    for (int i = 0; i < 2; i++) {
        world.members[i].disk = (struct disk){
            .sectors = (uint64_t)chance_between(3, 6) << 32 | chance_below(1000000),
            .read_only = chance_below(4) == 0,
            .write_back = chance_below(2),
            .submit = member_submit,
            .dev = makedev(BLOCK_MAJOR_DISK, 2 + i),
            .name = {'v', 'd', (char)('b' + i)},
        };
    }
    if (chance_below(8) == 0) {
        world.members[1].disk.sectors = world.members[0].disk.sectors;
    }
    bare_interrupt = at_step;
    mirror_init(&world.members[0].disk, &world.members[1].disk);
    judge_init();
}

// Each load and store that the mirror makes counts as a step. So another hart can come even in the
// middle of `count++`.
void watch_access(const void *address, enum access_kind kind) {
    world.accesses++;
    bare_step();
}
