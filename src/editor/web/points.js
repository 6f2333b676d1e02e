// The points that can be dragged, what they snap to, and the font's guides.
/* global parseOutline, shape, apart */
/* exported controlPoints, snapped, guideLines */

/** @typedef {{heights: number[], stems: number[], bars: number[]}} Guides */
/** @typedef {{at: Point, node: Point, isNode: boolean}} ControlPoint `node` is the on-curve point that it belongs to. */

/**
 * @param {string} path
 * @returns {ControlPoint[]}
 */
function controlPoints(path) {
  return parseOutline(path).flat().flatMap((segment) => {
    const [start, end] = [segment[0], segment[segment.length - 1]];
    const handles = segment.length === 4 ? [{ at: segment[1], node: start, isNode: false }, { at: segment[2], node: end, isNode: false }] : [];
    return [{ at: start, node: start, isNode: true }, ...handles];
  });
}

/**
 * A node snaps to the font's heights, to the other nodes and to a stem's width from them. A handle snaps level.
 * @param {Point} place
 * @param {ControlPoint} dragged
 * @param {ControlPoint[]} points
 * @param {Guides} guides
 * @param {number} reach
 * @returns {Point}
 */
function snapped(place, dragged, points, { heights, stems, bars }, reach) {
  const others = points.filter(({ at, isNode }) => isNode && apart(at, dragged.at) > 0).map(({ at }) => at);
  /** @type {(axis: number, widths: number[]) => number[]} */
  const beside = (axis, widths) => others.flatMap((at) => [0, ...widths].flatMap((width) => [at[axis] - width, at[axis] + width]));
  /** @type {(axis: number, ranks: number[][]) => number} Each rank is preferred to the later ones. */
  const snap = (axis, ranks) => {
    const near = ranks.map((stops) => stops.filter((stop) => Math.abs(stop - place[axis]) <= reach)).find((stops) => stops.length);
    return Math.round(near?.sort((a, b) => Math.abs(a - place[axis]) - Math.abs(b - place[axis]))[0] ?? place[axis]);
  };
  if (!dragged.isNode) return [snap(0, [[dragged.node[0]]]), snap(1, [[dragged.node[1]]])];
  return [snap(0, [[dragged.at[0]], beside(0, stems)]), snap(1, [heights, [dragged.at[1]], beside(1, bars)])];
}

/**
 * The font's heights.
 * @param {Guides} guides
 * @param {number} em
 * @returns {SVGElement[]}
 */
function guideLines({ heights }, em) {
  const far = 20 * em;
  const lines = heights.map((y) => `M${-far} ${y}H${far}`).join("");
  // A zone's two heights would share a place, so they share a label.
  /** @type {number[][]} */
  const zones = [];
  for (const y of heights) {
    const last = zones.at(-1);
    if (last && y - last[0] < em / 30) last.push(y);
    else zones.push([y]);
  }
  /** @type {(zone: number[]) => SVGElement} */
  const label = (zone) => shape("text", { class: "guide-label", x: -em / 100, y: -Math.max(...zone) - em / 200, transform: "scale(1 -1)" }, (zone.includes(0) ? "baseline " : "") + zone.join(", "));
  return [shape("path", { class: "guides", d: lines }), ...zones.map(label)];
}
