// Starts tombac and a headless Chromium for the tests, and reads what a page shows.

/** @import { TestContext } from "node:test" */
/** @import { Page } from "playwright-core" */

import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { after } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const TOMBAC = process.env.TOMBAC ?? fileURLToPath(new URL("../../../target/debug/tombac", import.meta.url));
const QUIET = ["gpu", "quic", "background-networking", "component-update", "sync"].map((name) => `--disable-${name}`);

const onPath = (process.env.PATH ?? "")
  .split(delimiter)
  .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)));
const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
assert.ok(executablePath, "put chromium on PATH, or name it in CHROMIUM");
const browser = await chromium.launch({ executablePath, args: [...QUIET, "--no-first-run"] });
after(() => browser.close());

/**
 * A fresh copy of the models, which a test may edit.
 * @param {TestContext} test
 */
export function folderOfModels(test) {
  const folder = mkdtempSync(join(tmpdir(), "tombac-viewer-"));
  test.after(() => rmSync(folder, { recursive: true, force: true }));
  cpSync(new URL("models", import.meta.url), folder, { recursive: true });
  return folder;
}

/**
 * Opens an address. The test fails if the page throws, opens a dialog or asks for anything from elsewhere.
 * @param {TestContext} test
 * @param {string} address
 */
export async function visit(test, address) {
  const page = await browser.newPage({ viewport: { width: 1200, height: 720 }, colorScheme: "light" });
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
 */
export function saved(test, model, flags = [], edit = (page) => page) {
  const cwd = folderOfModels(test);
  const run = spawnSync(TOMBAC, ["run", model, "--format", "html", ...flags], {
    cwd,
    encoding: "utf8",
    maxBuffer: 1e8,
  });
  assert.ok(run.status === 0 || run.status === 1, run.stderr ?? String(run.error));
  writeFileSync(join(cwd, "page.html"), edit(run.stdout));
  return visit(test, pathToFileURL(join(cwd, "page.html")).href);
}

/**
 * @param {TestContext} test
 * @param {string} model
 * @param {string[]} flags
 */
export async function served(test, model, flags = []) {
  const folder = folderOfModels(test);
  const server = spawn(TOMBAC, ["serve", join(folder, model), "--no-open", "--quiet", ...flags], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  test.after(() => server.kill());
  const [line] = await once(server.stdout, "data", { signal: AbortSignal.timeout(30_000) });
  return { address: String(line).trim(), file: join(folder, model), server };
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
