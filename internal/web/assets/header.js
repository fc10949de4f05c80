// The top of the page: whether the board is live, its revision, and how much is covered.

import { minute } from "./clock.js";
import { byId, el, fill, number } from "./dom.js";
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
  if (!model.live) byId("link").textContent = "";
  byId("revision").textContent = !model.live
    ? `Plan for ${clock.day(model.window.start)} to ${clock.day(model.window.end - 1)}`
    : model.revision === 0
      ? `Nothing published yet, as of ${clock.time(minute(model.at))}`
      : `Revision ${model.revision}${at ? `, ${clock.day(at)} ${clock.time(at)}` : ""}`;

  const open = (f) => f.start >= Math.max(model.open.start, model.window.start) && f.start < model.open.end;
  const all = [...model.fixtures.values()].filter(open);
  const left = model.uncovered.filter(open);
  const priority = (fixtures) => fixtures.reduce((sum, f) => sum + f.priority, 0);
  const share = priority(all) ? `${(Math.floor(1000 * (1 - priority(left) / priority(all))) / 10).toFixed(1)}%` : "–";
  const now = model.now();
  const hasNow = (span) => span.start <= now && now < span.end;
  const onDuty = (shift) => hasNow(shift) && !shift.away.some(hasNow);
  fill(byId("figures"), [
    figure(share, model.live ? "of priority, open days" : "of priority"),
    figure(`${number(all.length - left.length)} of ${number(all.length)}`, "fixtures covered"),
    figure(number(model.shifts.length), "shifts"),
    model.live && figure(number(model.shifts.filter(onDuty).length), "on duty now"),
    figure(number(model.unmet.length), "unmet", model.unmet.length > 0),
  ]);
}

const figure = (value, label, alarm) => el("div", alarm ? "alarm" : "", el("dt", "", label), el("dd", "", value));
