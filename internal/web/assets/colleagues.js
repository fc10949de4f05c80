// The colleagues who could step in: whom to phone for a lost shift, and whom to swap a shift with.

import { button, el, named, sentence } from "./dom.js";
import { bringIn } from "./forms.js";
import { contactOf, offer, offerLine } from "./offers.js";
import { ask } from "./source.js";
import { offersActions, state } from "./state.js";

// The rest are a click away.
const AT_FIRST = 5;

export function coverList(operator, lost) {
  return colleagues("cover", "Whom to phone", operator, lost, (each, day, i) =>
    offerLine(
      [
        el("b", "", named(each.name || each.operator)),
        each.contact ? contactOf(each.contact) : el("small", "", "No contact is known."),
        named(each.text),
        el("small", "", `${each.week.replace(/(\d) (h|min)\b/g, "$1\u00a0$2")}.`),
      ],
      offersActions() &&
        button(
          i === 0 ? "primary" : "plain",
          `cover ${each.operator}`,
          () => bringIn(each, operator, lost, day),
          "Bring in",
        ),
    ),
  );
}

export function swapList(operator, shift) {
  return colleagues("swaps", "Who could swap", operator, shift, (each, day) =>
    offerLine(
      [el("b", "", named(each.name || each.operator)), el("small", "", named(each.text))],
      offer(`swap with ${each.operator}`, "Swap", { action: "swap", operator: operator.id, with: each.with, day }),
    ),
  );
}

async function colleagues(route, heading, operator, shift, draw) {
  const { model, clock } = state;
  const day = clock.date(shift.start);
  const section = (...parts) => el("section", route, el("h3", "", heading), ...parts);
  let answer;
  try {
    answer = await ask(route, { desk: model.desk, timezone: clock.zone, operator: operator.id, day });
  } catch (error) {
    return section(el("p", "quiet", named(sentence(error.message))));
  }
  const { text, candidates, unable } = answer;
  const lines = candidates.map((each, i) => draw(each, day, i));
  const reasons = unable.map((each) =>
    offerLine([el("b", "", named(each.name || each.operator)), el("small", "", named(each.text))]),
  );
  return section(
    text && el("p", "", named(text)),
    lines.length === 0 && reasons.length > 0 && el("p", "verdict", "Nobody can, within the rules."),
    !text && lines.length + reasons.length === 0 && el("p", "quiet", "Nobody else has a shift that day."),
    el("ul", "", ...lines.slice(0, AT_FIRST)),
    folded("others", `${lines.length - AT_FIRST} more who could`, lines.slice(AT_FIRST)),
    folded("unable", `${reasons.length} who cannot, and why`, reasons),
  );
}

const folded = (className, summary, lines) =>
  lines.length > 0 && el("details", className, el("summary", "", summary), el("ul", "", ...lines));
