// The timeline is one stop for Tab. Inside it, arrows move between operators, shifts and fixtures.

import { showToday } from "./days.js";
import { byId } from "./dom.js";
import { meanings } from "./row.js";
import { filled, shownRows } from "./rows.js";
import { state } from "./state.js";
import { goTo, reveal, show, visible, zoom } from "./viewport.js";

const timeline = byId("timeline");

const startOf = (item) => meanings.get(item).start ?? -Infinity;

// The name first, then by time, a shift before its fixtures.
const itemsOf = (row) => [...filled(row).querySelectorAll(".item")].sort((a, b) => startOf(a) - startOf(b) || 0);

function nearest(row, at) {
  const [name, ...items] = itemsOf(row);
  if (at === -Infinity) return name;
  return items.reduce(
    (best, item) => (Math.abs(startOf(item) - at) < Math.abs(startOf(best) - at) ? item : best),
    name,
  );
}

// The time that up and down keep to, even through a row with nothing near it.
let column = -Infinity;

function target(key, from) {
  const rows = shownRows();
  const down = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10 }[key];
  if (rows.length === 0 || !(down || ["ArrowLeft", "ArrowRight", "Home", "End"].includes(key))) return null;
  if (!from) {
    const top = byId("head").getBoundingClientRect().bottom;
    column = visible().start;
    return nearest(rows.find((row) => row.getBoundingClientRect().top >= top - 1) ?? rows[0], column);
  }
  const row = from.closest(".row");
  if (down) return nearest(rows[Math.max(0, Math.min(rows.length - 1, rows.indexOf(row) + down))], column);
  const items = itemsOf(row);
  const index = items.indexOf(from);
  const item = items[{ ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: items.length - 1 }[key]] ?? from;
  column = startOf(item);
  return item;
}

function focus(item) {
  item.focus({ preventScroll: true });
  const { scrollLeft } = timeline;
  item.closest(".row").scrollIntoView({ block: "nearest" });
  timeline.scrollLeft = scrollLeft;
  if (meanings.get(item).end) reveal(meanings.get(item));
}

function move(event) {
  const item = !event.altKey && !event.metaKey && target(event.key, event.target.closest(".item"));
  if (!item) return;
  event.preventDefault();
  focus(item);
}

function shortcut(event) {
  if (
    !state.model ||
    event.ctrlKey ||
    event.metaKey ||
    event.altKey ||
    event.target.closest("input:not([type=checkbox]), select, dialog")
  )
    return;
  const at = meanings.get(event.target)?.start ?? state.model.now();
  const action = {
    "+": () => zoom(0.5, at),
    "=": () => zoom(0.5, at),
    "-": () => zoom(2, at),
    0: () => show(Infinity, 0),
    t: () => state.model.live && showToday(),
    n: () => state.model.live && goTo(state.model.now()),
    "/": () => byId("operator").focus(),
  }[event.key.toLowerCase()];
  if (!action) return;
  event.preventDefault();
  action();
}

export function listenToKeys() {
  document.addEventListener("keydown", shortcut);
  timeline.addEventListener("keydown", move);
  timeline.addEventListener("pointerup", (event) => {
    const item = event.target.closest(".item");
    if (item) column = startOf(item);
  });
}
