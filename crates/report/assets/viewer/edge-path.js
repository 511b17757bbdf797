// The geometry of an edge: its curve, its heads and the place of its label.

/** @import { Atom } from "./result.js" */
/** @import { Link, Outlined, Point, Rectangle, Size } from "./picture.js" */
/** @typedef {{ line: string, heads: string, label: Point, points: () => Point[] }} Path */

const HEAD = { length: 9, width: 3.8 };
const LOOP_REACH = 26;
/** About how far apart the points of a path are. */
const SAMPLE_STEP = 14;
const PARALLEL_GAP = 48;

/** @type {(a: Point, b: Point, share: number) => Point} */
export const mix = (a, b, share) => ({ x: a.x + (b.x - a.x) * share, y: a.y + (b.y - a.y) * share });
/** @type {(a: Point, b: Point) => number} */
export const distance = (a, b) => Math.hypot(b.x - a.x, b.y - a.y) || 1;
/** @type {(...points: Point[]) => string} */
const text = (...points) => points.map(({ x, y }) => `${x.toFixed(1)},${y.toFixed(1)}`).join(" ");

/**
 * Where an edge from `towards` meets a box. Edges aim at the nearest point of the box's midline, so that several
 * arriving on one side land apart.
 * @param {Outlined} box
 * @param {Point} towards
 */
function border(box, towards) {
  if (box.outline) return leaving(box, box.outline, towards);
  const spread = Math.max(0, box.width / 2 - 12);
  const aim = { x: box.x + spread * Math.tanh((towards.x - box.x) / (0.8 * box.width)), y: box.y };
  const [dx, dy] = [towards.x - aim.x, towards.y - aim.y];
  const side = (box.width / 2 + 2 - Math.abs(aim.x - box.x)) / Math.abs(dx);
  return mix(aim, towards, Math.min(1, side, (box.height / 2 + 2) / Math.abs(dy)));
}

/**
 * Where a ray from the centre of a convex outline leaves it.
 * @param {Point} centre
 * @param {Point[]} outline Around the origin.
 * @param {Point} towards
 */
function leaving(centre, outline, towards) {
  const [dx, dy] = [towards.x - centre.x, towards.y - centre.y];
  const shares = outline.map((a, at) => {
    const b = outline[(at + 1) % outline.length];
    return (a.x * b.y - a.y * b.x) / (dx * (b.y - a.y) - dy * (b.x - a.x));
  });
  const share = Math.min(...shares.filter((each) => each > 0)) + 2 / distance(centre, towards);
  return Number.isFinite(share) ? mix(centre, towards, share) : centre;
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
 * @param {Outlined} from
 * @param {Outlined} to
 * @param {{ bends: Point[], label: Point }} route
 * @param {boolean} [bothWays]
 * @returns {Path}
 */
export function routedPath(from, to, { bends, label }, bothWays) {
  const [first, last] = [bends[0], bends[bends.length - 1]];
  const start = border(from, first);
  const [tail, tip] = [bothWays ? head(start, first) : undefined, head(border(to, last), last)];
  const joints = [tail?.base ?? start, ...bends.slice(1).map((bend, at) => mix(bends[at], bend, 0.5)), tip.base];
  /** @type {(bend: Point, at: number) => Point[]} */
  const sample = (bend, at) => {
    const count = Math.min(24, Math.ceil((distance(joints[at], bend) + distance(bend, joints[at + 1])) / SAMPLE_STEP));
    const shares = Array.from({ length: count }, (_, step) => (step + 1) / count);
    return shares.map((share) => mix(mix(joints[at], bend, share), mix(bend, joints[at + 1], share), share));
  };
  return {
    line: `M${text(joints[0])}${bends.map((bend, at) => `Q${text(bend, joints[at + 1])}`).join("")}`,
    heads: tip.shape + (tail?.shape ?? ""),
    label,
    points: () => [start, ...bends.flatMap(sample)],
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
 * @param {Outlined} box
 * @param {number} lane How far down its label is.
 * @param {number} labelWidth
 * @returns {Path}
 */
export function loopPath(box, lane, labelWidth) {
  const x = box.x + box.width / 2 + 2;
  const [out, back] = [-14, 14].map((dy) => ({ x: x + LOOP_REACH * 1.15, y: box.y + lane + dy }));
  const [start, end] = [-6, 6]
    .map((dy) => ({ x, y: box.y + dy }))
    .map((each) => (box.outline ? border(box, each) : each));
  const tip = head(end, back);
  return {
    line: `M${text(start)}C${text(out, back, tip.base)}`,
    heads: tip.shape,
    label: { x: x + LOOP_REACH + labelWidth / 2, y: box.y + lane },
    points: () => [out, back],
  };
}

/**
 * The room that each box needs on its right for loops.
 * @param {Link[]} links
 */
export function loopRoom(links) {
  /** @type {Map<Atom, Size>} */
  const room = new Map();
  for (const { from, label } of links.filter(({ from, to }) => from === to)) {
    const { width = 0, height = 0 } = room.get(from) ?? {};
    room.set(from, { width: Math.max(width, LOOP_REACH + label.width), height: height + label.height + 2 });
  }
  return room;
}

/**
 * Spreads the edges between each pair of boxes evenly about zero: by their number, or for loops by their labels' heights.
 * @param {Link[]} links
 */
export function lanesOf(links) {
  /** @type {Map<string, Link[]>} */
  const bundles = new Map();
  for (const link of links) {
    const pair = JSON.stringify([link.from, link.to].sort());
    bundles.set(pair, [...(bundles.get(pair) ?? []), link]);
  }
  /** @type {Map<string, number>} */
  const lanes = new Map();
  for (const bundle of bundles.values()) {
    const widths = bundle.map(({ from, to, label }) => (from === to ? label.height + 2 : 1));
    let edge = -widths.reduce((sum, width) => sum + width) / 2;
    for (const [at, { id, from, to }] of bundle.entries()) {
      lanes.set(id, ((edge += widths[at]) - widths[at] / 2) * (from > to ? -1 : 1));
    }
  }
  return lanes;
}

/**
 * The least rectangle around points and rectangles.
 * @param {(Point & Partial<Size>)[]} things
 * @returns {Rectangle}
 */
export function areaAround(things) {
  if (!things.length) return { x: 0, y: 0, width: 0, height: 0 };
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y, width = 0, height = 0 } of things) {
    left = Math.min(left, x - width / 2);
    right = Math.max(right, x + width / 2);
    top = Math.min(top, y - height / 2);
    bottom = Math.max(bottom, y + height / 2);
  }
  return { x: (left + right) / 2, y: (top + bottom) / 2, width: right - left, height: bottom - top };
}
