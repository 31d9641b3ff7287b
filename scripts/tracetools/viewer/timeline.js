// Lanes for the disk, the interrupt handler and each process, over a window of the trace.

import { Brush } from "./brush.js";
import { byId } from "./dom.js";
import { clamp, countWhile, duration, grouped, ticks } from "./numbers.js";

/** @typedef {import("./trace.js").CacheEvent} CacheEvent */
/** @typedef {import("./activity.js").Transfer} Transfer */

// Lengths are in em.
const GUTTER = 9;
const AXIS = 1.5;
const LANE = 1.5;
const TRACK = 0.95;
const DISK_LANE = { least: 2 * TRACK, most: 9.5 }; // its tracks grow thinner to stay within this
const LABELLED_TRACK_MIN = 0.8;

const TRACKS_MAX = 32; // further transfers share the last
const LANES_MAX = 200;
const LANE_NAME_MAX = 15;
const WINDOW = { least: 16, usual: 96 }; // in events

/**
 * The items of a list in order that may lie between two positions.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => number} positionOf
 * @param {number} from
 * @param {number} to
 */
function between(items, positionOf, from, to) {
    return items.slice(Math.max(0, countWhile(items, item => positionOf(item) < from) - 1),
        countWhile(items, item => positionOf(item) <= to));
}

export class Timeline {
    /**
     * @param {import("./trace.js").Trace} trace
     * @param {import("./activity.js").Activity} activity
     * @param {(position: number) => void} seek
     */
    constructor(trace, activity, seek) {
        this.trace = trace;
        this.activity = activity;
        this.canvas = /** @type {HTMLCanvasElement} */ (byId("timeline"));
        this.brush = new Brush(this.canvas, 0);
        this.byTime = false;
        this.span = Math.min(WINDOW.usual, trace.length);
        this.from = 0;
        this.position = 0;
        this.stale = true;
        byId("time-switch").hidden = !trace.timed;
        this.canvas.addEventListener("click", click => seek(this.positionNear(click.offsetX)));
    }

    get to() {
        return this.from + this.span;
    }

    /** @param {number} position */
    value(position) {
        return this.byTime ? this.trace.clock(position) : position;
    }

    /** @param {number} value */
    xOfValue(value) {
        const { em, width } = this.brush;
        const low = this.value(this.from);
        const share = (value - low) / (this.value(this.to) - low || 1);
        return (GUTTER + 0.6) * em + share * (width - (GUTTER + 1.6) * em);
    }

    /** @param {number} position */
    x(position) {
        return this.xOfValue(this.value(clamp(position, this.from, this.to)));
    }

    /** @param {number} x */
    positionNear(x) {
        const before = countWhile(this.trace.events, event => this.x(event.n) <= x);
        const left = clamp(before, this.from, this.to);
        return left < this.to && this.x(left + 1) - x < x - this.x(left) ? left + 1 : left;
    }

    /** @param {number} factor */
    zoom(factor) {
        this.span = Math.min(Math.max(WINDOW.least, Math.round(this.span * factor)),
            this.trace.length);
        this.moveWindow(0.5);
    }

    /** @param {number} share how far into the window the present event goes */
    moveWindow(share) {
        const from = Math.round(this.position - share * this.span);
        this.from = clamp(from, 0, this.trace.length - this.span);
        this.stale = true;
    }

    /**
     * The canvas is painted only when the window moves; the cursor is an element behind it.
     * @param {number} position
     */
    draw(position) {
        const stepped = position === this.position + 1;
        this.position = position;
        if (position < this.from || position > this.to) {
            this.moveWindow(stepped ? 0.1 : 0.5);
        }
        if (this.stale) {
            this.paint();
            this.stale = false;
        }
        byId("timeline-cursor").style.left = `${this.x(position)}px`;
    }

    paint() {
        const processes = this.activity.processes
            .filter(({ first, last }) => first <= this.to && last >= this.from);
        /** @param {import("./activity.js").Process} process */
        const idle = process => Number(!between(process.visits, visit => visit.from, this.from,
            this.to).some(visit => visit.to >= this.from));
        const shown = processes.sort((a, b) => idle(a) - idle(b)).slice(0, LANES_MAX);
        const tracks = this.diskTracks();
        const track = Math.min(TRACK, DISK_LANE.most / tracks.length);
        const diskHeight = Math.max(DISK_LANE.least, tracks.length * track) + 0.4;
        this.brush = new Brush(this.canvas, AXIS + diskHeight + (1 + shown.length) * LANE);
        byId("time-switch").setAttribute("aria-pressed", String(this.byTime));
        byId("timeline-note").textContent = `events ${grouped(this.from)} to ${grouped(this.to)}` +
            (shown.length < processes.length ? "; zoom in to see all the processes" : "");

        this.paintAxis();
        this.paintLane("disk", AXIS, diskHeight);
        tracks.forEach((transfers, index) =>
            this.paintTrack(transfers, AXIS + 0.2 + index * track, track));
        const middle = this.paintLane("interrupt handler", AXIS + diskHeight, LANE);
        this.paintEvents(this.activity.interrupts, middle);
        shown.forEach((process, index) => {
            const name = this.trace.shortName(process.pid);
            this.paintProcess(process, this.paintLane(name.slice(0, LANE_NAME_MAX),
                AXIS + diskHeight + (1 + index) * LANE, LANE));
        });
    }

