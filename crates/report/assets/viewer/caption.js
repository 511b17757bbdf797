// The words over a frame in a saved picture.

/** @import { Look } from "./look.js" */
/** @import { Frame, Scene } from "./picture.js" */

import { projectedSorts } from "./frame.js";

/**
 * Which state and projected atoms these are, and the step that leads on. Either may be empty.
 * @param {Look} look
 * @param {Frame} frame
 * @param {Scene} scene
 */
export function captionOf(look, frame, { holding }) {
  const { catalogue } = look;
  const { states, loop, steps } = catalogue.instance;
  const closing = loop !== null && frame.state === states.length - 1 ? `, then back to state ${loop}` : "";
  const atoms = projectedSorts(catalogue, frame.projection).map(({ sort, index }) => sort.atoms[index]);
  const held = holding.size ? ` (${[...holding].map(({ label }) => label).join(", ")})` : "";
  const state = loop !== null || states.length > 1 ? `State ${frame.state}${closing}` : "";
  /** @param {string} word */
  const renamed = (word) => (catalogue.homes.has(word) ? look.name(word).stem + look.name(word).number || word : word);
  const step = steps?.[frame.state]?.label.replace(/[^\s,[\](){}>]+\$\d+/g, renamed);
  return { place: [state, atoms.join(", ") + held].filter(Boolean).join(" · "), step: step ? `next: ${step}` : "" };
}
