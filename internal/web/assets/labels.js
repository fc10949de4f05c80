// Labels in the timeline. Each shows the longest of its wordings that fits on the screen, so none is cut in mid-word.

import { el } from "./dom.js";
import { pixelsPerMinute, visible } from "./viewport.js";

// A label's padding, and its box's border.
const MARGIN = 12;
// The pixels that a fixture needs for its name, and for its hours too.
const FOR_NAME = 60;
const FOR_HOURS = 90;

const facts = new WeakMap();
const ruler = new OffscreenCanvas(1, 1).getContext("2d");
const widths = new Map();

// The wordings go from the fullest to the shortest.
export function label(span, ...wordings) {
  const element = el("span", "label");
  facts.set(element, { span, wordings });
  return element;
}

// Style sheets fit a fixture's words to its box. They cannot know how much of the box is on the screen.
export function trimmedAtEdges(fixture, span) {
  facts.set(fixture, { span });
  return fixture;
}

export function fitLabels(parent) {
  const { start, end } = visible();
  const roomIn = (span) => (Math.min(end, span.end) - Math.max(start, span.start)) * pixelsPerMinute();
  for (const element of parent.querySelectorAll(".label")) {
    const { span, wordings } = facts.get(element);
    const size = element.parentNode.matches(".day") ? 13 : 11;
    const room = roomIn(span) - MARGIN;
    const text = (room > 0 && wordings.find((wording) => widthOf(wording, size) <= room)) || "";
    if (element.textContent !== text) element.textContent = text;
  }
  for (const element of parent.querySelectorAll(".fixture")) {
    const { span } = facts.get(element);
    const room = roomIn(span);
    const atEdge = room > 0 && (span.start < start || span.end > end);
    element.classList.toggle("cut", atEdge && room < FOR_NAME);
    element.classList.toggle("narrow", atEdge && room < FOR_HOURS);
    element.style.setProperty("--room", atEdge ? `${Math.floor(room) - 4}px` : "");
  }
}

function widthOf(text, size) {
  const key = `${size} ${text}`;
  if (!widths.has(key)) {
    ruler.font = `600 ${size}px ${getComputedStyle(document.body).fontFamily}`;
    // The page's digits are all as wide as a zero.
    widths.set(key, ruler.measureText(text.replace(/\d/g, "0")).width);
  }
  return widths.get(key);
}
