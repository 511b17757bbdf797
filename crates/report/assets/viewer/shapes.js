// The shapes that a theme can name: how much room each needs around its text, and its outline.

/** @import { Point, Size } from "./picture.js" */
/**
 * @typedef {object} Shape
 * @property {string} dot Its name in Graphviz.
 * @property {(width: number, height: number) => number[]} around Its size around text, and how far down the text goes.
 * @property {(x: number, y: number) => number[][]} [corners] From half its size. Without them it is round or a box.
 * @property {boolean} [round]
 * @property {number} [rings] Further outlines, inside the first.
 * @property {boolean} [lined] Whether its corners, or its top and bottom, are cut off by lines.
 */

const RING_GAP = 3.5;
const ELLIPSE_POINTS = 32;

/** @type {(shape: Shape, dot: string) => Shape} */
const upsideDown = ({ around, corners }, dot) => ({
  dot,
  around: (width, height) => around(width, height).map((value, at) => (at === 2 ? -value : value)),
  corners: (x, y) => corners?.(x, y).map(([across, down]) => [across, -down]) ?? [],
});
/** @type {(shape: Shape, dot: string, rings: number) => Shape} */
const ringed = (shape, dot, rings) => ({
  ...shape,
  dot,
  rings,
  around: (width, height) => shape.around(width, height).map((side) => side + 2 * rings * RING_GAP),
});
/** @type {(half: number[][]) => number[][]} A polygon from its right half, top to bottom. */
const mirrored = (half) => [
  ...half,
  ...half
    .filter(([x]) => x > 0)
    .map(([x, y]) => [-x, y])
    .reverse(),
];
/** @param {number} y Half the height. */
const slant = (y) => Math.min(16, y * 0.7);
const ROOF = 12;
const CHAMFER = 11;

/** @type {Shape} */
const circle = { dot: "circle", round: true, around: (w, h) => Array(2).fill(Math.hypot(w - 12, h - 10) + 6) };
/** @type {Shape} */
const triangle = {
  dot: "triangle",
  around: (w, h) => [2 * w - 16, 2 * h - 6, h / 2 - 1],
  corners: (x, y) =>
    mirrored([
      [0, -y],
      [x, y],
    ]),
};
/** @type {Shape} */
const diamond = {
  dot: "diamond",
  around: (w, h) => [1.7 * w - 8, 2 * h - 10],
  corners: (x, y) =>
    mirrored([
      [0, -y],
      [x, 0],
      [0, y],
    ]),
};
/** @type {Shape} */
const trapezoid = {
  dot: "trapezium",
  around: (w, h) => [w + 2 * slant(h / 2) - 6, h],
  corners: (x, y) =>
    mirrored([
      [x - slant(y), -y],
      [x, y],
    ]),
};
/** @type {Shape} */
const house = {
  dot: "house",
  around: (w, h) => [w + 4, h + ROOF - 2, ROOF / 2 - 1],
  corners: (x, y) =>
    mirrored([
      [0, -y],
      [x, ROOF - y],
      [x, y],
    ]),
};
/** @type {Shape} */
const octagon = {
  dot: "octagon",
  around: (w, h) => [w + 8, h + 6],
  corners: (x, y) =>
    mirrored([
      [x - CHAMFER, -y],
      [x, CHAMFER - y],
      [x, y - CHAMFER],
      [x - CHAMFER, y],
    ]),
};

