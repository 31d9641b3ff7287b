// The trace, as scripts/tracetools/page.py packs it into the page.
//
// A position counts the events that have happened: 0 is the snapshot, and n is just after event n.

export const [BUSY, VALID, DELAYED, IO, WANTED, OLD, ASYNC, ERROR] = [1, 2, 4, 8, 16, 32, 64, 128];
export const NO_DEVICE = -1;
export const IRQ = -1;
export const NOBODY = -2;
export const ABSENT = -1;

/**
 * @typedef {object} CacheEvent
 * @property {number} n its position
 * @property {number} line
 * @property {string} kind
 * @property {number} by
 * @property {number} buf ABSENT in scenario 4
 * @property {number} dev for getblk the block asked for; otherwise the one in the buffer
 * @property {number} block
 * @property {number} detail getblk: the scenario; read, write: async; done: error; brelse: head
 * @property {number} flags
 * @property {number} hart
 * @property {number} us since the first event
 */

/** @typedef {{number: number, dev: number, block: number, flags: number, holder: number}} Header */
/** @typedef {{event: number, line: number, text: string}} Remark */

/**
 * @typedef {object} Packed
 * @property {string} title
 * @property {number} nhash
 * @property {number[][]} buffers
 * @property {number[]} free
 * @property {string[]} kinds
 * @property {number[][]} events
 * @property {number} checked how many events came before any gap
 * @property {[number, string][]} names
 * @property {Remark | null} complaint
 * @property {Remark[]} looseEnds
 * @property {string[]} caveats
 */

/**
 * @param {Packed} packed
 * @param {Header[]} snapshot
 * @returns {CacheEvent[]}
 */
function unpackEvents(packed, snapshot) {
    /** @type {Map<number, {dev: number, block: number}>} */
    const contents = new Map(snapshot.map(header => [header.number, header]));
    let us = 0;
    return packed.events.map(([line, kind, by, buf, dev, block, detail, flags, hart, gap], i) => {
        us += gap;
        const event = {
            n: i + 1, line, kind: packed.kinds[kind], by, buf, dev, block, detail, flags, hart, us,
        };
        const content = contents.get(buf);
        if (event.kind !== "getblk" && content) {
            event.dev = content.dev;
            event.block = content.block;
        }
        if (isScenario(event, 2)) {
            contents.set(buf, event);
        } else if (event.kind === "forget") {
            contents.set(buf, { dev: NO_DEVICE, block: 0 });
        }
        return event;
    });
}

/** @type {(event: CacheEvent, scenario: number) => boolean} */
export const isScenario = (event, scenario) => event.kind === "getblk" && event.detail === scenario;

/** @type {(event: CacheEvent) => boolean} a turn of getblk that returns: a hit or a miss */
export const isRequest = event => event.kind === "getblk" && event.detail <= 2;

export class Trace {
    /** @param {Packed} packed */
    constructor(packed) {
        this.packed = packed;
        this.nbuf = packed.buffers.length;
        this.nhash = packed.nhash;
        /** @type {Header[]} in the order of their hash queues */
        this.snapshot = packed.buffers.map(
            ([number, dev, block, flags, holder]) => ({ number, dev, block, flags, holder }));
        this.events = unpackEvents(packed, this.snapshot);
        this.length = this.events.length;
        this.timed = this.length > 0 && this.at(this.length).us > 0;
        this.names = new Map(packed.names);

        const devices = new Set([...this.snapshot, ...this.events].map(each => each.dev));
        devices.delete(NO_DEVICE);
        this.devices = [...devices];
    }

    /** @param {number} position from 1 */
    at(position) {
        return this.events[position - 1];
    }

    /**
     * Microseconds since the first event, or the position itself if the trace tells no time.
     * @param {number} position
     */
    clock(position) {
        if (!this.timed) {
            return position;
        }
        return position > 0 ? this.at(position).us : 0;
    }

    /**
     * The hash queue of a block, or ABSENT for no block.
     * @param {{dev: number, block: number}} where
     */
    queueOf({ dev, block }) {
        return dev === NO_DEVICE ? ABSENT : (dev + block) % this.nhash;
    }

    /** @param {{dev: number, block: number}} where */
    label({ dev, block }) {
        if (dev === NO_DEVICE) {
            return "–";
        }
        return this.devices.length > 1 ? `${dev}:${block}` : String(block);
    }

    /** @param {{dev: number, block: number}} where */
    blockName(where) {
        return where.dev === NO_DEVICE ? "no block" : `block ${this.label(where)}`;
    }

    /** @param {number} pid */
    shortName(pid) {
        return this.names.has(pid) ? `${pid} ${this.names.get(pid)}` : `process ${pid}`;
    }

    /** @param {number} by */
    actorName(by) {
        if (by < 0) {
            return by === IRQ ? "the interrupt handler" : "the kernel";
        }
        return this.names.has(by) ? `process ${by} (${this.names.get(by)})` : `process ${by}`;
    }
}
