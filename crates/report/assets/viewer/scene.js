// Turns one frame into boxes and edges, as the theme has them. The page, DOT and SVG all draw this.

/** @import { Atom, Tuple } from "./result.js" */
/** @import { Box, Catalogue, Edge, Frame, Part, Relation, Scene, Settings } from "./picture.js" */
/** @import { Look } from "./look.js" */
/** @typedef {{ relation: Relation, part: Part }} Membership */

import { viewOf } from "./frame.js";
import { lookOf } from "./look.js";
import { brief, ends } from "./roles.js";

const MAX_LISTED_BITS = 8;

/**
 * @param {Relation} relation
 * @param {Atom} from
 * @param {Atom} to
 */
export const edgeId = (relation, from, to) => JSON.stringify([relation.key, from, to]);

/**
 * @param {Catalogue} catalogue
 * @param {Settings} settings
 * @param {Frame} frame
 * @returns {Scene}
 */
export function sceneOf(catalogue, settings, frame) {
  const [look, view] = [lookOf(catalogue, settings), viewOf(catalogue, frame)];
  const builder = new Builder(look);
  /** @type {[Relation, Tuple, Tuple][]} */
  const wide = [];
  // Sets come first, since they decide whether an atom is seen.
  for (const relation of look.relations) {
    for (const whole of view.whole(relation)) {
      const tuple = view.narrow(whole);
      if (tuple.length > 1) wide.push([relation, whole, tuple]);
      else if (tuple.length) builder.enrol(tuple[0], { relation, part: look.partOf(relation, whole) });
      else builder.scene.holding.add(relation);
    }
  }
  for (const sort of look.sorts) {
    if (sort.depth === 0) for (const atom of view.atoms(sort)) builder.scene.present.add(atom);
  }
  for (const atom of new Set([...builder.scene.present, ...valuesShown(look), ...builder.sets.keys()]))
    builder.box(atom);
  for (const [relation, whole, tuple] of wide) builder.add(relation, whole, tuple);
  if (!look.literal) prune(builder, settings);
  return builder.scene;
}

/**
 * The strings and integers that get a box though no tuple may hold them.
 * @param {Look} look
 */
function valuesShown(look) {
  const { strings = [], bitwidth = 0 } = look.catalogue.instance;
  if (!look.asAlloy) return [];
  const areWanted = ["Int", "seq/Int"].some((type) => !look.type(type).hideUnconnected);
  const count = areWanted && bitwidth > 0 && bitwidth <= MAX_LISTED_BITS ? 2 ** bitwidth : 0;
  return [...strings, ...Array.from({ length: count }, (_, at) => String(at - count / 2))];
}

class Builder {
  /** @type {Scene} */
  scene = { boxes: new Map(), edges: new Map(), present: new Set(), holding: new Set() };
  /** @type {Map<Atom, Membership[]>} */
  sets = new Map();
  /** @type {Set<Atom>} Those that the theme hides unless an edge meets them. */
  needingEdges = new Set();
  /** @type {Set<Atom>} Those that show up as words, and need no bare box as well. */
  spokenFor;

  /** @param {Look} look */
  constructor(look) {
    this.look = look;
    this.spokenFor = new Set(look.asAlloy ? [] : look.catalogue.constants);
  }

  /**
   * @param {Atom} atom
   * @param {Membership} membership
   */
  enrol(atom, membership) {
    const known = this.sets.get(atom);
    if (known) known.push(membership);
    else this.sets.set(atom, [membership]);
  }

  /**
   * An atom's box, unless it is hidden. An atom in some sets is seen if one of them is, and the first of them by name
   * that has a colour, shape or style gives it that.
   * @param {Atom} atom
   */
  box(atom) {
    const known = this.scene.boxes.get(atom);
    if (known) return known;
    const { look } = this;
    const type = look.type(look.typeOf(atom));
    const memberships = this.sets.get(atom) ?? [];
    const sets = memberships.map(({ part }) => part).sort((a, b) => byName(a.subject[1], b.subject[1]));
    // Hiding a signature in the side panel must hide its atoms, whatever sets of a wider type they are in.
    const deciding = sets.filter((part) => look.asAlloy || look.said(part.subject).visible).map(({ set }) => set);
    const seen = (deciding.length ? deciding : [type]).filter(({ visible }) => visible);
    if (type.concealed || !seen.length) return undefined;
    const isNamed = look.catalogue.homes.has(atom);
    if (seen.every(({ hideUnconnected }) => hideUnconnected) && (look.asAlloy || isNamed)) this.needingEdges.add(atom);
    /** @param {"colour" | "shape" | "style"} property */
    const chosen = (property) => sets.find(({ set }) => set[property])?.set[property] ?? type[property];
    const tagged = memberships.filter(({ part }) => part.set.tagged && part.label);
    /** @type {Box} */
    const box = {
      id: atom,
      atom,
      name: look.name(atom),
      colour: look.fill(chosen("colour"), look.catalogue.homes.get(atom)?.colour),
      shape: chosen("shape"),
      style: chosen("style"),
      sets: memberships.map(({ relation }) => relation),
      tags: tagged.map(({ relation, part }) => ({ relation, text: part.label })),
      attributes: [],
      lines: [],
    };
    this.scene.boxes.set(atom, box);
    return box;
  }

