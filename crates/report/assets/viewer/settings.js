// What the user has chosen of the picture, and its stored form.

/** @import { Attributes, Settings, Subject, ThemeElement } from "./picture.js" */

import { entriesOf, keyOf, projectionOf } from "./theme.js";

const VERSION = 1;
const CHOICES = {
  layout: ["auto", "down", "right", "force"],
  atoms: ["all", "connected", "skolems"],
  leaves: ["auto", "shared", "repeated"],
};

/** @returns {Settings} */
export const defaultSettings = () => ({
  theme: null,
  themeProjection: [],
  edits: {},
  projection: new Map(),
  layout: "auto",
  atoms: "all",
  leaves: "auto",
  literal: false,
});

/**
 * Puts a theme beneath the edits, and drops the edits that it has taken in. Its projection replaces the user's only if
 * it differs from that of the theme before.
 * @param {Settings} settings
 * @param {ThemeElement | null} theme
 */
export function adoptTheme(settings, theme) {
  const names = projectionOf(theme);
  if (JSON.stringify(names) !== JSON.stringify(settings.themeProjection)) {
    settings.projection = new Map(names.map((name) => [name, settings.projection.get(name) ?? 0]));
    settings.themeProjection = names;
  }
  if (theme === settings.theme || JSON.stringify(theme) === JSON.stringify(settings.theme)) return;
  const said = theme && entriesOf(theme, {});
  const edits = Object.entries(settings.edits).flatMap(([key, attributes]) => {
    const left = Object.entries(attributes).filter(([name, value]) => said?.get(key)?.attributes[name] !== value);
    return left.length ? [[key, Object.fromEntries(left)]] : [];
  });
  Object.assign(settings, { theme, edits: Object.fromEntries(edits) });
}

/**
 * Whether the user has changed anything that a theme file holds.
 * @param {Settings} settings
 */
export function isEdited({ edits, projection, themeProjection }) {
  const isSame = projection.size === new Set(themeProjection).size && themeProjection.every((it) => projection.has(it));
  return Object.keys(edits).length > 0 || !isSame;
}

/**
 * Makes a new table of edits, since what is derived from one is cached by its identity.
 * @param {Settings} settings
 * @param {Subject[]} subjects
 * @param {Attributes} attributes
 */
export function edit(settings, subjects, attributes) {
  const edits = { ...settings.edits };
  for (const key of subjects.map(keyOf)) edits[key] = { ...edits[key], ...attributes };
  settings.edits = edits;
}

/**
 * Plain JSON. It leaves the theme out, so that a change to the file shows through.
 * @param {Settings} settings
 */
export function storedSettings({ themeProjection, edits, projection, layout, atoms, leaves }) {
  return { version: VERSION, themeProjection, edits, projection: [...projection], layout, atoms, leaves };
}

/**
 * Throws unless it is given what `storedSettings` makes.
 * @param {any} stored
 * @returns {Settings}
 */
export function restoredSettings(stored) {
  const { version, themeProjection, edits, projection, layout, atoms, leaves } = stored;
  /** @param {unknown} values */
  const areStrings = (values) => Array.isArray(values) && values.every((value) => typeof value === "string");
  const sound =
    version === VERSION &&
    areStrings(themeProjection) &&
    Object.entries(CHOICES).every(([name, choices]) => choices.includes(stored[name])) &&
    Object.entries(edits).every(([key, said]) => areStrings(JSON.parse(key)) && areStrings(Object.values(said))) &&
    [...new Map(projection)].every(([name, at]) => typeof name === "string" && Number.isInteger(at) && at >= 0);
  if (!sound) throw new Error("these are not settings of the picture");
  return { ...defaultSettings(), themeProjection, edits, projection: new Map(projection), layout, atoms, leaves };
}
