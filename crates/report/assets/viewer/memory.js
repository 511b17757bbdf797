// Keeps the view of a live page: in the tab for a reload, and on the server for other tabs and a restart.

/** @import { Session } from "./result.js" */

import { START, app } from "./app.js";
import { get, post, queue } from "./http.js";
import { defaultSettings } from "./settings.js";
import { checksumOf, restoredView, storedView } from "./stored-view.js";

const TAB_KEY = "tombac-view";

/** @type {string | undefined} The user's choices as the page found them. It keeps nothing until they change. */
let untouched;
/** The view as it was last kept. */
let kept = "";
/** @type {{ server: string, view: object } | undefined} */
let unsent;
/** @type {{ trail: string, checksum: number } | undefined} The instance that was in view, until it is found again. */
let sought;
const inTurn = queue();

/**
 * The state to start from with a server or a model that is new to this page.
 * @param {Session} session
 * @returns {Promise<Partial<typeof app>>}
 */
export async function recall(session) {
  const fresh = { ...START, settings: defaultSettings(), arrangements: new Map(), message: undefined };
  [untouched, kept, unsent, sought] = [undefined, "", undefined, undefined];
  const stored =
    fromTab(session) ?? JSON.parse((await get("view").then((it) => it?.status === 200 && it.text)) || "null");
  if (stored === null) return fresh;
  try {
    const state = restoredView(stored, session);
    if (stored.seen?.server !== session.server && stored.seen?.checksum !== undefined) sought = stored.seen;
    return { ...fresh, ...state };
  } catch (error) {
    const why = error instanceof TypeError ? "it is damaged" : /** @type {Error} */ (error).message;
    return { ...fresh, message: { text: `The stored view is ignored: ${why}.` } };
  }
}

/**
 * The tab's own view comes first, as long as the session is one that it knows.
 * @param {Session} session
 */
function fromTab({ server, file, trail }) {
  try {
    const own = JSON.parse(sessionStorage.getItem(TAB_KEY) ?? "null");
    return own?.file === file && (own.view.seen.server === server || own.view.seen.trail === trail)
      ? own.view
      : undefined;
  } catch {
    return undefined;
  }
}

/**
 * A word for the user if the way to the instance that was in view has led this server to another.
 * @param {Session} session
 * @param {number} index
 */
export function surprise({ trail, result, running }, index) {
  const instance = result?.instances[index];
  if (!sought || (!instance && running)) return undefined;
  const differs = instance && index > 0 && sought.trail === trail && sought.checksum !== checksumOf(instance);
  sought = undefined;
  const why = "the model or the options have changed, or the search took another path";
  return differs ? { text: `Instance ${index + 1} is not the one that was last in view: ${why}.` } : undefined;
}

/** Keeps the view if it has changed. */
export function remember() {
  const { session } = app;
  if (!session) return;
  const view = storedView(session);
  const [text, choices] = [JSON.stringify(view), JSON.stringify({ ...view, seen: undefined })];
  untouched ??= choices;
  if (kept ? text === kept : choices === untouched) return;
  kept = text;
  try {
    sessionStorage.setItem(TAB_KEY, JSON.stringify({ file: session.file, view }));
  } catch {
    // The browser may forbid storage, and then the server's copy serves a reload too.
  }
  // What changes in a hidden tab is not the user's doing, and must not undo what they did in another.
  if (document.hidden) return;
  unsent = { server: session.server, view };
  inTurn(send);
}

/** @param {RequestInit} [options] */
async function send(options) {
  const body = unsent;
  unsent = undefined;
  if (body) await post("view", body, options);
}

addEventListener("pagehide", () => send({ keepalive: true }));
