// Graphviz's DOT, with one cluster for each frame. It marks no changes, and has an edge or a line for every tuple.

/** @import { Box, Catalogue, Edge, Scene, Settings } from "./picture.js" */

import { captionOf } from "./caption.js";
import { framesOf } from "./frame.js";
import { lookOf } from "./look.js";
import { boxColours, relationColour } from "./palette.js";
import { isSkolem, joinOpposites, sceneOf } from "./scene.js";
import { SHAPES } from "./shapes.js";

/** Several projected signatures multiply. A trace's states are always all there. */
const MAX_PROJECTIONS = 1000;
/** Graphviz gives up on a very wide node, and on a quoted string of 16 KiB. Both are in characters. */
const LINE_LENGTH = 200;
const PIECE_LENGTH = 1000;

const PLAIN = /^[\w$]{0,200}$/;
const SPECIAL = /[\\"&\p{Cc}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/gu;
/** @type {Record<string, string>} Graphviz expands both backslash sequences and HTML entities in labels. */
const SPELT = { "\\": "\\\\", '"': '\\"', "&": "&amp;", "\n": "\\\\n", "\r": "\\\\r", "\t": "\\\\t" };

/** @param {string} text */
const escaped = (text) => text.replace(SPECIAL, (each) => SPELT[each] ?? `\\\\u{${each.charCodeAt(0).toString(16)}}`);

/**
 * A label. A long one is a sum of strings.
 * @param {string[]} lines
 */
function quoted(lines) {
  if (lines.length === 1 && PLAIN.test(lines[0])) return `"${lines[0]}"`;
  const short = lines.some((line) => line.length > LINE_LENGTH)
    ? lines.flatMap((line) => line.match(new RegExp(`.{1,${LINE_LENGTH}}`, "gsu")) ?? "")
    : lines;
  let [text, start] = ['"', 0];
  for (const [at, line] of short.entries()) {
    if (text.length - start > PIECE_LENGTH) start = (text += '" + "').length;
    text += (at ? "\\n" : "") + escaped(line);
  }
  return `${text}"`;
}

/**
 * @param {Catalogue} catalogue
 * @param {Settings} settings
 * @param {string} title
 */
export function dotOfInstance(catalogue, settings, title) {
  const look = lookOf(catalogue, settings);
  const { scale, asAlloy } = look;
  const limit = MAX_PROJECTIONS * catalogue.instance.states.length;
  const frames = framesOf(catalogue, settings.projection, limit + 1);
  const titles = frames.splice(limit).length ? [title, `Only the first ${limit} frames are drawn.`] : [title];
  const font = `fontname=Helvetica${scale === 1 ? "" : `, fontsize=${Math.round(14 * scale)}`}`;
  let text = `digraph instance {\n  label=${quoted(titles)};\n  labelloc=t;\n  fontname=Helvetica;\n`;
  text += `  node [shape=box, style="rounded,filled", ${font}];\n  edge [${font}];\n`;
  for (const [index, frame] of frames.entries()) {
    const scene = sceneOf(catalogue, settings, frame);
    if (!settings.literal) joinOpposites(scene);
    const { place, step } = captionOf(look, frame, scene);
    const statements = statementsOf(scene, `s${index}`, asAlloy);
    if (!place) {
      for (const statement of statements) text += `  ${statement};\n`;
      continue;
    }
    // Graphviz draws nothing for a cluster with no nodes.
    if (!statements.length) statements.push(`s${index} [style=invis, label=""]`);
    text += `  subgraph cluster_${index} {\n    label=${quoted(step ? [place, step] : [place])};\n`;
    text += `    ${statements.join(";\n    ")};\n  }\n`;
  }
  return `${text}}\n`;
}

/**
 * @param {Scene} scene
 * @param {string} prefix
 * @param {boolean} asAlloy
 */
function statementsOf({ boxes, edges }, prefix, asAlloy) {
  /** @type {Map<string, string>} */
  const names = new Map();
  const statements = [];
  for (const box of boxes.values()) {
    names.set(box.id, `${prefix}_${names.size}`);
    statements.push(`${names.get(box.id)} [${nodeAttributes(box, asAlloy)}]`);
  }
  for (const edge of edges.values()) {
    const [from, to] = [names.get(edge.from), names.get(edge.to)];
    const [arrow, attributes] = [edge.part.backwards ? `${to} -> ${from}` : `${from} -> ${to}`, edgeAttributes(edge)];
    for (const { columns, trailing = [] } of edge.values) {
      const others = columns.concat(trailing).join(", ");
      statements.push(`${arrow} [label=${quoted([edge.part.label + (others && `[${others}]`)])}, ${attributes}]`);
    }
  }
  return statements;
}

/**
 * @param {Box} box
 * @param {boolean} asAlloy Whether an attribute's values share a line.
 */
function nodeAttributes({ name, tags, attributes, colour, shape, style }, asAlloy) {
  const marks = tags.map(({ relation, text }) => ({ relation, text: `(${text})` }));
  for (const { relation, label, values } of attributes) {
    const texts = values.map(({ columns }) => columns.join(" -> "));
    for (const text of asAlloy ? [texts.join(", ")] : texts)
      marks.push({ relation, text: (label && `${label}: `) + text });
  }
  const lines = marks.sort((a, b) => a.relation.rank - b.relation.rank).map(({ text }) => text);
  const { fill, ink } = boxColours(colour);
  let text = `label=${quoted([name.stem + name.number, ...lines])}, fillcolor="${fill}"`;
  if (typeof colour === "string") text += `, fontcolor="${ink}"`;
  if (shape !== "Box") text += `, shape=${SHAPES[shape].dot}`;
  if (shape !== "Box" || style !== "Solid") {
    text += `, style="${shape === "Box" ? "rounded," : ""}filled,${style.toLowerCase()}"`;
  }
  return marks.some(isSkolem) ? `${text}, penwidth=2.5` : text;
}

/** @param {Edge} edge */
function edgeAttributes(edge) {
  const { stroke, style = isSkolem(edge) ? "Dashed" : "", backwards, constrains, weight } = edge.part;
  const colour = relationColour(edge.relation, stroke);
  let text = `color="${colour}", fontcolor="${colour}"`;
  if (style) text += `, style=${style.toLowerCase()}`;
  if (edge.bothWays || backwards) text += `, dir=${edge.bothWays ? "both" : "back"}`;
  if (!constrains) text += ", constraint=false";
  return weight ? `${text}, weight=${weight + 1}` : text;
}
