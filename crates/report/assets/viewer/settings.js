// How instances are drawn, and the form in which that is stored.

/** @import { Settings } from "./picture.js" */

/** @returns {Settings} */
export function defaultSettings() {
  return {
    modes: new Map(),
    hiddenSorts: new Set(),
    projection: new Map(),
    layout: "auto",
    atoms: "all",
    leaves: "auto",
  };
}

/** @param {Settings} settings */
export function storedSettings({ modes, hiddenSorts, projection, ...rest }) {
  return { modes: [...modes], hiddenSorts: [...hiddenSorts], projection: [...projection], ...rest };
}

/**
 * @param {any} stored
 * @returns {Settings}
 */
export function restoredSettings({ modes, hiddenSorts, projection, layout, atoms, leaves }) {
  return {
    modes: new Map(modes),
    hiddenSorts: new Set(hiddenSorts),
    projection: new Map(projection),
    layout,
    atoms,
    leaves,
  };
}
