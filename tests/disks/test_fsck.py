"""fsck on the host."""

import shutil

import pytest

from disks import minix
from disks.damage import DAMAGE, MISSED_BY_FSCK_MINIX, journal_from_the_future
from disks.samples import (SMALL, make_sample, noise, put_in_journal, small, spy, tree_of,
                           truncate)
from harness import check_image, host, tool

CLEAN, REPAIRED, DAMAGED, UNREADABLE, USAGE = 0, 1, 4, 8, 16


@pytest.fixture(scope="module", params=[1, 2], ids="format{}".format)
def original(request, tmp_path_factory):
    return make_sample(tmp_path_factory.mktemp("sample"), *small(request.param))


@pytest.fixture
def image(original, tmp_path):
    return shutil.copyfile(original, tmp_path / "disk.img")


def fsck(*arguments, **settings):
    return tool("fsck", *arguments, check=False, env=spy(**settings))


def inflict(image, *names):
    with minix.opened(image) as fs:
        for name in names:
            DAMAGE[name].apply(fs)


def test_a_clean_image_is_not_written(image, tmp_path):
    result = fsck(image, log=tmp_path / "writes")
    assert result.status == CLEAN and "clean" in result.stdout
    assert not (tmp_path / "writes").exists()


@pytest.mark.parametrize("name", DAMAGE)
def test_damage_is_named_and_repaired_at_no_other_cost(image, name):
    before = tree_of(image)
    inflict(image, name)
    damaged = image.read_bytes()

    look = fsck("-n", image)
    assert look.status == DAMAGED and DAMAGE[name].says in look.stdout, look
    assert image.read_bytes() == damaged
    assert "\x1b" not in look.stdout

    repair = fsck(image)
    assert repair.status == REPAIRED, repair
    assert len(repair.lines) == len(look.lines)
    check_image(image)
    after = tree_of(image)
    spared = [path for path in before if not path.startswith(DAMAGE[name].costs)]
    assert [path for path in spared if after.get(path) != before[path]] == []


@pytest.mark.parametrize("name", MISSED_BY_FSCK_MINIX)
def test_it_finds_what_fsck_minix_misses(image, name):
    inflict(image, name)
    host("fsck.minix", "-fm", image)
    assert fsck("-n", image).status == DAMAGED


@pytest.mark.parametrize("name", ["lost_file", "lost_tree", "root_is_wiped", "duplicate_name",
                                  "wild_inode_number", "directory_loop", "garbage_directory",
                                  "loop_cut_off_from_the_root", "unknown_type"])
def test_files_that_lose_their_names_keep_their_contents(image, name):
    def contents():
        return sorted(repr(data) for _, data in tree_of(image).values() if data)

    before = contents()
    inflict(image, name)
    fsck(image)
    assert contents() == before


def test_a_lost_tree_comes_back_whole_in_a_private_lost_and_found(image):
    with minix.opened(image) as fs:
        number, tree = fs["/a"].number, fs.tree("/a")
    inflict(image, "lost_tree")
    assert f"named /lost+found/#{number}" in fsck(image).stdout
    with minix.opened(image) as fs:
        assert fs["/lost+found"].mode == 0o40700
        assert list(fs.tree("/lost+found").values())[1:] == list(tree.values())


def test_names_in_the_way_of_lost_and_found_are_kept(image, tmp_path):
    with minix.opened(image) as fs:
        number = fs["/two"].number
    (tmp_path / "mine").write_text("mine")
    for name in ("lost+found", f"#{number}"):
        tool("fsutil", image, "put", tmp_path / "mine", name)
    two = tree_of(image)["/two"]
    inflict(image, "lost_file")
    assert fsck(image).status == REPAIRED
    assert tree_of(image)[f"/#{number}.1"] == two
    assert tool("fsutil", image, "cat", "lost+found", f"#{number}").stdout == "minemine"


@pytest.mark.parametrize("name", ["lost_file", "block_of_two_files", "indirect_block_of_two_files"])
def test_a_full_disk_is_repaired(image, tmp_path, name):
    for i, size in enumerate(2**n for n in range(20, 9, -1) for _ in range(2)):
        (tmp_path / "fill").write_bytes(noise(size))
        tool("fsutil", image, "put", tmp_path / "fill", f"/many/fill{i}", check=False, env=spy())
    with minix.opened(image) as fs:
        assert fs.free_zones() == []
    inflict(image, name)
    assert fsck(image).status == REPAIRED
    check_image(image)


def test_a_damaged_file_is_told_by_its_path(image):
    with minix.opened(image) as fs:
        fs["/a/b/deep"].point(0, 1)
    assert " is /a/b/deep\n" in fsck("-n", image).stdout


def test_depth_and_link_counts_beyond_fsck_minix(tmp_path):
    (tmp_path / "top").joinpath(*"d" * 300).mkdir(parents=True)
    for i in range(300):
        (tmp_path / "top" / str(i)).mkdir()
    tool("mkfs", "--size", "8M", tmp_path / "img")
    tool("fsutil", tmp_path / "img", "put", tmp_path / "top")
    assert fsck(tmp_path / "img").status == CLEAN
    with minix.opened(tmp_path / "img") as fs:
        fs.rewrite("/top" + "/d" * 300 + "/..", inode=1)
    result = fsck(tmp_path / "img")
    assert result.status == REPAIRED and result.stdout.startswith(".../d/d/")


