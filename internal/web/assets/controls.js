// The tool bar, its options and the key.

import { button, byId, fill, named } from "./dom.js";
import { chip } from "./groups.js";
import { onlyWorking } from "./rows.js";
import { address } from "./source.js";
import { choice, choose, state, tell } from "./state.js";
import { visible, zoom } from "./viewport.js";

// A problem may have thousands of groups. The rest are in the filter's list.
const LEGEND_GROUPS = 40;

export function drawControls() {
  const { model, clock } = state;
  document.body.classList.toggle("file", !model.live);
  byId("desk").hidden = model.desks.length < 2;
  byId("csv").hidden = !model.live;
  byId("on-duty").checked = onlyWorking();
  if (byId("operator").value !== choice("operator")) byId("operator").value = choice("operator");
  if (model.live) byId("csv").href = address("api/v1/roster.csv", { desk: model.desk, timezone: clock.zone });

  const own = Intl.DateTimeFormat().resolvedOptions().timeZone;
  offer("desk", model.desks, model.desk);
  offer("group", ["", ...model.groups, choice("group")], choice("group"), "All sports");
  offer("zone", [clock.zone, model.zone, own, "UTC", ...Intl.supportedValuesOf("timeZone")], clock.zone);
  fill(
    byId("legend"),
    model.groups.slice(0, LEGEND_GROUPS).map((group) => {
      const chosen = group === choice("group");
      const toggle = button("", group, () => set("group", chosen ? "" : group), chip(group), named(group));
      toggle.ariaPressed = String(chosen);
      return toggle;
    }),
  );
}

// Leaves a list alone while its choices are the same, so that an update does not close it under the pointer.
function offer(id, values, chosen, blank) {
  const select = byId(id);
  const wanted = [...new Set(values)];
  if (wanted.length !== select.length || wanted.some((value, i) => select.options[i].value !== value)) {
    fill(
      select,
      wanted.map((value) => new Option(value || blank, value)),
    );
  }
  select.value = chosen;
}

function set(name, value, event = "filter") {
  choose(name, value);
  tell(event);
}

// Zooming keeps to what is selected, else to now, where that is on the screen.
function anchor() {
  const { model, selected } = state;
  const { start, end } = visible();
  return [model.fixtures.get(selected?.fixture)?.start, selected?.start, model.now()].find(
    (at) => at >= start && at <= end,
  );
}

function zoomBy(factor) {
  zoom(factor, anchor());
  const { start, end } = visible();
  choose("span", `${Math.round(end - start)}`);
}

// A phone has room for the timeline or for the lists.
function turnTo(page) {
  document.body.dataset.page = page;
  for (const each of byId("pages").children) each.ariaPressed = String(each.dataset.page === page);
}

for (const each of byId("pages").children) each.addEventListener("click", () => turnTo(each.dataset.page));
for (const step of document.querySelectorAll("[data-zoom]"))
  step.addEventListener("click", () => state.model && zoomBy(Number(step.dataset.zoom)));

byId("operator").addEventListener("input", ({ target }) => set("operator", target.value));
byId("on-duty").addEventListener("change", ({ target }) => set("duty", target.checked ? "1" : "0"));
byId("group").addEventListener("change", ({ target }) => set("group", target.value));
byId("zone").addEventListener("change", ({ target }) => set("zone", target.value, "zone"));
byId("desk").addEventListener("change", ({ target }) => set("desk", target.value, "desk"));
