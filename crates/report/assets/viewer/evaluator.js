// Expressions and their values: asked of the server on a live page, or saved with the result.

/** @import { Evaluation, Result, Value } from "./result.js" */

import { app } from "./app.js";
import { html, refill } from "./dom.js";
import { evaluate } from "./live.js";

/** @param {Value} value */
function valueText({ boolean, integer, tuples, error }) {
  return tuples ? `{${tuples.map((tuple) => tuple.join("->")).join(", ")}}` : String(error ?? integer ?? boolean);
}

export class Evaluator {
  /** @type {Evaluation[]} */
  #asked = [];
  /** @type {Evaluation[]} */
  #saved = [];
  /** @type {string[]} */
  #history = [];
  #recalled = 0;
  /** @type {number | undefined} The run that `#asked` belongs to. */
  #run;
  #isTrace = false;
  #log = html("div", { class: "log", "aria-live": "polite" });
  #input = html("input", {
    placeholder: "Evaluate an expression or a formula",
    "aria-label": "Expression",
    spellcheck: "false",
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
    if (this.#run !== app.session?.run) this.#asked = [];
    this.#run = app.session?.run;
    this.#saved = result?.evaluations ?? [];
    const instance = app.candidate === undefined && !app.deadEnd ? result?.instances[app.instance] : undefined;
    this.#isTrace = typeof instance?.loop === "number" || (instance?.states.length ?? 0) > 1;
    this.#input.hidden = !app.session;
    this.element.hidden = !instance || !(app.session || this.#saved.length);
    this.#list();
  }

  #list() {
    const entries = [...this.#saved, ...this.#asked].filter(({ instance }) => instance === app.instance);
    refill(
      this.#log,
      entries.map((entry) =>
        html(
          "div",
          {},
          html("span", { class: "hint" }, entry.expression, this.#isTrace && ` in state ${entry.state}`, " = "),
          html("output", { class: entry.error === undefined ? undefined : "failed" }, valueText(entry)),
        ),
      ),
    );
    this.#log.scrollTop = this.#log.scrollHeight;
  }

  /** @param {KeyboardEvent} event */
  async #press(event) {
    const expression = this.#input.value.trim();
    if (event.key === "ArrowUp" || event.key === "ArrowDown") {
      event.preventDefault();
      this.#recalled = Math.max(0, Math.min(this.#history.length, this.#recalled + (event.key === "ArrowUp" ? -1 : 1)));
      this.#input.value = this.#history[this.#recalled] ?? "";
    } else if (event.key === "Enter" && expression) {
      this.#recalled = this.#history.push(expression);
      this.#input.value = "";
      const [question, asked] = [{ expression, instance: app.instance, state: app.state }, this.#asked];
      asked.push({ ...question, ...(await evaluate(question)) });
      this.#list();
    }
  }
}
