// The side panel: a key to the colours that also hides, projects and lays out.

/** @import { Shown } from "./app.js" */
/** @import { Attributes, Catalogue, Mode, Relation, Sort, Subject } from "./picture.js" */
/** @import { Look } from "./look.js" */

import { app, chosen, update } from "./app.js";
import { lookUp } from "./catalogue.js";
import { button, html, select } from "./dom.js";
import { download } from "./export.js";
import { baseName } from "./header.js";
import { saveTheme } from "./live.js";
import { lookOf } from "./look.js";
import { boxColours, relationColour } from "./palette.js";
import { savedTheme } from "./saved-theme.js";
import { adoptTheme, defaultSettings, isEdited } from "./settings.js";
import { change, editor } from "./theme-editor.js";

/** @type {Record<string, Partial<Record<Mode, Attributes>>>} What each way to show a set or a relation says of it. */
const MODES = {
  set: {
    attribute: { showlabel: "yes" },
    style: { showlabel: "no" },
    hidden: { showlabel: "no", color: "inherit", shape: "inherit", style: "inherit", visible: "inherit" },
  },
  relation: {
    edge: { visible: "yes", attribute: "no" },
    attribute: { visible: "no", attribute: "yes" },
    both: { visible: "yes", attribute: "yes" },
    hidden: { visible: "no", attribute: "no" },
  },
};

/** @type {string | undefined} The row whose editor is open. */
let opened;

/** @param {Shown} shown */
export function legend({ catalogue, frame }) {
  const { settings } = app;
  const look = lookOf(catalogue, settings);
  const state = catalogue.instance.states[frame.state];
  /** @type {(title: string, rows: (HTMLElement | false)[]) => HTMLElement | false} */
  const section = (title, rows) =>
    rows.length > 0 && html("section", { "data-key": title }, html("h2", {}, title), rows);
  /** @param {...Relation["kind"]} kinds */
  const relations = (...kinds) =>
    look.relations
      .filter(({ kind }) => kinds.includes(kind))
      .flatMap((relation) => {
        const shared = look.relations.some((other) => other !== relation && other.label === relation.label);
        return relationRow(look, relation, shared ? relation.key : relation.label, relation.tuples(state).length);
      });
  // A `one sig` is listed only where there is a theme, or an edit, that may treat it apart.
  const sorts = look.sorts.filter(
    ({ signature, depth }) => depth === 0 || signature.multiplicity !== "one" || look.asAlloy || opened !== undefined,
  );
  /** @type {(name: string, control: HTMLElement) => HTMLElement} */
  const option = (name, control) => html("div", { class: "row" }, html("span", { class: "name" }, name), control);
  return [
    section(
      "Signatures",
      sorts.flatMap((sort) => sortRow(look, sort, lookUp(state.signatures, sort.signature.name).length)),
    ),
    section("Subsets", relations("subset")),
    section("Fields", relations("field")),
    section("Functions", relations("function")),
    section("Skolems", relations("skolem")),
    section("Counterexample", relations("counterexample")),
    app.view === "graph" &&
      section("Picture", [
        option(
          "Layout",
          select(
            "Layout",
            [
              ["auto", "automatic"],
              ["down", "downwards"],
              ["right", "rightwards"],
              ["force", "springs"],
            ],
            settings.layout,
            (layout) => update({ settings: { ...settings, layout } }),
          ),
        ),
        option(
          "Leaves",
          select(
            "Leaves",
            [
              ["auto", "automatic"],
              ["shared", "shared"],
              ["repeated", "repeated"],
            ],
            settings.leaves,
            (leaves) => update({ settings: { ...settings, leaves } }),
          ),
        ),
        option(
          "Atoms",
          select(
            "Atoms",
            [
              ["all", "all"],
              ["connected", "connected"],
              ["skolems", "from skolems"],
            ],
            settings.atoms,
            (atoms) => update({ settings: { ...settings, atoms } }),
          ),
        ),
      ]),
    section("Theme", themeRows(catalogue, look)),
  ];
}

/**
 * A row's button that opens its editor, and that editor if it is open.
 * @param {Look} look
 * @param {Subject[]} subjects
 * @param {string} title
 * @param {string} label
 */
function editing(look, subjects, title, label) {
  const isOpen = opened === title;
  const toggle = () => {
    opened = isOpen ? undefined : title;
    update();
  };
  return {
    opener: button(`Edit ${title}`, toggle, { text: "✎", class: "quiet", "aria-pressed": String(isOpen) }),
    panel: isOpen && editor(look, subjects, title, label),
  };
}

/**
 * A long name wraps, since names may differ only at the start, or only at the end.
 * @param {string} name
 * @param {number} count
 */
function nameAndCount(name, count) {
  const pieces = name.split(/(?=[_./])/).flatMap((piece, at) => [at > 0 && html("wbr"), piece]);
  return html("span", { class: "words" }, pieces, html("small", {}, String(count)));
}

