// Finishes a layout: straightens edges, leads them around the boxes in their way, and moves labels clear.

/** @import { Layout, Point, Rectangle, Skeleton } from "./picture.js" */

import { areaAround, directRoute, distance, lanesOf, loopPath, mix, routedPath } from "./edge-path.js";

/** With more edges than this there is no room to find, and the search is slow. */
const MAX_LINKS = 200;
/** With more edges than this, lines that keep to their layers are the easier to follow. */
const MAX_STRAIGHTENED = 40;
const MAX_OBSTACLES = 14;
const CLEARANCE = { least: 3, straight: 8, detour: 13, perLane: 7 };
/** The further room that a detour leaves, each time that it fails to clear the boxes it was meant to. */
const BERTH = { step: 8, most: 32 };
/** How far an arc may stray from the line, as a share of its length. */
const MAX_BOW = 0.45;
const CORNER_RADIUS = 22;
/** What a label pays for covering a point of another edge, in square pixels of a box or label. */
const CROSSING_COST = 4;

/** @type {(a: Rectangle, b: Rectangle) => number} */
const overlap = (a, b) => {
  const across = (a.width + b.width) / 2 + 1 - Math.abs(a.x - b.x);
  const down = across > 0 ? (a.height + b.height) / 2 + 1 - Math.abs(a.y - b.y) : 0;
  return down > 0 ? across * down : 0;
};

/** @type {(box: Rectangle, margin: number) => Rectangle} */
const grown = (box, margin) => ({ ...box, width: box.width + 2 * margin, height: box.height + 2 * margin });

/** @type {(a: Point, b: Point, box: Rectangle) => boolean} By separating axes. */
function crosses(a, b, { x, y, width, height }) {
  const [dx, dy] = [(b.x - a.x) / 2, (b.y - a.y) / 2];
  const [mx, my] = [a.x + dx - x, a.y + dy - y];
  return (
    Math.abs(mx) < width / 2 + Math.abs(dx) &&
    Math.abs(my) < height / 2 + Math.abs(dy) &&
    Math.abs(dx * my - dy * mx) <= (width * Math.abs(dy) + height * Math.abs(dx)) / 2
  );
}

/**
 * @param {Layout} layout
 * @param {Skeleton} skeleton
 */
export function tidy(layout, { sizes, links }) {
  if (links.length > MAX_LINKS) return;
  const boxes = new Map([...sizes].map(([id, size]) => [id, { x: 0, y: 0, ...size, ...layout.centres.get(id) }]));
  const padded = [...boxes].map(([id, box]) => ({ id, ...grown(box, CLEARANCE.least) }));
  const lanes = lanesOf(links);
  if (links.length <= MAX_STRAIGHTENED) straighten(layout, links, boxes);
  /** @type {Rectangle[]} */
  const taken = [...padded];
  let detours = 0;
  const curves = links.flatMap((link) => {
    const [from, to] = [link.from, link.to].map((id) => /** @type {Rectangle} */ (boxes.get(id)));
    const lane = lanes.get(link.id) ?? 0;
    if (from === to) {
      taken.push({ ...loopPath(from, lane, link.label.width).label, ...link.label });
      return [];
    }
    let route = layout.routes.get(link.id) ?? directRoute(from, to, lane);
    let points = routedPath(from, to, route).points();
    /** @type {Set<Rectangle>} */
    const obstacles = new Set();
    // Detours keep different distances, so that they do not merge.
    const margin = CLEARANCE.detour + (detours % 3) * CLEARANCE.perLane;
    const others = padded.filter(({ id }) => id !== link.from && id !== link.to);
    for (let berth = 0; ;) {
      const [area, known] = [areaAround(points), obstacles.size];
      const met = others.filter((box) => overlap(area, box) && meets(points, box));
      if (!met.length) break;
      for (const box of met) obstacles.add(box);
      // A detour is planned from centre to centre and drawn from border to border, so it may still graze a box.
      if (known === obstacles.size) berth += BERTH.step;
      const walls = [...obstacles].map((box) => grown(box, berth));
      const bends = berth <= BERTH.most && walls.length <= MAX_OBSTACLES && detour(from, to, walls, margin);
      if (!bends) break;
      points = routedPath(from, to, { bends, label: from }).points();
      route = { bends, label: points[points.length >> 1] };
    }
    if (obstacles.size) detours++;
    return [{ link, route, points, area: areaAround(points), reserved: route === layout.routes.get(link.id) }];
  });
  // Labels for which the layout kept room go first, and so mostly stay.
  for (const curve of curves.toSorted((a, b) => Number(b.reserved) - Number(a.reserved))) {
    const { link, route, points, area } = curve;
    const reach = grown(area, link.label.width);
    const strangers = curves.filter((other) => other !== curve && overlap(reach, other.area));
    const label = placeLabel({ ...route.label, ...link.label }, points, {
      taken: taken.filter((each) => overlap(reach, each)),
      lines: curve.reserved ? [] : strangers.flatMap((other) => other.points),
    });
    if (link.label.width) taken.push(label);
    layout.routes.set(link.id, { bends: route.bends, label: { x: label.x, y: label.y } });
  }
}

