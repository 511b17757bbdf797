// The top bar: the command, its verdict, the instance, and the kind of view.

/** @import { Command, Result } from "./result.js" */

import { START, app, update } from "./app.js";
import { button, html, select } from "./dom.js";
import { cancel, explore, run } from "./live.js";

const STOPS = {
  timeout: "out of time",
  cancelled: "cancelled",
  memory: "out of memory",
  work: "out of work allowed",
  "gave-up": "the solver gave up",
};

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
  const switchTheme = () => {
    document.documentElement.dataset.theme = dark ? "light" : "dark";
    update();
  };
  const file = session?.file ?? result?.file ?? "";
  return [
    html("h1", { title: file }, baseName(file) || "tombac"),
    commandPicker(),
    session &&
      (session.running
        ? button("Cancel", cancel)
        : button("Run", () => run(session.selected), { class: "primary", disabled: !session.commands.length })),
    html("span", { class: "status", role: "status" }, status(result)),
    result && result.instances.length > 0 && pager(result),
    html(
      "div",
      { class: "switch" },
      button("Graph", () => update({ view: "graph" }), { "aria-pressed": String(app.view === "graph") }),
      button("Table", () => update({ view: "table" }), { "aria-pressed": String(app.view === "table") }),
    ),
    button("Switch between light and dark", switchTheme, { text: "◐" }),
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
  const none = [`No ${noun} in this scope`, lengthsText(result)].filter(Boolean).join(", ");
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
  if (app.session?.running) return [html("span", { class: "verdict busy" }, "Solving")];
  if (!result) return [];
  const time = result.translate_ms + result.solve_ms + (result.certify_ms ?? 0);
  return [
    html("span", { class: `verdict ${moodOf(result)}` }, verdictText(result)),
    result.certified !== undefined &&
      html(
        "span",
        { class: `verdict ${result.certified ? "good" : "undecided"}` },
        result.certified ? "Certified" : "Not certified",
      ),
    html(
      "span",
      { class: "hint" },
      app.session?.notice || (time < 1000 ? `${Math.ceil(time)} ms` : `${(time / 1000).toFixed(1)} s`),
    ),
  ];
}

/** @param {Result} result */
function pager({ instances }) {
  const { session, instance } = app;
  const atEnd = instance === instances.length - 1;
  /** @param {number} index */
  const show = (index) => update({ ...START, instance: index });
  return (
    (session || instances.length > 1) &&
    html(
      "div",
      { class: "pager" },
      button("Previous instance", () => show(instance - 1), { text: "‹", disabled: instance === 0 }),
      html("span", {}, `${instance + 1} of ${instances.length}`),
      button("Next instance", () => (atEnd ? explore("instance") : show(instance + 1)), {
        text: session ? "Next ›" : "›",
        disabled: atEnd && (!session || session.running),
      }),
    )
  );
}
