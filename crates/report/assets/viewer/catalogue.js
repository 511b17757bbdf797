// Indexes an instance: its hierarchy, its relations, and how each reads best.

/** @import { Atom, Instance, Signature, State, Tuple } from "./result.js" */
/** @import { Catalogue, Relation, Sort } from "./picture.js" */

import { hierarchyOf } from "./hierarchy.js";
import { ends } from "./roles.js";

/** @type {WeakMap<Instance, Catalogue>} */
const known = new WeakMap();

/** @param {Instance} instance */
export function catalogueOf(instance) {
  const catalogue = known.get(instance) ?? build(instance);
  known.set(instance, catalogue);
  return catalogue;
}

/**
 * A model may call a signature `constructor`, so inherited keys must not count.
 * @template T
 * @param {Record<string, T[]>} table
 * @param {string} key
 */
export function lookUp(table, key) {
  return Object.hasOwn(table, key) ? table[key] : [];
}

/** @param {Signature} signature */
const isInternal = (signature) => signature.meta || (signature.private && signature.name.includes("/"));

/** @param {Instance} instance */
function build(instance) {
  const orderings = orderingsOf(instance);
  const everySort = sortsOf(instance, orderings);
  const sorts = everySort.filter(({ signature }) => !isInternal(signature));
  /** @type {Catalogue["homes"]} */
  const homes = new Map();
  for (const sort of everySort) for (const atom of sort.atoms) homes.set(atom, sort);
  for (const home of homes.values()) home.residents++;
  const [hierarchy, constants] = [hierarchyOf(instance), constantsOf(instance, sorts)];
  /** @type {Catalogue} */
  const catalogue = { instance, hierarchy, sorts, everySort, homes, constants, relations: [], everyRelation: [] };
  const relations = relationsOf(catalogue);
  for (const { module, atoms } of orderings) {
    const pairs = atoms.slice(1).map((atom, index) => [atoms[index], atom]);
    if (atoms.every((atom) => constants.has(atom))) continue;
    const column = hierarchy.lineage(homes.get(atoms[0])?.signature.name ?? "univ").at(-2) ?? "univ";
    const order = relation(catalogue, `${module}/next`, "field", [[column, column]], () => pairs);
    // The numbers in the names already give the order within one signature.
    const usualMode = pairs.every(([a, b]) => homes.get(a) === homes.get(b)) ? "hidden" : "edge";
    relations.push({ ...order, label: "next", themeName: order.key, isOrdering: true, usualMode });
  }
  catalogue.everyRelation = relations;
  catalogue.relations = relations.filter((each) => !each.isInternal && !each.isLibrary);
  let colours = 0;
  for (const [rank, each] of relations.entries()) {
    const isColoured = (each.kind === "field" || each.kind === "function") && !each.isInternal && !each.isLibrary;
    Object.assign(each, { rank, colour: isColoured ? colours++ : rank });
    if (!each.isOrdering && !links(catalogue, each)) each.usualMode = "attribute";
  }
  return catalogue;
}

/**
 * Whether a relation leads from box to box, and does not just give values.
 * @param {Catalogue} catalogue
 * @param {Relation} relation
 */
function links(catalogue, { tuples, singleOwner, columns }) {
  const tables = catalogue.instance.states.map(tuples).filter((table) => table.length);
  return tables.length
    ? tables.some((table) => table.some((tuple) => ends({ catalogue }, singleOwner, tuple, false).to !== undefined))
    : columns.slice(1).some((column) => !/^(seq\/)?Int$|^String$/.test(column));
}

/**
 * The atoms of each `util/ordering`, first to last.
 * @param {Instance} instance
 */
function orderingsOf({ signatures, states: [{ fields }] }) {
  return signatures.flatMap(({ name }) => {
    const first = name.endsWith("/Ord") && lookUp(fields, `${name}.First`)[0]?.[1];
    if (!first) return [];
    const next = new Map(lookUp(fields, `${name}.Next`).map(([, from, to]) => [from, to]));
    const atoms = new Set([first]);
    for (const atom of atoms) atoms.add(next.get(atom) ?? atom);
    return [{ module: name.slice(0, -"/Ord".length), atoms: [...atoms] }];
  });
}

/**
 * @param {Instance} instance
 * @param {{ atoms: Atom[] }[]} orderings
 */
