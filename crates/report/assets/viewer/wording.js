// The lines of text in boxes and on edges. What has stayed, gone and come each get lines of their own.

/** @import { Change, Mark, Relation, Scene, Value } from "./picture.js" */

import { isSkolem } from "./scene.js";

const BOX = { length: 34, lines: 6 };
const EDGE = { length: 26, lines: 4 };
/** Skolems are named after their command, and such a long name would swell every box that has one. */
const LONG_STEM = /^\$.{20,}(?=_[^_]+$)/s;
/** @type {Change[]} */
const CHANGES = [undefined, "removed", "added"];

/** @param {Scene} scene */
export function writeLines({ boxes, edges }) {
  const tags = [...boxes.values()].flatMap((box) => box.tags.filter(isSkolem));
  const stems = new Set(tags.flatMap(({ text }) => LONG_STEM.exec(text) ?? []));
  /** @param {Mark} tag With two stems, shortened names could be alike. */
  const shortened = (tag) =>
    stems.size === 1 && isSkolem(tag) && LONG_STEM.test(tag.text)
      ? { ...tag, text: tag.text.replace(LONG_STEM, "$$…"), fullText: tag.text }
      : tag;
  for (const box of boxes.values()) {
    box.tags = box.tags.map(shortened);
    box.lines = box.attributes.flatMap(({ relation, label, values }) =>
      linesOf(relation, values, (some) => wrap(label && `${label}: `, some.map(words), "", BOX)),
    );
  }
  for (const edge of edges.values()) {
    const lines = linesOf(edge.relation, edge.values, (some) => edgeLines(edge.part.label, some));
    edge.lines = lines.filter(({ text }) => text).map((line) => ({ ...line, change: edge.change ?? line.change }));
  }
}

/** @param {Value} value */
const words = ({ columns }) => columns.join("→");

/**
 * @param {Relation} relation
 * @param {Value[]} values
 * @param {(values: Value[]) => string[]} write
 * @returns {Mark[]}
 */
function linesOf(relation, values, write) {
  return CHANGES.flatMap((change) => {
    const some = values.filter((value) => value.change === change);
    return some.length ? write(some).map((text) => ({ relation, text, change })) : [];
  });
}

/**
 * `entries[a, b]`, `road: 5` or `cost[a]: 5`.
 * @param {string} label
 * @param {Value[]} values
 */
function edgeLines(label, values) {
  /** @param {Value} value */
  const tail = ({ trailing = [] }) => trailing.join("→");
  if (values.every((value) => value.columns.length && !tail(value))) {
    return wrap(`${label}[`, values.map(words), "]", EDGE);
  }
  if (values.every((value) => !value.columns.length)) {
    return values.some(tail) ? wrap(label && `${label}: `, values.map(tail), "", EDGE) : [label];
  }
  const items = values.map((value) => `[${words(value)}]${tail(value) && `: ${tail(value)}`}`);
  return wrap(label, items, "", EDGE);
}

/**
 * @param {string} opening
 * @param {string[]} items
 * @param {string} closing
 * @param {{ length: number, lines: number }} limit
 */
function wrap(opening, items, closing, limit) {
  const lines = [opening + items[0]];
  for (const [index, item] of items.slice(1).entries()) {
    const line = lines.pop() ?? "";
    if (line.length + item.length <= limit.length) lines.push(`${line}, ${item}`);
    else if (lines.length + 1 < limit.lines) lines.push(`${line},`, `\u2003${item}`);
    else return [...lines, `${line},`, `\u2003and ${items.length - index - 1} more${closing}`];
  }
  return lines.with(-1, lines.at(-1) + closing);
}
