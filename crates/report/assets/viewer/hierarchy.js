// The types of an instance as Alloy's themes name them: signatures that are not subsets, and the built-in ones.

/** @import { Instance } from "./result.js" */

/** @type {{ declared: string, hierarchy: Hierarchy } | undefined} */
let last;

/**
 * The instances of one command share one.
 * @param {Instance} instance
 */
export function hierarchyOf(instance) {
  const declared = JSON.stringify(instance.signatures);
  if (last?.declared !== declared) last = { declared, hierarchy: new Hierarchy(instance) };
  return last.hierarchy;
}

export class Hierarchy {
  /** @type {Map<string, string | undefined>} Each type's parent. */
  parents = new Map([
    ["univ", undefined],
    ["Int", "univ"],
    ["seq/Int", "Int"],
    ["String", "univ"],
  ]);
  #signatures;
  /** @type {Map<string, string[]>} */
  #lineages = new Map();

  /** @param {Instance} instance */
  constructor({ signatures }) {
    this.#signatures = new Map(signatures.map((signature) => [signature.name, signature]));
    for (const { name, subset_of, extends: parent } of signatures) {
      if (!subset_of) this.parents.set(name, parent ?? "univ");
    }
  }

  /** @param {string} name */
  signature(name) {
    return this.#signatures.get(name);
  }

  /**
   * A type and its ancestors, up to `univ`.
   * @param {string} type
   */
  lineage(type) {
    let lineage = this.#lineages.get(type);
    if (!lineage) {
      const seen = new Set([type]);
      for (const each of seen) seen.add(this.parents.get(each) ?? "univ");
      this.#lineages.set(type, (lineage = [...seen]));
    }
    return lineage;
  }

  /** @type {(inner: string, outer: string) => boolean} */
  within = (inner, outer) => this.lineage(inner).includes(outer);

  /** @type {(a: string, b: string) => boolean} */
  overlap = (a, b) => this.within(a, b) || this.within(b, a);

  /**
   * A union of products as Alloy's visualiser has it: a subset signature stands for its parents, and all the children
   * of an abstract signature for that one.
   * @param {string[][]} union
   */
  fold(union) {
    let products = union.flatMap((product) =>
      product.reduce(
        (starts, name) => starts.flatMap((start) => this.#typesOf(name).map((type) => [...start, type])),
        /** @type {string[][]} */ ([[]]),
      ),
    );
    /** @type {(inner: string[], outer: string[]) => boolean} */
    const covered = (inner, outer) => inner.every((type, column) => this.within(type, outer[column]));
    while (products.length > 1) {
      const known = products;
      products = known.filter(
        (each, at) => !known.some((other, before) => covered(each, other) && (before < at || !covered(other, each))),
      );
      const wider = products.flatMap((product) =>
        product.flatMap((type, column) => {
          const parent = String(this.parents.get(type));
          const children = this.signature(parent)?.abstract ? [...this.parents].filter(([, p]) => p === parent) : [];
          const all = children.every(([child]) => known.some((other) => covered(product.with(column, child), other)));
          return children.length && all ? [product.with(column, parent)] : [];
        }),
      );
      if (!wider.length) break;
      products.push(wider[0]);
    }
    return products;
  }

  /** @param {string} name */
  #typesOf(name) {
    const names = new Set([name]);
    for (const each of names) for (const parent of this.signature(each)?.subset_of ?? []) names.add(parent);
    return [...names].filter((each) => !this.signature(each)?.subset_of);
  }
}