function sortsOf(instance, orderings) {
  /** @type {Map<string | undefined, Signature[]>} */
  const children = new Map();
  for (const signature of instance.signatures) {
    if (signature.subset_of) continue;
    if (!children.has(signature.extends)) children.set(signature.extends, []);
    children.get(signature.extends)?.push(signature);
  }
  const places = new Map(orderings.flatMap(({ atoms }) => atoms.map((atom, place) => [atom, place])));
  /** @type {Sort[]} */
  const sorts = [];
  let colours = 0;
  // A stack and not recursion, since a generated hierarchy can be very deep.
  /** @type {{ signature: Signature, parent?: Sort }[]} */
  const pending = (children.get(undefined) ?? []).map((signature) => ({ signature })).reverse();
  for (let next; (next = pending.pop());) {
    const { signature, parent } = next;
    const depth = parent ? parent.depth + 1 : 0;
    const atoms = [...new Set(instance.states.flatMap((state) => lookUp(state.signatures, signature.name)))];
    const ordered = atoms.length > 1 && atoms.every((atom) => places.has(atom));
    if (ordered) atoms.sort((a, b) => Number(places.get(a)) - Number(places.get(b)));
    const below = children.get(signature.name) ?? [];
    // A `one sig` is a named member of its parent, and an abstract signature needs a colour only to lend it to those.
    const lends = below.length === 0 || below.some((child) => child.multiplicity === "one");
    const borrowed = signature.multiplicity === "one" ? parent?.colour : undefined;
    const colour = borrowed ?? ((signature.abstract && !lends) || isInternal(signature) ? -1 : colours++);
    const sort = { signature, depth, colour, atoms, ordered, residents: 0 };
    sorts.push(sort);
    for (const child of below.toReversed()) pending.push({ signature: child, parent: sort });
  }
  return sorts;
}

/**
 * The atoms of each top-level signature that is nothing but `one sig`s with no fields.
 * @param {Instance} instance
 * @param {Sort[]} sorts
 */
function constantsOf(instance, sorts) {
  const owners = new Set(instance.fields.map(({ owner }) => owner));
  /** @type {Sort[][]} */
  const families = [];
  for (const sort of sorts) {
    if (sort.depth === 0) families.push([]);
    families.at(-1)?.push(sort);
  }
  /** @param {Sort} sort */
  const plain = ({ signature }) =>
    !owners.has(signature.name) && (signature.abstract || signature.enum || signature.multiplicity === "one");
  return new Set(families.filter((family) => family.length > 1 && family.every(plain)).flatMap(([top]) => top.atoms));
}

/**
 * @param {Catalogue} catalogue
 * @param {string} key
 * @param {Relation["kind"]} kind
 * @param {string[][]} types
 * @param {(state: State) => Tuple[]} tuples
 * @returns {Relation}
 */
function relation(catalogue, key, kind, types, tuples) {
  if (!types.length) types = [(catalogue.instance.states.flatMap(tuples)[0] ?? [""]).map(() => "univ")];
  const columns =
    types.length === 1 ? types[0] : types[0].map((_, at) => [...new Set(types.map((type) => type[at]))].join(" + "));
  const themeName = themeNameOf(key);
  return {
    key,
    label: key,
    themeName,
    kind,
    types,
    columns,
    tuples,
    rank: 0,
    colour: 0,
    singleOwner: false,
    usualMode: "edge",
  };
}

/**
 * A theme knows a set or relation by its name without the module.
 * @param {string} name
 */
export const themeNameOf = (name) => name.replace(/^(\$?).*\//s, "$1");

/** @param {Catalogue} catalogue */
function relationsOf(catalogue) {
  const { instance, hierarchy } = catalogue;
  /** @type {Relation[]} */
  const relations = [];
  /** @type {(made: Relation, more: Partial<Relation>) => void} */
  const add = (made, more) => void relations.push(Object.assign(made, more));
  for (const signature of instance.signatures) {
    const { name, subset_of } = signature;
    if (!subset_of) continue;
    /** @param {State} state */
    const tuples = (state) => lookUp(state.signatures, name).map((atom) => [atom]);
    const types = subset_of.map((parent) => [parent]);
    add(relation(catalogue, name, "subset", types, tuples), {
      isVar: signature.var,
      isPrivate: signature.private,
      isMeta: signature.meta,
      isInternal: isInternal(signature),
    });
  }
  for (const field of instance.fields) {
    const [key, owner] = [`${field.owner}.${field.name}`, hierarchy.signature(field.owner) ?? { name: field.owner }];
    add(
      relation(catalogue, key, "field", field.types, (state) => lookUp(state.fields, key)),
      {
        label: field.name,
        themeName: field.name,
        singleOwner: owner.multiplicity === "one",
        isVar: field.var,
        isPrivate: field.private || owner.private,
        isMeta: field.meta || owner.meta,
        isInternal: field.meta || isInternal(owner),
      },
    );
  }
  for (const { name, types, counterexample } of instance.skolems) {
    const kind = counterexample ? "counterexample" : "skolem";
    relations.push(relation(catalogue, name, kind, types, (state) => lookUp(state.skolems, name)));
  }
  for (const { name, types, state: at, tuples } of instance.witnesses ?? []) {
    /** @param {State} state */
    const value = (state) => (state === instance.states[at] ? tuples : []);
    add(relation(catalogue, name, "skolem", types, value), { isWitness: true });
  }
  for (const { name, types, values, ...flags } of instance.functions ?? []) {
    const isOverloaded = relations.some(({ key }) => key === name);
    add(
      relation(catalogue, name, "function", types, (state) => values[instance.states.indexOf(state)] ?? values[0]),
      {
        key: isOverloaded ? `${name}: ${types.map((type) => type.join(" -> ")).join(" + ")}` : name,
        label: name.replace(/^\$this\//, "$"),
        isPrivate: flags.private,
        isInternal: flags.private,
        isLibrary: flags.library,
      },
    );
  }
  return relations;
}
