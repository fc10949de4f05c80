// Gives each group a colour, a pattern and a code, so that none has to be told by colour alone.

import { el } from "./dom.js";

// The counts have no common factor, so 60 groups all look different. groups.css has the looks.
const COLOURS = 12;
const PATTERNS = 5;

const looks = new Map();
const codes = new Set();

// A group keeps its look for as long as the page is open. The largest get the plainest.
export function learnGroups(model) {
  const sizes = new Map(model.groups.map((group) => [group, 0]));
  for (const { skills } of model.operators.values()) {
    for (const group of skills.keys()) if (sizes.has(group)) sizes.set(group, sizes.get(group) + 1);
  }
  for (const [group] of [...sizes].sort(([, a], [, b]) => b - a)) {
    if (looks.has(group)) continue;
    looks.set(group, {
      className: `colour${looks.size % COLOURS} pattern${looks.size % PATTERNS}`,
      code: newCode(group),
    });
  }
}

export const lookOf = (group) => looks.get(group);

export const chip = (group) => el("span", `chip ${lookOf(group).className}`, lookOf(group).code);

function newCode(group) {
  const words = (group.toUpperCase().match(/[\p{L}\p{N}]+/gu) ?? ["G"]).map((word) => [...word]);
  const [first, ...rest] = words.flat();
  const choices = [...words.slice(1).map((word) => word[0]), ...rest].map((second) => first + second);
  const code = [...choices, first].find((choice) => !codes.has(choice)) ?? `${first}${looks.size}`;
  codes.add(code);
  return code;
}
