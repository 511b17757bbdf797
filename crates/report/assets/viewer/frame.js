// The tuples in view: those of one state, cut down to one atom of each projected signature.

/** @import { Atom, Tuple } from "./result.js" */
/** @import { Catalogue, Change, Frame, Relation, Sort } from "./picture.js" */

import { lookUp } from "./catalogue.js";

/**
 * Only a top-level signature can be projected over, so one that has gained a parent is passed over.
 * @param {Catalogue} catalogue
 * @param {Map<string, number>} projection
 * @returns {{ sort: Sort, index: number }[]}
 */
export function projectedSorts(catalogue, projection) {
  if (!projection.size) return [];
  return catalogue.sorts.flatMap((sort) => {
    const index = sort.depth === 0 ? projection.get(sort.signature.name) : undefined;
    return index === undefined || !sort.atoms.length ? [] : [{ sort, index: Math.min(index, sort.atoms.length - 1) }];
  });
}

/**
 * @param {Catalogue} catalogue
 * @param {Frame} frame
 */
export function viewOf(catalogue, frame) {
  const state = catalogue.instance.states[frame.state];
  const projected = projectedSorts(catalogue, frame.projection);
  const removed = new Set(projected.flatMap(({ sort }) => sort.atoms));
  const chosen = new Set(projected.map(({ sort, index }) => sort.atoms[index]));
  /** @param {Tuple} tuple */
  const inView = (tuple) => tuple.every((atom) => chosen.has(atom) || !removed.has(atom));
  return {
    /** @type {(sort: Sort) => Atom[]} */
    atoms: (sort) => lookUp(state.signatures, sort.signature.name).filter((atom) => !removed.has(atom)),
    /** @type {(relation: Relation) => Tuple[]} With all their columns. */
    whole: (relation) => (removed.size ? relation.tuples(state).filter(inView) : relation.tuples(state)),
    /** @type {(tuple: Tuple) => Tuple} */
    narrow: (tuple) => (removed.size ? tuple.filter((atom) => !removed.has(atom)) : tuple),
  };
}

/**
 * The rows of a signature or relation in `frame`, marked against `before`. Rows that have gone come last.
 * @param {Catalogue} catalogue
 * @param {Frame} frame
 * @param {Frame | undefined} before
 */
export function comparer(catalogue, frame, before) {
  const [now, earlier] = [viewOf(catalogue, frame), viewOf(catalogue, before ?? frame)];
  /** @type {(subject: Sort | Relation) => { tuple: Tuple, change?: Change }[]} */
  return (subject) => {
    const isWitness = !("signature" in subject) && subject.isWitness;
    const [current, old] = [now, isWitness ? now : earlier].map((view) => {
      const tuples =
        "signature" in subject ? view.atoms(subject).map((atom) => [atom]) : view.whole(subject).map(view.narrow);
      return new Map(tuples.map((tuple) => [JSON.stringify(tuple), tuple]));
    });
    /** @type {{ tuple: Tuple, change?: Change }[]} */
    const rows = [...current].map(([key, tuple]) => ({ tuple, change: old.has(key) ? undefined : "added" }));
    for (const [key, tuple] of old) if (!current.has(key)) rows.push({ tuple, change: "removed" });
    return rows;
  };
}

/**
 * Each state at each choice of projected atoms, or the first so many.
 * @param {Catalogue} catalogue
 * @param {Map<string, number>} projection
 * @param {number} limit
 */
export function framesOf(catalogue, projection, limit) {
  /** @type {Frame[]} */
  let frames = catalogue.instance.states.map((_, state) => ({ state, projection: new Map() }));
  for (const { sort } of projectedSorts(catalogue, projection)) {
    frames = frames
      .slice(0, Math.ceil(limit / sort.atoms.length))
      .flatMap((frame) =>
        sort.atoms.map((_, at) => ({ ...frame, projection: new Map(frame.projection).set(sort.signature.name, at) })),
      );
  }
  return frames.slice(0, limit);
}

/**
 * What a frame is compared with: the state before it, or else the atom before it in an ordered projection.
 * @param {Catalogue} catalogue
 * @param {Frame} frame
 * @param {boolean} looped Whether the trace came here from its last state.
 * @returns {Frame | undefined}
 */
export function predecessor(catalogue, frame, looped) {
  const last = catalogue.instance.states.length - 1;
  if (looped) return { ...frame, state: last };
  if (frame.state > 0) return { ...frame, state: frame.state - 1 };
  const time = projectedSorts(catalogue, frame.projection).find(({ sort }) => sort.ordered);
  if (last > 0 || !time?.index) return undefined;
  return { ...frame, projection: new Map(frame.projection).set(time.sort.signature.name, time.index - 1) };
}
