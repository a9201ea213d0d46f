/** A result on the page: the service's own HTML report, with a slider and downloads added. */
import { render } from "./service.js";
import { sliderFor } from "./slider.js";

const extensions = { latex: "tex" };
const reportStyle = document.head.appendChild(document.createElement("style"));

async function download(result, format) {
  const href = URL.createObjectURL(await (await render(result, { format })).blob());
  Object.assign(document.createElement("a"), { href, download: `netspill.${extensions[format] ?? format}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** `attempt` runs an action and shows its refusal. */
export async function answerFor(result, { width, signal, adopt, attempt }) {
  const response = await render(result, { format: "html", width: Math.max(280, Math.min(820, width)) }, signal);
  const rendered = new DOMParser().parseFromString(await response.text(), "text/html");
  reportStyle.textContent = rendered.querySelector("style").textContent;

  const answer = document.getElementById("answer").content.firstElementChild.cloneNode(true);
  const report = answer.querySelector(".report");
  report.append(...rendered.querySelector("main").childNodes);
  for (const heading of report.querySelectorAll("h1, h2")) heading.ariaLevel = Number(heading.tagName[1]) + 1;

  const plot = report.querySelector('[data-plot="sensitivity"]');
  plot?.closest("figure").after(sliderFor(result, plot, adopt));
  const downloads = answer.querySelector(".downloads");
  report.querySelector("figure").before(downloads);
  for (const button of downloads.querySelectorAll("button"))
    button.addEventListener("click", () => attempt(() => download(result, button.value)));
  return answer;
}
