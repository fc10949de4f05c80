// Joins the parts: what is drawn again when the roster, the clock or the planner moves.

import { drawAxis, drawGaps } from "./axis.js";
import { Clock, DAY } from "./clock.js";
import { drawControls, markZoom } from "./controls.js";
import { drawDetails } from "./details.js";
import { byId } from "./dom.js";
import { follow } from "./follow.js";
import { learnGroups } from "./groups.js";
import { drawHeader, drawLink } from "./header.js";
import { listenToKeys } from "./keys.js";
import { drawAttention, drawChanges, drawEvents, drawUncovered } from "./lists.js";
import { readBoard } from "./model.js";
import { drawRows, fillVisibleRows, filterRows, markSelected, revealRow } from "./rows.js";
import { choice, on, state } from "./state.js";
import { keepInView, refit, show } from "./viewport.js";

const TICK_MS = 20000;

function draw() {
  state.clock = new Clock(choice("zone"), state.model.zone);
  drawHeader();
  drawControls();
  drawRows();
  refit(state.model.extent);
  drawGaps();
  drawAttention();
  drawChanges();
  drawUncovered();
  drawEvents();
  drawDetails(false);
}

function receive(board) {
  const first = !state.model;
  state.model = readBoard(board);
  learnGroups(state.model);
  draw();
  if (first) {
    // Five days on a phone would be too small to touch.
    const minutes = Number(choice("span")) || (byId("timeline").clientWidth < 600 ? DAY / 2 : Infinity);
    const { live, now, shifts, extent } = state.model;
    show(
      minutes,
      live ? now() : shifts.reduce((earliest, shift) => Math.min(earliest, shift.start), extent.end),
      live ? 0.25 : 0,
    );
  }
  settle();
  document.body.dataset.revision = board.revision;
}

// What depends on the stretch of time in view waits until that stops moving.
function settle() {
  if (filterRows()) refit();
  if (byId("scope").value === "view") drawUncovered();
}

function select(selection) {
  state.selected = selection;
  const fixture = state.model.fixtures.get(selection?.fixture);
  if (selection?.reveal) revealRow(fixture?.holder ?? selection.operator, fixture ?? selection);
  markSelected();
  drawAxis();
  drawDetails(true);
}

let lastTick;

function tick() {
  const now = state.model.now();
  keepInView(lastTick, now);
  lastTick = now;
  drawAxis();
  drawHeader();
  drawUncovered();
}

const onceShown = (action) => () => state.model && action();

on("select", select);
on("filter", onceShown(draw));
on("scrolled", onceShown(fillVisibleRows));
on(
  "moved",
  onceShown(() => {
    drawAxis();
    markZoom();
  }),
);
on("rested", onceShown(settle));
listenToKeys();
setInterval(() => state.model?.live && tick(), TICK_MS);

const reload = follow(receive, drawLink);
on("zone", reload);
on("desk", () => {
  state.selected = null;
  reload();
});
