// A scene on the page: its elements, kept in step with where the boxes are.

/** @import { Atom } from "./result.js" */
/** @import { Edge, Layout, Point, Rectangle, Scene } from "./picture.js" */

import { svg } from "./dom.js";
import { drawBox, drawEdge } from "./draw.js";
import { directRoute, loopPath, routedPath } from "./edge-path.js";
import { FONT, boxShape, labelWidth } from "./measure.js";

export class Drawing {
  /**
   * @param {Scene} scene
   * @param {Layout} layout Changes as boxes are dragged, so that they stay put in the next scene.
   */
  constructor(scene, layout) {
    this.layout = layout;
    this.boxes = new Map([...scene.boxes].map(([id, box]) => [id, { element: drawBox(box), size: boxShape(box) }]));
    const lanes = lanesOf([...scene.edges.values()]);
    this.edges = [...scene.edges.values()].map((edge) => ({ edge, lane: lanes.get(edge) ?? 0, ...drawEdge(edge) }));
    this.element = svg(
      "g",
      { "font-family": FONT },
      this.edges.map(({ line }) => line),
      this.edges.map(({ label }) => label),
      [...this.boxes.values()].map(({ element }) => element),
    );
    for (const id of this.boxes.keys()) this.#placeBox(id);
    for (const drawn of this.edges) this.#placeEdge(drawn);
  }

  /**
   * @param {Atom} id
   * @returns {Rectangle}
   */
  rectangle(id) {
    return { width: 0, height: 0, x: 0, y: 0, ...this.boxes.get(id)?.size, ...this.layout.centres.get(id) };
  }

  /**
   * @param {Atom} id
   * @param {Point} centre
   */
  move(id, centre) {
    this.layout.centres.set(id, centre);
    for (const key of this.layout.routes.keys()) if (JSON.parse(key).includes(id, 1)) this.layout.routes.delete(key);
    this.#placeBox(id);
    for (const drawn of this.edges) if (drawn.edge.from === id || drawn.edge.to === id) this.#placeEdge(drawn);
  }

  /**
   * Fades all but one atom, its edges and its neighbours.
   * @param {Atom | undefined} id
   */
  focus(id) {
    const near = new Set([id]);
    for (const { edge, line, label } of this.edges) {
      const touches = edge.from === id || edge.to === id;
      if (touches) near.add(edge.from).add(edge.to);
      for (const element of [line, label]) element.classList.toggle("near", touches);
    }
    for (const [other, { element }] of this.boxes) element.classList.toggle("near", near.has(other));
    this.element.classList.toggle("focused", id !== undefined && this.boxes.has(id));
  }

  /** @param {Atom} id */
  #placeBox(id) {
    const { x, y } = this.rectangle(id);
    this.boxes.get(id)?.element.setAttribute("transform", `translate(${x.toFixed(1)} ${y.toFixed(1)})`);
  }

  /** @param {Drawing["edges"][number]} drawn */
  #placeEdge({ edge, lane, follow }) {
    const [from, to] = [this.rectangle(edge.from), this.rectangle(edge.to)];
    if (edge.from === edge.to) follow(loopPath(from, lane, labelWidth(edge)));
    else follow(routedPath(from, to, this.layout.routes.get(edge.id) ?? directRoute(from, to, lane), edge.bothWays));
  }
}

/**
 * Spreads the edges between each pair of boxes evenly about zero.
 * @param {Edge[]} edges
 */
function lanesOf(edges) {
  /** @type {Map<string, Edge[]>} */
  const bundles = new Map();
  for (const edge of edges) {
    const pair = JSON.stringify([edge.from, edge.to].sort());
    bundles.set(pair, [...(bundles.get(pair) ?? []), edge]);
  }
  /** @type {Map<Edge, number>} */
  const lanes = new Map();
  for (const bundle of bundles.values()) {
    bundle.forEach((edge, at) => lanes.set(edge, (at - (bundle.length - 1) / 2) * (edge.from > edge.to ? -1 : 1)));
  }
  return lanes;
}
