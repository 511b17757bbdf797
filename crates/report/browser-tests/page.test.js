// The page that `tombac run --format html` writes.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { assertTidy, box, control, places, saved } from "./harness.js";

test("a counterexample is drawn with colours, labels, attributes and its skolem", async (t) => {
  const page = await saved(t, "files.als");
  assert.equal(await page.locator(".verdict").textContent(), "Counterexample found");
  assert.equal((await places(page)).length, 8);
  await assertTidy(page);
  const fills = await Promise.all(
    ["Dir$0", "Dir$1", "File$0", "Link$0"].map((atom) => box(page, atom).locator("> rect").getAttribute("fill")),
  );
  assert.deepEqual([fills[0] === fills[1], new Set(fills).size], [true, 3]);
  assert.deepEqual(
    await page.locator('.label[data-relation="Dir.entries"]').allTextContents(),
    Array(7).fill("entries"),
  );
  assert.deepEqual(await box(page, "Root$0").locator(".line").allTextContents(), ['name: "/"']);
  assert.deepEqual(await page.locator('.tag[data-kind="skolem"]').allTextContents(), ["$WalksEnd_d"]);

  await control(page, "Command").selectOption({ index: 1 });
  assert.equal(await page.locator(".explanation h3").textContent(), "No counterexample in this scope");
});

test("a certified verdict has a badge, and says what is still trusted", async (t) => {
  const page = await saved(t, "files.als", ["--certify", "--command", "RootIsTop"]);
  assert.deepEqual(await page.locator(".verdict").allTextContents(), ["No counterexample in this scope", "Certified"]);
  assert.equal(
    await page.locator(".diagnostic .hint", { hasText: "trusted" }).textContent(),
    "Still trusted: front end, translation, symmetry breaking.",
  );
});

test("relations and signatures can be hidden or shown another way", async (t) => {
  const page = await saved(t, "files.als");
  const targets = async () => [
    await page.locator('.edge[data-relation="Link.target"]').count(),
    await page.locator(".line", { hasText: "target:" }).count(),
  ];
  assert.deepEqual(await targets(), [2, 0]);
  await control(page, "Show Link.target as").selectOption("attribute");
  assert.deepEqual(await targets(), [0, 2]);
  await control(page, "Show Link.target as").selectOption("hidden");
  assert.deepEqual(await targets(), [0, 0]);
  await control(page, "Show File.size as").selectOption("edge");
  assert.equal(await page.locator('.edge[data-relation="File.size"]').count(), 3);
  await control(page, "Show File").uncheck();
  assert.equal((await places(page)).length, 5);
  await control(page, "Table").click();
  assert.equal(await page.locator('[data-relation="Dir.entries"] tr:has(.chip)').count(), 7);
});

test("a box can be dragged, and its edges follow", async (t) => {
  const page = await saved(t, "files.als");
  const curves = () => page.locator(".edge path").evaluateAll((paths) => paths.map((path) => path.getAttribute("d")));
  const [before, curvesBefore] = [await places(page), await curves()];
  const root = before.find(({ atom }) => atom === "Root$0");
  assert.ok(root);
  await page.mouse.move(root.left + 10, root.top + 10);
  await page.mouse.down();
  await page.mouse.move(root.left - 90, root.top + 10, { steps: 4 });
  await page.mouse.up();
  const shifts = (await places(page)).map(({ left }, index) => Math.round(before[index].left - left));
  assert.deepEqual(
    shifts,
    before.map((each) => (each === root ? 100 : 0)),
  );
  assert.notDeepEqual(await curves(), curvesBefore);
});

