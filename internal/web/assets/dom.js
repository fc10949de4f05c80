// Builds elements. Text only ever becomes a text node, so a name from an event cannot become markup.

export const byId = (id) => document.getElementById(id);

export function el(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children.filter((child) => child || child === 0));
  return element;
}

// A button's key lets it keep the focus when its part of the page is drawn again.
export function button(className, key, onClick, ...children) {
  const element = el("button", className, ...children);
  element.type = "button";
  element.dataset.key = key;
  element.addEventListener("click", onClick);
  return element;
}

// Users' text, kept from turning the direction of what stands beside it.
export const named = (text) => el("bdi", "", text);

export const allByKey = (parent, key) => parent.querySelectorAll(`[data-key="${CSS.escape(key)}"]`);

export const byKey = (parent, key) => allByKey(parent, key)[0];

export function keepingFocus(parent, redraw) {
  const focused = parent.contains(document.activeElement) ? document.activeElement : null;
  redraw();
  if (!focused || focused === document.activeElement) return;
  const again = focused.dataset.key && byKey(parent, focused.dataset.key);
  (again || parent.closest("[tabindex]") || parent.closest("details")?.firstElementChild)?.focus({
    preventScroll: true,
  });
}

export function fill(parent, children) {
  const fragment = document.createDocumentFragment();
  for (const child of children) if (child) fragment.append(child);
  keepingFocus(parent, () => parent.replaceChildren(fragment));
}

// Places an element by its share of a span, so that zooming needs no redraw.
export function place(element, span, within) {
  const length = within.end - within.start;
  element.style.left = `${(100 * (span.start - within.start)) / length}%`;
  element.style.width = `${(100 * (span.end - span.start)) / length}%`;
  return element;
}

export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

// The daemon's errors start in lower case and have no full stop, as a command prints them.
export const sentence = (text) =>
  text.replace(/^[a-z](?=[a-z]*[ :'])/, (c) => c.toUpperCase()).replace(/[^.!?]$/, "$&.");

export const number = (n) => n.toLocaleString("en-GB");

export const count = (n, noun) => `${number(n)} ${noun}${n === 1 ? "" : "s"}`;
