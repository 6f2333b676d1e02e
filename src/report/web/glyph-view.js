// One glyph over its source, with zoom and pan. The report and the editor share it.
/* global element, shape, parseOutline, combPath, outlineBounds, followDrag */
/* exported GlyphView */

/** @typedef {[check: string, x: number, y: number, master?: Record<string, number> | null]} Finding */
/** @typedef {{before: string | null, after: string, findings: Finding[], errorAt?: Point | null}} Shown */

const LAYERS = { before: "Source", fill: "Fill", points: "Points", comb: "Curvature", marks: "Marks" };

class GlyphView {
  /**
   * @param {HTMLElement} container
   * @param {number} em
   */
  constructor(container, em) {
    this.em = em;
    /** The middle of the view, and the font units that its shorter side spans. */
    this.view = { x: 0, y: 0, size: em };
    /** @type {Shown} */
    this.glyph = { before: null, after: "", findings: [] };
    /**
     * May take over a press of the pointer, by giving what to do as it moves and when it lets go.
     * @type {(at: Point) => ((at: Point, done: boolean) => void) | null}
     */
    this.onPress = () => null;
    /** @type {(at: Point) => void} */
    this.onClick = () => {};
    /** Called when a drag that was taken over is cancelled. */
    this.onCancel = () => {};
    /** Called when the view has moved, or changed its size. */
    this.onPlace = () => {};
    /** For the page's own guides, beneath the glyph. */
    this.underlay = shape("g", {});
    this.drawing = shape("g", {});
    /** For the page's own marks, in font units. */
    this.overlay = shape("g", {});
    const label = "The glyph. Plus and minus zoom, the arrow keys pan, and 0 shows it whole.";
    this.svg = shape("svg", { class: "canvas", tabindex: 0, role: "img", "aria-label": label }, shape("g", { transform: "scale(1 -1)" }, this.underlay, this.drawing, this.overlay));
    container.classList.add("glyph-view");
    container.append(this.svg, this.toolbar());
    this.listen();
    new ResizeObserver(() => this.place()).observe(this.svg);
  }

  /** @returns {HTMLElement} */
  toolbar() {
    const toggles = Object.entries(LAYERS).map(([layer, name]) => {
      const box = element("input", "");
      box.type = "checkbox";
      box.checked = true;
      box.addEventListener("change", () => this.svg.classList.toggle(`no-${layer}`, !box.checked));
      return element("label", `key-${layer}`, box, name);
    });
    /** @type {[string, string, () => void][]} */
    const actions = [
      ["−", "Zoom out", () => this.zoom(1.4)],
      ["+", "Zoom in", () => this.zoom(1 / 1.4)],
      ["Whole", "Show the whole glyph", () => this.frame()],
    ];
    const buttons = actions.map(([text, name, action]) => {
      const button = element("button", "", text);
      button.ariaLabel = name;
      button.addEventListener("click", action);
      return button;
    });
    return element("div", "toolbar", ...toggles, element("span", "zoom", ...buttons));
  }

