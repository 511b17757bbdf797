// What Rust calls, with no browser. Arguments are JSON. Nothing that this imports may touch the DOM.

import { catalogueOf } from "./catalogue.js";
import { dotOfInstance } from "./dot-file.js";
import { lookOf } from "./look.js";
import { adoptTheme, defaultSettings } from "./settings.js";

/** The layout libraries expect these. d3's timer is stopped before it first fires, and dagre clones plain data. */
const unused = () => 0;
Object.assign(globalThis, {
  setTimeout: unused,
  clearTimeout: unused,
  setInterval: unused,
  clearInterval: unused,
  structuredClone: (/** @type {unknown} */ value) => JSON.parse(JSON.stringify(value)),
});

let last = { theme: "null", settings: defaultSettings() };

/** @param {string} theme */
function settingsFor(theme) {
  if (theme !== last.theme) {
    last = { theme, settings: defaultSettings() };
    adoptTheme(last.settings, JSON.parse(theme));
  }
  return last.settings;
}

/** @typedef {(instance: string, theme: string, title: string) => Promise<string>} Entry */

/** @type {Entry} Programs read it too, so without a theme it is literal. */
export const dot = async (instance, theme, title) =>
  dotOfInstance(catalogueOf(JSON.parse(instance)), { ...settingsFor(theme), literal: theme === "null" }, title);

/** @type {Entry} The document, or the limit that it would pass, as JSON. */
export async function svg(instance, theme, title) {
  // Only this needs the layout libraries, which take a while to read.
  const { svgOfInstance } = await import("./svg-file.js");
  return JSON.stringify(svgOfInstance(catalogueOf(JSON.parse(instance)), settingsFor(theme), title));
}

/** @type {Entry} A list, as JSON. */
export const unusedEntries = async (instance, theme) =>
  JSON.stringify(lookOf(catalogueOf(JSON.parse(instance)), settingsFor(theme)).unusedEntries());
