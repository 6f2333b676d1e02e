// Outlines as the pages get them, and small helpers for building a page.
/* exported byId, element, shape, fromBase64, parseOutline, pointAt, combPath, outlineBounds, thumbnail, setLine */

/** @typedef {[number, number]} Point */
/** @typedef {Point[]} Segment Two points for a line, three for a quadratic and four for a cubic. */
/** @typedef {Segment[]} Contour */
/** @typedef {{left: number, bottom: number, right: number, top: number}} Bounds */
/** @typedef {{em: number, ascent: number, descent: number}} Metrics */

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
function byId(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`The page has no ${id}.`);
  return found;
}

/**
 * Strings among the children become text, never markup.
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {string} className
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[K]}
 */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/**
 * @template {keyof SVGElementTagNameMap} K
 * @param {K} tag
 * @param {Record<string, string | number>} attributes
 * @param {...(Node | string)} children
 * @returns {SVGElementTagNameMap[K]}
 */
function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/** @type {(text: string) => Uint8Array<ArrayBuffer>} */
const fromBase64 = (text) => Uint8Array.from(atob(text), (byte) => byte.charCodeAt(0));

/**
 * @param {string} data Path data with absolute M, L, Q, C and Z.
 * @returns {Contour[]}
 */
function parseOutline(data) {
  /** @type {Contour[]} */
  const contours = [];
  /** @type {Point} */
  let at = [0, 0];
  for (const [, verb, text] of data.matchAll(/([MLQC])([^MLQCZ]+)/g)) {
    const numbers = text.split(" ").map(Number);
    /** @type {Point[]} */
    const points = [];
    for (let i = 0; i < numbers.length; i += 2) points.push([numbers[i], numbers[i + 1]]);
    if (verb === "M") contours.push([]);
    else contours[contours.length - 1].push([at, ...points]);
    at = points[points.length - 1];
  }
  return contours;
}

/**
 * @param {Segment} segment
 * @param {number} t
 * @returns {Point}
 */
function pointAt(segment, t) {
  if (segment.length < 2) return segment[0] ?? [0, 0];
  /** @type {Segment} */
  const between = segment.slice(1).map(([x, y], i) => [segment[i][0] * (1 - t) + x * t, segment[i][1] * (1 - t) + y * t]);
  return pointAt(between, t);
}

/**
 * @param {Segment} segment
 * @returns {Segment}
 */
function derivative(segment) {
  const degree = segment.length - 1;
  return segment.slice(1).map(([x, y], i) => [degree * (x - segment[i][0]), degree * (y - segment[i][1])]);
}

/**
 * Teeth on the outside of each bend, longer where it is tighter.
 * @param {Contour[]} contours
 * @param {number} em
 * @returns {string}
 */
function combPath(contours, em) {
  let path = "";
  for (const segment of contours.flat().filter((points) => points.length > 2)) {
    const [first, last] = [segment[0], segment[segment.length - 1]];
    const count = Math.ceil(Math.min(40, 3 + (100 * Math.hypot(last[0] - first[0], last[1] - first[1])) / em));
    const tips = [];
    for (let i = 0; i <= count; i++) {
      const t = 0.001 + (0.998 * i) / count;
      const [[x, y], [dx, dy], [ax, ay]] = [segment, derivative(segment), derivative(derivative(segment))].map((curve) => pointAt(curve, t));
      const speed = Math.hypot(dx, dy) || 1;
      const length = (0.07 * em * Math.tanh((0.12 * em * (dx * ay - dy * ax)) / speed ** 3)) / speed;
      tips.push(`${x + dy * length} ${y - dx * length}`);
      path += `M${x} ${y}L${tips[i]}`;
    }
    path += `M${tips.join("L")}`;
  }
  return path;
}

/**
 * @param {Contour[]} contours
 * @returns {Bounds}
 */
function outlineBounds(contours) {
  const bounds = { left: Infinity, bottom: Infinity, right: -Infinity, top: -Infinity };
  for (const [x, y] of contours.flat(2)) {
    bounds.left = Math.min(bounds.left, x);
    bounds.bottom = Math.min(bounds.bottom, y);
    bounds.right = Math.max(bounds.right, x);
    bounds.top = Math.max(bounds.top, y);
  }
  return contours.length ? bounds : { left: 0, bottom: 0, right: 1, top: 1 };
}

/**
 * @param {string} path
 * @param {number} em
 * @returns {SVGSVGElement}
 */
function thumbnail(path, em) {
  const { left, bottom, right, top } = outlineBounds(parseOutline(path));
  const size = 1.1 * Math.max(right - left, top - bottom, 0.7 * em);
  const viewBox = `${(left + right - size) / 2} ${(-top - bottom - size) / 2} ${size} ${size}`;
  return shape("svg", { viewBox, class: "thumbnail", "aria-hidden": "true" }, shape("path", { d: path, transform: "scale(1 -1)" }));
}

/**
 * Sets glyphs side by side, by their advances.
 * @param {{path: string, advance: number, shift?: number}[]} glyphs
 * @param {Metrics} metrics
 * @param {number} pixels The size of the em on the screen.
 * @returns {SVGSVGElement}
 */
function setLine(glyphs, { em, ascent, descent }, pixels) {
  const [top, bottom] = [Math.max(ascent, 0.9 * em), Math.min(descent, -0.25 * em)];
  let x = 0.1 * em;
  const paths = glyphs.map(({ path, advance, shift = 0 }) => {
    x += advance;
    return shape("path", { d: path, transform: `translate(${x - advance + shift}) scale(1 -1)` });
  });
  const [width, height] = [x + 0.2 * em, top - bottom];
  const size = { width: (width * pixels) / em, height: (height * pixels) / em };
  return shape("svg", { viewBox: `0 ${-top} ${width} ${height}`, class: "line", "aria-hidden": "true", ...size }, ...paths);
}
