// A scene on the page: its elements, kept in step with where the boxes are.

/** @import { Layout, Markup, Point, Scene } from "./picture.js" */

import { svg } from "./dom.js";
import { drawBox, drawEdge, translation } from "./draw.js";
import { FONT } from "./measure.js";
import { Placement } from "./placement.js";

/** @type {(node: Markup) => SVGElement} */
const realised = ({ tag, attributes, children }) =>
  svg(
    /** @type {keyof SVGElementTagNameMap} */ (tag),
    attributes,
    children.map((child) => (typeof child === "string" ? child : realised(child))),
  );

export class Drawing {
  /** @type {string | undefined} */
  focused;

  /**
   * @param {Scene} scene
   * @param {Layout} layout Changes as boxes are dragged, so that they stay put in the next scene.
   */
  constructor(scene, layout) {
    this.layout = layout;
    this.placement = new Placement(scene, layout);
    this.boxes = new Map(
      [...scene.boxes].map(([id, box]) => [id, { element: realised(drawBox(box, this.rectangle(id))) }]),
    );
    this.edges = [...scene.edges.values()].map((edge) => {
      const { line, label } = drawEdge(edge, this.placement.path(edge));
      return { edge, line: realised(line), label: realised(label) };
    });
    this.element = svg(
      "g",
      { "font-family": FONT },
      this.edges.map(({ line }) => line),
      this.edges.map(({ label }) => label),
      [...this.boxes.values()].map(({ element }) => element),
    );
  }

  /** @param {string} id */
  rectangle(id) {
    return this.placement.rectangle(id);
  }

  /**
   * @param {string} id
   * @param {Point} centre
   */
  move(id, centre) {
    this.layout.centres.set(id, centre);
    for (const key of this.layout.routes.keys()) if (JSON.parse(key).includes(id, 1)) this.layout.routes.delete(key);
    this.boxes.get(id)?.element.setAttribute("transform", translation(centre));
    for (const { edge, line, label } of this.edges) {
      if (edge.from !== id && edge.to !== id) continue;
      const path = this.placement.path(edge);
      line.replaceChildren(...realised(drawEdge(edge, path).line).children);
      label.setAttribute("transform", translation(path.label));
    }
  }

  /**
   * Fades all but one atom, its edges and its neighbours.
   * @param {string | undefined} id
   */
  focus(id) {
    const near = this.placement.near(id);
    for (const { edge, line, label } of this.edges) {
      for (const element of [line, label]) element.classList.toggle("near", near.edges.has(edge.id));
    }
    for (const [other, { element }] of this.boxes) element.classList.toggle("near", near.boxes.has(other));
    this.focused = id !== undefined && this.boxes.has(id) ? id : undefined;
    this.element.classList.toggle("focused", this.focused !== undefined);
  }
}