/**
 * Layers make an edge wind through its label. Where nothing is in the way, it becomes a line, or else one arc.
 * @param {Layout} layout
 * @param {Skeleton["links"]} links
 * @param {Map<string, Rectangle>} boxes
 */
function straighten({ routes }, links, boxes) {
  const routed = links.flatMap((link) => {
    const [route, from, to] = [routes.get(link.id), boxes.get(link.from), boxes.get(link.to)];
    if (!route || !from || !to) return [];
    return [{ link, from, to, label: { ...route.label, ...link.label }, points: routedPath(from, to, route).points() }];
  });
  const rooms = [...boxes].map(([id, box]) => ({ id, ...grown(box, CLEARANCE.straight) }));
  for (const each of routed) {
    const { link, from, to, label } = each;
    const middle = mix(from, to, 0.5);
    /** @param {Point} bend */
    const pointsOf = (bend) => routedPath(from, to, { bends: [bend], label }).points();
    const line = pointsOf(middle);
    const centre = mix(line[0], line[line.length - 1], 0.5);
    const isGentle = distance(centre, label) < MAX_BOW * distance(from, to);
    for (const bend of [...(isAlone(link, links) ? [middle] : []), ...(isGentle ? [mix(centre, label, 1.8)] : [])]) {
      const points = bend === middle ? line : pointsOf(bend);
      const area = grown(areaAround(points), label.width);
      const others = routed.filter((other) => other !== each && overlap(area, areaAround(other.points)));
      const [labels, near] = [others.map((other) => other.label), rooms.filter((room) => overlap(area, room))];
      const walls = [...labels, ...near.filter(({ id }) => id !== link.from && id !== link.to)];
      /** @param {Point[]} path */
      const crossings = (path) => others.filter((other) => intersect(path, other.points)).length;
      if (walls.some((wall) => meets(points, wall)) || crossings(points) > crossings(each.points)) continue;
      const wanted = bend === middle ? centre : label;
      const free = [...(bend === middle ? [centre] : []), ...points]
        .sort((a, b) => distance(a, wanted) - distance(b, wanted))
        .map((point) => ({ ...label, ...point }))
        .find(
          (place) =>
            ![...labels, ...near].some((other) => overlap(place, other)) &&
            !others.some((other) => meets(other.points, place)),
        );
      if (!free) continue;
      Object.assign(each, { label: free, points });
      routes.set(link.id, { bends: [bend], label: { x: free.x, y: free.y } });
      break;
    }
  }
}

/**
 * Whether two paths cross.
 * @param {Point[]} one
 * @param {Point[]} other
 */
function intersect(one, other) {
  /** @type {(a: Point, b: Point, c: Point) => boolean} */
  const turnsLeft = (a, b, c) => (b.x - a.x) * (c.y - a.y) > (b.y - a.y) * (c.x - a.x);
  // Every third point is close enough, and nine times as quick.
  const [p, q] = [one, other].map((path) => path.filter((_, at) => at % 3 === 0 || at === path.length - 1));
  return p
    .slice(1)
    .some((b, i) =>
      q
        .slice(1)
        .some(
          (d, j) =>
            turnsLeft(p[i], b, q[j]) !== turnsLeft(p[i], b, d) && turnsLeft(q[j], d, p[i]) !== turnsLeft(q[j], d, b),
        ),
    );
}

