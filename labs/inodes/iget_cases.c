// The tests of steps 1 and 2: iget and iput, alone and in races.
#include "abi/errno.h"
#include "core/panic.h"
#include "fs/inode/disk_inode.h"
#include "labs/inodes/calls.h"
#include "labs/inodes/disk.h"
#include "labs/inodes/table.h"
#include "tests/host/test.h"

#define HELD_MAX 1000

// The references that the test has, and has not given to a process.
static struct inode *held[HELD_MAX];
static int held_count;

static void keep(struct inode *ip) {
    if (ip != NULL) {
        held[held_count] = ip;
        held_count++;
    }
}

static struct inode *take_held(int index) {
    struct inode *ip = held[index];
    held_count--;
    held[index] = held[held_count];
    return ip;
}

// Two disks have files with the same numbers. Some of those share a hash queue or their low bits,
// and the last is the highest that a disk has.
static void make_files(int table_size) {
    static const uint32_t numbers[] = {2, 3, 2 + INODE_HASH_QUEUES, 2 + 0x10000, DISK_INODES};
    table_build(table_size);
    for (int disk = 0; disk < 2; disk++) {
        struct volume *volume = new_volume(FORMAT_2);
        for (int i = 0; i < COUNT_OF(numbers); i++) {
            make_inode(volume, numbers[i], S_IFREG | 0644, 0);
        }
    }
}

static struct model_file *draw_file(void) {
    return &model_files[chance_below(model_file_count)];
}

// Step 1. These tests do not call iput.

static void begin_without_iput(int number) {
    int size = chance_between(2, 12);
    scenario_tell("the table has %d entries", size);
    make_files(size);
}

// Gives up a reference behind the kernel's back. The entry goes to any place on the free list.
static void drop_reference(struct inode *ip) {
    struct model_file *file = model_file_of(ip);
    scenario_tell("a reference to %s is given up", file->path);
    file->references--;
    ip->references--;
    if (ip->references == 0) {
        struct list *previous = &inode_table.free_list;
        for (int i = chance_below(4); i > 0; i--) {
            previous = previous->next;
        }
        list_insert_after(previous, &ip->free_link);
        inode_table.in_use--;
    }
}

static void load(struct inode *ip) {
    scenario_tell("%s is loaded", model_file_of(ip)->path);
    ASSERT(ilock(ip) == 0);
    iunlock(ip);
}

static void step_without_iput(void) {
    int choice = chance_below(5);
    if (choice < 2 || held_count == 0) {
        keep(call_iget(draw_file()));
    } else if (choice == 2) {
        load(held[chance_below(held_count)]);
    } else {
        drop_reference(take_held(chance_below(held_count)));
    }
}

TEST(iget_gives_each_inode_one_entry) {
    make_files(4);
    call_iget(&model_files[0]);
    call_iget(&model_files[1]);
    call_iget(&model_files[0]);
}

TEST(iget_reuses_entries_and_fails_if_none_is_free) {
    scenarios_run((struct scenarios){30, 200, begin_without_iput, step_without_iput, NULL});
}

TEST(iget_crosses_mount_points_even_if_the_table_is_full) {
    table_build(4);
    struct model_file *first_root = make_root(new_volume(FORMAT_2), "/");
    struct model_file *mount_point = make_file(first_root, "mnt", S_IFDIR | 0755, 0);
    struct model_file *other = make_file(first_root, "other", S_IFREG | 0644, 0);
    struct model_file *second_root = make_root(new_volume(FORMAT_2), "the root of disk 2");
    mount_volume(first_root, NULL);
    mount_volume(second_root, mount_point);
    scenario_tell("disk 2 is mounted on /mnt, and one entry is free");

    call_iget(mount_point);
    call_iget(second_root);
    call_iget(first_root);
    call_iget(other);
    call_iget(mount_point);
}

TEST(iget_keeps_the_last_entries_for_the_superuser) {
    int size = chance_between(260, 400);
    table_build(size);
    struct volume *volume = new_volume(FORMAT_2);
    set_user(1000);
    scenario_tell("user 1000 fills a table of %d entries", size);
    while (!inode_table_is_full()) {
        keep(hold(make_inode(volume, (uint32_t)model_file_count + 1, S_IFREG | 0644, 0)));
    }
    struct model_file *extra = make_inode(volume, DISK_INODES, S_IFREG | 0644, 0);
    call_iget(extra);
    call_iget(&model_files[0]);

    scenario_tell("the superuser goes on");
    set_user(0);
    call_iget(extra);

    // More than the user's share is now in use.
    scenario_tell("user 1000 goes on");
    set_user(1000);
    call_iget(make_inode(volume, DISK_INODES - 1, S_IFREG | 0644, 0));
    call_iget(extra);

    // An inode that is still in the table needs an entry from the free list too.
    drop_reference(take_held(1));
    call_iget(&model_files[1]);
}

