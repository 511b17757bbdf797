// A theme file as a tree: what it says of each subject, and the same tree with the user's edits.

/** @import { Attributes, Edits, Subject, ThemeElement } from "./picture.js" */

/** @type {ThemeElement} What editing starts from where there is no file. Alloy ignores the attribute. */
export const BLANK_THEME = {
  tag: "alloy",
  attributes: {},
  children: [{ tag: "view", attributes: { defaults: "tombac" }, children: [] }],
};

/** The subjects that are not part of a model. Each is the element of that name. */
const WHOLE = ["view", "defaultnode", "defaultedge"];

/** @type {(parent: ThemeElement, tag: string) => ThemeElement[]} */
const all = (parent, tag) => parent.children.filter((child) => child.tag === tag);

/** @type {(tag: string, attributes: Attributes, children?: ThemeElement[]) => ThemeElement} */
const element = (tag, attributes, children = []) => ({ tag, attributes, children });

/** @param {Subject} subject */
export const keyOf = (subject) => JSON.stringify(subject);

/**
 * @param {ThemeElement} group A `<node>` or an `<edge>`.
 * @param {ThemeElement} member
 * @returns {Subject | undefined}
 */
function subjectOf(group, member) {
  const { name = "", type = "" } = member.attributes;
  if (group.tag === "node" && member.tag === "type") return ["type", name];
  if (group.tag === "node" && member.tag === "set") return ["set", name, type];
  if (group.tag !== "edge" || member.tag !== "relation") return undefined;
  return ["relation", name, ...all(member, "type").map(({ attributes }) => attributes.name ?? "")];
}

/**
 * The names of the signatures that a theme projects over. As in Alloy, the last list counts.
 * @param {ThemeElement | null} theme
 */
export function projectionOf(theme) {
  const list = theme && all(theme, "view").flatMap((view) => all(view, "projection"));
  return list?.length ? all(list[list.length - 1], "type").map(({ attributes }) => attributes.name ?? "") : [];
}

/**
 * What is said of each subject, by its key. Later attributes replace earlier ones.
 * @param {ThemeElement} theme
 * @param {Edits} edits
 */
export function entriesOf(theme, edits) {
  /** @type {Map<string, { subject: Subject, attributes: Attributes }>} */
  const entries = new Map();
  /** @type {(subject: Subject, attributes: Attributes) => void} */
  const say = (subject, attributes) => {
    const key = keyOf(subject);
    entries.set(key, { subject, attributes: { ...entries.get(key)?.attributes, ...attributes } });
  };
  for (const view of all(theme, "view")) {
    say(["view"], view.attributes);
    for (const group of view.children) {
      if (group.tag === "defaultnode" || group.tag === "defaultedge") say([group.tag], group.attributes);
      for (const subject of group.children.map((member) => subjectOf(group, member))) {
        if (subject) say(subject, group.attributes);
      }
    }
  }
  for (const [key, attributes] of Object.entries(edits)) say(JSON.parse(key), attributes);
  return entries;
}

/**
 * A copy of a theme with edits and a projection. All else stays, be it understood here or not.
 * @param {ThemeElement} theme
 * @param {Edits} edits
 * @param {string[]} projection
 */
export function editedTheme(theme, edits, projection) {
  /** @type {ThemeElement} */
  const copy = JSON.parse(JSON.stringify(theme));
  const views = all(copy, "view");
  const view = views[views.length - 1];
  const entries = entriesOf(theme, edits);
  for (const key of Object.keys(edits)) {
    const { subject, attributes } = /** @type {{ subject: Subject, attributes: Attributes }} */ (entries.get(key));
    const [kind] = subject;
    if (!WHOLE.includes(kind)) {
      const member = views.flatMap((each) => withdraw(each, key)).at(-1) ?? memberFor(subject);
      view.children.push(element(kind === "relation" ? "edge" : "node", attributes, [member]));
      continue;
    }
    const target = kind === "view" ? view : all(view, kind).at(-1);
    if (target) Object.assign(target.attributes, edits[key]);
    else view.children.unshift(element(kind, edits[key]));
  }
  if (JSON.stringify(projection) !== JSON.stringify(projectionOf(theme))) {
    for (const each of views) each.children = each.children.filter(({ tag }) => tag !== "projection");
    const types = projection.map((name) => element("type", { name }));
    views[0].children.unshift(element("projection", {}, types));
  }
  return copy;
}

/**
 * Takes a subject out of every group, and drops the groups that held nothing else.
 * @param {ThemeElement} view
 * @param {string} key
 */
function withdraw(view, key) {
  /** @type {ThemeElement[]} */
  const taken = [];
  view.children = view.children.filter((group) => {
    const members = group.children.filter((member) => JSON.stringify(subjectOf(group, member)) === key);
    taken.push(...members);
    group.children = group.children.filter((member) => !members.includes(member));
    return !members.length || group.children.length > 0;
  });
  return taken;
}

/** @param {Subject} subject */
function memberFor([kind, name, ...types]) {
  if (kind === "set") return element(kind, { name, type: types[0] });
  const columns = types.map((type) => element("type", { name: type }));
  return element(kind, { name }, columns);
}

/**
 * The text of a `.thm` file. Attributes are in ASCII, with a reference for each UTF-16 unit beyond it, which is the
 * only form that Alloy reads back on every platform.
 * @param {ThemeElement} theme
 */
export function themeText(theme) {
  /** @param {string} value */
  const escaped = (value) =>
    value.replace(/[^ -~]|[<>&"]/g, (unit) => `&#x${unit.charCodeAt(0).toString(16).padStart(4, "0")};`);
  /** @type {(each: ThemeElement, indent: string) => string} */
  const write = ({ tag, attributes, children }, indent) => {
    if (tag === "!--") return `${indent}<!--${attributes.text}-->\n`;
    const pairs = Object.entries(attributes).map(([name, value]) => ` ${name}="${escaped(value)}"`);
    const start = `${indent}<${tag}${pairs.join("")}`;
    if (!children.length) return `${start}/>\n`;
    return `${start}>\n${children.map((child) => write(child, `${indent}  `)).join("")}${indent}</${tag}>\n`;
  };
  return `<?xml version="1.0"?>\n${write(theme, "")}`;
}
