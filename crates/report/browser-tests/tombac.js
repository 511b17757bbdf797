// Runs tombac for the tests of either browser.

/** @import { TestContext } from "node:test" */

import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath, pathToFileURL } from "node:url";
import { withSourcesFromDisk } from "./from-disk.js";

const TOMBAC = process.env.TOMBAC ?? fileURLToPath(new URL("../../../target/debug/tombac", import.meta.url));

/** It only keeps a failing test from hanging, so it allows for a machine that is very busy. */
export const PATIENCE_MS = Number(process.env.PATIENCE_MS ?? 120_000);

/** @type {(variable: string, names: string[]) => string} */
export function program(variable, names) {
  const onPath = (process.env.PATH ?? "").split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  const path = process.env[variable] ?? onPath.find(existsSync);
  assert.ok(path, `put ${names[0]} on PATH, or name it in ${variable}`);
  return path;
}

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
 * The address of the page that `tombac run --format html` writes.
 * @param {TestContext} test
 * @param {string} model
 * @param {string[]} flags
 * @param {(page: string) => string} edit
 */
export function savedPage(test, model, flags = [], edit = (page) => page) {
  const cwd = folderOfModels(test);
  const run = spawnSync(TOMBAC, ["run", model, "--format", "html", ...flags], {
    cwd,
    encoding: "utf8",
    maxBuffer: 1e8,
  });
  assert.ok(run.status === 0 || run.status === 1, run.stderr ?? String(run.error));
  writeFileSync(join(cwd, "page.html"), edit(process.env.FROM_DISK ? withSourcesFromDisk(run.stdout) : run.stdout));
  return pathToFileURL(join(cwd, "page.html")).href;
}

/**
 * Starts `tombac serve` on a fresh copy of a model, with a fresh folder for stored views.
 * @param {TestContext} test
 * @param {string} model
 * @param {string[]} flags
 */
export async function served(test, model, flags = []) {
  /** @type {(() => Promise<unknown>)[]} */
  const stops = [];
  // Hooks run in order, and a server that outlived its folders would make them again.
  test.after(() => Promise.all(stops.map((stop) => stop())));
  const [folder, state] = [folderOfModels(test), mkdtempSync(join(tmpdir(), "tombac-state-"))];
  test.after(() => rmSync(state, { recursive: true, force: true }));

  /** Starts another server with the same folders. */
  const start = async (moreFlags = /** @type {string[]} */ ([]), name = model) => {
    const server = spawn(TOMBAC, ["serve", join(folder, name), "--no-open", "--quiet", ...moreFlags], {
      stdio: ["ignore", "pipe", "inherit"],
      env: { ...process.env, XDG_STATE_HOME: state },
    });
    const exit = once(server, "exit");
    /** With no chance to write anything more. */
    const stop = () => (server.kill("SIGKILL"), exit);
    stops.push(stop);
    const [line] = await once(server.stdout, "data", { signal: AbortSignal.timeout(PATIENCE_MS) });
    const address = String(line).trim();
    return { address, port: new URL(address).port, server, stop };
  };
  return { ...(await start(flags)), start, file: join(folder, model), folder, views: join(state, "tombac", "views") };
}

/**
 * Saves a file as a careful editor does, so that the server never reads half of it.
 * @param {string} file
 * @param {string} text
 */
export function save(file, text) {
  writeFileSync(`${file}.new`, text);
  renameSync(`${file}.new`, file);
}

/**
 * Waits for something that no element shows.
 * @param {() => unknown} holds
 */
export async function until(holds) {
  for (const deadline = Date.now() + PATIENCE_MS; !(await holds()); await setTimeout(20)) {
    assert.ok(Date.now() < deadline, `it never happened: ${holds}`);
  }
}
