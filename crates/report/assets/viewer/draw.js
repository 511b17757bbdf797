// Draws boxes and edges as SVG that needs no style sheet.

/** @import { Box, Edge, Mark, Point } from "./picture.js" */
/** @import { Path } from "./edge-path.js" */

import { markup } from "./markup.js";
import { LABEL, LINE, PADDING, TAG, TITLE, boxShape, clip, labelSize, signed } from "./measure.js";
import { boxColours, relationColour, scheme } from "./palette.js";
import { isSkolem } from "./scene.js";
import { figureOf } from "./shapes.js";

/** @type {Record<string, string>} */
const DASHES = { Dashed: "6 3", Dotted: "1.5 3" };
const BOLD_WIDTH = 2.8;

/**
 * @param {{ size: number, weight: number }} font
 * @param {number} x
 * @param {number} middle
 * @param {string} fill
 */
export const lettering = ({ size, weight }, x, middle, fill) => ({
  x,
  y: middle + size * 0.36,
  "font-size": size,
  "font-weight": weight,
  fill,
});

/** @param {Point} point */
export const translation = ({ x, y }) => `translate(${x.toFixed(1)} ${y.toFixed(1)})`;

/**
 * @param {Box} box
 * @param {Point} centre
 */
export function drawBox(box, centre) {
  const { text, drop, tagRows, ...size } = boxShape(box);
  const { paper, addedWash, added, removed } = scheme();
  const gone = box.change === "removed";
  const { fill, stroke } = boxColours(box.colour);
  const { ink, faint } = gone ? scheme() : boxColours(box.colour);
  const { tag, geometry, lines } = figureOf(box.shape, size);
  const skolem = box.tags.find((each) => each.change !== "removed" && isSkolem(each));
  const outline = gone ? removed : skolem ? relationColour(skolem.relation) : box.change ? added : stroke;
  const [name, { number }] = [clip(signed(box.name.stem + box.name.number, box.change)), box.name];
  const hasNumber = number !== "" && name.endsWith(number);

  let top = drop - text.height / 2 + PADDING.y;
  /** @param {number} rowHeight */
  const nextRow = (rowHeight) => (top += rowHeight) - rowHeight / 2;
  return markup(
    "g",
    {
      class: "box",
      "data-id": box.id,
      "data-atom": box.atom,
      "data-change": box.change,
      opacity: gone ? 0.6 : undefined,
      transform: translation(centre),
    },
    markup("title", {}, box.atom),
    box.change === "added" && markup(tag, { ...geometry, fill: "none", stroke: addedWash, "stroke-width": 11 }),
    markup(tag, {
      ...geometry,
      fill: gone ? paper : fill,
      stroke: outline,
      "stroke-width": box.style === "Bold" ? BOLD_WIDTH : skolem ? 2.2 : 1.2,
      "stroke-dasharray": gone ? "4 3" : DASHES[box.style],
    }),
    lines && markup("path", { d: lines, fill: "none", stroke: outline }),
    markup(
      "text",
      { ...lettering(TITLE, 0, nextRow(TITLE.height), ink), "text-anchor": "middle" },
      hasNumber ? [name.slice(0, -number.length), markup("tspan", { fill: faint, "font-weight": 400 }, number)] : name,
    ),
    tagRows.flatMap((row) => {
      const middle = nextRow(TAG.height + TAG.gap);
      let left = -row.width / 2 - TAG.gap;
      return row.tags.map(({ tag, width }) => drawTag(tag, (left += width + TAG.gap) - width, middle, width));
    }),
    box.lines.map((line) => drawLine(line, box, text.width, nextRow(LINE.height), ink)),
  );
}

/**
 * A skolem's tag is solid, and any other is an outline.
 * @param {Mark} tag
 * @param {number} x
 * @param {number} middle
 * @param {number} width
 */
function drawTag(tag, x, middle, width) {
  const { relation, text, change } = tag;
  const { paper, faint, addedWash } = scheme();
  const colour = change ? scheme()[change] : relation.kind === "function" ? scheme().ink : relationColour(relation);
  const solid = change !== "removed" && isSkolem(tag);
  return markup(
    "g",
    { class: "tag", "data-kind": relation.kind, "data-change": change },
    tag.fullText && markup("title", {}, tag.fullText),
    markup("rect", {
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
    markup(
      "text",
      { ...lettering(TAG, x + width / 2, middle, solid ? paper : colour), "text-anchor": "middle" },
      clip(signed(text, change)),
    ),
  );
}

/**
 * A line that is red or green gets its own ground, since the box may be of that colour too.
 * @param {Mark} line
 * @param {Box} box
 * @param {number} width That of the box's text.
 * @param {number} middle
 * @param {string} ink
 */
function drawLine({ relation, text, change }, { shape }, width, middle, ink) {
  const { addedWash, removed, paper } = scheme();
  const isRed = change === "removed" || relation.kind === "counterexample";
  const wash = { x: 7 - width / 2, y: middle - LINE.height / 2, width: width - 14, height: LINE.height, rx: 3 };
  const style = lettering(LINE, PADDING.x - width / 2, middle, isRed ? removed : change ? scheme().ink : ink);
  return markup(
    "g",
    { class: "line", "data-change": change },
    (change || isRed) && markup("rect", { ...wash, fill: change === "added" ? addedWash : paper }),
    markup("text", shape === "Box" ? style : { ...style, x: 0, "text-anchor": "middle" }, clip(signed(text, change))),
  );
}

/**
 * The line and the label come apart, so that all labels can lie above all lines.
 * @param {Edge} edge
 * @param {Path} path
 */
export function drawEdge(edge, path) {
  const { paper, addedWash, removed } = scheme();
  const { relation, part, change } = edge;
  const gone = change === "removed";
  const colour = gone ? removed : relationColour(relation, part.stroke);
  const data = { "data-relation": relation.key, "data-change": change, opacity: gone ? 0.7 : undefined };
  const line = markup(
    "g",
    { class: "edge", ...data },
    change === "added" && markup("path", { d: path.line, fill: "none", stroke: addedWash, "stroke-width": 8 }),
    markup("path", {
      d: path.line,
      fill: "none",
      stroke: colour,
      "stroke-width": part.style === "Bold" ? BOLD_WIDTH : isSkolem(edge) ? 2.2 : 1.4,
      "stroke-dasharray": gone ? "2 4" : DASHES[part.style ?? (isSkolem(edge) ? "Dashed" : "Solid")],
    }),
    markup("path", { d: path.heads, fill: colour }),
  );
  const { width, height } = labelSize(edge);
  const label = markup(
    "g",
    { class: "label", ...data, transform: translation(path.label) },
    edge.lines.flatMap(({ text, change: own }, row) => {
      const y = row * LABEL.height - height / 2;
      const ground = { x: -width / 2, y, width, height: LABEL.height, rx: 4, "fill-opacity": 0.92 };
      const style = lettering(LABEL, 0, y + LABEL.height / 2, own === "removed" ? removed : colour);
      return [
        markup("rect", { ...ground, fill: own === "added" ? addedWash : paper }),
        markup(
          "text",
          { ...style, "text-anchor": "middle", "data-change": change ? undefined : own },
          clip(signed(text, own)),
        ),
      ];
    }),
  );
  return { line, label };
}
