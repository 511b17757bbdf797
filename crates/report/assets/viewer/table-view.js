// The instance as one table for each relation.

/** @import { Atom } from "./result.js" */
/** @import { Catalogue, Frame, Relation, Settings } from "./picture.js" */

import { html } from "./dom.js";
import { comparer, projectedSorts } from "./frame.js";
import { lookOf } from "./look.js";
import { signed } from "./measure.js";
import { boxColours, relationColour } from "./palette.js";

/**
 * @param {Catalogue} catalogue
 * @param {Settings} settings
 * @param {Frame} frame
 * @param {Frame | undefined} before
 */
export function tableView(catalogue, settings, frame, before) {
  const rowsOf = comparer(catalogue, frame, before);
  const look = lookOf(catalogue, settings);
  const projected = projectedSorts(catalogue, frame.projection).map(({ sort }) => sort.signature.name);
  /** @type {(atom: Atom, text?: string) => HTMLElement} */
  const chip = (atom, text = atom) => {
    const element = html("span", { class: "chip" }, text);
    element.style.background = boxColours(catalogue.homes.get(atom)?.colour).fill;
    return element;
  };
  const sorts = catalogue.sorts.filter(
    ({ signature: { name, multiplicity }, depth }) =>
      look.type(name).visible && !projected.includes(name) && (depth === 0 || multiplicity !== "one"),
  );
  const signatures = sorts.map((sort) =>
    html(
      "tr",
      {},
      html("th", { scope: "row" }, "\u2003".repeat(sort.depth) + sort.signature.name),
      html(
        "td",
        {},
        rowsOf(sort).map(({ tuple: [atom], change }) =>
          html("span", { "data-change": change }, chip(atom, signed(atom, change))),
        ),
      ),
    ),
  );
  /** @param {Relation} relation */
  const table = (relation) => {
    const rows = rowsOf(relation);
    const columns = relation.columns.filter((column) => !projected.includes(column));
    const title = html(
      "h3",
      {},
      relation.key,
      html("small", {}, String(rows.filter(({ change }) => change !== "removed").length)),
    );
    title.style.color = relationColour(relation);
    const headed = rows.every(({ tuple }) => tuple.length === columns.length);
    const body = rows.map(({ tuple, change }) =>
      html(
        "tr",
        { "data-change": change },
        html("td", { class: "sign" }, signed("", change)),
        tuple.map((atom) => html("td", {}, chip(atom))),
      ),
    );
    const heading =
      headed &&
      html(
        "tr",
        {},
        html("td"),
        columns.map((column) => html("th", { scope: "col" }, column)),
      );
    return html(
      "section",
      { class: "card", "data-relation": relation.key },
      title,
      rows.length > 0 && html("table", {}, heading, body),
    );
  };
  return html(
    "div",
    { class: "tables" },
    html("section", { class: "card signatures" }, html("table", {}, signatures)),
    catalogue.relations.filter((relation) => !look.hides(relation)).map(table),
  );
}