test("the dark theme reaches the exported SVG", async (t) => {
  const page = await saved(t, "files.als");
  const fill = () => box(page, "Root$0").locator("> rect").getAttribute("fill");
  const light = await fill();
  await control(page, "Switch between light and dark").click();
  assert.notEqual(await fill(), light);
  const [download] = await Promise.all([page.waitForEvent("download"), control(page, "Export SVG").click()]);
  const exported = await page.evaluate(
    (source) => {
      const picture = new DOMParser().parseFromString(source, "image/svg+xml");
      return [
        picture.querySelectorAll("svg .box").length,
        picture.querySelector('[data-atom="Root$0"] > rect')?.getAttribute("fill"),
      ];
    },
    readFileSync(await download.path(), "utf8"),
  );
  assert.deepEqual(exported, [8, await fill()]);
});

test("stepping through a trace marks changes, moves no box and follows the loop", async (t) => {
  const page = await saved(t, "token.als");
  const centres = async () => (await places(page)).map(({ atom, at }) => `${atom} ${at}`).sort();
  const start = await centres();
  const last = (await page.locator(".dot").count()) - 1;
  const loop = await page.locator(".loop .dot").first().textContent();
  assert.equal(await page.locator("#graph [data-change]").count(), 0);
  for (const expected of [...Array.from({ length: last }, (_, state) => String(state + 1)), loop]) {
    await page.keyboard.press("ArrowRight");
    assert.equal(await page.locator("[aria-current]").textContent(), expected);
    assert.deepEqual(await page.locator(".label[data-change]").allTextContents(), ["+ inbox", "− inbox"]);
    assert.deepEqual(await centres(), start);
  }
  await page.keyboard.press("ArrowLeft");
  assert.equal(await page.locator("[aria-current]").textContent(), String(last));
});

test("projection takes a signature out of the picture and steps through it", async (t) => {
  const page = await saved(t, "rooms.als");
  assert.equal((await places(page)).length, 6);
  await control(page, "Project over Time").click();
  assert.deepEqual(
    (await places(page)).map(({ atom }) => atom),
    ["Room$0", "Room$1", "Guest$0"],
  );
  assert.deepEqual(await page.locator(".label, .tag").allTextContents(), ["at"]);
  await control(page, "Atom of Time").selectOption("Time$2");
  assert.deepEqual(await page.locator(".label, .tag").allTextContents(), ["+ at", "− at", "+ rested"]);
});

test("a higher-order search shows each candidate with its counterexample", async (t) => {
  const page = await saved(t, "maximum.als");
  assert.equal(await page.locator('.box:has(.tag[data-kind="skolem"])').getAttribute("data-atom"), "IfThenElse$0");
  const labels = await page
    .locator(".label")
    .evaluateAll((all) =>
      all.sort((a, b) => a.getBoundingClientRect().x - b.getBoundingClientRect().x).map((each) => each.textContent),
    );
  assert.ok(
    labels.indexOf("left") < labels.indexOf("right") && labels.indexOf("yes") < labels.indexOf("otherwise"),
    labels.join(),
  );
  assert.equal(await box(page, "X$0").count(), 2);
  await control(page, "Leaves").selectOption("shared");
  assert.equal(await box(page, "X$0").count(), 1);
  await control(page, "Candidate 1").click();
  assert.match(
    String(await page.locator('[data-bar="Search"] .hint').textContent()),
    /Candidate 1 was rejected: \$\w*value/,
  );
  assert.equal(await box(page, "X$0").locator(".line", { hasText: "value:" }).count(), 1);
  await control(page, "Accepted").click();
  assert.equal(await page.locator(".line").count(), 0);
});

test("200 atoms fit without overlap in every layout, and one can be found", async (t) => {
  const page = await saved(t, "large.als");
  assert.equal((await places(page)).length, 200);
  for (const layout of ["downwards", "rightwards", "springs", "automatic"]) {
    await control(page, "Layout").selectOption(layout);
    await assertTidy(page);
  }
  await control(page, "Find an atom").fill("person123");
  assert.deepEqual(await page.locator(".box.near > text").allTextContents(), ["Team$3", "Person$123"]);
  await control(page, "Show people/next as").selectOption("edge");
  await assertTidy(page);
});