  /**
   * @param {Relation} relation
   * @param {Tuple} whole
   * @param {Tuple} tuple What projection leaves of it.
   */
  add(relation, whole, tuple) {
    const { look } = this;
    const part = look.partOf(relation, whole);
    const asEdge = part.asEdge || look.literal;
    if (!asEdge && !part.asAttribute) return;
    const singleOwner = relation.singleOwner && tuple[0] === whole[0];
    const { from, to, between, after, rest } = ends(look, singleOwner, tuple, asEdge && part.insists);
    if (singleOwner && !look.asAlloy) this.spokenFor.add(tuple[0]);
    const host = this.box(from);
    if (!host) return;
    if (to === undefined || (part.asAttribute && !look.literal)) {
      let attribute = host.attributes.at(-1);
      if (attribute?.relation !== relation || attribute.label !== part.label) {
        host.attributes.push((attribute = { relation, label: part.label, values: [] }));
      }
      attribute.values.push({ columns: rest.map((atom) => this.#inAttribute(atom)), key: JSON.stringify(rest) });
    }
    if (to === undefined || !asEdge || !this.box(to)) return;
    const id = edgeId(relation, from, to);
    const edge = this.scene.edges.get(id) ?? { id, from, to, relation, part, values: [], lines: [] };
    if (rest.length === 1) edge.values.push({ columns: [], key: "" });
    else
      edge.values.push({
        columns: this.#words(between),
        trailing: this.#words(after),
        key: JSON.stringify([between, after]),
      });
    this.scene.edges.set(id, edge);
  }

  /** @param {Atom[]} atoms */
  #words(atoms) {
    return atoms.map((atom) => brief(this.look, atom));
  }

  /** @param {Atom} atom */
  #inAttribute(atom) {
    const name = brief(this.look, atom);
    const named = this.sets.get(atom)?.filter(({ part }) => part.set.inAttributes && part.label);
    return named?.length ? `${name} (${named.map(({ part }) => part.label).join(", ")})`.trimStart() : name;
  }
}

/** @type {(a: string, b: string) => number} Alloy's order: without regard to case, unless that is all that differs. */
function byName(a, b) {
  const [left, right] = a.toLowerCase() === b.toLowerCase() ? [a, b] : [a.toLowerCase(), b.toLowerCase()];
  return left < right ? -1 : Number(left > right);
}

/** @param {{ relation: Relation }} mark */
export const isSkolem = ({ relation }) => relation.kind === "skolem" || relation.kind === "counterexample";

/**
 * Drops the boxes that the theme or the settings leave out, and bare ones whose atoms show up as words instead.
 * @param {Builder} builder
 * @param {Settings} settings
 */
function prune({ scene: { boxes, edges }, needingEdges, spokenFor }, settings) {
  const linked = new Set();
  for (const { from, to } of edges.values()) linked.add(from).add(to);
  const reached =
    settings.atoms === "skolems" ? reachedFromSkolems([...boxes.values()], [...edges.values()]) : undefined;
  /** @param {Box} box */
  const says = ({ id, tags, attributes }) =>
    linked.has(id) || tags.length + attributes.length > 0 || !spokenFor.has(id);
  const onlyNames = ![...boxes.values()].some(says);
  for (const box of boxes.values()) {
    const wanted = reached?.size
      ? reached.has(box.id)
      : settings.atoms === "connected"
        ? linked.has(box.id) || box.tags.length > 0
        : onlyNames || says(box);
    if (!wanted || (needingEdges.has(box.id) && !linked.has(box.id))) boxes.delete(box.id);
  }
  for (const { id, from, to } of edges.values()) if (!boxes.has(from) || !boxes.has(to)) edges.delete(id);
}

/**
 * @param {Box[]} boxes
 * @param {Edge[]} edges
 */
function reachedFromSkolems(boxes, edges) {
  /** @type {Map<Atom, Atom[]>} */
  const targets = new Map(boxes.map(({ id }) => [id, []]));
  for (const { from, to } of edges) targets.get(from)?.push(to);
  const reached = new Set(boxes.filter(({ tags }) => tags.some(isSkolem)).map(({ id }) => id));
  for (const edge of edges) if (isSkolem(edge)) reached.add(edge.from);
  for (const id of reached) for (const to of targets.get(id) ?? []) reached.add(to);
  return reached;
}

/**
 * Two edges that differ only in direction become one with two heads.
 * @param {Scene} scene
 */
export function joinOpposites({ edges }) {
  /** @param {Edge} edge */
  const content = ({ values, change }) => JSON.stringify([values, change]);
  for (const edge of edges.values()) {
    const opposite = edge.part.merges && edges.get(edgeId(edge.relation, edge.to, edge.from));
    if (opposite && opposite !== edge && opposite.part === edge.part && content(opposite) === content(edge)) {
      edge.bothWays = true;
      edges.delete(opposite.id);
    }
  }
}
