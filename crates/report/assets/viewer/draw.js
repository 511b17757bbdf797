// Draws boxes and edges as SVG that looks the same outside the page.

/** @import { Box, Edge, Mark } from "./picture.js" */
/** @import { Path } from "./edge-path.js" */

import { svg } from "./dom.js";
import { LABEL, LINE, PADDING, TAG, TITLE, boxShape, clip, labelWidth, signed } from "./measure.js";
import { boxColours, relationColour, theme } from "./palette.js";

/**
 * @param {{ size: number, weight: number }} font
 * @param {number} x
 * @param {number} middle
 * @param {string} fill
 */
const lettering = ({ size, weight }, x, middle, fill) => ({
  x,
  y: middle + size * 0.36,
  "font-size": size,
  "font-weight": weight,
  fill,
});

/**
 * A box around the origin.
 * @param {Box} box
 */
export function drawBox(box) {
  const { width, height, tagRows } = boxShape(box);
  const { ink, faint, paper, addedWash, added, removed } = theme();
  const { fill, stroke } = boxColours(box.colour);
  const outline = { x: -width / 2, y: -height / 2, width, height, rx: 8 };
  const skolem = box.tags.find(
    ({ relation, change }) => change !== "removed" && !["subset", "field"].includes(relation.kind),
  );
  const gone = box.change === "removed";
  const [, stem, number] = /** @type {string[]} */ (/^(.*?)(\$\d+)?$/s.exec(clip(signed(box.atom, box.change))));

  let top = -height / 2 + PADDING.y;
  /** @param {number} rowHeight */
  const nextRow = (rowHeight) => (top += rowHeight) - rowHeight / 2;
  return svg(
    "g",
    {
      class: "box",
      "data-id": box.id,
      "data-atom": box.atom,
      "data-change": box.change,
      opacity: gone ? 0.6 : undefined,
    },
    svg("title", {}, box.atom),
    box.change === "added" && svg("rect", { ...outline, fill: "none", stroke: addedWash, "stroke-width": 11 }),
    svg("rect", {
      ...outline,
      fill: gone ? paper : fill,
      stroke: gone ? removed : skolem ? relationColour(skolem.relation) : box.change ? added : stroke,
      "stroke-width": skolem ? 2.2 : 1.2,
      "stroke-dasharray": gone ? "4 3" : undefined,
    }),
    svg(
      "text",
      { ...lettering(TITLE, 0, nextRow(TITLE.height), ink), "text-anchor": "middle" },
      stem,
      number && svg("tspan", { fill: faint, "font-weight": 500 }, number),
    ),
    tagRows.flatMap((row) => {
      const middle = nextRow(TAG.height + TAG.gap);
      let left = -row.width / 2 - TAG.gap;
      return row.tags.map(({ tag, width }) => drawTag(tag, (left += width + TAG.gap) - width, middle, width));
    }),
    box.lines.map((line) => drawLine(line, width, nextRow(LINE.height))),
  );
}

/**
 * A skolem's tag is solid, and any other is an outline.
 * @param {Mark} tag
 * @param {number} x
 * @param {number} middle
 * @param {number} width
 */
function drawTag({ relation, text, change }, x, middle, width) {
  const { paper, faint, addedWash } = theme();
  const colour = change ? theme()[change] : relationColour(relation);
  const solid = change !== "removed" && !["subset", "field"].includes(relation.kind);
  return svg(
    "g",
    { class: "tag", "data-kind": relation.kind, "data-change": change },
    svg("rect", {
      x,
      y: middle - TAG.height / 2,
      width,
      height: TAG.height,
      rx: TAG.height / 2,
      fill: solid ? colour : change === "added" ? addedWash : paper,
      stroke: solid || change ? colour : faint,
      "stroke-width": 0.8,
      "stroke-dasharray": change === "removed" ? "3 2" : undefined,
    }),
    svg(
      "text",
      { ...lettering(TAG, x + width / 2, middle, solid ? paper : colour), "text-anchor": "middle" },
      clip(signed(text, change)),
    ),
  );
}

/**
 * @param {Mark} line
 * @param {number} width The box's.
 * @param {number} middle
 */
function drawLine({ relation, text, change }, width, middle) {
  const { ink, addedWash, removed } = theme();
  const colour = change === "removed" || relation.kind === "counterexample" ? removed : ink;
  const wash = { x: 5 - width / 2, y: middle - LINE.height / 2, width: width - 10, height: LINE.height, rx: 3 };
  return svg(
    "g",
    { class: "line", "data-change": change },
    change === "added" && svg("rect", { ...wash, fill: addedWash }),
    svg("text", lettering(LINE, PADDING.x - width / 2, middle, colour), clip(signed(text, change))),
  );
}

/**
 * The line and the label come apart, so that all labels can lie above all lines. `follow` puts both on a path.
 * @param {Edge} edge
 */
export function drawEdge(edge) {
  const { paper, addedWash, removed } = theme();
  const gone = edge.change === "removed";
  const colour = gone ? removed : relationColour(edge.relation);
  const isField = edge.relation.kind === "field";
  const halo = edge.change === "added" && svg("path", { fill: "none", stroke: addedWash, "stroke-width": 8 });
  const stroke = svg("path", {
    fill: "none",
    stroke: colour,
    "stroke-width": isField ? 1.4 : 2.2,
    "stroke-dasharray": gone ? "2 4" : isField ? undefined : "7 3",
  });
  const heads = svg("path", { fill: colour });
  const data = { "data-relation": edge.relation.key, "data-change": edge.change, opacity: gone ? 0.7 : undefined };
  const line = svg("g", { class: "edge", ...data }, halo, stroke, heads);
  const width = labelWidth(edge);
  const label = svg(
    "g",
    { class: "label", ...data },
    svg("rect", {
      x: -width / 2,
      y: -LABEL.height / 2,
      width,
      height: LABEL.height,
      rx: 4,
      fill: halo ? addedWash : paper,
      "fill-opacity": 0.92,
    }),
    svg("text", { ...lettering(LABEL, 0, 0, colour), "text-anchor": "middle" }, clip(signed(edge.label, edge.change))),
  );
  /** @param {Path} path */
  const follow = (path) => {
    if (halo) halo.setAttribute("d", path.line);
    stroke.setAttribute("d", path.line);
    heads.setAttribute("d", path.heads);
    label.setAttribute("transform", `translate(${path.label.x.toFixed(1)} ${path.label.y.toFixed(1)})`);
  };
  return { line, label, follow };
}
