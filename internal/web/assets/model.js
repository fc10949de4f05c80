// Turns what the server sends into what the page looks things up in.

import { DAY, minute, overlaps, spanOf } from "./clock.js";

const alphabet = new Intl.Collator("en", { numeric: true });

const timed = (fact) => ({ ...fact, ...spanOf(fact) });

export function readBoard(board, received) {
  const { problem } = board;
  const pins = new Map((problem.pins ?? []).map((pin) => [pin.id, pin.operator]));
  const fixtures = new Map(
    problem.fixtures.map((f) => [f.id, { ...timed(f), label: f.name || f.id, pin: pins.get(f.id) }]),
  );
  const recent = board.recent.map((revision) => ({
    ...revision,
    at: minute(revision.at),
    changes: revision.changes.map(timed),
  }));
  const model = {
    ...board,
    live: Boolean(board.now),
    sentAt: board.now,
    window: spanOf(board.window),
    open: spanOf(board.window.open),
    zone: board.window.timezone,
    fixtures,
    availabilities: new Map(problem.availabilities.map((a) => [a.id, timed(a)])),
    days: board.window.days?.map(spanOf) ?? [],
    uncovered: board.uncovered.map((id) => fixtures.get(id)),
    exclusions: problem.exclusions ?? [],
    recent,
  };
  // A day that is planned for the first time has changed nothing that anybody knew.
  const latest = recent[0]?.revision === board.revision ? recent[0].changes : [];
  model.operators = readOperators(
    model,
    latest.filter((change) => change.reason !== "planned"),
  );
  model.shifts = [...model.operators.values()].flatMap((operator) => operator.shifts);
  model.extent = model.shifts.reduce((all, shift) => ({ ...all, end: Math.max(all.end, shift.end) }), model.window);
  if (model.extent.end <= model.extent.start) model.extent = { start: 20 * DAY, end: 21 * DAY };
  model.groups = groupsOf(model);

  // The daemon's clock is the one that counts, and a wall display's may be far off.
  model.now = () => (model.live ? minute(board.now) + (Date.now() - received) / 60000 : -Infinity);
  return model;
}

function readOperators(model, changes) {
  const operators = new Map();
  const operator = (id, fact = {}) => {
    if (!operators.has(id)) {
      const skills = new Map(Object.entries(fact.skills ?? {}));
      operators.set(id, {
        id,
        label: fact.name || id,
        skills,
        contact: fact.contact,
        availabilities: [],
        absences: [],
        lost: [],
        weeks: [],
        shifts: [],
        changes: [],
      });
    }
    return operators.get(id);
  };
  for (const fact of model.problem.operators) operator(fact.id, fact);
  for (const a of model.availabilities.values()) operators.get(a.operator)?.availabilities.push(a);
  for (const absence of model.absences) operators.get(absence.operator)?.absences.push(timed(absence));
  for (const lost of model.lost_shifts) {
    operators.get(lost.operator)?.lost.push({ ...timed(lost), hours: lost.hours.map(spanOf) });
  }
  for (const week of model.weeks) operators.get(week.operator)?.weeks.push(timed(week));
  const locked = new Set((model.problem.locks ?? []).map((lock) => lock.id));
  for (const change of changes) operator(change.operator).changes.push(change);
  for (const shift of model.shifts.map(timed).sort((a, b) => a.start - b.start)) {
    const holder = operator(shift.operator);
    shift.breaks = (shift.breaks ?? []).map(spanOf);
    shift.away = (shift.away ?? []).map(spanOf);
    shift.locked = locked.has(shift.id);
    shift.fixtures = (shift.fixtures ?? [])
      .filter((held) => held.id)
      .map((held) => readAssignment(held, holder, model.fixtures));
    if (overlaps(shift, model.window)) holder.shifts.push(shift);
  }
  for (const week of model.hours) if (operators.has(week.operator)) operators.get(week.operator).week = week;
  return new Map([...operators].sort(([, a], [, b]) => alphabet.compare(a.label, b.label)));
}

// A shift's own times win, since the past stays as it was published whatever the facts say now.
// An assignment's start and end are those of the part that this operator watches.
function readAssignment(held, operator, fixtures) {
  const fixture = fixtures.get(held.id) ?? { label: held.id, priority: 0, skill: 0 };
  const skill = operator.skills.get(held.group) ?? {};
  const assignment = {
    ...fixture,
    ...held,
    ...spanOf({ start: held.from ?? held.start, end: held.until ?? held.end }),
    parallel: Math.min(fixture.parallel ?? 1, skill.parallel ?? 1),
    penalty: Math.max(0, (fixture.skill ?? 0) - (skill.level ?? 0)),
  };
  if (minute(held.start) === fixture.start && !held.until) fixture.holder = operator.id;
  return assignment;
}

function groupsOf(model) {
  const groups = new Set([...model.fixtures.values()].map((f) => f.group));
  for (const { skills } of model.operators.values()) for (const group of skills.keys()) groups.add(group);
  for (const shift of model.shifts) for (const held of shift.fixtures) groups.add(held.group);
  return [...groups].sort(alphabet.compare);
}

// What to say of a fixture that is watched in part, or nothing.
export function partOf({ from, until, start, end }, clock) {
  return [from && `from ${clock.time(start)}`, until && `until ${clock.time(end)}`].filter(Boolean).join(" ");
}

export const operatorLabel = (model, id) => model.operators.get(id)?.label ?? id;

// Who passes a fixture to whom, and when.
export function handoversOf(model, clock, fixture) {
  return model.handovers
    .filter((handover) => handover.fixture === fixture)
    .map(({ at, from, to }) => {
      const [who, when] = [operatorLabel(model, from), clock.time(minute(at))];
      return to ? `${who} hands over to ${operatorLabel(model, to)} at ${when}` : `${who} leaves it at ${when}`;
    });
}

export const absenceText = (absence, clock) =>
  `${absence.what} ${clock.span(absence)}${absence.reason ? ` (${absence.reason})` : ""}`;
