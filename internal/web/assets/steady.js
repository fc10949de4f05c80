// Keeps the page still under the pointer: what the planner aims at must be there when the click lands.

import { byKey } from "./dom.js";

// A pointer that has rested on a button for this long is no longer being aimed.
const AIMING_MS = 1500;
// However busy the pointer, the board is never further behind than this.
const LONGEST_MS = 6000;
const POLL_MS = 100;

let pressed = false;
let movedAt = -Infinity;
let pointer = null;

const under = () => pointer && document.elementFromPoint(pointer.x, pointer.y);

const isAiming = () => performance.now() - movedAt < AIMING_MS && under()?.closest("main :is(button, a, .shift)");

// Settles once the planner is neither pressing nor about to.
export async function stillness() {
  const since = performance.now();
  const waited = () => performance.now() - since;
  while ((pressed && waited() < 2 * LONGEST_MS) || (isAiming() && waited() < LONGEST_MS)) {
    await new Promise((resume) => setTimeout(resume, POLL_MS));
  }
}

// After the planner's own action, its result is what they wait for.
export function stopAiming() {
  movedAt = -Infinity;
}

// Draws, and then scrolls whatever was under the pointer back to its place.
export function keepingPlace(draw) {
  const aimedAt = under()?.closest("[data-key]") ?? under()?.closest(".row")?.firstChild;
  const scroller = aimedAt?.closest("#timeline, #lists, #details-body");
  const before = aimedAt?.getBoundingClientRect().top;
  const list = aimedAt?.closest("details") ?? scroller;
  draw();
  const again = scroller && (aimedAt.isConnected ? aimedAt : byKey(list, aimedAt.dataset.key));
  // At the top of the lists, what has come to need attention must be seen.
  const mustShow = scroller?.id === "lists" && scroller.scrollTop === 0;
  if (again?.checkVisibility() && !mustShow) scroller.scrollTop += again.getBoundingClientRect().top - before;
}

addEventListener("pointermove", (event) => {
  pointer = event.pointerType === "mouse" ? { x: event.clientX, y: event.clientY } : null;
  movedAt = performance.now();
  pressed &&= event.buttons > 0;
});
document.documentElement.addEventListener("pointerleave", () => (pointer = null));
// A list that drops down keeps the release to itself.
addEventListener("pointerdown", (event) => (pressed = event.button === 0 && !event.target.closest("select")));
for (const name of ["pointerup", "pointercancel", "blur"]) addEventListener(name, () => (pressed = false));

// The second half of a double click would land on whatever the first had put there, such as Confirm.
addEventListener(
  "click",
  (event) => {
    if (event.detail > 1 && event.target.closest("main button, dialog button, .shift")) event.stopPropagation();
  },
  { capture: true },
);
