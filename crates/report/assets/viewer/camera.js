// Pans and zooms a group inside an SVG element.

/** @import { Point, Size } from "./picture.js" */

const MARGIN = 28;
const SCALES = { least: 0.03, fitted: 1.35, most: 4 };
/** Below this scale the style sheet hides the labels of a crowded graph. */
const DISTANT = 0.95;

export class Camera {
  x = 0;
  y = 0;
  scale = 1;
  /** Whether the user has chosen this view, which a resize must then leave alone. */
  steered = false;

  /**
   * @param {SVGSVGElement} frame
   * @param {SVGGElement} world
   */
  constructor(frame, world) {
    this.frame = frame;
    this.world = world;
  }

  /** @returns {Size} */
  room() {
    const { width, height } = this.frame.getBoundingClientRect();
    return { width: Math.max(200, width - 2 * MARGIN), height: Math.max(150, height - 2 * MARGIN) };
  }

  /** @param {Size & Point} area `x` and `y` are its top left corner. */
  fit({ x, y, width, height }) {
    const room = this.room();
    this.scale = Math.min(SCALES.fitted, room.width / width, room.height / height);
    this.centre({ x: x + width / 2, y: y + height / 2 });
    this.steered = false;
  }

  /** @param {Element[]} elements Inside the world. At least one. */
  frameElements(elements) {
    const origin = this.frame.getBoundingClientRect();
    const boxes = elements.map((element) => element.getBoundingClientRect());
    const [left, top] = [Math.min(...boxes.map((box) => box.left)), Math.min(...boxes.map((box) => box.top))];
    const [right, bottom] = [Math.max(...boxes.map((box) => box.right)), Math.max(...boxes.map((box) => box.bottom))];
    this.fit({
      x: (left - origin.left - this.x) / this.scale,
      y: (top - origin.top - this.y) / this.scale,
      width: (right - left) / this.scale,
      height: (bottom - top) / this.scale,
    });
    this.steered = true;
  }

  /** @param {Point} point */
  centre(point) {
    const { width, height } = this.frame.getBoundingClientRect();
    this.pan(width / 2 - point.x * this.scale - this.x, height / 2 - point.y * this.scale - this.y);
  }

  /**
   * @param {number} factor
   * @param {{ clientX: number, clientY: number }} [pointer] What stays still. It defaults to the middle.
   */
  zoom(factor, pointer) {
    const { left, top, width, height } = this.frame.getBoundingClientRect();
    const [x, y] = pointer ? [pointer.clientX - left, pointer.clientY - top] : [width / 2, height / 2];
    const ratio = Math.min(SCALES.most, Math.max(SCALES.least, this.scale * factor)) / this.scale;
    this.scale *= ratio;
    this.pan((x - this.x) * (1 - ratio), (y - this.y) * (1 - ratio));
  }

  /**
   * @param {number} dx
   * @param {number} dy
   */
  pan(dx, dy) {
    this.x += dx;
    this.y += dy;
    this.steered = true;
    this.world.setAttribute("transform", `translate(${this.x} ${this.y}) scale(${this.scale})`);
    this.frame.classList.toggle("distant", this.scale < DISTANT);
  }
}
