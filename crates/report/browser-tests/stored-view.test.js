// The view of a live page across a reload, a save and a restart.

/** @import { Page } from "playwright-core" */

import assert from "node:assert/strict";
import { existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { box, control, idle, places, save, sees, served, until, visit } from "./harness.js";

/** @param {Page} page */
async function viewOf(page) {
  await page.locator(".box").first().waitFor();
  await idle(page);
  return {
    command: await control(page, "Command").inputValue(),
    instance: await page.locator(".pager span").textContent(),
    state: await page.locator(".dot[aria-current]").textContent(),
    scheme: await page.locator("html").getAttribute("data-theme"),
    boxes: (await places(page)).map(({ atom, at }) => `${atom} ${at}`),
    words: await page.locator("#graph text").allTextContents(),
  };
}

/** @param {string} views */
const storedFile = (views) => join(views, readdirSync(views).find((name) => name.endsWith(".json")) ?? "none");
/** @param {string} views */
const stored = (views) =>
  existsSync(views) && existsSync(storedFile(views)) && JSON.parse(readFileSync(storedFile(views), "utf8"));

test("the view outlasts a reload, a save, a slip in the model, and a restart on another port", async (t) => {
  const { address, file, folder, views, stop, start } = await served(t, "token.als");
  const model = `${readFileSync(file, "utf8")}\nrun Again { eventually no Waiting } for exactly 3 Node, 9 steps\n`;
  save(file, model);
  const [page, files] = [await visit(t, address), readdirSync(folder)];
  await control(page, "Command").selectOption({ index: 1 });
  await until(async () => (await page.title()).startsWith("Again"));
  await control(page, "Next instance").click();
  await sees(page, ".pager", "2 of 2");
  await control(page, "New initial state").click();
  await sees(page, ".pager", "3 of 3");
  await control(page, "State 2").click();
  await control(page, "Show Node.inbox as").selectOption("attribute");
  const { x = 0, y = 0 } = (await box(page, "Node$0").boundingBox()) ?? {};
  await page.mouse.move(x + 12, y + 12);
  await page.mouse.down();
  await page.mouse.move(x - 110, y + 40, { steps: 3 });
  await page.mouse.up();
  await control(page, "Switch between light and dark").click();
  const view = await viewOf(page);
  assert.deepEqual([view.instance, view.state, view.scheme], ["3 of 3", "2", "dark"]);

  await page.reload();
  assert.deepEqual(await viewOf(page), view);

  save(file, `${model} slip`);
  await page.locator(".diagnostic.error").waitFor();
  save(file, `-- A comment.\n${model}`);
  assert.deepEqual(await viewOf(page), view);

  await until(() => stored(views).page?.scheme === "dark");
  await stop();
  const later = await visit(t, (await start()).address, { viewport: { width: 900, height: 900 } });
  assert.deepEqual(await viewOf(later), view);
  assert.equal(await later.locator(".news").count(), 0);
  assert.deepEqual(readdirSync(folder), files);

  await control(later, "Reset boxes").click();
  assert.notDeepEqual((await viewOf(later)).boxes, view.boxes);
});

test("--command comes before the stored view, and an instance that has gone is reported", async (t) => {
  const { address, file, views, stop, start } = await served(t, "small.als");
  const page = await visit(t, address);
  await sees(page, ".pager", "1 of 1");
  assert.equal(existsSync(views), false);
  await control(page, "Next instance").click();
  await sees(page, ".pager", "2 of 2");
  save(file, "sig A {} run Few { no A } run Other { lone A }");
  await sees(page, ".status", "Instance 2 of 2 was not found again. There is no other instance.");
  await sees(page, ".pager", "1 of 1");
  await stop();
  const later = await visit(t, (await start(["--command", "Other"])).address);
  assert.equal(await control(later, "Command").inputValue(), "run Other");
});

test("a stored view that cannot be used is ignored with a note", async (t) => {
  const { address, views, stop, start } = await served(t, "unnamed.als");
  await control(await visit(t, address), "Table").click();
  await until(() => stored(views).page?.view === "table");
  await stop();
  const [path, good] = [storedFile(views), stored(views)];
  for (const [text, note] of [
    [JSON.stringify(good).slice(0, 80), /stored view in .* is ignored: it is damaged/],
    [JSON.stringify({ ...good, page: { ...good.page, place: { instance: "x" } } }), /is ignored: it is damaged/],
  ]) {
    writeFileSync(path, String(text));
    const next = await start();
    const page = await visit(t, next.address);
    await sees(page, "#notes", note);
    await sees(page, ".box", "A$0");
    await next.stop();
  }
});

test("a view that cannot be stored is a note, and the page works on", async (t) => {
  const { address, views } = await served(t, "unnamed.als");
  mkdirSync(dirname(views));
  writeFileSync(views, "not a folder");
  const page = await visit(t, address);
  await control(page, "Command").selectOption({ index: 2 });
  await sees(page, "#notes", "The view cannot be stored");
  await sees(page, ".box", "A$2");
});
