// The book's figure: a row for each hash queue, and the free list. A buffer keeps its element from
// one event to the next, so the style sheet can slide it to its new place.

import { byId, svg } from "./dom.js";
import { BOX, CHIP, LIST_HEADER, Layout, QUEUE_HEADER, abridged } from "./layout.js";
import { counted } from "./numbers.js";
import {
    dummyHead, edges, fitted, flagClasses, flagNames, link, loop, omission, outline, stitch,
} from "./shapes.js";
import { ABSENT, NO_DEVICE } from "./trace.js";

/** @typedef {import("./pool.js").Buf} Buf */
/** @typedef {import("./layout.js").Place} Place */

const THREADED_MAX = 7; // a longer free list makes a tangle, so the reader must ask for it

export class Figure {
    /** @param {import("./pool.js").Pool} pool */
    constructor(pool) {
        const { trace } = pool;
        this.pool = pool;
        this.trace = trace;
        this.layout = this.fit();
        this.threaded = this.layout.whole && trace.packed.free.length <= THREADED_MAX;
        /** @type {Map<string, SVGElement>} */
        this.sprites = new Map();
        /** @type {Map<string, Place>} of the sprites in the present drawing */
        this.places = new Map();
        /** @type {Buf | undefined} */
        this.current = undefined;

        const offset = trace.devices.length > 1 ? "device" : trace.devices[0];
        byId("figure-note").textContent =
            `queue = ${offset ? `(${offset} + block)` : "block"} mod ${trace.nhash}` +
            (this.layout.queueCount < trace.nhash ? "; those last used" : "");
        byId("thread-switch").hidden = !this.layout.whole;
    }

    /** Plans the figure for the space that it has now. */
    fit() {
        const { clientWidth, clientHeight } = byId("figure");
        const layout = new Layout(this.trace, clientWidth / (clientHeight || 1));
        byId("figure").setAttribute("viewBox", `0 0 ${layout.size.width} ${layout.size.height}`);
        return layout;
    }

    draw() {
        const event = this.pool.position ? this.trace.at(this.pool.position) : null;
        const searched = event && event.kind === "getblk" ? this.trace.queueOf(event) : null;
        const queues = this.layout.queuesAt(this.pool.position);
        const [unused, ...hashed] = this.pool.hashQueues([ABSENT, ...queues]);
        const free = this.pool.freeList();
        this.current = event ? this.pool.buffers[event.buf] : undefined;
        this.places.clear();

        byId("figure-lines").replaceChildren(
            ...queues.flatMap(
                (queue, row) => this.drawQueue(row, queue, hashed[row], queue === searched)),
            ...(this.layout.unused ? this.drawUnused(unused) : []),
            ...this.drawFreeList(free, Boolean(event && event.buf === ABSENT)));
        byId("figure-thread").replaceChildren(...(this.threaded ? this.thread(free) : []));
        byId("thread-switch").setAttribute("aria-pressed", String(this.threaded));
        for (const [key, sprite] of this.sprites) {
            if (!this.places.has(key)) {
                sprite.remove();
                this.sprites.delete(key);
            }
        }
    }

    /** @type {(kind: string, buffer: Buf, at: Place, ...texts: SVGElement[]) => void} */
    sprite(kind, buffer, at, ...texts) {
        const { number, flags, holder } = buffer;
        const key = `${kind}-${number}`;
        const sprite = this.sprites.get(key) ||
            byId("figure-buffers").appendChild(svg("g", { id: key }));
        this.sprites.set(key, sprite);
        this.places.set(key, at);
        sprite.setAttribute("class", `buffer ${kind} ${flagClasses(flags)}`);
        sprite.classList.toggle("current", buffer === this.current);
        sprite.style.transform = `translate(${at.x}px, ${at.y}px) scale(${at.scale})`;
        const title = `Buffer ${number}: ${this.trace.blockName(buffer)}. ` +
            `${flagNames(flags).join(", ") || "No marks"}.` +
            (holder < 0 ? "" : ` Held by ${this.trace.actorName(holder)}.`);
        sprite.replaceChildren(svg("title", {}, title), ...outline(flags, at), ...texts);
    }

