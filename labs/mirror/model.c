#include "labs/mirror/model.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "labs/runner/bare/bare.h"
#include "sim/chance.h"
#include "tests/host/test.h"

#define TICKETS_MAX 16384
#define STORY_LINES 30
#define STEPS_MAX   3000000 // in one call into the mirror, with all that interrupts it
#define CALLS_MAX   3       // in progress at once, before other harts keep out

struct world world = {
    .unfinished = LIST_EMPTY(world.unfinished), .suspect = NOBODY, .lost = NOBODY};

static struct ticket tickets[TICKETS_MAX];
static char data[TICKETS_MAX]; // its address tells whose piece a piece is
static struct list spare = LIST_EMPTY(spare);
static struct request stale; // where `next` points when it means nothing

static int calls; // into the mirror, that have not returned
static bool took_read[2];
static bool has_raced;
static int messages;
static bool suspect_is_named;

static char story[STORY_LINES][120];
static int told;

void tell(const char *format, ...) {
    char *line = story[told++ % STORY_LINES];
    int indent = snprintf(line, sizeof story[0], "%*s", 4 * calls, "");
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line + indent, sizeof story[0] - indent, format, arguments);
    va_end(arguments);
}

void complain(const char *format, ...) {
    puts("The last events. What is indented happened during the call above it.");
    for (int i = told > STORY_LINES ? told - STORY_LINES : 0; i < told; i++) {
        printf("%6d  %s\n", i + 1, story[i % STORY_LINES]);
    }
    fflush(stdout);
    char message[400];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    fail_msg("%s%s", message,
             has_raced ? " (other harts have run meanwhile: look at your locks)" : "");
    __builtin_abort();
}

