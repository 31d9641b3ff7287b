// Where things go in the figure. The plan holds for a whole trace, so nothing jumps in play.

import { clamp, upTo } from "./numbers.js";
import { ABSENT, NO_DEVICE } from "./trace.js";

/**
 * The top left corner of a buffer, its size, and the factor by which it is drawn.
 * @typedef {{x: number, y: number, width: number, height: number, scale: number}} Place
 */

export const BOX = { width: 76, height: 52, pitch: 96, widestPitch: 124 };
export const QUEUE_HEADER = { width: 52, height: BOX.height };
export const CHIP = { height: 32, gap: 14, pitch: 58, widestPitch: 76, row: 48 };
export const LIST_HEADER = { width: 76, height: CHIP.height + 8 };
const ROW_PITCH = 68;
const MARGIN = 12;
const LISTS_GAP = 10;

const BOOK_QUEUES = 4; // so few stand in one column, as in the book
const COLUMNS_MAX = 4;
const WHOLE_POOL_MAX = 64; // a larger pool shows only the queues in recent use
const RECENT_QUEUES = 8;
const RECENT_EVENTS = 2000;
const SLOTS = { least: 3, most: 12 };

export class Layout {
    /**
     * @param {import("./trace.js").Trace} trace
     * @param {number} shape the width of the space for the figure, over its height
     */
    constructor(trace, shape) {
        this.trace = trace;
        this.whole = trace.nbuf <= WHOLE_POOL_MAX && trace.nhash <= WHOLE_POOL_MAX;
        this.unused = trace.snapshot.some(header => header.dev === NO_DEVICE) ||
            trace.events.some(event => event.kind === "forget");
        this.queueCount = this.whole ? trace.nhash : Math.min(trace.nhash, RECENT_QUEUES);

        // Room for a queue somewhat longer than the mean. One that is longer still is drawn small.
        const mean = trace.nbuf / trace.nhash;
        this.slots = clamp(Math.round(mean + Math.sqrt(mean)), SLOTS.least, SLOTS.most);
        this.queueRoom = this.whole ? trace.nbuf : this.slots + 1;

        const plans = upTo(this.queueCount <= BOOK_QUEUES ? 1 : COLUMNS_MAX)
            .map(index => this.plan(index + 1, shape));
        this.size = plans.sort((a, b) => a.width - b.width)[0];
    }

    /**
     * The narrowest figure of that shape that holds everything, which is the one drawn largest.
     * @param {number} columns
     * @param {number} shape
     */
    plan(columns, shape) {
        const rows = Math.ceil(this.queueCount / columns);
        const listsTop = MARGIN + rows * ROW_PITCH + LISTS_GAP;
        const freeTop = listsTop + (this.unused ? CHIP.row : 0);
        const least = MARGIN + columns * (QUEUE_HEADER.width + this.slots * BOX.pitch + 2 * MARGIN);
        for (let width = least; ; width += MARGIN) {
            const chipSpace = width - MARGIN - LIST_HEADER.width - CHIP.gap / 2;
            const chips = Math.floor(chipSpace / CHIP.pitch);
            const chipRows = this.whole ? Math.ceil(this.trace.nbuf / chips) : 1;
            const height = freeTop + chipRows * CHIP.row + 4;
            if (height * shape <= width) {
                const perRow = Math.min(chips, this.trace.nbuf);
                return {
                    width, height, rows, listsTop, freeTop, chipRows, chips: perRow,
                    columnWidth: (width - MARGIN) / columns,
                    chipPitch: Math.min(CHIP.widestPitch, chipSpace / perRow),
                };
            }
        }
    }

    /** @param {number} position */
    queuesAt(position) {
        /** @type {Set<number>} */
        const queues = new Set();
        const oldest = this.whole ? position : Math.max(0, position - RECENT_EVENTS);
        for (let n = position; n > oldest && queues.size < this.queueCount; n--) {
            queues.add(this.trace.queueOf(this.trace.at(n)));
            queues.delete(ABSENT);
        }
        for (const queue of upTo(this.queueCount)) {
            if (queues.size < this.queueCount) {
                queues.add(queue);
            }
        }
        return [...queues].sort((a, b) => a - b);
    }

    /** @param {number} row */
    queueHeader(row) {
        const { columnWidth, rows } = this.size;
        return {
            x: MARGIN + Math.floor(row / rows) * columnWidth, y: MARGIN + row % rows * ROW_PITCH,
        };
    }

    /** @type {(row: number, slot: number, length: number) => Place} */
    box(row, slot, length) {
        const { x, y } = this.queueHeader(row);
        const space = this.size.columnWidth - QUEUE_HEADER.width - 2 * MARGIN;
        const pitch = Math.min(BOX.widestPitch, space / Math.max(this.slots, length));
        const scale = Math.min(1, pitch / BOX.pitch);
        return {
            x: x + QUEUE_HEADER.width + (slot + 1) * pitch - scale * BOX.width,
            y: y + (1 - scale) * BOX.height / 2,
            width: BOX.width, height: BOX.height, scale,
        };
    }

    /** @param {number} top of a list of chips */
    listHeader(top) {
        return { x: MARGIN, y: top - (LIST_HEADER.height - CHIP.height) / 2 };
    }

    /** @type {(top: number, slot: number) => Place} */
    chip(top, slot) {
        const { chips, chipPitch } = this.size;
        return {
            x: MARGIN + LIST_HEADER.width + CHIP.gap + slot % chips * chipPitch,
            y: top + Math.floor(slot / chips) * CHIP.row,
            width: chipPitch - CHIP.gap, height: CHIP.height, scale: 1,
        };
    }
}

/**
 * A list in at most `room` places: both its ends and, if it has it, the item `kept`. A number
 * stands for that many items left out.
 * @template {object} T
 * @param {T[]} items
 * @param {number} room at least 3
 * @param {T | undefined} kept
 * @returns {(T | number)[]}
 */
export function abridged(items, room, kept) {
    if (items.length <= room) {
        return items;
    }
    const tail = Math.floor((room - 1) / 2);
    const head = room - 1 - tail;
    const at = kept ? items.indexOf(kept) : -1;
    const end = items.length - tail;
    if (at < head || at >= end) {
        return [...items.slice(0, head), end - head, ...items.slice(end)];
    }
    return [
        ...items.slice(0, head - 1), at - head + 1, items[at], end - at, ...items.slice(end + 1),
    ];
}
