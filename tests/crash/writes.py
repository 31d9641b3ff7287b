"""A disk's recorded writes and flushes, and the states in which a power cut could leave it."""

import io
import random
import struct
from collections import namedtuple

from disks.minix import BLOCK

SECTOR = 512
FLAG_FLUSH = 1

Write = namedtuple("Write", "block data")
FLUSH = Write(None, None)


def read_log(data):
    """The events of a blklogwrites log: FLUSH, or a Write for each block of a request.

    QEMU updates the count of entries only now and then, so this reads until the entries end.
    """
    events = []
    with io.BytesIO(data) as log:
        log.seek(SECTOR)
        while len(entry := log.read(SECTOR)) == SECTOR:
            sector, count, flags = struct.unpack_from("<3Q", entry)
            if flags == FLAG_FLUSH:
                events.append(FLUSH)
                continue
            if flags or sector * SECTOR % BLOCK or count * SECTOR % BLOCK:
                raise ValueError("an entry of the log is not a write of whole blocks")
            if log.tell() + count * SECTOR > len(data):
                break  # QEMU was killed
            first = sector * SECTOR // BLOCK
            events += [Write(first + i, log.read(BLOCK)) for i in range(count * SECTOR // BLOCK)]
    return events


def tear(old, new, rng):
    """A block whose write was cut between its sectors, or in the midst of the bytes it changes."""
    if rng.random() < 0.3:
        place = SECTOR
    else:
        changed = int.from_bytes(old, "little") ^ int.from_bytes(new, "little")
        first, last = (changed & -changed).bit_length() // 8, changed.bit_length() // 8
        place = rng.randint(min(first + 1, last), last)
    return new[:place] + old[place:] if rng.random() < 0.5 else old[:place] + new[place:]


WHOLE, LOST, TORN = "whole", "lost", "torn"
NONE, ALL, ONLY_LAST, ALL_TORN = range(4)


def fates(count, variant, rng):
    """What becomes of each of `count` unflushed writes. The first few variants are extremes."""
    if variant <= ALL_TORN:
        fate = [LOST, WHOLE, LOST, TORN][variant]
        return [WHOLE if variant == ONLY_LAST and i == count - 1 else fate for i in range(count)]
    if variant % 2:
        rule, exception = rng.choice([(WHOLE, LOST), (WHOLE, TORN), (LOST, WHOLE)])
        odd = rng.randrange(count or 1)
        return [exception if i == odd else rule for i in range(count)]
    return rng.choices([WHOLE, LOST, TORN], [rng.random(), rng.random(), rng.random() / 2], k=count)


class Cut(namedtuple("Cut", "position variant")):
    """The power fails after `position` events, and `variant` picks the writes that were lost."""

    def __str__(self):
        return f"{self.position}.{self.variant}"

    @classmethod
    def parse(cls, text):
        position, variant = text.split(".")
        return cls(int(position), int(variant))


class History:
    """Rebuilds a disk at any cut. Cuts in rising order are the quickest.

    Writes past the end of the disk are notes from the workload. They take no part in its state.
    """

    def __init__(self, base, events):
        self.base, self.events = base, events
        self.blocks = len(base) // BLOCK
        self.flushed, self.done, self.sum = bytearray(base), 0, 0

    def writes(self, start, end):
        return [event for event in self.events[start:end]
                if event is not FLUSH and event.block < self.blocks]

    def flushed_block(self, block):
        return bytes(self.flushed[block * BLOCK:(block + 1) * BLOCK])

    def difference(self, block, data):
        """What a write adds to the fingerprint of self.flushed."""
        return hash((block, data)) - hash((block, self.flushed_block(block)))

    def advance(self, position):
        """Bring self.flushed to the last flush before `position`."""
        if position < self.done:
            self.flushed, self.done, self.sum = bytearray(self.base), 0, 0
        end = next((i + 1 for i in range(position - 1, self.done - 1, -1)
                    if self.events[i] is FLUSH), self.done)
        for block, data in self.writes(self.done, end):
            self.sum += self.difference(block, data)
            self.flushed[block * BLOCK:(block + 1) * BLOCK] = data
        self.done = end

    def changes(self, cut):
        """The blocks that the unflushed writes have reached at a cut."""
        self.advance(cut.position)
        pending = self.writes(self.done, cut.position)
        rng, changed = random.Random(str(cut)), {}
        for (block, data), fate in zip(pending, fates(len(pending), cut.variant, rng)):
            if fate == TORN:
                data = tear(changed.get(block) or self.flushed_block(block), data, rng)
            if fate != LOST:
                changed[block] = data
        return changed

    def fingerprint(self, cut):
        """The same for two cuts that leave the same disk, and far cheaper than building it."""
        changed = self.changes(cut)
        return self.sum + sum(self.difference(*change) for change in changed.items())

    def state(self, cut):
        changed = self.changes(cut)
        disk = bytearray(self.flushed)
        for block, data in changed.items():
            disk[block * BLOCK:(block + 1) * BLOCK] = data
        return disk

    def last_state(self):
        return self.state(Cut(len(self.events), ALL))

    def brinks(self):
        """The positions just before a flush, when most is at stake, in lists by what is waiting
        for it. A rare sort, such as a checkpoint's, is as likely to be wrong as a common one."""
        sorts, start = {}, 0
        for position, event in enumerate([*self.events, FLUSH]):
            if event is FLUSH:
                sort = frozenset(data[:8] if data.startswith(b"FUGE") else block == 1
                                 for block, data in self.writes(start, position))
                sorts.setdefault(sort, []).append(position)
                start = position
        return list(sorts.values())

    def cuts(self, rng, promises=()):
        """Cuts without end, the harshest first. `promises` are the positions at which something
        has just been acknowledged."""
        sorts = self.brinks()
        for _ in range(3):
            for variant in (ONLY_LAST, ALL_TORN):
                yield from (Cut(rng.choice(brinks), variant) for brinks in sorts)
            yield from (Cut(place, NONE) for place in rng.sample(promises, min(2, len(promises))))
        while True:
            luck = rng.random()
            if luck < 0.15 and promises:
                yield Cut(rng.choice(promises), NONE)
                continue
            brinks = rng.choice(sorts) if luck < 0.65 else range(len(self.events) + 1)
            extreme = rng.random() < 0.3
            yield Cut(rng.choice(brinks), rng.randrange(ALL_TORN + 1 if extreme else 1000))
