// The lists beside the figure: what each process is doing, and what the disk has been asked for.

import { byId, html } from "./dom.js";
import { grouped } from "./numbers.js";

/** @typedef {import("./activity.js").Activity} Activity */
/** @typedef {import("./activity.js").Process} Process */
/** @typedef {import("./pool.js").Buf} Buf */
/** @typedef {import("./pool.js").Pool} Pool */

const FEW_PROCESSES = 7; // so many fit; with more, only those in the cache are listed
const ROWS_MAX = 100;

const TRANSFER_NAMES = {
    read: "read", ahead: "read-ahead", write: "write", transfer: "transfer",
};

/** @type {(pool: Pool, sleep: import("./activity.js").Sleep) => string} */
const awaited = ({ trace }, { on, what }) => {
    if (on === "any") {
        return "any buffer";
    }
    return on === "io" ? `I/O of ${trace.label(what)}` : `buffer #${what.buf}`;
};

/**
 * A trace says nothing of a process that is away from the cache: it may run, or wait for a pipe.
 * @type {(pool: Pool, process: Process, acting: boolean, held: Buf[]) => [string, string]}
 */
const doing = (pool, process, acting, held) => {
    const sleep = process.sleepAt(pool.position);
    const buffers = held.length === 1 ? `#${held[0].number}` : `${held.length} buffers`;
    const holding = held.length ? `, holds ${buffers}` : "";
    if (sleep && sleep.to > pool.position) {
        return [`sleep-${sleep.on}`, `asleep on ${awaited(pool, sleep)}`];
    }
    if (sleep) {
        return ["running", `woken${holding}`];
    }
    return acting || holding ? ["running", `running${holding}`] : ["away", "outside the cache"];
};

/**
 * @param {string} id
 * @param {HTMLElement[]} rows
 * @param {string} none
 */
function showRows(id, rows, none) {
    const list = byId(id);
    list.replaceChildren(...(rows.length ? rows : [html("li", { class: "none" }, none)]));
    const current = rows.find(row => row.classList.contains("current"));
    if (current) {
        list.scrollTop = current.offsetTop - (list.clientHeight - current.offsetHeight) / 2;
    }
}

/** @type {(look: string, current: boolean, name: string, text: string) => HTMLElement} */
const listRow = (look, current, name, text) => html("li", { class: current ? "current" : "" },
    html("i", { class: `swatch ${look}` }), html("b", {}, name), html("span", {}, text));

/** @type {(pool: Pool, activity: Activity) => void} */
export const showProcesses = (pool, { processes }) => {
    const { trace, position } = pool;
    const busy = pool.buffers.filter(buffer => buffer.holder >= 0);
    const rows = processes.filter(({ first, last }) => processes.length <= FEW_PROCESSES ||
        (first <= position && position <= last)).map(process => {
        const acting = position > 0 && trace.at(position).by === process.pid;
        const held = busy.filter(buffer => buffer.holder === process.pid);
        const [look, text] = doing(pool, process, acting, held);
        return { look, row: listRow(look, acting, trace.shortName(process.pid), text) };
    });
    const shown = rows.filter(({ look }) => rows.length <= FEW_PROCESSES || look !== "away");
    const others = rows.length - shown.length;
    const asleep = rows.filter(({ look }) => look.startsWith("sleep")).length;
    byId("process-count").textContent = `${asleep} asleep in the cache`;
    showRows("processes", [
        ...shown.map(({ row }) => row),
        ...(others ? [listRow("away", false, `${others} more`, "outside the cache")] : []),
    ], "None is in the cache.");
};

/** @type {(pool: Pool, activity: Activity) => void} */
export const showDisk = ({ trace, position }, activity) => {
    const transfers = activity.transfersAt(position);
    const pending = transfers.filter(({ to }) => to > position).length;
    byId("disk-count").textContent = `${grouped(pending)} in flight`;
    const isCurrent = (/** @type {{from: number, to: number}} */ { from, to }) =>
        position > 0 && (from === position || to === position);
    const listed = transfers.filter((transfer, index) => index < ROWS_MAX || isCurrent(transfer));
    showRows("disk", listed.map(transfer => {
        const { async, by } = transfer;
        const waiter = async || by < 0 ? "asynchronous" : `for process ${by}`;
        return listRow(transfer.kind, isCurrent(transfer),
            `${TRANSFER_NAMES[transfer.kind]} ${trace.label(transfer)}`,
            transfer.to === position ? "finished" : waiter);
    }), "Idle.");
};
