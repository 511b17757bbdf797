// Builds elements. A string child always becomes a text node, which is what keeps a model's names inert.

/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {Record<string, string | number | boolean | undefined | ((event: any) => void)>} Attributes */

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes A function under `onclick` listens for `click`, and so on.
 * @param {(Child | Child[])[]} children
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (value !== undefined && value !== false) element.setAttribute(name, value === true ? "" : String(value));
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
 * @param {string} name What a screen reader says, and the text unless `attributes.text` gives another.
 * @param {() => void} onclick
 * @param {Attributes & { text?: string }} attributes
 */
export function button(name, onclick, { text = name, ...attributes } = {}) {
  const title = text === name ? undefined : name;
  return html("button", { type: "button", "aria-label": name, title, onclick, ...attributes }, text);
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
