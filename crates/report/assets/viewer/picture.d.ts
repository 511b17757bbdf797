// The steps from an instance to a picture: catalogue, frame, scene, layout.

import type { Atom, Instance, Signature, State, Tuple } from "./result.js";

export type Mode = "edge" | "attribute" | "hidden";
export type Change = "added" | "removed" | undefined;

export interface Relation {
  key: string;
  label: string;
  kind: "subset" | "field" | "skolem" | "counterexample";
  columns: string[];
  colour: number;
  /** The first column is a `one sig`, and so says nothing. */
  singleOwner: boolean;
  usualMode: Mode;
  tuples(state: State): Tuple[];
}

export interface Sort {
  signature: Signature;
  depth: number;
  colour: number;
  /** Across all states, in the model's own order where it has one. */
  atoms: Atom[];
  ordered: boolean;
}

export interface Catalogue {
  instance: Instance;
  /** Signatures that are not subsets, each followed by its descendants. */
  sorts: Sort[];
  relations: Relation[];
  /** Each atom's most specific signature. */
  homes: Map<Atom, Sort>;
  /** Atoms of enumerations, which read better as values than as boxes. */
  constants: Set<Atom>;
}

export interface Settings {
  modes: Map<string, Mode>;
  hiddenSorts: Set<string>;
  /** For each projected signature, the index of the atom in view. */
  projection: Map<string, number>;
  layout: "auto" | "down" | "right" | "force";
  atoms: "all" | "connected" | "skolems";
  /** Whether an atom that edges only arrive at gets a box for each of them. */
  leaves: "auto" | "shared" | "repeated";
}

/** One state, at one atom of each projected signature. */
export interface Frame {
  state: number;
  projection: Map<string, number>;
}

export interface Mark {
  relation: Relation;
  text: string;
  change?: Change;
}

export interface Box {
  /** The atom, unless this is a repeat of a leaf. */
  id: string;
  atom: Atom;
  colour: number | undefined;
  tags: Mark[];
  lines: Mark[];
  change?: Change;
}

export interface Edge {
  id: string;
  from: Atom;
  to: Atom;
  relation: Relation;
  label: string;
  bothWays?: boolean;
  change?: Change;
}

export interface Scene {
  boxes: Map<Atom, Box>;
  edges: Map<string, Edge>;
}

export interface Point {
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

/** `x` and `y` are the centre. */
export interface Rectangle extends Point, Size {}

/** What a layout needs of every scene at once, so that nothing moves from one to the next. */
export interface Skeleton {
  sizes: Map<Atom, Size>;
  links: (Edge & { labelWidth: number })[];
}

export interface Layout extends Size {
  centres: Map<Atom, Point>;
  /** An edge with no route is drawn directly. */
  routes: Map<string, { bends: Point[]; label: Point }>;
}
