// Where the roster comes from: the daemon that served the page, or the page itself where it is a file.

import { byId } from "./dom.js";
import { choice } from "./state.js";

// The daemon speaks every 15 s, so a stream that is silent for this long is dead.
const SILENCE_MS = 40000;
const RETRY_MS = 2000;
// A desk under a flood of events has new views faster than anyone can read them.
const PAUSE_MS = 250;

export const isFile = Boolean(byId("board"));

export function address(route, query = {}) {
  // Built from the origin, since fetch refuses an address that has the token in it.
  const url = new URL(route, location.origin + location.pathname);
  for (const [name, value] of Object.entries(query)) if (value) url.searchParams.set(name, value);
  return url;
}

export async function ask(route, query) {
  const response = await fetch(address(`api/v1/${route}`, query));
  const body = await response.json();
  if (!response.ok) throw Object.assign(new Error(body.error), { status: response.status });
  return body;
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

// Calls onBoard with each new board, and onLink with "" or what is wrong. It returns a function that asks afresh.
export function follow(onBoard, onLink) {
  if (isFile) {
    const show = () => onBoard(JSON.parse(byId("board").textContent));
    show();
    return show;
  }
  let stream, timer, loading, stale, desk;

  async function load() {
    stale = true;
    if (loading) return;
    for (loading = true; stale; await new Promise((resume) => setTimeout(resume, PAUSE_MS))) {
      stale = false;
      const board = await fetchBoard().catch((error) => lost(error.status ? error.message : "no answer from the daemon"));
      if (!board) continue;
      desk = board.desk;
      onBoard(board);
      onLink("");
    }
    loading = false;
  }

  function lost(why) {
    onLink(why);
    reconnectIn(RETRY_MS);
  }

  function reconnectIn(ms) {
    clearTimeout(timer);
    timer = setTimeout(() => {
      if (ms === SILENCE_MS) onLink("no answer from the daemon");
      connect();
    }, ms);
  }

  // A browser has six connections for a host, so a tab in the background gives its stream up.
  function connect() {
    stream?.close();
    clearTimeout(timer);
    if (document.hidden) return;
    let desks;
    stream = new EventSource(address("api/v1/updates"));
    stream.onerror = () => {
      stream.close();
      lost("no answer from the daemon");
    };
    stream.addEventListener("view", (event) => desks && JSON.parse(event.data).desk === desk && load());
    stream.addEventListener("alive", (event) => {
      reconnectIn(SILENCE_MS);
      if (desks !== event.data) load();
      desks = event.data;
    });
  }

  document.addEventListener("visibilitychange", connect);
  connect();
  if (document.hidden) load();
  return load;
}

async function fetchBoard() {
  const desk = choice("desk") || (await ask("desks")).desks[0]?.desk;
  // The daemon may lack a zone that the browser has. Changes are then told in the desk's own.
  return ask("board", { desk, timezone: choice("zone") }).catch((error) => (error.status === 400 ? ask("board", { desk }) : Promise.reject(error)));
}
