// The buttons for the days, and the hours that each of them shows.

import { DAY, holds, overlaps } from "./clock.js";
import { button, byId, el, fill } from "./dom.js";
import { choice, choose, state } from "./state.js";
import { show, showsAll, trackWidth, visible } from "./viewport.js";

const HOUR = 60;
// A plan file may last for months. The timeline scrolls to the days that have no button.
const MOST_DAYS = 7;

let days = [];

const isNarrow = () => trackWidth() < 500;

// The window's days in the zone that is shown.
export function daysAhead() {
  const { model, clock } = state;
  const from = model.live ? model.now() : model.window.start;
  const ahead = { start: from, end: Math.min(model.window.end, from + MOST_DAYS * DAY) };
  const midnights = clock.ticks({ start: ahead.start - DAY, end: ahead.end }, DAY);
  const all = midnights.slice(1).map((end, i) => ({ start: midnights[i], end }));
  return all.filter((day) => overlaps(day, ahead)).slice(0, MOST_DAYS);
}

export function drawDays() {
  const { model, clock } = state;
  days = daysAhead();
  const dayButton = (day) =>
    holds(day, model.now())
      ? button("", "today", showToday, "Today")
      : button(
          "",
          clock.date(day.start),
          () => showDay(day),
          clock.weekday(day.start),
          el("span", "date", ` ${clock.dayOfMonth(day.start)}`),
        );
  fill(byId("days"), [...days.map(dayButton), button("", "all", showAll, "All")]);
}

export function markDay() {
  const { start, end } = visible();
  const now = state.model.now();
  const at = holds({ start, end }, now) ? now : (start + end) / 2;
  const shown = showsAll() ? days.length : days.findIndex((day) => holds(day, at));
  [...byId("days").children].forEach((each, i) => (each.ariaPressed = String(i === shown)));
}

// A live board opens on today. An address may name a number of minutes, for a display on the wall.
export function showFirst() {
  const { live, now, shifts, extent } = state.model;
  const span = Number(choice("span"));
  const first = shifts.reduce((earliest, shift) => Math.min(earliest, shift.start), extent.end);
  if (live && span) show(span, now(), 0.25);
  else if (live) showToday();
  else show(span || (isNarrow() ? 8 * HOUR : Infinity), first, 0);
}

// From a little before now to midnight, or on into the night where little of the day is left.
export function showToday() {
  const { model, clock } = state;
  const now = Math.floor(model.now());
  const start = Math.max(model.extent.start, clock.floor(now - (isNarrow() ? HOUR / 2 : 2 * HOUR), HOUR));
  const midnight = days[0]?.end ?? start;
  choose("span", "");
  show(isNarrow() ? 6 * HOUR : Math.max(midnight - start, 12 * HOUR), start, 0);
}

function showDay(day) {
  const starts = state.model.shifts.map((shift) => shift.start).filter((start) => holds(day, start));
  choose("span", "");
  if (isNarrow()) show(8 * HOUR, Math.min(day.start + 12 * HOUR, ...starts), 0);
  else show(day.end - day.start, day.start, 0);
}

function showAll() {
  choose("span", "Infinity");
  show(Infinity, 0);
}
