// What the page is showing. Every control changes it through `update`, which draws the page again.

/** @import { Instance, Result, Session } from "./result.js" */
/** @import { Arrangement } from "./graph-view.js" */

import { catalogueOf } from "./catalogue.js";
import { predecessor } from "./frame.js";
import { defaultSettings } from "./settings.js";

export const app = {
  /** @type {Result[]} The results of a saved page. */
  results: [],
  /** @type {Session | undefined} The server's state, on a live page. */
  session: undefined,
  connected: true,
  /** What the server's search is doing. */
  progress: "",
  /** @type {{ text: string, action?: { name: string, act: () => void } } | undefined} The page's own word to the user. */
  message: undefined,
  /** The server's announcement, if the user has put it away. */
  dismissed: "",
  command: 0,
  instance: 0,
  /** @type {number | undefined} The rejected candidate that is shown instead of an instance. */
  candidate: undefined,
  /** Whether the way to the dead end is shown instead of an instance. */
  deadEnd: false,
  /** Steps from the start of the trace. It counts on past the last state as the loop is followed. */
  time: 0,
  /** @type {"graph" | "table"} */
  view: "graph",
  /** @type {"light" | "dark" | undefined} With none chosen, the page follows the system. */
  scheme: undefined,
  /** @type {boolean | undefined} Whether the side panel is open. With no choice made, it is if there is room. */
  panel: undefined,
  /** @type {Map<string, Arrangement>} The dragged boxes of each picture, by `pictureName`. */
  arrangements: new Map(),
  settings: defaultSettings(),
};

/** Where to look when a different result comes up. */
export const START = { instance: 0, candidate: undefined, deadEnd: false, time: 0 };

/** The server takes no later time. */
export const MAX_TIME = 10_000;

let render = () => {};

/** @param {() => void} listener */
export function onUpdate(listener) {
  render = listener;
}

/** @param {Partial<typeof app>} changes */
export function update(changes = {}) {
  Object.assign(app, changes);
  const { result } = chosen();
  // The place is kept through a save that has no result, and while its instance is being found again.
  if (result && app.session?.activity !== "replay") {
    if (result.instances.length > 0) app.instance = Math.min(app.instance, result.instances.length - 1);
    if (!result.candidates?.[app.candidate ?? 0]) app.candidate = undefined;
    app.deadEnd &&= result.dead_end !== undefined;
  }
  render();
}

/** @returns {{ result: Result | undefined, instance: Instance | undefined, candidate: number | undefined }} */
export function chosen() {
  const result = app.session ? (app.session.result ?? undefined) : app.results[app.command];
  if (app.deadEnd && result?.dead_end) return { result, instance: result.dead_end, candidate: undefined };
  const candidate = app.candidate ?? (result?.candidates?.length && !result.instances.length ? 0 : undefined);
  const instance = candidate === undefined ? result?.instances[app.instance] : result?.candidates?.[candidate];
  return { result, instance, candidate };
}

/** Tells the picture in view from the others of the page. */
export function pictureName() {
  const { candidate } = chosen();
  const name = app.deadEnd
    ? "dead end"
    : candidate === undefined
      ? `instance ${app.instance}`
      : `candidate ${candidate}`;
  return app.session ? name : `command ${app.command}, ${name}`;
}

/**
 * Where a trace is at a time. `lap` counts how often it has gone back to the start of its loop.
 * @param {Instance} instance
 * @param {number} time
 */
export function momentOf({ states, loop }, time) {
  const last = states.length - 1;
  if (time <= last || loop === null) return { state: Math.min(time, last), time: Math.min(time, last), lap: 0 };
  const period = states.length - loop;
  return { state: loop + ((time - loop) % period), time, lap: Math.floor((time - loop) / period) };
}

/** The instance in view, the moment and the frame of it, and the frame that changes are marked against. */
export function shown() {
  const { instance } = chosen();
  if (!instance?.states.length) return undefined;
  const [catalogue, moment] = [catalogueOf(instance), momentOf(instance, app.time)];
  const frame = { state: moment.state, projection: app.settings.projection };
  const looped = moment.lap > 0 && moment.state === instance.loop;
  return { catalogue, moment, frame, before: predecessor(catalogue, frame, looped) };
}

/** The instance and the moment in view, as a request names them. Nothing can be asked of a candidate or a dead end. */
export function place() {
  const { instance, candidate } = chosen();
  if (!instance?.states.length || candidate !== undefined || app.deadEnd) return undefined;
  const { state, time } = momentOf(instance, app.time);
  return { instance: app.instance, state, time };
}

/** @typedef {NonNullable<ReturnType<typeof shown>>} Shown */
/** @typedef {NonNullable<ReturnType<typeof place>>} Place */
