// The outlines of a variable font at a location, and the sliders that choose one.
/* global element */
/* exported vary, Sliders */

/** @typedef {{tag: string, name: string, min: number, default: number, max: number, map: [number, number][]}} Axis */
/** @typedef {{axes: Axis[], regions: [start: number, peak: number, end: number][][]}} Variations */
/** @typedef {{region: number, path: string, advance: number}} Delta */
/** @typedef {Record<string, number>} AxisValues By tag. */

/**
 * @param {Axis} axis
 * @param {number} value
 * @returns {number} From -1 to 1.
 */
function normalised({ map }, value) {
  const next = map.findIndex(([at]) => at >= value);
  if (next <= 0) return map.at(next)?.[1] ?? 0;
  const [[from, low], [to, high]] = [map[next - 1], map[next]];
  return low + ((high - low) * (value - from)) / (to - from);
}

/**
 * @param {string} path The default outline. Each delta has the same commands.
 * @param {number} advance
 * @param {Delta[]} deltas
 * @param {Variations} variations
 * @param {AxisValues} values
 * @returns {{path: string, advance: number}}
 */
function vary(path, advance, deltas, { axes, regions }, values) {
  const NUMBER = /-?[\d.]+/g;
  const location = axes.map((axis) => normalised(axis, values[axis.tag] ?? axis.default));
  /** @type {number[]} */
  const moves = [];
  for (const delta of deltas) {
    let share = 1;
    for (const [axis, [start, peak, end]] of regions[delta.region].entries()) {
      const at = location[axis];
      if (peak !== 0 && at !== peak) share *= Math.max(0, at < peak ? (at - start) / (peak - start) : (end - at) / (end - peak));
    }
    for (const [index, text] of (delta.path.match(NUMBER) ?? []).entries()) moves[index] = (moves[index] ?? 0) + share * Number(text);
    advance += share * delta.advance;
  }
  let index = 0;
  return { path: path.replace(NUMBER, (text) => String(Math.round(100 * (Number(text) + (moves[index++] ?? 0))) / 100)), advance };
}

class Sliders {
  /**
   * @param {HTMLElement} container
   * @param {Axis[]} axes
   * @param {() => void} onChange
   */
  constructor(container, axes, onChange) {
    this.rows = axes.filter((axis) => axis.min < axis.max).map((axis) => {
      const [input, output] = [element("input", ""), element("output", "")];
      Object.assign(input, { type: "range", min: axis.min, max: axis.max, step: (axis.max - axis.min) >= 100 ? 1 : (axis.max - axis.min) / 100, name: axis.tag });
      input.addEventListener("input", () => {
        this.set({ ...this.values, [axis.tag]: input.valueAsNumber });
        onChange();
      });
      container.append(element("label", "", axis.name, input, output));
      return { axis, input, output };
    });
    container.hidden = this.rows.length === 0;
    /** @type {AxisValues} */
    this.values = {};
    this.set({});
  }

  /** @param {AxisValues} values */
  set(values) {
    this.values = values;
    for (const { axis, input, output } of this.rows) {
      input.valueAsNumber = values[axis.tag] ?? axis.default;
      output.value = String(values[axis.tag] ?? axis.default);
    }
  }

  /**
   * @param {AxisValues} values
   * @returns {boolean}
   */
  isAt(values) {
    return this.rows.every(({ axis }) => (values[axis.tag] ?? axis.default) === (this.values[axis.tag] ?? axis.default));
  }
}
