// What the page shows now. The planner's choices live in the address, so a reload or a bookmark keeps them.

export const state = { model: null, clock: null, selected: null };

// A fixture that is called off leaves the board, and keeps the name that it had when it was last opened.
export const formerLabels = new Map();

export const fixtureLabel = (id) =>
  state.model.fixtures.get(id)?.label ??
  state.model.called_off.find((fixture) => fixture.id === id)?.name ??
  formerLabels.get(id) ??
  id;

const saved = new URLSearchParams(location.hash.slice(1));

export const choice = (name) => saved.get(name) ?? "";

export function choose(name, value) {
  if (value) saved.set(name, value);
  else saved.delete(name);
  history.replaceState(null, "", `#${saved}`);
}

// The parts of the page talk through events: "filter", "zone", "desk", "select" and "acted" from the planner, "drawn"
// for each new board, "scrolled" for any move of the timeline, "moved" for one through time, and "rested" once that
// stops.
const bus = new EventTarget();

export const tell = (name, detail) => bus.dispatchEvent(new CustomEvent(name, { detail }));

export const on = (name, handle, options) => bus.addEventListener(name, (event) => handle(event.detail), options);

// In another site's frame, that site could lead the planner's clicks.
export const offersActions = () => state.model.live && window.top === window;

export const inGroup = (fixture) => !choice("group") || fixture.group === choice("group");
