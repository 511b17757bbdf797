// Hands the user the picture or the theme as a file.

/** @import { Shown } from "./app.js" */
/** @import { Drawing } from "./drawing.js" */
/** @import { Settings } from "./picture.js" */

import { captionOf } from "./caption.js";
import { html } from "./dom.js";
import { lookOf } from "./look.js";
import { svgOfPanels } from "./svg-file.js";

/**
 * @param {string} name
 * @param {string} type
 * @param {string} text
 */
export function download(name, type, text) {
  html("a", { href: `data:${type},${encodeURIComponent(text)}`, download: name }).click();
}

/**
 * @param {Drawing} drawing
 * @param {Pick<Shown, "catalogue" | "frame">} shown
 * @param {Settings} settings
 */
export function exportPicture({ placement, focused }, { catalogue, frame }, settings) {
  const look = lookOf(catalogue, settings);
  const panel = { placement, focused, caption: captionOf(look, frame, placement.scene) };
  download("instance.svg", "image/svg+xml", svgOfPanels([panel], document.title, look.scale));
}