    /** @type {(item: Buf | number, at: Place) => SVGElement[]} */
    drawBox(item, at) {
        if (typeof item === "number") {
            return [omission(item, at)];
        }
        const { width, height } = at;
        const letters = flagNames(item.flags).map(name => name[0]).join("");
        this.sprite("box", item, at,
            svg("text", { class: "small", x: 5, y: 13 }, `#${item.number}`),
            fitted(this.trace.label(item), { x: width / 2, y: height / 2 }, 21, width - 8, "block"),
            svg("text", { class: "small flags", x: 5, y: height - 4 }, letters),
            svg("text", { class: "small right", x: width - 4, y: height - 5 },
                item.holder < 0 ? "" : `p${item.holder}`));
        return [];
    }

    /** @type {(kind: string, item: Buf | number, at: Place) => SVGElement[]} */
    drawChip(kind, item, at) {
        if (typeof item === "number") {
            return [omission(item, at)];
        }
        const label = item.dev === NO_DEVICE ? `#${item.number}` : this.trace.label(item);
        const middle = { x: at.width / 2, y: at.height / 2 + 1 };
        this.sprite(kind, item, at, fitted(label, middle, 17, at.width - 5, "block"));
        return [];
    }

    /** @type {(row: number, queue: number, buffers: Buf[], searched: boolean) => SVGElement[]} */
    drawQueue(row, queue, buffers, searched) {
        const start = this.layout.queueHeader(row);
        const x = QUEUE_HEADER.width / 2;
        const y = start.y + BOX.height / 2;
        let right = start.x + QUEUE_HEADER.width;
        const items = abridged(buffers, this.layout.queueRoom, this.current);
        const parts = items.flatMap((item, slot) => {
            const at = this.layout.box(row, slot, items.length);
            const arrow = link(right, at.x, y);
            right = edges(at).right;
            return [arrow, ...this.drawBox(item, at)];
        });
        return [
            dummyHead(start, QUEUE_HEADER, searched,
                fitted(searched ? "search" : "queue", { x, y: 14 }, 12.5, 2 * x, "note"),
                fitted(String(queue), { x, y: 34 }, 19, 2 * x - 4, "name")),
            ...parts, loop(start.x, right, y, BOX.height / 2 + 8),
        ];
    }

    /** @type {(top: number, name: string, count: number, lit: boolean) => SVGElement} */
    listHead(top, name, count, lit) {
        const x = LIST_HEADER.width / 2;
        const note = count ? counted(count, "buffer") : "empty";
        return dummyHead(this.layout.listHeader(top), LIST_HEADER, lit,
            fitted(name, { x, y: 13 }, 14, 2 * x, "name"),
            fitted(note, { x, y: 29 }, 12.5, 2.4 * x, "note"));
    }

    /**
     * The buffers with no block: those not used yet, and each mount's superblock.
     * @param {Buf[]} buffers
     */
    drawUnused(buffers) {
        const { chips, listsTop } = this.layout.size;
        return [
            this.listHead(listsTop, "no block", buffers.length, false),
            ...abridged(buffers, chips, this.current).flatMap(
                (item, slot) => this.drawChip("box", item, this.layout.chip(listsTop, slot))),
        ];
    }

    /** @type {(free: Buf[], awaited: boolean) => SVGElement[]} */
    drawFreeList(free, awaited) {
        const { chips, chipRows, freeTop } = this.layout.size;
        const items = abridged(free, chips * chipRows, this.current);
        const parts = items.flatMap((item, slot) => {
            const at = this.layout.chip(freeTop, slot);
            const end = [slot === 0 ? "head" : "", slot === items.length - 1 ? "tail" : ""];
            const drop = item === this.current ? 12 : 9; // clear of its ring
            const below = { x: at.x + at.width / 2, y: at.y + at.height + drop };
            return [
                link(at.x - CHIP.gap, at.x, edges(at).y), ...this.drawChip("chip", item, at),
                fitted(end.join(" ").trim(), below, 12.5, CHIP.widestPitch, "note"),
            ];
        });
        return [this.listHead(freeTop, "free list", free.length, awaited), ...parts];
    }

    /**
     * The free list once more, as the book has it: a line through the same boxes.
     * @param {Buf[]} free
     */
    thread(free) {
        const start = this.layout.listHeader(this.layout.size.freeTop);
        let from = { x: start.x + LIST_HEADER.width, y: start.y + 4 };
        return free.flatMap(buffer => this.places.get(`box-${buffer.number}`) || []).map(at => {
            const { left, right, y } = edges(at);
            const low = y + at.scale * at.height / 3.5;
            const line = stitch(from, { x: left - 1, y: low });
            from = { x: right, y: low };
            return line;
        });
    }
}