/**
 * @param {Look} look
 * @param {Sort} sort
 * @param {number} count
 */
function sortRow(look, { signature: { name, multiplicity }, depth, colour, atoms }, count) {
  const { projection } = app.settings;
  const type = look.type(name);
  const project = () => {
    if (!projection.delete(name)) projection.set(name, 0);
    update();
  };
  const swatch = html("input", {
    type: "checkbox",
    class: "swatch",
    "aria-label": `Show ${name}`,
    checked: type.visible,
    onchange: () => change([["type", name]], { visible: type.visible ? "no" : "yes" }),
  });
  const { fill, stroke } = boxColours(look.fill(type.colour, colour));
  Object.assign(swatch.style, { backgroundColor: fill, color: stroke, marginLeft: `${depth * 12}px` });
  const projectable = (depth === 0 && atoms.length > 0 && multiplicity !== "one") || projection.has(name);
  const { opener, panel } = editing(look, [["type", name]], name, type.label);
  const row = html(
    "div",
    { class: "row", "data-key": name, "data-off": !type.visible || !count },
    html("label", { class: "name", title: name }, swatch, nameAndCount(name, count)),
    projectable &&
      button(`Project over ${name}`, project, {
        text: "project",
        class: "quiet",
        "aria-pressed": String(projection.has(name)),
      }),
    opener,
  );
  return [row, panel];
}

/**
 * @param {Look} look
 * @param {Relation} relation
 * @param {string} name
 * @param {number} count
 */
function relationRow(look, relation, name, count) {
  const [mode, parts] = [look.modeOf(relation), look.parts(relation)];
  const [{ subject, label, stroke, set }] = parts;
  const [kind] = subject;
  const subjects = parts.map((part) => part.subject).filter((each) => each[0] === kind);
  /** @type {[Mode, string][]} */
  const options = /** @type {Mode[]} */ (Object.keys(MODES[kind]))
    .filter((each) => each !== "style" || set.styles)
    .map((each) => [each, kind === "set" && each === "attribute" ? "tag" : each]);
  const key = html("span", { class: `key ${kind === "set" ? "set" : mode} ${relation.kind}` });
  key.style.color = relationColour(relation, kind === "set" ? undefined : stroke);
  if (kind === "set" && set.colour) key.style.background = boxColours(look.fill(set.colour, undefined)).fill;
  const { opener, panel } = editing(look, subjects, relation.key, label);
  // Projection can leave a relation no columns, and a theme then has no name for it.
  const isDrawn = subject.length > 2;
  const row = html(
    "div",
    { class: "row", "data-key": relation.key, "data-off": mode === "hidden" || !count },
    html(
      "span",
      { class: "name", title: `${relation.key}: ${relation.columns.join(" -> ")}` },
      key,
      nameAndCount(name, count),
    ),
    isDrawn &&
      select(`Show ${relation.key} as`, options, mode, (wanted) => change(subjects, MODES[kind][wanted] ?? {})),
    isDrawn && opener,
  );
  return [row, isDrawn && panel];
}

/** Edits outlast a restart, so without this they would pass for what the file says. */
function themeState() {
  const file = app.session?.theme;
  const name = file && baseName(file.file) + (file.revision === null && !file.error ? " (no such file yet)" : "");
  return [name, isEdited(app.settings) && (file ? "edits not saved" : "Edited on this page")]
    .filter(Boolean)
    .join(" · ");
}

/**
 * @param {Catalogue} catalogue
 * @param {Look} look
 */
function themeRows(catalogue, look) {
  const { settings } = app;
  const { opener, panel } = editing(look, [["view"]], "the theme", "");
  const save = () => {
    if (app.session?.theme) return void saveTheme(() => savedTheme(catalogue, app.settings));
    const name = (chosen().result?.file ?? "model").replace(/^.*[\\/]|\.[^.]*$/gs, "");
    download(`${name}.thm`, "application/xml", savedTheme(catalogue, settings));
  };
  const revert = () => {
    const fresh = defaultSettings();
    adoptTheme(fresh, settings.theme);
    update({ settings: fresh });
  };
  const unused = settings.theme ? look.unusedEntries() : [];
  return [
    html(
      "div",
      { class: "row" },
      html("span", { class: "name actions" }, button("Save theme", save), button("Revert", revert)),
      opener,
    ),
    html("p", { class: "hint theme-state" }, themeState()),
    panel,
    ...["univ", "Int", "String"].flatMap((name) => {
      const builtIn = editing(look, [["type", name]], name, look.type(name).label);
      return [html("div", { class: "row" }, html("span", { class: "name" }, name), builtIn.opener), builtIn.panel];
    }),
    unused.length > 0 &&
      html(
        "details",
        { class: "unused" },
        html("summary", {}, `${unused.length} ${unused.length > 1 ? "entries name" : "entry names"} nothing here`),
        unused.map((entry) => html("p", {}, entry)),
      ),
  ];
}
