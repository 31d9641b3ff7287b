// The parts that the figure is made of.

import { svg } from "./dom.js";
import { grouped } from "./numbers.js";
import { BUSY, DELAYED, IO, VALID } from "./trace.js";

/** @typedef {import("./layout.js").Place} Place */
/** @typedef {{x: number, y: number}} Point */
/** @typedef {{width: number, height: number}} Size */

const FLAG_NAMES = [
    "Busy", "Valid", "Delayed write", "I/O in progress", "Wanted", "Old", "Asynchronous", "Error",
];
const LETTER_WIDTH = 0.66; // of a bold digit, as a share of the font's size

/** @type {(flags: number) => string[]} each starts with its flag's letter */
export const flagNames = flags => FLAG_NAMES.filter((_, bit) => flags & (1 << bit));

/** @type {(flags: number) => string} */
export const flagClasses = flags => [
    flags & BUSY && "busy", !(flags & VALID) && "invalid", flags & DELAYED && "delayed",
].filter(Boolean).join(" ");

/** @type {(flags: number, size: Size) => (SVGElement | string)[]} */
export const outline = (flags, { width, height }) => {
    const fold = height / 3.2;
    const corner = `M${width - fold} 0H${width - 5}q5 0 5 5V${fold}z`;
    return [
        svg("rect", { class: "ring", x: -5, y: -5, width: width + 10, height: height + 10, rx: 9 }),
        svg("rect", { class: "body", width, height, rx: 5 }),
        flags & IO ? svg("rect", { class: "stripes", width, height, rx: 5 }) : "",
        flags & DELAYED ? svg("path", { class: "corner", d: corner }) : "",
    ];
};

/**
 * Text centred on a point, in a size that shrinks until it fits the width.
 * @type {(text: string, at: Point, size: number, width: number, kind: string) => SVGElement}
 */
export const fitted = (text, { x, y }, size, width, kind) => svg("text", {
    x, y, "dy": "0.36em", "class": `centre ${kind}`,
    "font-size": Math.min(size, width / (LETTER_WIDTH * text.length)).toFixed(1),
}, text);

/** @type {(place: Place) => {left: number, right: number, y: number}} */
export const edges = ({ x, y, width, height, scale }) =>
    ({ left: x, right: x + scale * width, y: y + scale * height / 2 });

/** @type {(from: number, to: number, y: number) => SVGElement} */
export const link = (from, to, y) =>
    svg("path", { class: "link", d: `M${from + 1} ${y}H${to - 1}` });

/**
 * The link that closes a circular list, under its row.
 * @type {(left: number, right: number, y: number, depth: number) => SVGElement}
 */
export const loop = (left, right, y, depth) => svg("path", {
    class: "loop",
    d: `M${right} ${y}q9 0 9 9v${depth - 18}q0 9-9 9H${left}q-9 0-9-9v${18 - depth}q0-9 9-9`,
});

/**
 * Stands for buffers that are left out.
 * @type {(count: number, place: Place) => SVGElement}
 */
export const omission = (count, place) => {
    const { left, right, y } = edges(place);
    return fitted(`+${grouped(count)}`, { x: (left + right) / 2, y }, 15, right - left, "note");
};

/** @type {(at: Point, size: Size, lit: boolean, ...texts: SVGElement[]) => SVGElement} */
export const dummyHead = ({ x, y }, size, lit, ...texts) => svg("g", {
    class: lit ? "list-header current" : "list-header", transform: `translate(${x} ${y})`,
}, svg("rect", { ...size, rx: 3 }), ...texts);

/** @type {(from: Point, to: Point) => SVGElement} */
export const stitch = (from, to) => {
    const distance = Math.hypot(to.x - from.x, to.y - from.y);
    const pull = Math.min(60, distance / 2);
    const sag = Math.abs(to.y - from.y) < 1 && distance > 60 ? 26 : 0; // under the boxes between
    return svg("path", {
        class: "thread",
        d: `M${from.x} ${from.y}C${from.x + pull} ${from.y + sag} ${to.x - pull} ${to.y + sag} ` +
            `${to.x} ${to.y}`,
    });
};
