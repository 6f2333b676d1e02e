// The stretch that the designer has chosen.
/* global parseOutline, pointAt */
/* exported Chosen, apart */

/** @typedef {{at: Point, isNode: boolean, length: number}} Stop A place on a contour, and the length up to it. */
/** @typedef {{contour: number, index: number, gap: number}} Hit */

/** @type {(a: Point, b: Point) => number} */
const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

class Chosen {
  constructor() {
    /** @type {Stop[][]} */
    this.contours = [];
    /** @type {Point[]} No place, one, or the two ends. */
    this.places = [];
    this.longWay = false;
  }

  /** @param {string} path */
  follow(path) {
    this.contours = parseOutline(path).map((contour) => {
      /** @type {Stop[]} */
      const stops = [];
      for (const segment of contour) {
        const count = Math.min(200, Math.ceil(apart(segment[0], segment[segment.length - 1]) / 2) + 4);
        for (let i = 0; i < count; i++) {
          const [at, last] = [pointAt(segment, i / count), stops.at(-1)];
          stops.push({ at, isNode: i === 0, length: last ? last.length + apart(at, last.at) : 0 });
        }
      }
      return stops;
    });
  }

  /**
   * The nearest stop. A point of the outline counts as nearer by `pull`.
   * @param {Point} place
   * @param {number} pull
   * @returns {Hit}
   */
  nearest(place, pull = 0) {
    let best = { contour: 0, index: 0, gap: Infinity };
    this.contours.forEach((stops, contour) => stops.forEach((stop, index) => {
      const gap = apart(stop.at, place) - (stop.isNode && apart(stop.at, place) < pull ? pull : 0);
      if (gap < best.gap) best = { contour, index, gap };
    }));
    return best;
  }

  /**
   * Adds an end, or starts anew. A click further than `reach` from the outline clears the choice.
   * @param {Point} place
   * @param {number} reach
   */
  click(place, reach) {
    const hit = this.nearest(place, reach);
    const isSecond = this.places.length === 1 && this.nearest(this.places[0]).contour === hit.contour;
    this.places = hit.gap > reach ? [] : [...(isSecond ? this.places : []), this.contours[hit.contour][hit.index].at];
    this.longWay = false;
  }

  /**
   * Chooses one whole segment: that at a place, or that `step` segments on from the present choice.
   * @param {Point | null} place
   * @param {number} step
   */
  segment(place, step = 0) {
    const segments = this.contours.flatMap((stops, contour) => {
      const nodes = stops.flatMap((stop, index) => (stop.isNode ? [index] : []));
      return nodes.map((index, i) => ({ contour, index, ends: [stops[index].at, stops[nodes[(i + 1) % nodes.length]].at] }));
    });
    const from = place ?? this.places[0];
    const hit = from && this.nearest(from);
    const present = hit ? segments.findLastIndex(({ contour, index }) => contour === hit.contour && index <= hit.index) + step : 0;
    this.places = segments.at(present % segments.length)?.ends ?? [];
    this.longWay = false;
  }

  /** @returns {Point[]} The places along the stretch, or along the contour of a single place. */
  trail() {
    const [a, b] = this.places.map((place) => this.nearest(place));
    const stops = (a && this.contours[a.contour]) ?? [];
    if (!b || !stops.length) return stops.map((stop) => stop.at);
    const [low, high] = [Math.min(a.index, b.index), Math.max(a.index, b.index)];
    const inner = 2 * (stops[high].length - stops[low].length) <= stops[stops.length - 1].length;
    return (inner === this.longWay ? [...stops.slice(high), ...stops.slice(0, low + 1)] : stops.slice(low, high + 1)).map((stop) => stop.at);
  }

  /**
   * @param {Point} place
   * @param {number} reach
   * @returns {boolean}
   */
  touches(place, reach) {
    return this.places.length === 2 && this.trail().some((at) => apart(at, place) <= reach);
  }

  /** @returns {Record<string, number[]>} The keys that name the choice in an edit. */
  keys() {
    const trail = this.trail();
    const [from, to, via] = [this.places[0], this.places[1], trail[trail.length >> 1]].map((place) => place?.map(Math.round));
    if (!to) return { at: from };
    return this.longWay ? { from, to, via } : { from, to };
  }
}
