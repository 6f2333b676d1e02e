// Shows what was found on scanned pages, and helps to write the corrections.
/* global byId, element, shape */
/* exported RevivalView */

/** @typedef {{base64: string, bounds: [number, number, number, number]}} Png */
/** @typedef {{picture: Png, file: string, page: number | null, at: Point, word: string, used: boolean}} ShownCopy */
/** @typedef {{id: number, text: string, copies: number, uncertainty: number, doubt: string | null}} RevivedGlyph */
/** @typedef {{faces: {pixels_per_em: number}[], face: number, glyphs: RevivedGlyph[], left_out: {text: string, reason: string}[], missing: string}} Revival */
/** @typedef {{revival: Revival, means: Png[], copies: ShownCopy[][], line: [Png, string] | null, corrections: string | null}} Pictures */

class RevivalView {
  /** The size of the em on the screen, in pixels, at which the line and the copies are shown. */
  static EM = 48;

  /**
   * @param {Pictures} pictures
   * @param {Map<number, Drawing>} drawings
   * @param {(id: number) => void} openGlyph
   */
  constructor(pictures, drawings, openGlyph) {
    const { revival, means, copies, line, corrections } = pictures;
    this.zoom = RevivalView.EM / revival.faces[revival.face].pixels_per_em;
    this.text = byId("corrections", HTMLTextAreaElement);
    this.text.value = corrections ?? "version = 1\n";
    this.dialog = byId("correct", HTMLDialogElement);
    /** @type {(rule: string, remark: string) => void} */
    this.correct = () => {};

    if (line) byId("page-line", HTMLElement).append(this.image(line[0], "A line of the page"), element("div", "set", line[1]));
    byId("missing", HTMLElement).textContent = [...revival.missing].join(" ") || "None.";
    const glyphs = revival.glyphs.map((glyph, index) => {
      const button = element("button", "mean", RevivalView.overMean(means[index], drawings.get(glyph.id)));
      button.ariaLabel = `Open ${glyph.text}`;
      button.addEventListener("click", () => openGlyph(glyph.id));
      const facts = `${glyph.copies.toLocaleString("en")} ${glyph.copies === 1 ? "copy" : "copies"} · ± ${glyph.uncertainty.toFixed(1)} ‰`;
      return this.card(glyph.text, facts, glyph.doubt && `Doubtful: ${glyph.doubt}.`, copies[index], button);
    });
    const leftOut = revival.left_out.map(({ text, reason }, index) => this.card(text, "no glyph", `Left out: ${reason}.`, copies[glyphs.length + index]));
    const doubtful = revival.glyphs.filter((glyph) => glyph.doubt).length;
    byId("letters", HTMLElement).append(...glyphs.slice(0, doubtful), ...leftOut, ...glyphs.slice(doubtful));
    byId("revival", HTMLElement).hidden = false;

    const label = byId("label", HTMLInputElement);
    byId("relabel", HTMLFormElement).addEventListener("submit", () => this.correct(`is = ${JSON.stringify(label.value)}`, label.value));
    byId("omit", HTMLElement).addEventListener("click", () => this.correct("omit = true", "×"));
    byId("cancel", HTMLElement).addEventListener("click", () => this.dialog.close());
    const save = byId("save-corrections", HTMLAnchorElement);
    save.addEventListener("click", () => (save.href = `data:application/toml;charset=utf-8,${encodeURIComponent(this.text.value)}`));
  }

  /** @type {(png: Png) => string} */
  static address = (png) => `data:image/png;base64,${png.base64}`;

  /**
   * The glyph and the contour of its mean, over that mean.
   * @param {Png} mean
   * @param {Drawing | undefined} drawing
   */
  static overMean(mean, drawing) {
    const [left, bottom, right, top] = mean.bounds;
    const size = Math.max(right - left, top - bottom, 700);
    const picture = shape("image", { href: RevivalView.address(mean), x: left, y: -top, width: right - left, height: top - bottom });
    const paths = [["before", drawing?.before], ["after", drawing?.after]].map(([side, d]) => shape("path", { class: side ?? "", d: d ?? "", transform: "scale(1 -1)" }));
    return shape("svg", { viewBox: `${(left + right - size) / 2} ${(-top - bottom - size) / 2} ${size} ${size}` }, picture, ...paths);
  }

  /**
   * @param {Png} png
   * @param {string} description
   */
  image(png, description) {
    return Object.assign(element("img", ""), { src: RevivalView.address(png), alt: description, width: (png.bounds[2] - png.bounds[0]) * this.zoom });
  }

  /**
   * @param {string} text
   * @param {string} facts
   * @param {string | null} doubt
   * @param {ShownCopy[]} copies
   * @param {...HTMLElement} picture
   */
  card(text, facts, doubt, copies, ...picture) {
    const strip = copies.map((copy) => {
      const where = `${text} in “${copy.word}”, ${copy.file}${copy.page ? `, page ${copy.page}` : ""}${copy.used ? "" : "; not used"}`;
      const button = element("button", copy.used ? "" : "unused", this.image(copy.picture, where));
      button.title = where;
      button.addEventListener("click", () => this.ask(copy, text, where, button));
      return button;
    });
    const heading = element("h3", "", element("bdi", "", text), element("small", "faint", facts));
    const details = element("div", "", heading, ...(doubt ? [element("p", "failed", doubt)] : []), element("div", "strip", ...strip));
    return element("article", "", ...picture, details);
  }

  /**
   * Asks what a copy is, and adds the answer to the corrections.
   * @param {ShownCopy} copy
   * @param {string} text
   * @param {string} where
   * @param {HTMLElement} button
   */
  ask(copy, text, where, button) {
    byId("copy-place", HTMLElement).textContent = where;
    byId("copy-picture", HTMLImageElement).src = RevivalView.address(copy.picture);
    byId("label", HTMLInputElement).value = text;
    this.correct = (rule, remark) => {
      const lines = ["[[copy]]", `file = ${JSON.stringify(copy.file)}`, ...(copy.page ? [`page = ${copy.page}`] : []), `at = [${copy.at.join(", ")}]`, rule];
      this.text.value = `${this.text.value.trimEnd()}\n\n${lines.join("\n")}\n`;
      button.dataset.corrected = remark;
      this.dialog.close();
    };
    this.dialog.showModal();
  }
}
