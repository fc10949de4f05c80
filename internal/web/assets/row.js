// Draws one operator: availabilities, absences, lost shifts, shifts, breaks, and fixtures stacked by bandwidth.

import { holds, overlaps } from "./clock.js";
import { capital, count, el, named, place } from "./dom.js";
import { lookOf } from "./groups.js";
import { label, trimmedAtEdges } from "./labels.js";
import { absenceText, handoversOf, partOf } from "./model.js";
import { load, stack } from "./stack.js";
import { inGroup, state } from "./state.js";
import { weekFigure } from "./weeks.js";

// Such a name is set smaller on a phone, where it would break in mid-word or outgrow its row.
const LONG_NAME = /\S{10}|.{30}/;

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
    track.append(drawAbsence(absence, operator));
  }
  const isLost = (change) => operator.lost.some((lost) => lost.shift === change.shift);
  for (const change of operator.changes.filter((change) => change.gone && !isLost(change))) {
    const box = place(el("div", "gone", label(change, "▲ Shift taken off", "▲ Off", "▲")), change, model.extent);
    box.title = `${change.what} (${change.why})`;
    track.append(box);
  }
  for (const lost of operator.lost) track.append(...lost.hours.map((hours) => drawLost(lost, hours, operator)));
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

function drawAbsence(absence, operator) {
  const { model, clock } = state;
  // An absence can last for months, which would be wider than a browser lays out.
  const inView = { start: Math.max(absence.start, model.extent.start), end: Math.min(absence.end, model.extent.end) };
  const what = capital(absence.what);
  const box = item(
    "absence",
    `absence ${absence.id}`,
    `${operator.label}: ${absenceText(absence, clock)}`,
    { ...inView, operator: operator.id },
    label(inView, `${what} ${clock.hours(absence)}`, what),
  );
  return place(box, inView, model.extent);
}

function drawLost(lost, hours, operator) {
  const left = lost.uncovered.length;
  const settled = lost.lost_again.length > 0 ? "whoever took over has lost it too" : "nothing left uncovered";
  const need = left > 0 ? `${count(left, "fixture")} uncovered` : settled;
  const words = left > 0 ? [`Find cover: ${need}`, "Find cover", "Cover"] : [];
  const box = item(
    "lost",
    `lost ${lost.shift}`,
    `${operator.label}: ${lost.why}, lost ${state.clock.span(hours)}, ${need}`,
    { ...hours, operator: operator.id, lost: lost.shift },
    label(hours, ...(left > 0 ? words : [`Lost shift, ${need}`, "Lost shift", "Lost"])),
  );
  return place(box, hours, state.model.extent);
}

// What keeps them from work at this minute, if anything.
export const absenceNow = (operator) => operator.absences.find((absence) => holds(absence, state.model.now()))?.what;

function drawName(operator) {
  const { week } = operator;
  const changed = operator.changes.length > 0;
  const absent = absenceNow(operator);
  const notes = [absent, count(operator.shifts.length, "shift"), week && `this week ${week.text}`];
  return item(
    "name",
    `operator ${operator.id}`,
    `${operator.label}: ${[...notes, changed && "just changed"].filter(Boolean).join(", ")}`,
    { operator: operator.id },
    el(
      "span",
      LONG_NAME.test(operator.label) ? "who long" : "who",
      el("b", "", named(operator.label)),
      " ",
      absent ? el("span", "tag alarm", absent) : changed && el("span", "mark", "▲"),
      week && weekFigure(week),
    ),
  );
}

function drawShift(shift, operator) {
  const { clock } = state;
  const change = operator.changes.find((change) => change.shift === shift.id && !change.gone);
  const body = el("div", "body", drawLoad(shift));
  const pauses = [...shift.breaks.map((part) => ["break", part]), ...shift.away.map((part) => ["away", part])];
  for (const [kind, part] of pauses) {
    const box = place(el("div", kind, label(part, capital(kind))), part, shift);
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
  const mark = change ? "▲ " : "";
  const locked = shift.locked ? [`${mark}${clock.hours(shift)} locked`, "Locked"] : [];
  const hours = item(
    "hours",
    `shift ${shift.id}`,
    title,
    { start: shift.start, end: shift.end, operator: operator.id, shift: shift.id },
    label(shift, ...locked, mark + clock.hours(shift), clock.hours(shift)),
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
  const handovers = fixture.from || fixture.until ? handoversOf(state.model, state.clock, fixture.id) : [];
  const part = `${fixture.from ? " joined" : ""}${fixture.until ? " left" : ""}`;
  const notes = [
    partOf(fixture, state.clock),
    ...handovers,
    fixture.mandatory && "mandatory",
    pinned && "pinned",
    gained && "just changed",
  ].filter(Boolean);
  const title = [
    fixture.label,
    fixture.group,
    state.clock.span(fixture),
    `priority ${fixture.priority}`,
    fixture.parallel === 1 ? "watched alone" : `up to ${fixture.parallel} at once`,
    ...notes,
  ].join(", ");
  const box = item(
    `fixture ${className}${part}${gained ? " gained" : ""}${inGroup(fixture) ? "" : " muted"}`,
    `fixture ${fixture.id}`,
    title,
    { start: fixture.start, end: fixture.end, fixture: fixture.id },
    el(
      "span",
      "",
      el("b", "marks", handovers.length > 0 && "⇄", marks),
      el("b", "code", code),
      el("bdi", "", fixture.label),
      el("i", "", state.clock.hours(fixture)),
    ),
  );
  return trimmedAtEdges(box, fixture);
}
