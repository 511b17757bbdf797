// Applies a theme to an instance: what each type, set and relation looks like, with all that it inherits.

/** @import { Atom, Tuple } from "./result.js" */
/** @import { Attributes, Catalogue, Mode, NodeLook, Part, Relation, Settings, Subject } from "./picture.js" */

import { themeNameOf } from "./catalogue.js";
import { projectedSorts } from "./frame.js";
import { COLOURS, themeColour } from "./palette.js";
import { isLiteral } from "./roles.js";
import { SHAPES } from "./shapes.js";
import { BLANK_THEME, entriesOf, keyOf } from "./theme.js";

export const STYLES = ["Solid", "Dashed", "Dotted", "Bold"];
/** Without a theme, a relation with such a name points up the page. */
const UPWARD = /^(parent|super|extends|up$)/i;

/** @type {(value: string | undefined) => boolean | undefined} Anything else means "inherit". */
const flag = (value) => {
  const word = value?.toLowerCase();
  return word === "yes" || word === "true" ? true : word === "no" || word === "false" ? false : undefined;
};
/** @type {(value: string | undefined, choices: string[]) => string | undefined} */
const choice = (value, choices) => (value !== undefined && choices.includes(value) ? value : undefined);
const SHAPE_NAMES = Object.keys(SHAPES);

/** @type {WeakMap<Catalogue, Look>} */
const known = new WeakMap();

/**
 * @param {Catalogue} catalogue
 * @param {Settings} settings
 */
export function lookOf(catalogue, settings) {
  const kept = known.get(catalogue);
  const look = kept?.serves(settings) ? kept : new Look(catalogue, settings);
  known.set(catalogue, look);
  return look;
}

/**
 * All that follows from a theme and a model's declarations. Many instances in a row have the same.
 * @param {Catalogue["hierarchy"]} hierarchy
 * @param {Settings} settings
 */
function tablesFor(hierarchy, { theme, edits, projection, literal }) {
  const entries = entriesOf(theme ?? BLANK_THEME, edits);
  /** @type {Map<string, Subject[]>} The theme's sets and relations, by name. */
  const namesakes = new Map();
  for (const { subject } of entries.values()) {
    const name = subject.length > 2 && themeNameOf(subject[1]);
    if (name) namesakes.set(name, [...(namesakes.get(name) ?? []), subject]);
  }
  const projected = [...projection.keys()];
  return {
    entries,
    namesakes,
    projected,
    /** @type {Map<string, NodeLook>} */
    types: new Map(),
    /** @type {Map<string, Part[]>} */
    parts: new Map(),
    /** @type {(other: Catalogue["hierarchy"], settings: Settings) => boolean} */
    serve: (other, settings) =>
      other === hierarchy &&
      settings.theme === theme &&
      settings.edits === edits &&
      settings.literal === literal &&
      settings.projection.size === projected.length &&
      projected.every((name) => settings.projection.has(name)),
  };
}

/** @type {ReturnType<typeof tablesFor> | undefined} */
let latest;

export class Look {
  /** @type {Map<Relation, Part[]>} */
  #parts = new Map();
  /** @type {Map<Atom, { stem: string, number: string }>} */
  #names = new Map();
  /** How many of the magic colours edges have taken. */
  #coloursTaken = 0;
  #tables;

