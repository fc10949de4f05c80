// Keeps the board in step with the daemon, and says so when it is not.

import { byId } from "./dom.js";
import { address, ask, isFile } from "./source.js";
import { choice } from "./state.js";

// The daemon speaks every 15 s, so a stream that is silent for this long is dead.
const SILENCE_MS = 40000;
const RETRY_MS = 2000;
// A desk under a flood of events has new views faster than anyone can read them.
const PAUSE_MS = 250;
const NO_ANSWER = "no answer from the daemon";

// Calls onBoard with each new board, and onLink with "" or what is wrong. It returns a function that asks afresh.
export function follow(onBoard, onLink) {
  if (isFile) {
    const show = () => onBoard(JSON.parse(byId("board").textContent));
    show();
    return show;
  }
  let stream, timer, loading, stale, failure, desk;

  async function load() {
    stale = true;
    if (loading) return;
    loading = true;
    while (stale) {
      stale = false;
      await fetchBoard()
        .then(receive)
        .catch((error) => lose(error.status ? error.message : NO_ANSWER));
      await new Promise((resume) => setTimeout(resume, PAUSE_MS));
    }
    loading = false;
  }

  function receive(board) {
    [desk, failure] = [board.desk, ""];
    onBoard(board);
    checkHealth();
  }

  function lose(why) {
    onLink((failure = why));
    stream?.close();
    after(RETRY_MS, connect);
  }

  async function checkHealth() {
    const trouble = await whyUnready();
    onLink(failure || trouble);
  }

  function after(ms, action) {
    clearTimeout(timer);
    timer = setTimeout(action, ms);
  }

  // A browser has six connections for a host, so a tab in the background gives its stream up.
  function connect() {
    stream?.close();
    clearTimeout(timer);
    if (document.hidden) return;
    let desks;
    stream = new EventSource(address("api/v1/updates"));
    stream.onerror = () => lose(NO_ANSWER);
    stream.addEventListener("view", (event) => desks && JSON.parse(event.data).desk === desk && load());
    stream.addEventListener("alive", (event) => {
      after(SILENCE_MS, () => lose(NO_ANSWER));
      if (desks === event.data) checkHealth();
      else load();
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
  return ask("board", { desk, timezone: choice("zone") }).catch((error) =>
    error.status === 400 ? ask("board", { desk }) : Promise.reject(error),
  );
}

// A daemon whose broker or store is down still serves its last roster, which new events do not reach.
async function whyUnready() {
  const response = await fetch(address("readyz")).catch(() => null);
  if (response?.status !== 503) return "";
  return (
    (await response.text())
      .split("\n")
      .filter((line) => / is /.test(line))
      .join("; ") || "the daemon is not ready"
  );
}
