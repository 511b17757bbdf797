// Colours as plain values, not CSS variables, so that a saved picture needs no style sheet.

/** @import { Relation } from "./picture.js" */

const HUES = [214, 40, 265, 185, 335, 145, 18, 75, 300, 238];
const EDGE_HUES = [220, 26, 280, 178, 325, 48, 198, 250, 95];
const GOLDEN_ANGLE = 137.5;

const LIGHT = {
  paper: "#ffffff",
  ink: "#1b2230",
  faint: "#5f6b7e",
  rule: "#d5dae3",
  added: "#12803c",
  addedWash: "#b9f0cb",
  removed: "#c62f3b",
  dark: false,
};
const DARK = {
  paper: "#14171d",
  ink: "#e8ebf1",
  faint: "#a0aabb",
  rule: "#343b48",
  added: "#62dc8e",
  addedWash: "#174d2b",
  removed: "#ff8891",
  dark: true,
};

/** The colours that a theme can name. "Magic" gives each signature or relation another. */
export const COLOURS = ["Magic", "Yellow", "Green", "Blue", "Red", "Gray", "White", "Black"];

/** @type {Record<string, { named: string, magic: string }>} Alloy's values, from "Yellow" to "Gray". */
export const PALETTES = {
  Classic: { named: "ffd700 31cf31 6396ef de7194 d6d6d6", magic: "e41a1c a65628 ff7f00 4daf4a 377eb8 984ea3" },
  Standard: { named: "ffff00 00ef00 0000ff ff0000 d6d6d6", magic: "e31a1c ff7f00 c87b7a 33a02c 1f78b4" },
  Martha: { named: "efdf84 bdef6b 5a9ea5 ff8273 d6d6d6", magic: "e78ac3 fc8d62 a6d854 66c2a5 8da0cb" },
  Neon: { named: "ffff00 73ef00 00ffff ff00ff d6d6d6", magic: "e7298a d95f02 a6761d 66a61e 1b9e77 7570b3" },
  Tol: { named: "eedd88 aaaa00 77aadd cc6677 dddddd", magic: "77aadd 99ddff bbcc33 aaaa00 ee8866 ffaabb dddddd" },
};

/** Light, unless this is a page that is dark. */
export const scheme = () => (globalThis.document?.documentElement.dataset.theme === "dark" ? DARK : LIGHT);

/**
 * @param {string} name One of `COLOURS`.
 * @param {string | undefined} palette
 * @param {number} index Which of the magic colours.
 */
export function themeColour(name, palette, index) {
  const { named, magic } = PALETTES[palette && Object.hasOwn(PALETTES, palette) ? palette : "Classic"];
  const colours = (name === "Magic" ? magic : `${named} ffffff 000000`).split(" ");
  return `#${colours[name === "Magic" ? Math.max(0, index) % colours.length : COLOURS.indexOf(name) - 1]}`;
}

/** @param {number[]} channels From 0 to 1. */
const hex = (channels) => `#${channels.map((each) => (256 + Math.round(255 * each)).toString(16).slice(1)).join("")}`;
/** @param {string} colour */
const channelsOf = (colour) => [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16) / 255);

/** @type {(hue: number, saturation: number, lightness: number) => string} */
function hsl(hue, saturation, lightness) {
  const chroma = saturation * Math.min(lightness, 1 - lightness);
  const sectors = [0, 8, 4].map((start) => (start + hue / 30) % 12);
  return hex(sectors.map((sector) => lightness - chroma * Math.max(-1, Math.min(sector - 3, 9 - sector, 1))));
}

/** @type {(from: string, to: string, share: number) => string} */
const blend = (from, to, share) => hex(channelsOf(from).map((each, at) => each + (channelsOf(to)[at] - each) * share));

/** @param {string} colour */
const luminance = (colour) =>
  channelsOf(colour).reduce((sum, each, at) => sum + each ** 2.2 * [0.2126, 0.7152, 0.0722][at], 0);

/** @type {(hues: number[], index: number) => number} */
const hue = (hues, index) => hues[index] ?? Math.round(index * GOLDEN_ANGLE) % 360;

/**
 * Remembers a function's values, in each scheme.
 * @template K, V
 * @param {(key: K, dark: boolean) => V} compute
 * @returns {(key: K) => V}
 */
function remembered(compute) {
  const [light, dark] = [new Map(), new Map()];
  return (key) => {
    const known = scheme().dark ? dark : light;
    if (!known.has(key)) known.set(key, compute(key, known === dark));
    return known.get(key);
  };
}

/** From a theme's colour, or the index of a signature's own. Integers and strings have neither, and are grey. */
export const boxColours = remembered((/** @type {string | number | undefined} */ colour, dark) => {
  if (typeof colour === "string") {
    const fill = dark ? blend(colour, DARK.paper, 0.62) : colour;
    const ink = luminance(fill) < 0.18 ? "#f4f6fa" : LIGHT.ink;
    const stroke = dark ? blend(colour, DARK.faint, 0.4) : blend(colour, LIGHT.ink, 0.6);
    return { fill, stroke, ink, faint: ink };
  }
  const [h, s] = colour === undefined || colour < 0 ? [220, 0.15] : [hue(HUES, colour), 1];
  const { ink, faint } = scheme();
  return dark
    ? { fill: hsl(h, 0.38 * s, 0.22), stroke: hsl(h, 0.55 * s, 0.56), ink, faint }
    : { fill: hsl(h, 0.88 * s, 0.92), stroke: hsl(h, 0.55 * s, 0.5), ink, faint };
});

/** A theme's colour is moved away from the paper's until a label in it can be read. White is meant to be unseen. */
const lineColour = remembered((/** @type {string | number} */ colour, dark) => {
  if (typeof colour === "number") return hsl(hue(EDGE_HUES, colour), 0.72, dark ? 0.7 : 0.38);
  if (colour === "#ffffff") return scheme().rule;
  let line = colour;
  while (dark ? luminance(line) < 0.3 : luminance(line) > 0.2) line = blend(line, dark ? "#ffffff" : "#000000", 0.06);
  return line;
});

/**
 * @param {Relation} relation
 * @param {string} [themed] The colour that a theme gives it.
 */
export function relationColour({ kind, colour }, themed) {
  if (kind === "counterexample") return scheme().removed;
  if (themed) return lineColour(themed);
  return kind === "field" || kind === "function" ? lineColour(colour) : scheme().ink;
}
