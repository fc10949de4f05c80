// Gives each group a colour, a pattern and a code, so that none has to be told by colour alone.

import { el } from "./dom.js";

// groups.css has the looks.
const COLOURS = 12;
const PATTERNS = 5;

// The commonest sports have looks of their own, and the first twelve the plain ones.
const COMMON = `soccer tennis basketball volleyball baseball icehockey tabletennis handball rugby badminton esports
  cricket football americanfootball futsal darts snooker beachvolleyball squash fieldhockey waterpolo golf hockey
  boxing`.split(/\s+/);

const looks = new Map();
const codes = new Set();

export function learnGroups(model) {
  const unknown = model.groups.filter((group) => !looks.has(group));
  for (const group of unknown.sort((a, b) => placeOf(a) - placeOf(b))) {
    const place = placeOf(group);
    const pattern = Math.floor(place / COLOURS) % PATTERNS;
    looks.set(group, { className: `colour${place % COLOURS} pattern${pattern}`, code: newCode(group) });
  }
}

// A look follows from the name alone, so it is the same on every screen, whichever other sports there are.
function placeOf(group) {
  const common = COMMON.indexOf(group.toLowerCase().replace(/[\s_-]/g, ""));
  if (common >= 0) return common;
  const hash = [...group].reduce((sum, char) => Math.imul(sum ^ char.codePointAt(0), 16777619) >>> 0, 2166136261);
  return COMMON.length + (hash % (COLOURS * PATTERNS - COMMON.length));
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
