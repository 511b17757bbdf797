// The sizes of text and boxes, which layout and drawing must agree on. They need no browser, and are the same in all.

/** @import { Box, Change, Edge, Mark } from "./picture.js" */

import { SHAPES } from "./shapes.js";

/** These have the same widths. */
export const FONT = "Helvetica, Arial, 'Liberation Sans', Arimo, sans-serif";
export const TITLE = { size: 14, weight: 700, height: 20 };
export const LINE = { size: 12, weight: 400, height: 17 };
export const TAG = { size: 11, weight: 700, height: 17, gap: 4, padding: 7 };
export const LABEL = { size: 12, weight: 400, height: 16 };
export const PADDING = { x: 11, y: 6 };
const MAX_CHARACTERS = 56;
/** Names often differ only at the end. */
const KEPT_ENDING = 14;
const TAG_ROW_WIDTH = 190;

/** The widths of the characters from space to tilde, in thousandths of the size. */
const [REGULAR, BOLD] = [
  `278 278 355 556 556 889 667 191 333 333 389 584 278 333 278 278 556 556 556 556 556 556 556 556 556 556 278 278
   584 584 584 556 1015 667 667 722 722 667 611 778 722 278 500 667 556 833 722 778 667 778 722 667 611 722 667 944
   667 667 611 278 278 278 469 556 333 556 556 500 556 556 278 556 556 222 222 500 222 833 556 556 556 556 333 500 278
   556 500 722 500 500 500 334 260 334 584`,
  `278 333 474 556 556 889 722 238 333 333 389 584 278 333 278 278 556 556 556 556 556 556 556 556 556 556 333 333
   584 584 584 611 975 722 722 722 722 667 611 778 722 278 556 722 611 833 722 778 667 778 722 667 611 722 667 944
   667 667 611 333 278 333 584 556 333 556 611 556 611 556 333 611 611 278 278 556 278 889 611 611 611 611 389 556 333
   611 556 778 556 556 500 389 280 389 584`,
].map((table) => table.split(/\s+/).map(Number));

/** @param {number} code A generous guess, for letters, for symbols and ideographs, and for emoji. */
const otherWidth = (code) => (code < 0x2000 || code === 0x2212 ? 700 : code < 0x1f000 ? 1000 : 1300);

/**
 * Text that is short enough for a picture, and has nothing that would reorder its line.
 * @param {string} text
 */
export function clip(text) {
  const plain = text.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, "\ufffd");
  const characters = plain.length > MAX_CHARACTERS ? [...plain] : [];
  if (characters.length <= MAX_CHARACTERS) return plain;
  return [...characters.slice(0, MAX_CHARACTERS - KEPT_ENDING - 1), "…", ...characters.slice(-KEPT_ENDING)].join("");
}

/**
 * @param {string} text
 * @param {{ size: number, weight: number }} font
 */
export function textWidth(text, { size, weight }) {
  const widths = weight > 500 ? BOLD : REGULAR;
  let sum = 0;
  for (const character of clip(text)) {
    const code = Number(character.codePointAt(0));
    sum += widths[code - 32] ?? otherWidth(code);
  }
  return Math.ceil((sum * size) / 1000);
}

/**
 * A change carries a sign as well as a colour, for readers who cannot tell red from green.
 * @param {string} text
 * @param {Change} change
 */
export const signed = (text, change) => (change ? `${change === "added" ? "+" : "−"} ${text}` : text);

/** @param {Edge} edge */
export function labelSize({ lines }) {
  const widths = lines.map(({ text, change }) => textWidth(signed(text, change), LABEL) + 8);
  return { width: Math.max(0, ...widths), height: lines.length * LABEL.height };
}

/**
 * The size of a box and of its text, how far below the centre that text is, and the rows of its tags.
 * @param {Box} box
 */
export function boxShape(box) {
  /** @type {{ width: number, tags: { tag: Mark, width: number }[] }[]} */
  const tagRows = [];
  for (const tag of box.tags) {
    const width = textWidth(signed(tag.text, tag.change), TAG) + 2 * TAG.padding;
    const row = tagRows.at(-1);
    // Any other shape grows much with the width of its text.
    if (row && row.width + width <= (box.shape === "Box" ? TAG_ROW_WIDTH : TAG_ROW_WIDTH / 2)) {
      row.tags.push({ tag, width });
      row.width += TAG.gap + width;
    } else {
      tagRows.push({ width, tags: [{ tag, width }] });
    }
  }
  const contents = [
    textWidth(signed(box.name.stem + box.name.number, box.change), TITLE),
    ...tagRows.map(({ width }) => width),
    ...box.lines.map(({ text, change }) => textWidth(signed(text, change), LINE)),
  ];
  const text = {
    width: Math.max(16, ...contents) + 2 * PADDING.x,
    height: TITLE.height + tagRows.length * (TAG.height + TAG.gap) + box.lines.length * LINE.height + 2 * PADDING.y,
  };
  const [width, height, drop = 0] = SHAPES[box.shape].around(text.width, text.height).map(Math.round);
  return { width, height, text, drop, tagRows };
}
