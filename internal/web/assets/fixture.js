// What the panel says of a fixture: why it is or is not covered, the ways out, and what can be done to it.

import { spanOf } from "./clock.js";
import { button, count, el, named } from "./dom.js";
import { when } from "./entries.js";
import { move } from "./forms.js";
import { chip } from "./groups.js";
import { handoversOf, operatorLabel } from "./model.js";
import { buttons, offer, offerLine } from "./offers.js";
import { revealRow } from "./rows.js";
import { explanationOf } from "./source.js";
import { fixtureLabel, formerLabels, state, tell } from "./state.js";

// A fixture that ended no longer ago than this may yet be said to run on. The daemon knows the exact grace.
const LATELY = 60;

export function aboutFixture(id) {
  const { model, clock } = state;
  const fixture = model.fixtures.get(id);
  if (!fixture) return aboutMissing(id);
  formerLabels.set(id, fixture.label);
  const facts = [
    `Priority ${fixture.priority}`,
    fixture.skill && `wants level ${fixture.skill}`,
    (fixture.parallel ?? 1) > 1 ? `up to ${fixture.parallel} at once` : "watched alone",
  ];
  const need = model.attention.find((item) => item.fixture === id);
  // Where something is wrong, the ways out come before all else.
  const isWell = fixture.holder && !need;
  return {
    title: fixture.label,
    known: [
      el(
        "p",
        "",
        chip(fixture.group),
        " ",
        named(fixture.group),
        ` · ${when(fixture)} `,
        fixture.mandatory && el("span", "tag alarm", "mandatory"),
      ),
      el("p", "quiet", facts.filter(Boolean).join(" · "), fixture.name && " · ", fixture.name && el("code", "", id)),
      ...handoversOf(model, clock, id).map((text) => el("p", "handover", "⇄ ", named(`${text}.`))),
      need && el("p", "verdict impossible", named(need.text)),
      ...(isWell ? orders(fixture) : []),
    ],
    more: async () => {
      const { verdict, summary, ways = [], candidates, more } = await explanationOf(model.desk, id);
      return [
        el("p", need ? "summary" : `verdict ${verdict}`, named(summary)),
        ways.length > 0 && el("h3", "", "Best ways out"),
        ways.length > 0 && el("ul", "ways", ...ways.map(way)),
        ...(isWell ? [] : [model.live && el("h3", "", "Change the fixture"), ...orders(fixture)]),
        candidates.length > 0 && el("h3", "", verdict === "covered" ? "Who else could take it" : "Who comes nearest"),
        el("ul", "candidates", ...candidates.map((each) => candidate(each, fixture))),
        more > 0 && el("p", "quiet", `And ${count(more, "more operator")}: rosterd explain lists all.`),
      ];
    },
  };
}

function aboutMissing(id) {
  const calledOff = state.model.exclusions.some(({ fixture, operator }) => fixture === id && !operator);
  return {
    title: fixtureLabel(id),
    known: [
      el("p", "verdict", calledOff ? "This fixture is called off." : "This fixture is not on these days."),
      calledOff && buttons(offer("restore", "Put it back on", { action: "cancel", fixture: id, undo: true })),
    ],
  };
}

function orders(fixture) {
  const { model } = state;
  const now = model.now();
  const { id, holder, pin } = fixture;
  if (!model.live || fixture.end + LATELY < now) return [];
  const by = (action) => (minutes) =>
    button("plain", `${action} ${minutes}`, () => move(action, fixture, minutes), `+${minutes} min`);
  const name = (operator) => operatorLabel(model, operator);
  const kept = model.exclusions.filter((exclusion) => exclusion.fixture === id && exclusion.operator);
  const toCome = now < fixture.end;
  return [
    buttons(el("span", "", "Runs over"), ...[15, 30, 60].map(by("overrun"))),
    toCome && buttons(el("span", "", "Starts late"), ...[15, 30, 60].map(by("delay"))),
    buttons(
      pin && offer("unpin", `Unpin from ${name(pin)}`, { action: "unpin", fixture: id }),
      toCome &&
        holder &&
        !pin &&
        offer("pin", `Pin to ${name(holder)}`, { action: "pin", fixture: id, operator: holder }),
      toCome &&
        holder &&
        offer("avoid", `Keep ${name(holder)} off it`, { action: "avoid", fixture: id, operator: holder }),
      ...kept.map(({ operator }) =>
        offer(`allow ${operator}`, `Allow ${name(operator)} again`, {
          action: "avoid",
          fixture: id,
          operator,
          undo: true,
        }),
      ),
      toCome && offer("cancel", "Call it off", { action: "cancel", fixture: id }),
    ),
  ];
}

function way({ action, fixture, operator, shift, label, text }, i) {
  const look = i === 0 ? "primary" : "plain";
  const key = `way ${action} ${operator ?? ""}`;
  const choice =
    action === "cover"
      ? button(look, key, () => tell("select", { operator, lost: shift, reveal: true }), named(label))
      : offer(key, label, { action, fixture, operator: action === "pin" ? operator : undefined }, look);
  return offerLine([buttons(choice), el("small", "", named(text))]);
}

function candidate({ operator, availability, hours, rule_text: obstacle, swap, text }, fixture) {
  const { model } = state;
  const span = swap ? spanOf(swap.hours) : model.availabilities.get(availability);
  const order = { fixture: fixture.id, operator };
  const isBarred = model.exclusions.some((each) => each.fixture === fixture.id && each.operator === operator);
  const name = el("b", "", named(operatorLabel(model, operator)));
  return offerLine([
    el(
      "span",
      "",
      button("link", `candidate ${operator}`, () => revealRow(operator, span), name),
      " ",
      obstacle && el("span", "tag", obstacle),
    ),
    span && el("small", "", hoursOf(hours, swap, span)),
    named(text),
    model.now() < fixture.end &&
      !isBarred &&
      buttons(
        swap && offer(`pin ${operator}`, "Give it to them", { action: "pin", ...order }),
        swap && offer(`avoid ${operator}`, "Keep them off it", { action: "avoid", ...order }),
      ),
  ]);
}

// Keeps the hours that a candidate has apart from those that the swap would give them.
function hoursOf(present, swap, span) {
  const { clock } = state;
  if (!present) return `${swap ? "Would get a shift" : "Available"} ${clock.span(span)}`;
  const has = clock.span(spanOf(present));
  const moves = swap && clock.span(span) !== has;
  return `On a shift ${has}${moves ? `, which would become ${clock.span(span)}` : ""}`;
}