/** @type {Record<string, Shape>} By the name in a theme. */
export const SHAPES = {
  Box: { dot: "box", around: (w, h) => [w, h] },
  Ellipse: { dot: "ellipse", round: true, around: (w, h) => [1.41 * w - 12, 1.41 * h - 8] },
  Circle: circle,
  Egg: {
    dot: "egg",
    around: (w, h) => [1.45 * w - 10, 1.5 * h - 6, 2],
    corners: (x, y) => ellipse(x, y).map(([across, down]) => [(across * (1 + (0.2 * down) / y)) / 1.02, down]),
  },
  Triangle: triangle,
  Diamond: diamond,
  Trapezoid: trapezoid,
  Parallelogram: {
    dot: "parallelogram",
    around: trapezoid.around,
    corners: (x, y) => [
      [slant(y) - x, -y],
      [x, -y],
      [x - slant(y), y],
      [-x, y],
    ],
  },
  House: house,
  Hexagon: {
    dot: "hexagon",
    around: (w, h) => [w + 2 * slant(h / 2) - 6, h + 4],
    corners: (x, y) =>
      mirrored([
        [x - slant(y), -y],
        [x, 0],
        [x - slant(y), y],
      ]),
  },
  Octagon: octagon,
  "Dbl Circle": ringed(circle, "doublecircle", 1),
  "Dbl Octagon": ringed(octagon, "doubleoctagon", 1),
  "Tpl Octagon": ringed(octagon, "tripleoctagon", 2),
  "Inv Triangle": upsideDown(triangle, "invtriangle"),
  "Inv House": upsideDown(house, "invhouse"),
  "Inv Trapezoid": upsideDown(trapezoid, "invtrapezium"),
  "Lined Diamond": { ...diamond, dot: "Mdiamond", lined: true },
  "Lined Square": {
    dot: "Msquare",
    lined: true,
    around: (w, h) => Array(2).fill(Math.max(w, h) + 4),
    corners: (x, y) =>
      mirrored([
        [x, -y],
        [x, y],
      ]),
  },
  "Lined Circle": { ...circle, dot: "Mcircle", lined: true, around: (w, h) => circle.around(w, h + 8) },
};

/** @type {(x: number, y: number) => number[][]} */
function ellipse(x, y) {
  const angles = Array.from({ length: ELLIPSE_POINTS }, (_, at) => (2 * Math.PI * at) / ELLIPSE_POINTS);
  return angles.map((angle) => [x * Math.cos(angle), y * Math.sin(angle)]);
}

/**
 * The corners of a shape around the origin, or enough points of a round one. A box has none.
 * @param {string} name
 * @param {Size} size
 * @returns {Point[] | undefined}
 */
export function outlineOf(name, { width, height }) {
  const { corners, round } = SHAPES[name];
  return (round ? ellipse : corners)?.(width / 2, height / 2).map(([x, y]) => ({ x, y }));
}

/** @type {(points: number[][]) => string} */
const through = (points) => `M${points.map((point) => point.map((value) => value.toFixed(1))).join("L")}`;

/**
 * An SVG element's tag and geometry for a shape around the origin, and a path of the lines inside it.
 * @param {string} name
 * @param {Size} size
 */
export function figureOf(name, { width, height }) {
  const { corners, round, rings = 0, lined } = SHAPES[name];
  const [x, y] = [width / 2, height / 2];
  /** @param {number} inset */
  const outline = (inset) => {
    const [a, b] = [x - inset, y - inset].map((radius) => radius.toFixed(1));
    return round ? `M${a},0A${a},${b} 0 1 0 -${a},0A${a},${b} 0 1 0 ${a},0Z` : `${through(corners?.(+a, +b) ?? [])}Z`;
  };
  const lines = Array.from({ length: rings }, (_, ring) => outline((ring + 1) * RING_GAP));
  if (lined && round) {
    lines.push(
      ...[-0.8, 0.8].map((side) =>
        through([
          [-0.6 * x, side * y],
          [0.6 * x, side * y],
        ]),
      ),
    );
  } else if (lined) {
    for (const [at, corner] of (corners?.(x, y) ?? []).entries()) {
      const neighbours = [at - 1, at - 3].map((other) => corners?.(x, y).at(other) ?? corner);
      lines.push(through(neighbours.map((other) => corner.map((value, axis) => value + (other[axis] - value) * 0.16))));
    }
  }
  return round || corners
    ? { tag: "path", geometry: { d: outline(0), "stroke-linejoin": "round" }, lines: lines.join("") }
    : { tag: "rect", geometry: { x: -x, y: -y, width, height, rx: 7 }, lines: "" };
}
