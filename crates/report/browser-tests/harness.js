// Starts a headless Chromium for the tests, and reads what a page shows.

/** @import { TestContext } from "node:test" */
/** @import { BrowserContextOptions, Page } from "playwright-core" */

import assert from "node:assert/strict";
import { after } from "node:test";
import { chromium } from "playwright-core";
import { withSourcesFromDisk } from "./from-disk.js";
import { PATIENCE_MS, program, savedPage } from "./tombac.js";

export { folderOfModels, save, served, until } from "./tombac.js";

const QUIET = ["gpu", "quic", "background-networking", "component-update", "sync"].map((name) => `--disable-${name}`);

const executablePath = program("CHROMIUM", ["chromium", "chromium-browser", "google-chrome"]);
const browser = await chromium.launch({ executablePath, args: [...QUIET, "--no-first-run"] });
after(() => browser.close());

/**
 * Opens an address. The test fails if the page throws, opens a dialog or asks for anything from elsewhere.
 * @param {TestContext} test
 * @param {string} address
 * @param {BrowserContextOptions} options
 */
export async function visit(test, address, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1200, height: 720 }, colorScheme: "light", ...options });
  page.setDefaultTimeout(PATIENCE_MS);
  if (process.env.FROM_DISK && address.startsWith("http")) {
    const body = withSourcesFromDisk(await (await fetch(address)).text());
    await page.route(address, (route) => route.fulfill({ contentType: "text/html", body }));
  }
  /** @type {string[]} */
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("dialog", (dialog) => faults.push(dialog.message()) && dialog.dismiss());
  page.on("console", (message) => /NaN|Content.Security.Policy/.test(message.text()) && faults.push(message.text()));
  page.on(
    "request",
    (request) => request.url().startsWith(address) || request.url().startsWith("data:") || faults.push(request.url()),
  );
  test.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(address);
  await page.locator("#header h1").waitFor();
  return page;
}

/**
 * Opens the page that `tombac run --format html` writes.
 * @param {TestContext} test
 * @param {string} model
 * @param {string[]} flags
 * @param {(page: string) => string} edit
 * @param {BrowserContextOptions} options
 */
export function saved(test, model, flags = [], edit = (page) => page, options = {}) {
  return visit(test, savedPage(test, model, flags, edit), options);
}

/** @type {(page: Page, selector: string, hasText: string | RegExp) => Promise<void>} */
export const sees = (page, selector, hasText) => page.locator(selector, { hasText }).first().waitFor();

/**
 * Waits until no search is under way.
 * @param {Page} page
 */
export const idle = (page) => page.locator('[aria-label="Cancel"][aria-disabled]').waitFor();

/**
 * Types an expression into a live page, and gives its value.
 * @param {Page} page
 * @param {string} expression
 */
export async function evaluate(page, expression) {
  const answered = await page.locator("output").count();
  await control(page, "Expression").fill(expression);
  await page.keyboard.press("Enter");
  return page.locator("output").nth(answered).textContent();
}

/**
 * @param {Page} page
 * @param {string} name
 */
export const control = (page, name) => page.getByLabel(name, { exact: true });

/**
 * @param {Page} page
 * @param {string} atom
 */
export const box = (page, atom) => page.locator(`.box[data-atom="${atom}"]`);

/**
 * Each drawn atom's place on the screen.
 * @param {Page} page
 */
export function places(page) {
  return page.locator(".box").evaluateAll((boxes) =>
    boxes.map((each) => {
      const { left, right, top, bottom } = each.getBoundingClientRect();
      return { atom: each.getAttribute("data-atom"), at: each.getAttribute("transform"), left, right, top, bottom };
    }),
  );
}

/**
 * Fails unless every box is inside the graph pane and clear of the others.
 * @param {Page} page
 */
export async function assertTidy(page) {
  const pane = await page.locator("#graph").evaluate((graph) => graph.getBoundingClientRect().toJSON());
  const boxes = await places(page);
  assert.ok(boxes.length > 0);
  for (const [index, a] of boxes.entries()) {
    assert.ok(
      a.left >= pane.left && a.right <= pane.right && a.top >= pane.top && a.bottom <= pane.bottom,
      `${a.atom} is out of view`,
    );
    const under = boxes
      .slice(index + 1)
      .find((b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom);
    assert.equal(under?.atom, undefined, `${a.atom} overlaps ${under?.atom}`);
  }
}
