// A scene in a layout: where each box is, and the path of each edge.

/** @import { Edge, Layout, Outlined, Scene } from "./picture.js" */

import { areaAround, directRoute, lanesOf, loopPath, routedPath } from "./edge-path.js";
import { boxShape, labelSize } from "./measure.js";
import { outlineOf } from "./shapes.js";

export class Placement {
  #sizes;
  #lanes;

  /**
   * @param {Scene} scene
   * @param {Layout} layout
   */
  constructor(scene, layout) {
    this.scene = scene;
    this.layout = layout;
    this.#sizes = new Map(
      [...scene.boxes].map(([id, box]) => {
        const { width, height } = boxShape(box);
        return [id, { width, height, outline: outlineOf(box.shape, { width, height }) }];
      }),
    );
    this.#lanes = lanesOf([...scene.edges.values()].map((edge) => ({ ...edge, label: labelSize(edge) })));
  }

  /**
   * @param {string} id
   * @returns {Outlined}
   */
  rectangle(id) {
    return { width: 0, height: 0, x: 0, y: 0, ...this.#sizes.get(id), ...this.layout.centres.get(id) };
  }

  /** @param {Edge} edge */
  path(edge) {
    const [from, to, lane] = [this.rectangle(edge.from), this.rectangle(edge.to), this.#lanes.get(edge.id) ?? 0];
    if (edge.from === edge.to) return loopPath(from, lane, labelSize(edge).width);
    return routedPath(from, to, this.layout.routes.get(edge.id) ?? directRoute(from, to, lane), edge.bothWays);
  }

  /** The least rectangle around all that is drawn. */
  area() {
    const edges = [...this.scene.edges.values()].flatMap((edge) => {
      const { label, points } = this.path(edge);
      return [{ ...label, ...labelSize(edge) }, ...points()];
    });
    return areaAround([...[...this.scene.boxes.keys()].map((id) => this.rectangle(id)), ...edges]);
  }

  /**
   * The ids of a box, of its edges and of its neighbours.
   * @param {string | undefined} id
   */
  near(id) {
    const touching = [...this.scene.edges.values()].filter(({ from, to }) => from === id || to === id);
    return {
      boxes: new Set([id, ...touching.flatMap(({ from, to }) => [from, to])]),
      edges: new Set(touching.map((edge) => edge.id)),
    };
  }
}
