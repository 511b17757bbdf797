// Indexes an instance: its hierarchy, its relations, and how each reads best.

/** @import { Atom, Instance, Signature, State, Tuple } from "./result.js" */
/** @import { Catalogue, Relation, Sort } from "./picture.js" */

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
  const sorts = sortsOf(instance, orderings);
  const homes = new Map(sorts.flatMap((sort) => sort.atoms.map((atom) => /** @type {const} */ ([atom, sort]))));
  /** @type {Catalogue} */
  const catalogue = { instance, sorts, homes, constants: constantsOf(instance, sorts), relations: [] };
  catalogue.relations = relationsOf(instance);
  for (const relation of catalogue.relations) {
    const tuples = instance.states.flatMap(relation.tuples);
    const linked = tuples.length
      ? tuples.some((tuple) => ends(catalogue, relation, tuple, false).to !== undefined)
      : relation.columns.slice(1).some((column) => !/^(seq\/)?Int$|^String$/.test(column));
    relation.usualMode = linked ? "edge" : "attribute";
  }
  for (const { module, atoms } of orderings) {
    const pairs = atoms.slice(1).map((atom, index) => [atoms[index], atom]);
    if (atoms.every((atom) => catalogue.constants.has(atom))) continue;
    const column = homes.get(atoms[0])?.signature.name ?? "univ";
    catalogue.relations.push({
      key: `${module}/next`,
      label: "next",
      kind: "field",
      columns: [column, column],
      colour: catalogue.relations.filter(({ kind }) => kind === "field").length,
      singleOwner: false,
      // The numbers in the names already give the order within one signature.
      usualMode: pairs.every(([a, b]) => homes.get(a) === homes.get(b)) ? "hidden" : "edge",
      tuples: () => pairs,
    });
  }
  return catalogue;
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
    if (signature.subset_of || isInternal(signature)) continue;
    if (!children.has(signature.extends)) children.set(signature.extends, []);
    children.get(signature.extends)?.push(signature);
  }
  const places = new Map(orderings.flatMap(({ atoms }) => atoms.map((atom, place) => [atom, place])));
  /** @type {Sort[]} */
  const sorts = [];
  let colours = 0;
  /** @type {(signature: Signature, depth: number, parent?: Sort) => void} */
  const visit = (signature, depth, parent) => {
    const atoms = [...new Set(instance.states.flatMap((state) => lookUp(state.signatures, signature.name)))];
    const ordered = atoms.length > 1 && atoms.every((atom) => places.has(atom));
    if (ordered) atoms.sort((a, b) => Number(places.get(a)) - Number(places.get(b)));
    const below = children.get(signature.name) ?? [];
    // A `one sig` is a named member of its parent, and an abstract signature needs a colour only to lend it to those.
    const lends = below.length === 0 || below.some((child) => child.multiplicity === "one");
    const borrowed = signature.multiplicity === "one" ? parent?.colour : undefined;
    const colour = borrowed ?? (signature.abstract && !lends ? -1 : colours++);
    const sort = { signature, depth, colour, atoms, ordered };
    sorts.push(sort);
    for (const child of below) visit(child, depth + 1, sort);
  };
  for (const signature of children.get(undefined) ?? []) visit(signature, 0);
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
 * @param {Instance} instance
 * @returns {Relation[]}
 */
function relationsOf(instance) {
  const signatures = new Map(instance.signatures.map((signature) => [signature.name, signature]));
  /** @param {string[][]} types */
  const columnsOf = (types) => (types[0] ?? []).map((_, at) => [...new Set(types.map((type) => type[at]))].join(" + "));
  /** @type {(key: string, kind: Relation["kind"], columns: string[], tuples: (state: State) => Tuple[]) => Relation} */
  const relation = (key, kind, columns, tuples) => ({
    key,
    label: key,
    kind,
    columns,
    tuples,
    colour: 0,
    singleOwner: false,
    usualMode: "edge",
  });
  const subsets = instance.signatures
    .filter((signature) => signature.subset_of && !isInternal(signature))
    .map(({ name, subset_of = [] }) =>
      relation(name, "subset", [subset_of.join(" + ")], (state) =>
        lookUp(state.signatures, name).map((atom) => [atom]),
      ),
    );
  const fields = instance.fields
    .filter(({ owner, meta }) => !meta && !isInternal(signatures.get(owner) ?? { name: owner }))
    .map(({ name, owner, types }, colour) => ({
      ...relation(`${owner}.${name}`, "field", columnsOf(types), (state) => lookUp(state.fields, `${owner}.${name}`)),
      label: name,
      colour,
      singleOwner: signatures.get(owner)?.multiplicity === "one",
    }));
  const skolems = instance.skolems.map(({ name, types, counterexample }) => {
    /** @param {State} state */
    const tuples = (state) => lookUp(state.skolems, name);
    const columns = types.length ? columnsOf(types) : (instance.states.flatMap(tuples)[0] ?? [""]).map(() => "univ");
    return relation(name, counterexample ? "counterexample" : "skolem", columns, tuples);
  });
  return [...subsets, ...fields, ...skolems];
}
