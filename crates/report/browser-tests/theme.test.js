// Themes, their editor, and what makes a picture true and legible.

/** @import { Page } from "playwright-core" */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { assertTidy, box, control, save, saved, sees, served, until, visit } from "./harness.js";

/** @param {string} name */
const example = (name) => fileURLToPath(new URL(`../../../models/${name}`, import.meta.url));

/** @type {(page: Page, button: string) => Promise<string>} */
async function downloaded(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), control(page, button).click()]);
  return readFileSync(await download.path(), "utf8");
}

/** @type {(page: Page, atom: string) => Promise<string | null>} */
const fillOf = (page, atom) => box(page, atom).locator("> path, > rect").first().getAttribute("fill");

test("a theme is drawn, its text stays text, and an entry that names nothing is listed", async (t) => {
  const page = await saved(t, "files.als", ["--theme", "book.thm"]);
  assert.equal(await box(page, "Dir$1").locator("> text").textContent(), "<img src=x>1");
  assert.deepEqual([await fillOf(page, "Root$0"), await fillOf(page, "File$0")], ["#ff8273", "#d6d6d6"]);
  assert.equal(await page.locator(".unused p").textContent(), "signature Gone");
  await control(page, "Edit Dir").click();
  assert.equal(await control(page, "Label of Dir").inputValue(), "<img src=x>");
  assert.equal(await page.locator("img").count(), 0);
  await assertTidy(page);
});

test("every shape holds its text", async (t) => {
  const page = await saved(t, "files.als");
  await control(page, "Edit File").click();
  const shapes = (await control(page, "Shape of File").locator("option").allTextContents()).slice(1);
  assert.equal(shapes.length, 20);
  for (const shape of shapes) {
    await control(page, "Shape of File").selectOption(shape);
    const outside = await box(page, "File$0").evaluate((group) => {
      const outline = /** @type {SVGGeometryElement} */ (group.querySelector("path, rect"));
      return [...group.querySelectorAll("text")].filter((text) => {
        const { x, y, width, height } = text.getBBox();
        return [x, x + width].some((across) =>
          [y + 3, y + height - 3].some((down) => !outline.isPointInFill(new DOMPoint(across, down))),
        );
      }).length;
    });
    assert.equal(outside, 0, shape);
  }
});

test("an edited theme is saved with all that the old one held, and gives the same picture", async (t) => {
  const { address, folder, start } = await served(t, "files.als");
  const file = join(folder, "files.thm");
  const page = await visit(t, address);
  await box(page, "File$0").waitFor();
  const original = readFileSync(join(folder, "book.thm"), "utf8");
  save(file, original);
  await sees(page, ".box > text", "<img src=x>");

  await control(page, "Edit File").click();
  await control(page, "Colour of File").selectOption("Green");
  await control(page, "Label of File").fill('Doc "é" <');
  await page.keyboard.press("Enter");
  await sees(page, ".box > text", "Doc");
  await control(page, "Edit Link.target").click();
  await control(page, "Style of Link.target").selectOption("Dotted");
  await control(page, "Show Dir.entries as").selectOption("both");
  const picture = await downloaded(page, "Export SVG");
  await control(page, "Save theme").click();
  await control(page, "Replace it").waitFor();
  assert.equal(readFileSync(file, "utf8"), original);
  await control(page, "Replace it").click();
  await until(() => readFileSync(file, "utf8") !== original);
  for (const kept of ["For files.als.", 'future="kept"', '"Gone"', "<annotation", 'fontsize="14"']) {
    assert.ok(readFileSync(file, "utf8").includes(kept), kept);
  }

  // Under another name the model has no stored edits, so all comes from the file.
  save(join(folder, "copy.als"), readFileSync(join(folder, "files.als"), "utf8"));
  const fresh = await visit(t, (await start(["--theme", file], "copy.als")).address);
  await sees(fresh, ".box > text", 'Doc "é" <');
  assert.deepEqual([await fillOf(fresh, "File$0"), await fillOf(fresh, "Link$0")], ["#bdef6b", "#d6d6d6"]);
  /** @param {string} svg */
  const looks = (svg) => svg.match(/(fill|stroke|stroke-dasharray)="[^"]*"|>[^<]+<\/(text|tspan)/g);
  assert.deepEqual(looks(await downloaded(fresh, "Export SVG")), looks(picture));

  save(file, "<alloy>\n<view>");
  await sees(page, "#notes", /files\.thm.*2:1/);
  await sees(page, ".box > text", "File$0");
});

