// Where a theme, what is derived from a trace, and a live page meet.

/** @import { TestContext } from "node:test" */
/** @import { BrowserContextOptions } from "playwright-core" */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { box, control, save, sees, served, visit } from "./harness.js";

/**
 * @param {TestContext} t
 * @param {string[]} flags
 * @param {BrowserContextOptions} options
 */
async function jobs(t, flags = [], options = {}) {
  const server = await served(t, "jobs.als", flags);
  const page = await visit(t, server.address, options);
  await box(page, "Job$0").waitFor();
  return { ...server, page, theme: server.file.replace(/als$/, "thm") };
}

/** @param {string} entries */
const themeOf = (entries) => `<alloy><view>${entries}</view></alloy>`;
const TASK = '<node label="Task"><type name="Job"/></node>';

test("a label that is still being typed outlasts a redraw, and one click saves it", async (t) => {
  const { page, theme } = await jobs(t);
  await sees(page, ".theme-state", /^jobs.thm \(no such file yet\)$/);
  await control(page, "Edit Job").click();
  await control(page, "Label of Job").fill("Ta");
  await page.evaluate(async (module) => (await import(module)).update(), "viewer/app.js");
  await page.keyboard.type("sk");
  // The button goes down, the page is drawn with the new label, and only then does the button come up.
  await control(page, "Save theme").hover();
  await page.mouse.down();
  await sees(page, ".box > text", "Task");
  await sees(page, ".theme-state", "edits not saved");
  await page.mouse.up();
  await sees(page, ".news", "Saved");
  assert.match(readFileSync(theme, "utf8"), /label="Task"/);
  await sees(page, ".theme-state", /^jobs.thm$/);

  await control(page, "Label of Job").fill("Chore");
  await control(page, "Show Job").click();
  await control(page, "Revert").click();
  assert.equal(await control(page, "Label of Job").inputValue(), "Task");
  assert.equal(await control(page, "Show Job").isChecked(), true);
});

test("Replace it saves the edits made since the question, and a broken theme's loss is spelt out", async (t) => {
  const { page, theme } = await jobs(t);
  save(theme, "<alloy>");
  await sees(page, "#notes", "cannot be read");
  await control(page, "Save theme").click();
  await sees(page, ".news", "all in it would be lost");
  save(theme, themeOf(TASK));
  await sees(page, ".box > text", "Task");
  await control(page, "Replace it").click();
  await sees(page, ".news", "Your edits would be added to it");
  assert.equal(readFileSync(theme, "utf8"), themeOf(TASK));
  await control(page, "Edit Job").click();
  await control(page, "Colour of Job").selectOption("Green");
  await control(page, "Replace it").click();
  await sees(page, ".news", "Saved");
  assert.match(readFileSync(theme, "utf8"), /label="Task" color="Green"/);
});

test("at 390 px the side panel makes way for the answer to Save theme", async (t) => {
  const { page } = await jobs(t, [], { viewport: { width: 390, height: 760 } });
  await control(page, "Side panel").click();
  await control(page, "Save theme").click();
  await sees(page, ".news", "Saved");
  assert.equal(await page.locator("#legend").isVisible(), false);
});

test("a function is drawn, and a witness is drawn in its own state and is no change", async (t) => {
  const { page } = await jobs(t);
  await sees(page, ".box", "$idle");
  /** @param {string} selector */
  const witnesses = (selector) => page.locator(selector, { hasText: "$Work_j" }).count();
  assert.equal(await witnesses(".box"), 0);
  await control(page, "$Work_j in state 1").click();
  assert.deepEqual([await witnesses(".box"), await witnesses("[data-change]")], [1, 0]);
  await control(page, "Next state").click();
  assert.deepEqual([await witnesses(".box"), await witnesses("[data-change]")], [0, 0]);
});

test("steps and changes have the theme's names, and a hidden change is not denied", async (t) => {
  const { page, theme } = await jobs(t);
  await control(page, "State 1").click();
  save(theme, themeOf(`${TASK}<node showlabel="no" style="Bold"><set name="Busy" type="Job"/></node>`));
  await sees(page, ".step[data-taken]", /^start\[Task\d\]$/);
  await sees(page, ".changes .chip", /Busy Task\d/);
  assert.equal(await control(page, "Show Busy as").inputValue(), "style");
  for (const name of ["Busy", "$this/idle"]) await control(page, `Show ${name} as`).selectOption("hidden");
  assert.equal(await page.locator(".changes").textContent(), "Hidden, and changed: Busy.");
  await control(page, "Edit Job").click();
  await control(page, "Number atoms of Job").selectOption("no");
  await sees(page, ".step[data-taken]", /^start\[Job\$\d\]$/);
});

test("serve --coverage names the action that never happens", async (t) => {
  const { page } = await jobs(t, ["--coverage"]);
  await sees(page, ".coverage tr", /never happens\s*jobs.als:5:6\s*fail/);
});
