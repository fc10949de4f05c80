// Draws one operator: availabilities, shifts, breaks, and fixtures stacked by bandwidth.

import { overlaps } from "./clock.js";
import { count, el, named, number, place } from "./dom.js";
import { lookOf } from "./groups.js";
import { load, stack } from "./stack.js";
import { inGroup, state } from "./state.js";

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
  const held = operator.shifts.flatMap((shift) => shift.fixtures);
  const sum = (field) => number(held.reduce((total, fixture) => total + fixture[field], 0));
  const changed = operator.changes.length > 0;
  return item("name", `operator ${operator.id}`,
    `${operator.label}: ${count(operator.shifts.length, "shift")}, priority ${sum("priority")}, penalty ${sum("penalty")}${changed ? ", changed last" : ""}`,
    { operator: operator.id },
    el("b", "", changed && el("span", "mark", "▲ "), named(operator.label)),
    held.length > 0 && el("small", "", el("span", "", `priority ${sum("priority")}`), el("span", "", `penalty ${sum("penalty")}`)));
}

function drawShift(shift, operator) {
  const { clock } = state;
  const change = operator.changes.find((change) => change.shift === shift.id && !change.gone);
  const body = el("div", "body", drawLoad(shift));
  for (const part of shift.breaks) {
    const box = place(el("div", "break", el("span", "", "break")), part, shift);
    box.title = `Break ${clock.hours(part)}`;
    body.append(box);
  }
  for (const { fixture, bottom, height } of stack(shift.fixtures)) {
    const box = place(drawFixture(fixture, shift, change?.gained?.includes(fixture.id)), fixture, shift);
    box.style.bottom = `${100 * bottom}%`;
    box.style.height = `${100 * height}%`;
    body.append(box);
  }
  const breaks = shift.breaks.map((part) => `, break ${clock.hours(part)}`).join("");
  const title = `${operator.label}: shift ${clock.span(shift)}${breaks}, ${count(shift.fixtures.length, "fixture")}${change ? `. Changed: ${change.what}` : ""}`;
  const hours = item("hours", `shift ${shift.id}`, title, { start: shift.start, end: shift.end, operator: operator.id, shift: shift.id },
    el("span", "", change && "▲ ", clock.hours(shift)));
  return el("div", change ? "shift changed" : "shift", hours, body);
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
  const share = fixture.parallel === 1 ? "all" : `1/${fixture.parallel}`;
  const notes = [fixture.mandatory && "mandatory", pinned && "pinned", gained && "changed last"].filter(Boolean);
  const title = [fixture.label, fixture.group, state.clock.span(fixture), `priority ${fixture.priority}`, `bandwidth ${share}`, ...notes].join(", ");
  return item(`fixture ${className}${gained ? " gained" : ""}${inGroup(fixture) ? "" : " muted"}`, `fixture ${fixture.id}`, title,
    { start: fixture.start, end: fixture.end, fixture: fixture.id },
    el("span", "", el("b", "", marks && `${marks} `, code), el("bdi", "", fixture.label), el("i", "", `${state.clock.hours(fixture)} · ${share}`)));
}
