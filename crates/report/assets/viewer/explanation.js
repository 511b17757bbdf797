// Why a result has no instance: its core, the conflict in its data, or its invariant.

/** @import { Conflict, Excerpt, Result } from "./result.js" */

import { app } from "./app.js";
import { button, html } from "./dom.js";
import { baseName, nounOf, verdictText } from "./header.js";
import { findCore } from "./live.js";

/** @param {{ file: string, line: number, column: number }} place */
export const where = ({ file, line, column }) =>
  html("code", { title: file }, baseName(file) + (line ? `:${line}:${column}` : ""));

/**
 * Stands where the picture would be.
 * @param {Result | undefined} result
 */
export function explanation(result) {
  const { session } = app;
  if (result && session?.activity !== "replay") {
    const reason = result.verdict !== "unsat" && result.reason;
    const heading = html("h3", {}, verdictText(result));
    return html("div", { class: "explanation" }, heading, reason && html("p", {}, reason), evidence(result));
  }
  const waiting = result
    ? `Finding instance ${app.instance + 1} again…`
    : session?.running
      ? "Solving…"
      : session?.commands.length === 0
        ? "The model has errors. It runs again when you save it."
        : "Nothing has run.";
  return html("p", { class: "placeholder" }, waiting);
}

/** @param {Result} result */
export function evidence(result) {
  return [
    result.core && html("p", {}, `Together, these rule out every ${nounOf(result)}:`),
    result.core?.map(excerpt),
    coreSearch(result),
    result.conflict && conflict(result.conflict),
    result.invariant && invariant(result.kind, result.invariant),
  ]
    .flat()
    .filter(Boolean);
}

/** @param {Result} result */
function coreSearch({ verdict, configurations, core, diagnostics = [] }) {
  const { session } = app;
  if (!session || verdict !== "unsat" || configurations) return undefined;
  if (session.activity === "core") return html("p", { class: "hint" }, "Finding the constraints that are responsible…");
  /** @param {string} code */
  const has = (code) => diagnostics.some((each) => each.code === code);
  if (has("empty-core") || (core && !has("core-not-minimal"))) return undefined;
  const title = "A minimal set of constraints that is responsible";
  return html("p", {}, button(core ? "Find a minimal core" : "Find a core", findCore, { title }));
}

/** @param {Excerpt} each */
const excerpt = (each) => html("section", { class: "card" }, where(each), html("pre", {}, each.text));

/** @param {Conflict} conflict */
function conflict({ rows, constraints }) {
  const lines = rows.map(({ relation, tuple }) => `${relation} holds ${tuple.join(" -> ")}`);
  return [
    html("p", {}, "The given data has no instance. These are in conflict:"),
    lines.length > 0 && html("section", { class: "card" }, html("pre", {}, lines.join("\n"))),
    ...constraints.map(excerpt),
  ];
}

/**
 * @param {Result["kind"]} kind
 * @param {NonNullable<Result["invariant"]>} proved
 */
function invariant(kind, { formulas, sufficient, with_property: withProperty, reason }) {
  const claim = kind === "check" ? "the property" : "that the goal is not met";
  if (formulas.length === 0) {
    const alone = withProperty ? `The invariant is just ${claim}.` : `The facts on each state imply ${claim}.`;
    return html("p", {}, sufficient ? alone : `No invariant is shown: ${reason}.`);
  }
  const whole = withProperty ? `The invariant is ${claim}, and:` : "Invariant:";
  return [
    html("p", {}, sufficient ? whole : `Part of the invariant, as ${reason}:`),
    html("section", { class: "card" }, html("pre", {}, formulas.join("\n"))),
  ];
}
