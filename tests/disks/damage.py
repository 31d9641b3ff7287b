"""Ways to damage an image that holds the sample tree, for use against fsck and the kernel."""

import stat
import struct
from collections import namedtuple

from .minix import BLOCK, CLEAN, LOGGING
from .samples import noise

WILD = 0x7fffff00

# `says` is in fsck's report. Only paths that start with one of `costs` may differ after the repair.
Damage = namedtuple("Damage", "apply says costs")
DAMAGE = {}


def damage(says, *costs):
    def register(apply):
        DAMAGE[apply.__name__] = Damage(apply, says, costs)
        return apply
    return register


@damage("outside the data area", "/two")
def wild_direct_block(fs):
    fs["/two"].point(1, WILD)


@damage("outside the data area", "/two")
def block_in_the_inode_list(fs):
    fs["/two"].point(0, fs.inode_list)


@damage("outside the data area", "/two")
def block_in_the_journal(fs):
    fs["/two"].point(0, fs.super.zones)


@damage("outside the data area", "/single")
def wild_indirect_block(fs):
    fs["/single"].point(7, WILD)


@damage("outside the data area", "/double")
def garbage_indirect_block(fs):
    fs.put(fs["/double"].zones[8], noise(BLOCK))


@damage("in use elsewhere too", "/sparse")
def indirect_block_that_points_to_itself(fs):
    zone = fs["/sparse"].zones[9]
    fs.put(zone, struct.pack("<I", zone))


@damage("in use elsewhere too", "/one")
def block_of_two_files(fs):
    fs["/one"].point(0, fs["/two"].zones[0])


@damage("in use elsewhere too", "/double")
def data_taken_for_an_indirect_block(fs):
    fs["/double"].point(7, fs["/two"].zones[0])


@damage("in use elsewhere too", "/single")
def indirect_block_of_two_files(fs):
    fs["/single"].point(7, fs["/double"].zones[7])


@damage("in use elsewhere too", "/z/last")
def data_taken_for_a_directory(fs):
    fs["/z"].point(0, fs["/two"].zones[0])


@damage("past its end")
def block_past_the_end(fs):
    zone = fs.free_zones()[-1]
    fs.mark_zone(zone, True)
    fs["/one"].point(3, zone)


@damage("impossible size")
def file_of_four_gigabytes(fs):
    fs["/two"].size = 0xffffffff


@damage("impossible size", "/empty")
def device_of_four_gigabytes(fs):
    fs["/empty"].mode = stat.S_IFCHR | 0o600
    fs["/empty"].size = 0xffffffff


@damage("impossible size")
def huge_directory(fs):
    fs["/a"].size = 0x7ffffff0


@damage("impossible size")
def directory_that_ends_inside_an_entry(fs):
    fs["/a"].size -= 3


@damage("/z/. is missing", "/z/last")
def directory_with_no_block(fs):
    fs["/z"].point(0, 0)


@damage("directory with a hole")
def hole_in_a_directory(fs):
    directory = fs["/many"]
    last = (directory.size - 1) // BLOCK
    directory.point(last + 1, directory.zones[last])
    directory.point(last, 0)
    directory.size += BLOCK


@damage("/z/. is missing", "/z/last")
def garbage_directory(fs):
    fs.put(fs["/z"].zones[0], noise(BLOCK))


@damage("unknown type", "/two")
def unknown_type(fs):
    fs["/two"].mode = 0o170644


@damage("symbolic link", "/link")
def overlong_link(fs):
    fs["/link"].size = 5000


@damage("the root, is not a directory")
def root_is_a_file(fs):
    fs.inode(1).mode = stat.S_IFREG | 0o644


@damage("has no name", "/")
def root_is_wiped(fs):
    fs.put(fs.inode_list, bytes(64))


@damage("in use but marked free")
def used_block_marked_free(fs):
    fs.mark_zone(fs["/two"].zones[1], False)


@damage("unused but marked in use")
def leaked_block(fs):
    fs.mark_zone(fs.free_zones()[-1], True)


@damage("in use but marked free")
def used_inode_marked_free(fs):
    fs.mark_inode(fs["/two"].number, False)


@damage("unused but marked in use")
def leaked_inode(fs):
    fs.mark_inode(fs.super.inodes, True)


@damage("blocks that do not exist")
def zone_map_is_wiped(fs):
    fs.put(fs.zone_map, bytes(BLOCK))


@damage("inodes that do not exist")
def inode_map_is_wiped(fs):
    fs.put(2, bytes(BLOCK))


