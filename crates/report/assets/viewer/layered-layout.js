// Layers by dagre, with room for each edge's label.

/** @import { Layout, Link, Point, Size, Skeleton } from "./picture.js" */
/** @typedef {{ v: string, w: string, name: string }} Key */
/** @typedef {typeof DOWN | typeof RIGHT} Axes */

import { Graph, layout } from "@dagrejs/dagre";

export const DOWN = /** @type {const} */ ({
  rankdir: "TB",
  along: "y",
  across: "x",
  depth: "height",
  breadth: "width",
});
export const RIGHT = /** @type {const} */ ({
  rankdir: "LR",
  along: "x",
  across: "y",
  depth: "width",
  breadth: "height",
});

/** dagre's time grows fast with edges. Past this many, only those that reach a new box shape the layers. */
const MAX_ROUTED_LINKS = 150;
const GATE_GAP = 12;
/** Between the labels of edges that join the same two boxes. */
const LABEL_GAP = 8;
/** Away from their labels, such edges run this much closer together. */
const LANE_SHARE = 0.75;
const MAX_STRETCH = 2.2;

/**
 * @param {Skeleton} part
 * @param {Axes} axes
 * @param {Size} window
 * @returns {Layout}
 */
export function layeredLayout({ sizes, links }, axes, window) {
  const graph = new Graph({ multigraph: true });
  graph.setGraph({ rankdir: axes.rankdir, nodesep: 26, edgesep: 12, ranksep: 60 });
  // Numbers, because dagre keeps nodes in plain objects, where some names are taken.
  const names = new Map([...sizes.keys()].map((id, index) => [id, `n${index}`]));
  for (const [id, size] of sizes) graph.setNode(String(names.get(id)), { ...size });
  const reached = new Set();
  const routed = links.filter(({ to }) => links.length <= MAX_ROUTED_LINKS || (!reached.has(to) && reached.add(to)));
  const upwards = upwardLinks(routed);
  // dagre would scatter the edges between two boxes, so it gets them as one with all their labels side by side.
  /** @type {Map<string, { key: Key, members: Link[] }>} */
  const bundles = new Map();
  const arrows = routed.map((link) => {
    const [v, w] = (upwards.has(link) ? [link.to, link.from] : [link.from, link.to]).map((id) => String(names.get(id)));
    return { link, v, w };
  });
  const order = breadthFirst(arrows);
  for (const { link, v, w } of arrows) {
    const name = [v, w].sort().join();
    const bundle = bundles.get(name) ?? { key: { v, w, name }, members: [] };
    // Where edges go both ways, the box that is nearer a root goes on top.
    if (bundle.key.v !== v && Number(order.get(v)) < Number(order.get(w))) bundle.key = { v, w, name };
    bundles.set(name, bundle).get(name)?.members.push(link);
  }
  /** @param {Link} link */
  const breadthOf = ({ label }) => label[axes.breadth] + LABEL_GAP;
  for (const { key, members } of bundles.values()) {
    const label = {
      [axes.breadth]: members.reduce((sum, link) => sum + breadthOf(link), 1 - LABEL_GAP),
      [axes.depth]: Math.max(1, ...members.map((link) => link.label[axes.depth])),
      weight: Math.max(...members.map(({ part }) => (part.constrains ? 1 + part.weight : 0))),
    };
    graph.setEdge(key.v, key.w, { ...label, labelpos: "c" }, key.name);
  }
  layout(graph, { useDynamic: false });
  adjust(graph, axes, window);

  const { width, height } = graph.graph();
  /** @type {Layout} */
  const result = { width, height, centres: new Map(), routes: new Map() };
  for (const [id, name] of names) result.centres.set(id, { x: graph.node(name).x, y: graph.node(name).y });
  const bendsOf = router(graph, axes);
  for (const { key, members } of bundles.values()) {
    const { x, y } = graph.edge(key);
    let side = -members.reduce((sum, link) => sum + breadthOf(link), 0) / 2;
    for (const link of members) {
      const [label, shift] = [{ x, y }, (side += breadthOf(link)) - breadthOf(link) / 2];
      label[axes.across] += shift;
      const bends = bendsOf(key, label, shift * LANE_SHARE);
      result.routes.set(link.id, { bends: names.get(link.from) === key.v ? bends : bends.reverse(), label });
    }
  }
  return result;
}

/**
 * The place of each box in a search from those that no edge arrives at.
 * @param {{ v: string, w: string }[]} arrows
 */
