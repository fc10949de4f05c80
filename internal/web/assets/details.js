// The panel for what was clicked. It shows at once what the page knows, and then what it had to ask for.

import { byId, el, fill, named, sentence } from "./dom.js";
import { aboutFixture } from "./fixture.js";
import { aboutOperator } from "./operator.js";
import { state, tell } from "./state.js";
import { keepingPlace, stillness } from "./steady.js";

const panel = byId("details");
const body = byId("details-body");
let opener;
let latest = 0;
// The selection whose answer is on the screen.
let answered;

// Draws the selection, again after each new revision. With fresh, the planner has just asked for it.
export async function drawDetails(fresh) {
  const { selected } = state;
  const mine = ++latest;
  panel.hidden = !selected;
  if (!selected) return;
  const { title, known, more } = selected.fixture ? aboutFixture(selected.fixture) : aboutOperator(selected);
  byId("details-title").replaceChildren(named(title));
  if (fresh) {
    if (!panel.contains(document.activeElement)) opener = document.activeElement;
    fill(body, [...known, more && el("p", "empty", "Looking…")]);
    panel.focus({ preventScroll: true });
    body.scrollTop = 0;
  }
  body.ariaBusy = "true";
  const parts = (await more?.().catch((error) => [el("p", "empty", sentence(error.message))])) ?? [];
  if (answered === selected) await stillness();
  if (mine !== latest) return;
  const opened = [...body.querySelectorAll("details[open]")].map((each) => each.className);
  keepingPlace(() => {
    fill(body, [...known, ...parts]);
    for (const each of body.querySelectorAll("details")) each.open = opened.includes(each.className);
  });
  answered = selected;
  body.ariaBusy = "false";
}

function close() {
  tell("select", null);
  (opener?.isConnected ? opener : byId("timeline")).focus({ preventScroll: true });
}

byId("close").addEventListener("click", close);
document.addEventListener("keydown", (event) => {
  // Escape closes what lies on top first.
  if (event.key === "Escape" && state.selected && !document.querySelector("dialog[open], :popover-open")) close();
});
