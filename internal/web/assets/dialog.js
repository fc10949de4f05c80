// The dialog of an action. It shows the dry run, and sends the action once that is confirmed.

import { byId, el, fill, named, sentence } from "./dom.js";
import { actor, preview, rightOf, send, token } from "./rights.js";
import { tell } from "./state.js";

// The dry run follows typing after this pause.
const TYPING_MS = 300;
const DONE_MS = 9000;

const dialog = byId("action");

// What the open dialog is about. Only an answer to its latest question is shown.
let current = null;
let typing, doneTimer;

// A form has a title and gives its action. It may have fields, say what they lack, and do something afterwards.
export function act(form) {
  if (dialog.open) return;
  current = { form, right: null, shown: null, sending: false, forced: false };
  const fields = form.fields ?? [];
  byId("action-title").replaceChildren(named(form.title));
  fill(
    byId("fields"),
    fields.map((field) => field.element),
  );
  fill(byId("outcome"), [el("p", "quiet", "Working out what would change…")]);
  byId("actor").value = actor.get();
  dialog.classList.toggle("tall", fields.length > 2);
  dialog.showModal();
  dryRun();
}

function forgetDryRun() {
  clearTimeout(typing);
  current.question = null;
  current.shown = null;
  byId("outcome").ariaBusy = "true";
  drawFoot("");
}

async function dryRun() {
  const mine = current;
  forgetDryRun();
  const lack = mine.form.lack?.();
  if (lack) return drawOutcome([el("p", "verdict", lack)]);
  const action = { ...mine.form.action(), force: mine.forced || undefined };
  mine.question = action;
  const isStale = () => current !== mine || mine.question !== action;
  try {
    const [answer, right] = await Promise.all([preview(action), mine.right ?? rightOf(token.get())]);
    if (isStale()) return;
    mine.right = right;
    drawDryRun(action, answer, "");
  } catch (error) {
    if (isStale()) return;
    const again = el("button", "plain", "Try again");
    again.addEventListener("click", dryRun);
    const mayPass = !error.status || error.status >= 500;
    drawOutcome([el("p", "verdict impossible", named(sentence(error.message))), mayPass && el("p", "", again)]);
  }
}

function drawOutcome(parts) {
  fill(byId("outcome"), parts);
  byId("outcome").ariaBusy = "false";
}

function drawDryRun(action, answer, error) {
  const { title, lines, changes, uncovered, warnings, blocked } = answer;
  const listOf = (heading, items) =>
    items.length > 0 ? [el("h3", "", heading), el("ul", "", ...items.map(line))] : [];
  current.shown = { action, answer };
  if (!current.form.fields) byId("action-title").replaceChildren(named(title));
  drawOutcome([
    el("h3", "", "Dry run: nothing has changed yet"),
    ...lines.map((text) => el("p", "", named(sentence(text)))),
    blocked && el("p", "verdict impossible", named(sentence(blocked))),
    ...warnings.map((warning) => el("p", "verdict", named(sentence(warning)))),
    ...listOf("Fixtures that would be left uncovered", uncovered),
    ...listOf("Shifts that would change", changes),
  ]);
  drawFoot(error);
}

// A change starts with its operator's name, which is what the eye looks for.
function line({ name, text }) {
  const lead = name && text.startsWith(name) ? name : "";
  return el("li", "", lead && el("b", "", named(lead)), named(text.slice(lead.length)));
}

function drawFoot(error) {
  const { shown, sending } = current;
  const { right = "act", why } = current.right ?? {};
  const { summary, blocked, forcible, command } = shown?.answer ?? {};
  byId("action-summary").textContent = summary ?? "";
  byId("action-error").textContent = error;
  byId("token-box").hidden = right !== "token";
  byId("command-box").hidden = right === "act" || !command;
  byId("command-why").textContent = right === "copy" ? `${sentence(why)} Run this in a terminal:` : "Or run this:";
  byId("command").textContent = command ?? "";
  byId("copy").textContent = "Copy";
  byId("confirm").hidden = right === "copy";
  byId("actor").hidden = right === "copy";
  byId("confirm").disabled = !shown || sending || Boolean(blocked && !forcible);
  byId("confirm").textContent = sending ? "Sending…" : forcible ? "Do it anyway…" : "Confirm";
  byId("dismiss").disabled = sending;
  byId("fields").inert = sending;
}

async function confirm() {
  const mine = current;
  if (!mine?.shown || mine.sending) return;
  const { action, answer } = mine.shown;
  if (answer.blocked) {
    mine.forced = true;
    return dryRun();
  }
  mine.sending = true;
  drawFoot("");
  actor.set(byId("actor").value.trim());
  try {
    if (mine.right.right === "token") await takeToken(mine);
    // The key makes a second try harmless, even where the first did get through.
    finish(mine, await send(action, answer));
  } catch (error) {
    if (error.status === 403) mine.right = await rightOf(token.get()).catch(() => mine.right);
    mine.sending = false;
    if (current !== mine) return announce(`Not confirmed: ${sentence(error.message)}`);
    if (error.body?.preview) drawDryRun(action, error.body.preview, sentence(error.message));
    else drawFoot(sentence(error.message) + (error.status ? "" : " It is safe to confirm again."));
    byId(mine.right.right === "token" ? "token" : "confirm").focus();
  }
}

async function takeToken(mine) {
  const secret = byId("token").value.trim();
  const right = secret && (await rightOf(secret));
  if (right.right !== "act") {
    const message = secret ? "That is not the planner token." : "Enter the planner token first.";
    throw Object.assign(new Error(message), { status: 401 });
  }
  token.set(secret);
  byId("token").value = "";
  mine.right = right;
}

function finish(mine, { title, summary, warnings, pending }) {
  if (current === mine) dialog.close();
  const outcome = pending ? "It was sent, and the roster does not show it yet." : summary;
  announce([`✓ ${sentence(title)}`, outcome, ...warnings.map(sentence)].join(" "));
  tell("acted");
  mine.form.after?.();
}

function announce(text) {
  byId("done").replaceChildren(named(text));
  clearTimeout(doneTimer);
  doneTimer = setTimeout(() => byId("done").replaceChildren(), DONE_MS);
}

// A page that came over plain HTTP from another machine has no clipboard, but may copy what is selected.
async function copy() {
  getSelection().selectAllChildren(byId("command"));
  const copied = await Promise.resolve(navigator.clipboard?.writeText(byId("command").textContent).then(() => true))
    .catch(() => false)
    .then((done) => done || document.execCommand("copy"));
  byId("copy").textContent = copied ? "Copied" : "Press Ctrl-C";
}

// A file has no dialog.
if (dialog) {
  byId("confirm").addEventListener("click", confirm);
  byId("copy").addEventListener("click", copy);
  byId("dismiss").addEventListener("click", () => dialog.close());
  byId("token").addEventListener("keydown", (event) => event.key === "Enter" && confirm());
  byId("fields").addEventListener("input", (event) => {
    current.forced = false;
    forgetDryRun();
    typing = setTimeout(dryRun, event.isTrusted ? TYPING_MS : 0);
  });
  dialog.addEventListener("cancel", (event) => current?.sending && event.preventDefault());
  dialog.addEventListener("close", () => {
    if (dialog.open) return;
    clearTimeout(typing);
    current = null;
  });
}
