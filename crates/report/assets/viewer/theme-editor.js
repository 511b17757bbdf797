// The controls that edit a theme.

/** @import { Attributes, Subject } from "./picture.js" */
/** @import { Look } from "./look.js" */
/** @typedef {{ name: string, attribute: string, options?: string[] }} Control Without options it takes text. */

import { app, update } from "./app.js";
import { html, select } from "./dom.js";
import { STYLES } from "./look.js";
import { COLOURS, PALETTES } from "./palette.js";
import { edit } from "./settings.js";
import { SHAPES } from "./shapes.js";

const FLAG = ["yes", "no"];
const LABEL = { name: "Label", attribute: "label" };
const COLOUR = { name: "Colour", attribute: "color", options: COLOURS };
const STYLE = { name: "Style", attribute: "style", options: STYLES };
const NODE = [
  COLOUR,
  { name: "Shape", attribute: "shape", options: Object.keys(SHAPES) },
  STYLE,
  { name: "Visible", attribute: "visible", options: FLAG },
  { name: "Hide unconnected", attribute: "hideunconnected", options: FLAG },
];

/** @type {Record<string, Control[]>} By the kind of subject. */
const CONTROLS = {
  type: [LABEL, ...NODE, { name: "Number atoms", attribute: "numberatoms", options: FLAG }],
  set: [LABEL, ...NODE, { name: "Name in attributes", attribute: "showinattr", options: FLAG }],
  relation: [
    LABEL,
    COLOUR,
    STYLE,
    { name: "Merge arrows", attribute: "merge", options: FLAG },
    { name: "Lay out backwards", attribute: "layout", options: FLAG },
    { name: "Shape the layout", attribute: "constraint", options: FLAG },
  ],
  view: [
    { name: "Box palette", attribute: "nodetheme", options: Object.keys(PALETTES) },
    { name: "Edge palette", attribute: "edgetheme", options: Object.keys(PALETTES) },
    { name: "Original names", attribute: "useOriginalAtomNames", options: FLAG },
    { name: "Hide private", attribute: "hidePrivate", options: FLAG },
    { name: "Hide meta", attribute: "hideMeta", options: FLAG },
    { name: "Hide skolems", attribute: "hideSkolem", options: FLAG },
  ],
};

/**
 * @param {Subject[]} subjects
 * @param {Attributes} attributes
 */
export function change(subjects, attributes) {
  edit(app.settings, subjects, attributes);
  update();
}

/**
 * A control for each property of a subject.
 * @param {Look} look
 * @param {Subject[]} subjects Those of one signature or relation, which change together.
 * @param {string} title
 * @param {string} label What it is called at present.
 */
export function editor(look, subjects, title, label) {
  const said = look.said(subjects[0]);
  const rows = CONTROLS[subjects[0][0]].map(({ name, attribute, options }) => {
    /** @param {string} value */
    const set = (value) => change(subjects, { [attribute]: value });
    const choices = ["inherit", ...(options ?? [])].map((value) => /** @type {[string, string]} */ ([value, value]));
    const control = options
      ? select(`${name} of ${title}`, choices, said[attribute], set)
      : html("input", {
          type: "text",
          "aria-label": `${name} of ${title}`,
          value: label,
          onchange: ({ target }) => {
            edit(app.settings, subjects, { [attribute]: target.value });
            // A redraw that takes the field off the page causes this too, and must end first.
            setTimeout(update);
          },
        });
    return html("label", { class: "row" }, html("span", { class: "name" }, name), control);
  });
  return html("div", { class: "editor", "data-key": `editor of ${title}` }, rows);
}
