// Saves a theme as the viewer's editor does, for scripts/check_themes.py.
// Usage: node edit-theme.js PAGE.html EDITS_AS_JSON. It prints the theme.

import { readFileSync } from "node:fs";
import { catalogueOf } from "./assets/viewer/catalogue.js";
import { savedTheme } from "./assets/viewer/saved-theme.js";
import { adoptTheme, defaultSettings } from "./assets/viewer/settings.js";

const page = readFileSync(process.argv[2], "utf8");
/** @param {string} id */
const data = (id) => JSON.parse(page.split(`<script id="${id}" type="application/json">`)[1].split("</script>")[0]);

const settings = defaultSettings();
adoptTheme(settings, data("themes")[0]?.[1] ?? null);
settings.edits = JSON.parse(process.argv[3]);
process.stdout.write(savedTheme(catalogueOf(data("results")[0].instances[0]), settings));
