// The lists beside the timeline: what needs attention, recent changes, uncovered fixtures, and events with no effect.

import { minute, overlaps } from "./clock.js";
import { button, byId, count, el, fill, named, number } from "./dom.js";
import { chip } from "./groups.js";
import { operatorLabel } from "./model.js";
import { inGroup, state, tell } from "./state.js";
import { visible } from "./viewport.js";

const PAGE = 60;
const CHANGES_AT_FIRST = 6;

// How many lines of each list the planner has asked for.
const lengths = new Map();

function paged(key, items, first, draw, redraw) {
  const length = lengths.get(key) ?? first;
  const more = () => {
    lengths.set(key, length + PAGE);
    redraw();
  };
  const lines = items.slice(0, length).map((item) => el("li", "", draw(item)));
  return items.length > length
    ? [...lines, el("li", "", button("more", `more ${key}`, more, `Show more (${number(items.length - length)} left)`))]
    : lines;
}

function drawList(id, total, lines, whenEmpty) {
  byId(id).querySelector(".count").textContent = total;
  fill(byId(id).querySelector("ul"), lines.length ? lines : [el("li", "empty", whenEmpty)]);
}

const entry = (key, selection, ...children) =>
  button("entry", key, () => tell("select", { ...selection, reveal: true }), ...children);

const note = (...children) => el("small", "", ...children);

export function fixtureEntry(fixture, ...notes) {
  return entry(
    `fixture ${fixture.id}`,
    { fixture: fixture.id },
    chip(fixture.group),
    el(
      "span",
      "what",
      named(fixture.label),
      note(state.clock.span(fixture), ...notes.filter(Boolean).flatMap((text) => [" · ", named(text)])),
    ),
    fixture.mandatory && el("span", "tag alarm", "! mandatory"),
    el("span", "priority", fixture.priority),
  );
}

export function drawUncovered() {
  const { model } = state;
  const text = byId("find").value.trim().toLowerCase();
  const onScreen = visible();
  const now = model.now();
  const inScope = {
    planned: (f) => f.start >= now && f.start < model.open.end,
    view: (f) => overlaps(f, onScreen),
    window: () => true,
  }[byId("scope").value];
  const fixtures = text
    ? [...model.fixtures.values()]
        .filter((f) => `${f.label}\n${f.id}`.toLowerCase().includes(text))
        .sort((a, b) => a.start - b.start)
    : model.uncovered.filter((f) => inScope(f) && inGroup(f));
  const stage = (f) =>
    f.start < now ? "begun" : f.start < model.open.start ? "frozen" : f.start >= model.open.end && "not planned yet";
  const draw = (f) =>
    f.holder ? fixtureEntry(f, operatorLabel(model, f.holder)) : fixtureEntry(f, text && "uncovered", stage(f));
  byId("uncovered").querySelector("h2").textContent = text ? "Found" : "Uncovered";
  drawList(
    "uncovered",
    number(fixtures.length),
    paged("uncovered", fixtures, PAGE, draw, drawUncovered),
    text ? "No fixture has that in its name or id." : "None.",
  );
}

export function drawChanges() {
  const { model, clock } = state;
  const lines = model.recent.flatMap(({ revision, at, count: all, changes }) => {
    const draw = (change) =>
      entry(
        `change ${revision} ${change.shift} ${change.operator}`,
        change,
        el(
          "span",
          "what",
          el("b", "", named(operatorLabel(model, change.operator))),
          " ",
          named(change.what),
          el("small", `why ${change.reason}`, named(change.why)),
        ),
      );
    const mark = revision === model.revision ? "▲ " : "";
    const heading = `${mark}Revision ${revision} · ${clock.day(at)} ${clock.time(at)} · ${count(all, "change")}`;
    return [
      el("li", "heading", heading),
      ...paged(`revision ${revision}`, changes, CHANGES_AT_FIRST, draw, drawChanges),
    ];
  });
  drawList("changes", "", lines, "None since the daemon started.");
}

export function drawAttention() {
  const { model } = state;
  // Unmet mandatory fixtures head the list of uncovered ones.
  const unmet = model.unmet
    .filter(({ kind }) => kind === "pin")
    .map(
      ({ fixture, operator, reason }) =>
        () =>
          entry(
            `unmet ${fixture}`,
            { fixture },
            el("span", "tag alarm", "◆ unmet"),
            el(
              "span",
              "what",
              named(model.fixtures.get(fixture)?.label ?? fixture),
              " for ",
              named(operatorLabel(model, operator)),
              note(named(reason)),
            ),
          ),
    );
  const broken = model.live ? [] : model.broken.map((violation) => () => brokenRule(violation));
  const all = [...broken, ...unmet];
  byId("attention").hidden = all.length === 0;
  drawList(
    "attention",
    number(all.length),
    paged("attention", all, PAGE, (draw) => draw(), drawAttention),
    "",
  );
}

function brokenRule({ rule, shift, detail }) {
  const { operator, start, end } = state.model.shifts.find(({ id }) => id === shift) ?? {};
  return entry(
    `broken ${shift} ${detail}`,
    { operator, shift, start, end },
    el("span", "tag alarm", rule),
    el("span", "what", "Shift ", named(shift), note(named(detail))),
  );
}

export function drawEvents() {
  const { model, clock } = state;
  const line = (tag, ...children) => el("div", "entry", el("span", "tag", tag), el("span", "what", ...children));
  const all = [
    ...model.rejected.map(
      ({ at, topic, partition, offset, reason, excerpt }) =>
        () =>
          line(
            "rejected",
            named(reason),
            note(
              `${clock.day(minute(at))} ${clock.time(minute(at))} · `,
              named(topic),
              `, partition ${partition}, offset ${offset}`,
            ),
            el("code", "", excerpt),
          ),
    ),
    ...model.waiting.map(
      (fact) => () => line("waiting", `${fact.kind} `, named(fact.id), note("for ", named(fact.for))),
    ),
    ...model.broken.map(
      ({ rule, shift, detail }) =>
        () =>
          line("adopted", "Shift ", named(shift), ` broke the ${rule} rule, and was repaired`, note(named(detail))),
    ),
  ];
  drawList(
    "events",
    number(all.length),
    paged("events", all, PAGE, (draw) => draw(), drawEvents),
    "None.",
  );
  byId("events").classList.toggle("troubled", model.rejected.length + model.waiting.length > 0);
}

byId("find").addEventListener("input", drawUncovered);
byId("scope").addEventListener("change", drawUncovered);
