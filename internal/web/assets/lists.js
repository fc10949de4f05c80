// The lists under Needs attention: recent changes, uncovered and called-off fixtures, and events with no effect.

import { holds, minute, overlaps, spanOf } from "./clock.js";
import { byId, count, el, named, number } from "./dom.js";
import { drawList, entry, fixtureEntry, note, paged } from "./entries.js";
import { operatorLabel } from "./model.js";
import { fixtureLabel, inGroup, state } from "./state.js";
import { visible } from "./viewport.js";

const CHANGES_AT_FIRST = 3;
const REVISIONS_AT_FIRST = 3;

export function drawUncovered() {
  const { model } = state;
  const text = byId("find").value.trim().toLowerCase();
  const onScreen = visible();
  const now = model.now();
  if (!model.live && byId("scope").selectedOptions[0].matches(".live")) byId("scope").value = "window";
  const inScope = {
    // These two are counted as the header's figures are.
    today: (f) => overlaps(f, spanOf(model.coverage.today)),
    open: (f) => holds(spanOf(model.coverage.open), f.start),
    view: (f) => overlaps(f, onScreen),
    window: () => true,
  }[byId("scope").value];
  const fixtures = text
    ? [...model.fixtures.values()]
        .filter((f) => `${f.label}\n${f.id}`.toLowerCase().includes(text))
        .sort((a, b) => a.start - b.start)
    : model.uncovered.filter((f) => inScope(f) && inGroup(f));
  const stage = (f) =>
    f.end <= now ? "over" : f.start <= now ? "running" : f.start >= model.open.end && "not planned yet";
  const draw = (f) =>
    f.holder ? fixtureEntry(f, operatorLabel(model, f.holder)) : fixtureEntry(f, text && "uncovered", stage(f));
  byId("uncovered").querySelector("h2").textContent = text ? "Found" : "Uncovered";
  drawList(
    "uncovered",
    number(fixtures.length),
    paged("uncovered", fixtures, model.live ? 8 : 40, draw, drawUncovered),
    text ? "No fixture has that in its name or id." : "Nothing is uncovered.",
  );
}

export function drawChanges() {
  const lines = paged("revisions", state.model.recent, REVISIONS_AT_FIRST, revisionEntry, drawChanges);
  drawList("changes", "", lines, "Nothing has changed yet.");
}

function revisionEntry({ revision, at, count: all, changes }) {
  const { model, clock } = state;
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
  // A day's first plan is many lines, of which none is news.
  const isNew = changes.every((change) => change.reason === "planned");
  const shifts = `${count(all, "shift")} ${isNew ? "planned" : "changed"}`;
  return el(
    "ul",
    "",
    el("li", "heading", `${clock.weekday(at)} ${clock.time(at)} · ${shifts} · revision ${revision}`),
    ...paged(`revision ${revision}`, changes, isNew ? 0 : CHANGES_AT_FIRST, draw, drawChanges),
  );
}

export function drawCalledOff() {
  const { model, clock } = state;
  const all = model.exclusions.filter(({ operator, fixture }) => !operator && !model.fixtures.has(fixture));
  const draw = ({ fixture, start }) => {
    const due = start && note(`Was to start ${clock.day(minute(start))} ${clock.time(minute(start))}`);
    return entry(`called off ${fixture}`, { fixture }, el("span", "what", named(fixtureLabel(fixture)), due));
  };
  byId("called-off").hidden = all.length === 0;
  drawList("called-off", number(all.length), paged("called off", all, 20, draw, drawCalledOff), "");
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
    paged("events", all, 20, (draw) => draw(), drawEvents),
    "None.",
  );
  byId("events").hidden = all.length === 0;
  byId("events").classList.toggle("troubled", model.rejected.length + model.waiting.length > 0);
}

byId("find").addEventListener("input", drawUncovered);
byId("scope").addEventListener("change", drawUncovered);
