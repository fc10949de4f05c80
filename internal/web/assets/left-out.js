// Says which rows are left out and how to get them back, and what to do with a board that is empty.

import { button, byId, el, fill, named, number } from "./dom.js";
import { choice, choose, state, tell } from "./state.js";

const firstSteps = (zone) => `rosterd import operators staff.csv | rosterd send -
rosterd import availability staff.csv --timezone ${zone} | rosterd send -
rosterd import fixtures fixtures.csv --timezone ${zone} | rosterd send -`;

let said;

// Shown counts the rows, and resting those that are left out for having no work in the hours shown.
export function drawLeftOut(shown, resting) {
  const { model } = state;
  const steps = nextSteps(model, shown);
  const lack = model.live && !steps && lackOf(model);
  const notes = [
    lack,
    choice("operator").trim() && `Only names with “${choice("operator").trim()}”.`,
    choice("group") && `Only operators for ${choice("group")}.`,
    resting > 0 && `${number(resting)} more ${resting > 1 ? "have" : "has"} no shift in these hours.`,
  ].filter(Boolean);
  const saying = JSON.stringify([notes, steps?.map((step) => step.textContent)]);
  if (saying === said) return;
  said = saying;
  const filtered = notes.length > (lack ? 1 : 0);
  byId("filters").hidden = notes.length === 0;
  fill(byId("filters"), [
    named(`${notes.join(" ")} `),
    filtered && button("link", "everyone", () => showEveryone(resting), "Show everyone"),
  ]);
  byId("nobody").hidden = !steps;
  fill(byId("nobody"), steps ?? []);
}

function showEveryone(resting) {
  choose("operator", "");
  choose("group", "");
  if (resting > 0) choose("duty", "0");
  tell("filter");
}

function nextSteps(model, shown) {
  if (shown > 0) return null;
  if (model.operators.size > 0) return [el("h2", "", "No operator matches"), el("p", "", "Try a part of the name.")];
  if (!model.live) {
    return [
      el("h2", "", "No operators in this plan"),
      el("p", "", "Add operators, their availabilities and fixtures to the problem, and run rosterd solve again."),
    ];
  }
  return [
    el("h2", "", "No operators yet"),
    el("p", "", "Send your staff, the hours that they can work, and your fixtures. The roster appears within seconds."),
    el("code", "", firstSteps(state.clock.zone)),
    el("p", "quiet", "To look round first, stop this daemon and run rosterd demo."),
  ];
}

function lackOf(model) {
  if (model.availabilities.size === 0) return "Nobody is available on these days: see rosterd import availability.";
  if (model.fixtures.size === 0) return "There are no fixtures on these days: see rosterd import fixtures.";
  return "";
}
