// What the checker said of the trace.

import { byId, html, onClick } from "./dom.js";
import { grouped } from "./numbers.js";
import { capital } from "./story.js";

/**
 * @param {import("./trace.js").Trace} trace
 * @param {(position: number) => void} seek
 */
export function showVerdict(trace, seek) {
    const { complaint, checked, caveats, looseEnds } = trace.packed;
    const verdict = byId("verdict");
    if (complaint) {
        const place = complaint.event ? `at event ${grouped(complaint.event)}` : "in its snapshot";
        verdict.textContent = `✗ Departs from the book ${place}`;
        verdict.removeAttribute("disabled");
        onClick("verdict", () => seek(complaint.event));
        byId("slider-mark").hidden = false;
        byId("slider-mark").style.left = `${100 * complaint.event / (trace.length || 1)}%`;
    } else {
        const reach = checked < trace.length ? ` up to event ${grouped(checked)}` : "";
        verdict.textContent = `✓ Follows the book${reach}`;
    }
    byId("caveats").hidden = caveats.length === 0;
    byId("caveats").append(
        ...caveats.map(text => html("li", {}, `${capital(text)}.`)),
        ...looseEnds.map(({ event, text }) => {
            const button = html("button", { type: "button" }, `Event ${grouped(event)}`);
            button.addEventListener("click", () => seek(event));
            return html("li", {}, button, ` ${capital(text)}.`);
        }));
}

/**
 * The usual reason for an event would be false of one that departs, so the complaint replaces it.
 * @template {{tag: string, what: string, why: string}} T
 * @param {import("./trace.js").Trace} trace
 * @param {number} position
 * @param {T} story
 * @returns {T & {faulty: boolean}}
 */
export function judged({ packed: { complaint } }, position, story) {
    if (!complaint || position < complaint.event) {
        return { ...story, faulty: false };
    }
    if (position > complaint.event) {
        return { ...story, faulty: false, why: `Past the departure, so unchecked. ${story.why}` };
    }
    return {
        ...story, faulty: true, path: [], tag: "✗ Departs from the book",
        what: `${capital(complaint.text)}.`,
        why: `This is line ${grouped(complaint.line)} of the trace. The figure shows what the ` +
            "kernel did; step back to see what it started from. Later events are not checked.",
    };
}
