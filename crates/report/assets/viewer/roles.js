// Decides which atoms of a tuple are an edge's ends, and which are only words in a label.

/** @import { Atom, Tuple } from "./result.js" */
/** @import { Catalogue, Relation } from "./picture.js" */

/** @param {Atom} atom */
export const isLiteral = (atom) => /^-?\d+$|^"/.test(atom);

/**
 * An atom inside a label, where the `$0` of a `one sig` is noise.
 * @param {Catalogue} catalogue
 * @param {Atom} atom
 */
export function brief(catalogue, atom) {
  const signature = catalogue.homes.get(atom)?.signature;
  return signature?.multiplicity === "one" ? signature.name.slice(signature.name.lastIndexOf("/") + 1) : atom;
}

/**
 * Splits a tuple into the atom it is about, the atom it points at (if any), and the columns between and after them.
 * Integers, strings and enumerations count as values, unless `insist` asks for an edge whatever the columns hold.
 * @param {Catalogue} catalogue
 * @param {Relation} relation
 * @param {Tuple} tuple
 * @param {boolean} insist
 * @returns {{ from: Atom, to?: Atom, between: Atom[], after: Atom[], rest: Atom[] }}
 */
export function ends(catalogue, relation, tuple, insist) {
  const ownerless = relation.singleOwner && tuple.length > 2 && !isLiteral(tuple[1]);
  const columns = ownerless ? tuple.slice(1) : tuple;
  const first = Math.max(
    0,
    columns.findIndex((atom) => !isLiteral(atom)),
  );
  const from = columns[first];
  const rest = columns.filter((_, column) => column !== first);
  let last = rest.findLastIndex(
    (atom) => !isLiteral(atom) && (catalogue.constants.has(from) || !catalogue.constants.has(atom)),
  );
  if (last < 0 && insist) last = rest.length - 1;
  if (last < 0) return { from, between: [], after: [], rest };
  return { from, to: rest[last], between: rest.slice(0, last), after: rest.slice(last + 1), rest };
}