test("a theme begun in the page keeps its look, and tells Alloy of attributes and projection", async (t) => {
  const rooms = await saved(t, "rooms.als");
  await control(rooms, "Project over Time").click();
  assert.match(await downloaded(rooms, "Save theme"), /<projection>\s*<type name="Time"\/>/);
  const text = await downloaded(await saved(t, "files.als"), "Save theme");
  assert.match(text, /<view defaults="tombac">/);
  assert.match(text, /<edge visible="no" attribute="yes">\s*<relation name="size">/);
});

test("what is only lost is red, and nothing that stays is marked", async (t) => {
  const page = await saved(t, "shrinking.als");
  await control(page, "State 1").click();
  assert.deepEqual(await page.locator("#graph [data-change]").allTextContents(), ["− links[B]", "− marks: 0"]);
  assert.deepEqual(await page.locator(".label text").allTextContents(), ["links[A]", "− links[B]"]);
  assert.ok((await page.locator(".line:not([data-change])").count()) > 1);
});

test("a projection ends when its signature gains a parent", async (t) => {
  const { address, file } = await served(t, "rooms.als");
  const page = await visit(t, address);
  await control(page, "Project over Time").click();
  await box(page, "Time$0").waitFor({ state: "detached" });
  save(file, "sig Thing {} sig Time extends Thing {} sig Room { at: Time } run { some Room and one Time }");
  await box(page, "Time$0").waitFor();
  await control(page, "Project over Time").click();
  assert.equal(await control(page, "Project over Time").count(), 0);
});

test("the exported picture keeps the highlight and names the projected atom", async (t) => {
  const page = await saved(t, "rooms.als");
  await control(page, "Project over Time").click();
  await control(page, "Atom of Time").selectOption("Time$1");
  assert.doesNotMatch(await downloaded(page, "Export SVG"), /opacity="0.13"/);
  const lonely = (
    await page.locator(".box").evaluateAll((all) => all.map((each) => each.getAttribute("data-atom")))
  )[0];
  await box(page, String(lonely)).click();
  const faded = await page.locator(".box:not(.near)").count();
  const picture = await downloaded(page, "Export SVG");
  assert.ok(faded > 0);
  assert.equal(picture.match(/class="box"[^>]* opacity="0.13"/g)?.length, faded);
  assert.match(picture, /class="caption"[^>]*>Time\$1/);
});

test("the skolems of one command can be told apart", async (t) => {
  const page = await saved(t, example("file_system.als"), ["--command", "moveLosesNothing"]);
  const names = await page
    .locator(".name:has(.key.skolem) .words")
    .evaluateAll((all) => all.map((name) => name.scrollWidth <= name.clientWidth && name.textContent));
  assert.ok(names.length >= 5 && names.every(Boolean));
  assert.equal(new Set(names).size, names.length);
});

test("no edge passes behind a box that is not its own, and no label covers another", async (t) => {
  const page = await saved(t, example("document_store.als"), ["--command", "secretsAreKept", "--threads", "1"]);
  // A layout is made for the window, and springs end up elsewhere in each.
  for (const [at, layout] of ["automatic", "springs", "downwards", "springs"].entries()) {
    await page.setViewportSize({ width: 1200, height: at < 2 ? 720 : 800 });
    await control(page, "Layout").selectOption(layout);
    await page.locator("#graph").evaluate((graph) => graph.classList.remove("crowded"));
    const faults = await page.evaluate(() => {
      /** @param {string} selector */
      const areas = (selector) => [...document.querySelectorAll(selector)].map((each) => each.getBoundingClientRect());
      const [boxes, labels] = [areas(".box > rect"), areas(".label")];
      const lines = /** @type {SVGPathElement[]} */ ([...document.querySelectorAll(".edge > path:first-child")]);
      const behind = lines.filter((line) =>
        Array.from({ length: 100 }, (_, step) => line.getPointAtLength((line.getTotalLength() * step) / 100))
          .map((point) => new DOMPoint(point.x, point.y).matrixTransform(line.getScreenCTM() ?? undefined))
          .some(({ x, y }) => boxes.some((each) => x > each.left && x < each.right && y > each.top && y < each.bottom)),
      );
      const covering = labels.filter((a) =>
        [...labels, ...boxes].some(
          (b) => a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom,
        ),
      );
      return { isBusy: lines.length > 20, behind: behind.length, covering: covering.length };
    });
    assert.deepEqual(faults, { isBusy: true, behind: 0, covering: 0 }, layout);
  }
});
