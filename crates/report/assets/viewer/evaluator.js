// Expressions and their values: asked of the server on a live page, or saved with the result.

/** @import { Evaluation, Result, Value } from "./result.js" */

import { app, place } from "./app.js";
import { button, html, patch } from "./dom.js";
import { evaluate } from "./live.js";

/** @typedef {Evaluation & { time?: number, pending?: AbortController }} Entry */

/** @param {Value} value */
function valueText({ boolean, integer, tuples, error }) {
  return tuples ? `{${tuples.map((tuple) => tuple.join("->")).join(", ")}}` : String(error ?? integer ?? boolean);
}

export class Evaluator {
  /** @type {Entry[]} */
  #asked = [];
  /** @type {Entry[]} */
  #saved = [];
  /** @type {string[]} */
  #history = [];
  #recalled = 0;
  /** The run that `#asked` belongs to. */
  #run = "";
  #isTrace = false;
  #log = html("div", { class: "log", "aria-live": "polite" });
  #input = html("input", {
    placeholder: "Evaluate an expression or a formula",
    "aria-label": "Expression",
    spellcheck: "false",
    autocapitalize: "off",
    onkeydown: (event) => this.#press(event),
  });
  element = html(
    "div",
    { class: "bar evaluator" },
    html("h2", {}, "Evaluate"),
    html("div", {}, this.#log, this.#input),
  );

  /** @param {Result | undefined} result */
  show(result) {
    const run = `${app.session?.server} ${app.session?.run}`;
    if (this.#run !== run) this.#asked = [];
    this.#run = run;
    this.#saved = result?.evaluations ?? [];
    const instance = place() && result?.instances[app.instance];
    this.#isTrace = typeof instance?.loop === "number" || (instance?.states.length ?? 0) > 1;
    this.#input.hidden = !app.session;
    // Hiding it for the moment that a save takes would take the keyboard from it.
    const isBetweenRuns = app.session?.running && !this.element.hidden;
    this.element.hidden = !(isBetweenRuns || (instance && (app.session || this.#saved.length)));
    this.#list();
  }

  #list() {
    const entries = [...this.#saved, ...this.#asked].filter(({ instance }) => instance === app.instance);
    const height = this.#log.scrollHeight;
    patch(
      this.#log,
      entries.map((entry) => this.#line(entry)),
    );
    if (this.#log.scrollHeight !== height) this.#log.scrollTop = this.#log.scrollHeight;
  }

  /** @param {Entry} entry */
  #line(entry) {
    const { expression, state, time = state, pending } = entry;
    const when = this.#isTrace && ` in state ${state}${time === state ? "" : ` at time ${time}`}`;
    return html(
      "div",
      {},
      html("span", { class: "hint" }, expression, when, " = "),
      pending
        ? html(
            "span",
            { class: "pending" },
            "evaluating… ",
            button("Stop", () => pending.abort(), { class: "quiet" }),
          )
        : html("output", { class: entry.error === undefined ? undefined : "failed" }, valueText(entry)),
    );
  }

  /** @param {KeyboardEvent} event */
  async #press(event) {
    const [expression, where] = [this.#input.value.trim(), place()];
    if (event.isComposing) return;
    if (event.key === "ArrowUp" || event.key === "ArrowDown") {
      event.preventDefault();
      this.#recalled = Math.max(0, Math.min(this.#history.length, this.#recalled + (event.key === "ArrowUp" ? -1 : 1)));
      this.#input.value = this.#history[this.#recalled] ?? "";
    } else if (event.key === "Escape") {
      this.#input.blur();
    } else if (event.key === "Enter" && expression && where) {
      this.#recalled = this.#history.push(expression);
      this.#input.value = "";
      const pending = new AbortController();
      /** @type {Entry} */
      const entry = { expression, ...where, pending };
      this.#asked.push(entry);
      this.#list();
      Object.assign(entry, await evaluate(expression, where, pending.signal), { pending: undefined });
      this.#list();
    }
  }
}
