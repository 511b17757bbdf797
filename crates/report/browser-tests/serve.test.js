// `tombac serve`, through the page and through bare requests.

import assert from "node:assert/strict";
import { once } from "node:events";
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { test } from "node:test";
import { control, evaluate, sees, served, visit } from "./harness.js";

test("instances come one by one, and each can be queried", async (t) => {
  const page = await visit(t, (await served(t, "small.als")).address);
  await sees(page, ".pager", "1 of 1");
  const first = await evaluate(page, "#Hole");
  assert.equal(await evaluate(page, "no Pigeon"), "true");
  assert.match(String(await evaluate(page, "Pigoen")), /Pigoen/);
  await control(page, "Next instance").click();
  await sees(page, ".pager", "2 of 2");
  assert.deepEqual([first, await evaluate(page, "#Hole")].sort(), ["0", "1"]);
  await control(page, "Next instance").click();
  await sees(page, ".status", "There is no other instance.");
});

test("a command can be picked, cancelled and explained", async (t) => {
  const page = await visit(t, (await served(t, "small.als", ["--symmetry", "off", "--command", "Endless"])).address);
  await control(page, "Cancel").click();
  await sees(page, ".verdict", "Undecided");
  await control(page, "Command").selectOption({ index: 1 });
  await sees(page, ".explanation pre", "a.hole != b.hole");
  await control(page, "Command").selectOption({ index: 2 });
  await sees(page, ".diagnostic.warning", "small.als:6");
});

test("a trace can be forked and started afresh", async (t) => {
  const page = await visit(t, (await served(t, "counter.als")).address);
  await sees(page, ".pager", "1 of 1");
  const [limit, start, second] = [
    await evaluate(page, "C.limit"),
    await evaluate(page, "C.n"),
    await evaluate(page, "C.n'"),
  ];
  await control(page, "Fork").click();
  await sees(page, ".pager", "2 of 2");
  await control(page, "State 0").click();
  assert.deepEqual([await evaluate(page, "C.limit"), await evaluate(page, "C.n")], [limit, start]);
  assert.notEqual(await evaluate(page, "C.n'"), second);
  await control(page, "New initial state").click();
  await sees(page, ".pager", "3 of 3");
  assert.equal(await evaluate(page, "C.limit"), limit);
  assert.notEqual(await evaluate(page, "C.n"), start);
  await control(page, "New configuration").click();
  await sees(page, ".pager", "4 of 4");
  assert.notEqual(await evaluate(page, "C.limit"), limit);
});

test("saving the model or a module runs the same command again", async (t) => {
  const { address, file, server } = await served(t, "small.als", ["--command", "Crowded"]);
  const page = await visit(t, address);
  await sees(page, ".verdict", "No instance");
  const roomy = readFileSync(file, "utf8").replace("2 Hole", "3 Hole").replace("run Few", "run {}\nrun Few");
  writeFileSync(file, `open extra\n${roomy}`);
  await sees(page, ".diagnostic.error", "small.als:1");
  const extra = file.replace("small.als", "extra.als");
  writeFileSync(extra, "module extra\n");
  await sees(page, ".box", "Pigeon$2");
  assert.match(await control(page, "Command").inputValue(), /^run Crowded/);
  appendFileSync(extra, "one sig Loft {}\n");
  await sees(page, ".box", "extra/Loft$0");
  server.kill();
  await sees(page, ".verdict", "The server has stopped");
});

test("the server answers only its own page, and has no files", async (t) => {
  const { hostname, port } = new URL((await served(t, "small.als")).address);
  assert.equal(hostname, "127.0.0.1");
  /** @type {(path: string, headers?: Record<string, string>, body?: string) => Promise<number>} */
  const status = async (path, headers = {}, body = undefined) => {
    const [response] = await once(
      request({ hostname, port, path, headers, method: body ? "POST" : "GET" }).end(body),
      "response",
    );
    return response.resume().statusCode;
  };
  const json = { "Content-Type": "application/json" };
  assert.equal(await status("/api/session"), 200);
  assert.equal(await status("/api/session", { Host: `other.test:${port}` }), 403);
  assert.equal(await status("/api/run", json, '{"command": 0}'), 200);
  assert.equal(await status("/api/run", { ...json, Origin: "http://other.test" }, '{"command": 0}'), 403);
  assert.equal(await status("/api/run", { "Content-Type": "text/plain" }, '{"command": 0}'), 403);
  for (const path of ["/small.als", "/../small.als", "/api/../files.als"]) assert.equal(await status(path), 404);
  for (const body of ['{"command": 99}', '{"command": -1}', "{"])
    assert.equal(await status("/api/run", json, body), 400);
  assert.equal(await status("/api/evaluate", json, '{"expression": "univ", "instance": 7, "state": 0}'), 400);
  assert.equal(await status("/api/run", json, '{"command": 0, "server": "an earlier one"}'), 409);
  for (const path of ["/api/theme", "/api/view"]) {
    const body = '{"text": "", "view": {}}';
    assert.equal(await status(path, { ...json, Origin: "http://other.test" }, body), 403);
    assert.equal(await status(path, { "Content-Type": "text/plain" }, body), 403);
    assert.equal(await status(path, json, "{}"), 400);
  }
  assert.equal(await status("/api/evaluate", json, " ".repeat(2_000_000)), 413);
});
