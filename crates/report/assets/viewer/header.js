// The top bar: the command, its verdict, the instance, and the kind of view.

/** @import { Command, Result } from "./result.js" */

import { START, app, shown, update } from "./app.js";
import { button, html, select } from "./dom.js";
import { cancel, explore, run } from "./live.js";

const STOPS = {
  timeout: "out of time",
  cancelled: "cancelled",
  memory: "out of memory",
  work: "out of work allowed",
  "gave-up": "the solver gave up",
};

const ACTIVITIES = {
  verdict: "Solving",
  replay: "Finding the instances again",
  instance: "Looking for another",
  core: "Finding a core",
};

/** The width at which the style sheet lays the side panel over the picture. */
export const isNarrow = matchMedia("(max-width: 720px)");
export const isPanelOpen = () => app.panel ?? !isNarrow.matches;

/** @param {Command} command */
const describe = ({ kind, name, scope }) => `${kind} ${name} ${scope ?? ""}`.trim();
/** @param {string} path */
export const baseName = (path) => path.split(/[\\/]/).at(-1) ?? path;
/** @param {Result} result */
export const nounOf = ({ kind, inductive }) =>
  kind === "run" ? "instance" : inductive ? "counterexample to induction" : "counterexample";
/** @param {Result} result */
const moodOf = ({ status }) => (status === "pass" ? "good" : status === "undecided" ? "undecided" : "bad");

/** @param {Result | undefined} result */
export function header(result) {
  const { session } = app;
  const dark = document.documentElement.dataset.theme === "dark";
  const file = session?.file ?? result?.file ?? "";
  return [
    button("Side panel", () => update({ panel: !isPanelOpen() }), {
      text: "☰",
      disabled: !shown(),
      "aria-expanded": String(isPanelOpen()),
      "aria-controls": "legend",
    }),
    html("h1", { title: file }, baseName(file) || "tombac"),
    commandPicker(),
    // Each has a place of its own, or the second half of a double click would undo the first.
    session &&
      html(
        "div",
        { class: "running" },
        button("Run", () => run(session.selected), {
          class: "primary",
          disabled: session.activity === "verdict" || !session.commands.length,
        }),
        button("Cancel", cancel, { disabled: !session.activity }),
      ),
    html("span", { class: "status", role: "status" }, status(result)),
    result && result.instances.length > 0 && pager(result),
    html(
      "div",
      { class: "switch" },
      button("Graph", () => update({ view: "graph" }), { "aria-pressed": String(app.view === "graph") }),
      button("Table", () => update({ view: "table" }), { "aria-pressed": String(app.view === "table") }),
    ),
    button("Switch between light and dark", () => update({ scheme: dark ? "light" : "dark" }), {
      text: "◐",
      class: "scheme",
    }),
  ];
}

function commandPicker() {
  const { session, results } = app;
  if (session) {
    return (
      session.commands.length > 0 &&
      select(
        "Command",
        session.commands.map((command) => [command.index, describe(command)]),
        session.selected,
        run,
      )
    );
  }
  const manyFiles = results.some(({ file }) => file !== results[0].file);
  const marks = { good: "✓", bad: "✗", undecided: "?" };
  /** @type {[number, string][]} */
  const options = results.map((result, index) => [
    index,
    `${marks[moodOf(result)]} ${manyFiles ? `${baseName(result.file)}: ` : ""}${describe(result)}`,
  ]);
  return results.length > 0 && select("Command", options, app.command, (command) => update({ command, ...START }));
}

/** @param {Result} result */
export function lengthsText({ unbounded, no_trace_up_to: steps }) {
  if (steps === undefined) return unbounded ? "for traces of any length" : "";
  return `up to ${steps} ${steps === 1 ? "step" : "steps"}`;
}

/** @param {Result} result */
export function verdictText(result) {
  const noun = nounOf(result);
  if (result.verdict === "unknown") return result.stop ? `Undecided: ${STOPS[result.stop]}` : "Undecided";
  if (result.verdict === "error") return result.status === "internal" ? "Internal error" : "Error";
  const none =
    result.inductive && !result.configurations
      ? "The invariant is inductive in this scope"
      : [`No ${noun} in this scope`, lengthsText(result)].filter(Boolean).join(", ");
  const found = result.verdict === "sat" ? `${noun[0].toUpperCase()}${noun.slice(1)} found` : none;
  const family = result.configurations;
  const answer = family && result.verdict === "sat" ? `${found} in ${family.count} of ${family.total}` : found;
  return (family?.expect ?? result.expect) === undefined
    ? answer
    : `${answer}, ${result.as_expected ? "as expected" : "against expectation"}`;
}

/** @param {Result | undefined} result */
function status(result) {
  if (!app.connected) return [html("span", { class: "verdict bad" }, "The server has stopped")];
  const activity = app.session?.activity;
  const busy = activity && [
    html("span", { class: "verdict busy" }, ACTIVITIES[activity]),
    // It changes too often to be read aloud.
    html(
      "span",
      { class: "hint", "aria-hidden": "true" },
      activity !== "core" && app.progress !== "solving" && app.progress,
    ),
  ];
  if (!result) return busy || [];
  return [
    html("span", { class: `verdict ${moodOf(result)}` }, verdictText(result)),
    result.certified !== undefined &&
      html(
        "span",
        { class: `verdict ${result.certified ? "good" : "undecided"}` },
        result.certified ? "Certified" : "Not certified",
      ),
    ...(busy || [
      html("span", { class: app.session?.notice ? "notice" : "hint" }, app.session?.notice || effort(result)),
    ]),
  ];
}

/** @param {Result} result */
function effort({ translate_ms, solve_ms, certify_ms = 0, candidates_tried: tried }) {
  const time = translate_ms + solve_ms + certify_ms;
  const duration = time < 1000 ? `${Math.ceil(time)} ms` : `${(time / 1000).toFixed(1)} s`;
  return tried ? `${duration}, ${tried} ${tried === 1 ? "candidate" : "candidates"}` : duration;
}

/** @param {Result} result */
function pager({ instances }) {
  const { session, instance } = app;
  const atEnd = instance >= instances.length - 1;
  /** @param {number} index */
  const show = (index) => update({ ...START, instance: index });
  return (
    (session || instances.length > 1) &&
    html(
      "div",
      { class: "pager" },
      button("Previous instance", () => show(Math.min(instance, instances.length) - 1), {
        text: "‹",
        disabled: instance === 0,
      }),
      html("span", {}, `${instance + 1} of ${session?.activity === "replay" ? "…" : instances.length}`),
      button("Next instance", () => (atEnd ? explore("instance") : show(instance + 1)), {
        text: session ? "Next ›" : "›",
        disabled: atEnd && (!session || session.running),
      }),
    )
  );
}
