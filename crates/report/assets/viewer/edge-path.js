// The geometry of an edge: its curve, its heads and the place of its label.

/** @import { Atom } from "./result.js" */
/** @import { Point, Rectangle, Skeleton } from "./picture.js" */
/** @typedef {{ line: string, heads: string, label: Point }} Path */

const HEAD = { length: 9, width: 3.8 };
const LOOP = { reach: 26, step: 17 };
const PARALLEL_GAP = 48;

/** @type {(a: Point, b: Point, share: number) => Point} */
const mix = (a, b, share) => ({ x: a.x + (b.x - a.x) * share, y: a.y + (b.y - a.y) * share });
/** @type {(a: Point, b: Point) => number} */
const distance = (a, b) => Math.hypot(b.x - a.x, b.y - a.y) || 1;
/** @type {(...points: Point[]) => string} */
const text = (...points) => points.map(({ x, y }) => `${x.toFixed(1)},${y.toFixed(1)}`).join(" ");

/**
 * Where an edge from `towards` meets a box. Edges aim at the nearest point of the box's midline, so that several
 * arriving on one side land apart.
 * @param {Rectangle} box
 * @param {Point} towards
 */
function border(box, towards) {
  const spread = Math.max(0, box.width / 2 - 12);
  const aim = { x: box.x + spread * Math.tanh((towards.x - box.x) / (0.8 * box.width)), y: box.y };
  const [dx, dy] = [towards.x - aim.x, towards.y - aim.y];
  const side = (box.width / 2 + 2 - Math.abs(aim.x - box.x)) / Math.abs(dx);
  return mix(aim, towards, Math.min(1, side, (box.height / 2 + 2) / Math.abs(dy)));
}

/**
 * @param {Point} tip
 * @param {Point} from
 */
function head(tip, from) {
  const base = mix(tip, from, HEAD.length / distance(tip, from));
  const [dx, dy] = [tip.x - base.x, tip.y - base.y].map((side) => (side * HEAD.width) / HEAD.length);
  return { base, shape: `M${text(tip, { x: base.x - dy, y: base.y + dx }, { x: base.x + dy, y: base.y - dx })}Z` };
}

/**
 * A smooth curve from box to box, pulled towards each bend.
 * @param {Rectangle} from
 * @param {Rectangle} to
 * @param {{ bends: Point[], label: Point }} route
 * @param {boolean | undefined} bothWays
 * @returns {Path}
 */
export function routedPath(from, to, { bends, label }, bothWays) {
  const [first, last] = [bends[0], bends[bends.length - 1]];
  const start = border(from, first);
  const [tail, tip] = [bothWays ? head(start, first) : undefined, head(border(to, last), last)];
  const curves = bends.map(
    (bend, at) => `Q${text(bend, at + 1 < bends.length ? mix(bend, bends[at + 1], 0.5) : tip.base)}`,
  );
  return {
    line: `M${text(tail?.base ?? start)}${curves.join("")}`,
    heads: tip.shape + (tail?.shape ?? ""),
    label,
  };
}

/**
 * A route for an edge that has none. Edges between the same two boxes bow away from each other.
 * @param {Point} from
 * @param {Point} to
 * @param {number} lane 0 is straight, and the sign gives the side.
 */
export function directRoute(from, to, lane) {
  const middle = mix(from, to, 0.5);
  const bow = (lane * PARALLEL_GAP) / distance(from, to);
  const bend = { x: middle.x - (to.y - from.y) * bow, y: middle.y + (to.x - from.x) * bow };
  return { bends: [bend], label: mix(middle, bend, 0.5) };
}

/**
 * An edge from a box to itself, on its right. A box's loops share one shape, and their labels stack.
 * @param {Rectangle} box
 * @param {number} lane
 * @param {number} labelWidth
 * @returns {Path}
 */
export function loopPath(box, lane, labelWidth) {
  const x = box.x + box.width / 2 + 2;
  const y = box.y + lane * LOOP.step;
  const [out, back] = [-14, 14].map((dy) => ({ x: x + LOOP.reach * 1.15, y: y + dy }));
  const tip = head({ x, y: box.y + 6 }, back);
  return {
    line: `M${text({ x, y: box.y - 6 })}C${text(out, back, tip.base)}`,
    heads: tip.shape,
    label: { x: x + LOOP.reach + labelWidth / 2, y },
  };
}

/**
 * The width that each box needs on its right for loops.
 * @param {Skeleton["links"]} links
 */
export function loopRoom(links) {
  /** @type {Map<Atom, number>} */
  const room = new Map();
  for (const { from, to, labelWidth } of links) {
    if (from === to) room.set(from, Math.max(room.get(from) ?? 0, LOOP.reach + labelWidth));
  }
  return room;
}