def test_the_journal_is_replayed_but_not_by_dash_n(image, tmp_path):
    (tmp_path / "new").write_text("journaled")
    put_in_journal(image, tmp_path / "new", "/new")
    cut = image.read_bytes()
    look = fsck("-n", image)
    assert look.status == CLEAN and "1 committed group to replay" in look.stdout
    assert image.read_bytes() == cut and "/new" not in tree_of(image)

    assert fsck(image).status == CLEAN
    assert tree_of(image)["/new"][1] == (9, {0: b"journaled"})
    with minix.opened(image) as fs:
        assert fs.is_clean
    check_image(image)


def test_fsck_minix_keeps_off_a_live_log(image, tmp_path):
    (tmp_path / "new").write_bytes(noise(9000))
    for count in range(100):
        cut = shutil.copyfile(image, tmp_path / "cut.img")
        tool("fsutil", cut, "put", tmp_path / "new", check=False, env=spy(fail=f"fsync {count}"))
        if "to replay" in fsck("-n", cut).stdout:
            break
    before = cut.read_bytes()
    result = host("fsck.minix", "-fa", cut, check=False)
    assert result.status == UNREADABLE and "bad magic" in result.stderr
    assert cut.read_bytes() == before
    assert fsck(cut).status == CLEAN and "/new" in tree_of(cut)
    check_image(cut)


def test_groups_before_a_damaged_one_are_saved(image):
    with minix.opened(image) as fs:
        zone = fs["/one"].zones[0]
        fs.log({zone: b"1st\n" * 256}, {zone: b"2nd\n" * 256})
        fs.put(fs.super.zones + 5, b"rot")
    assert fsck(image).status == REPAIRED
    assert tool("fsutil", image, "cat", "/one").stdout == "1st\n"


def test_an_orphan_after_a_cut_is_recovery_and_not_damage(image):
    inflict(image, "orphan_on_a_clean_disk")
    with minix.opened(image) as fs:
        fs.super.state = 0
    assert fsck("-n", image).status == CLEAN
    result = fsck(image)
    assert result.status == CLEAN and "1 file that was unlinked" in result.stdout
    check_image(image)


def test_the_mark_of_errors_is_cleared(image):
    with minix.opened(image) as fs:
        fs.super.state = minix.ERRORS
        assert fsck(image).status == CLEAN
        assert fs.super.state == minix.CLEAN


def test_a_journal_from_the_future_is_left_alone(image):
    with minix.opened(image) as fs:
        journal_from_the_future(fs)
    before = image.read_bytes()
    for command in (["fsck", image], ["fsutil", image, "ls"], ["fsutil", image, "install"]):
        result = tool(*command, check=False)
        assert result.status == (UNREADABLE if command[0] == "fsck" else 1)
        assert "later Fugue" in result.stderr
    assert image.read_bytes() == before


def test_an_image_that_lost_its_journal_keeps_its_files(image):
    before = tree_of(image)
    truncate(image, 2048 + 100)
    result = fsck(image)
    assert result.status == REPAIRED and "truncated" in result.stdout
    check_image(image)
    assert tree_of(image) == before


@pytest.mark.parametrize("blocks, says", [(0, "no Minix"), (1, "no Minix"), (1000, "truncated")])
def test_a_truncated_image_is_unreadable(image, blocks, says):
    truncate(image, blocks)
    result = fsck(image)
    assert result.status == UNREADABLE and says in result.stderr
    assert image.stat().st_size == blocks * minix.BLOCK


@pytest.mark.parametrize("field, value", [("inodes", 0), ("inode_map_blocks", 0), ("zones", 3),
                                          ("zone_map_blocks", 0), ("first_data_zone", 4),
                                          ("inodes", 0xffff), ("zone_map_blocks", 0xffff),
                                          ("first_data_zone", 100), ("inodes", 16)])
def test_a_damaged_superblock_is_unreadable(image, field, value):
    with minix.opened(image) as fs:
        setattr(fs.super, field, value)
    result = fsck(image)
    assert result.status == UNREADABLE and "damaged superblock" in result.stderr


@pytest.mark.parametrize("call", ["pread", "pwrite", "fsync"])
def test_a_failure_at_any_point_leaves_what_a_second_run_repairs(image, call):
    inflict(image, "indirect_block_of_two_files", "lost_tree", "journal_slot_changed")
    damaged = image.read_bytes()
    fsck(image)
    wanted = tree_of(image)
    count = 0
    while True:
        image.write_bytes(damaged)
        result = fsck(image, fail=f"{call} {count}")
        if result.status == REPAIRED:
            break
        assert result.status == UNREADABLE and "cannot" in result.stderr, (count, result)
        assert fsck(image).status in (CLEAN, REPAIRED)
        assert tree_of(image) == wanted, count
        count += 1 + count // 8
    assert count > 5


def test_usage(tmp_path):
    tool("mkfs", *SMALL, tmp_path / "-odd")
    assert tool("fsck", "-fy", "--", "-odd", cwd=tmp_path).status == CLEAN
    assert "usage" in fsck("--help").stdout
    for arguments in ([], ["-x", "img"], ["one", "two"]):
        assert fsck(*arguments).status == USAGE
    for path in (tmp_path / "missing", tmp_path):
        result = fsck(path)
        assert result.status == UNREADABLE and str(path) in result.stderr