TEST(iget_counts_any_number_of_references) {
    make_files(2);
    scenario_tell("one file is opened 70,000 times");
    for (int i = 0; i < 70000; i++) {
        hold(&model_files[0]);
    }
    call_iget(&model_files[0]);
}

TEST(iget_reports_a_number_that_the_disk_lacks) {
    static const uint32_t numbers[] = {DISK_INODES + 1, 0x80000000, UINT32_MAX};
    const char *rule = TASK_SAYS("Reports that with volume_damaged, which may sleep, and returns "
                                 "its error");
    make_files(4);
    disk_state.is_damaged = true;
    for (int i = 0; i < COUNT_OF(numbers); i++) {
        call_begin("iget(inode %u of a disk that has %d)", numbers[i], DISK_INODES);
        struct inode *ip;
        expect_result(iget(model_files[0].volume, numbers[i], &ip), -EUCLEAN, rule);
        CHECK(disk_state.damage_reports == i + 1, rule, "does not call it");
        CHECK(inode_table.in_use == 0, rule, "takes an entry all the same");
        call_end();
    }
}

// Step 2. There are no directories yet. A file's link count stands for its name, which is looked up
// and changed under the directory_lock.

static struct sleeplock *name_lock(const struct model_file *file) {
    return &file->volume->directory_lock;
}

// Returns a reference, or NULL if the file has no name or the table is full.
static struct inode *open_file(struct model_file *file) {
    sleep_lock(name_lock(file), SLEEP_INODE);
    struct inode *ip = NULL;
    if (file->inode.links > 0 && !inode_table_is_full()) {
        tell("iget(%s)", file->path);
        ip = hold(file);
    }
    sleep_unlock(name_lock(file));
    return ip;
}

static void write_inode(struct inode *ip) {
    ASSERT(journal_begin(ip->volume->journal) == 0);
    ASSERT(inode_end_operation(ip, iupdate(ip)) == 0);
}

static void remove_name(struct inode *ip) {
    struct model_file *file = model_file_of(ip);
    sleep_lock(name_lock(file), SLEEP_INODE);
    if (file->inode.links > 0) {
        tell("%s loses its name", file->path);
        ASSERT(ilock(ip) == 0);
        ip->disk.links = 0;
        file->inode.links = 0;
        write_inode(ip);
        iunlock(ip);
    }
    sleep_unlock(name_lock(file));
}

// If the file has been freed, gives its inode to a new one, as ialloc does. That can happen before
// the iput that freed it has returned.
static struct inode *create_file(struct model_file *file) {
    sleep_lock(name_lock(file), SLEEP_INODE);
    struct inode *ip = NULL;
    if (file->is_freed && !inode_table_is_full()) {
        tell("a new file gets %s", file->path);
        ip = hold(file);
        sleep_lock(&ip->lock, SLEEP_INODE);
        file->is_freed = false;
        file->inode.links = 1;
        inode_load_from(ip, &file->inode, false);
        write_inode(ip);
        iunlock(ip);
    }
    sleep_unlock(name_lock(file));
    return ip;
}

enum action { OPEN, READ, REMOVE, CREATE, CLOSE, ACTIONS };

// What a process does with one file. All but CLOSE get a reference, and perhaps keep it.
struct job {
    enum action action;
    bool keeps;
    struct model_file *file;
};

static struct job jobs[PROCESSES];

static void do_job(void) {
    const struct job *job = &jobs[running->number];
    if (job->action == CLOSE) {
        if (held_count > 0) {
            call_iput(take_held(chance_below(held_count)));
        }
        return;
    }

    struct inode *ip = job->action == CREATE ? create_file(job->file) : open_file(job->file);
    if (ip == NULL) {
        return;
    }
    if (job->action == READ) {
        tick();
        read_file(ip);
    } else if (job->action == REMOVE) {
        remove_name(ip);
    }
    if (job->keeps) {
        keep(ip);
    } else {
        call_iput(ip);
    }
}

static struct job draw_job(struct model_file *file) {
    static const enum action actions[] = {OPEN, READ, READ, REMOVE, CREATE, CREATE, CLOSE, CLOSE};
    return (struct job){ONE_OF(actions), chance_below(4) == 0, file};
}

static void close_all(void) {
    while (held_count > 0) {
        call_iput(take_held(0));
    }
}

static void begin_with_iput(int number) {
    make_files(chance_between(3, 8));
}

static void step_with_iput(void) {
    jobs[0] = draw_job(draw_file());
    do_job();
}

