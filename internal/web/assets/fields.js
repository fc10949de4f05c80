// The fields of a form. Each has choices that take one click, beside a box for any other value.

import { button, el, named } from "./dom.js";

// Choices are pairs of a value and its words. The field's value is that of its box, which may be hidden.
export function field(label, { choices = [], value = choices[0]?.[0] ?? "", box = input("hidden") }) {
  const mark = () => {
    for (const [i, each] of choiceButtons.entries()) each.ariaPressed = String(choices[i][0] === box.value);
  };
  const set = (choice) => {
    box.value = choice;
    box.dispatchEvent(new Event("input", { bubbles: true }));
  };
  const choiceButtons = choices.map(([choice, words]) =>
    button("plain", `${label} ${words}`, () => set(choice), named(words)),
  );
  box.value = value;
  box.ariaLabel = label;
  box.addEventListener("input", mark);
  mark();
  const element = el("div", "field", el("span", "", label), el("div", "choices", ...choiceButtons, box));
  element.role = "group";
  element.ariaLabel = label;
  return { element, set, value: () => box.value.trim() };
}

export const input = (type, properties) => Object.assign(el("input"), { type }, properties);

export function list(values) {
  const select = el("select");
  for (const value of values) select.append(new Option(value, value));
  return select;
}
