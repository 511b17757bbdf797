// The bars under the picture: the trace, each projection, a search's candidates, and what changed.

/** @import { Shown } from "./app.js" */
/** @import { Look } from "./look.js" */
/** @import { Instance, Result } from "./result.js" */

import { MAX_TIME, app, chosen, momentOf, place, shown, update } from "./app.js";
import { nameInText, stepName } from "./caption.js";
import { button, html, select } from "./dom.js";
import { comparer, projectedSorts, viewOf } from "./frame.js";
import { explore } from "./live.js";
import { lookOf } from "./look.js";
import { signed } from "./measure.js";

const MAX_CHANGES = 40;

/** @type {(title: string, ...children: Parameters<typeof html>[2][]) => HTMLElement} */
const bar = (title, ...children) =>
  html("div", { class: "bar", "data-bar": title }, html("h2", {}, title), ...children);

/**
 * @param {Result} result
 * @param {Shown} view
 */
export function timeline(result, view) {
  const { instance } = view.catalogue;
  const isTrace = instance.loop !== null || instance.states.length > 1;
  const moves = isTrace || projectedSorts(view.catalogue, view.frame.projection).some(({ sort }) => sort.ordered);
  return [searchBar(result), ...projectionBars(view), isTrace && traceBar(view), moves && changesBar(view)];
}

/**
 * Moves along the trace, or along the first projection of a static instance.
 * @param {1 | -1} direction
 */
export function step(direction) {
  const view = shown();
  if (!view) return;
  const { states, loop } = view.catalogue.instance;
  const [projected] = projectedSorts(view.catalogue, view.frame.projection);
  const time = view.moment.time + direction;
  if (states.length === 1 && projected) {
    if (projected.sort.atoms[projected.index + direction])
      project(projected.sort.signature.name, projected.index + direction);
  } else if (time >= 0 && time < (loop === null ? states.length : MAX_TIME)) update({ time });
}

/**
 * @param {string} name
 * @param {number} index
 */
function project(name, index) {
  app.settings.projection.set(name, index);
  update();
}

/**
 * The line that leaves a state, with the name of that step if it has one.
 * @param {Look} look
 * @param {number} state
 * @param {boolean} isTaken Whether it led to the state in view.
 */
function stepLine(look, state, isTaken) {
  const { states, loop, steps } = look.catalogue.instance;
  const [label, { actions = [], more = false }] = [stepName(look, state), steps?.[state] ?? {}];
  const isLast = state === states.length - 1;
  const others = [...actions.slice(1).map(({ predicate }) => predicate), ...(more ? ["others"] : [])];
  const title = [label, isLast && `back to state ${loop}`, others.length > 0 && `also fits ${others.join(", ")}`];
  const attributes = { class: isLast ? "step closing" : "step", title: title.filter(Boolean).join("; ") };
  return html("span", { ...attributes, "data-taken": isTaken }, label, isLast && ` ↩ ${loop}`);
}

/**
 * A witness is drawn in one state only, so each has a way there.
 * @param {Instance} instance
 */
function witnessButtons({ witnesses = [] }) {
  return witnesses.map(({ name, state, time = state }) =>
    button(`${name} ${time === state ? "in state" : "at time"} ${time}`, () => update({ time }), { class: "quiet" }),
  );
}

/** @param {Shown} view */
function traceBar({ catalogue, moment }) {
  const { states, loop, steps } = catalogue.instance;
  const cameFrom = moment.time > 0 ? momentOf(catalogue.instance, moment.time - 1).state : undefined;
  const dots = states.map((_, state) => [
    button(`State ${state}`, () => update({ time: state }), {
      text: String(state),
      class: "dot",
      "aria-current": state === moment.state && "step",
    }),
    (state < states.length - 1 || (loop !== null && steps?.[state]?.label)) &&
      stepLine(lookOf(catalogue, app.settings), state, state === cameFrom),
  ]);
  const start = loop ?? states.length;
  const idle = app.session && !app.session.running && place();
  return bar(
    "Trace",
    html(
      "div",
      { class: "strip" },
      button("Previous state", () => step(-1), { text: "‹", disabled: moment.time === 0 }),
      html(
        "div",
        { class: "dots" },
        dots.slice(0, start).flat(),
        loop !== null &&
          html(
            "div",
            { class: "loop", title: `After state ${states.length - 1} comes state ${loop}, for ever` },
            dots.slice(start).flat().slice(0, -1),
          ),
        loop !== null && dots.at(-1)?.[1],
      ),
      button("Next state", () => step(1), { text: "›", disabled: loop === null && moment.state === states.length - 1 }),
    ),
    moment.lap > 0 &&
      html(
        "span",
        {
          class: "lap hint",
          title: `Lap ${moment.lap + 1} of the loop. Past operators and Fork count the earlier ones`,
        },
        `time ${moment.time}`,
      ),
    witnessButtons(catalogue.instance),
    app.session &&
      loop !== null &&
      html(
        "div",
        { class: "actions" },
        button("New configuration", () => explore("configuration"), {
          disabled: !idle,
          title: "A trace whose constant relations differ",
        }),
        button("New initial state", () => explore("initial"), {
          disabled: !idle,
          title: "The same constants, and another first state",
        }),
        button("Fork", () => explore("fork"), {
          disabled: !idle,
          title: "The same trace up to here, and another next state",
        }),
      ),
  );
}

