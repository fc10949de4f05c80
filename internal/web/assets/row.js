// Draws one operator: availabilities, absences, shifts, breaks, and fixtures stacked by bandwidth.

import { overlaps } from "./clock.js";
import { count, el, named, number, place } from "./dom.js";
import { lookOf } from "./groups.js";
import { partOf } from "./model.js";
import { load, stack } from "./stack.js";
import { inGroup, state } from "./state.js";
import { weekFigure, weekText } from "./weeks.js";

// What each button of the timeline stands for: a span, and what to select.
export const meanings = new WeakMap();

// A row starts with an empty track, to be filled once it nears the screen.
export const drawRow = (operator) => el("div", "line row", drawName(operator), el("div", "track"));

export function fillTrack(track, operator) {
  const { model, clock } = state;
  for (const a of operator.availabilities.filter((a) => overlaps(a, model.extent))) {
    const box = place(el("div", "availability"), a, model.extent);
    box.title = `Available ${clock.span(a)}`;
    track.append(box);
  }
  for (const absence of operator.absences.filter((absence) => overlaps(absence, model.extent))) {
    // An absence can last for months, which would be wider than a browser lays out.
    const inView = { start: Math.max(absence.start, model.extent.start), end: Math.min(absence.end, model.extent.end) };
    const box = place(el("div", "absence", el("span", "", "absent")), inView, model.extent);
    box.title = `Absent ${clock.span(absence)}${absence.reason ? `: ${absence.reason}` : ""}`;
    track.append(box);
  }
  for (const change of operator.changes.filter((change) => change.gone)) {
    const box = place(el("div", "shift gone", el("span", "", "▲ off")), change, model.extent);
    box.title = `${change.what} (${change.why})`;
    track.append(box);
  }
  for (const shift of operator.shifts) track.append(place(drawShift(shift, operator), shift, model.extent));
}

function item(className, key, title, meaning, ...children) {
  const element = el("button", `item ${className}`, ...children);
  element.tabIndex = -1;
  element.dataset.key = key;
  element.title = element.ariaLabel = title;
  meanings.set(element, meaning);
  return element;
}

function drawName(operator) {
  // A fixture counts once, for whoever sees its end.
  const held = operator.shifts.flatMap((shift) => shift.fixtures).filter((fixture) => !fixture.until);
  const sum = (field) => number(held.reduce((total, fixture) => total + fixture[field], 0));
  const changed = operator.changes.length > 0;
  const worth = [`priority ${sum("priority")}`, `penalty ${sum("penalty")}`];
  const { week } = operator;
  const notes = [
    count(operator.shifts.length, "shift"),
    ...worth,
    week && `this week ${weekText(week)}`,
    changed && "changed last",
  ];
  const figures = [
    ...(week ? weekFigure(week) : []),
    ...(held.length > 0 ? worth.map((text) => el("span", "", text)) : []),
  ];
  return item(
    "name",
    `operator ${operator.id}`,
    `${operator.label}: ${notes.filter(Boolean).join(", ")}`,
    { operator: operator.id },
    el("b", "", changed && el("span", "mark", "▲ "), named(operator.label)),
    figures.length > 0 && el("small", "", ...figures),
  );
}

function drawShift(shift, operator) {
  const { clock } = state;
  const change = operator.changes.find((change) => change.shift === shift.id && !change.gone);
  const body = el("div", "body", drawLoad(shift));
  const pauses = [...shift.breaks.map((part) => ["break", part]), ...shift.away.map((part) => ["away", part])];
  for (const [kind, part] of pauses) {
    const box = place(el("div", kind, el("span", "", kind)), part, shift);
    box.title = `${kind === "break" ? "Break" : "Away, unpaid,"} ${clock.hours(part)}`;
    body.append(box);
  }
  for (const { fixture, bottom, height } of stack(shift.fixtures)) {
    const box = place(drawFixture(fixture, shift, change?.gained?.includes(fixture.id)), fixture, shift);
    box.style.bottom = `${100 * bottom}%`;
    box.style.height = `${100 * height}%`;
    body.append(box);
  }
  const notes = [
    `${shift.locked ? "locked shift" : "shift"} ${clock.span(shift)}`,
    ...pauses.map(([kind, part]) => `${kind} ${clock.hours(part)}`),
    count(shift.fixtures.length, "fixture"),
  ];
  const title = `${operator.label}: ${notes.join(", ")}${change ? `. Changed: ${change.what}` : ""}`;
  const hours = item(
    "hours",
    `shift ${shift.id}`,
    title,
    { start: shift.start, end: shift.end, operator: operator.id, shift: shift.id },
    el("span", "", change && "▲ ", clock.hours(shift), shift.locked && " locked"),
  );
  return el("div", `shift${change ? " changed" : ""}${shift.locked ? " locked" : ""}`, hours, body);
}

function drawLoad(shift) {
  const corners = ["0 100%"];
  let level = 100;
  for (const { at, share } of load(shift.fixtures)) {
    const x = (100 * (at - shift.start)) / (shift.end - shift.start);
    corners.push(`${x}% ${level}%`, `${x}% ${(level = 100 - 100 * share)}%`);
  }
  const bars = el("div", "load");
  bars.style.clipPath = `polygon(${corners.join()})`;
  return bars;
}

function drawFixture(fixture, shift, gained) {
  const { className, code } = lookOf(fixture.group);
  const pinned = fixture.pin === shift.operator;
  const marks = `${gained ? "▲" : ""}${pinned ? "◆" : ""}${fixture.mandatory ? "!" : ""}`;
  const part = `${fixture.from ? " joined" : ""}${fixture.until ? " left" : ""}`;
  const share = fixture.parallel === 1 ? "all" : `1/${fixture.parallel}`;
  const notes = [
    partOf(fixture, state.clock),
    fixture.mandatory && "mandatory",
    pinned && "pinned",
    gained && "changed last",
  ].filter(Boolean);
  const title = [
    fixture.label,
    fixture.group,
    state.clock.span(fixture),
    `priority ${fixture.priority}`,
    `bandwidth ${share}`,
    ...notes,
  ].join(", ");
  return item(
    `fixture ${className}${part}${gained ? " gained" : ""}${inGroup(fixture) ? "" : " muted"}`,
    `fixture ${fixture.id}`,
    title,
    { start: fixture.start, end: fixture.end, fixture: fixture.id },
    el(
      "span",
      "",
      el("b", "", marks && `${marks} `, code),
      el("bdi", "", fixture.label),
      el("i", "", `${state.clock.hours(fixture)} · ${share}`),
    ),
  );
}
