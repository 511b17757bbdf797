// The words over a frame in a saved picture.

/** @import { Atom } from "./result.js" */
/** @import { Look } from "./look.js" */
/** @import { Frame, Scene } from "./picture.js" */

import { projectedSorts } from "./frame.js";

/**
 * An atom as its box names it, unless that would not tell it from the others.
 * @param {Look} look
 * @param {Atom} atom
 */
export function nameInText(look, atom) {
  const home = look.catalogue.homes.get(atom);
  if (!home) return atom;
  const { stem, number } = look.name(atom);
  return stem && (number || home.residents === 1) ? stem + number : atom;
}

/**
 * The name of the step that leaves a state. It may be empty.
 * @param {Look} look
 * @param {number} state
 */
export function stepName(look, state) {
  const label = look.catalogue.instance.steps?.[state]?.label ?? "";
  // A string is passed over whole, since it may spell an atom's name.
  return label.replace(/"[^"]*"|[^\s,[\](){}>]+\$\d+/g, (word) => nameInText(look, word));
}

/**
 * Which state and projected atoms these are, and the step that leads on. Either may be empty.
 * @param {Look} look
 * @param {Frame} frame
 * @param {Scene} scene
 */
export function captionOf(look, frame, { holding }) {
  const { catalogue } = look;
  const { states, loop } = catalogue.instance;
  const closing = loop !== null && frame.state === states.length - 1 ? `, then back to state ${loop}` : "";
  const atoms = projectedSorts(catalogue, frame.projection).map(({ sort, index }) => sort.atoms[index]);
  const held = holding.size ? ` (${[...holding].map(({ label }) => label).join(", ")})` : "";
  const state = loop !== null || states.length > 1 ? `State ${frame.state}${closing}` : "";
  const step = stepName(look, frame.state);
  return { place: [state, atoms.join(", ") + held].filter(Boolean).join(" · "), step: step ? `next: ${step}` : "" };
}
