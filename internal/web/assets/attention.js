// The one list of what a planner should deal with, most urgent first. In a file it starts with the broken rules.

import { spanOf } from "./clock.js";
import { byId, el, named, number } from "./dom.js";
import { drawList, entry, note, paged, when } from "./entries.js";
import { chip } from "./groups.js";
import { state } from "./state.js";

const AT_FIRST = 6;

export function drawAttention() {
  const { model } = state;
  const all = [...(model.live ? [] : model.broken), ...model.attention];
  const lines = paged("attention", all, AT_FIRST, (item) => (item.rule ? brokenRule(item) : need(item)), drawAttention);
  const total = all.length > 0 ? number(all.length) : "";
  drawList("attention", total, lines, "✓ Nothing needs attention.");
  byId("pages").querySelector(".count").textContent = total;
  for (const id of ["attention", "pages"]) byId(id).classList.toggle("troubled", all.length > 0);
}

function need(item) {
  const tone = item.kind === "unwatched" || item.kind === "mandatory" ? "alarm" : "warning";
  return entry(
    `attention ${item.fixture}`,
    { fixture: item.fixture },
    state.model.groups.includes(item.group) && chip(item.group),
    el(
      "span",
      "what",
      el("b", "", named(item.name || item.fixture)),
      note(el("span", `tag ${tone}`, item.label), " ", item.start && when(spanOf(item))),
      note(named(item.text), ` Priority\u00a0${item.priority}.`),
    ),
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
