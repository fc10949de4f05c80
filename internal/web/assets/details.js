// The panel for what was clicked: why a fixture is or is not covered, or an operator's shifts.

import { DAY, spanOf } from "./clock.js";
import { button, byId, count, el, fill, named } from "./dom.js";
import { chip } from "./groups.js";
import { fixtureEntry } from "./lists.js";
import { operatorLabel } from "./model.js";
import { revealRow } from "./rows.js";
import { address, ask, explanationOf, isFile } from "./source.js";
import { state, tell } from "./state.js";
import { weekText } from "./weeks.js";

const panel = byId("details");
let opener;
let latest = 0;

// Draws the selection, again after each new revision. With fresh, the planner has just asked for it.
export async function drawDetails(fresh) {
  const { selected } = state;
  const mine = ++latest;
  panel.hidden = !selected;
  if (!selected) return;
  const { title, known, more } = selected.fixture ? aboutFixture(selected.fixture) : aboutOperator(selected);
  byId("details-title").replaceChildren(named(title));
  if (fresh) {
    if (!panel.contains(document.activeElement)) opener = document.activeElement;
    fill(byId("details-body"), known);
    panel.focus({ preventScroll: true });
    byId("details-body").scrollTop = 0;
  }
  const parts = await more().catch((error) => [el("p", "empty", error.message)]);
  if (mine === latest) fill(byId("details-body"), [...known, ...parts]);
}

function aboutFixture(id) {
  const { model, clock } = state;
  const fixture = model.fixtures.get(id);
  if (!fixture)
    return {
      title: id,
      known: [el("p", "empty", "This fixture is cancelled, or not in the window.")],
      more: async () => [],
    };
  const facts = [
    `priority ${fixture.priority}`,
    fixture.skill && `wants level ${fixture.skill}`,
    `up to ${fixture.parallel ?? 1} at once`,
  ];
  return {
    title: fixture.label,
    known: [
      el(
        "p",
        "",
        chip(fixture.group),
        " ",
        named(fixture.group),
        " · ",
        clock.span(fixture),
        " ",
        fixture.mandatory && el("span", "tag alarm", "! mandatory"),
      ),
      el("p", "quiet", fixture.name && el("code", "", `${id} `), facts.filter(Boolean).join(" · ")),
    ],
    more: async () => explanation(await explanationOf(model.desk, id)),
  };
}

function explanation({ verdict, summary, candidates, more }) {
  return [
    el("p", `verdict ${verdict}`, named(summary)),
    candidates.length > 0 &&
      el("h3", "", verdict === "covered" ? "Who else could take it" : "Nearest candidates, best first"),
    el("ul", "", ...candidates.map((c) => el("li", "", candidate(c)))),
    more > 0 && el("p", "quiet", `And ${count(more, "more candidate")}: rosterd explain lists all.`),
  ];
}

function candidate({ operator, availability, hours, rule, swap, text }) {
  const { model, clock } = state;
  const span = swap ? spanOf(swap.hours) : model.availabilities.get(availability);
  const gain = swap && Math.round(swap.gain * 10) / 10;
  return button(
    "entry",
    `candidate ${operator}`,
    () => revealRow(operator, span),
    el(
      "span",
      "what",
      el("b", "", named(operatorLabel(model, operator))),
      " ",
      rule && el("span", "tag", rule),
      " ",
      swap?.obstacle && el("span", "tag alarm", swap.obstacle),
      span && el("small", "", hoursOf(hours, swap, span)),
      named(text),
    ),
    swap && el("span", "priority", gain > 0 ? `+${gain}` : `${gain}`.replace("-", "−")),
  );
}

// Keeps the hours that a candidate has apart from those that the swap would give them.
function hoursOf(present, swap, span) {
  const { clock } = state;
  if (!present) return `${swap ? "would get a shift" : "available"} ${clock.span(span)}`;
  const has = clock.span(spanOf(present));
  const moves = swap && clock.span(span) !== has;
  return `on a shift ${has}${moves ? `, which would become ${clock.span(span)}` : ""}`;
}

function aboutOperator({ operator: id, shift: only }) {
  const { model, clock } = state;
  const operator = model.operators.get(id);
  if (!operator)
    return { title: id ?? "", known: [el("p", "empty", "This operator is not on the roster.")], more: async () => [] };
  const chosen = operator.shifts.filter((shift) => shift.id === only);
  const skills = [...operator.skills].map(([group, { level, parallel }]) => `${group} ${level}×${parallel ?? 1}`);
  return {
    title: operator.label,
    known: [
      el(
        "p",
        "quiet",
        operator.label !== id && el("code", "", `${id} `),
        "Skills (level × how many at once): ",
        named(skills.join(", ")),
      ),
      operator.contact && el("p", "", "Contact: ", named(operator.contact)),
      ...operator.weeks.map((week) => el("p", "week", `Week from ${weekStart(week)}: ${weekText(week)}`)),
      ...operator.absences.map((absence) =>
        el(
          "p",
          "absent",
          `Absent ${clock.span(absence)}`,
          absence.reason && ": ",
          absence.reason && named(absence.reason),
        ),
      ),
      ...operator.changes.map((change) => el("p", "verdict", "▲ ", named(`${change.what} (${change.why})`))),
      ...(chosen.length ? chosen : operator.shifts).flatMap((shift) => [
        el("h3", "", clock.span(shift), shift.locked && ", locked"),
        el("ul", "", ...agenda(shift)),
      ]),
      operator.shifts.length === 0 && el("p", "empty", "No shift in the window."),
    ],
    more: async () => (isFile ? [] : [feedLink(await ask("shifts", { desk: model.desk, operator: id }))]),
  };
}

function agenda(shift) {
  const { clock } = state;
  const pause = (name) => (part) => [part, el("div", "entry quiet", `${name} ${clock.hours(part)}`)];
  const watched = (fixture) => [
    fixture,
    fixtureEntry(fixture, fixture.from && "joined after its start", fixture.until && "left before its end"),
  ];
  return [...shift.fixtures.map(watched), ...shift.breaks.map(pause("Break")), ...shift.away.map(pause("Away"))]
    .sort(([a], [b]) => a.start - b.start)
    .map(([, entry]) => el("li", "", entry));
}

// A week starts in its operator's zone. Its first noon has that date in nearly any other.
const weekStart = (week) => state.clock.day(week.start + DAY / 2);

function feedLink({ feed }) {
  const link = el("a", "", "Calendar feed");
  link.href = address(`.${feed}`);
  return el(
    "p",
    "",
    link,
    el("span", "quiet", ": copy the link into a calendar. It opens this operator's shifts alone."),
  );
}

function close() {
  tell("select", null);
  (opener?.isConnected ? opener : byId("timeline")).focus({ preventScroll: true });
}

byId("close").addEventListener("click", close);
document.addEventListener("keydown", (event) => event.key === "Escape" && state.selected && close());
