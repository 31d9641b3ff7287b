// Puts the page together, and binds the keys.

import { Activity } from "./activity.js";
import { showDisk, showProcesses } from "./actors.js";
import { showAlgorithm } from "./algorithms.js";
import { Charts } from "./charts.js";
import { Curves } from "./curves.js";
import { byId, onClick } from "./dom.js";
import { Figure } from "./figure.js";
import { counted, duration, grouped } from "./numbers.js";
import { Player } from "./player.js";
import { Pool } from "./pool.js";
import { tell } from "./story.js";
import { Timeline } from "./timeline.js";
import { ABSENT, Trace } from "./trace.js";
import { judged, showVerdict } from "./verdict.js";

const LONG_STEP = 10;
const ADDRESS_DELAY_MS = 300; // browsers limit how often a page may change its address

class Page {
    /** @param {Trace} trace */
    constructor(trace) {
        /** @param {number} position */
        const seek = position => this.player.seek(position);
        this.trace = trace;
        this.pool = new Pool(trace);
        this.activity = new Activity(trace);
        this.figure = new Figure(this.pool);
        this.timeline = new Timeline(trace, this.activity, seek);
        this.charts = new Charts(trace, seek);
        /** @type {Player} */
        this.player = new Player(trace, position => this.show(position));
        this.addressTimer = 0;

        document.title = `${trace.packed.title} · Fugue's buffer cache`;
        byId("facts").textContent = [trace.packed.title, counted(trace.nbuf, "buffer"),
            counted(trace.nhash, "hash queue"), counted(trace.length, "event")].join(" · ");
        showVerdict(trace, seek);
    }

    /** @param {number} position */
    show(position) {
        this.pool.seek(position);
        this.showStory(position);
        this.figure.draw();
        showProcesses(this.pool, this.activity);
        showDisk(this.pool, this.activity);
        this.timeline.draw(position);
        this.charts.draw(position);
        clearTimeout(this.addressTimer);
        this.addressTimer = setTimeout(
            () => history.replaceState(null, "", `#${position}`), ADDRESS_DELAY_MS);
    }

    /** @param {number} position */
    showStory(position) {
        const { trace } = this;
        const story = judged(trace, position, tell(this.pool, this.activity));
        const event = position ? trace.at(position) : null;
        const tone = event && event.kind === "getblk" ? `scenario-${event.detail}` : "";
        byId("story").className = `card ${story.faulty ? "faulty" : tone}`;
        byId("story-tag").textContent = story.tag;
        byId("story-what").textContent = story.what;
        byId("story-why").textContent = story.why;
        byId("story-where").textContent = !event ? "" : [
            `line ${grouped(event.line)}`, event.hart === ABSENT ? "" : `hart ${event.hart}`,
            trace.timed ? duration(event.us) : "",
        ].filter(Boolean).join(" · ");
        byId("position").textContent = `${grouped(position)} / ${grouped(trace.length)}`;
        showAlgorithm(story);
    }

    /** @param {(timeline: Timeline) => void} change */
    repaint(change = () => {}) {
        change(this.timeline);
        this.timeline.stale = true;
        this.show(this.player.position);
    }

    /** Opens at the event that the address names, or else where there is most to see. */
    open() {
        const { complaint, looseEnds } = this.trace.packed;
        const [remark] = complaint ? [complaint] : looseEnds;
        const named = /^#(\d+)$/.exec(location.hash);
        this.player.seek(named ? Number(named[1]) : remark ? remark.event : 0);
    }
}

/** @param {Page} page */
function bindSwitches(page) {
    const { classList } = document.documentElement;
    const dark = matchMedia("(prefers-color-scheme: dark)");
    /** @param {boolean} on */
    const setDark = on => {
        classList.toggle("dark", on);
        byId("theme-switch").setAttribute("aria-pressed", String(on));
    };
    /** @param {boolean} on */
    const changeTheme = on => page.repaint(() => setDark(on));
    setDark(dark.matches);
    dark.addEventListener("change", () => changeTheme(dark.matches));
    onClick("theme-switch", () => changeTheme(!classList.contains("dark")));
    onClick("thread-switch", () => {
        page.figure.threaded = !page.figure.threaded;
        page.figure.draw();
    });
    onClick("time-switch", () => page.repaint(timeline => {
        timeline.byTime = !timeline.byTime;
    }));
    onClick("zoom-in", () => page.repaint(timeline => timeline.zoom(1 / 2)));
    onClick("zoom-out", () => page.repaint(timeline => timeline.zoom(2)));
    onClick("help-switch", () => byId("help").toggleAttribute("hidden"));
    addEventListener("resize", () => page.repaint(() => {
        page.figure.layout = page.figure.fit();
    }));
    addEventListener("hashchange", () => page.open());
    // After a click with the mouse, Space should play, not press that button again.
    addEventListener("click", click => {
        if (click.detail > 0 && document.activeElement instanceof HTMLButtonElement) {
            document.activeElement.blur();
        }
    });
}

/** @type {Record<string, string>} the button that each key presses */
const KEY_BUTTONS = {
    " ": "play", "HOME": "first", "END": "last", "C": "verdict", "F": "thread-switch",
    "T": "time-switch", "D": "theme-switch", "+": "zoom-in", "=": "zoom-in", "-": "zoom-out",
    "?": "help-switch",
};

/** @type {(player: Player, press: KeyboardEvent) => void} */
const onKey = (player, press) => {
    const typing = press.target instanceof Element &&
        press.target.matches(press.key === " " ? "button, select" : "input[type=number]");
    if (typing || press.ctrlKey || press.metaKey || press.altKey) {
        return;
    }
    // With Shift, a digit's key gives some other character.
    const key = /^Digit[1-5]$/.test(press.code) ? press.code.slice(-1) : press.key.toUpperCase();
    if (key === "ARROWLEFT" || key === "ARROWRIGHT") {
        player.step((key === "ARROWLEFT" ? -1 : 1) * (press.shiftKey ? LONG_STEP : 1));
    } else if (player.targets.has(key)) {
        player.jump(key, press.shiftKey);
    } else if (key in KEY_BUTTONS && !byId(KEY_BUTTONS[key]).hidden) {
        byId(KEY_BUTTONS[key]).click();
    } else if (key === "ESCAPE") {
        byId("help").hidden = true;
    } else {
        return;
    }
    press.preventDefault();
};

function start() {
    const page = new Page(new Trace(JSON.parse(byId("trace").textContent || "")));
    bindSwitches(page);
    addEventListener("keydown", press => onKey(page.player, press));
    page.open();
    setTimeout(() => new Curves(page.trace).draw());
}

start();