  /**
   * @param {Catalogue} catalogue
   * @param {Settings} settings
   */
  constructor(catalogue, settings) {
    const { projection, literal } = settings;
    this.catalogue = catalogue;
    if (!latest?.serve(catalogue.hierarchy, settings)) latest = tablesFor(catalogue.hierarchy, settings);
    this.#tables = latest;
    const view = this.said(["view"]);
    this.defaultNode = this.said(["defaultnode"]);
    this.defaultEdge = this.said(["defaultedge"]);
    /** Whether what the theme leaves unsaid is as Alloy has it. */
    this.asAlloy = view.defaults !== "tombac";
    this.literal = literal;
    this.nodePalette = view.nodetheme;
    this.edgePalette = view.edgetheme;
    this.originalNames = flag(view.useOriginalAtomNames) ?? false;
    this.hidesPrivate = flag(view.hidePrivate) ?? true;
    this.hidesMeta = flag(view.hideMeta) ?? true;
    this.hidesSkolems = flag(view.hideSkolem) ?? false;
    /** How much larger than usual a saved picture is. */
    this.scale = Math.min(6, Math.max(0.5, Number(view.fontsize) / 12 || 1));
    this.projected = projectedSorts(catalogue, projection).map(({ sort }) => sort.signature.name);
    /** Those that may be drawn. */
    this.relations = catalogue.everyRelation.filter((relation) => !this.#conceals(relation));
    this.sorts = catalogue.everySort.filter(({ signature }) => !this.#concealsType(signature.name));
    // Colours are handed out in this order.
    if (this.asAlloy) for (const relation of this.relations) this.parts(relation);
  }

  /** @param {Settings} settings */
  serves(settings) {
    return this.#tables.serve(this.catalogue.hierarchy, settings);
  }

  /**
   * What the theme says of the subject itself.
   * @param {Subject} subject
   * @returns {Attributes}
   */
  said(subject) {
    return this.#tables.entries.get(keyOf(subject))?.attributes ?? {};
  }

  /** @param {Relation} relation */
  #conceals({ kind, isPrivate, isMeta, isInternal, isOrdering, isLibrary }) {
    if (isOrdering) return this.asAlloy || this.literal;
    if (isMeta) return this.hidesMeta;
    if (isLibrary && !this.asAlloy) return true;
    if (this.hidesSkolems && (kind === "skolem" || kind === "function")) return true;
    return this.hidesPrivate && (this.asAlloy ? isPrivate : isInternal);
  }

  /** @param {string} type */
  #concealsType(type) {
    const signature = this.catalogue.hierarchy.signature(type);
    if (signature?.meta) return this.hidesMeta;
    return this.hidesPrivate && signature?.private === true && (this.asAlloy || type.includes("/"));
  }

  /**
   * @param {string} name
   * @returns {NodeLook}
   */
  type(name) {
    const { types } = this.#tables;
    const known = types.get(name);
    if (known) return known;
    const lineage = this.catalogue.hierarchy.lineage(name);
    return lineage.reduceRight((above, each, at) => {
      const look = types.get(each) ?? this.#typeLook(each, lineage[at + 1], above);
      types.set(each, look);
      return look;
    }, this.#defaultLook());
  }

  /**
   * @param {string} name
   * @param {string} parent
   * @param {NodeLook} above The parent's.
   * @returns {NodeLook}
   */
  #typeLook(name, parent, above) {
    const [{ hierarchy }, own] = [this.catalogue, this.said(["type", name])];
    const isInteger = name === "Int" || name === "seq/Int";
    const startsVarying =
      this.asAlloy &&
      hierarchy.signature(name)?.var &&
      !hierarchy.signature(parent)?.var &&
      !this.said(["type", parent]).style;
    return {
      label: own.label ?? (isInteger ? "" : name),
      concealed: this.#concealsType(name),
      visible: flag(own.visible) ?? above.visible,
      hideUnconnected: flag(own.hideunconnected) ?? (isInteger && !own.hideunconnected ? true : above.hideUnconnected),
      numbered: flag(own.numberatoms) ?? (isInteger && !own.numberatoms ? true : above.numbered),
      colour: choice(own.color, COLOURS) ?? above.colour,
      shape: choice(own.shape, SHAPE_NAMES) ?? above.shape,
      style: choice(own.style, STYLES) ?? (startsVarying ? "Dashed" : above.style),
    };
  }

