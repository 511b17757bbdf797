// What a result says besides its instances: diagnostics, regions of configurations, and why there is no instance.

/** @import { Conflict, Diagnostic, Excerpt, Instance, Result } from "./result.js" */

import { START, app, update } from "./app.js";
import { button, html } from "./dom.js";
import { baseName, lengthsText, nounOf, verdictText } from "./header.js";

/** @param {{ file: string, line: number, column: number }} place */
const where = ({ file, line, column }) =>
  html("code", { title: file }, baseName(file) + (line ? `:${line}:${column}` : ""));

/** @param {Result | undefined} result */
export function notes(result) {
  const diagnostics = [...(app.session?.diagnostics ?? []), ...(result?.diagnostics ?? [])];
  return [
    ...diagnostics.map(diagnostic),
    result && earlyStop(result),
    result && reached(result),
    result?.dead_end && deadEnd(result.dead_end),
    result?.inductive && induction(result.instances[app.instance]),
    result && certificate(result),
    result?.regions && regions(result, result.regions),
  ];
}

/**
 * With no instance, `explanation` gives the reason.
 * @param {Result} result
 */
function earlyStop({ instances, shortest, stop, reason }) {
  if (instances.length === 0 || (shortest !== false && !stop)) return undefined;
  const what = shortest === false ? "The trace is not known to be the shortest" : "The search stopped early";
  const why = reason ?? stop;
  return html("div", { class: "diagnostic note" }, html("b", {}, "note"), " ", why ? `${what}: ${why}.` : `${what}.`);
}

/**
 * The scopes and lengths that were ruled out on the way to a verdict other than unsat.
 * @param {Result} result
 */
function reached(result) {
  const { verdict, sweep, scope } = result;
  if (verdict === "unsat") return undefined;
  const [noun, lengths] = [nounOf(result), lengthsText(result)];
  const sentences = [];
  if (sweep) {
    const [first, ...later] = sweep.covered;
    if (first)
      sentences.push(later.length ? `No ${noun} from “${first}” to “${later.at(-1)}”.` : `No ${noun} “${first}”.`);
    if (verdict === "sat") sentences.push(`The first ${noun} is “${scope}”.`);
    else sentences.push(scope === sweep.range ? "The rest is not covered." : `Not covered from “${scope}” on.`);
  }
  if (lengths) {
    const subject = verdict === "sat" ? "The other configurations have no" : sweep ? "There it has no" : "No";
    sentences.push(`${subject} ${noun} ${lengths}.`);
  }
  return (
    sentences.length > 0 && html("div", { class: "diagnostic note" }, html("b", {}, "note"), " ", sentences.join(" "))
  );
}

/** @param {Instance} path */
function deadEnd({ states }) {
  const toggle = () => update({ ...START, instance: app.instance, deadEnd: !app.deadEnd });
  return html(
    "div",
    { class: "diagnostic note" },
    button("Show the way to the dead end", toggle, { class: "quiet", "aria-pressed": String(app.deadEnd) }),
    app.deadEnd && ` State ${states.length - 1} has no successor, so this is no trace.`,
  );
}

/** @param {Instance | undefined} instance */
function induction(instance) {
  if (!instance) return undefined;
  const text =
    instance.states.length === 1
      ? "This initial state breaks the invariant."
      : "State 0 meets the invariant and state 1 breaks it. State 0 may be unreachable.";
  return html("div", { class: "diagnostic note" }, html("b", {}, "note"), " ", text);
}

/** @param {Result} result */
function certificate({ certified, certificate, verdict }) {
  if (!certificate) return undefined;
  if (!certified) {
    return html("div", { class: "diagnostic warning" }, html("b", {}, "not certified"), ` ${certificate.reason}.`);
  }
  const { proofs, trusted, manifests } = certificate;
  const subject = verdict === "unsat" ? "this verdict" : "the configurations that have none";
  return html(
    "div",
    { class: "diagnostic note" },
    html("b", {}, "certified"),
    ` ${proofs === 1 ? "One checked LRAT proof backs" : `${proofs} checked LRAT proofs back`} ${subject}.`,
    html("div", { class: "hint" }, `Still trusted: ${trusted.map((name) => name.replaceAll("-", " ")).join(", ")}.`),
    manifests?.map((path) => html("div", { class: "hint" }, "Wrote ", html("code", {}, path))),
  );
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

/** @param {Diagnostic} each */
function diagnostic(each) {
  const more = each.notes?.map((note) => html("div", { class: "hint" }, note));
  return html(
    "div",
    { class: `diagnostic ${each.severity}` },
    html("b", {}, each.severity),
    " ",
    where(each),
    " ",
    each.message,
    more,
  );
}

/**
 * @param {Result} result
 * @param {NonNullable<Result["regions"]>} all
 */
function regions(result, all) {
  const words = { sat: nounOf(result), unsat: `no ${nounOf(result)}`, unknown: "undecided", error: "error" };
  const rows = all.map(({ condition, count, verdict, witness }) =>
    html(
      "tr",
      {},
      html("td", {}, html("code", {}, condition)),
      html("td", {}, count),
      html(
        "td",
        {},
        witness === undefined
          ? words[verdict]
          : button(`${words[verdict]} ${witness + 1}`, () => update({ ...START, instance: witness }), {
              class: "quiet",
              "aria-pressed": String(witness === app.instance),
            }),
      ),
    ),
  );
  const heading = html(
    "tr",
    {},
    ["When", "Configurations", "Result"].map((title) => html("th", { scope: "col" }, title)),
  );
  const family = result.configurations;
  const summary =
    family &&
    html(
      "caption",
      {},
      `${family.count} of ${family.total} configurations have ${result.kind === "run" ? "an" : "a"} ${nounOf(result)}: `,
      html("code", {}, family.condition),
      family.expect && family.unexpected && [". Against expectation: ", html("code", {}, family.unexpected)],
    );
  return html("table", { class: "regions" }, summary, heading, rows);
}

/**
 * Stands where the picture would be.
 * @param {Result | undefined} result
 */
export function explanation(result) {
  const { session } = app;
  const waiting = session?.running
    ? "Solving…"
    : session?.commands.length === 0
      ? "The model has errors. It runs again when you save it."
      : "Nothing has run.";
  if (!result) return html("p", { class: "placeholder" }, waiting);
  return html(
    "div",
    { class: "explanation" },
    html("h3", {}, verdictText(result)),
    result.reason && html("p", {}, result.reason),
    result.core && html("p", {}, `Together, these rule out every ${nounOf(result)}:`),
    result.core?.map(excerpt),
    result.conflict && conflict(result.conflict),
    result.invariant && invariant(result.kind, result.invariant),
  );
}