@damage("blocks that do not exist")
def padding_marked_free(fs):
    fs.mark_zone(fs.super.zones, False)


@damage("link count of 5")
def too_many_links(fs):
    fs["/one"].links = 5


@damage("link count of 0")
def named_file_with_no_links(fs):
    fs["/two"].links = 0


@damage("link count of 0")
def named_directory_with_no_links(fs):
    fs["/a/b"].links = 0


@damage("no links but was not freed", "/two")
def orphan_on_a_clean_disk(fs):
    fs["/two"].links = 0
    fs.rewrite("/two", inode=0)


@damage("has no name", "/two")
def lost_file(fs):
    fs.rewrite("/two", inode=0)


@damage("has no name", "/a")
def lost_tree(fs):
    fs.rewrite("/a", inode=0)


@damage("names a free inode", "/two")
def name_of_a_free_inode(fs):
    fs.rewrite("/two", inode=fs.super.inodes)


@damage("past the end of the list", "/two")
def wild_inode_number(fs):
    fs.rewrite("/two", inode=0xffff)


@damage("past the end of the list", "/two")
def inode_number_with_its_top_bit_set(fs):
    entry = fs.find("/two")
    fs.data[entry.offset + (3 if fs.entry.size == 64 else 1)] |= 0x80


@damage("duplicate name", "/two")
def duplicate_name(fs):
    fs.rewrite("/two", name=b"one")


@damage("illegal name", "/two")
def name_with_a_slash(fs):
    fs.rewrite("/two", name=b"../\x1b[2Jx")


@damage("illegal name", "/two")
def empty_name(fs):
    fs.rewrite("/two", name=b"")


@damage("or a loop", "/a/b/c/deepest")
def directory_loop(fs):
    fs.rewrite("/a/b/c/deepest", inode=fs["/a"].number)


@damage("or a loop", "/a/note")
def directory_inside_itself(fs):
    fs.rewrite("/a/note", inode=fs["/a"].number)


@damage("or a loop", "/a")
def loop_cut_off_from_the_root(fs):
    fs.rewrite("/a/..", inode=fs["/a/b/c"].number)
    directory_loop(fs)
    fs.rewrite("/a", inode=0)


@damage("second name for a directory", "/one")
def second_name_for_a_directory(fs):
    fs.rewrite("/one", inode=fs["/a/b/c"].number)


@damage("/a/b/.. names the wrong inode")
def wrong_parent_with_matching_counts(fs):
    fs.rewrite("/a/b/..", inode=1)
    fs["/a"].links -= 1
    fs["/"].links += 1


@damage("/a/.. names the wrong inode")
def loop_of_parents(fs):
    fs.rewrite("/a/..", inode=fs["/a/b/c"].number)


@damage("/a/. names the wrong inode")
def wrong_dot(fs):
    fs.rewrite("/a/.", inode=1)


@damage("/z/.. is missing")
def name_in_the_place_of_dot_dot(fs):
    last = fs["/z/last"].number
    fs.rewrite("/z/last", inode=0)
    fs.rewrite("/z/..", inode=last, name=b"last")


@damage("limits a file to 0 bytes")
def no_room_for_any_file(fs):
    fs.super.max_size = 0


def harmless_group(fs):
    return {fs.inode_list: fs.block(fs.inode_list)}


@damage("damaged journal")
def garbage_journal(fs):
    fs.put(fs.super.zones, noise(64 * BLOCK))


@damage("damaged journal")
def journal_slot_changed(fs):
    fs.log(harmless_group(fs))
    fs.put(fs.super.zones + 3, b"rot", 500)


@damage("damaged journal")
def journal_aimed_at_the_superblock(fs):
    fs.log({1: bytes(BLOCK)})


@damage("damaged journal")
def journal_aimed_past_the_end(fs):
    fs.log({WILD: bytes(BLOCK)})


@damage("stale journal")
def journal_older_than_a_clean_unmount(fs):
    fs.log({fs.inode_list: bytes(BLOCK)})
    fs.super.state |= CLEAN
    fs.super.magic &= ~LOGGING


@damage("stale journal")
def journal_of_another_file_system(fs):
    fs.log({fs.inode_list: bytes(BLOCK)})
    fs.super.journal_id ^= 2


def journal_from_the_future(fs):
    """Not in DAMAGE: nothing may repair it."""
    for header in fs.headers():
        header.version = 2
        header.reseal()


# What fsck.minix -fm passes.
MISSED_BY_FSCK_MINIX = ["duplicate_name", "block_past_the_end", "padding_marked_free",
                        "hole_in_a_directory", "wrong_parent_with_matching_counts"]