    paintAxis() {
        const { brush, brush: { em } } = this;
        const [low, high] = [this.value(this.from), this.value(this.to)];
        const origin = this.byTime ? low : 0;
        const caption = this.byTime ? `from ${duration(low)}` : "event";
        brush.text(caption, 0, 0.6 * em, { colour: "muted" });
        for (const tick of ticks(low - origin, high - origin, brush.width / em / 9)) {
            const x = this.xOfValue(origin + tick);
            const label = this.byTime ? `+${duration(tick)}` : grouped(tick);
            brush.box("line", x, 0.1 * em, 1, brush.height);
            if (x + 0.6 * em * label.length < brush.width) {
                brush.text(label, x + 0.3 * em, 0.6 * em, { colour: "muted" });
            }
        }
    }

    /** @type {(name: string, top: number, height: number) => number} the lane's middle */
    paintLane(name, top, height) {
        const { brush, brush: { em } } = this;
        brush.box("line", 0, top * em, brush.width, 1);
        brush.text(name, 0, (top + height / 2) * em, { size: 0.87 });
        return (top + height / 2) * em;
    }

    /** The transfers in the window, on as few tracks as keep them apart. */
    diskTracks() {
        /** @type {Transfer[][]} */
        const tracks = [];
        for (const transfer of this.activity.transfers) {
            if (transfer.from <= this.to && transfer.to >= this.from) {
                const idle = tracks.findIndex(track => track[track.length - 1].to < transfer.from);
                const index = idle < 0 ? Math.min(tracks.length, TRACKS_MAX - 1) : idle;
                (tracks[index] = tracks[index] || []).push(transfer);
            }
        }
        return tracks;
    }

    /** @type {(transfers: Transfer[], top: number, height: number) => void} */
    paintTrack(transfers, top, height) {
        const { brush, brush: { em } } = this;
        const middle = (top + height / 2) * em;
        let painted = -1;
        for (const transfer of transfers) {
            const [left, right] = [this.x(transfer.from), this.x(transfer.to)];
            if (right < painted + 1) {
                continue;
            }
            painted = right;
            brush.bar(transfer.kind, left, right, middle, 0.8 * height * em);
            const label = this.trace.label(transfer);
            const width = (0.45 * label.length + 0.4) * em;
            if (height >= LABELLED_TRACK_MIN && right - left > width + 0.5 * em) {
                brush.box("card", left + 2, middle - 0.33 * em, width, 0.66 * em);
                brush.text(label, left + 2 + width / 2, middle, { size: 0.68, align: "center" });
            }
        }
    }

    /** @type {(process: import("./activity.js").Process, middle: number) => void} */
    paintProcess(process, middle) {
        const { brush, brush: { em } } = this;
        const left = this.x(process.first);
        brush.box("running", left, middle - 0.5, this.x(process.last) - left, 1);
        this.paintSpans(process.visits, () => "running", middle, 0.3 * em);
        this.paintSpans(process.sleeps, sleep => `sleep-${sleep.on}`, middle, 0.75 * em);
        this.paintEvents(process.events, middle);
    }

    /**
     * Spans that would add less than a pixel are passed over, since there may be a great many.
     * @template {{from: number, to: number}} T
     * @param {T[]} spans
     * @param {(span: T) => string} lookOf
     * @param {number} middle
     * @param {number} height
     */
    paintSpans(spans, lookOf, middle, height) {
        let painted = -1;
        for (const span of between(spans, each => each.from, this.from, this.to)) {
            if (span.to > this.from && this.x(span.to) >= painted + 1) {
                painted = this.x(span.to);
                this.brush.bar(lookOf(span), this.x(span.from), painted, middle, height);
            }
        }
    }

    /** @type {(events: CacheEvent[], middle: number) => void} */
    paintEvents(events, middle) {
        const { brush, brush: { em } } = this;
        const inView = between(events, event => event.n, this.from, this.to)
            .filter(event => event.n >= this.from);
        let painted = -1;
        for (const x of inView.map(event => this.x(event.n))) {
            if (x >= painted + 2) {
                brush.box("muted", x - 0.75, middle - 0.4 * em, 1.5, 0.8 * em);
                painted = x;
            }
        }
        painted = -1;
        for (const event of this.span <= 4 * WINDOW.usual ? inView : []) {
            if (event.kind === "getblk" && this.x(event.n) >= painted + 1.1 * em) {
                painted = this.x(event.n);
                brush.dot(`scenario-${event.detail}`, painted, middle, 0.55 * em);
                brush.text(String(event.detail), painted, middle,
                    { colour: "card", size: 0.75, bold: true, align: "center" });
            }
        }
    }
}
