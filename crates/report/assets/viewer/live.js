// Talks to `tombac serve`.

/** @import { Session, Value } from "./result.js" */

import { START, app, update } from "./app.js";

const POLL_MS = 250;

/** The state to show when the instance that was asked for arrives. */
let arrival = 0;

/**
 * @param {string} action
 * @param {object} body
 */
function post(action, body) {
  return fetch(`api/${action}`, {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(body),
  });
}

/** @param {Promise<Response>} request */
async function follow(request) {
  const response = await request.catch(() => undefined);
  const session = /** @type {Session | undefined} */ (response?.status === 200 ? await response.json() : undefined);
  const connected = response !== undefined;
  // After a lost connection the server may be a new one, which counts versions from the start.
  const old = app.connected ? app.session : undefined;
  if (!session || (old && session.version <= old.version)) return connected === app.connected || update({ connected });
  if (session.run !== old?.run) return update({ session, connected, ...START });

  // Keeping the objects of known instances keeps their layouts, dragged boxes included.
  const known = old.result?.instances ?? [];
  const instances = session.result?.instances ?? [];
  known.slice(0, instances.length).forEach((instance, index) => (instances[index] = instance));
  const fresh = instances.length > known.length && instances[instances.length - 1];
  const state = fresh && known.length && arrival < fresh.states.length ? arrival : 0;
  update({ session, connected, ...(fresh && { ...START, instance: instances.length - 1, state }) });
}

export async function watch() {
  for (;;) {
    await follow(fetch(`api/session?after=${app.connected ? (app.session?.version ?? 0) : 0}`));
    await new Promise((resume) => setTimeout(resume, POLL_MS));
  }
}

/** @param {number} command */
export const run = (command) => follow(post("run", { command }));

export const cancel = () => follow(post("cancel", {}));

/** @param {"instance" | "configuration" | "initial" | "fork"} change */
export function explore(change) {
  arrival = change === "fork" ? app.state + 1 : 0;
  return follow(post("next", { change, instance: app.instance, state: app.state }));
}

/**
 * @param {{ expression: string, instance: number, state: number }} question
 * @returns {Promise<Value>}
 */
export async function evaluate(question) {
  const response = await post("evaluate", question).catch(() => undefined);
  return response?.ok ? response.json() : { error: (await response?.text()) ?? "the server has stopped" };
}
