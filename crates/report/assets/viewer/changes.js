// Marks what a scene gained and lost, and gathers every scene of an instance for one layout.

/** @import { Atom } from "./result.js" */
/** @import { Box, Catalogue, Change, Frame, Relation, Scene, Settings, Size, Skeleton } from "./picture.js" */

import { framesOf, predecessor } from "./frame.js";
import { repeatLeaves, terminalsOf } from "./leaves.js";
import { boxShape, labelSize } from "./measure.js";
import { joinOpposites, sceneOf } from "./scene.js";
import { writeLines } from "./wording.js";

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
  if (before) mark(catalogue, scene, sceneOf(catalogue, settings, before));
  const terminals = settings.leaves === "auto" ? terminalsOf(catalogue) : undefined;
  if (settings.leaves !== "shared") repeatLeaves(scene, (atom) => terminals?.has(atom) ?? true);
  joinOpposites(scene);
  writeLines(scene);
  return scene;
}

/**
 * @param {Catalogue} catalogue
 * @param {Scene} now
 * @param {Scene} old
 */
function mark({ constants }, now, old) {
  /** @type {(relation: Relation, atom: Atom) => boolean} A function on an enumeration depicts events, not state. */
  const isState = (relation, atom) => !relation.isWitness && (relation.kind !== "function" || !constants.has(atom));
  /** @type {(scene: Scene, other: Scene) => Box[]} The boxes that only `scene` has, other than for an event. */
  const onlyIn = (scene, other) => {
    const edges = [...scene.edges.values()].filter(({ relation, from }) => isState(relation, from));
    const linked = new Set(edges.flatMap(({ from, to }) => [from, to]));
    /** @param {Box} box */
    const matters = ({ id, sets }) =>
      scene.present.has(id) !== other.present.has(id) || linked.has(id) || sets.some((set) => isState(set, id));
    return [...scene.boxes.values()].filter((box) => !other.boxes.has(box.id) && matters(box));
  };
  const [come, gone] = [onlyIn(now, old), onlyIn(old, now)];
  for (const box of now.boxes.values()) {
    const earlier = old.boxes.get(box.id);
    if (earlier) markBox(box, earlier, (relation) => isState(relation, box.id));
  }
  for (const box of come) box.change = "added";
  for (const box of gone) now.boxes.set(box.id, { ...box, change: "removed" });
  for (const edge of now.edges.values()) {
    const earlier = old.edges.get(edge.id);
    if (!isState(edge.relation, edge.from)) continue;
    if (earlier) edge.values = compare(edge.values, earlier.values, ({ key }) => key);
    else edge.change = "added";
  }
  for (const [id, edge] of old.edges) {
    if (!now.edges.has(id) && isState(edge.relation, edge.from)) now.edges.set(id, { ...edge, change: "removed" });
  }
}

/**
 * @param {Box} box
 * @param {Box} earlier
 * @param {(relation: Relation) => boolean} isMarked
 */
function markBox(box, earlier, isMarked) {
  /** @type {<T extends { relation: Relation }>(of: (box: Box) => T[]) => T[]} What the marks are measured against. */
  const basis = (of) => [
    ...of(earlier).filter(({ relation }) => isMarked(relation)),
    ...of(box).filter(({ relation }) => !isMarked(relation)),
  ];
  const [oldTags, oldAttributes] = [basis(({ tags }) => tags), basis(({ attributes }) => attributes)];
  box.tags = compare(box.tags, oldTags, ({ relation }) => relation);
  const [now, old] = [box.attributes, oldAttributes].map(
    (attributes) => new Map(attributes.map((each) => [`${each.relation.key} ${each.label}`, each])),
  );
  box.attributes = [...new Map([...old, ...now])]
    .map(([name, attribute]) => ({
      ...attribute,
      values: compare(now.get(name)?.values ?? [], old.get(name)?.values ?? [], ({ key }) => key),
    }))
    .sort((a, b) => a.relation.rank - b.relation.rank);
}

/**
 * @template {{ change?: Change }} T
 * @param {T[]} now
 * @param {T[]} old
 * @param {(item: T) => unknown} keyOf
 * @returns {T[]}
 */
function compare(now, old, keyOf) {
  const [current, earlier] = [new Set(now.map(keyOf)), new Set(old.map(keyOf))];
  return [
    ...old.filter((item) => !current.has(keyOf(item))).map((item) => ({ ...item, change: "removed" })),
    ...now.map((item) => (earlier.has(keyOf(item)) ? item : { ...item, change: "added" })),
  ];
}

/**
 * The scenes that the page can step to from `current`, and that one.
 * @param {Catalogue} catalogue
 * @param {Settings} settings
 * @param {Scene} current
 */
export function scenesAround(catalogue, settings, current) {
  const scenes = framesOf(catalogue, settings.projection, MAX_FRAMES).flatMap((frame) =>
    (frame.state === catalogue.instance.loop ? [false, true] : [false]).map((looped) =>
      markedScene(catalogue, settings, frame, predecessor(catalogue, frame, looped)),
    ),
  );
  return [...scenes, current];
}

/**
 * Every box and every label at its largest.
 * @param {Scene[]} scenes
 * @returns {Skeleton}
 */
export function skeletonOf(scenes) {
  /** @type {Skeleton["sizes"]} */
  const sizes = new Map();
  /** @type {Map<string, Skeleton["links"][number]>} */
  const links = new Map();
  /** @type {(a: Size, b?: Size) => Size} */
  const larger = (a, b = a) => ({ width: Math.max(a.width, b.width), height: Math.max(a.height, b.height) });
  for (const { boxes, edges } of scenes) {
    for (const box of boxes.values()) sizes.set(box.id, larger(boxShape(box), sizes.get(box.id)));
    for (const edge of edges.values()) {
      const { id, from, to, part } = edge;
      links.set(id, { id, from, to, part, label: larger(labelSize(edge), links.get(id)?.label) });
    }
  }
  return { sizes, links: [...links.values()] };
}
