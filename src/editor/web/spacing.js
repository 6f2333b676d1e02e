// The line of text, and the side bearings: as numbers, and to drag in that line or beside the open glyph.
/* global byId, shape, setLine, fillField, onEntry, followDrag, ask, latestOnly */
/* exported Spacing */

/** @typedef {{left: number, right: number}} Bearings */
/** @typedef {keyof Bearings} Side */

/** The size of the em in the line, in pixels of the screen. */
const LINE_SIZE = 84;

class Spacing {
  /**
   * @param {Found} font
   * @param {DrawnGlyph} glyph
   * @param {Changes} changes
   */
  constructor(font, glyph, changes) {
    this.font = font;
    this.glyph = glyph;
    this.changes = changes;
    this.texts = latestOnly();
    /** @type {Answers["text"]} */
    this.line = [];
    /** The bearings and the neighbours, for the glyph's view. */
    this.underlay = shape("g", {});
    this.sample = byId("sample", HTMLInputElement);
    this.fields = { left: byId("left", HTMLInputElement), right: byId("right", HTMLInputElement), advance: byId("advance", HTMLInputElement) };
    this.sample.addEventListener("input", () => this.load());
    for (const [name, field] of Object.entries(this.fields)) onEntry(field, (value) => this.type(name, value));
    byId("line", HTMLElement).addEventListener("pointerdown", (event) => this.pressLine(event));
  }

  load() {
    this.texts(async () => {
      this.line = await ask("text", { text: this.sample.value, id: this.glyph.id }).catch(() => []);
      this.draw(this.glyph.bearings);
    });
  }

  /** @param {DrawnGlyph} glyph */
  show(glyph) {
    this.glyph = glyph;
    this.draw(glyph.bearings);
  }

  /**
   * The bearings with one of them wider. In a monospaced font, and in a mark, the other makes up for it.
   * @param {Side} side
   * @param {number} more
   * @returns {Bearings}
   */
  widened(side, more) {
    const { bearings, advance } = this.glyph;
    const other = side === "left" ? "right" : "left";
    const by = this.keepsAdvance() ? Math.round(more) : Math.max(Math.round(more), -advance);
    return { ...bearings, [side]: bearings[side] + by, [other]: bearings[other] - (this.keepsAdvance() ? by : 0) };
  }

  keepsAdvance() {
    return this.font.isMonospaced || this.glyph.advance === 0;
  }

  /**
   * @param {Bearings} bearings
   * @returns {{shift: number, advance: number}}
   */
  placed({ left, right }) {
    const { shift, advance, bearings: old } = this.glyph;
    return { shift: Math.round(shift + left - old.left), advance: Math.round(advance + left - old.left + right - old.right) };
  }

  /**
   * @param {Bearings} bearings
   * @returns {object} The edit that gives the glyph these bearings.
   */
  edit(bearings) {
    const [{ advance }, left] = [this.placed(bearings), Math.round(bearings.left)];
    const keys = !this.glyph.after ? { advance } : this.keepsAdvance() ? { left, advance } : { left, right: Math.round(bearings.right) };
    return { glyph: this.glyph.name, op: "space", ...keys };
  }

  /** @param {Bearings} bearings Where a drag has ended. */
  save(bearings) {
    const { shift, advance } = this.placed(bearings);
    if (shift === this.glyph.shift && advance === this.glyph.advance) this.draw(bearings);
    else this.changes.apply([this.edit(bearings)]);
  }

  /**
   * @param {string} name
   * @param {number} value
   */
  type(name, value) {
    if (Number.isNaN(value)) return this.draw(this.glyph.bearings);
    this.changes.enter((glyph) => {
      this.glyph = glyph;
      if (name === "left" || name === "right") return this.edit(this.widened(name, value - Math.round(glyph.bearings[name])));
      return { glyph: glyph.name, op: "space", ...(glyph.after && { left: Math.round(glyph.bearings.left) }), advance: value };
    });
  }

  /**
   * Takes over a press on one of the two lines beside the open glyph.
   * @param {Point} start
   * @param {number} reach
   * @returns {((at: Point, done: boolean) => void) | null}
   */
  press(start, reach) {
    const { shift, advance, after } = this.glyph;
    const side = Math.abs(advance - shift - start[0]) <= reach ? "right" : after && Math.abs(-shift - start[0]) <= reach ? "left" : null;
    return side && ((at, done) => {
      const bearings = this.widened(side, (at[0] - start[0]) * (side === "left" ? -1 : 1));
      if (done) this.save(bearings);
      else this.draw(bearings);
    });
  }

  /** @param {PointerEvent} down In the line, the letter itself is dragged for its left bearing. */
  pressLine(down) {
    const side = down.target instanceof SVGElement && down.target.dataset.side;
    if (down.button !== 0 || (side !== "left" && side !== "right")) return;
    /** @type {(event: PointerEvent) => Bearings} */
    const dragged = (event) => this.widened(side, ((event.clientX - down.clientX) * this.font.em) / LINE_SIZE);
    followDrag(byId("line", HTMLElement), down, {
      move: (event) => this.draw(dragged(event)),
      end: (event) => this.save(dragged(event)),
      cancel: () => this.draw(this.glyph.bearings),
    });
  }

  /** @param {Bearings} bearings */
  draw(bearings) {
    const [{ id, after }, { shift, advance }, { em }] = [this.glyph, this.placed(bearings), this.font];
    for (const [name, value] of Object.entries({ ...bearings, advance })) fillField(byId(name, HTMLInputElement), Math.round(value));
    this.fields.left.disabled = this.fields.right.disabled = !after;

    const line = this.line.map((set) => (set.id === id ? { id, path: after, advance, shift } : { ...set, shift: 0 }));
    const [svg, place] = [setLine(line, this.font, LINE_SIZE), line.findIndex((set) => set.id === id)];
    const drawing = svg.children[place];
    if (drawing instanceof SVGPathElement) {
      const origin = drawing.transform.baseVal[0].matrix.e - shift;
      /** @type {(name: string, x: number, width: number, more?: object) => SVGElement} */
      const band = (name, x, width, more) => shape("rect", { class: name, x: origin + x, y: -2 * em, width: Math.max(width, 0), height: 4 * em, ...more });
      drawing.classList.add("open");
      svg.prepend(band("bearing", 0, bearings.left), band("bearing", advance - bearings.right, bearings.right));
      if (after) svg.append(band("grip", bearings.left, advance - bearings.left - bearings.right, { "data-side": "left" }));
      svg.append(band("grip edge", advance - em / 25, em / 12.5, { "data-side": "right" }));
    }
    byId("line", HTMLElement).replaceChildren(svg);

    const [before, next] = place < 0 ? [] : [line[place - 1], line[place + 1]];
    /** @type {(set: (typeof line)[number], origin: number) => SVGElement} */
    const neighbour = (set, origin) => shape("path", { class: "neighbour", d: set.path, transform: `translate(${origin + set.shift})` });
    this.underlay.replaceChildren(
      ...(before ? [neighbour(before, -shift - before.advance)] : []),
      ...(next ? [neighbour(next, advance - shift)] : []),
      shape("path", { class: "guides sides", d: [-shift, advance - shift].map((x) => `M${x} ${-20 * em}V${20 * em}`).join("") }),
    );
  }
}
