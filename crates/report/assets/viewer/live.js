// Keeps the page in step with `tombac serve`, and asks things of it.

/** @import { Place } from "./app.js" */
/** @import { Reply } from "./http.js" */
/** @import { Session, Value } from "./result.js" */

import { START, app, place, update } from "./app.js";
import { get, post, queue } from "./http.js";
import { recall, surprise } from "./memory.js";

const POLL_MS = 250;
/** The server refuses a request that rests on an outdated session, and answers with the current one. */
const OUTDATED = 409;

/** @type {{ run: number, instance: number, time: number } | undefined} Where to go when this instance arrives. */
let awaited;
/** @type {string | null | undefined} The revision of the theme that this page wrote, which it may replace unasked. */
let ownRevision;
const [commands, evaluations, replies] = [queue(), queue(), queue()];

/** @param {Reply | undefined} reply */
const follow = (reply) =>
  replies(async () => {
    if (reply?.status === 200 || reply?.status === OUTDATED) await adopt(JSON.parse(reply.text));
    if (app.connected !== (reply !== undefined)) update({ connected: !app.connected });
  });

/** @param {Session} session */
async function adopt(session) {
  const old = app.session;
  const isNew = session.server !== old?.server || session.file !== old.file;
  if (!isNew && session.version <= old.version) return;
  if (isNew) awaited = undefined;
  /** @type {Partial<typeof app>} */
  const changes = isNew ? await recall(session) : changesSince(old, session);
  const message = surprise(session, changes.instance ?? app.instance);
  update({
    ...changes,
    session,
    connected: true,
    ...(!session.announcement && { dismissed: "" }),
    ...(!session.running && { progress: "" }),
    ...(message && { message }),
  });
}

/**
 * @param {Session} old
 * @param {Session} session A later one, from the same server.
 */
function changesSince(old, session) {
  if (session.trail !== old.trail) {
    // Run finds the first instance again.
    const isRerun = session.load === old.load && session.selected === old.selected;
    const arrangements = new Map([...app.arrangements].filter(([name]) => isRerun && name === "instance 0"));
    return { ...START, arrangements, message: undefined };
  }
  const [known, result] = [session.run === old.run ? old.result : null, session.result];
  if (known && result) {
    // The same objects keep their layouts, and the camera stays where it is.
    result.instances.splice(0, known.instances.length, ...known.instances);
    result.candidates?.splice(0, known.candidates?.length ?? 0, ...(known.candidates ?? []));
    result.dead_end &&= known.dead_end ?? result.dead_end;
  }
  if (awaited?.run !== session.run || !result?.instances[awaited.instance]) return {};
  const { instance, time } = awaited;
  awaited = undefined;
  return { ...START, instance, time };
}

/** @param {() => void} onProgress Draws `app.progress`, which changes too often to draw the whole page for. */
export async function watch(onProgress) {
  for (;;) {
    const { session } = app;
    // A fault in drawing one answer must not keep the next from mending it.
    await follow(await get(session ? `session?after=${session.version}&server=${session.server}` : "session")).catch(
      reportError,
    );
    if (app.connected && app.session?.running) {
      app.progress = (await get("progress"))?.text ?? "";
      onProgress();
    }
    await new Promise((resume) => setTimeout(resume, POLL_MS));
  }
}

/**
 * @param {string} action
 * @param {object} body
 */
async function send(action, body) {
  const reply = await commands(() => post(action, body));
  await follow(reply);
  return reply;
}

/**
 * @param {string} action
 * @param {object} body
 */
async function ask(action, body) {
  const reply = await send(action, body);
  if (reply?.status === OUTDATED) {
    update({ message: { text: "This page was out of date, so that was not done. It is up to date now." } });
  } else if (reply && reply.status >= 500) {
    update({ message: { text: reply.text } });
  } else if (reply?.status === 200 && app.message) {
    update({ message: undefined });
  }
}

/** What a request about the instances rests on. */
const thisRun = () => ({ server: app.session?.server, run: app.session?.run });

/** @param {number} command */
export async function run(command) {
  const wanted = app.session?.commands[command];
  const request = (/** @type {number} */ index) => ({
    server: app.session?.server,
    load: app.session?.load,
    command: index,
  });
  const reply = await send("run", request(command));
  if (reply?.status !== OUTDATED) return;
  // The server has restarted or the model was saved. The wish still holds if the command is plainly the same.
  const same = app.session?.commands.filter(({ name, kind }) => name === wanted?.name && kind === wanted.kind) ?? [];
  if (same.length === 1 && !same[0].name.includes("$")) await ask("run", request(same[0].index));
  else update({ message: { text: "The model has changed since that command was chosen. Choose it again." } });
}

/** It does not wait its turn. */
export const cancel = async () => follow(await post("cancel", thisRun()));

export const findCore = () => ask("core", thisRun());

/** @param {"instance" | "configuration" | "initial" | "fork"} change */
export function explore(change) {
  const { session } = app;
  const from = change === "instance" ? { instance: 0, state: 0, time: 0 } : place();
  if (!session?.result || !from) return;
  awaited = {
    run: session.run,
    instance: session.result.instances.length,
    time: change === "fork" ? from.time + 1 : 0,
  };
  ask("next", { ...thisRun(), change, ...from });
}

/**
 * @param {string} expression
 * @param {Place} where
 * @param {AbortSignal} stop
 * @returns {Promise<Value>}
 */
export function evaluate(expression, where, stop) {
  const basis = thisRun();
  return evaluations(async () => {
    if (stop.aborted) return { error: "it was cancelled" };
    const cancelIt = () => post("evaluate/cancel", basis);
    stop.addEventListener("abort", cancelIt);
    const reply = await post("evaluate", { ...basis, expression, ...where });
    stop.removeEventListener("abort", cancelIt);
    if (reply?.status !== OUTDATED) {
      return reply?.status === 200 ? JSON.parse(reply.text) : { error: reply?.text ?? "the server has stopped" };
    }
    await follow(reply);
    update({ message: { text: `The command has run again, so \`${expression}\` was not evaluated.` } });
    return { error: "the instance has gone" };
  });
}

/**
 * Writes the model's theme file. Before it replaces one that this page did not write, it asks.
 * @param {() => string} write Gives the text. It is called again after the question, as more may be edited meanwhile.
 * @param {string | null} replaces The revision that may be lost.
 */
export async function saveTheme(write, replaces = ownRevision ?? null) {
  const [server, text] = [app.session?.server, write()];
  const reply = await send("theme", { server, text, replaces });
  const theme = app.session?.theme;
  if (!reply || !theme || app.session?.server !== server) {
    update({ message: { text: "The theme was not saved." } });
  } else if (reply.status === OUTDATED) {
    const action = { name: "Replace it", act: () => saveTheme(write, theme.revision) };
    const outcome = theme.parsed ? "Your edits would be added to it" : "It is no theme, so all in it would be lost";
    update({ message: { text: `${theme.file} exists already. ${outcome}.`, action } });
  } else if (reply.status === 200) {
    /** @type {Session["theme"]} */
    const written = JSON.parse(reply.text).theme;
    ownRevision = written?.text === text ? written.revision : undefined;
    update({ message: { text: `Saved ${theme.file}.` } });
  } else {
    update({ message: { text: `The theme was not saved: ${reply.text}.` } });
  }
}
