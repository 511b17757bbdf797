// A live page as the model is edited, and as searches start and stop.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { control, evaluate, idle, save, sees, served, until, visit } from "./harness.js";

test("the chosen command is followed through edits, and its loss is announced", async (t) => {
  const { address, file } = await served(t, "unnamed.als", ["--command", "1"]);
  const page = await visit(t, address);
  /** @type {(commands: string, news: string) => Promise<number>} */
  const atomsAfter = async (commands, news) => {
    save(file, `sig A {}\n${commands}`);
    await sees(page, ".news", news);
    await idle(page);
    return page.locator(".box").count();
  };
  assert.equal(await atomsAfter("run { no A } run { #A = 1 } run { #A = 2 }", "`run$2` is now called `run$3`"), 2);
  assert.equal(await atomsAfter("run { #A = 1 } run Two { #A = 2 }", "`run$3` is now called `Two`"), 2);
  assert.equal(await atomsAfter("run { #A = 1 } run Pair { #A = 2 }", "`Two` is now called `Pair`"), 2);
  assert.equal(await atomsAfter("run { #A = 1 }", "`Pair` is no longer in the model, so `run$1` runs instead"), 1);
  assert.equal(await atomsAfter("run { #A = 1 } run Pair { #A = 2 }", "`Pair` is back"), 2);
});

test("a tab that slept through a restart never mixes the old picture with the new session", async (t) => {
  const { address, port, file, stop, start } = await served(t, "unnamed.als", ["--command", "Three"]);
  const page = await visit(t, address);
  await sees(page, ".box", "A$2");
  // A sleeping tab sees no poll fail.
  let isAsleep = false;
  await page.route(/api\/session/, (route) => ((isAsleep = true), route.fulfill({ status: 204 })));
  await until(() => isAsleep);
  /** @type {(stopping: () => Promise<unknown>, model: string) => ReturnType<typeof start>} */
  const restart = async (stopping, model) => (await stopping(), save(file, model), start(["--port", port]));

  const second = await restart(stop, "sig B {} run Three { #B = 1 }");
  await control(page, "Expression").fill("#univ");
  await page.keyboard.press("Enter");
  await sees(page, ".news", "`#univ` was not evaluated");
  assert.equal(await page.locator("output").count(), 0);

  await page.unroute(/api\/session/);
  await sees(page, ".box", "B$0");
  await idle(page);
  isAsleep = false;
  await page.route(/api\/session/, (route) => ((isAsleep = true), route.fulfill({ status: 204 })));
  await until(() => isAsleep);
  const third = await restart(second.stop, "sig C {} run First { no C } run Three { #C = 2 }");
  await Promise.all([
    page.waitForResponse((response) => response.url().endsWith("api/run") && response.ok()),
    control(page, "Run").click(),
  ]);
  await page.unroute(/api\/session/);
  await sees(page, ".box", "C$1");

  // The counters of the next server reach the very same values.
  const fourth = await restart(third.stop, "sig D {} run Three { one D }");
  await sees(page, ".box", "D$0");
  const { version, server } = await (await fetch(`${fourth.address}api/session`)).json();
  assert.equal((await fetch(`${address}api/session?after=${version}&server=${server}`)).status, 204);
  assert.equal((await fetch(`${address}api/session?after=${version}&server=earlier`)).status, 200);
});

test("expressions are answered during a search, and never stand in the way of Cancel", async (t) => {
  const page = await visit(t, (await served(t, "slow.als", ["--threads", "1", "--timeout", "600"])).address);
  await sees(page, ".pager", "1 of 1");
  await control(page, "Next instance").click();
  await sees(page, ".verdict.busy", "Looking for another");
  assert.equal(await evaluate(page, "Pigeon.hole"), "{H1$0}");
  for (let count = 0; count < 7; count++) {
    await control(page, "Expression").fill("some f: Pigeon -> one Hole | all h: Hole | lone f.h");
    await page.keyboard.press("Enter");
  }
  assert.equal(await page.locator(".pending").count(), 7);
  await control(page, "Cancel").click();
  await sees(page, "#notes", "The search stopped early: interrupted");
  await control(page, "Stop").first().click();
  await sees(page, "output.failed", /interrupted|cancelled/);
});

test("the search for a core is shown, and can be cancelled and started again", async (t) => {
  const page = await visit(t, (await served(t, "slow.als", ["--command", "SlowCore", "--threads", "1"])).address);
  await sees(page, ".verdict.busy", "Finding a core");
  assert.equal(await page.locator(".verdict").first().textContent(), "No instance in this scope");
  await control(page, "Cancel").click();
  await page.getByLabel(/^Find a (minimal )?core$/).click();
  await sees(page, ".verdict.busy", "Finding a core");
});

