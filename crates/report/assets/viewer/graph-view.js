// The graph pane: keeps a layout while it serves, and answers the pointer.

/** @import { Atom } from "./result.js" */
/** @import { Catalogue, Frame, Layout, Settings } from "./picture.js" */

import { Camera } from "./camera.js";
import { markedScene, skeletonOf } from "./changes.js";
import { button, html, svg } from "./dom.js";
import { Drawing } from "./drawing.js";
import { layOut } from "./layout.js";
import { theme } from "./palette.js";

/** With more edges than this, labels wait until the view is close or an atom is picked. */
const CROWDED = 60;
const DRAG_THRESHOLD = 4;
const EXPORT_MARGIN = 16;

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

  element = html(
    "div",
    { class: "graph" },
    this.#frame,
    this.#note,
    html(
      "div",
      { class: "graph-tools" },
      html("input", {
        type: "search",
        placeholder: "Find an atom",
        "aria-label": "Find an atom",
        oninput: (event) => this.#find(event.target.value),
      }),
      button("Zoom out", () => this.#camera.zoom(1 / 1.3), { text: "−" }),
      button("Zoom in", () => this.#camera.zoom(1.3), { text: "+" }),
      button("Fit", () => this.#fit()),
      button("Export SVG", () => this.#export()),
    ),
  );

  constructor() {
    this.#frame.addEventListener("pointerdown", (event) => this.#grab(event));
    this.#frame.addEventListener(
      "wheel",
      (event) => {
        event.preventDefault();
        this.#camera.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.04 : 0.002)), event);
      },
      { passive: false },
    );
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
    const { modes, hiddenSorts, projection, layout: style, atoms, leaves } = settings;
    const key = JSON.stringify([[...modes], [...hiddenSorts], [...projection.keys()], style, atoms, leaves]);
    const kept = this.#kept?.catalogue === catalogue && this.#kept.key === key ? this.#kept.layout : undefined;
    const serves = kept && [...scene.boxes.keys()].every((id) => kept.centres.has(id));
    const layout = serves ? kept : layOut(skeletonOf(catalogue, settings, scene), style, this.#camera.room());
    this.#kept = { catalogue, key, layout };
    this.#drawing = new Drawing(scene, layout);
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

  /** @param {string} query */
  #find(query) {
    const ids = query ? [...(this.#drawing?.boxes.keys() ?? [])] : [];
    /** @param {string} name */
    const plain = (name) => name.toLowerCase().replaceAll("$", "");
    const id =
      ids.find((each) => plain(each) === plain(query)) ?? ids.find((each) => plain(each).includes(plain(query)));
    this.#pick(id);
    if (id === undefined || !this.#drawing) return;
    this.#camera.scale = Math.max(1, this.#camera.scale);
    this.#camera.centre(this.#drawing.rectangle(id));
  }

  /**
   * A press drags a box or the paper. One that does not move picks the box.
   * @param {PointerEvent} press
   */
  #grab(press) {
    if (press.button !== 0) return;
    const id = /** @type {Element} */ (press.target).closest(".box")?.getAttribute("data-id") ?? undefined;
    const held = new AbortController();
    let last = press;
    /** @param {PointerEvent} event */
    const drag = (event) => {
      const [dx, dy] = [event.clientX - last.clientX, event.clientY - last.clientY];
      if (last === press && Math.hypot(dx, dy) < DRAG_THRESHOLD) return;
      last = event;
      if (id === undefined || !this.#drawing) return this.#camera.pan(dx, dy);
      const { x, y } = this.#drawing.rectangle(id);
      this.#drawing.move(id, { x: x + dx / this.#camera.scale, y: y + dy / this.#camera.scale });
    };
    const release = () => {
      held.abort();
      if (last === press) this.#pick(id === this.#picked ? undefined : id);
    };
    this.#frame.setPointerCapture(press.pointerId);
    this.#frame.addEventListener("pointermove", drag, { signal: held.signal });
    this.#frame.addEventListener("lostpointercapture", release, { signal: held.signal });
  }

  #export() {
    const drawn = this.#world.getBBox();
    const [x, y] = [drawn.x - EXPORT_MARGIN, drawn.y - EXPORT_MARGIN].map(Math.floor);
    const [width, height] = [drawn.width, drawn.height].map((side) => Math.ceil(side + 2 * EXPORT_MARGIN));
    const picture = svg(
      "svg",
      { viewBox: `${x} ${y} ${width} ${height}`, width, height },
      svg("rect", { x, y, width, height, fill: theme().paper }),
      this.#drawing?.element.cloneNode(true),
    );
    // XML has no way to write most control characters, which a string atom may hold.
    const source = new XMLSerializer().serializeToString(picture).replace(/[^\P{Cc}\n]/gu, "\ufffd");
    html("a", { href: `data:image/svg+xml,${encodeURIComponent(source)}`, download: "instance.svg" }).click();
  }
}
