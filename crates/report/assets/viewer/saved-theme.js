// The `.thm` file that the editor saves.

/** @import { Catalogue, Relation, Settings } from "./picture.js" */
/** @import { Look } from "./look.js" */

import { lookOf } from "./look.js";
import { edit } from "./settings.js";
import { BLANK_THEME, editedTheme, projectionOf, themeText } from "./theme.js";

/**
 * The text of the theme with its edits. One that began here also spells out what Alloy would otherwise draw its own way.
 * @param {Catalogue} catalogue
 * @param {Settings} settings
 */
export function savedTheme(catalogue, settings) {
  const [look, draft] = [lookOf(catalogue, settings), { ...settings }];
  for (const relation of look.asAlloy ? [] : look.relations) spellOut(look, relation, draft);
  // Projections that name nothing in this instance stay in the file.
  const listed = projectionOf(settings.theme).filter((name) => settings.projection.has(name));
  const projection = [...new Set([...listed, ...settings.projection.keys()])];
  return themeText(editedTheme(settings.theme ?? BLANK_THEME, draft.edits, projection));
}

/**
 * @param {Look} look
 * @param {Relation} relation
 * @param {Settings} settings
 */
function spellOut(look, relation, settings) {
  for (const { subject, asEdge, asAttribute, backwards } of relation.isOrdering ? [] : look.parts(relation)) {
    if (subject[0] !== "relation") continue;
    if (asAttribute && !asEdge) edit(settings, [subject], { visible: "no", attribute: "yes" });
    if (backwards) edit(settings, [subject], { layout: "yes" });
  }
}
