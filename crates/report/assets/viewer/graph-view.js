// The graph pane: keeps a layout while it serves, and answers the pointer.

/** @import { Atom } from "./result.js" */
/** @import { Catalogue, Frame, Layout, Point, Settings, Size } from "./picture.js" */

import { app, pictureName, update } from "./app.js";
import { Camera } from "./camera.js";
import { markedScene, scenesAround, skeletonOf } from "./changes.js";
import { button, html, svg } from "./dom.js";
import { Drawing } from "./drawing.js";
import { exportPicture } from "./export.js";
import { listenForGestures } from "./gestures.js";
import { layOut } from "./layout.js";

/** With more edges than this, labels wait until the view is close or an atom is picked. */
const CROWDED = 60;

/**
 * Where boxes were dragged to. The rest of the layout depends on the room that it was made for, so that is kept too.
 * @typedef {{ room: Size, centres: Map<Atom, Point> }} Arrangement
 */

/** @param {Element} target */
const boxAt = (target) => target.closest(".box")?.getAttribute("data-id") ?? undefined;

export class GraphView {
  #world = svg("g");
  #frame = svg("svg", { id: "graph", role: "img", "aria-label": "The instance as a graph" }, this.#world);
  #camera = new Camera(this.#frame, this.#world);
  #note = html("p", { class: "placeholder", hidden: true }, "No atoms to draw here.");
  /** @type {{ catalogue: Catalogue, key: string, layout: Layout } | undefined} */
  #kept;
  /** @type {Drawing | undefined} */
  #drawing;
  /** @type {Atom | undefined} */
  #picked;
  /** @type {Size} What the kept layout was made for. */
  #room = { width: 0, height: 0 };
  /** Which of the atoms that match the query is picked. */
  #match = 0;
  #matches = html("span", { class: "matches hint", role: "status" });
  #reset = button("Reset boxes", () => this.#resetBoxes(), { hidden: true, title: "Put dragged boxes back" });
  #export = () => {};

  element = html(
    "div",
    { class: "graph" },
    this.#frame,
    this.#note,
    html(
      "div",
      { class: "graph-tools" },
      this.#matches,
      html("input", {
        type: "search",
        placeholder: "Find an atom",
        "aria-label": "Find an atom",
        oninput: (event) => this.#find(event.target.value, 0),
        onkeydown: (event) => event.key === "Enter" && this.#find(event.target.value, this.#match + 1),
      }),
      button("Zoom out", () => this.#camera.zoom(1 / 1.3), { text: "−" }),
      button("Zoom in", () => this.#camera.zoom(1.3), { text: "+" }),
      button("Fit", () => this.#fit()),
      this.#reset,
      button("Export SVG", () => this.#export()),
    ),
  );

  constructor() {
    listenForGestures(this.#frame, {
      tap: (target) => this.#pick(boxAt(target) === this.#picked ? undefined : boxAt(target)),
      drag: (target, dx, dy) => this.#drag(boxAt(target), dx, dy),
      drop: () => update(),
      zoom: (factor, around, dx, dy) => {
        this.#camera.zoom(factor, around);
        this.#camera.pan(dx, dy);
      },
    });
    new ResizeObserver(() => this.#camera.steered || this.#fit()).observe(this.#frame);
  }

  /**
   * The element must be on the page already, since the layout depends on its size.
   * @param {Catalogue} catalogue
   * @param {Settings} settings
   * @param {Frame} frame
   * @param {Frame | undefined} before
   */
  show(catalogue, settings, frame, before) {
    const scene = markedScene(catalogue, settings, frame, before);
    const { theme, edits, projection, layout: style, atoms, leaves } = settings;
    const key = JSON.stringify([theme, edits, [...projection.keys()], style, atoms, leaves]);
    const kept = this.#kept?.catalogue === catalogue && this.#kept.key === key ? this.#kept.layout : undefined;
    const serves = kept && [...scene.boxes.keys()].every((id) => kept.centres.has(id));
    const arrangement = app.arrangements.get(pictureName());
    if (!serves) this.#room = arrangement?.room ?? this.#camera.room();
    const layout = serves ? kept : layOut(skeletonOf(scenesAround(catalogue, settings, scene)), style, this.#room);
    this.#kept = { catalogue, key, layout };
    const drawing = (this.#drawing = new Drawing(scene, layout));
    this.#export = () => exportPicture(drawing, { catalogue, frame }, settings);
    for (const [id, centre] of arrangement?.centres ?? []) if (layout.centres.has(id)) this.#drawing.move(id, centre);
    this.#reset.hidden = !arrangement;
    if (!serves) this.#matches.textContent = "";
    this.#world.replaceChildren(this.#drawing.element);
    this.#frame.classList.toggle("crowded", scene.edges.size > CROWDED);
    this.#frame.classList.toggle("dense", scene.edges.size > Math.max(CROWDED, 2 * scene.boxes.size));
    this.#note.hidden = scene.boxes.size > 0;
    this.#pick(serves ? this.#picked : undefined);
    if (!serves) this.#fit();
  }

  /** Fits the whole layout, not only this scene, so that stepping through a trace never leaves the view. */
  #fit() {
    if (!this.#kept || !this.element.isConnected) return;
    const drawn = this.#world.getBBox();
    const [x, y] = [Math.min(0, drawn.x), Math.min(0, drawn.y)];
    const right = Math.max(this.#kept.layout.width, drawn.x + drawn.width);
    const bottom = Math.max(this.#kept.layout.height, drawn.y + drawn.height);
    this.#camera.fit({ x, y, width: right - x, height: bottom - y });
  }

  /** @param {Atom | undefined} id */
  #pick(id) {
    this.#picked = id;
    this.#drawing?.focus(id);
  }

  /**
   * Picks an atom whose name holds the query, and shows it with its neighbours.
   * @param {string} query
   * @param {number} match Which one, if there are several.
   */
  #find(query, match) {
    /** @param {string} name */
    const plain = (name) => name.toLowerCase().replace(/[$\s]/g, "");
    const wanted = plain(query);
    const hits = [...(this.#drawing?.boxes ?? [])]
      .map(([id, { element }]) => {
        const names = [element.getAttribute("data-atom"), element.querySelector("text")?.textContent];
        return { id, names: names.map((name) => plain(name ?? "")) };
      })
      .filter(({ names }) => wanted && names.some((name) => name.includes(wanted)))
      .sort((a, b) => Number(b.names.includes(wanted)) - Number(a.names.includes(wanted)));
    this.#match = match % Math.max(1, hits.length);
    const count = hits.length > 1 ? `${this.#match + 1} of ${hits.length}, Enter for the next` : "";
    this.#matches.textContent = wanted && !hits.length ? "No atom in this picture matches" : count;
    this.#pick(hits[this.#match]?.id);
    if (!hits.length) return this.#fit();
    this.#camera.frameElements([...this.#world.querySelectorAll(".box.near")]);
  }

  /**
   * @param {Atom | undefined} id With none, the paper moves.
   * @param {number} dx
   * @param {number} dy
   */
  #drag(id, dx, dy) {
    if (id === undefined || !this.#drawing) return this.#camera.pan(dx, dy);
    const { x, y } = this.#drawing.rectangle(id);
    const centre = { x: x + dx / this.#camera.scale, y: y + dy / this.#camera.scale };
    this.#drawing.move(id, centre);
    const centres = app.arrangements.get(pictureName())?.centres ?? new Map();
    app.arrangements.set(pictureName(), { room: this.#room, centres: centres.set(id, centre) });
  }

  #resetBoxes() {
    app.arrangements.delete(pictureName());
    this.#kept = undefined;
    update();
  }
}
