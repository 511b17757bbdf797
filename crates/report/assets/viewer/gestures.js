// Turns the pointers and the wheel on an element into taps, drags and pinches.

/** @typedef {{ clientX: number, clientY: number }} Spot */

const DRAG_THRESHOLD = 4;

/**
 * @typedef {object} Listener
 * @property {(target: Element) => void} tap
 * @property {(target: Element, dx: number, dy: number) => void} drag
 * @property {() => void} drop
 * @property {(factor: number, around: Spot, dx: number, dy: number) => void} zoom
 */

/**
 * @param {SVGSVGElement} element
 * @param {Listener} listener
 */
export function listenForGestures(element, listener) {
  /** @type {Map<number, Spot>} Where each pointer that is down was last seen. */
  const pointers = new Map();
  /** @type {Element} What the first pointer pressed. After a pinch it is the paper. */
  let target = element;
  let hasMoved = false;

  element.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    pointers.set(event.pointerId, event);
    hasMoved = pointers.size > 1;
    target = hasMoved ? element : /** @type {Element} */ (event.target);
    element.setPointerCapture(event.pointerId);
  });

  element.addEventListener("pointermove", (event) => {
    const last = pointers.get(event.pointerId);
    if (!last || (!hasMoved && distance(last, event) < DRAG_THRESHOLD)) return;
    const [dx, dy] = [event.clientX - last.clientX, event.clientY - last.clientY];
    const other = [...pointers.values()].find((spot) => spot !== last);
    pointers.set(event.pointerId, event);
    hasMoved = true;
    if (!other) return listener.drag(target, dx, dy);
    const middle = { clientX: (last.clientX + other.clientX) / 2, clientY: (last.clientY + other.clientY) / 2 };
    listener.zoom(Math.max(1, distance(event, other)) / Math.max(1, distance(last, other)), middle, dx / 2, dy / 2);
  });

  for (const type of /** @type {const} */ (["pointerup", "pointercancel"])) {
    element.addEventListener(type, (event) => {
      if (!pointers.delete(event.pointerId) || pointers.size > 0) return;
      if (hasMoved) listener.drop();
      else if (type === "pointerup") listener.tap(target);
    });
  }

  element.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      // A pinch on a touchpad comes as a wheel with Ctrl held, in small steps.
      const rate = event.deltaMode ? 0.04 : event.ctrlKey && Math.abs(event.deltaY) < 50 ? 0.01 : 0.002;
      listener.zoom(Math.exp(-event.deltaY * rate), event, 0, 0);
    },
    { passive: false },
  );
}

/** @type {(a: Spot, b: Spot) => number} */
const distance = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
