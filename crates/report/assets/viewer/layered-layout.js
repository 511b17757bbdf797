// Layers by dagre, with room for each edge's label.

/** @import { Layout, Point, Size, Skeleton } from "./picture.js" */

import { Graph, layout } from "@dagrejs/dagre";
import { LABEL } from "./measure.js";

/** dagre's time grows fast with edges. Past this many, only those that reach a new box shape the layers. */
const MAX_ROUTED_LINKS = 150;
const GATE_GAP = 16;
/** A relation with such a name points up the page. */
const UPWARD = /^(parent|super|extends|up$)/i;

/**
 * @param {Skeleton} part
 * @param {"TB" | "LR"} rankdir
 * @returns {Layout}
 */
export function layeredLayout({ sizes, links }, rankdir) {
  const graph = new Graph({ multigraph: true });
  graph.setGraph({ rankdir, nodesep: 26, edgesep: 12, ranksep: rankdir === "TB" ? 52 : 52 });
  // Numbers, because dagre keeps nodes in plain objects, where some names are taken.
  const names = new Map([...sizes.keys()].map((id, index) => [id, `n${index}`]));
  for (const [id, size] of sizes) graph.setNode(String(names.get(id)), { ...size });
  const reached = new Set();
  const routed = links.filter(({ to }) => links.length <= MAX_ROUTED_LINKS || (!reached.has(to) && reached.add(to)));
  const edges = routed.map((link, index) => {
    const upward = UPWARD.test(link.relation.label);
    const [v, w] = (upward ? [link.to, link.from] : [link.from, link.to]).map((id) => String(names.get(id)));
    graph.setEdge(v, w, { width: link.labelWidth, height: LABEL.height, labelpos: "c" }, `e${index}`);
    return { id: link.id, upward, key: { v, w, name: `e${index}` } };
  });
  layout(graph, { useDynamic: false });
  face(
    graph,
    edges.map(({ key }) => key),
    rankdir,
  );

  const { width, height } = graph.graph();
  /** @type {Layout} */
  const result = { width, height, centres: new Map(), routes: new Map() };
  for (const [id, name] of names) result.centres.set(id, { x: graph.node(name).x, y: graph.node(name).y });
  const gate = gates(graph, rankdir);
  for (const { id, upward, key } of edges) {
    const { points, x, y } = graph.edge(key);
    const inner = points.slice(1, -1);
    const bends = [gate(key.v, inner[0]), ...inner, gate(key.w, inner[inner.length - 1])];
    result.routes.set(id, { bends: upward ? bends.reverse() : bends, label: { x, y } });
  }
  return result;
}

/**
 * Finds the point where an edge leaves a box's layer. Going through it keeps the edge clear of taller boxes nearby.
 * @param {Graph} graph
 * @param {"TB" | "LR"} rankdir
 */
function gates(graph, rankdir) {
  const [along, across, depth, breadth] = /** @type {["x" | "y", "x" | "y", keyof Size, keyof Size]} */ (
    rankdir === "TB" ? ["y", "x", "height", "width"] : ["x", "y", "width", "height"]
  );
  /** @type {Map<number, number>} */
  const depths = new Map();
  for (const box of graph.nodes().map((name) => graph.node(name))) {
    depths.set(box[along], Math.max(box[depth], depths.get(box[along]) ?? 0));
  }
  /** @type {(name: string, towards: Point) => Point} */
  return (name, towards) => {
    const box = graph.node(name);
    const point = { ...towards };
    point[along] =
      box[along] + Math.sign(towards[along] - box[along]) * (Number(depths.get(box[along])) / 2 + GATE_GAP);
    point[across] = box[across] + (box[breadth] / 2) * Math.tanh((towards[across] - box[across]) / box[breadth]);
    return point;
  };
}

/**
 * Mirrors the layout if that puts more of each box's edges in the order their fields were declared, so that `left`
 * comes before `right`. dagre is indifferent between the two.
 * @param {Graph} graph
 * @param {{ v: string, w: string, name: string }[]} keys In order of declaration.
 * @param {"TB" | "LR"} rankdir
 */
function face(graph, keys, rankdir) {
  const [across, breadth] = rankdir === "TB" ? ["x", graph.graph().width] : ["y", graph.graph().height];
  /** @type {Map<string, number>} */
  const previous = new Map();
  let agreement = 0;
  for (const key of keys) {
    const place = graph.edge(key)[across];
    agreement += Math.sign(place - (previous.get(key.v) ?? place));
    previous.set(key.v, place);
  }
  if (agreement >= 0) return;
  const labels = keys.map((key) => graph.edge(key));
  const points = [
    ...graph.nodes().map((name) => graph.node(name)),
    ...labels,
    ...labels.flatMap(({ points }) => points),
  ];
  for (const point of new Set(points)) point[across] = breadth - point[across];
}