test("names and strings stay text", async (t) => {
  const page = await saved(t, "hostile.als", ["--eval", "constructor.toString"]);
  const markup = "</script><img src=x onerror=alert(1)>";
  assert.ok((await page.locator(".line").allTextContents()).join().includes(markup));
  assert.ok((await page.locator("output").textContent())?.includes(markup));
  await control(page, "Table").click();
  assert.ok((await page.locator(".chip").allTextContents()).includes('"&lt;b&gt;"'));
  assert.equal(await page.locator("img").count(), 0);
});

test("a region of configurations leads to its witness, whose 64-bit integer is whole", async (t) => {
  /** @param {string} balance */
  const witness = (balance) => ({
    signatures: [{ name: "A" }],
    fields: [{ name: "balance", owner: "A", types: [["A", "Int"]] }],
    skolems: [],
    states: [{ signatures: { A: ["A$0"] }, fields: { "A.balance": [["A$0", balance]] }, skolems: {} }],
    loop: null,
  });
  const family = {
    instances: [witness("0"), witness("9223372036854775807")],
    regions: ["Cache", "!Cache"].map((condition, witness) => ({ condition, count: "1", verdict: "sat", witness })),
  };
  const page = await saved(t, "rooms.als", [], (html) =>
    html.replace(/(?<=application\/json">).*(?=<\/script>)/, (data) =>
      JSON.stringify([{ ...JSON.parse(data)[0], ...family }]),
    ),
  );
  await page.locator(".regions tr", { hasText: "!Cache" }).getByRole("button").click();
  assert.equal(await page.locator(".line").textContent(), "balance: 9223372036854775807");
});

/**
 * Gives the first result of a page other values for some keys.
 * @param {object} keys
 */
const withKeys = (keys) => (/** @type {string} */ page) =>
  page.replace(/(?<=<script id="results" type="application\/json">).*?(?=<\/script>)/, (json) =>
    JSON.stringify([{ ...JSON.parse(json)[0], ...keys }]),
  );

test("a stop, a trace that may not be the shortest and a conflict in the data are shown", async (t) => {
  const stopped = await saved(
    t,
    "small.als",
    [],
    withKeys({ verdict: "unknown", status: "undecided", stop: "memory", instances: [] }),
  );
  assert.equal(await stopped.locator(".verdict.undecided").textContent(), "Undecided: out of memory");

  const long = await saved(
    t,
    "token.als",
    [],
    withKeys({ shortest: false, stop: "timeout", reason: "the time ran out" }),
  );
  assert.match(
    (await long.locator(".diagnostic.note").textContent()) ?? "",
    /not known to be the shortest: the time ran out/,
  );

  const conflict = {
    rows: [{ relation: "A.f", tuple: ["a", "b"] }],
    constraints: [{ file: "small.als", line: 1, column: 1, text: "f: lone A" }],
  };
  const vacuous = await saved(
    t,
    "small.als",
    [],
    withKeys({ verdict: "unsat", status: "fail", instances: [], conflict }),
  );
  assert.deepEqual(await vacuous.locator(".explanation pre").allTextContents(), ["A.f holds a -> b", "f: lone A"]);
  assert.equal(await vacuous.locator(".verdict.bad").count(), 1);
});

test("the way to a dead end can be shown in place of the verdict", async (t) => {
  const page = await saved(t, "stuck.als");
  await control(page, "Show the way to the dead end").click();
  await control(page, "State 1").click();
  assert.match((await page.locator('[data-bar="Changes"]').textContent()) ?? "", /Blown/);
  assert.equal(await page.locator(".dots .loop").count(), 0);
  await control(page, "Show the way to the dead end").click();
  assert.equal(await page.locator(".explanation").count(), 1);
});

test("a counterexample to induction is not passed off as a trace", async (t) => {
  const page = await saved(t, "stuck.als", ["--inductive"]);
  assert.equal(await page.locator(".verdict").textContent(), "Counterexample to induction found");
  assert.match((await page.locator("#notes").textContent()) ?? "", /State 0 may be unreachable/);
});
