// Keeps the rows in step with the model and the filters, and draws again only those that differ.

import { overlaps } from "./clock.js";
import { allByKey, byId, byKey, keepingFocus } from "./dom.js";
import { fitLabels } from "./labels.js";
import { drawLeftOut } from "./left-out.js";
import { absenceNow, drawRow, fillTrack, meanings } from "./row.js";
import { choice, state, tell } from "./state.js";
import { refit, reveal, visible, visibleRows } from "./viewport.js";

const container = byId("rows");
let drawn = new Map();
const operators = new WeakMap();

// So many rows beyond the screen are filled too, to be there when it scrolls.
const SPARE_ROWS = 3;

export const shownRows = () => [...container.querySelectorAll(".row:not([hidden])")];

export function drawRows() {
  const { model, clock } = state;
  const setting = JSON.stringify([model.extent, clock.zone, choice("group"), model.handovers]);
  const rows = new Map();
  for (const operator of model.operators.values()) {
    const content = setting + JSON.stringify([operator, absenceNow(operator)]);
    const old = drawn.get(operator.id);
    rows.set(operator.id, old?.content === content ? old : { content, element: drawRow(operator) });
    operators.set(rows.get(operator.id).element, operator);
  }
  const focused = operators.get(document.activeElement.closest(".row"));
  keepingFocus(container, () => {
    for (const [id, { element }] of drawn) if (rows.get(id)?.element !== element) element.remove();
    let next = container.firstChild;
    for (const { element } of rows.values()) {
      if (element === next) next = next.nextSibling;
      else container.insertBefore(element, next);
    }
    drawn = rows;
    filterRows();
    if (rows.has(focused?.id)) filled(rows.get(focused.id).element);
  });
}

export function filled(row) {
  if (!row.lastChild.hasChildNodes()) fillTrack(row.lastChild, operators.get(row));
  return row;
}

// Fills the rows on the screen and empties the others, so that the cost of a draw does not grow with the staff.
export function fillVisibleRows() {
  const { first, last } = visibleRows();
  shownRows().forEach((row, i) => {
    if (i >= first - SPARE_ROWS && i <= last + SPARE_ROWS) filled(row);
    else if (!row.contains(document.activeElement)) row.lastChild.replaceChildren();
  });
  fitLabels(container);
  markSelected();
}

// A live board starts with those who work, since on any one day many do not.
export const onlyWorking = () => (choice("duty") ? choice("duty") !== "0" : state.model.live);

function worksIn({ shifts, changes, absences, lost }, span) {
  return [...shifts, ...changes, ...absences, ...lost].some((part) => overlaps(part, span));
}

// Reports whether a row came or went.
export function filterRows() {
  const names = choice("operator")
    .toLowerCase()
    .split(",")
    .map((name) => name.trim())
    .filter(Boolean);
  const group = choice("group");
  const asked = [...state.model.operators.values()].filter(
    ({ label, id, skills }) =>
      (names.length === 0 || names.some((name) => `${label}\n${id}`.toLowerCase().includes(name))) &&
      (!group || skills.has(group)),
  );
  const onScreen = visible();
  const working = asked.filter((operator) => worksIn(operator, onScreen) || operator.id === state.selected?.operator);
  // Somebody who is sought by name is found on a day off too.
  const wanted = new Set(onlyWorking() && names.length === 0 && working.length > 0 ? working : asked);
  let differs = false;
  for (const operator of state.model.operators.values()) {
    const shown = wanted.has(operator);
    const { element } = drawn.get(operator.id);
    differs ||= element.hidden === shown;
    element.hidden = !shown;
  }
  drawLeftOut(wanted.size, asked.length - wanted.size);
  return differs;
}

export function markSelected() {
  for (const element of container.querySelectorAll(".selected")) element.classList.remove("selected");
  for (const element of selectedElements()) element?.classList.add("selected");
}

// A fixture that was handed over has a part in two rows.
function selectedElements() {
  const { fixture, shift, lost, operator } = state.selected ?? {};
  if (lost) return allByKey(container, `lost ${lost}`);
  if (fixture) return allByKey(container, `fixture ${fixture}`);
  return [
    (shift && byKey(container, `shift ${shift}`)) || (operator && byKey(container, `operator ${operator}`)) || null,
  ];
}

// Brings a span onto the screen, and an operator's row with it.
export function revealRow(operator, span) {
  if (span?.end) reveal(span);
  if (filterRows()) refit();
  const timeline = byId("timeline");
  const row = drawn.get(operator)?.element;
  if (!row || row.hidden) return;
  const above = byId("head").getBoundingClientRect().bottom - row.getBoundingClientRect().top;
  const below = row.getBoundingClientRect().bottom - timeline.getBoundingClientRect().top - timeline.clientHeight;
  if (above > 0 || below > 0) timeline.scrollTop += (below - above) / 2;
}

container.addEventListener("click", (event) => {
  const item = event.target.closest(".item") ?? event.target.closest(".shift")?.querySelector(".hours");
  if (item) tell("select", meanings.get(item));
});
