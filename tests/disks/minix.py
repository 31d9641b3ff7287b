"""Minix v2 and v3 and the journal, read and changed in place.

This follows docs/disk-format.md and shares nothing with the kernel or the tools, so it can judge
them. It checks nothing: give it sound images.
"""

import mmap
import stat
import struct
from collections import namedtuple
from contextlib import contextmanager

BLOCK = 1024
CLEAN, ERRORS = 1, 2
LOGGING = 0x8000  # in the magic
NAME_LENGTHS = {1: 14, 2: 60}  # what mkfs is told, for each format
DIRECT = 7
POINTERS = struct.Struct("<256I")

Entry = namedtuple("Entry", "offset inode name")


class Field:
    """A little-endian number at a fixed place in a Record."""

    def __init__(self, offset, code):
        self.offset, self.code = offset, struct.Struct("<" + code)

    def __get__(self, record, owner):
        return self.code.unpack_from(record.data, record.offset + self.offset)[0]

    def __set__(self, record, value):
        self.code.pack_into(record.data, record.offset + self.offset, value)


class Record:
    def __init__(self, data, offset):
        self.data, self.offset = data, offset


class Super(Record):
    inodes, inode_map_blocks, zone_map_blocks = Field(0, "H"), Field(4, "H"), Field(6, "H")
    first_data_zone, max_size = Field(8, "H"), Field(12, "I")
    magic, state, zones, journal_id = Field(16, "H"), Field(18, "H"), Field(20, "I"), Field(24, "Q")


class Super3(Record):
    inodes, inode_map_blocks, zone_map_blocks = Field(0, "I"), Field(6, "H"), Field(8, "H")
    first_data_zone, max_size, zones = Field(10, "H"), Field(16, "I"), Field(20, "I")
    magic, block_size, journal_id = Field(24, "H"), Field(28, "H"), Field(32, "Q")
    stored_state = Field(40, "H")

    @property
    def state(self):
        return self.stored_state ^ CLEAN

    @state.setter
    def state(self, value):
        self.stored_state = value ^ CLEAN


class Inode(Record):
    mode, links, uid, gid = (Field(2 * i, "H") for i in range(4))
    size, atime, mtime, ctime = (Field(8 + 4 * i, "I") for i in range(4))

    def __init__(self, data, offset, number):
        super().__init__(data, offset)
        self.number = number

    @property
    def zones(self):
        return struct.unpack_from("<10I", self.data, self.offset + 24)

    def point(self, slot, zone):
        struct.pack_into("<I", self.data, self.offset + 24 + 4 * slot, zone)


class Header(Record):
    magic, version, blocks = Field(0, "8s"), Field(8, "I"), Field(12, "I")
    id, sequence, swap_blocks, checksum = (Field(16 + 8 * i, "Q") for i in range(4))

    def reseal(self):
        self.checksum = checksum(self.data[self.offset:self.offset + 40])


def checksum(data):
    total = 0x243f6a8885a308d3
    for (word,) in struct.iter_unpack("<Q", data):
        total = (total ^ word) * 0x9e3779b97f4a7c15 % 2**64
        total ^= total >> 32
    return total


@contextmanager
def opened(path):
    """The file system in an image file. Changes go straight to the file."""
    with open(path, "r+b") as file, mmap.mmap(file.fileno(), 0) as data:
        yield Minix(data)


