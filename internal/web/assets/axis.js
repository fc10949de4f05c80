// What runs across all rows: days and hours, frozen time, the line at now, and uncovered priority by the hour.

import { DAY, holds } from "./clock.js";
import { byId, count, el, fill, number, place } from "./dom.js";
import { fitLabels, label } from "./labels.js";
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

  const now = model.now();
  const zone = clock.zone.replaceAll("_", " ").split("/").at(-1);
  byId("zone-name").textContent = zone === "UTC" || /\d/.test(zone) ? `Times in ${clock.zone}` : `${zone} time`;
  byId("zone-name").title = clock.zone;
  fill(byId("axis"), [
    ...frozen.map(([a, b]) => at(el("div", "frozen"), a, b)),
    ...days.map((day, i) => drawDay({ start: day, end: days[i + 1] ?? day + every * DAY })),
    ...hours.map((hour) => at(el("div", "hour", hasRoom(hour, 0, 42) && !underNow(hour) && timeOf(hour)), hour)),
    model.live && at(el("div", "now", hasRoom(now, 24, 24) && timeOf(now)), now),
  ]);
  fitLabels(byId("axis"));
  const picked = model.fixtures.get(state.selected?.fixture);
  fill(byId("backdrop"), [
    picked && at(el("div", "picked"), picked.start, picked.end),
    model.live && at(el("div", "past"), model.extent.start, now),
    ...hours.map((hour) => at(el("div", "rule"), hour)),
    ...days.map((day) => at(el("div", "rule midnight"), day)),
  ]);
  fill(byId("overlay"), [
    picked && at(el("div", "picked"), picked.start, picked.end),
    model.live && at(el("div", "now"), now),
  ]);
}

function underNow(hour) {
  const pixels = (state.model.now() - hour) * pixelsPerMinute();
  return pixels > -26 && pixels < 64;
}

const timeOf = (instant) => el("span", "", state.clock.time(instant));

// Whether so many pixels to each side of an instant are on the screen.
function hasRoom(instant, before, after) {
  const { start, end } = visible();
  return (instant - start) * pixelsPerMinute() >= before && (end - instant) * pixelsPerMinute() >= after;
}

function drawDay(day) {
  const { model, clock } = state;
  const date = clock.day(day.start);
  const short = [date, `${clock.weekday(day.start)} ${clock.dayOfMonth(day.start)}`, clock.weekday(day.start)];
  const isToday = holds(day, model.now());
  const unplanned = model.live && day.start >= model.open.end;
  const long = isToday ? [`Today, ${date}`, "Today"] : unplanned ? [`${date}, not planned yet`] : [];
  const element = at(el("div", "day", label(day, ...long, ...short)), day.start, day.end);
  if (isToday) element.title = "Today is frozen: it changes only where it must, or where you say so.";
  if (unplanned) element.title = "This day is not planned yet.";
  return element;
}

export function drawGaps() {
  const { model, clock } = state;
  const hours = new Map();
  const counts = (f) => f.end > model.now() && f.start < model.open.end && inGroup(f);
  for (const fixture of model.uncovered.filter(counts)) {
    const start = clock.floor(fixture.start, 60);
    const { priority, fixtures } = hours.get(start) ?? { priority: 0, fixtures: 0 };
    hours.set(start, { priority: priority + fixture.priority, fixtures: fixtures + 1 });
  }
  const most = [...hours.values()].reduce((most, { priority }) => Math.max(most, priority), 0);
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
