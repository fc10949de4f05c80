// The buttons and lines with which the panel offers an action. A file offers none.

import { act } from "./dialog.js";
import { button, el, named } from "./dom.js";
import { offersActions } from "./state.js";

// A button that opens the dry run of an action.
export const offer = (key, text, action, look = "plain") =>
  offersActions() && button(look, key, () => act({ title: text, action: () => action }), named(text));

export function buttons(...children) {
  return offersActions() && children.some((child) => child?.matches?.("button")) && el("div", "buttons", ...children);
}

// Words on the left, and a button on the right.
export const offerLine = (words, choice) => el("li", "offer", el("div", "what", ...words), choice);

// A contact is free text. A telephone number in it can be dialled.
export function contactOf(text) {
  const number = /\+?\d[\d ()/-]{5,}\d/.exec(text)?.[0];
  if (!number || text.includes("@")) return named(text);
  const link = el("a", "contact", named(text));
  link.href = `tel:${number.replace("(0)", "").replace(/[^+\d]/g, "")}`;
  return link;
}
