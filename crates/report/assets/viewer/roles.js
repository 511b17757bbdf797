// Decides which atoms of a tuple are an edge's ends, and which are only words in a label.

/** @import { Atom, Tuple } from "./result.js" */
/** @import { Catalogue } from "./picture.js" */
/** @import { Look } from "./look.js" */

const LITERAL = /^-?\d+$|^"/;

/** @param {Atom} atom */
export const isLiteral = (atom) => LITERAL.test(atom);

/**
 * An atom inside a label, where the `$0` of a `one sig` is noise.
 * @param {Look} look
 * @param {Atom} atom
 */
export function brief(look, atom) {
  const { stem, number } = look.name(atom);
  const signature = look.asAlloy || look.literal ? undefined : look.catalogue.homes.get(atom)?.signature;
  if (signature?.multiplicity !== "one") return stem + number;
  return stem === signature.name ? stem.slice(stem.lastIndexOf("/") + 1) : stem;
}

/**
 * Splits a tuple into the atom it is about, the atom it points at (if any), and the columns between and after them.
 * In Alloy the ends are the first and the last. Otherwise integers, strings and enumerations count as values, unless
 * `insist` asks for an edge whatever the columns hold.
 * @param {{ catalogue: Catalogue, asAlloy?: boolean, literal?: boolean }} look
 * @param {boolean} singleOwner Whether the first column is a `one sig`, and so says nothing.
 * @param {Tuple} tuple
 * @param {boolean} insist
 * @returns {{ from: Atom, to?: Atom, between: Atom[], after: Atom[], rest: Atom[] }}
 */
export function ends({ catalogue: { constants, homes }, asAlloy, literal }, singleOwner, tuple, insist) {
  if (asAlloy)
    return { from: tuple[0], to: tuple.at(-1), between: tuple.slice(1, -1), after: [], rest: tuple.slice(1) };
  // Most tuples are like this, and DOT may be wanted of thousands of instances.
  if (tuple.length === 2 && homes.has(tuple[0]) && homes.has(tuple[1]) && !constants.has(tuple[1])) {
    return { from: tuple[0], to: tuple[1], between: [], after: [], rest: [tuple[1]] };
  }
  const ownerless = singleOwner && !literal && tuple.length > 2 && !isLiteral(tuple[1]);
  const columns = ownerless ? tuple.slice(1) : tuple;
  const first = Math.max(
    0,
    columns.findIndex((atom) => !isLiteral(atom)),
  );
  const from = columns[first];
  const rest = columns.toSpliced(first, 1);
  let last = rest.findLastIndex((atom) => !isLiteral(atom) && (literal || constants.has(from) || !constants.has(atom)));
  if (last < 0 && insist && !literal) last = rest.length - 1;
  if (last < 0) return { from, between: [], after: [], rest };
  return { from, to: rest[last], between: rest.slice(0, last), after: rest.slice(last + 1), rest };
}
