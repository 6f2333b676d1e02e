// The points that can be dragged, what they snap to, and the font's guides.
/* global parseOutline, shape, apart */
/* exported controlPoints, snapped, guideLines, guideLabels */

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
 * @returns {SVGElement}
 */
function guideLines({ heights }, em) {
  const far = 20 * em;
  return shape("path", { class: "guides", d: heights.map((y) => `M${-far} ${y}H${far}`).join("") });
}

/**
 * Their labels. Heights that are nearer on the screen than a label is tall share one, which stands over the highest.
 * @param {Guides} guides
 * @param {GlyphView} view They keep to its left edge, where none is cut off.
 * @returns {SVGElement[]}
 */
function guideLabels({ heights }, view) {
  const pixel = view.pixel();
  const left = view.view.x - (view.svg.clientWidth / 2 - 8) * pixel;
  /** In pixels. The type is 11 tall. */
  const LINE_HEIGHT = 16;
  /** @type {number[][]} Each from its lowest height up. */
  const groups = [];
  for (const y of heights.toReversed()) {
    const last = groups.at(-1);
    if (last && last[0] - y < LINE_HEIGHT * pixel) last.unshift(y);
    else groups.push([y]);
  }
  return groups.map((group) => {
    const transform = `translate(${left} ${Math.max(...group) + 3 * pixel}) scale(${pixel} ${-pixel})`;
    return shape("text", { class: "guide-label", transform }, group.map((y) => (y === 0 ? "baseline 0" : y)).join(", "));
  });
}
