// Draws a term as a tree, by giving each use of a shared leaf a box of its own.

/** @import { Atom } from "./result.js" */
/** @import { Catalogue, Edge, Scene } from "./picture.js" */

import { edgeId } from "./scene.js";

/**
 * The atoms that look like the variables and constants of a program: a skolem points into their family, and each is a
 * `one sig` with no fields among relatives that have some.
 * @param {Catalogue} catalogue
 */
export function terminalsOf({ instance, sorts, relations, constants }) {
  const owners = new Set(instance.fields.map(({ owner }) => owner));
  const roots = relations.filter(({ kind, columns }) => kind === "skolem" && columns.length === 1);
  const chosen = new Set(roots.flatMap((root) => root.tuples(instance.states[0]).flat()));
  /** @type {Set<Atom>} */
  const terminals = new Set();
  /** @type {typeof sorts} */
  const lineage = [];
  for (const sort of instance.loop === null ? sorts : []) {
    lineage.splice(sort.depth, Infinity, sort);
    const bare = sort.signature.multiplicity === "one" && lineage.every(({ signature }) => !owners.has(signature.name));
    if (bare && lineage[0].atoms.some((atom) => chosen.has(atom) && !constants.has(atom))) terminals.add(sort.atoms[0]);
  }
  return terminals;
}

/**
 * @param {Scene} scene
 * @param {(atom: Atom) => boolean} wanted Which leaves to repeat.
 */
export function repeatLeaves({ boxes, edges }, wanted) {
  const all = [...edges.values()];
  const inner = new Set(all.map(({ from }) => from));
  const used = new Set();
  edges.clear();
  for (const edge of all) {
    const leaf = boxes.get(edge.to);
    /** @type {Edge} */
    let kept = edge;
    if (leaf && used.has(leaf) && !inner.has(leaf.id) && wanted(leaf.atom)) {
      boxes.set(edge.id, { ...leaf, id: edge.id });
      kept = { ...edge, id: edgeId(edge.relation, edge.from, edge.id), to: edge.id };
    }
    used.add(leaf);
    edges.set(kept.id, kept);
  }
}
