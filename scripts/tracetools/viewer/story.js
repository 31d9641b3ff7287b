// What an event did and why, in words, and where in which algorithm it happened.

import { counted } from "./numbers.js";
import { ABSENT, ASYNC, DELAYED, ERROR, IO, IRQ, OLD, VALID } from "./trace.js";

/** @typedef {import("./algorithms.js").Place & {tag: string, what: string, why: string}} Story */

/**
 * @typedef {object} Scene
 * @property {import("./trace.js").Trace} trace
 * @property {import("./trace.js").CacheEvent} event
 * @property {import("./pool.js").Buf} before its buffer, as it was; none in scenario 4
 * @property {import("./activity.js").Activity} activity
 * @property {string} who
 * @property {string} block
 */

export const SCENARIO_NAMES = ["", "hit", "miss", "delayed write", "none free", "busy"];
const NAMED_SLEEPERS_MAX = 4;

/** @type {(text: string) => string} */
export const capital = text => text.charAt(0).toUpperCase() + text.slice(1);

/** @type {(trace: import("./trace.js").Trace, buffer: import("./pool.js").Buf) => string} */
const holderName = (trace, { flags, holder }) => {
    if (flags & ASYNC) {
        return "The interrupt handler";
    }
    return holder < 0 ? "Another process" : capital(trace.actorName(holder));
};

/** @param {Scene} scene */
function wakeups({ activity, event }) {
    const pids = activity.wokenAt(event.n).map(process => process.pid);
    if (pids.length <= 1) {
        return pids.length ? ` Process ${pids[0]} wakes and will look again.` : "";
    }
    const named = pids.length > NAMED_SLEEPERS_MAX ? `${pids.length} processes`
        : `Processes ${pids.slice(0, -1).join(", ")} and ${pids.pop()}`;
    return ` ${named} wake, and each will look again.`;
}

/** @param {Scene} scene */
function asking({ activity, event, who, block }) {
    const process = activity.byPid.get(event.by);
    const [last] = process ? process.around(event.n - 1) : [];
    const [earlier] = process && last ? process.around(last.n - 1) : [];
    if (last && last.kind === "getblk" && last.detail >= 4) {
        return `${who}, awake again, looks for ${block}`;
    }
    const evicted = earlier && earlier.kind === "getblk" && earlier.detail === 3;
    return evicted ? `${who} looks for ${block} again` : `${who} asks for ${block}`;
}

/** @type {((scene: Scene) => {path: string[], what: string, why: string})[]} */
const SCENARIOS = [
    ({ event, before }) => ({
        path: ["found"],
        what: `and finds it in buffer ${event.buf}, which is free.`,
        why: "The buffer is marked busy and leaves the free list. " + (before.flags & VALID
            ? `The disk is not needed${before.readAhead ? ": read-ahead fetched the block" : ""}.`
            : "It is not valid, so the caller must still read or fill it."),
    }),
    ({ trace, event, before }) => ({
        path: ["missed", "head"],
        what: `and, as it is not cached, takes buffer ${event.buf} for it.`,
        why: "That was the head of the free list, the buffer least worth keeping. It held " +
            `${trace.blockName(before)}; now it moves to hash queue ${trace.queueOf(event)}, ` +
            "busy and not yet valid.",
    }),
    ({ trace, event, before }) => ({
        path: ["missed", "head"],
        what: `and takes buffer ${event.buf}, but that holds a delayed write.`,
        why: `The disk lacks the latest data of ${trace.blockName(before)}, so the buffer cannot ` +
            "be reused yet. The process will start that write and search again without waiting.",
    }),
    () => ({
        path: ["missed"],
        what: "but it is not cached, and no buffer is free.",
        why: "The process sleeps until any buffer is released. Then it must search again, since " +
            "another process may have brought the block in meanwhile.",
    }),
    ({ trace, event, before }) => ({
        path: ["found"],
        what: `but its buffer, number ${event.buf}, is busy.`,
        why: (before.flags & IO ? "The disk is working on it. "
            : `${holderName(trace, before)} has it. `) +
            `Process ${event.by} marks it wanted and sleeps. It must then search again, since by ` +
            "that time the buffer may hold another block.",
    }),
];

/** @type {(scene: Scene) => Story} */
const tellGetblk = scene => {
    const scenario = scene.event.detail;
    const { path, what, why } = SCENARIOS[scenario - 1](scene);
    return {
        tag: `Scenario ${scenario}: ${SCENARIO_NAMES[scenario]}`,
        what: `${asking(scene)}${what.startsWith("but") ? "," : ""} ${what}`, why,
        algorithm: "getblk", path: ["search", ...path], step: String(scenario),
    };
};

/** @type {(scene: Scene) => Story} */
const tellRead = ({ activity, event, who, block }) => {
    if (event.detail) {
        return {
            tag: "Read-ahead", what: `${who} starts to read ${block} ahead of need.`,
            why: `Nobody waits for it. Buffer ${event.buf} stays busy until the disk interrupts, ` +
                "and then the interrupt handler releases it.",
            algorithm: "breada", path: ["second", "get"], step: "ahead",
        };
    }
    const process = activity.byPid.get(event.by);
    const [, next] = process ? process.around(event.n) : [];
    const what = `${who} starts to read ${block} into buffer ${event.buf}`;
    // Only breada calls getblk again while it holds the buffer that it is reading into.
    return next && next.kind === "getblk" ? {
        tag: "Read", what: `${what}.`,
        why: "The buffer is not valid. Before it sleeps, breada will see to the next block too.",
        algorithm: "breada", path: ["first"], step: "read",
    } : {
        tag: "Read", what: `${what}, and sleeps.`,
        why: "The buffer is not valid, and the process cannot go on without the data. It keeps " +
            "the buffer busy meanwhile.",
        algorithm: "bread", path: ["get", "sleep"], step: "read",
    };
};

