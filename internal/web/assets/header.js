// The top of the page: whether the board is live, its revision, and how much is covered.

import { holds, minute, spanOf } from "./clock.js";
import { byId, count, el, fill, number } from "./dom.js";
import { state } from "./state.js";

// A board that has lost its daemon keeps its last roster, and must not pass for live.
export function drawLink(problem) {
  const text = problem ? `✕ Not live: ${problem}` : "● Live";
  if (byId("link").textContent !== text) byId("link").textContent = text; // a screen reader speaks each write
  document.body.classList.toggle("stale", Boolean(problem));
}

export function drawHeader() {
  const { model, clock } = state;
  const at = model.recent[0]?.revision === model.revision ? model.recent[0].at : null;
  document.title = model.live ? `rosterd: ${model.desk}` : "rosterd: plan";
  if (model.attention.length > 0 && model.live) document.title = `(${model.attention.length}) ${document.title}`;
  if (!model.live) byId("link").textContent = "";
  byId("revision").textContent = !model.live
    ? `Plan for ${clock.day(model.window.start)} to ${clock.day(model.window.end - 1)}`
    : model.revision === 0
      ? `Nothing published yet, as of ${clock.time(minute(model.at))}`
      : `Revision ${model.revision}${at ? `, ${clock.weekday(at)} ${clock.time(at)}` : ""}`;

  const { today, open } = model.coverage;
  const now = model.now();
  const onDuty = model.shifts.filter((shift) => holds(shift, now) && !shift.away.some((away) => holds(away, now)));
  const urgent = model.attention.some(({ start }) => today && minute(start) < minute(today.end));
  fill(byId("figures"), [
    today && coverage("today", "Covered today, from now", today, urgent),
    coverage("open", model.live ? "Covered on the open days" : "Covered", open),
    model.live
      ? figure("on-duty-now", "On duty now", el("b", "", number(onDuty.length)))
      : figure("shifts", "Shifts", el("b", "", number(model.shifts.length))),
  ]);
}

// The daemon counts, so that these are the figures of rosterd status.
function coverage(id, label, { start, end, fixtures, covered, percent }, alarm) {
  const parts = [
    el("b", "", percent || "–"),
    " ",
    percent && el("small", "", "of priority", el("span", "dot", " · ")),
    el("small", "fixtures", fixtures ? `${number(covered)} of ${count(fixtures, "fixture")}` : "no fixtures"),
  ];
  const element = figure(`covered-${id}`, label, ...parts);
  element.classList.toggle("alarm", Boolean(alarm));
  if (state.model.live) element.title = state.clock.span(spanOf({ start, end }));
  return element;
}

function figure(id, label, ...parts) {
  return Object.assign(el("div", "", el("dt", "", label), el("dd", "", ...parts)), { id });
}
