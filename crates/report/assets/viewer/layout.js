// Chooses a layout, applies it to each connected part, and packs the parts to suit the window.

/** @import { Atom } from "./result.js" */
/** @import { Layout, Point, Settings, Size, Skeleton } from "./picture.js" */

import { loopRoom } from "./edge-path.js";
import { forceLayout } from "./force-layout.js";
import { DOWN, RIGHT, layeredLayout } from "./layered-layout.js";
import { tidy } from "./routing.js";

const GAP = 28;
/** Below this scale, names are hard to read. */
const SMALL_SCALE = 0.8;
/** With more edges than this in one part, layers are slow to compute and no easier to follow. */
const MAX_LAYERED_LINKS = 110;

/**
 * @param {Skeleton} skeleton
 * @param {Settings["layout"]} style
 * @param {Size} window
 * @returns {Layout}
 */
export function layOut(skeleton, style, window) {
  const room = loopRoom(skeleton.links);
  const sizes = new Map(
    [...skeleton.sizes].map(([id, size]) => {
      const { width = 0, height = 0 } = room.get(id) ?? {};
      return [id, { width: size.width + width, height: Math.max(size.height, height) }];
    }),
  );
  const parts = partsOf({ sizes, links: skeleton.links.filter(({ from, to }) => from !== to) });
  /** @param {Layout} layout */
  const scale = ({ width, height }) => Math.min(1, window.width / width, window.height / height);
  /** @param {Settings["layout"]} chosen */
  const attempt = (chosen) => {
    const layouts = parts.map((part) => {
      if (part.sizes.size === 1) return single(part);
      const dense = style === "auto" && part.links.length > MAX_LAYERED_LINKS;
      return chosen === "force" || dense
        ? forceLayout(part, window)
        : layeredLayout(part, chosen === "right" ? RIGHT : DOWN, window);
    });
    return pack(layouts, window);
  };
  let best = attempt(style === "auto" ? "down" : style);
  // Top to bottom reads best, so left to right has to fit clearly better.
  if (style === "auto" && parts.every(({ links }) => links.length <= MAX_LAYERED_LINKS)) {
    const rival = scale(best) < SMALL_SCALE && attempt("right");
    if (rival && scale(rival) > 1.2 * scale(best)) best = rival;
  }
  for (const [id, centre] of best.centres) centre.x -= (room.get(id)?.width ?? 0) / 2;
  tidy(best, skeleton);
  return best;
}

/**
 * @param {Skeleton} part
 * @returns {Layout}
 */
function single({ sizes }) {
  const [[id, { width, height }]] = sizes;
  return { width, height, centres: new Map([[id, { x: width / 2, y: height / 2 }]]), routes: new Map() };
}

/**
 * The connected parts, largest first.
 * @param {Skeleton} skeleton
 */
function partsOf({ sizes, links }) {
  /** @type {Map<Atom, Atom[]>} */
  const neighbours = new Map([...sizes.keys()].map((id) => [id, []]));
  for (const { from, to } of links) {
    neighbours.get(from)?.push(to);
    neighbours.get(to)?.push(from);
  }
  /** @type {Map<Atom, Skeleton>} */
  const partOf = new Map();
  for (const [id, size] of sizes) {
    const reached = new Set(partOf.has(id) ? [] : [id]);
    /** @type {Skeleton} */
    const part = { sizes: new Map(), links: [] };
    for (const member of reached) {
      partOf.set(member, part);
      for (const next of neighbours.get(member) ?? []) reached.add(next);
    }
    partOf.get(id)?.sizes.set(id, size);
  }
  for (const link of links) partOf.get(link.from)?.links.push(link);
  return [...new Set(partOf.values())].sort((a, b) => b.sizes.size - a.sizes.size);
}

/**
 * Puts the parts on shelves, at the shelf width that lets the whole be drawn largest.
 * @param {Layout[]} parts
 * @param {Size} window
 */
function pack(parts, window) {
  const widest = parts.reduce((most, { width }) => Math.max(most, width), 1);
  const area = parts.reduce((sum, { width, height }) => sum + (width + GAP) * (height + GAP), 0);
  const ideal = Math.sqrt((area * window.width) / window.height);
  /** @param {Size} size */
  const scale = ({ width, height }) => Math.min(window.width / width, window.height / height);
  const [best] = [0, 0.8, 1, 1.15, 1.3, 1.6, 2]
    .map((factor) => shelve(parts, Math.max(widest, ideal * factor)))
    .sort((a, b) => scale(b) - scale(a));
  /** @type {Layout} */
  const whole = { width: best.width, height: best.height, centres: new Map(), routes: new Map() };
  for (const [index, part] of parts.entries()) {
    /** @param {Point} point */
    const move = ({ x, y }) => ({ x: x + best.corners[index].x, y: y + best.corners[index].y });
    for (const [id, centre] of part.centres) whole.centres.set(id, move(centre));
    for (const [id, { bends, label }] of part.routes)
      whole.routes.set(id, { bends: bends.map(move), label: move(label) });
  }
  return whole;
}

/**
 * Fills each shelf from the left. Short parts stack up beside a tall one.
 * @param {Size[]} parts
 * @param {number} limit
 */
function shelve(parts, limit) {
  const whole = { width: 1, height: 1, corners: /** @type {Point[]} */ ([]) };
  let [shelfTop, left, top, right] = [0, 0, 0, 0];
  for (const { width, height } of parts) {
    if (top + height > whole.height || left + width > limit) [left, top] = [right, shelfTop];
    if (left > 0 && left + width > limit) [shelfTop, left, top, right] = [whole.height + GAP, 0, whole.height + GAP, 0];
    whole.corners.push({ x: left, y: top });
    whole.width = Math.max(whole.width, left + width);
    whole.height = Math.max(whole.height, top + height);
    right = Math.max(right, left + width + GAP);
    top += height + GAP / 2;
  }
  return whole;
}