const char *describe(const struct ticket *ticket) {
    static char texts[3][80];
    static int turn;
    char *text = texts[turn++ % 3];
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

static void let_others_in(void) {
    if (world.other_hart != NULL && calls < CALLS_MAX && bare_locks_held() == 0) {
        has_raced = true;
        world.other_hart();
    }
}

static void enter(void) {
    if (calls++ == 0) {
        bare_allow(STEPS_MAX);
        took_read[0] = took_read[1] = false;
    }
}

static void leave(const char *function) {
    REQUIRE(bare_locks_held() == 0, "%s returns with a spinlock held", function);
    if (--calls == 0) {
        REQUIRE(world.suspect == NOBODY || suspect_is_named,
                "%s has failed, so print_message should say that it is lost, by its name",
                world.members[world.suspect].disk.name);
        world.lost = world.suspect;
        judge_rest(took_read);
    }
}

// The owners of requests.

static void owner_done(struct request *request) {
    struct ticket *ticket = container_of(request, struct ticket, request);
    REQUIRE(ticket >= tickets && ticket < tickets + TICKETS_MAX,
            "a request's done should be given that request, and not a piece or a copy");
    tell("%s is done, and has %s", describe(ticket), request->failed ? "failed" : "succeeded");
    REQUIRE(bare_locks_held() == 0, "done is called for %s with a spinlock held", describe(ticket));
    judge_done(ticket);
    ticket->is_finished = true;
    request->next = &stale;
    list_remove(&ticket->link);
    list_add_head(&spare, &ticket->link);
    world.unfinished_count--;
    if (world.on_done != NULL) {
        world.on_done();
    }
}

// It has the memory of the request that finished last.
struct request *new_request(enum request_kind kind, uint64_t sector, int sectors, bool urgent) {
    static int made, used;
    struct ticket *ticket = &tickets[used];
    if (list_empty(&spare)) {
        assert_true(++used < TICKETS_MAX);
    } else {
        ticket = container_of(spare.next, struct ticket, link);
        list_remove(&ticket->link);
    }
    struct request asked = {.kind = kind,
                            .bytes = sectors * SECTOR_SIZE,
                            .sector = sector,
                            .data = &data[ticket - tickets],
                            .done = owner_done,
                            .urgent = urgent,
                            .failed = chance_below(2),
                            .attempts = chance_below(5)};
    *ticket = (struct ticket){asked, asked, .number = ++made, .is_owed = urgent};
    list_add_tail(&world.unfinished, &ticket->link);
    world.unfinished_count++;
    return &ticket->request;
}

void submit(struct request *requests) {
    int last = 0;
    int first = requests != NULL ? container_of(requests, struct ticket, request)->number : 1;
    for (struct request *request = requests; request != NULL; request = request->next) {
        struct ticket *ticket = container_of(request, struct ticket, request);
        tell("%s %s", request == requests ? "submit:" : "   then", describe(ticket));
        last = ticket->number;
    }
    if (requests == NULL) {
        tell("submit: NULL");
        list_for_each (link, &world.unfinished) {
            struct ticket *ticket = container_of(link, struct ticket, link);
            ticket->is_owed |= ticket->is_accepted;
        }
    }
    enter();
    world.mirror->submit(world.mirror, requests);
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

static void release(struct member *member) {
    for (int i = 0; i < member->count; i++) {
        member->pieces[i].is_held = false;
    }
}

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
    world.under_way += ticket->progress[!side] != AT_MEMBER;
    ticket->progress[side] = AT_MEMBER;
    ticket->last_member = side;
    took_read[side] |= piece->kind == REQUEST_READ;
    member->pieces[member->count++] = (struct piece){piece, *piece, ticket, true};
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
    memmove(&it->pieces[index], &it->pieces[index + 1], (--it->count - index) * sizeof piece);
    tell("interrupt: %s %s its piece of request %d", it->disk.name, failed ? "FAILS" : "finishes",
         piece.ticket->number);
    REQUIRE(piece.request->data == piece.asked.data && piece.request->done == piece.asked.done &&
                piece.request->next == &stale,
            "the piece of %s was changed while %s had it: is it on the stack, or used again too "
            "soon?",
            describe(piece.ticket), it->disk.name);
    piece.ticket->progress[member] = failed ? FAILED : SUCCEEDED;
    world.under_way -= piece.ticket->progress[!member] != AT_MEMBER;
    piece.ticket->is_doubtful = member == world.lost;
    if (failed && world.suspect == NOBODY) {
        world.suspect = member;
    }
    bool is_old_news = member == world.lost && world.other_hart == NULL;
    int messages_before = messages;
    piece.request->failed = failed;
    it->in_handler = true;
    enter();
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
    suspect_is_named |=
        world.suspect != NOBODY && strstr(text, world.members[world.suspect].disk.name) != NULL;
}

static void at_step(void) {
    if (calls > 0) {
        let_others_in();
    }
}

static void at_fault(int number) {
    complain("your code has followed a bad pointer: the transcript's last event shows when");
}

void power_on(void) {
    signal(SIGSEGV, at_fault);
    for (int i = 0; i < 2; i++) {
        world.members[i].disk = (struct disk){
            .sectors = (uint64_t)chance_between(2, 5) << 32 | chance_below(1000000),
            .read_only = chance_below(4) == 0,
            .write_back = chance_below(2),
            .submit = member_submit,
            .dev = makedev(BLOCK_MAJOR_DISK, 2 + i),
            .name = {'v', 'd', (char)('b' + i)},
        };
    }
    bare_interrupt = at_step;
    mirror_init(&world.members[0].disk, &world.members[1].disk);
    judge_init();
}

// The mirror is compiled with -fsanitize=thread, which makes it announce each load and store. Each
// counts as a step of bare.h, so another hart can come even in the middle of `count++`.
void __sanitizer_cov_trace_pc(void);

// clang-format off
#define STEP(name) void __tsan_##name(void) { __sanitizer_cov_trace_pc(); }
#define STEPS(size) STEP(read##size) STEP(write##size) STEP(unaligned_read##size) STEP(unaligned_write##size)
STEPS(1) STEPS(2) STEPS(4) STEPS(8) STEPS(16) STEPS(_range)

void __tsan_init(void) {}
void __tsan_func_entry(void) {}
void __tsan_func_exit(void) {}
void *__tsan_memcpy(void *to, const void *from, size_t n) { return memcpy(to, from, n); }
void *__tsan_memmove(void *to, const void *from, size_t n) { return memmove(to, from, n); }
void *__tsan_memset(void *to, int byte, size_t n) { return memset(to, byte, n); }
