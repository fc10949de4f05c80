// Talks to the routes for actions, and keeps the planner token and the planner's name.

import { ask } from "./source.js";
import { state } from "./state.js";

// A browser may refuse all storage, and then the page remembers for as long as it is open.
function kept(storage, name) {
  let value = "";
  const attempt = (use) => {
    try {
      return use(window[storage]);
    } catch {
      return null;
    }
  };
  return {
    get: () => attempt((store) => store.getItem(name)) ?? value,
    set: (text) => {
      value = text;
      attempt((store) => store.setItem(name, text));
    },
  };
}

// The token is forgotten with the tab.
export const token = kept("sessionStorage", "rosterd planner token");
export const actor = kept("localStorage", "rosterd planner name");

const scope = () => ({ desk: state.model.desk, timezone: state.clock.zone });

// A header holds bytes, so a token beyond ASCII goes as its UTF-8.
const bearer = (secret) =>
  secret ? { Authorization: `Bearer ${String.fromCharCode(...new TextEncoder().encode(secret))}` } : {};

// The right is "act", "token" where the planner token would give it, or "copy" where actions are off.
export async function rightOf(secret) {
  try {
    return await ask("actions", scope(), { headers: bearer(secret) });
  } catch (error) {
    if (secret && [401, 403].includes(error.status)) return rightOf("");
    throw error;
  }
}

function post(route, body, headers) {
  const options = { method: "POST", headers: { "Content-Type": "application/json", ...headers } };
  return ask(`actions/${route}`, scope(), { ...options, body: JSON.stringify(body) });
}

export const preview = (action) => post("preview", action);

export const send = (action, { key, expect }) =>
  post("confirm", { ...action, key, expect, actor: actor.get() || undefined }, bearer(token.get()));
