// Springs by d3-force, for graphs too large or too dense for layers. The result is the same every time.

/** @import { Layout, Rectangle, Size, Skeleton } from "./picture.js" */

import { forceLink, forceManyBody, forceSimulation, forceX, forceY } from "d3-force";

/** Fewer for a large graph, so that the time grows slowly. */
const TICKS = { least: 30, most: 300, timesBoxes: 30000 };
const CLEARANCE = 14;
const MAX_SEPARATING_PASSES = 400;
const SWELL = 1.02;

/**
 * @param {Skeleton} part
 * @param {Size} window
 * @returns {Layout}
 */
export function forceLayout({ sizes, links }, window) {
  const boxes = [...sizes].map(([id, size]) => ({ id, ...size, x: 0, y: 0 }));
  const labels = links.reduce((sum, { label }) => sum + label.width, 0) / links.length;
  const reach =
    boxes.reduce((sum, { width, height }) => sum + (width + height) / 2, 0) / boxes.length +
    (boxes.length < 40 ? labels : 0);
  // Small graphs can afford room for their labels, and dense ones need it for their edges.
  const slack = (boxes.length < 40 ? 2.2 : 1) * Math.max(1, Math.sqrt(links.length / boxes.length / 2));
  fanOut(boxes, links, reach * slack);
  const springs = links.map(({ from, to }) => ({ source: from, target: to }));
  const aspect = Math.sqrt(window.width / window.height);
  const ticks = Math.max(TICKS.least, Math.min(TICKS.most, Math.round(TICKS.timesBoxes / boxes.length)));
  forceSimulation(boxes)
    .force(
      "link",
      forceLink(springs)
        .id((_, index) => boxes[index].id)
        .distance(reach * slack),
    )
    .force("charge", forceManyBody().strength(-3 * reach * slack ** 2))
    .force("x", forceX().strength(0.07 / aspect))
    .force("y", forceY().strength(0.07 * aspect))
    .alpha(0.6)
    .alphaDecay(1 - 0.001 ** (1 / ticks))
    .stop()
    .tick(ticks);
  // Where pushing alone does not make room, the whole picture swells a little.
  for (let pass = 1; pass < MAX_SEPARATING_PASSES && separate(boxes); pass++) {
    if (pass % 10 === 0) for (const box of boxes) Object.assign(box, { x: box.x * SWELL, y: box.y * SWELL });
  }

  const left = Math.min(...boxes.map(({ x, width }) => x - width / 2));
  const top = Math.min(...boxes.map(({ y, height }) => y - height / 2));
  return {
    width: Math.max(...boxes.map(({ x, width }) => x + width / 2)) - left,
    height: Math.max(...boxes.map(({ y, height }) => y + height / 2)) - top,
    centres: new Map(boxes.map(({ id, x, y }) => [id, { x: x - left, y: y - top }])),
    routes: new Map(),
  };
}

/**
 * Starts the boxes as a radial tree. Springs rarely undo a crossing, so it pays to begin with few.
 * @param {(Rectangle & { id: string })[]} boxes
 * @param {Skeleton["links"]} links
 * @param {number} step The distance between rings.
 */
function fanOut(boxes, links, step) {
  /** @type {Map<string, string[]>} */
  const neighbours = new Map(boxes.map(({ id }) => [id, []]));
  for (const { from, to } of links) {
    neighbours.get(from)?.push(to);
    neighbours.get(to)?.push(from);
  }
  /** @typedef {{ id: string, parent?: Branch, depth: number, weight: number, free: number }} Branch */
  /** @param {string} root */
  const breadthFirst = (root) => {
    /** @type {Map<string, Branch>} */
    const tree = new Map([[root, { id: root, depth: 0, weight: 1, free: 0 }]]);
    for (const parent of tree.values()) {
      for (const id of neighbours.get(parent.id) ?? []) {
        if (!tree.has(id)) tree.set(id, { id, parent, depth: parent.depth + 1, weight: 1, free: 0 });
      }
    }
    const branches = [...tree.values()];
    for (const { parent, weight } of branches.toReversed()) if (parent) parent.weight += weight;
    return branches;
  };
  const middle = breadthFirst(boxes[0].id).findLast(({ weight }) => 2 * weight > boxes.length) ?? boxes[0];
  const byId = new Map(boxes.map((box) => [box.id, box]));
  for (const branch of breadthFirst(middle.id)) {
    if (!branch.parent) continue;
    // Each branch takes a slice of its parent's arc in proportion to its weight.
    branch.free = branch.parent.free;
    branch.parent.free += branch.weight;
    const angle = (2 * Math.PI * (branch.free + branch.weight / 2)) / boxes.length;
    const radius = branch.depth * step * 1.5;
    Object.assign(byId.get(branch.id) ?? {}, { x: radius * Math.cos(angle), y: radius * Math.sin(angle) });
  }
}

/**
 * Pushes overlapping boxes apart along the shorter way, and says whether any moved. d3-force only collides circles,
 * which waste most of the space around a wide box.
 * @param {Rectangle[]} boxes
 */
function separate(boxes) {
  const widest = Math.max(...boxes.map(({ width }) => width));
  const sorted = boxes.toSorted((a, b) => a.x - b.x);
  let moved = false;
  for (const [index, a] of sorted.entries()) {
    for (let next = index + 1; next < sorted.length && sorted[next].x - a.x < widest + CLEARANCE; next++) {
      const b = sorted[next];
      const across = (a.width + b.width) / 2 + CLEARANCE - Math.abs(b.x - a.x);
      const down = (a.height + b.height) / 2 + CLEARANCE - Math.abs(b.y - a.y);
      if (Math.min(across, down) < CLEARANCE / 4) continue;
      const axis = across < down ? "x" : "y";
      const push = (Math.min(across, down) / 2) * (b[axis] < a[axis] ? -1 : 1);
      a[axis] -= push;
      b[axis] += push;
      moved = true;
    }
  }
  return moved;
}
