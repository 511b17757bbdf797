// Marks what a scene gained and lost, and gathers every scene of an instance for one layout.

/** @import { Catalogue, Frame, Mark, Scene, Settings, Skeleton } from "./picture.js" */

import { predecessor, projectedSorts } from "./frame.js";
import { repeatLeaves, terminalsOf } from "./leaves.js";
import { boxShape, labelWidth } from "./measure.js";
import { edgeId, sceneOf } from "./scene.js";

/** Past this many frames, the rest are laid out only when they come into view. */
const MAX_FRAMES = 120;

/**
 * The scene of `frame`, with what has gone since `before` still in it as ghosts.
 * @param {Catalogue} catalogue
 * @param {Settings} settings
 * @param {Frame} frame
 * @param {Frame | undefined} before
 */
export function markedScene(catalogue, settings, frame, before) {
  const scene = sceneOf(catalogue, settings, frame);
  if (before) mark(scene, sceneOf(catalogue, settings, before));
  const terminals = settings.leaves === "auto" ? terminalsOf(catalogue) : undefined;
  if (settings.leaves !== "shared") repeatLeaves(scene, (atom) => terminals?.has(atom) ?? true);
  joinOpposites(scene);
  return scene;
}

/**
 * @param {Scene} now
 * @param {Scene} old
 */
function mark(now, old) {
  for (const box of now.boxes.values()) {
    const earlier = old.boxes.get(box.id);
    if (!earlier) box.change = "added";
    else Object.assign(box, { tags: compare(box.tags, earlier.tags), lines: compare(box.lines, earlier.lines) });
  }
  for (const edge of now.edges.values()) if (old.edges.get(edge.id)?.label !== edge.label) edge.change = "added";
  for (const [id, box] of old.boxes) if (!now.boxes.has(id)) now.boxes.set(id, { ...box, change: "removed" });
  for (const [id, edge] of old.edges) if (!now.edges.has(id)) now.edges.set(id, { ...edge, change: "removed" });
}

/**
 * @param {Mark[]} now
 * @param {Mark[]} old
 * @returns {Mark[]}
 */
function compare(now, old) {
  /** @type {(marks: Mark[], mark: Mark) => boolean} */
  const has = (marks, { relation, text }) => marks.some((other) => other.relation === relation && other.text === text);
  return [...new Set([...now, ...old].map(({ relation }) => relation))].flatMap((relation) => [
    ...old
      .filter((each) => each.relation === relation && !has(now, each))
      .map((each) => /** @type {Mark} */ ({ ...each, change: "removed" })),
    ...now
      .filter((each) => each.relation === relation)
      .map((each) => /** @type {Mark} */ (has(old, each) ? each : { ...each, change: "added" })),
  ]);
}

/**
 * Two edges that differ only in direction become one with two heads.
 * @param {Scene} scene
 */
function joinOpposites({ edges }) {
  for (const edge of edges.values()) {
    const opposite = edges.get(edgeId(edge.relation, edge.to, edge.from));
    if (opposite && opposite !== edge && opposite.label === edge.label && opposite.change === edge.change) {
      edge.bothWays = true;
      edges.delete(opposite.id);
    }
  }
}

/**
 * Every box at its largest and every edge, over all states and projected atoms.
 * @param {Catalogue} catalogue
 * @param {Settings} settings
 * @param {Scene} current
 * @returns {Skeleton}
 */
export function skeletonOf(catalogue, settings, current) {
  const { states, loop } = catalogue.instance;
  /** @type {Frame[]} */
  let frames = states.map((_, state) => ({ state, projection: new Map() }));
  for (const { sort } of projectedSorts(catalogue, settings.projection)) {
    frames = frames
      .flatMap((frame) =>
        sort.atoms.map((_, at) => ({ ...frame, projection: new Map(frame.projection).set(sort.signature.name, at) })),
      )
      .slice(0, MAX_FRAMES);
  }
  const scenes = frames.flatMap((frame) =>
    (frame.state === loop ? [false, true] : [false]).map((looped) =>
      markedScene(catalogue, settings, frame, predecessor(catalogue, frame, looped)),
    ),
  );
  /** @type {Skeleton["sizes"]} */
  const sizes = new Map();
  /** @type {Map<string, Skeleton["links"][number]>} */
  const links = new Map();
  for (const { boxes, edges } of [...scenes, current]) {
    for (const box of boxes.values()) {
      const [shape, { width, height } = shape] = [boxShape(box), sizes.get(box.id)];
      sizes.set(box.id, { width: Math.max(width, shape.width), height: Math.max(height, shape.height) });
    }
    for (const edge of edges.values()) {
      links.set(edge.id, { ...edge, labelWidth: Math.max(labelWidth(edge), links.get(edge.id)?.labelWidth ?? 0) });
    }
  }
  return { sizes, links: [...links.values()] };
}