function breadthFirst(arrows) {
  const targets = new Set(arrows.map(({ w }) => w));
  const reached = new Set(arrows.map(({ v }) => v).filter((v) => !targets.has(v)));
  for (const name of reached) for (const { v, w } of arrows) if (v === name) reached.add(w);
  return new Map([...reached].map((name, place) => [name, place]));
}

/**
 * Those that the theme lays out backwards. An edge that must not shape the layout goes whichever way the others do.
 * @param {Skeleton["links"]} links
 */
function upwardLinks(links) {
  const upwards = new Set(links.filter(({ part }) => part.constrains && part.backwards));
  const settled = links.filter(({ part }) => part.constrains);
  for (const free of links.filter(({ part }) => !part.constrains)) {
    const below = new Set([free.to]);
    for (const id of below) {
      for (const link of settled) {
        const [upper, lower] = upwards.has(link) ? [link.to, link.from] : [link.from, link.to];
        if (upper === id) below.add(lower);
      }
    }
    if (below.has(free.from)) upwards.add(free);
    settled.push(free);
  }
  return upwards;
}

/**
 * Mirrors the layout if that puts more of each box's edges in the order their fields were declared, so that `left`
 * comes before `right`. Also spreads the layers of a broad layout into the spare room, so that edges run less flat.
 * @param {Graph} graph
 * @param {Axes} axes
 * @param {Size} window
 */
function adjust(graph, { along, across, depth, breadth }, window) {
  const whole = graph.graph();
  /** @type {Map<string, number>} */
  const previous = new Map();
  let agreement = 0;
  for (const key of graph.edges()) {
    const place = graph.edge(key)[across];
    agreement += Math.sign(place - (previous.get(key.v) ?? place));
    previous.set(key.v, place);
  }
  const spare = window[depth] / whole[depth] / (window[breadth] / whole[breadth]);
  const stretch = Math.max(1, Math.min(MAX_STRETCH, 0.85 * spare));
  const labels = graph.edges().map((key) => graph.edge(key));
  const boxes = graph.nodes().map((name) => graph.node(name));
  for (const point of new Set([...boxes, ...labels, ...labels.flatMap(({ points }) => points)])) {
    if (agreement < 0) point[across] = whole[breadth] - point[across];
    point[along] *= stretch;
  }
  whole[depth] *= stretch;
}

/**
 * An edge leaves its box's layer before it turns, which keeps it clear of taller boxes nearby. It also runs straight
 * through its label, so that the label stays in the room that dagre kept for it.
 * @param {Graph} graph
 * @param {Axes} axes
 */
function router(graph, { along, across, depth, breadth }) {
  /** @type {Map<number, number>} */
  const depths = new Map();
  for (const box of graph.nodes().map((name) => graph.node(name))) {
    depths.set(box[along], Math.max(box[depth], depths.get(box[along]) ?? 0));
  }
  /** @type {(name: string, towards: Point) => Point} */
  const gate = (name, towards) => {
    const box = graph.node(name);
    const point = { ...towards };
    point[along] =
      box[along] + Math.sign(towards[along] - box[along]) * (Number(depths.get(box[along])) / 2 + GATE_GAP);
    point[across] = box[across] + (box[breadth] / 2) * Math.tanh((towards[across] - box[across]) / box[breadth]);
    return point;
  };
  /** @type {(key: Key, label: Point, lane: number) => Point[]} */
  return (key, label, lane) => {
    /** @type {Point[]} */
    const inner = graph
      .edge(key)
      .points.slice(1, -1)
      .map((/** @type {Point} */ point) =>
        Math.abs(point[along] - label[along]) > 1 ? { ...point, [across]: point[across] + lane } : label,
      );
    const bends = [gate(key.v, inner[0]), ...inner, gate(key.w, inner[inner.length - 1])];
    return bends.flatMap((bend, at) => {
      if (!inner.includes(bend) || Math.abs(bend[along] - label[along]) > 1) return [bend];
      const [before, after] = [bends[at - 1], bends[at + 1]];
      const forward = Math.sign(after[along] - before[along]);
      const reach = Math.min(Math.abs(before[along] - bend[along]), Math.abs(after[along] - bend[along])) * 0.55;
      // Where the edge keeps its direction on both sides, it passes through at a slant.
      const [left, right] = [bend[across] - before[across], after[across] - bend[across]];
      const slant = left * right > 0 ? Math.sign(left) * Math.min(Math.abs(left), Math.abs(right)) * 0.55 : 0;
      return [-1, 1].map((side) => ({
        ...bend,
        [along]: bend[along] + side * forward * reach,
        [across]: bend[across] + side * slant,
      }));
    });
  };
}
