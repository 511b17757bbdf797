// A whole SVG document: one frame as the page shows it, or every frame of an instance in a grid.

/** @import { Catalogue, Settings, Size } from "./picture.js" */
/** @typedef {{ placement: Placement, caption: { place: string, step: string }, focused?: string }} Panel */

import { captionOf } from "./caption.js";
import { markedScene, skeletonOf } from "./changes.js";
import { drawBox, drawEdge, lettering, translation } from "./draw.js";
import { areaAround } from "./edge-path.js";
import { framesOf, predecessor } from "./frame.js";
import { layOut } from "./layout.js";
import { lookOf } from "./look.js";
import { markup, serialised } from "./markup.js";
import { FONT, LINE, TITLE, clip, textWidth } from "./measure.js";
import { scheme } from "./palette.js";
import { Placement } from "./placement.js";

const MARGIN = 16;
const GUTTER = 14;
const FADED = 0.13;
/** What a layout aims to fit, alone and as one of several. */
const PAGE = { width: 1100, height: 800 };
const PANEL = { width: 640, height: 560 };
/** Past these, a picture is slow to lay out and no use to read. */
const LIMITS = { frames: 400, boxes: 1000, edges: 3000, drawn: 20000 };

/**
 * @param {Catalogue} catalogue
 * @param {Settings} settings
 * @param {string} title
 * @returns {string | { limit: number, of: string }} The document, or the limit that it would pass.
 */
export function svgOfInstance(catalogue, settings, title) {
  const frames = framesOf(catalogue, settings.projection, LIMITS.frames + 1);
  if (frames.length > LIMITS.frames) return { limit: LIMITS.frames, of: "states and projected atoms" };
  const scenes = [];
  let drawn = 0;
  for (const frame of frames) {
    const scene = markedScene(catalogue, settings, frame, predecessor(catalogue, frame, false));
    drawn += scene.boxes.size + scene.edges.size;
    if (drawn > LIMITS.drawn) return { limit: LIMITS.drawn, of: "boxes and edges in all" };
    scenes.push(scene);
  }
  const skeleton = skeletonOf(scenes);
  if (skeleton.sizes.size > LIMITS.boxes) return { limit: LIMITS.boxes, of: "boxes" };
  if (skeleton.links.length > LIMITS.edges) return { limit: LIMITS.edges, of: "edges" };
  const layout = layOut(skeleton, settings.layout, frames.length > 1 ? PANEL : PAGE);
  const look = lookOf(catalogue, settings);
  const panels = scenes.map((scene, at) => ({
    placement: new Placement(scene, layout),
    caption: captionOf(look, frames[at], scene),
  }));
  return svgOfPanels(panels, title, look.scale);
}

/**
 * @param {Panel[]} panels They share a layout, and so a size.
 * @param {string} title
 * @param {number} scale
 */
export function svgOfPanels(panels, title, scale) {
  const { paper, ink, faint, rule } = scheme();
  const area = areaAround(panels.map(({ placement }) => placement.area()));
  const captions = panels.map(({ caption }) => caption);
  const hasPlace = captions.some(({ place }) => place);
  const heading = (hasPlace ? TITLE.height + 8 : 0) + (captions.some(({ step }) => step) ? LINE.height : 0);
  const widths = captions.flatMap(({ place, step }) => [textWidth(place, TITLE), textWidth(step, LINE)]);
  const cell = { width: Math.max(area.width, ...widths) + 2 * MARGIN, height: heading + area.height + 2 * MARGIN };
  const columns = columnsFor(panels.length, cell);
  const border = panels.length > 1 ? GUTTER : 0;
  const width = Math.ceil(columns * (cell.width + border) + border);
  const height = Math.ceil(Math.ceil(panels.length / columns) * (cell.height + border) + border);
  const origin = { x: cell.width / 2 - area.x, y: MARGIN + heading + area.height / 2 - area.y };
  const drawn = panels.map((panel, at) => {
    const { place, step } = panel.caption;
    const [column, row] = [at % columns, Math.floor(at / columns)];
    const corner = { x: border + column * (cell.width + border), y: border + row * (cell.height + border) };
    return markup(
      "g",
      { class: "panel", transform: translation(corner) },
      border > 0 && markup("rect", { ...cell, rx: 8, fill: "none", stroke: rule }),
      place && markup("text", { class: "caption", ...lettering(TITLE, MARGIN, MARGIN + 4, ink) }, clip(place)),
      step && markup("text", { class: "step", ...lettering(LINE, MARGIN, MARGIN + 23, faint) }, clip(step)),
      markup("g", { class: "scene", transform: translation(origin) }, drawPanel(panel)),
    );
  });
  const attributes = {
    xmlns: "http://www.w3.org/2000/svg",
    viewBox: `0 0 ${width} ${height}`,
    width: Math.ceil(width * scale),
    height: Math.ceil(height * scale),
    "font-family": FONT,
  };
  const ground = markup("rect", { width, height, fill: paper });
  return `${serialised(markup("svg", attributes, markup("title", {}, title), ground, drawn))}\n`;
}

/**
 * As many as fit across a page, or as make the grid about square, in rows as even as can be.
 * @param {number} count
 * @param {Size} cell
 */
function columnsFor(count, { width, height }) {
  const most = Math.max(1, Math.floor(PAGE.width / width), Math.round(Math.sqrt((count * height) / width)));
  return Math.ceil(count / Math.ceil(count / most));
}

/** @param {Panel} panel */
function drawPanel({ placement, focused }) {
  const near = focused === undefined ? undefined : placement.near(focused);
  const edges = [...placement.scene.edges.values()].map((edge) => {
    const { line, label } = drawEdge(edge, placement.path(edge));
    if (near && !near.edges.has(edge.id)) line.attributes.opacity = label.attributes.opacity = FADED;
    return { line, label };
  });
  const boxes = [...placement.scene.boxes.values()].map((box) => {
    const drawn = drawBox(box, placement.rectangle(box.id));
    if (near && !near.boxes.has(box.id)) drawn.attributes.opacity = FADED;
    return drawn;
  });
  return [...edges.map(({ line }) => line), ...edges.map(({ label }) => label), ...boxes];
}
