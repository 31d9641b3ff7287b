// The explorer's command line. docs/buffer-cache.md explains what it checks.
#include <errno.h>
#include <getopt.h>
#include <inttypes.h>
#include <limits.h>
#include <stdarg.h>

#include "bio/trace.h"
#include "sim/explore/catalogue.h"
#include "sim/explore/replay.h"
#include "sim/record.h"
#include "sim/verdict.h"
#include "sim/words.h"

#define DEFAULT_BUFFERS 2
#define DEFAULT_STATES  50000000
#define FAILURES_MAX    9
#define SAMPLING_SHARE  50 // of --states, for each set-up after one that had to be sampled

enum { EXIT_PASSED, EXIT_FOUND, EXIT_TROUBLE };

static const char help[] =
    "usage: explore [OPTION...] [NAME...]\n"
    "       explore [OPTION...] --process PROGRAM...\n"
    "Runs kernel/bio through every schedule of the named set-ups, or of your own.\n"
    "NAME may also be `quick` (the default) or `all`.\n"
    "\n"
    "  --list             show the named set-ups\n"
    "  --process PROGRAM  add a process, such as 'read 1; dwrite 2; sync' (at most 6)\n"
    "  --before PROGRAM   run this alone first, to fill the cache\n"
    "  --buffers N        the size of the pool, from 1 to 8 (default 2)\n"
    "  --failures N       let up to N transfers fail (default 0)\n"
    "  --no-guard         call the book's breada without the guard against deadlock\n"
    "  --replay SCHEDULE  run one printed schedule, with a commentary\n"
    "  --trace FILE       save the failing or replayed schedule as a trace\n"
    "  --states N         give up on a set-up after N states (default 50000000)\n"
    "  --sample N         do not give up then, but try N schedules at random, from SEED\n"
    "\n"
    "Operations, on blocks 0 to 9:\n"
    "  read B, breada B C, ahead B, getblk B   read, or only take and release\n"
    "  write B, awrite B, dwrite B             read, change and write: synchronous,\n"
    "                                          asynchronous or delayed\n"
    "  fill B                                  a delayed write with no read before it\n"
    "  keep B, sync, forget                    what mount, sync and umount do\n"
    "\n"
    "Exit status: 0 all passed, 1 a schedule failed, 2 bad usage or too many states.\n";

static struct {
    const char *program;
    struct setup own; // -1 or nothing where no option was given
    const char *replay;
    const char *trace;
    int states;
    int sample;
} options = {.own = {.buffers = -1, .failures = -1}, .states = DEFAULT_STATES};

