// The sizes of text and boxes, which layout and drawing must agree on.

/** @import { Box, Change, Edge, Mark } from "./picture.js" */

export const FONT = "Inter, system-ui, -apple-system, 'Segoe UI', Helvetica, Arial, sans-serif";
export const TITLE = { size: 14, weight: 600, height: 20 };
export const LINE = { size: 12, weight: 400, height: 17 };
export const TAG = { size: 11, weight: 600, height: 17, gap: 4, padding: 7 };
export const LABEL = { size: 12, weight: 500, height: 16 };
export const PADDING = { x: 11, y: 6 };
const MAX_CHARACTERS = 48;
const TAG_ROW_WIDTH = 190;

const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));
/** @type {Map<string, number>} */
const widths = new Map();

/** @param {string} text */
export function clip(text) {
  const characters = [...text.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, "\ufffd")];
  return characters.length > MAX_CHARACTERS
    ? `${characters.slice(0, MAX_CHARACTERS - 1).join("")}…`
    : characters.join("");
}

/**
 * @param {string} text
 * @param {{ size: number, weight: number }} font
 */
export function textWidth(text, { size, weight }) {
  const key = `${weight} ${size} ${text}`;
  if (!widths.has(key)) {
    ruler.font = `${weight} ${size}px ${FONT}`;
    widths.set(key, Math.ceil(ruler.measureText(clip(text)).width));
  }
  return Number(widths.get(key));
}

/**
 * A change carries a sign as well as a colour, for readers who cannot tell red from green.
 * @param {string} text
 * @param {Change} change
 */
export const signed = (text, change) => (change ? `${change === "added" ? "+" : "−"} ${text}` : text);

/** @param {Edge} edge */
export const labelWidth = (edge) => textWidth(signed(edge.label, edge.change), LABEL) + 8;

/** @param {Box} box */
export function boxShape(box) {
  /** @type {{ width: number, tags: { tag: Mark, width: number }[] }[]} */
  const tagRows = [];
  for (const tag of box.tags) {
    const width = textWidth(signed(tag.text, tag.change), TAG) + 2 * TAG.padding;
    const row = tagRows.at(-1);
    if (row && row.width + width <= TAG_ROW_WIDTH) {
      row.tags.push({ tag, width });
      row.width += TAG.gap + width;
    } else {
      tagRows.push({ width, tags: [{ tag, width }] });
    }
  }
  const contents = [
    textWidth(signed(box.atom, box.change), TITLE),
    ...tagRows.map(({ width }) => width),
    ...box.lines.map(({ text, change }) => textWidth(signed(text, change), LINE)),
  ];
  return {
    width: Math.max(16, ...contents) + 2 * PADDING.x,
    height: TITLE.height + tagRows.length * (TAG.height + TAG.gap) + box.lines.length * LINE.height + 2 * PADDING.y,
    tagRows,
  };
}