class Minix:
    """A file system as its home blocks have it, whatever the journal holds."""

    def __init__(self, data):
        self.data = data
        self.super = Super(data, BLOCK)
        shape = {0x2468: "<H14s", 0x2478: "<H30s"}.get(self.super.magic & ~LOGGING)
        if not shape:
            self.super = Super3(data, BLOCK)
        self.entry = struct.Struct(shape or "<I60s")
        self.zone_map = 2 + self.super.inode_map_blocks
        self.inode_list = self.zone_map + self.super.zone_map_blocks

    @property
    def is_clean(self):
        return self.super.state == CLEAN and not self.super.magic & LOGGING

    def block(self, number):
        return bytes(self.data[number * BLOCK:(number + 1) * BLOCK])

    def put(self, number, data, offset=0):
        start = number * BLOCK + offset
        self.data[start:start + len(data)] = data

    def inode(self, number):
        return Inode(self.data, self.inode_list * BLOCK + 64 * (number - 1), number)

    def inodes_in_use(self):
        start = self.inode_list * BLOCK
        modes = struct.iter_unpack("<H62x", self.data[start:start + 64 * self.super.inodes])
        return [self.inode(number) for number, (mode,) in enumerate(modes, 1) if mode]

    def zones(self, inode, indirect=None):
        """The zone of each block of a file that is not a hole, by the block's index. The zones of
        its indirect blocks are added to the list `indirect`."""
        found = {}

        def follow(zone, depth, first):
            if depth == 0:
                found[first] = zone
                return
            if indirect is not None:
                indirect.append(zone)
            for i, below in enumerate(POINTERS.unpack_from(self.data, zone * BLOCK)):
                if below:
                    follow(below, depth - 1, first + i * 256**(depth - 1))

        first = 0
        for slot, zone in enumerate(inode.zones):
            depth = max(0, slot - DIRECT + 1)
            if zone:
                follow(zone, depth, first)
            first += 256**depth
        return found

    def blocks(self, inode):
        """The contents of those blocks. The last is cut at the file's size."""
        size = inode.size
        return {index: self.block(zone)[:size - index * BLOCK]
                for index, zone in self.zones(inode).items() if index * BLOCK < size}

    def entries(self, directory):
        size = directory.size
        return [Entry(zone * BLOCK + i * self.entry.size, number, name.partition(b"\0")[0])
                for index, zone in self.zones(directory).items()
                for i, (number, name) in enumerate(self.entry.iter_unpack(self.block(zone)))
                if number and index * BLOCK + i * self.entry.size < size]

    def metadata(self):
        """The bytes of every block that a checker looks at."""
        zones = []
        for inode in self.inodes_in_use():
            if stat.S_ISDIR(inode.mode):
                zones += self.zones(inode, zones).values()
            elif stat.S_ISREG(inode.mode) and any(inode.zones[DIRECT:]):
                self.zones(inode, zones)
        return self.data[:self.super.first_data_zone * BLOCK] + b"".join(map(self.block, zones))

    def find(self, path):
        """The directory entry of a path."""
        entry = Entry(None, 1, b"")
        for name in filter(None, path.encode().split(b"/")):
            entry, = (item for item in self.entries(self.inode(entry.inode)) if item.name == name)
        return entry

    def __getitem__(self, path):
        return self.inode(self.find(path).inode)

    def rewrite(self, path, **changes):
        """Change the inode or the name in a directory entry."""
        entry = self.find(path)._replace(**changes)
        self.entry.pack_into(self.data, entry.offset, entry.inode, entry.name)

    def walk(self, path=""):
        """The inode of everything under a directory, by path."""
        found, queue = {}, [(path, self[path])]
        for place, directory in queue:
            for entry in self.entries(directory):
                if entry.name not in (b".", b".."):
                    child = f"{place}/{entry.name.decode(errors='surrogateescape')}"
                    found[child] = self.inode(entry.inode)
                    if stat.S_ISDIR(found[child].mode):
                        queue.append((child, found[child]))
        return found

    def contents(self, inode):
        """What a file holds, in a form that can be compared. None for a directory or a device."""
        has_data = stat.S_ISREG(inode.mode) or stat.S_ISLNK(inode.mode)
        return (inode.size, self.blocks(inode)) if has_data else None

    def tree(self, path=""):
        return {name: (inode.mode, self.contents(inode)) for name, inode in self.walk(path).items()}

    def mark(self, start, bit, used):
        place, mask = start * BLOCK + bit // 8, 1 << bit % 8
        self.data[place] = self.data[place] | mask if used else self.data[place] & ~mask

    def mark_inode(self, number, used):
        self.mark(2, number, used)

    def mark_zone(self, zone, used):
        self.mark(self.zone_map, zone - self.super.first_data_zone + 1, used)

    def free_zones(self):
        first = self.super.first_data_zone
        bits = self.data[self.zone_map * BLOCK:self.inode_list * BLOCK]
        return [first + bit - 1 for bit in range(1, self.super.zones - first + 1)
                if not bits[bit // 8] >> bit % 8 & 1]

    def headers(self):
        return [Header(self.data, (self.super.zones + copy) * BLOCK) for copy in (0, 1)]

    def log(self, *groups):
        """Commit groups, each {home block: contents}, to an empty journal, as a kernel would."""
        self.super.state &= ~CLEAN
        self.super.magic |= LOGGING
        place = self.super.zones + 2
        first = max(header.sequence for header in self.headers())
        for sequence, group in enumerate(groups, first):
            homes = [*group, *[0] * (246 - len(group))]
            seal = struct.pack("<8sQQII246I", b"FUGESEAL", self.super.journal_id, sequence,
                               len(group), sum(map(checksum, group.values())) % 2**32, *homes)
            self.put(place, seal + struct.pack("<Q", checksum(seal)) + b"".join(group.values()))
            place += 1 + len(group)
