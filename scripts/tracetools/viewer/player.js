// Moving through the trace: the buttons, the slider and the jumps.

import { scenarioBadge } from "./algorithms.js";
import { byId, html, inputById, onClick } from "./dom.js";
import { clamp, countWhile, grouped } from "./numbers.js";
import { SCENARIO_NAMES } from "./story.js";
import { IRQ, isScenario } from "./trace.js";

/** @type {{key: string, name: string, test: (e: import("./trace.js").CacheEvent) => boolean}[]} */
const JUMPS = [
    ...[1, 2, 3, 4, 5].map(n => ({
        key: String(n), name: SCENARIO_NAMES[n],
        test: (/** @type {import("./trace.js").CacheEvent} */ event) => isScenario(event, n),
    })),
    { key: "R", name: "read-ahead", test: event => event.kind === "read" && event.detail === 1 },
    { key: "I", name: "handler's brelse", test: ({ kind, by }) => kind === "brelse" && by === IRQ },
];
const TICK_MS_MIN = 40;

export class Player {
    /**
     * @param {import("./trace.js").Trace} trace
     * @param {(position: number) => void} show
     */
    constructor(trace, show) {
        this.trace = trace;
        this.show = show;
        this.position = 0;
        this.timer = 0;
        this.targets = new Map(JUMPS.map(({ key, test }) => [key, trace.events.filter(test)]));

        const slider = inputById("slider");
        slider.max = String(trace.length);
        slider.addEventListener("input", () => this.seek(slider.valueAsNumber));
        onClick("first", () => this.seek(0));
        onClick("back", () => this.step(-1));
        onClick("play", () => this.toggle());
        onClick("forward", () => this.step(1));
        onClick("last", () => this.seek(trace.length));
        JUMPS.forEach(jump => byId("jumps").append(this.jumpButton(jump)));
    }

    /** @param {{key: string, name: string}} jump */
    jumpButton({ key, name }) {
        const count = (this.targets.get(key) || []).length;
        const badge = /\d/.test(key) ? scenarioBadge(Number(key))
            : html("b", { class: "badge" }, key);
        const button = html("button", {
            id: `jump-${key}`, type: "button", title: `Key ${key}; with Shift, the previous one`,
        }, badge, name, html("small", {}, grouped(count)));
        button.toggleAttribute("disabled", count === 0);
        button.addEventListener("click", click => this.jump(key, click.shiftKey));
        return button;
    }

    /** @param {number} position */
    moveTo(position) {
        this.position = clamp(position, 0, this.trace.length);
        inputById("slider").valueAsNumber = this.position;
        this.show(this.position);
    }

    /** @param {number} position */
    seek(position) {
        this.pause();
        this.moveTo(position);
    }

    /** @param {number} count */
    step(count) {
        this.seek(this.position + count);
    }

    /**
     * Goes round from one end of the trace to the other.
     * @type {(key: string, backwards: boolean) => void}
     */
    jump(key, backwards) {
        const events = this.targets.get(key) || [];
        const index = backwards ? countWhile(events, event => event.n < this.position) - 1
            : countWhile(events, event => event.n <= this.position);
        if (events.length > 0) {
            this.seek(events[(index + events.length) % events.length].n);
        }
    }

    toggle() {
        if (this.timer) {
            this.pause();
            return;
        }
        byId("play").setAttribute("aria-pressed", "true");
        if (this.position === this.trace.length) {
            this.moveTo(0);
        }
        this.tick();
    }

    tick() {
        const perSecond = Number(inputById("speed").value);
        const ms = Math.max(TICK_MS_MIN, 1000 / perSecond);
        const { complaint } = this.trace.packed;
        const stop = complaint && complaint.event > this.position
            ? complaint.event : this.trace.length;
        this.timer = setTimeout(() => this.tick(), ms);
        this.moveTo(Math.min(stop, this.position + Math.round(perSecond * ms / 1000)));
        if (this.position === stop) {
            this.pause();
        }
    }

    pause() {
        clearTimeout(this.timer);
        this.timer = 0;
        byId("play").setAttribute("aria-pressed", "false");
    }
}
