import { chromium as playwright } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { chromium } from "../support/needs.ts";

/** One browser for a file. Gives the function that opens the page, which must then raise no error and call no other host. */
export function useBrowser() {
  let browser = null;
  beforeAll(async () => {
    browser = await playwright.launch({ executablePath: chromium() });
  });
  afterAll(() => browser?.close());

  return async ({ url }, viewport = { width: 1300, height: 900 }) => {
    const page = await browser.newPage({ viewport });
    page.setDefaultTimeout(60_000);
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("dialog", (dialog) => faults.push(dialog.message()) && dialog.dismiss());
    page.on("console", (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()));
    page.on("request", (request) => new URL(request.url()).origin === url || faults.push(request.url()));
    onTestFinished(async () => {
      await page.close();
      expect(faults).toEqual([]);
    });
    await page.goto(url);
    return page;
  };
}

export const field = (page, name) => page.locator(`main [role=tabpanel]:not([hidden]) [name="${name}"]`);

/** Sets the controls of the open form, by name, as a user would. */
export async function fillIn(page, values) {
  for (const [name, value] of Object.entries(values)) {
    const control = field(page, name);
    const closed = page.locator("details:not([open])", { has: page.locator(`[name="${name}"]`) });
    if (await closed.count()) await closed.locator("summary").click();
    if (Array.isArray(value)) {
      for (const box of await control.getByRole("checkbox").all())
        await box.setChecked(value.includes(await box.getAttribute("value")));
    } else if (await control.evaluate((element) => element.tagName === "SELECT")) await control.selectOption(value);
    else await control.fill(String(value));
  }
}

export async function choose(page, table, name, text) {
  const file = { name, mimeType: "text/csv", buffer: Buffer.from(text) };
  await page.locator(`[data-table=${table}] input`).setInputFiles(file);
  await page.locator(`[data-table=${table}].loaded`).waitFor();
}

/** Does `act`, and gives the JSON result that the page then shows. */
export async function shownAfter(page, act) {
  const rendering = page.waitForRequest(/renderings/);
  await act();
  const refusal = page.locator("#problem:not([hidden])").textContent();
  const request = await Promise.race([rendering, refusal.then((words) => Promise.reject(new Error(words)))]);
  await page.locator("#progress").waitFor({ state: "hidden" });
  return request.postDataJSON();
}

const openButton = (page, kind) => page.locator(`main [role=tabpanel]:not([hidden]) .${kind}`);
export const loadExample = (page) => shownAfter(page, () => openButton(page, "example").click());
export const submit = (page) => shownAfter(page, () => openButton(page, "primary").click());

export const keyRow = (page) => page.locator("#result .key").first().locator("th, td").allTextContents();
export const spell = (value) => value.toPrecision(4);