  /** @returns {NodeLook} */
  #defaultLook() {
    const said = this.defaultNode;
    return {
      label: "",
      concealed: false,
      visible: flag(said.visible) ?? true,
      hideUnconnected: flag(said.hideunconnected) ?? false,
      numbered: flag(said.numberatoms) ?? true,
      colour: choice(said.color, COLOURS) ?? (this.asAlloy ? "Yellow" : "Magic"),
      shape: choice(said.shape, SHAPE_NAMES) ?? "Box",
      style: choice(said.style, STYLES) ?? "Solid",
    };
  }

  /**
   * The most specific type of an atom.
   * @param {Atom} atom
   */
  typeOf(atom) {
    const home = this.catalogue.homes.get(atom);
    if (home || !isLiteral(atom)) return home?.signature.name ?? "univ";
    if (atom[0] === '"') return "String";
    return atom[0] !== "-" && Number(atom) < (this.catalogue.instance.max_seq ?? 0) ? "seq/Int" : "Int";
  }

  /**
   * An atom's name in two pieces. Alloy writes no `$`, and no number for the only atom of a signature.
   * @param {Atom} atom
   */
  name(atom) {
    let name = this.#names.get(atom);
    if (name) return name;
    const [type, dollar] = [this.typeOf(atom), atom.lastIndexOf("$")];
    const { label, numbered } = this.type(type);
    const home = this.catalogue.homes.get(atom);
    // A name from given data has no number.
    const cut = home && dollar > 0 && /^\d+$/.test(atom.slice(dollar + 1)) ? dollar : atom.length;
    name = { stem: atom.slice(0, cut), number: atom.slice(cut) };
    if (!this.originalNames && (type === "Int" || type === "seq/Int")) {
      name.stem = label + (numbered ? atom : "");
    } else if (!this.originalNames && name.number) {
      const alone = this.asAlloy && home?.residents === 1 && !home.signature.var;
      name = { stem: label, number: !numbered || alone ? "" : name.number.slice(this.asAlloy ? 1 : 0) };
    }
    this.#names.set(atom, name);
    return name;
  }

  /**
   * The fill for a colour's name. "Magic" is the signature's own colour.
   * @param {string} colour
   * @param {number | undefined} index
   */
  fill(colour, index) {
    if (colour === "Magic" && (!this.asAlloy || index === undefined)) return index;
    return themeColour(colour, this.nodePalette, index ?? 0);
  }

  /**
   * A theme has a set or relation for each product in the type of one of the model's, less the projected columns.
   * @param {Relation} relation
   */
  parts(relation) {
    let parts = this.#parts.get(relation);
    if (parts) return parts;
    const { hierarchy } = this.catalogue;
    /** @param {string} type */
    const stays = (type) => !this.projected.some((name) => hierarchy.within(type, name));
    const { key, types, isVar, usualMode } = relation;
    const basis = JSON.stringify([key, types, isVar, usualMode, this.#coloursTaken, this.projected]);
    parts = this.#tables.parts.get(basis);
    parts ??= hierarchy.fold(types).map((whole) => this.#part(relation, whole, whole.filter(stays)));
    this.#tables.parts.set(basis, parts);
    this.#parts.set(relation, parts);
    const isDrawn = parts.some(({ subject, asEdge }) => asEdge && subject[0] === "relation");
    if (this.asAlloy && isDrawn && this.catalogue.instance.states.some((state) => relation.tuples(state).length))
      this.#coloursTaken++;
    return parts;
  }

  /**
   * @param {Relation} relation
   * @param {Tuple} tuple With all its columns.
   */
  partOf(relation, tuple) {
    const parts = this.parts(relation);
    /** @param {Part} part */
    const holds = ({ whole }) =>
      whole.every((type, at) => this.catalogue.hierarchy.within(this.typeOf(tuple[at]), type));
    return (parts.length > 1 && parts.find(holds)) || parts[0];
  }

  /**
   * @param {Relation} relation
   * @param {string[]} whole
   * @param {string[]} types
   * @returns {Part}
   */
  #part(relation, whole, types) {
    const subject = this.#subject(relation.themeName, types);
    const [own, edge, node] = [this.said(subject), this.defaultEdge, this.defaultNode];
    const host = this.type(subject[2] ?? "univ");
    const dashed = this.asAlloy && relation.isVar;
    const hostVaries = this.catalogue.hierarchy.signature(subject[2])?.var;
    const usualStyle = this.asAlloy ? "Solid" : undefined;
    const usual = this.asAlloy ? "edge" : relation.usualMode;
    const [visible, attribute] = [flag(own.visible) ?? flag(edge.visible), flag(own.attribute) ?? flag(edge.attribute)];
    const colour = choice(own.color, COLOURS) ?? choice(edge.color, COLOURS) ?? "Magic";
    return {
      subject,
      whole,
      label: own.label ?? (this.asAlloy ? relation.themeName : relation.label),
      set: {
        visible: flag(own.visible) ?? host.visible,
        hideUnconnected: flag(own.hideunconnected) ?? host.hideUnconnected,
        tagged: flag(own.showlabel) ?? flag(node.showlabel) ?? true,
        inAttributes: flag(own.showinattr) ?? flag(node.showinattr) ?? false,
        styles: [own.color, own.shape, own.style, own.visible].some(
          (value) => value !== undefined && value !== "inherit",
        ),
        colour: choice(own.color, COLOURS),
        shape: choice(own.shape, SHAPE_NAMES),
        style:
          choice(own.style, STYLES) ??
          (dashed && !hostVaries && !this.said(["type", subject[2]]).style ? "Dashed" : undefined),
      },
      asEdge: visible ?? usual === "edge",
      asAttribute: attribute ?? (visible === undefined && usual === "attribute"),
      insists: visible === true || usual === "edge",
      stroke:
        colour === "Magic" && !this.asAlloy ? undefined : themeColour(colour, this.edgePalette, this.#coloursTaken),
      style: choice(own.style, STYLES) ?? (dashed ? "Dashed" : (choice(edge.style, STYLES) ?? usualStyle)),
      merges: !this.literal && (!this.asAlloy || types.length === 2) && (flag(own.merge) ?? flag(edge.merge) ?? true),
      backwards:
        flag(own.layout) ?? flag(edge.layout) ?? (!this.asAlloy && !this.literal && UPWARD.test(relation.label)),
      constrains: flag(own.constraint) ?? flag(edge.constraint) ?? true,
      weight: Math.min(100, Math.max(0, Number.parseInt(own.weight ?? "0") || 0)),
    };
  }

  /**
   * The theme's entry for a name and types. Failing an exact one, it is one whose types overlap, since a model changes
   * under its theme, and Alloy may infer a wider or narrower type for a skolem.
   * @param {string} name
   * @param {string[]} types
   * @returns {Subject}
   */
  #subject(name, types) {
    /** @type {Subject} */
    const exact = [types.length > 1 ? "relation" : "set", name, ...types];
    const namesakes = this.#tables.namesakes.get(name);
    if (!namesakes || this.#tables.entries.has(keyOf(exact))) return exact;
    const { parents, overlap } = this.catalogue.hierarchy;
    /** @param {Subject} subject */
    const fits = ([, , ...columns]) =>
      columns.length === types.length && columns.every((type, at) => parents.has(type) && overlap(type, types[at]));
    return namesakes.find(fits) ?? exact;
  }

  /**
   * How a relation is shown, going by its first part.
   * @param {Relation} relation
   * @returns {Mode}
   */
  modeOf(relation) {
    if (this.#conceals(relation)) return "hidden";
    const [{ subject, set, asEdge, asAttribute }] = this.parts(relation);
    if (subject[0] === "set") return set.tagged ? "attribute" : set.styles ? "style" : "hidden";
    return asEdge ? (asAttribute ? "both" : "edge") : asAttribute ? "attribute" : "hidden";
  }

  /** @param {Relation} relation */
  hides(relation) {
    return this.modeOf(relation) === "hidden";
  }

  /** The entries that say something of a subject which the instance lacks, in words. */
  unusedEntries() {
    const { everyRelation, hierarchy, everySort } = this.catalogue;
    const used = new Set(everyRelation.flatMap((each) => this.parts(each).map(({ subject }) => keyOf(subject))));
    /** @type {string[]} */
    const unused = [];
    for (const [key, { subject, attributes }] of this.#tables.entries) {
      const [kind, name, ...types] = subject;
      const idle = name === undefined || !Object.keys(attributes).length;
      for (const [attribute, choices] of /** @type {const} */ ([
        ["color", COLOURS],
        ["shape", SHAPE_NAMES],
        ["style", STYLES],
      ])) {
        const value = attributes[attribute] ?? "inherit";
        if (value !== "inherit" && !choices.includes(value)) unused.push(`${attribute} ${value}`);
      }
      if (idle || (kind === "type" ? hierarchy.parents.has(name) : used.has(key))) continue;
      unused.push(kind === "type" ? `signature ${name}` : `${kind} ${name}: ${types.join(" -> ")}`);
    }
    for (const name of this.#tables.projected) {
      const isTop = everySort.some(({ signature, depth }) => signature.name === name && depth === 0);
      if (!isTop) unused.push(`projection over ${name}`);
    }
    return [...new Set(unused)];
  }
}
