// The part of the page's state that outlasts a reload and a restart of the server, as plain JSON.

/** @import { Instance, Session } from "./result.js" */

import { MAX_TIME, app } from "./app.js";
import { restoredSettings, storedSettings } from "./settings.js";

const VERSION = 1;

/** @type {WeakMap<Instance, number>} */
const checksums = new WeakMap();

/**
 * FNV-1a over the tuples. It tells whether an instance that was found again is the same one.
 * @param {Instance | undefined} instance
 */
export function checksumOf(instance) {
  if (!instance) return undefined;
  if (!checksums.has(instance)) {
    const text = JSON.stringify([instance.states, instance.loop]);
    let hash = 0x811c9dc5;
    for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
    checksums.set(instance, hash);
  }
  return checksums.get(instance);
}

/** @param {Session} session */
export function storedView({ server, trail, result }) {
  const { view, scheme, instance, candidate, deadEnd, time } = app;
  const arrangements = [...app.arrangements].map(([name, { room, centres }]) => ({
    name,
    room,
    centres: [...centres],
  }));
  const place = { instance, candidate, deadEnd, time, arrangements };
  const seen = { server, trail, checksum: checksumOf(result?.instances[instance]) };
  return { version: VERSION, settings: storedSettings(app.settings), view, scheme, panel: app.panel, place, seen };
}

/**
 * Throws if the view is not usable. The place is dropped if it was on another trail.
 * @param {any} stored
 * @param {Session} session
 * @returns {Partial<typeof app>}
 */
export function restoredView(stored, { trail }) {
  if (stored.version !== VERSION) throw new Error(`its format is not version ${VERSION}`);
  const { view, scheme, panel, place } = stored;
  demand(["graph", "table"].includes(view) && [undefined, "light", "dark"].includes(scheme));
  demand([undefined, true, false].includes(panel) && typeof place?.deadEnd === "boolean");
  const state = { settings: restoredSettings(stored.settings), view, scheme, panel };
  if (stored.seen.trail !== trail) return state;

  const { instance, candidate, deadEnd, time } = place;
  demand([instance, candidate ?? 0, time].every((index) => Number.isSafeInteger(index) && index >= 0));
  demand(time <= MAX_TIME && Array.isArray(place.arrangements));
  const arrangements = new Map();
  for (const { name, room, centres } of place.arrangements) {
    const points = [...new Map(centres).values()];
    demand(room?.width > 0 && room.height > 0 && points.every((it) => [it?.x, it?.y].every(Number.isFinite)));
    arrangements.set(name, { room, centres: new Map(centres) });
  }
  return { ...state, instance, candidate, deadEnd, time, arrangements };
}

/** @param {boolean} holds */
function demand(holds) {
  if (!holds) throw new Error("it is damaged");
}
