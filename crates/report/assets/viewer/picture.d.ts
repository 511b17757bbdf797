// The steps from an instance to a picture: catalogue, look, frame, scene, layout, markup.

import type { Hierarchy } from "./hierarchy.js";
import type { Atom, Instance, Signature, State, Tuple } from "./result.js";

/** A set is an `attribute` if it is a tag, and a `style` if it only gives its atoms a colour, shape or visibility. */
export type Mode = "edge" | "attribute" | "both" | "style" | "hidden";
export type Change = "added" | "removed" | undefined;

export interface Relation {
  key: string;
  label: string;
  themeName: string;
  kind: "subset" | "field" | "function" | "skolem" | "counterexample";
  /** A union of products. */
  types: string[][];
  /** Its place in the order of declaration. */
  rank: number;
  isVar?: boolean;
  isPrivate?: boolean;
  isMeta?: boolean;
  /** Machinery of an opened module, not part of the modelled world. */
  isInternal?: boolean;
  /** A function of a built-in module. */
  isLibrary?: boolean;
  /** A quantifier's value in one state. It is no part of that state, so it is never a change. */
  isWitness?: boolean;
  /** The successors in a `util/ordering`, which the model does not declare. */
  isOrdering?: boolean;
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
  /** How many atoms have it as their most specific signature. */
  residents: number;
}

export interface Catalogue {
  instance: Instance;
  /** Signatures that are not subsets, each followed by its descendants. */
  sorts: Sort[];
  relations: Relation[];
  /** With the internal ones too, which a theme may show. */
  everySort: Sort[];
  everyRelation: Relation[];
  hierarchy: Hierarchy;
  /** Each atom's most specific signature. */
  homes: Map<Atom, Sort>;
  /** Atoms of enumerations, which read better as values than as boxes. */
  constants: Set<Atom>;
}

export type Attributes = Record<string, string>;

/** An element of a `.thm` file. A comment has the tag `!--` and the attribute `text`. */
export interface ThemeElement {
  tag: string;
  attributes: Attributes;
  children: ThemeElement[];
}

/** What an entry is about: `["type", name]`, `["set", name, type]`, `["relation", name, ...types]` or `["view"]`. */
export type Subject = string[];

/** By the subject as JSON. */
export type Edits = Record<string, Attributes>;

/** Colours, shapes and styles go by their names in a theme. */
export interface NodeLook {
  label: string;
  /** Private or meta, and so hidden whatever else is said. */
  concealed: boolean;
  visible: boolean;
  hideUnconnected: boolean;
  numbered: boolean;
  colour: string;
  shape: string;
  style: string;
}

/** The look of the tuples of a relation that have one product of types. */
export interface Part {
  subject: Subject;
  /** The types before projection. */
  whole: string[];
  label: string;
  /** If one column is left. */
  set: Pick<NodeLook, "visible" | "hideUnconnected"> &
    Partial<Pick<NodeLook, "colour" | "shape" | "style">> & { tagged: boolean; inAttributes: boolean; styles: boolean };
  asEdge: boolean;
  asAttribute: boolean;
  /** Whether a tuple is an edge even if it ends in a value. */
  insists: boolean;
  stroke: string | undefined;
  style: string | undefined;
  merges: boolean;
  backwards: boolean;
  constrains: boolean;
  weight: number;
}

export interface Settings {
  theme: ThemeElement | null;
  /** What the theme projected over when it was adopted. */
  themeProjection: string[];
  edits: Edits;
  /** Whether every atom is a box and every tuple stands alone, as programs that read DOT expect. */
  literal: boolean;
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
  /** If `text` is shortened. */
  fullText?: string;
  change?: Change;
}

/** The columns of a tuple that are words: all but the first in an attribute, and those around an edge's last atom. */
export interface Value {
  /** Tells tuples apart even if their atoms have the same label. */
  key: string;
  columns: string[];
  trailing?: string[];
  change?: Change;
}

export interface Box {
  /** The atom, unless this is a repeat of a leaf. */
  id: string;
  atom: Atom;
  name: { stem: string; number: string };
  /** A theme's colour, or the index of a signature's own. */
  colour: string | number | undefined;
  shape: string;
  style: string;
  /** Every set that holds the atom, tagged or not. */
  sets: Relation[];
  tags: Mark[];
  attributes: { relation: Relation; label: string; values: Value[] }[];
  /** The attributes, once they are wrapped. */
  lines: Mark[];
  change?: Change;
}

/** The tuples of one relation from one atom to another. */
export interface Edge {
  id: string;
  from: Atom;
  to: Atom;
  relation: Relation;
  part: Part;
  values: Value[];
  /** The label, once it is wrapped. */
  lines: Mark[];
  bothWays?: boolean;
  /** Only if the whole edge has come or gone. */
  change?: Change;
}

export interface Scene {
  boxes: Map<Atom, Box>;
  edges: Map<string, Edge>;
  /** The atoms of the frame, drawn or not. */
  present: Set<Atom>;
  /** The relations with a tuple of projected atoms alone. */
  holding: Set<Relation>;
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

/** Any shape but a box has an outline, around the origin. */
export interface Outlined extends Rectangle {
  outline?: Point[];
}

export interface Link extends Pick<Edge, "id" | "from" | "to" | "part"> {
  label: Size;
}

export interface Markup {
  tag: string;
  attributes: Record<string, string | number | undefined>;
  children: (Markup | string)[];
}

/** What a layout needs of every scene at once, so that nothing moves from one to the next. */
export interface Skeleton {
  sizes: Map<Atom, Size>;
  links: Link[];
}

export interface Layout extends Size {
  centres: Map<Atom, Point>;
  /** An edge with no route is drawn directly. */
  routes: Map<string, { bends: Point[]; label: Point }>;
}