test("a double click on Cancel does not start the run again", async (t) => {
  const { address } = await served(t, "small.als", ["--symmetry", "off", "--command", "Endless", "--threads", "1"]);
  const page = await visit(t, address);
  const { x = 0, y = 0 } = (await control(page, "Cancel").boundingBox()) ?? {};
  /** @type {string[]} */
  const posted = [];
  page.on("request", (request) => /api\/(run|cancel|evaluate)/.test(request.url()) && posted.push(request.url()));
  await page.mouse.click(x + 8, y + 8);
  await sees(page, ".verdict", "Undecided: cancelled");
  await page.mouse.click(x + 8, y + 8);
  await control(page, "Command").selectOption({ index: 0 });
  await sees(page, ".verdict", "Instance found");
  assert.deepEqual(posted, [`${address}api/cancel`, `${address}api/run`]);
});

test("a vacuous check shows its core and names no flag, and a sound one has a core on request", async (t) => {
  const { address, file } = await served(t, "small.als", ["--command", "Vacuous"]);
  const page = await visit(t, address);
  await sees(page, ".explanation pre", "hole: one Hole");
  assert.match(String(await page.locator("#notes").textContent()), /passes vacuously.*\[vacuous-check\]/);
  assert.doesNotMatch(String(await page.locator("#work").textContent()), /--core/);
  save(file, "sig A {} fact { lone A } check Vacuous { all a, b: A | a = b }");
  await control(page, "Find a core").click();
  await sees(page, ".explanation pre", "lone A");
});

test("a higher-order command shows its core beside its candidates, and the model's warnings once", async (t) => {
  const page = await visit(t, (await served(t, "greatest.als", ["--strict"])).address);
  await sees(page, ".evidence pre", "t in t.link");
  assert.equal(await control(page, "Candidate 1").getAttribute("aria-current"), "step");
  assert.equal(await page.locator(".diagnostic.warning", { hasText: "greatest.als:5" }).count(), 1);
});

test("the laps of a loop count for past operators and for Fork", async (t) => {
  const page = await visit(t, (await served(t, "laps.als")).address);
  const state = () => page.locator(".dot[aria-current]").textContent();
  await control(page, "State 1").click();
  assert.equal(await evaluate(page, "before some On"), "false");
  await control(page, "Next state").click();
  assert.deepEqual([await state(), await evaluate(page, "before some On")], ["1", "true"]);
  await control(page, "Fork").click();
  await sees(page, ".pager", "2 of 2");
  assert.deepEqual([await evaluate(page, "On"), await evaluate(page, "before before some On")], ["{}", "true"]);
});

test("a fork from the last state lands where the new trace's loop starts", async (t) => {
  const { address, file } = await served(t, "laps.als");
  // After the third state, the loop can only start at the second or at the third.
  const course = "no On + Fog and after (some On and no Fog) and after after some Fog and after always some On";
  save(file, `one sig Lamp {} var sig On, Fog in Lamp {} run Light { ${course} } for 3 steps`);
  const page = await visit(t, address);
  await control(page, "State 2").click();
  await control(page, "Fork").click();
  await sees(page, ".pager", "2 of 2");
  assert.equal(await page.locator(".loop .dot").first().getAttribute("aria-current"), "step");
  assert.equal(await evaluate(page, "before some Fog"), "true");
});

test("the keyboard stays on Next, and the arrows step through states after a command is chosen", async (t) => {
  const { address, file } = await served(t, "counter.als");
  save(file, `${readFileSync(file, "utf8")}\nrun Second { C.n' != C.n }\nrun Third {}`);
  const page = await visit(t, address);
  await control(page, "Command").focus();
  await control(page, "Command").selectOption({ label: "run Second" });
  await until(async () => (await page.title()).startsWith("Second"));
  await idle(page);
  await page.keyboard.press("ArrowRight");
  assert.equal(await page.locator(".dot[aria-current]").textContent(), "1");
  assert.equal(await control(page, "Command").inputValue(), "run Second");
  await control(page, "Next instance").focus();
  for (const count of [2, 3]) {
    await page.keyboard.press("Enter");
    await sees(page, ".pager", `${count} of ${count}`);
  }
});

test("the theme file is watched, and replaced only with the user's leave", async (t) => {
  const { address, file } = await served(t, "unnamed.als");
  const [page, theme] = [await visit(t, address), file.replace(/als$/, "thm")];
  /** @param {string} name */
  const text = (name) => `<alloy><view/><!-- ${name} --></alloy>`;
  /** @param {string} name */
  const saveTheme = (name) =>
    page.evaluate(
      async ([module, theme]) => (await import(module)).saveTheme(() => theme),
      ["viewer/live.js", text(name)],
    );
  for (const name of ["first", "second"]) {
    await saveTheme(name);
    assert.equal(readFileSync(theme, "utf8"), text(name));
  }
  writeFileSync(theme, text("the user's"));
  await until(async () => (await (await fetch(`${address}api/session`)).json()).theme.text === text("the user's"));
  await saveTheme("third");
  assert.equal(readFileSync(theme, "utf8"), text("the user's"));
  await control(page, "Replace it").click();
  await sees(page, ".news", "Saved");
  assert.equal(readFileSync(theme, "utf8"), text("third"));
});
