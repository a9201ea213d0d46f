/** What the page is doing, and why it could not. */
import { apiKey } from "./service.js";

const problem = document.getElementById("problem");
const progress = document.getElementById("progress");
const key = document.getElementById("key");

/** The actions that were refused for want of a key. They run again once one is entered. */
let awaitingKey = [];
let running;

export function clearProblem() {
  problem.hidden = true;
}

/** Runs `action`, and shows its failure. `onFailure` hears of it too. */
export async function attempt(action, onFailure = () => {}) {
  try {
    await action();
  } catch (error) {
    if (error.name === "AbortError") return;
    const needsKey = error.status === 401;
    const aboutKey = apiKey() ? "This API key is not known." : "This service needs an API key.";
    problem.textContent = needsKey ? `${aboutKey} Type yours at the top and press Enter.` : error.message;
    problem.hidden = false;
    if (needsKey) awaitingKey.push(() => attempt(action, onFailure));
    (needsKey ? key : problem).focus();
    onFailure(error);
  }
}

async function retryWithKey() {
  const actions = awaitingKey;
  awaitingKey = [];
  if (actions.length > 0) clearProblem();
  for (const action of actions) await action();
}

function showProgress({ status, progress: { done, total } }) {
  const isCounted = status === "running" && total > 1;
  const counts = `${done.toLocaleString("en-US")} of ${total.toLocaleString("en-US")} draws`;
  const waits = { queued: "Waiting in the queue…", unknown: "Waiting for the service to answer…" };
  progress.querySelector("span").textContent = waits[status] ?? (isCounted ? counts : "Estimating…");
  const bar = progress.querySelector("progress");
  if (isCounted) bar.value = done / total;
  else bar.removeAttribute("value");
}

/** Runs `work({signal, onProgress})` under the progress bar. It takes the place of whatever was running. */
export async function withProgress(work) {
  running?.abort();
  const own = new AbortController();
  running = own;
  clearProblem();
  showProgress({ status: "running", progress: { done: 0, total: 1 } });
  progress.hidden = false;
  progress.scrollIntoView({ block: "nearest" });
  try {
    await work({ signal: own.signal, onProgress: showProgress });
  } finally {
    if (running === own) progress.hidden = true;
  }
}

progress.querySelector("button").addEventListener("click", () => {
  running.abort();
  // This button is about to be hidden, and the keyboard would lose its place.
  document.querySelector("[role=tabpanel]:not([hidden]) .primary").focus();
});
key.addEventListener("change", retryWithKey);
key.form.addEventListener("submit", (event) => {
  event.preventDefault();
  retryWithKey();
});