  listen() {
    this.svg.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoom(Math.exp(event.deltaY / 500), this.toFont(event));
    }, { passive: false });
    this.svg.addEventListener("pointerdown", (event) => this.press(event));
  }

  /** @returns {KeyActions} */
  keys() {
    const step = this.view.size / 10;
    return {
      "+": () => this.zoom(1 / 1.4),
      "=": () => this.zoom(1 / 1.4),
      "-": () => this.zoom(1.4),
      0: () => this.frame(),
      ArrowLeft: () => this.pan(-step, 0),
      ArrowRight: () => this.pan(step, 0),
      ArrowUp: () => this.pan(0, step),
      ArrowDown: () => this.pan(0, -step),
    };
  }

  /** @param {PointerEvent} down */
  press(down) {
    // The context menu would swallow the release.
    if (down.button === 2) return;
    const start = this.toFont(down);
    const drag = down.button === 0 ? this.onPress(start) : null;
    let moved = false;
    followDrag(this.svg, down, {
      move: (event) => {
        moved ||= Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) > 3;
        const at = this.toFont(event);
        if (moved && drag) drag(at, false);
        else if (moved) this.pan(start[0] - at[0], start[1] - at[1]);
      },
      end: (event) => {
        if (moved) drag?.(this.toFont(event), true);
        else if (down.button === 0) this.onClick(start);
      },
      cancel: () => moved && drag && this.onCancel(),
    });
  }

  /**
   * @param {MouseEvent} event
   * @returns {Point}
   */
  toFont(event) {
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(this.drawing.getScreenCTM()?.inverse());
    return [x, y];
  }

  /** @returns {number} The font units in one pixel of the screen. */
  pixel() {
    return this.view.size / (Math.min(this.svg.clientWidth, this.svg.clientHeight) || 500);
  }

  /**
   * @param {number} dx
   * @param {number} dy
   */
  pan(dx, dy) {
    this.view = { ...this.view, x: this.view.x + dx, y: this.view.y + dy };
    this.place();
  }

  /**
   * @param {number} factor Below 1, the glyph grows.
   * @param {Point} about The place that stays where it is.
   */
  zoom(factor, [x, y] = [this.view.x, this.view.y]) {
    const size = Math.min(Math.max(this.view.size * factor, this.em / 200), 20 * this.em);
    const share = size / this.view.size;
    this.view = { x: x + (this.view.x - x) * share, y: y + (this.view.y - y) * share, size };
    this.place();
  }

  /** @param {Point} place */
  focusOn([x, y]) {
    this.view = { x, y, size: this.em / 6 };
    this.place();
  }

  frame() {
    const { left, bottom, right, top } = outlineBounds(parseOutline(this.glyph.after + (this.glyph.before ?? "")));
    this.view = { x: (left + right) / 2, y: (bottom + top) / 2, size: Math.max(right - left, top - bottom) + 0.16 * this.em };
    this.place();
  }

  place() {
    const { x, y, size } = this.view;
    this.svg.setAttribute("viewBox", `${x - size / 2} ${-y - size / 2} ${size} ${size}`);
    this.svg.style.setProperty("--pixel", String(this.pixel()));
    this.onPlace();
  }

  /** @param {Shown} glyph */
  show(glyph) {
    this.glyph = glyph;
    const contours = parseOutline(glyph.after);
    const segments = contours.flat();
    const curves = segments.filter((points) => points.length > 2);
    /** @type {(points: Point[]) => string} A stroke of no length is drawn as a dot. */
    const dots = (points) => points.map(([x, y]) => `M${x} ${y}h0`).join("");
    /** @type {(name: string, text: string, place: Point) => SVGElement} */
    const mark = (name, text, [cx, cy]) => shape("circle", { class: `marks ${name}`, cx, cy }, shape("title", {}, text));
    this.drawing.replaceChildren(
      shape("path", { class: "axes", d: `M${-20 * this.em} 0h${40 * this.em}` }),
      shape("path", { class: "fill", d: glyph.after }),
      shape("path", { class: "comb", d: combPath(contours, this.em) }),
      shape("path", { class: "before", d: glyph.before ?? "" }),
      shape("path", { class: "after", d: glyph.after }),
      shape("path", { class: "points handles", d: curves.map((p) => `M${p[0]}L${p[1]}M${p.at(-2)}L${p.at(-1)}`).join("") }),
      shape("path", { class: "points off-curve", d: dots(curves.flatMap((points) => points.slice(1, -1))) }),
      shape("path", { class: "points on-curve", d: dots(segments.map((points) => points[0])) }),
      ...glyph.findings.map(([check, x, y]) => mark("finding", check, [x, y])),
      ...(glyph.errorAt ? [mark("largest", "largest error", glyph.errorAt)] : []),
    );
  }
}
