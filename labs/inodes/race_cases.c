// The tests of step 8: processes make the system calls open, link, unlink and rmdir at the same
// time, on a few names. There are the files /a and /d/b, and the empty directory /e.
#include "fs/file/u_area.h"
#include "labs/inodes/disk.h"
#include "labs/inodes/name_calls.h"
#include "labs/inodes/table.h"
#include "tests/host/test.h"

#define TABLE_SIZE  12
#define CHANCES_MAX 64 // to switch, in one job

enum system_call { OPEN, LINK, UNLINK, RMDIR };

struct job {
    enum system_call call;
    const char *path;
    const char *new_path; // for LINK
};

static struct job jobs[PROCESSES];

static void make_few_files(int number) {
    table_build(TABLE_SIZE);
    struct model_file *root = make_root(new_volume(FORMAT_2), "/");
    make_file(root, "a", S_IFREG | 0644, 0);
    make_file(make_file(root, "d", S_IFDIR | 0755, 0), "b", S_IFREG | 0644, 0);
    make_file(root, "e", S_IFDIR | 0755, 0);
    mount_volume(root, NULL);
    for (int i = 0; i < PROCESSES; i++) {
        u_areas[i].root = hold(root);
    }
}

// Returns a reference to the file, or NULL.
static struct inode *find_file(const char *path) {
    struct path_component last;
    struct inode *ip;
    if (call_namei(this_u_area()->root, path, FOLLOW, &last, &ip) < 0) {
        return NULL;
    }
    release_found(&last, NULL);
    return ip;
}

static bool find_parent(const char *path, struct path_component *last) {
    struct inode *none;
    return call_namei(this_u_area()->root, path, PARENT_ONLY, last, &none) == 0;
}

static void do_job(void) {
    const struct job *job = &jobs[running->number];
    struct path_component last;
    if (job->call == UNLINK || job->call == RMDIR) {
        if (find_parent(job->path, &last)) {
            call_unlink(&last, job->call == RMDIR);
            release_found(&last, NULL);
        }
        return;
    }

    struct inode *ip = find_file(job->path);
    if (ip == NULL) {
        return;
    }
    if (job->call == OPEN) {
        read_file(ip);
    } else if (find_parent(job->new_path, &last)) {
        call_link(ip, &last);
        release_found(&last, NULL);
    }
    call_iput(ip);
}

// The first of each pair is held up at each of its chances to switch in turn.
static const struct job pairs[][2] = {
    {{OPEN, "a", NULL}, {UNLINK, "a", NULL}},    {{OPEN, "e/a", NULL}, {RMDIR, "e", NULL}},
    {{OPEN, "d/b", NULL}, {OPEN, "d/..", NULL}}, {{LINK, "a", "c"}, {UNLINK, "a", NULL}},
    {{LINK, "a", "c"}, {LINK, "d/b", "c"}},      {{LINK, "a", "e/c"}, {RMDIR, "e", NULL}},
    {{UNLINK, "a", NULL}, {UNLINK, "a", NULL}},  {{UNLINK, "a", NULL}, {LINK, "a", "c"}},
    {{UNLINK, "a", NULL}, {OPEN, "a", NULL}},    {{RMDIR, "e", NULL}, {LINK, "a", "e/c"}},
    {{RMDIR, "e", NULL}, {RMDIR, "e", NULL}},
};

static void race_one_pair(int number) {
    make_few_files(number);
    jobs[1] = pairs[number / CHANCES_MAX][0];
    jobs[2] = pairs[number / CHANCES_MAX][1];
    run_together(2, do_job, 1 + number % CHANCES_MAX);
    compare_all();
}

TEST(races_of_two_calls) {
    scenarios_run((struct scenarios){COUNT_OF(pairs) * CHANCES_MAX, 0, race_one_pair, NULL, NULL});
}

static struct job draw_job(void) {
    static const char *const files[] = {"a", "a", "/a", "d/b", "d/b", "../d/b", "e/c"};
    static const char *const directories[] = {"d", "e", "e/.", "d/.."};
    static const enum system_call calls[] = {OPEN, OPEN, LINK, LINK, LINK, UNLINK, UNLINK, RMDIR};
    struct job job = {ONE_OF(calls), ONE_OF(files), ONE_OF(files)};
    if (job.call == RMDIR || chance_below(8) == 0) {
        job.path = ONE_OF(directories);
    }
    return job;
}

static void step_crowd(void) {
    tick();
    int count = chance_between(2, RIVALS_MAX);
    for (int i = 1; i <= count; i++) {
        jobs[i] = draw_job();
    }
    run_together(count, do_job, 0);
    compare_all();
}

TEST(races_in_drawn_schedules) {
    scenarios_run((struct scenarios){400, 10, make_few_files, step_crowd, NULL});
}