TEST(iput_ignores_null) {
    make_files(2);
    call_begin("iput(NULL)");
    iput(NULL);
    call_end();
}

TEST(iput_frees_a_file_at_its_last_reference) {
    make_files(4);
    struct inode *ip = call_iget(&model_files[0]);
    call_iget(&model_files[0]);
    remove_name(ip);
    call_iput(ip);
    call_iput(ip);
}

TEST(iput_counts_down_from_any_number_of_references) {
    make_files(2);
    struct inode *ip = call_iget(&model_files[0]);
    remove_name(ip);
    scenario_tell("idup is called 65,536 times");
    for (int i = 0; i < 0x10000; i++) {
        ASSERT(idup(ip) == ip);
        model_files[0].references++;
    }
    call_iput(ip);
    call_iput(ip);
}

TEST(iput_keeps_the_rules_in_drawn_scenarios) {
    scenarios_run((struct scenarios){20, 300, begin_with_iput, step_with_iput, close_all});
}

// Every pair of jobs is tried, with the first held up at each of its chances to switch in turn.

#define CHANCES_MAX 24

static const struct job first_jobs[] = {{READ, false, NULL}, {REMOVE, false, NULL}};
static const struct job second_jobs[] = {
    {OPEN, true, NULL},   {READ, false, NULL},  {READ, true, NULL},    {REMOVE, false, NULL},
    {REMOVE, true, NULL}, {CREATE, true, NULL}, {CREATE, false, NULL}, {CLOSE, false, NULL},
};

static void race_one_pair(int number) {
    int pair = number / CHANCES_MAX;
    make_files(3);
    jobs[1] = first_jobs[pair / COUNT_OF(second_jobs)];
    jobs[2] = second_jobs[pair % COUNT_OF(second_jobs)];
    jobs[1].file = &model_files[0];
    jobs[2].file = &model_files[0];
    if (jobs[2].action == CLOSE) {
        keep(call_iget(&model_files[0]));
    }
    run_together(2, do_job, 1 + number % CHANCES_MAX);
    compare_all();
}

TEST(meanwhile_one_other_process_runs) {
    int count = COUNT_OF(first_jobs) * COUNT_OF(second_jobs) * CHANCES_MAX;
    scenarios_run((struct scenarios){count, 0, race_one_pair, NULL, close_all});
}

// Whenever one iput is about to look at its inode, another process leaves more work for it. That
// process does one job every time but the last, and then perhaps another.

static const int interruption_counts[] = {2, 3, 4, 5, 300};
static const struct job usual_jobs[] = {{READ, false, NULL}, {REMOVE, false, NULL}};
static const struct job last_jobs[] = {
    {READ, false, NULL}, {REMOVE, false, NULL}, {READ, true, NULL}, {REMOVE, true, NULL}};

static struct job usual_job;
static struct job last_job;
static int interruptions_left;

static void leave_more_work(void) {
    // If the file has been freed, the job is done with a new one that has its inode.
    struct model_file *file = &model_files[0];
    jobs[2] = (struct job){CREATE, false, file};
    do_job();

    interruptions_left--;
    jobs[2] = interruptions_left > 0 ? usual_job : last_job;
    jobs[2].file = file;
    do_job();
}

static void interrupt_one_iput(int number) {
    usual_job = usual_jobs[number / COUNT_OF(last_jobs)];
    last_job = last_jobs[number % COUNT_OF(last_jobs)];
    make_files(3);
    keep(call_iget(&model_files[0]));
    jobs[1] = (struct job){CLOSE, false, NULL};
    run_interrupted(do_job, leave_more_work, interruptions_left);
    compare_all();
}

TEST(meanwhile_another_leaves_work_again_and_again) {
    int count = COUNT_OF(usual_jobs) * COUNT_OF(last_jobs);
    for (int i = 0; i < COUNT_OF(interruption_counts); i++) {
        interruptions_left = interruption_counts[i];
        scenarios_run((struct scenarios){count, 0, interrupt_one_iput, NULL, close_all});
    }
}

// The table has room for all the files, since no process could know whether it would be full.
static void begin_crowd(int number) {
    make_files(12);
}

static void step_crowd(void) {
    struct model_file *contested = &model_files[chance_below(2)];
    int count = chance_between(2, RIVALS_MAX);
    for (int i = 1; i <= count; i++) {
        jobs[i] = draw_job(chance_below(6) == 0 ? draw_file() : contested);
    }
    run_together(count, do_job, 0);
    compare_all();
    if (chance_below(3) == 0) {
        close_all();
    }
}

TEST(meanwhile_several_run_in_drawn_schedules) {
    scenarios_run((struct scenarios){60, 150, begin_crowd, step_crowd, close_all});
}
