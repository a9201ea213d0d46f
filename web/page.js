/** Joins the two forms to the service, the result and the code. */
import { answerFor } from "./answer.js";
import { Files } from "./files.js";
import { fieldsOf, fill, markFaults, nested, showRelevant } from "./form.js";
import { apiKey, exampleFile, submit } from "./service.js";
import { snippetsOf } from "./snippets.js";
import { attempt, clearProblem, withProgress } from "./status.js";
import { makeTabs } from "./tabs.js";

const base = new URL(".", location.href).href.slice(0, -1);
const resultArea = document.getElementById("result");
const welcome = document.getElementById("welcome").content.firstElementChild;
const files = new Files(document.querySelector("#estimate form"));

async function loadSurvey(form) {
  for (const table of ["nodes", "edges"])
    await files.choose(table, await exampleFile(`${table}.csv`), `${base}/examples/${table}.csv`);
  form.reset();
  fill(form, { network: { id: "id", ego: "ego", alter: "alter" }, sensitivity: { threshold: 0.7 } });
  fill(form, JSON.parse(await (await exampleFile("spec.json")).text()));
}

function loadCoefficient(form) {
  form.reset();
  fill(form, {
    estimate: 0.97,
    std_error: 0.04,
    sampling: { cap: 5 },
    missing: { mean_missing_degree: 5 },
    statistics: {
      n_nodes: 1000,
      n_at_risk: 730,
      mean_sampled_degree: 4.33,
      treatment_mean: 0.3,
      exposure_variance: 1.05,
    },
    sensitivity: { threshold: 0.75 },
  });
}

/** Each tab keeps its own form and its last answer. */
const tabs = {
  estimate: { verb: "estimate", path: "v1/estimates", files, loadExample: loadSurvey },
  correct: { verb: "correct", path: "v1/corrections", loadExample: loadCoefficient },
};
let current = tabs.estimate;

function requestOf({ form, verb, path, files }) {
  const fields = fieldsOf(form);
  return { verb, path, fields, spec: nested(fields), tables: files?.tables ?? {} };
}

const isSame = (one, other) =>
  JSON.stringify(one.spec) === JSON.stringify(other.spec) &&
  Object.keys(one.tables).every((name) => one.tables[name].file === other.tables[name]?.file);

function refresh() {
  const { form, answer, asked } = current;
  showRelevant(form);
  const request = requestOf(current);
  for (const [id, code] of snippetsOf(request, base, Boolean(apiKey()))) document.getElementById(id).textContent = code;
  document.getElementById("copy").textContent = "Copy";
  if (answer) answer.querySelector(".stale").hidden = isSame(request, asked);
  if (resultArea.firstChild !== (answer ?? welcome)) resultArea.replaceChildren(answer ?? welcome);
}

function run(tab) {
  const { form } = tab;
  const adopt = (field, value) => {
    // A standard error that was given for another figure says nothing about this one.
    if (form.elements.known.value !== field) fill(form, { missing: { std_error: "" } });
    fill(form, { known: field, missing: { [field]: value } });
    form.requestSubmit();
  };
  const work = async (watcher) => {
    const asked = requestOf(tab);
    const result = await submit(asked, watcher);
    const width = innerWidthOf(resultArea);
    Object.assign(tab, { asked, answer: await answerFor(result, { width, signal: watcher.signal, adopt, attempt }) });
    refresh();
    if (tab !== current) return;
    resultArea.focus({ preventScroll: true });
    const { top } = resultArea.getBoundingClientRect();
    if (top < 0 || top > innerHeight / 2) resultArea.scrollIntoView();
  };
  markFaults(form, []);
  return attempt(
    () => withProgress(work),
    (error) => markFaults(form, error.pointers ?? []),
  );
}

function innerWidthOf(element) {
  return Math.floor(element.clientWidth - 2 * Number.parseFloat(getComputedStyle(element).paddingLeft));
}

for (const [id, tab] of Object.entries(tabs)) {
  const form = document.querySelector(`#${id} form`);
  tab.form = form;
  form.addEventListener("input", refresh);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    run(tab);
  });
  form.addEventListener("invalid", ({ target }) => target.closest("details")?.setAttribute("open", ""), true);
  form.querySelector(".example").addEventListener("click", () =>
    attempt(async () => {
      await tab.loadExample(form);
      refresh();
      await run(tab);
    }),
  );
}

tabs.estimate.form.elements.links.addEventListener("input", ({ target }) => {
  if (target.value === "group") fill(target.form, { sampling: { rule: "group" } });
});

makeTabs(document.querySelector("body > [role=tablist]"), (id) => {
  current = tabs[id];
  clearProblem();
  refresh();
});
makeTabs(document.querySelector("#code [role=tablist]"), refresh);
document.getElementById("key").addEventListener("input", refresh);
document.getElementById("copy").addEventListener("click", async ({ target }) => {
  const code = document.querySelector("#code pre:not([hidden])");
  getSelection().selectAllChildren(code);
  // Over plain HTTP there is no clipboard, and the selection is then the way to copy.
  const copying = navigator.clipboard?.writeText(code.textContent) ?? Promise.reject();
  target.textContent = await copying.then(
    () => "Copied",
    () => "Selected",
  );
});
refresh();
