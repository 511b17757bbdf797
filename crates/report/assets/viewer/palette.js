// Colours as plain values, not CSS variables, so that an exported SVG needs no style sheet.

const HUES = [214, 40, 265, 185, 335, 145, 18, 75, 300, 238];
const EDGE_HUES = [220, 26, 280, 178, 325, 48, 198, 250, 95];
const GOLDEN_ANGLE = 137.5;

const LIGHT = {
  paper: "#ffffff",
  ink: "#1b2230",
  faint: "#5f6b7e",
  added: "#12803c",
  addedWash: "#b9f0cb",
  removed: "#c62f3b",
  dark: false,
};
const DARK = {
  paper: "#14171d",
  ink: "#e8ebf1",
  faint: "#a0aabb",
  added: "#62dc8e",
  addedWash: "#174d2b",
  removed: "#ff8891",
  dark: true,
};

export function theme() {
  return document.documentElement.dataset.theme === "dark" ? DARK : LIGHT;
}

/**
 * @param {number[]} hues
 * @param {number} index
 */
function hue(hues, index) {
  return hues[index] ?? Math.round(index * GOLDEN_ANGLE) % 360;
}

/** @param {number | undefined} index Undefined for integers and strings, which are grey. */
export function boxColours(index) {
  const [h, s] = index === undefined ? [220, 0.15] : [hue(HUES, index), 1];
  return theme().dark
    ? { fill: `hsl(${h}, ${38 * s}%, 22%)`, stroke: `hsl(${h}, ${55 * s}%, 56%)` }
    : { fill: `hsl(${h}, ${88 * s}%, 92%)`, stroke: `hsl(${h}, ${55 * s}%, 50%)` };
}

/** @param {import("./picture.js").Relation} relation */
export function relationColour({ kind, colour }) {
  if (kind === "counterexample") return theme().removed;
  if (kind !== "field") return theme().ink;
  return `hsl(${hue(EDGE_HUES, colour)}, ${theme().dark ? "72%, 70%" : "72%, 38%"})`;
}
