// What the kernel did: its hit ratio over time, and its mix of scenarios. As in bcstat, a hit is
// scenario 1 and a miss is scenario 2.

import { scenarioBadge } from "./algorithms.js";
import { byId, html } from "./dom.js";
import { countWhile, duration, grouped, percent, ticks, upTo } from "./numbers.js";
import { Plot } from "./plot.js";
import { SCENARIO_NAMES } from "./story.js";
import { isRequest, isScenario } from "./trace.js";

const POINTS = 150;
const RECENT_SHARE = 1 / 25;
const RECENT_MIN = 8; // requests

export class Charts {
    /**
     * @param {import("./trace.js").Trace} trace
     * @param {(position: number) => void} seek
     */
    constructor(trace, seek) {
        this.trace = trace;
        this.scenarios = [1, 2, 3, 4, 5].map(n => trace.events.filter(each => isScenario(each, n)));
        this.end = trace.clock(trace.length) || 1;
        this.plot = new Plot("hit-chart", trace.timed ? "time" : "event", ticks(0, this.end, 5).map(
            tick => [tick / this.end, trace.timed && tick ? duration(tick) : grouped(tick)]));
        this.plot.onPick(share => seek(
            countWhile(trace.events, event => trace.clock(event.n) <= share * this.end)));
        this.plotHits();
    }

    /** @param {number} position */
    countsAt(position) {
        return this.scenarios.map(events => countWhile(events, event => event.n <= position));
    }

    plotHits() {
        const requests = this.trace.events.filter(isRequest);
        const recent = Math.max(RECENT_MIN, Math.ceil(requests.length * RECENT_SHARE));
        /** @param {number} count */
        const hitsIn = count => (count > 0 ? this.countsAt(requests[count - 1].n)[0] : 0);
        /** @param {import("./trace.js").CacheEvent} event */
        const x = event => this.trace.clock(event.n) / this.end;
        const counts = new Set(upTo(POINTS + 1).map(
            point => countWhile(requests, event => x(event) <= point / POINTS)));
        counts.delete(0);
        /** @param {number} window */
        const ratios = window => [...counts].map(to => {
            const from = Math.max(0, to - window);
            return [x(requests[to - 1]), (hitsIn(to) - hitsIn(from)) / (to - from)];
        });
        this.plot.line("recent", ratios(recent));
        this.plot.line("overall", ratios(Infinity));
        byId("recent-name").textContent = `last ${grouped(recent)} requests`;
    }

    /** @param {number} position */
    draw(position) {
        const counts = this.countsAt(position);
        const totals = this.scenarios.map(events => events.length);
        const most = Math.max(1, ...totals);
        const all = totals.reduce((a, b) => a + b);
        this.plot.moveCursor(this.trace.clock(position) / this.end);
        const asked = counts[0] + counts[1];
        byId("hit-note").textContent = asked ? `${percent(counts[0], asked)} so far` : "";
        byId("mix").replaceChildren(...totals.map((total, index) => {
            const bar = html("span", { class: `bar scenario-${index + 1}` }, html("span", {}));
            bar.style.setProperty("--total", String(total / most));
            bar.style.setProperty("--so-far", String(counts[index] / (total || 1)));
            return html("li", {}, scenarioBadge(index + 1), SCENARIO_NAMES[index + 1],
                html("span", { class: "count" },
                    `${grouped(counts[index])} of ${grouped(total)} · ${percent(total, all)}`),
                bar);
        }));
    }
}
