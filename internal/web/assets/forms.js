// The actions that ask for something: how long somebody is off, how far a fixture moves, and what a new match is.

import { holds } from "./clock.js";
import { daysAhead } from "./days.js";
import { act } from "./dialog.js";
import { field, input, list } from "./fields.js";
import { on, state, tell } from "./state.js";

const HOUR = 60;
const COMMON_SPORTS = 3;

// As a box for a date and a time holds it.
const local = (at) => `${state.clock.date(at)}T${state.clock.time(at)}`;

// As the commands take it.
const typed = (value) => value.replace("T", " ") || undefined;

const roundUp = (at, step) => state.clock.floor(Math.floor(at), step) + step;

function timeField(label, instants, value = local(instants[0])) {
  const choices = instants.map((at) => [local(at), state.clock.time(at)]);
  return field(label, { choices, value, box: input("datetime-local") });
}

export function reportSick(operator, shift) {
  const { model, clock } = state;
  const today = clock.date(model.now());
  const days = daysAhead().map((day) => [
    clock.date(day.start),
    holds(day, model.now()) ? "Today" : clock.weekday(day.start),
  ]);
  const day = shift && shift.start > model.now() ? clock.date(shift.start) : today;
  const first = field("First day", { choices: days, value: day });
  const isOff = operator.absences.some((absence) => absence.what === "off sick" && holds(absence, model.now()));
  const last = field("Last day", {
    choices: days,
    value: (isOff && day === today && days[1]?.[0]) || day,
    box: input("date"),
  });
  const reason = field("Note", { box: input("text", { placeholder: "For planners only" }) });
  first.element.addEventListener("input", () => {
    if (last.value() < first.value()) last.set(first.value());
  });
  act({
    title: `${operator.label} is off sick`,
    fields: [first, last, reason],
    action: () => ({
      action: "sick",
      operator: operator.id,
      from: first.value() === today ? undefined : first.value(),
      until: last.value() === first.value() ? undefined : last.value() || undefined,
      reason: reason.value() || undefined,
    }),
    // The panel then leads with whom to phone.
    after: () => tell("select", { operator: operator.id }),
  });
}

export function reportLate(operator, chosen) {
  const now = state.model.now();
  const shift = [chosen, ...operator.shifts].find((each) => each?.end > now);
  const due = shift?.start > now ? shift.start : roundUp(now, 5);
  const fromStart = shift?.start > now ? [[local(due), "The shift's start"]] : [];
  const from = field("Away from", { choices: [...fromStart, ["", "Now"]], box: input("datetime-local") });
  const until = timeField(
    "Here at",
    [15, 30, HOUR, 2 * HOUR].map((minutes) => due + minutes),
    local(due + 30),
  );
  const reason = field("Note", { box: input("text", { placeholder: "For planners only" }) });
  act({
    title: `${operator.label} is late or away`,
    fields: [from, until, reason],
    lack: () => !until.value() && "Say when they will be here.",
    action: () => ({
      action: "sick",
      operator: operator.id,
      from: typed(from.value()),
      until: typed(until.value()),
      reason: reason.value() || undefined,
    }),
  });
}

export function bringIn(colleague, operator, lost, day) {
  const earliest = Math.max(roundUp(state.model.now(), 5), lost.start);
  const later = [30, HOUR, 2 * HOUR].map((minutes) => earliest + minutes).filter((at) => at < lost.end);
  const from = field("Here from", {
    choices: [["", "When needed"], ...later.map((at) => [local(at), state.clock.time(at)])],
    box: input("datetime-local"),
  });
  act({
    title: `${colleague.name || colleague.operator} covers for ${operator.label}`,
    fields: [from],
    action: () => ({
      action: "cover",
      operator: operator.id,
      with: colleague.operator,
      day,
      from: typed(from.value()),
    }),
  });
}

export function undoAbsence(operator, absence) {
  // With no period, all their absences would be taken back.
  const isOnly = operator.absences.filter((each) => each.undoable).length === 1;
  const period = isOnly ? {} : { from: typed(local(absence.start)), until: typed(local(absence.end)) };
  act({
    title: `${operator.label} is here after all`,
    action: () => ({ action: "sick", operator: operator.id, undo: true, ...period }),
  });
}

// The action is "overrun" or "delay".
export function move(action, fixture, minutes) {
  const by = field("Minutes", {
    choices: [5, 10, 15, 30, 45, 60].map((each) => [`${each}`, `${each}`]),
    value: `${minutes}`,
    box: input("number", { min: 1 }),
  });
  const undo = field(action === "delay" ? "It starts" : "It ends", {
    choices: [
      ["", "Later"],
      ["yes", "Earlier"],
    ],
  });
  act({
    title: `${fixture.label} ${action === "delay" ? "starts late" : "runs over"}`,
    fields: [by, undo],
    lack: () => !by.value() && "Say by how many minutes.",
    action: () => ({ action, fixture: fixture.id, by: `${by.value()}m`, undo: Boolean(undo.value()) || undefined }),
  });
}

export function addMatch() {
  const { model } = state;
  const pairs = (values) => values.map((value) => [value, value]);
  const name = field("Name", { choices: pairs(["Final", "Semi-final", "Replay"]), box: input("text") });
  const sport = field("Sport", { choices: pairs(commonSports(model)), box: list(model.groups) });
  const start = timeField("Starts", kickOffs(model.now()));
  const length = field("Lasts", {
    choices: [["", "As usual"], ...[1, 2, 3].map((hours) => [`${hours * HOUR}`, `${hours} h`])],
    box: input("number", { min: 1, placeholder: "min" }),
  });
  const mandatory = field("Cover", {
    choices: [
      ["yes", "Must be covered"],
      ["", "If there is room"],
    ],
  });
  act({
    title: "Add a match",
    fields: [name, sport, start, length, mandatory],
    lack: () => (!name.value() && "Give the match a name.") || (!start.value() && "Say when it starts."),
    action: () => ({
      action: "add",
      name: name.value(),
      group: sport.value(),
      start: typed(start.value()),
      length: length.value() ? `${length.value()}m` : undefined,
      mandatory: Boolean(mandatory.value()),
    }),
    after: () => selectOnceDrawn((fixture) => fixture.name === name.value() && !model.fixtures.has(fixture.id)),
  });
}

function commonSports({ groups, fixtures }) {
  const sizes = new Map(groups.map((group) => [group, 0]));
  for (const { group } of fixtures.values()) sizes.set(group, sizes.get(group) + 1);
  return groups.toSorted((a, b) => sizes.get(b) - sizes.get(a)).slice(0, COMMON_SPORTS);
}

// The next full hours, and then the usual times of the afternoon and the evening, where those are still to come.
function kickOffs(now) {
  const next = roundUp(now + 15, HOUR);
  const hours = Array.from({ length: 24 }, (_, i) => next + i * HOUR);
  const isUsual = (at) => ["13:00", "15:00", "17:00", "19:00", "21:00"].includes(state.clock.time(at));
  return hours.filter((at, i) => i < 2 || isUsual(at)).slice(0, 7);
}

function selectOnceDrawn(isIt) {
  const look = () => {
    const fixture = [...state.model.fixtures.values()].find(isIt);
    if (fixture) tell("select", { fixture: fixture.id, reveal: true });
    return fixture;
  };
  if (!look()) on("drawn", look, { once: true });
}