/** @type {(link: Skeleton["links"][number], links: Skeleton["links"]) => boolean} */
const isAlone = (link, links) =>
  !links.some(({ id, from, to }) => id !== link.id && [link.from, link.to].every((end) => end === from || end === to));

/** @type {(points: Point[], box: Rectangle) => boolean} */
const meets = (points, box) => points.some((point, at) => at > 0 && crosses(points[at - 1], point, box));

/**
 * The bends of the shortest way past some boxes, by Dijkstra's algorithm on their corners.
 * @param {Rectangle} from
 * @param {Rectangle} to
 * @param {Rectangle[]} obstacles
 * @param {number} margin
 */
function detour(from, to, obstacles, margin) {
  const walls = obstacles.map((box) => grown(box, 3));
  const corners = obstacles.flatMap(({ x, y, width, height }) =>
    [-1, 1].flatMap((a) => [-1, 1].map((b) => ({ x: x + a * (width / 2 + margin), y: y + b * (height / 2 + margin) }))),
  );
  /** @type {{ point: Point, cost: number, way: Point[] }[]} */
  const open = [from, ...corners, to].map((point, at) => ({ point, cost: at ? Infinity : 0, way: [from] }));
  while (open.length) {
    const nearest = open.reduce((best, each) => (each.cost < best.cost ? each : best));
    if (nearest.cost === Infinity) break;
    if (nearest.point === to) {
      // A bend inside the box at either end would leave the edge no room for its head.
      const bends = rounded(nearest.way).filter((bend) =>
        [from, to].every((end) => !overlap(grown(end, CLEARANCE.least), { ...bend, width: 0, height: 0 })),
      );
      return bends.length ? bends : undefined;
    }
    open.splice(open.indexOf(nearest), 1);
    for (const next of open) {
      const cost = nearest.cost + distance(nearest.point, next.point);
      if (cost < next.cost && !walls.some((wall) => crosses(nearest.point, next.point, wall))) {
        Object.assign(next, { cost, way: [...nearest.way, next.point] });
      }
    }
  }
  return undefined;
}

/**
 * A curve cuts each bend by half the way to the next, so further bends near a corner keep it tight.
 * @param {Point[]} way From centre to centre.
 */
function rounded(way) {
  if (way.length === 2) return [mix(way[0], way[1], 0.5)];
  return way.slice(1, -1).flatMap((corner, at) => {
    const [before, after] = [way[at], way[at + 2]].map((other) =>
      mix(corner, other, Math.min(0.3, (2 * CORNER_RADIUS) / distance(corner, other))),
    );
    return [before, corner, after];
  });
}

/**
 * The place on its edge, or else beside it, where a label covers least. Of equal ones it is the nearest.
 * @param {Rectangle} label
 * @param {Point[]} points
 * @param {{ taken: Rectangle[], lines: Point[] }} around
 */
function placeLabel(label, points, { taken, lines }) {
  const { width, height } = label;
  /** @param {Rectangle} place */
  const covered = (place) =>
    taken.reduce((sum, other) => sum + (overlap(place, other) && 100 + overlap(place, other)), 0) +
    CROSSING_COST *
      lines.filter(({ x, y }) => Math.abs(x - place.x) < width / 2 && Math.abs(y - place.y) < height / 2).length;
  let best = { place: label, cost: covered(label) };
  const shifts = [
    [0, 0],
    [0, -height / 2],
    [0, height / 2],
    [width / 2, 0],
    [-width / 2, 0],
    [0, -1.5 * height],
    [0, 1.5 * height],
  ];
  for (const [dx, dy] of shifts) {
    for (const point of points.slice(1, -1)) {
      const place = { width, height, x: point.x + dx, y: point.y + dy };
      const moved = distance(label, point) / 20 + (dx || dy ? 20 + Math.abs(dy) : 0);
      const cost = moved < best.cost ? moved + covered(place) : Infinity;
      if (cost < best.cost) best = { place, cost };
    }
  }
  return best.place;
}
