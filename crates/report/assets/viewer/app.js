// What the page is showing. Every control changes it through `update`, which draws the page again.

/** @import { Result, Session } from "./result.js" */
/** @import { Settings } from "./picture.js" */

import { catalogueOf } from "./catalogue.js";
import { predecessor } from "./frame.js";

export const app = {
  /** @type {Result[]} The results of a saved page. */
  results: [],
  /** @type {Session | undefined} The server's state, on a live page. */
  session: undefined,
  connected: true,
  command: 0,
  instance: 0,
  /** @type {number | undefined} The rejected candidate that is shown instead of an instance. */
  candidate: undefined,
  /** Whether the way to the dead end is shown instead of an instance. */
  deadEnd: false,
  state: 0,
  /** Whether the trace reached `state` from its last state. */
  looped: false,
  /** @type {"graph" | "table"} */
  view: "graph",
  /** @type {Settings} */
  settings: {
    modes: new Map(),
    hiddenSorts: new Set(),
    projection: new Map(),
    layout: "auto",
    atoms: "all",
    leaves: "auto",
  },
};

/** Where to look when a different result comes up. */
export const START = { instance: 0, candidate: undefined, deadEnd: false, state: 0, looped: false };

let render = () => {};

/** @param {() => void} listener */
export function onUpdate(listener) {
  render = listener;
}

/** @param {Partial<typeof app>} changes */
export function update(changes = {}) {
  Object.assign(app, changes);
  const { result, instance } = chosen();
  if (!result?.instances.length && result?.candidates?.length) app.candidate ??= 0;
  if (instance && app.state >= instance.states.length) Object.assign(app, { state: 0, looped: false });
  render();
}

/** @returns {{ result: Result | undefined, instance: Result["instances"][number] | undefined }} */
export function chosen() {
  const result = app.session ? (app.session.result ?? undefined) : app.results[app.command];
  if (app.deadEnd && result?.dead_end) return { result, instance: result.dead_end };
  return {
    result,
    instance: app.candidate === undefined ? result?.instances[app.instance] : result?.candidates?.[app.candidate],
  };
}

/** The instance in view, the frame of it, and the frame that changes are marked against. */
export function shown() {
  const { instance } = chosen();
  if (!instance?.states.length) return undefined;
  const catalogue = catalogueOf(instance);
  const frame = { state: app.state, projection: app.settings.projection };
  return { catalogue, frame, before: predecessor(catalogue, frame, app.looped) };
}

/** @typedef {NonNullable<ReturnType<typeof shown>>} Shown */
