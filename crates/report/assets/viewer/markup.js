// SVG as plain values, which become elements on the page or text in a file. A string child is always text.

/** @import { Markup } from "./picture.js" */
/** @typedef {Markup | string | false | undefined} Child */

/**
 * @param {string} tag
 * @param {Markup["attributes"]} attributes
 * @param {...(Child | Child[])} children
 * @returns {Markup}
 */
export function markup(tag, attributes, ...children) {
  return { tag, attributes, children: children.flat().flatMap((child) => child || []) };
}

/** @type {Record<string, string>} */
const REFERENCES = { "<": "&lt;", ">": "&gt;", "&": "&amp;", '"': "&quot;" };

/**
 * XML has no way to write most control characters, which a string atom may hold.
 * @param {string} text
 */
const escaped = (text) =>
  text.replace(
    /[<>&"\p{Cc}\p{Cs}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ufffe\uffff]/gu,
    (character) => REFERENCES[character] ?? "\ufffd",
  );

/**
 * @param {Markup | string} node
 * @returns {string}
 */
export function serialised(node) {
  if (typeof node === "string") return escaped(node);
  let start = `<${node.tag}`;
  for (const [name, value] of Object.entries(node.attributes)) {
    if (value !== undefined) start += ` ${name}="${typeof value === "number" ? +value.toFixed(2) : escaped(value)}"`;
  }
  if (!node.children.length) return `${start}/>`;
  const gap = node.tag === "svg" || node.attributes.class === "scene" ? "\n" : "";
  return `${start}>${gap}${node.children.map(serialised).join(gap)}${gap}</${node.tag}>`;
}
