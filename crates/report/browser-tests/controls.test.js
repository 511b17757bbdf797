// Finding an atom, a small screen, and the page's notes.

import assert from "node:assert/strict";
import { test } from "node:test";
import { assertTidy, box, control, saved, sees } from "./harness.js";

const PHONE = { viewport: { width: 390, height: 760 } };

test("Find shows an atom with all its neighbours, goes through the matches, and reports a miss", async (t) => {
  const page = await saved(t, "large.als");
  await control(page, "Find an atom").fill("Team$3");
  const outside = await page.locator("#graph").evaluate((graph) => {
    const pane = graph.getBoundingClientRect();
    return [...graph.querySelectorAll(".box.near")]
      .map((each) => each.getBoundingClientRect())
      .map((it) => it.left < pane.left || it.right > pane.right || it.top < pane.top || it.bottom > pane.bottom);
  });
  assert.ok(outside.length > 5 && !outside.includes(true), outside.join());
  await control(page, "Find an atom").fill("person12");
  await page.keyboard.press("Enter");
  await sees(page, ".matches", "2 of 11");
  await control(page, "Find an atom").fill("nobody");
  await sees(page, ".matches", "No atom in this picture matches");
  await assertTidy(page);
});

test("at 390 px the picture has the whole width, and the side panel opens and closes", async (t) => {
  const page = await saved(t, "token.als", [], undefined, PHONE);
  assert.equal((await page.locator("#graph").boundingBox())?.width, 390);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 390);
  await assertTidy(page);
  const isOpen = () => page.locator("#legend").isVisible();
  assert.equal(await isOpen(), false);
  for (const close of [() => control(page, "Side panel").click(), () => page.mouse.click(380, 300)]) {
    await control(page, "Side panel").click();
    assert.equal(await isOpen(), true);
    await close();
    assert.equal(await isOpen(), false);
  }
});

test("a pinch zooms, and moves no box", async (t) => {
  const page = await saved(t, "files.als", [], undefined, { ...PHONE, hasTouch: true });
  const root = box(page, "Root$0");
  const [before, place] = [await root.boundingBox(), await root.getAttribute("transform")];
  assert.ok(before);
  const [x, y] = [before.x + before.width / 2, before.y + before.height / 2];
  const touch = await page.context().newCDPSession(page);
  /** @param {number} gap */
  const fingers = (gap) => [0, 1].map((id) => ({ id, x, y: y + id * gap }));
  await touch.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: fingers(60) });
  await touch.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: fingers(120) });
  await touch.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  assert.equal(Math.round((10 * Number((await root.boundingBox())?.width)) / before.width), 20);
  assert.equal(await root.getAttribute("transform"), place);
});

test("a saved page says that its enumeration stopped early", async (t) => {
  const page = await saved(t, "slow.als", ["--command", "OneEasy"], (html) =>
    html.replace('"verdict":"sat"', '"verdict":"sat","stop":"timeout","reason":"the time ran out"'),
  );
  await sees(page, "#notes", "The search stopped early: the time ran out.");
});

test("a saved page has the model's warnings, and the core of a higher-order command", async (t) => {
  const page = await saved(t, "greatest.als", ["--core"]);
  assert.match(String(await page.locator(".diagnostic.warning").textContent()), /greatest.als:5/);
  assert.match((await page.locator(".evidence pre").allTextContents()).join(), /t in t.link/);
});

test("the steps of a trace have their names, and the one that led here is marked", async (t) => {
  const page = await saved(t, "token.als");
  await control(page, "State 1").click();
  const names = await page.locator(".step").allTextContents();
  assert.equal(names.length, await page.locator(".dot").count());
  assert.ok(
    names.every((name) => /^pass\[Node\$\d\]/.test(name)),
    names.join(),
  );
  assert.equal(await page.locator(".step[data-taken]").textContent(), names[0]);
});

test("coverage lists what is unused, and a warning has its name", async (t) => {
  const place = { file: "files.als", line: 3, column: 1 };
  const items = [
    { ...place, kind: "fact", status: "used", text: "fact Needed" },
    { ...place, kind: "action", status: "never", text: "pred <b>", within: "fact Steps" },
    { ...place, kind: "then", status: "never", text: "inside it", implied: true },
  ];
  const diagnostics = [{ ...place, severity: "warning", code: "vacuous-check", message: "it holds" }];
  const keys = JSON.stringify({ coverage: { items }, diagnostics }).slice(1, -1);
  const page = await saved(t, "rooms.als", [], (html) => html.replace('"verdict":"sat"', `$&,${keys}`));
  assert.deepEqual(await page.locator(".coverage td").allTextContents(), [
    "never happens",
    "files.als:3:1",
    "pred <b> in fact Steps",
  ]);
  await sees(page, ".diagnostic.warning", "it holds [vacuous-check]");
});