/** @type {(scene: Scene) => Story} */
const tellWrite = ({ event, before, who, block }) => {
    const story = { tag: "Write", algorithm: "bwrite", step: "write" };
    if (!event.detail) {
        return {
            ...story, path: ["sync", "sleep"], what: `${who} starts to write ${block}, and sleeps.`,
            why: "A synchronous write waits for the disk, and then releases the buffer.",
        };
    }
    const old = Boolean(before.flags & DELAYED) && !before.syncing;
    let why = "The interrupt handler will release the buffer.";
    if (old) {
        why = "The buffer is marked old, so when the write ends the interrupt handler will put " +
            "it at the head of the free list, not the tail.";
    } else if (before.syncing) {
        why = "sync cleared the delayed mark first, so the buffer is not made old: a block in " +
            "use should stay cached.";
    }
    return {
        ...story, path: old ? ["old"] : [], why,
        what: `${who} starts to write ${block}, and does not wait.`,
    };
};

/** @type {(scene: Scene) => Story} */
const tellDone = ({ event, before, block }) => {
    const async = Boolean(before.flags & ASYNC);
    const doing = before.flags & VALID ? "write" : "read";
    const next = async
        ? "Nobody waits for this transfer, so the handler itself must release the buffer."
        : "The handler wakes the process that waits for it, which still holds the buffer.";
    return {
        tag: event.detail ? "Disk error" : "Disk done",
        what: `The disk's ${doing} of ${block} has ${event.detail ? "failed" : "finished"}.`,
        why: `Buffer ${event.buf} is ${event.detail ? "not valid" : "valid"}. ${next}`,
        algorithm: "iodone", path: ["mark", async ? "async" : "sync"],
        step: async ? "release" : "wake",
    };
};

/** @type {(flags: number, before: import("./pool.js").Buf) => string} */
const placing = (flags, before) => {
    if (!(flags & VALID)) {
        const cause = flags & ERROR ? "Its transfer failed" : "It is not valid";
        return `${cause}, so there is nothing in it to keep, and it should be reused first.`;
    }
    if (flags & OLD) {
        return "It is old: it had reached the head once already, and only had to be written " +
            "before its reuse.";
    }
    if (flags & DELAYED && !(before.flags & DELAYED)) {
        return "It is marked for delayed write: the disk is left alone until the buffer is " +
            "needed or synced.";
    }
    return "It is valid and may be asked for again, so it should be reused last.";
};

/** @type {(scene: Scene) => Story} */
const tellBrelse = scene => {
    const { event, before, who, block } = scene;
    const end = event.detail ? "head" : "tail";
    return {
        tag: event.by === IRQ ? "brelse in the handler" : "brelse",
        what: `${who} releases buffer ${event.buf} (${block}) to the ${end} of the free list.`,
        why: placing(event.flags === ABSENT ? before.flags : event.flags, before) + wakeups(scene),
        algorithm: "brelse", path: ["any", "this", event.detail ? "spare" : "keep", "free"],
        step: end,
    };
};

/** @type {(step: string, what: string, why: string) => Story} */
const outsideGetblk = (step, what, why) =>
    ({ tag: "Outside getblk", what, why, algorithm: "sync", path: ["each"], step });

/** @type {Record<string, (scene: Scene) => Story>} */
const TELLERS = {
    getblk: tellGetblk,
    read: tellRead,
    write: tellWrite,
    done: tellDone,
    brelse: tellBrelse,
    take: ({ event, who, block }) => outsideGetblk("take",
        `${who} takes buffer ${event.buf} (${block}) off the free list.`,
        "sync and umount make a buffer busy like anyone else before they write it or drop it."),
    wait: ({ event, who, block }) => outsideGetblk("wait",
        `${who} marks buffer ${event.buf} (${block}) wanted, and sleeps.`,
        "sync and umount cannot finish until that buffer's holder, or the disk, is done with it."),
    forget: scene => outsideGetblk("forget",
        `Buffer ${scene.event.buf} no longer holds ${scene.block}.`,
        "Its device is being unmounted, or a mount is keeping the buffer for its superblock." +
        wakeups(scene)),
};

/**
 * @param {import("./pool.js").Pool} pool
 * @param {import("./activity.js").Activity} activity
 * @returns {Story}
 */
export function tell({ trace, position, before }, activity) {
    if (position === 0) {
        return {
            tag: "Snapshot", algorithm: "getblk", path: [], step: "",
            what: `The trace opens with ${counted(trace.nbuf, "buffer")} on ` +
                `${counted(trace.nhash, "hash queue")}.`,
            why: trace.length ? "Press → to step, Space to play, or 1 to 5 for the next scenario."
                : "No event follows.",
        };
    }
    const event = trace.at(position);
    return TELLERS[event.kind]({
        trace, event, activity, before: /** @type {import("./pool.js").Buf} */ (before),
        who: capital(trace.actorName(event.by)), block: trace.blockName(event),
    });
}