static __attribute__((format(printf, 1, 2))) _Noreturn void refuse(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("explore: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    exit(EXIT_TROUBLE);
}

static int number_option(const char *name, int low, int high) {
    int number;
    if (!parse_number(optarg, low, high, &number)) {
        refuse("--%s takes a number from %d to %d, not '%s'", name, low, high, optarg);
    }
    return number;
}

static void program_option(struct program *program) {
    const char *error = program_parse(optarg, program);
    if (error != NULL || program->length == 0) {
        refuse("the program '%s' %s (see --help)", optarg, error != NULL ? error : "is empty");
    }
}

static void list_catalogue(void) {
    for (const struct entry *entry = catalogue; entry->name != NULL; entry++) {
        struct setup setup;
        entry_next(entry, (int[SETUP_PROCESSES_MAX]){0}, &setup);
        printf("%-12s %-6s ", entry->name, entry->large ? "large" : "quick");
        if (entry->sweep_processes > 0) {
            setup.processes = 0;
        }
        setup_print(&setup, stdout);
        if (entry->sweep_processes > 0) {
            printf(", with every %d programs of length %d", entry->sweep_processes,
                   entry->sweep_ops);
        }
        putchar('\n');
    }
}

static void take_option(int letter) {
    switch (letter) {
    case 'p':
        if (options.own.processes == SETUP_PROCESSES_MAX) {
            refuse("a set-up has at most %d processes", SETUP_PROCESSES_MAX);
        }
        program_option(&options.own.programs[options.own.processes++]);
        break;
    case 'B':
        program_option(&options.own.before);
        break;
    case 'b':
        options.own.buffers = number_option("buffers", 1, SETUP_BUFFERS_MAX);
        break;
    case 'f':
        options.own.failures = number_option("failures", 0, FAILURES_MAX);
        break;
    case 's':
        options.states = number_option("states", 1, INT_MAX);
        break;
    case 'S':
        options.sample = number_option("sample", 1, INT_MAX);
        break;
    case 'n':
        options.own.unguarded = true;
        break;
    case 'r':
        options.replay = optarg;
        break;
    case 't':
        options.trace = optarg;
        break;
    case 'l':
        list_catalogue();
        exit(EXIT_PASSED);
    case 'h':
        fputs(help, stdout);
        exit(EXIT_PASSED);
    default:
        refuse("see --help");
    }
}

static void parse_options(int argc, char **argv) {
    static const struct option known[] = {
        {"process", required_argument, NULL, 'p'}, {"before", required_argument, NULL, 'B'},
        {"buffers", required_argument, NULL, 'b'}, {"failures", required_argument, NULL, 'f'},
        {"states", required_argument, NULL, 's'},  {"sample", required_argument, NULL, 'S'},
        {"no-guard", no_argument, NULL, 'n'},      {"replay", required_argument, NULL, 'r'},
        {"trace", required_argument, NULL, 't'},   {"list", no_argument, NULL, 'l'},
        {"help", no_argument, NULL, 'h'},          {0},
    };
    options.program = argv[0];
    for (int letter; (letter = getopt_long(argc, argv, "h", known, NULL)) != -1;) {
        take_option(letter);
    }
}

// Options win over what a named set-up says.
static void apply_options(struct setup *setup) {
    setup->unguarded = options.own.unguarded;
    if (options.own.buffers >= 0) {
        setup->buffers = options.own.buffers;
    }
    if (options.own.failures >= 0) {
        setup->failures = options.own.failures;
    }
    if (options.own.before.length > 0) {
        setup->before = options.own.before;
    }
}

static void save_trace(void) {
    if (options.trace != NULL && tracing != NULL && !record_save(options.trace)) {
        refuse("%s: %s", options.trace, strerror(errno));
    }
}

static _Noreturn void replay_and_exit(const struct setup *setup) {
    static struct schedule schedule;
    if (!schedule_parse(options.replay, &schedule)) {
        refuse("a schedule is moves such as p1,p2,d0,i0, as a failing search prints them");
    }
    bool followed = replay(setup, &schedule);
    save_trace();
    if (!followed) {
        exit(EXIT_TROUBLE);
    }
    if (sim_failure() != NULL) {
        printf("FAILED: %s\n", sim_failure());
        exit(EXIT_FOUND);
    }
    puts("nothing is wrong at the end of this schedule");
    exit(EXIT_PASSED);
}

static _Noreturn void report_and_exit(const char *name, const struct setup *setup,
                                      const struct schedule *schedule) {
    printf("FAILED: %s: %s\n", name, sim_failure());
    replay(setup, schedule);
    printf("To see it again:\n  %s ", options.program);
    setup_print(setup, stdout);
    fputs(" --replay '", stdout);
    schedule_print(schedule);
    puts("'");
    save_trace();
    exit(EXIT_FOUND);
}

struct totals {
    int setups;
    uint64_t states;
    double schedules;
};

// Returns only if the set-up passes.
static void explore(const char *name, struct setup *setup, struct totals *totals) {
    static struct result result;
    static bool sampled;
    apply_options(setup);
    if (options.replay != NULL) {
        replay_and_exit(setup);
    }
    search(setup, (uint64_t)options.states / (sampled ? SAMPLING_SHARE : 1), &result);
    if (result.verdict == VERDICT_TOO_LARGE && options.sample > 0) {
        if (!sampled) {
            printf("%s has too many states, as when the cache keeps a counter or a clock. From "
                   "here on,\nlarge set-ups are only sampled.\n",
                   name);
            verdict("sampled");
        }
        sampled = true;
        search_sample(setup, options.sample, &result);
    }
    if (result.verdict == VERDICT_FAILED) {
        report_and_exit(name, setup, &result.failed);
    }
    if (result.verdict == VERDICT_TOO_LARGE) {
        refuse("%s: not finished after %d states; a counter or a clock in the cache multiplies "
               "them (raise --states, shrink the set-up, or add --sample)",
               name, options.states);
    }
    totals->setups++;
    totals->states += result.states;
    totals->schedules += result.schedules;
}

static void print_totals(const char *name, const struct setup *setup, const struct totals *totals) {
    printf("%-12s %9d %7d %8d %7d %10" PRIu64 " %10.3g  passed\n", name, setup->processes,
           setup->buffers, setup->failures, totals->setups, totals->states, totals->schedules);
    fflush(stdout);
}

static void explore_entry(const struct entry *entry) {
    int position[SETUP_PROCESSES_MAX] = {0};
    struct totals totals = {0};
    struct setup setup;
    struct setup last = {0};
    while (entry_next(entry, position, &setup)) {
        explore(entry->name, &setup, &totals);
        last = setup;
    }
    print_totals(entry->name, &last, &totals);
}

static bool is_named(const struct entry *entry, const char *name) {
    return strcmp(name, entry->name) == 0 || strcmp(name, "all") == 0 ||
           (strcmp(name, "quick") == 0 && !entry->large);
}

// The count of entries that the name stands for. Explores them if `run`.
static int for_name(const char *name, bool run) {
    int count = 0;
    for (const struct entry *entry = catalogue; entry->name != NULL; entry++) {
        count += is_named(entry, name);
        if (run && is_named(entry, name)) {
            explore_entry(entry);
        }
    }
    return count;
}

static bool names_one_setup(const char *name) {
    const struct entry *entry = catalogue;
    while (entry->name != NULL && strcmp(name, entry->name) != 0) {
        entry++;
    }
    return entry->name != NULL && entry->sweep_processes == 0;
}

static void check_names(char **names, int count) {
    for (int i = 0; i < count; i++) {
        if (for_name(names[i], false) == 0) {
            refuse("no set-up is named '%s' (see --list)", names[i]);
        }
    }
    if (count > 0 && options.own.processes > 0) {
        refuse("give either names or --process, not both");
    }
    if (options.replay != NULL && options.own.processes == 0 &&
        (count != 1 || !names_one_setup(names[0]))) {
        refuse("--replay needs the one set-up that the schedule came from");
    }
}

int main(int argc, char **argv) {
    parse_options(argc, argv);
    check_names(argv + optind, argc - optind);
    if (options.replay == NULL) {
        puts("set-up       processes buffers failures set-ups     states  schedules");
    }
    if (options.own.processes > 0) {
        struct setup setup = options.own;
        struct totals totals = {0};
        setup.buffers = DEFAULT_BUFFERS;
        setup.failures = 0;
        explore("yours", &setup, &totals);
        print_totals("yours", &setup, &totals);
    } else if (optind == argc) {
        for_name("quick", true);
    }
    for (int i = optind; i < argc; i++) {
        for_name(argv[i], true);
    }
    puts("Bounds: the programs of --list or --process, a switch at every lock and sleep, and\n"
         "transfers that end in any order, with at most the given number failing.");
    verdict("passed");
    return EXIT_PASSED;
}