/** @param {Shown} view */
function projectionBars({ catalogue, frame }) {
  const view = viewOf(catalogue, frame);
  // A tuple of projected atoms alone has no box to be drawn on.
  const holding = catalogue.relations.filter((relation) =>
    view.whole(relation).some((tuple) => !view.narrow(tuple).length),
  );
  return projectedSorts(catalogue, frame.projection).map(
    ({
      sort: {
        signature: { name },
        atoms,
      },
      index,
    }) =>
      bar(
        name,
        button(`Previous ${name}`, () => project(name, index - 1), { text: "‹", disabled: index === 0 }),
        select(
          `Atom of ${name}`,
          atoms.map((atom, at) => [at, atom]),
          index,
          (at) => project(name, at),
        ),
        button(`Next ${name}`, () => project(name, index + 1), { text: "›", disabled: index === atoms.length - 1 }),
        holding
          .filter((relation) => view.whole(relation).some((tuple) => tuple.includes(atoms[index])))
          .map(({ label }) => html("span", { class: "chip" }, label)),
      ),
  );
}

/** @param {Result} result */
function searchBar({ candidates, candidates_tried = 0, instances }) {
  if (!candidates?.length) return undefined;
  const { instance, candidate: inView } = chosen();
  const refuting = instance?.skolems.filter(({ counterexample }) => counterexample).map(({ name }) => name) ?? [];
  const omitted = candidates_tried - candidates.length - instances.length;
  return bar(
    "Search",
    html(
      "div",
      { class: "dots" },
      candidates.map((_, candidate) =>
        button(`Candidate ${candidate + 1}`, () => update({ candidate }), {
          text: String(candidate + 1),
          class: "dot rejected",
          "aria-current": candidate === inView && "step",
        }),
      ),
      instances.length > 0 &&
        button("Accepted", () => update({ candidate: undefined }), {
          text: "✓",
          class: "dot",
          "aria-current": inView === undefined && "step",
        }),
    ),
    html(
      "span",
      { class: "hint" },
      inView === undefined
        ? "This one has no counterexample."
        : `Candidate ${inView + 1} was rejected${refuting.length ? `: ${refuting.join(", ")} refutes it` : ""}.`,
      omitted > 0 && ` ${omitted} more were tried.`,
    ),
  );
}

/** @param {Shown} view */
function changesBar({ catalogue, frame, before }) {
  const rowsOf = comparer(catalogue, frame, before);
  const look = lookOf(catalogue, app.settings);
  const subjects = [
    ...catalogue.sorts.filter(({ signature }) => signature.var),
    ...catalogue.relations.filter((relation) => !look.hides(relation)),
  ];
  const unseen = catalogue.relations
    .filter((relation) => relation.kind !== "function" && look.hides(relation))
    .filter((relation) => rowsOf(relation).some(({ change }) => change));
  const changes = subjects.flatMap((subject) => {
    const name = "signature" in subject ? subject.signature.name : subject.label;
    return rowsOf(subject)
      .filter(({ change }) => change)
      .sort((a, b) => String(b.change).localeCompare(String(a.change)))
      .map(({ tuple, change }) =>
        html(
          "span",
          { class: "chip", "data-change": change },
          html("b", {}, signed(name, change)),
          ` ${tuple.map((atom) => nameInText(look, atom)).join("→")}`,
        ),
      );
  });
  const omissions = [
    changes.length > MAX_CHANGES && `and ${changes.length - MAX_CHANGES} more.`,
    unseen.length > 0 && `Hidden, and changed: ${unseen.map(({ label }) => label).join(", ")}.`,
  ].filter(Boolean);
  const hint = !before ? "This is the start." : omissions.join(" ") || (!changes.length && "Nothing changed.");
  return bar(
    "Changes",
    html("div", { class: "changes" }, changes.slice(0, MAX_CHANGES), hint && html("span", { class: "hint" }, hint)),
  );
}
