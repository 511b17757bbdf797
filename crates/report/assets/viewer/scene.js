// Turns one frame into boxes and edges.

/** @import { Atom } from "./result.js" */
/** @import { Box, Catalogue, Edge, Frame, Relation, Scene, Settings } from "./picture.js" */

import { modeOf, viewOf } from "./frame.js";
import { brief, ends } from "./roles.js";

const LINE_LENGTH = 34;
const MAX_LINES = 6;
const MAX_EDGE_VALUES = 3;

/**
 * @param {Catalogue} catalogue
 * @param {Settings} settings
 * @param {Frame} frame
 * @returns {Scene}
 */
export function sceneOf(catalogue, settings, frame) {
  const view = viewOf(catalogue, frame);
  const hiddenSorts = catalogue.sorts.filter(({ signature }) => settings.hiddenSorts.has(signature.name));
  const hidden = new Set(hiddenSorts.flatMap(({ atoms }) => atoms));
  /** @type {Scene} */
  const scene = { boxes: new Map(), edges: new Map() };
  /** @param {Atom} id */
  const box = (id) => {
    const found = scene.boxes.get(id) ?? { id, atom: id, colour: catalogue.homes.get(id)?.colour, tags: [], lines: [] };
    scene.boxes.set(id, found);
    return found;
  };
  /** @param {Atom[]} atoms */
  const words = (atoms) => atoms.map((atom) => brief(catalogue, atom)).join("→");
  const present = catalogue.sorts.filter(({ depth }) => depth === 0).flatMap(view.atoms);
  for (const atom of present) if (!hidden.has(atom)) box(atom);
  const spokenFor = new Set(catalogue.constants);

  for (const relation of catalogue.relations) {
    const mode = modeOf(settings, relation);
    /** @type {Map<Box, string[]>} */
    const attributes = new Map();
    /** @type {Map<string, { from: Atom, to: Atom, details: string[] }>} */
    const links = new Map();
    for (const whole of mode === "hidden" ? [] : view.whole(relation)) {
      const tuple = view.narrow(whole);
      if (!tuple.length) continue;
      const shape = tuple[0] === whole[0] ? relation : { ...relation, singleOwner: false };
      const { from, to, between, after, rest } = ends(catalogue, shape, tuple, mode === "edge");
      if (shape.singleOwner) spokenFor.add(tuple[0]);
      if (hidden.has(from)) continue;
      if (!rest.length) {
        box(from).tags.push({ relation, text: relation.label });
      } else if (mode === "attribute" || to === undefined) {
        attributes
          .set(box(from), attributes.get(box(from)) ?? [])
          .get(box(from))
          ?.push(words(rest));
      } else if (!hidden.has(to)) {
        const id = edgeId(relation, box(from).id, box(to).id);
        const link = links.get(id) ?? { from, to, details: [] };
        link.details.push((between.length ? `[${words(between)}]` : "") + (after.length ? `: ${words(after)}` : ""));
        links.set(id, link);
      }
    }
    for (const [host, values] of attributes) {
      host.lines.push(...wrap(relation.label, values).map((text) => ({ relation, text })));
    }
    for (const [id, { from, to, details }] of links) {
      scene.edges.set(id, { id, from, to, relation, label: relation.label + summarise(details) });
    }
  }
  prune(scene, settings, spokenFor);
  return scene;
}

/**
 * @param {Relation} relation
 * @param {Atom} from
 * @param {Atom} to
 */
export const edgeId = (relation, from, to) => JSON.stringify([relation.key, from, to]);

/** @param {string[]} details */
function summarise(details) {
  const more = details.length > MAX_EDGE_VALUES ? ` +${details.length - MAX_EDGE_VALUES}` : "";
  return details.slice(0, MAX_EDGE_VALUES).join("").replaceAll("][", ", ") + more;
}

/**
 * @param {string} label
 * @param {string[]} values
 */
function wrap(label, values) {
  const lines = [`${label}: ${values[0]}`];
  for (const [index, value] of values.slice(1).entries()) {
    const line = lines.pop() ?? "";
    if (line.length + value.length <= LINE_LENGTH) lines.push(`${line}, ${value}`);
    else if (lines.length + 1 < MAX_LINES) lines.push(`${line},`, `\u2003${value}`);
    else return [...lines, `${line},`, `\u2003and ${values.length - index - 1} more`];
  }
  return lines;
}

/**
 * Drops the boxes that the settings leave out, and bare ones whose atoms show up as words instead.
 * @param {Scene} scene
 * @param {Settings} settings
 * @param {Set<Atom>} spokenFor
 */
function prune({ boxes, edges }, settings, spokenFor) {
  /** @type {Map<Atom, Edge[]>} */
  const outgoing = new Map([...boxes.keys()].map((id) => [id, []]));
  for (const edge of edges.values()) outgoing.get(edge.from)?.push(edge);
  const linked = new Set([...edges.values()].flatMap(({ from, to }) => [from, to]));
  /** @param {{ relation: Relation }} mark */
  const isSkolem = ({ relation }) => relation.kind === "skolem" || relation.kind === "counterexample";
  const reached = new Set([...boxes.values()].filter(({ tags }) => tags.some(isSkolem)).map(({ id }) => id));
  for (const edge of edges.values()) if (isSkolem(edge)) reached.add(edge.from);
  for (const id of reached) for (const { to } of outgoing.get(id) ?? []) reached.add(to);

  const says = (/** @type {Box} */ { id, tags, lines }) => linked.has(id) || tags.length + lines.length > 0;
  const onlyNames = ![...boxes.values()].some((each) => says(each) || !spokenFor.has(each.id));
  for (const each of boxes.values()) {
    const wanted =
      settings.atoms === "skolems" && reached.size
        ? reached.has(each.id)
        : settings.atoms === "connected"
          ? linked.has(each.id) || each.tags.length > 0
          : onlyNames || says(each) || !spokenFor.has(each.id);
    if (!wanted) boxes.delete(each.id);
  }
  for (const { id, from, to } of edges.values()) if (!boxes.has(from) || !boxes.has(to)) edges.delete(id);
}
