// The main paths in a stock Firefox. Puppeteer drives it, since Playwright needs a build of its own.

/** @import { TestContext } from "node:test" */
/** @import { Page } from "puppeteer-core" */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import puppeteer from "puppeteer-core";
import { PATIENCE_MS, program, save, savedPage, served, until } from "./tombac.js";

const browser = await puppeteer.launch({
  browser: "firefox",
  executablePath: program("FIREFOX", ["firefox", "firefox-esr"]),
  defaultViewport: { width: 1200, height: 720 },
  timeout: PATIENCE_MS,
});
after(() => browser.close());

/**
 * @param {TestContext} test
 * @param {string} address
 */
async function visit(test, address) {
  const page = await browser.newPage();
  page.setDefaultTimeout(PATIENCE_MS);
  /** @type {unknown[]} */
  const faults = [];
  page.on("pageerror", (error) => void faults.push(error));
  test.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(address);
  await page.waitForSelector(".box");
  return page;
}

/** @param {string} name */
const control = (name) => `[aria-label="${name}"]:not([aria-disabled])`;
/** @type {(page: Page, name: string) => Promise<void>} */
const click = (page, name) => page.locator(control(name)).click();
/** @type {(page: Page, selector: string) => Promise<(string | null)[]>} */
const texts = (page, selector) => page.$$eval(selector, (all) => all.map((each) => each.textContent));
/** @type {(page: Page, selector: string, text: string) => Promise<void>} */
const sees = (page, selector, text) => until(async () => (await texts(page, selector)).join().includes(text));
/** @type {(page: Page, selector: string) => Promise<DOMRect>} */
const rectangle = (page, selector) => page.$eval(selector, (element) => element.getBoundingClientRect().toJSON());

/**
 * @param {Page} page
 * @param {string} selector
 */
async function dragLeft(page, selector) {
  const { x, y } = await rectangle(page, selector);
  const [left, top] = [x + 12, y + 12].map(Math.round);
  await page.mouse.move(left, top);
  await page.mouse.down();
  await page.mouse.move(left - 100, top, { steps: 2 });
  await page.mouse.up();
  assert.equal(Math.round(x - (await rectangle(page, selector)).x), 100);
}

test("Firefox: a saved page is drawn, dragged, searched and read as a table", async (t) => {
  const page = await visit(t, savedPage(t, "files.als"));
  assert.deepEqual(await texts(page, ".verdict"), ["Counterexample found"]);
  assert.equal((await texts(page, ".box")).length, 8);
  await dragLeft(page, '.box[data-atom="Root$0"]');
  await page.type(control("Find an atom"), "root");
  assert.match((await texts(page, ".box.near")).join(), /Root/);
  await click(page, "Table");
  assert.equal((await texts(page, '[data-relation="Dir.entries"] tr:has(.chip)')).length, 7);
});

test("Firefox: a live trace is stepped, queried and continued, and its view outlasts a reload and a save", async (t) => {
  const { address, file } = await served(t, "token.als");
  const page = await visit(t, address);
  await click(page, "Next instance");
  await sees(page, ".pager", "2 of 2");
  await page.focus(control("Command"));
  await page.keyboard.press("ArrowRight");
  assert.deepEqual(await texts(page, ".dot[aria-current]"), ["1"]);
  await page.type(control("Expression"), "#Node");
  await page.keyboard.press("Enter");
  await sees(page, "output", "3");
  const node = '.box[data-atom="Node$0"]';
  await dragLeft(page, node);
  const place = () => page.$eval(node, (box) => box.getAttribute("transform"));
  const dragged = await place();

  await page.reload();
  await sees(page, ".pager", "2 of 2");
  assert.deepEqual([await texts(page, ".dot[aria-current]"), await place()], [["1"], dragged]);
  save(file, readFileSync(file, "utf8").replace("run Serve", "run Round"));
  await sees(page, ".news", "is now called `Round`");
  await sees(page, ".pager", "2 of 2");
});

test("Firefox: a search is cancelled, and → in the list of commands chooses no other", async (t) => {
  const page = await visit(t, (await served(t, "slow.als", ["--threads", "1"])).address);
  await page.focus(control("Command"));
  await page.keyboard.press("ArrowRight");
  assert.equal(await page.$eval("select", (list) => list.selectedIndex), 0);
  await click(page, "Next instance");
  await click(page, "Cancel");
  await sees(page, "#notes", "The search stopped early");
});
