// What the page shows now. The planner's choices live in the address, so a reload or a bookmark keeps them.

export const state = { model: null, clock: null, selected: null };

const saved = new URLSearchParams(location.hash.slice(1));

export const choice = (name) => saved.get(name) ?? "";

export function choose(name, value) {
  if (value) saved.set(name, value);
  else saved.delete(name);
  history.replaceState(null, "", `#${saved}`);
}

// The parts of the page talk through events: "filter", "zone", "desk" and "select" from the planner,
// "scrolled" for any move of the timeline, "moved" for one through time, and "rested" once that stops.
const bus = new EventTarget();

export const tell = (name, detail) => bus.dispatchEvent(new CustomEvent(name, { detail }));

export const on = (name, handle) => bus.addEventListener(name, (event) => handle(event.detail));

export const inGroup = (fixture) => !choice("group") || fixture.group === choice("group");
