// Supplementary groups, the owners of links, the current directory, and random bytes.
#include "suite.h"

#include <grp.h>

CASE(a_supplementary_group_gives_its_rights) {
    gid_t groups[NGROUPS_MAX + 1] = {7, STAFF};
    put_file("f", "staff only");
    OK(chown("f", 0, STAFF) | chmod("f", 0640));
    FAILS(setgroups(NGROUPS_MAX + 1, groups), EINVAL);
    FAILS(setgroups(1, &(gid_t){65536}), EINVAL);
    OK(setgroups(2, groups));
    become(ALICE, ALICE);
    FAILS(setgroups(0, NULL), EPERM);
    FAILS(getgroups(1, groups), EINVAL);
    CHECK(getgroups(0, NULL) == 2 && getgroups(9, groups + 2) == 2 && groups[3] == STAFF);
    EQUAL(system("cat f >mine"), 0);
    OK(chown("mine", -1, STAFF));
    FAILS(chown("mine", -1, BOB), EPERM);
    CHECK(stat_of("mine").st_uid == ALICE && stat_of("mine").st_gid == STAFF);
}

CASE(initgroups_takes_the_groups_that_list_the_user) {
    gid_t groups[3];
    OK(mkdir("etc", 0777) | chroot("."));
    put_file("etc/group", "a:x:1:al\nb:x:2:bo,alice\nc:x:3\nbad:x::alice\nd:x:4:alice,bo\n");
    OK(initgroups("alice", 9));
    CHECK(getgroups(3, groups) == 2 && groups[0] == 2 && groups[1] == 4);
}

CASE(lchown_changes_the_link) {
    put_file("f", "");
    OK(symlink("f", "l") | lchown("l", BOB, -1));
    CHECK(stat_of("l").st_uid == BOB && stat_of("l").st_gid == 0 && stat_of("f").st_uid == 0);
}

CASE(getcwd_needs_no_rights_and_follows_a_rename) {
    char path[PATH_MAX];
    int top = OK(open(".", O_PATH));
    FAILS(fchdir(create("f")), ENOTDIR);
    OK(mkdir("a", 0700) | mkdir("a/b", 0700) | chdir("a/b") | rename("../b", "../c"));
    become(ALICE, ALICE);
    TEXT(getcwd(path, sizeof path), "/tmp/case/a/c");
    OK(fchdir(top));
    TEXT(getcwd(path, sizeof path), "/tmp/case");
}

CASE(a_directory_outside_the_root_has_no_path) {
    char path[PATH_MAX];
    OK(mkdir("jail", 0777) | chroot("jail"));
    CHECK(!getcwd(path, sizeof path) && errno == ENOENT);
}

// The sum is chi-squared with 255 degrees of freedom, which chance keeps well inside these bounds.
CASE(random_bytes_are_even_and_never_the_same) {
    static unsigned char bytes[2][256 * 100];
    long counts[256] = {0};
    int fd = OK(open("/dev/urandom", O_RDONLY));
    EQUAL(read(fd, bytes[0], sizeof bytes[0]), read(fd, bytes[1], sizeof bytes[1]));
    CHECK(memcmp(bytes[0], bytes[1], 16) != 0);
    for (size_t i = 0; i < sizeof bytes[0]; i++) {
        counts[bytes[0][i]]++;
    }
    long sum = 0;
    for (int i = 0; i < 256; i++) {
        sum += (counts[i] - 100) * (counts[i] - 100);
    }
    CHECK(sum / 100 > 120 && sum / 100 < 450);
}
