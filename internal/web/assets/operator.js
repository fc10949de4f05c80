// What the panel says of an operator, or of one of their shifts, and what can be done for them.

import { coverList, swapList } from "./colleagues.js";
import { DAY } from "./clock.js";
import { button, capital, el, named } from "./dom.js";
import { fixtureEntry, when } from "./entries.js";
import { reportLate, reportSick, undoAbsence } from "./forms.js";
import { absenceText, partOf } from "./model.js";
import { buttons, contactOf, offer } from "./offers.js";
import { absenceNow } from "./row.js";
import { address, ask } from "./source.js";
import { state, tell } from "./state.js";
import { weekText } from "./weeks.js";

export function aboutOperator(selected) {
  const { model } = state;
  const operator = model.operators.get(selected.operator);
  if (!operator) {
    return { title: selected.operator ?? "", known: [el("p", "empty", "This operator is not on the roster.")] };
  }
  const shift = operator.shifts.find(({ id }) => id === selected.shift);
  const lost =
    operator.lost.find((each) => each.shift === (selected.lost ?? selected.shift)) ??
    (!shift && operator.lost.find((each) => each.uncovered.length > 0));
  const isSick = !shift && absenceNow(operator) === "off sick";
  const known = [
    operator.contact && el("p", "", contactOf(operator.contact)),
    operator.week && el("p", "quiet", `${model.live ? "This week" : "First week"}: ${operator.week.text}`),
    ...operator.absences.flatMap((absence) => aboutAbsence(operator, absence)),
    buttons(
      button("plain", "sick", () => reportSick(operator, shift), isSick ? "Off sick for longer" : "Off sick"),
      !isSick && button("plain", "late", () => reportLate(operator, shift), "Late or away"),
    ),
    ...(shift ? shiftHeading(operator, shift) : []),
  ];
  const rest = [
    ...operator.lost.filter((each) => each !== lost).map((each) => otherLost(operator, each)),
    ...operator.changes.map((change) => el("p", "verdict", "▲ ", named(`${capital(change.what)} (${change.why})`))),
    ...(shift ? [agenda(shift)] : operator.shifts.flatMap((each) => [...shiftHeading(operator, each), agenda(each)])),
    operator.shifts.length === 0 && el("p", "empty", "No shift on these days."),
    ...background(operator),
  ];
  if (!model.live) return { title: operator.label, known: [...known, ...rest] };
  const list = shift && selected.swap ? () => swapList(operator, shift) : lost && (() => coverList(operator, lost));
  return {
    title: operator.label,
    known: list ? known : [...known, ...rest],
    more: async () => {
      const [colleagues, own] = await Promise.all([list && list(), ownLinks(operator)]);
      return [colleagues, ...(list ? rest : []), ...own];
    },
  };
}

function aboutAbsence(operator, absence) {
  const undo = absence.what === "off sick" ? "Undo the sick call" : "Undo this absence";
  return [
    el("p", "verdict absent", named(capital(absenceText(absence, state.clock)))),
    absence.undoable && buttons(button("plain", `undo ${absence.id}`, () => undoAbsence(operator, absence), undo)),
  ];
}

function otherLost(operator, lost) {
  const open = () => tell("select", { operator: operator.id, lost: lost.shift });
  return (
    lost.uncovered.length > 0 && buttons(button("plain", `lost ${lost.shift}`, open, `Find cover for ${when(lost)}`))
  );
}

function shiftHeading(operator, shift) {
  const swap = () => tell("select", { operator: operator.id, shift: shift.id, start: shift.start, swap: true });
  const [action, text] = shift.locked ? ["unlock", "Unlock"] : ["lock", "Lock"];
  return [
    el("h3", "", `Shift: ${when(shift)} `, shift.locked && el("span", "tag", "locked")),
    state.model.now() < shift.end &&
      buttons(
        button("plain", `swap ${shift.id}`, swap, "Swap with…"),
        offer(`lock ${shift.id}`, text, { action, shift: shift.id }),
      ),
  ];
}

function agenda(shift) {
  const { clock } = state;
  const pause = (name) => (part) => [part, el("div", "entry quiet", `${name} ${clock.hours(part)}`)];
  const watched = (fixture) => [fixture, fixtureEntry(fixture, partOf(fixture, clock) && "watched in part")];
  const parts = [...shift.fixtures.map(watched), ...shift.breaks.map(pause("Break")), ...shift.away.map(pause("Away"))];
  return el("ul", "agenda", ...parts.sort(([a], [b]) => a.start - b.start).map(([, entry]) => el("li", "", entry)));
}

function background(operator) {
  const skill = ([group, { level, parallel }]) =>
    el("p", "", named(group), el("span", "quiet", `: level ${level ?? 0}, ${parallel ?? 1} at once`));
  return [
    el("h3", "", "Skills and weeks"),
    operator.label !== operator.id && el("p", "quiet", "Id ", el("code", "", operator.id)),
    ...[...operator.skills].map(skill),
    ...operator.weeks.map((week) => el("p", "week", `Week from ${weekStart(week)}: ${weekText(week)}`)),
  ];
}

// A week starts in its operator's zone. Its first noon has that date in nearly any other.
const weekStart = (week) => state.clock.day(week.start + DAY / 2);

async function ownLinks(operator) {
  const { page, feed } = await ask("shifts", { desk: state.model.desk, operator: operator.id }).catch(() => ({}));
  const link = (text, path) => Object.assign(el("a", "", text), { href: address(`.${path}`), target: "_blank" });
  return [
    feed && el("h3", "", "Links to send them"),
    page && el("p", "", link("Their own page", page), el("span", "quiet", ", made for a phone")),
    feed && el("p", "", link("Calendar feed", feed), el("span", "quiet", ", to subscribe to")),
  ];
}
