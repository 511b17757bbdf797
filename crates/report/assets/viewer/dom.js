// Builds elements. A string child always becomes a text node, which is what keeps a model's names inert.

/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {Record<string, string | number | boolean | undefined | ((event: any) => void)>} Attributes */

/** @type {WeakMap<EventTarget, Attributes>} What each element was given, so that `patch` can swap its listeners. */
const given = new WeakMap();

/** @param {Event} event */
function dispatch(event) {
  const listener = event.currentTarget && given.get(event.currentTarget)?.[`on${event.type}`];
  if (typeof listener === "function") listener(event);
}

/**
 * @param {Element} element
 * @param {Attributes} attributes
 */
function listen(element, attributes) {
  const names = Object.keys(attributes).filter((name) => typeof attributes[name] === "function");
  if (names.length > 0) given.set(element, attributes);
  for (const name of names) element.addEventListener(name.slice(2), dispatch);
}

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes A function under `onclick` listens for `click`, and so on.
 * @param {(Child | Child[])[]} children
 */
function fill(element, attributes, children) {
  listen(element, attributes);
  for (const [name, value] of Object.entries(attributes)) {
    const isSet = typeof value !== "function" && value !== undefined && value !== false;
    if (isSet) element.setAttribute(name, value === true ? "" : String(value));
  }
  for (const child of children.flat()) if (child) element.append(child);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag
 * @param {Attributes} attributes
 * @param {...(Child | Child[])} children
 */
export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} T
 * @param {T} tag
 * @param {Attributes} attributes
 * @param {...(Child | Child[])} children
 */
export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * Replaces an element's children, and keeps the keyboard on the control with the same name.
 * @param {Element} parent
 * @param {...(Child | Child[])} children
 */
export function refill(parent, ...children) {
  const focused = parent.contains(document.activeElement) && document.activeElement?.getAttribute("aria-label");
  parent.replaceChildren();
  fill(parent, {}, children);
  for (const control of focused ? parent.querySelectorAll("[aria-label]") : []) {
    if (control instanceof HTMLElement && control.getAttribute("aria-label") === focused) control.focus();
  }
}

/**
 * Makes an element's children look and act like these, but keeps each node that has a counterpart. So a click that
 * has begun, an open list, the focus and a scroll position all outlast a redraw.
 * @param {Element} parent
 * @param {...(Child | Child[])} children
 */
export function patch(parent, ...children) {
  morphChildren(parent, fill(document.createElement("div"), {}, children));
}

/** @param {Node} node */
const roleOf = (node) =>
  node instanceof Element
    ? `${node.nodeName} ${node.getAttribute("aria-label") ?? node.getAttribute("data-key") ?? node.getAttribute("data-bar") ?? node.classList[0]}`
    : node.nodeName;

/**
 * @param {Element} kept
 * @param {Element} wanted
 */
function morphChildren(kept, wanted) {
  /** @type {Map<string, ChildNode[]>} */
  const spare = new Map();
  for (const node of [...kept.childNodes].reverse()) {
    if (!spare.get(roleOf(node))?.push(node)) spare.set(roleOf(node), [node]);
  }
  const nodes = [...wanted.childNodes].map((node) => morph(spare.get(roleOf(node))?.pop(), node));
  for (const node of [...spare.values()].flat()) node.remove();
  /** @type {ChildNode | null} */
  let next = kept.firstChild;
  for (const node of nodes) {
    if (node === next) next = node.nextSibling;
    else kept.insertBefore(node, next);
  }
}

/**
 * @param {ChildNode | undefined} kept
 * @param {ChildNode} wanted
 */
function morph(kept, wanted) {
  if (kept && kept.nodeValue !== wanted.nodeValue) kept.nodeValue = wanted.nodeValue;
  if (!(kept instanceof Element && wanted instanceof Element)) return kept ?? wanted;
  // Whether a disclosure is open is the user's to say.
  const isOwn = (/** @type {string} */ name) => name !== "open";
  if (kept instanceof HTMLInputElement && wanted instanceof HTMLInputElement) {
    kept.checked = wanted.checked;
    // What is half typed stays, unless the value beneath it has changed.
    if (kept.defaultValue !== wanted.defaultValue) kept.value = wanted.value;
  }
  for (const name of kept.getAttributeNames())
    if (isOwn(name) && !wanted.hasAttribute(name)) kept.removeAttribute(name);
  for (const { name, value } of wanted.attributes) {
    if (isOwn(name) && kept.getAttribute(name) !== value) kept.setAttribute(name, value);
  }
  given.delete(kept);
  listen(kept, given.get(wanted) ?? {});
  const index = wanted instanceof HTMLSelectElement ? wanted.selectedIndex : undefined;
  morphChildren(kept, wanted);
  if (kept instanceof HTMLSelectElement && index !== undefined) kept.selectedIndex = index;
  return kept;
}

/**
 * A disabled button can still hold the focus, so that the keyboard stays on Next while it searches.
 * @param {string} name What a screen reader says, and the text unless `attributes.text` gives another.
 * @param {() => void} onclick
 * @param {Attributes & { text?: string }} attributes
 */
export function button(name, onclick, { text = name, disabled, ...attributes } = {}) {
  const title = text === name ? undefined : name;
  const ability = disabled ? { "aria-disabled": "true" } : { onclick };
  return html("button", { type: "button", "aria-label": name, title, ...ability, ...attributes }, text);
}

/**
 * @template {string | number} V
 * @param {string} name
 * @param {[V, string][]} options
 * @param {V} chosen
 * @param {(value: V) => void} choose
 */
export function select(name, options, chosen, choose) {
  return html(
    "select",
    { "aria-label": name, onchange: (event) => choose(options[event.target.selectedIndex][0]) },
    options.map(([value, text]) => html("option", { selected: value === chosen }, text)),
  );
}
