// The side panel: a key to the colours that also hides, projects and lays out.

/** @import { Shown } from "./app.js" */
/** @import { Mode, Relation, Sort } from "./picture.js" */

import { app, update } from "./app.js";
import { lookUp } from "./catalogue.js";
import { button, html, select } from "./dom.js";
import { modeOf } from "./frame.js";
import { boxColours, relationColour } from "./palette.js";

/** @param {Shown} shown */
export function legend({ catalogue, frame }) {
  const { settings } = app;
  const state = catalogue.instance.states[frame.state];
  /** @type {(title: string, rows: HTMLElement[]) => HTMLElement | false} */
  const section = (title, rows) => rows.length > 0 && html("section", {}, html("h2", {}, title), rows);
  /** @param {...Relation["kind"]} kinds */
  const relations = (...kinds) =>
    catalogue.relations
      .filter(({ kind }) => kinds.includes(kind))
      .map((relation) => {
        const shared = catalogue.relations.some((other) => other !== relation && other.label === relation.label);
        return relationRow(relation, shared ? relation.key : relation.label, relation.tuples(state).length);
      });
  const sorts = catalogue.sorts.filter(({ signature, depth }) => depth === 0 || signature.multiplicity !== "one");
  /** @type {(name: string, control: HTMLElement) => HTMLElement} */
  const option = (name, control) => html("div", { class: "row" }, html("span", { class: "name" }, name), control);
  return [
    section(
      "Signatures",
      sorts.map((sort) => sortRow(sort, lookUp(state.signatures, sort.signature.name).length)),
    ),
    section("Subsets", relations("subset")),
    section("Fields", relations("field")),
    section("Skolems", relations("skolem")),
    section("Counterexample", relations("counterexample")),
    app.view === "graph" &&
      section("Picture", [
        option(
          "Layout",
          select(
            "Layout",
            [
              ["auto", "automatic"],
              ["down", "downwards"],
              ["right", "rightwards"],
              ["force", "springs"],
            ],
            settings.layout,
            (layout) => update({ settings: { ...settings, layout } }),
          ),
        ),
        option(
          "Leaves",
          select(
            "Leaves",
            [
              ["auto", "automatic"],
              ["shared", "shared"],
              ["repeated", "repeated"],
            ],
            settings.leaves,
            (leaves) => update({ settings: { ...settings, leaves } }),
          ),
        ),
        option(
          "Atoms",
          select(
            "Atoms",
            [
              ["all", "all"],
              ["connected", "connected"],
              ["skolems", "from skolems"],
            ],
            settings.atoms,
            (atoms) => update({ settings: { ...settings, atoms } }),
          ),
        ),
      ]),
  ];
}

/**
 * @param {Sort} sort
 * @param {number} count
 */
function sortRow({ signature: { name, multiplicity }, depth, colour, atoms }, count) {
  const { hiddenSorts, projection } = app.settings;
  const toggle = () => {
    if (!hiddenSorts.delete(name)) hiddenSorts.add(name);
    update();
  };
  const project = () => {
    if (!projection.delete(name)) projection.set(name, 0);
    update();
  };
  const swatch = html("input", {
    type: "checkbox",
    class: "swatch",
    "aria-label": `Show ${name}`,
    checked: !hiddenSorts.has(name),
    onchange: toggle,
  });
  const { fill, stroke } = boxColours(colour < 0 ? undefined : colour);
  Object.assign(swatch.style, { backgroundColor: fill, color: stroke, marginLeft: `${depth * 12}px` });
  const projectable = depth === 0 && atoms.length > 0 && multiplicity !== "one";
  return html(
    "div",
    { class: "row", "data-off": hiddenSorts.has(name) || !count },
    html("label", { class: "name", title: name }, swatch, name, html("small", {}, String(count))),
    projectable &&
      button(`Project over ${name}`, project, {
        text: "project",
        class: "quiet",
        "aria-pressed": String(projection.has(name)),
      }),
  );
}

/**
 * @param {Relation} relation
 * @param {string} name
 * @param {number} count
 */
function relationRow(relation, name, count) {
  const mode = modeOf(app.settings, relation);
  const isSet = relation.columns.length === 1;
  /** @type {[Mode, string][]} */
  const options = isSet
    ? [["attribute", "tag"]]
    : [
        ["edge", "edge"],
        ["attribute", "attribute"],
      ];
  const key = html("span", { class: `key ${isSet ? "set" : mode} ${relation.kind}` });
  key.style.color = relationColour(relation);
  return html(
    "div",
    { class: "row", "data-off": mode === "hidden" || !count },
    html(
      "span",
      { class: "name", title: `${relation.key}: ${relation.columns.join(" -> ")}` },
      key,
      name,
      html("small", {}, String(count)),
    ),
    select(`Show ${relation.key} as`, [...options, ["hidden", "hidden"]], mode, (wanted) => {
      app.settings.modes.set(relation.key, wanted);
      update();
    }),
  );
}
