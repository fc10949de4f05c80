// What runs across all rows: days and hours, frozen time, the line at now, and uncovered priority by the hour.

import { DAY, overlaps } from "./clock.js";
import { byId, count, el, fill, number, place } from "./dom.js";
import { inGroup, state } from "./state.js";
import { pixelsPerMinute, visible } from "./viewport.js";

const STEPS = [5, 10, 15, 30, 60, 120, 180, 360, 720, DAY];
const LABEL_PIXELS = 48;

const at = (element, start, end = start) => place(element, { start, end }, state.model.extent);

// Only what is on or near the screen is drawn: five days have 1,440 ticks at the closest zoom.
export function drawAxis() {
  const { model, clock } = state;
  const { start, end } = visible();
  const near = {
    start: Math.max(model.extent.start, 2 * start - end),
    end: Math.min(model.extent.end, 2 * end - start),
  };
  const midnights = clock.ticks(near, DAY);
  const step = STEPS.find((minutes) => minutes * pixelsPerMinute() >= LABEL_PIXELS) ?? DAY;
  const hours = step < DAY ? clock.ticks(near, step) : [];
  const every = Math.ceil((1.6 * LABEL_PIXELS) / (DAY * pixelsPerMinute()));
  const days = midnights.filter((_, i) => i % every === 0);
  const frozen = model.live
    ? [
        [model.extent.start, model.open.start],
        [model.open.end, model.extent.end],
      ].filter(([a, b]) => a < b)
    : [];

  byId("zone-name").textContent = clock.zone.replaceAll("_", " ").replace("/", "/\u200b");
  fill(byId("axis"), [
    ...frozen.map(([a, b]) => at(el("div", "frozen"), a, b)),
    ...days.map((day, i) =>
      at(
        el("div", "day", el("span", "", clock.day(day), dayNote(day, days[i + 1]))),
        day,
        days[i + 1] ?? day + every * DAY,
      ),
    ),
    ...hours.map((hour) => at(el("div", "hour", !underNow(hour) && clock.time(hour)), hour)),
    model.live && at(el("div", "now", el("span", "", clock.time(model.now()))), model.now()),
  ]);
  const picked = model.fixtures.get(state.selected?.fixture);
  fill(byId("backdrop"), [
    picked && at(el("div", "picked"), picked.start, picked.end),
    ...frozen.map(([a, b]) => at(el("div", "frozen"), a, b)),
    ...hours.map((hour) => at(el("div", "rule"), hour)),
    ...days.map((day) => at(el("div", "rule midnight"), day)),
  ]);
  fill(byId("overlay"), [
    picked && at(el("div", "picked"), picked.start, picked.end),
    model.live && at(el("div", "now"), model.now()),
  ]);
}

function underNow(hour) {
  const pixels = (state.model.now() - hour) * pixelsPerMinute();
  return pixels > -24 && pixels < 56;
}

function dayNote(start, end = start + DAY) {
  const { live, open } = state.model;
  return (
    live &&
    !overlaps({ start, end }, open) &&
    el("small", "", start < open.start ? " frozen" : " frozen, not planned yet")
  );
}

export function drawGaps() {
  const { model, clock } = state;
  const hours = new Map();
  for (const fixture of model.uncovered.filter((f) => f.start < model.open.end && inGroup(f))) {
    const start = clock.floor(fixture.start, 60);
    const { priority, fixtures } = hours.get(start) ?? { priority: 0, fixtures: 0 };
    hours.set(start, { priority: priority + fixture.priority, fixtures: fixtures + 1 });
  }
  const most = [...hours.values()].reduce((most, { priority }) => Math.max(most, priority), 0);
  byId("gap-scale").textContent = most ? `peak ${number(most)}/h` : "";
  fill(
    byId("gaps"),
    [...hours].map(([start, { priority, fixtures }]) => {
      const bar = at(el("div", "gap"), start, start + 60);
      bar.style.height = `${(90 * priority) / Math.max(1, most)}%`;
      const hour = clock.span({ start, end: start + 60 });
      bar.title = `${hour}: ${count(fixtures, "fixture")} uncovered, priority ${number(priority)}`;
      return bar;
    }),
  );
}
