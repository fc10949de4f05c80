// Which stretch of time is on the screen. The sheet is as wide as the zoom makes it, and the browser scrolls it.

import { DAY } from "./clock.js";
import { byId } from "./dom.js";
import { tell } from "./state.js";

const SHORTEST = 60;
// Browsers lay out nothing much wider than this many pixels.
const WIDEST = 15e6;
const TALLEST = 148;

const timeline = byId("timeline");
let extent = { start: 0, end: DAY };
let length = Infinity;
let scale = 1;
let row = 1;
// The start that was asked for, which scrolling rounds to a pixel.
let wanted = 0;

const nameWidth = () => byId("zone-name").offsetWidth;
export const trackWidth = () => Math.max(1, timeline.clientWidth - nameWidth());
const whole = () => extent.end - extent.start;

export const pixelsPerMinute = () => scale;

export const showsAll = () => length === Infinity;

export function visible() {
  const scrolled = extent.start + timeline.scrollLeft / scale;
  const start = Math.abs(scrolled - wanted) * scale <= 1.5 ? wanted : scrolled;
  return { start, end: start + Math.min(length, whole()) };
}

// By their places among those that the filters leave.
export function visibleRows() {
  return {
    first: Math.floor(timeline.scrollTop / row),
    last: Math.floor((timeline.scrollTop + timeline.clientHeight - byId("head").offsetHeight) / row),
  };
}

// Shows so many minutes, with an instant at a share of the width.
export function show(minutes, at, share = 0.5) {
  length = minutes >= whole() ? Infinity : Math.max(minutes, SHORTEST, Math.ceil((whole() * trackWidth()) / WIDEST));
  const shown = Math.min(length, whole());
  scale = trackWidth() / shown;
  const rowsAbove = timeline.scrollTop / row;
  wanted = Math.max(extent.start, Math.min(at - share * shown, extent.end - shown));
  row = rowHeight();
  timeline.style.setProperty("--track", `${Math.floor(whole() * scale)}px`);
  timeline.style.setProperty("--row", `${row}px`);
  timeline.classList.toggle("roomy", row >= 56);
  timeline.scrollTo(Math.round((wanted - extent.start) * scale), rowsAbove * row);
  moved();
}

// Rows grow with the zoom, fill the screen where there are few, and have room for the longest name.
function rowHeight() {
  const forZoom = scale > 2.5 ? 124 : scale > 1.6 ? 100 : scale > 0.35 ? 76 : 44;
  const names = [...byId("rows").querySelectorAll(".row:not([hidden]) .who")];
  const forNames = names.reduce((most, name) => Math.max(most, name.offsetHeight + 6), 0);
  const toFill = Math.floor((timeline.clientHeight - byId("head").offsetHeight) / Math.max(1, names.length));
  return Math.max(forZoom, Math.min(TALLEST, Math.max(forNames, toFill)));
}

export function zoom(factor, at) {
  const { start, end } = visible();
  const share = at >= start && at <= end ? (at - start) / (end - start) : 0.5;
  show((end - start) * factor, start + share * (end - start), share);
}

// Keeps the same time on the screen when the window rolls on, or the page or its rows change.
export function refit(newExtent = extent) {
  const { start } = visible();
  extent = newExtent;
  show(length, start, 0);
}

export function reveal(span) {
  const { start, end } = visible();
  const seen = Math.min(end, span.end) - Math.max(start, span.start);
  if (seen < Math.min(span.end - span.start, end - start) / 2)
    show(length, (span.start + Math.min(span.end, span.start + length * 0.9)) / 2);
}

export const goTo = (at) => show(showsAll() ? DAY : length, at, 0.25);

// A board on the wall moves on by itself once the line at now, which was on the screen, nears its right edge.
export function keepInView(before, now) {
  const { start, end } = visible();
  const edge = end - (end - start) / 4;
  if (!showsAll() && before >= start && before < edge && now >= edge) goTo(now);
}

let resting, scrolledTo;

function moved() {
  scrolledTo = timeline.scrollLeft;
  // These two scroll, and must not show in the column of names, which does not.
  for (const id of ["backdrop", "overlay"]) byId(id).style.clipPath = `inset(0 0 0 ${scrolledTo}px)`;
  tell("scrolled");
  tell("moved");
  clearTimeout(resting);
  resting = setTimeout(() => tell("rested"), 150);
}

timeline.addEventListener("scroll", () => (scrolledTo === timeline.scrollLeft ? tell("scrolled") : moved()));

// A pinch on a touchpad arrives as a wheel with Ctrl.
timeline.addEventListener(
  "wheel",
  (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const x = event.clientX - timeline.getBoundingClientRect().left - nameWidth();
    zoom(Math.exp(Math.max(-50, Math.min(50, event.deltaY)) / 100), visible().start + x / scale);
  },
  { passive: false },
);

new ResizeObserver(() => refit()).observe(timeline);
