// Where the roster comes from: the daemon that served the page, or the page itself where it is a file.

import { byId } from "./dom.js";

export const isFile = Boolean(byId("board"));

export function address(route, query = {}) {
  // Built from the origin, since fetch refuses an address that has the token in it.
  const url = new URL(route, location.origin + location.pathname);
  for (const [name, value] of Object.entries(query)) if (value) url.searchParams.set(name, value);
  return url;
}

// An error has a sentence to show, and a status where there was an answer.
export async function ask(route, query, options) {
  const response = await fetch(address(`api/v1/${route}`, query), options).catch(() => {
    throw new Error("The daemon does not answer.");
  });
  // A proxy in front may answer with a page of its own.
  const body = await response.json().catch(() => null);
  if (response.ok && body) return body;
  const message = body?.error ?? `The daemon's answer cannot be read (status ${response.status}).`;
  throw Object.assign(new Error(message), { status: response.status, body });
}

let packed;

export async function explanationOf(desk, fixture) {
  if (!isFile) return ask("explanation", { desk, fixture });
  packed ??= unpack(JSON.parse(byId("explanations").textContent));
  const explanation = (await packed).find((explanation) => explanation.fixture.id === fixture);
  if (!explanation) throw new Error("This file has no explanation for it: ask rosterd explain.");
  return explanation;
}

function unpack(base64) {
  const bytes = Uint8Array.from(atob(base64), (char) => char.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}
