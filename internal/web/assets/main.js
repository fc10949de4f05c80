// Joins the parts: what is drawn again when the roster, the clock or the planner moves.

import { drawAttention } from "./attention.js";
import { drawAxis, drawGaps } from "./axis.js";
import { Clock, minute } from "./clock.js";
import { drawControls } from "./controls.js";
import { drawDays, markDay, showFirst } from "./days.js";
import { drawDetails } from "./details.js";
import { byId } from "./dom.js";
import { follow } from "./follow.js";
import { addMatch } from "./forms.js";
import { learnGroups } from "./groups.js";
import { drawHeader, drawLink } from "./header.js";
import { listenToKeys } from "./keys.js";
import { drawCalledOff, drawChanges, drawEvents, drawUncovered } from "./lists.js";
import { readBoard } from "./model.js";
import { drawRows, fillVisibleRows, filterRows, markSelected, revealRow } from "./rows.js";
import { ask } from "./source.js";
import { choice, offersActions, on, state, tell } from "./state.js";
import { keepingPlace, stillness, stopAiming } from "./steady.js";
import { keepInView, refit } from "./viewport.js";

const TICK_MS = 2000;

function draw() {
  state.clock = new Clock(choice("zone"), state.model.zone);
  drawHeader();
  drawControls();
  drawDays();
  drawRows();
  refit(state.model.extent);
  drawGaps();
  drawAttention();
  drawChanges();
  drawUncovered();
  drawCalledOff();
  drawEvents();
  drawDetails(false);
  byId("add").hidden = !offersActions() || state.model.groups.length === 0;
}

// The latest board, and when it came.
let latest;

async function receive(board) {
  const mine = { board, received: Date.now() };
  latest = mine;
  if (state.model) await stillness();
  if (latest !== mine) return;
  const first = !state.model;
  state.model = readBoard(board, mine.received);
  learnGroups(state.model);
  keepingPlace(() => {
    draw();
    if (first) showFirst();
    settle();
  });
  document.body.dataset.revision = board.revision;
  tell("drawn");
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

// Each minute some fixtures begin and others end, which changes the figures with no new revision.
async function tick() {
  const now = Math.floor(state.model.now());
  if (now === (lastTick ?? Math.floor(minute(state.model.sentAt)))) return;
  keepInView(lastTick, now);
  lastTick = now;
  drawAxis();
  const fresh = await ask("attention", { desk: state.model.desk }).catch(() => null);
  const { board } = latest;
  if (["desk", "revision", "at"].every((field) => fresh?.[field] === board[field])) receive({ ...board, ...fresh });
}

const onceShown = (action) => () => state.model && action();

on("select", select);
on("filter", onceShown(draw));
on("scrolled", onceShown(fillVisibleRows));
on("moved", onceShown(drawAxis));
on("moved", onceShown(markDay));
on("rested", onceShown(settle));
byId("add").addEventListener("click", addMatch);
listenToKeys();
setInterval(() => state.model?.live && tick(), TICK_MS);

const reload = follow(receive, drawLink);
on("zone", reload);
on("acted", stopAiming);
on("acted", reload);
on("desk", () => {
  state.selected = null;
  reload();
});
