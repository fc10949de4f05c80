// The lines of the lists, and lists that grow a page at a time.

import { button, byId, el, fill, named, number } from "./dom.js";
import { chip } from "./groups.js";
import { state, tell } from "./state.js";

const PAGE = 40;

// How many lines of each list the planner has asked for.
const lengths = new Map();

export function paged(key, items, first, draw, redraw) {
  const length = lengths.get(key) ?? first;
  const more = () => {
    lengths.set(key, length + PAGE);
    redraw();
  };
  const lines = items.slice(0, length).map((item) => el("li", "", draw(item)));
  return items.length > length
    ? [
        ...lines,
        el(
          "li",
          "",
          button(
            "more",
            `more ${key}`,
            more,
            length ? `Show more (${number(items.length - length)} left)` : "Show them",
          ),
        ),
      ]
    : lines;
}

export function drawList(id, total, lines, whenEmpty) {
  byId(id).querySelector(".count").textContent = total;
  fill(byId(id).querySelector("ul"), lines.length ? lines : [el("li", "empty", whenEmpty)]);
}

export const entry = (key, selection, ...children) =>
  button("entry", key, () => tell("select", { ...selection, reveal: true }), ...children);

export const note = (...children) => el("small", "", ...children);

export function fixtureEntry(fixture, ...notes) {
  return entry(
    `fixture ${fixture.id}`,
    { fixture: fixture.id },
    chip(fixture.group),
    el(
      "span",
      "what",
      named(fixture.label),
      " ",
      fixture.mandatory && el("span", "tag alarm", "mandatory"),
      note(when(fixture), ...notes.filter(Boolean).flatMap((text) => [" · ", named(text)])),
    ),
    priority(fixture),
  );
}

const priority = (fixture) => el("span", "priority", `priority ${fixture.priority}`);

// Such as "Today 14:00–15:50".
export function when(span) {
  const { model, clock } = state;
  const isToday = model.live && clock.date(span.start) === clock.date(model.now());
  return isToday ? `Today ${clock.hours(span)}` : clock.span(span);
}
