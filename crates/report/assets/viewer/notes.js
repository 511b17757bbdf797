// What stands above the picture: diagnostics, news of the session, and what a result says besides its instances.

/** @import { Child } from "./dom.js" */
/** @import { Diagnostic, Instance, Result } from "./result.js" */

import { START, app, chosen, update } from "./app.js";
import { button, html } from "./dom.js";
import { evidence, where } from "./explanation.js";
import { baseName, lengthsText, nounOf } from "./header.js";

/** @type {(label: string, ...children: (Child | Child[])[]) => HTMLElement} */
const labelled = (label, ...children) =>
  html("div", { class: "diagnostic note" }, html("b", {}, label), " ", ...children);

/**
 * Sets what a message has between backticks as code.
 * @param {string} text
 */
const prose = (text) => text.split(/(`[^`]*`)/).map((part, index) => (index % 2 ? html("code", {}, part) : part));

/** @param {Result | undefined} result */
export function notes(result) {
  const { session } = app;
  const { instance } = chosen();
  // A strict run repeats the model's warnings in its result.
  const all = [...(result?.diagnostics ?? []), ...(session?.diagnostics ?? [])];
  const diagnostics = new Map(all.map((it) => [JSON.stringify([it.file, it.line, it.column, it.message]), it]));
  const news = session?.announcement;
  const reasons = result && instance ? evidence(result) : [];
  return [
    news && news !== app.dismissed && message({ text: news }, () => update({ dismissed: news })),
    app.message && message(app.message, () => update({ message: undefined })),
    session?.storage_note && labelled("note", session.storage_note),
    session?.theme?.error && labelled("note", `${session.theme.file} cannot be read: ${session.theme.error}.`),
    result && earlyStop(result),
    // A candidate or a dead end has the place of the explanation.
    reasons.length > 0 && html("div", { class: "evidence" }, reasons),
    ...[...diagnostics.values()].map(diagnostic),
    result && reached(result),
    result?.dead_end && deadEnd(result.dead_end),
    result?.inductive && induction(result.instances[app.instance]),
    ...(instance?.omitted ?? []).map(({ name, reason }) =>
      labelled("note", prose(`\`${name}\` is not shown: ${reason}.`)),
    ),
    result && certificate(result),
    result?.coverage && coverage(result.coverage),
    result?.regions && regions(result, result.regions),
  ];
}

/**
 * @param {NonNullable<typeof app.message>} message
 * @param {() => void} dismiss
 */
function message({ text, action }, dismiss) {
  return html(
    "div",
    { class: "diagnostic news", role: "alert" },
    prose(text),
    action && button(action.name, action.act, { class: "quiet" }),
    button("Dismiss", dismiss, { class: "quiet" }),
  );
}

/**
 * With no verdict, `explanation` gives the reason.
 * @param {Result} result
 */
function earlyStop({ verdict, configurations, shortest, stop, reason }) {
  const why = reason ?? stop;
  const hasVerdict = verdict === "sat" || verdict === "unsat";
  if (chosen().instance ? shortest !== false && !why : !hasVerdict || !why) return undefined;
  const what =
    shortest === false
      ? "The trace is not known to be the shortest"
      : verdict === "error"
        ? "The search failed"
        : configurations
          ? "Some configurations are undecided"
          : "The search stopped early";
  return labelled("note", prose(why ? `${what}: ${why}.` : `${what}.`));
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
  return sentences.length > 0 && labelled("note", sentences.join(" "));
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
  return labelled("note", "The invariant is not inductive, though it may hold in every trace. ", text);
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

/** @param {Diagnostic} each */
function diagnostic(each) {
  return html(
    "div",
    { class: `diagnostic ${each.severity}` },
    html("b", {}, each.severity),
    " ",
    each.file && [where(each), " "],
    prose(each.message),
    each.severity === "warning" && each.code && html("code", { class: "name hint" }, ` [${each.code}]`),
    each.excerpt && html("pre", {}, each.excerpt),
    each.notes?.map((text) =>
      html("div", { class: "hint" }, prose(text.replace(each.file, () => baseName(each.file)))),
    ),
  );
}

/** @param {NonNullable<Result["coverage"]>} report */
function coverage({ no_instance: hasNoInstance, items }) {
  const never = { fact: "not needed", predicate: "never holds", action: "never happens" };
  const gaps = items.filter(({ status, implied }) => status !== "used" && !implied);
  if (hasNoInstance) return labelled("coverage", "The facts have no instance, so nothing is reached.");
  if (gaps.length === 0) return labelled("coverage", "Nothing is unused.");
  const rows = gaps.map((item) => {
    const finding = never[/** @type {keyof typeof never} */ (item.kind)] ?? "branch never taken";
    return html(
      "tr",
      {},
      html("td", {}, item.status === "never" ? finding : "undecided"),
      html("td", {}, where(item)),
      html("td", {}, html("code", {}, item.text), item.within && html("span", { class: "hint" }, ` in ${item.within}`)),
    );
  });
  const summary = html("summary", {}, html("b", {}, "coverage"), ` ${gaps.length} of ${items.length} parts to look at`);
  return html("details", { class: "diagnostic coverage", open: true }, summary, html("table", {}, rows));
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
