// Sets one text in two font files, at several sizes, with the browser's own shaping and rendering.
/* global element, fromBase64 */
/* exported Waterfall */

class Waterfall {
  /** In pixels: from running text to where a lump in a curve would show. */
  static SIZES = [14, 16, 20, 28, 48, 96, 300];
  static SIDES = ["Before", "After"];

  /**
   * @param {HTMLElement} home
   * @param {string[]} files the source and the result, as web fonts in Base64
   * @param {number[]} coverage the characters of the result
   */
  constructor(home, files, coverage) {
    this.coverage = new Set(coverage);
    this.note = element("p", "missing");
    this.note.role = "status";
    home.before(this.note);
    /** @type {HTMLElement[]} */
    this.lines = [];
    for (const size of Waterfall.SIZES) {
      for (const side of Waterfall.SIDES) {
        const line = element("div", side.toLowerCase());
        line.style.font = `${size}px / 1.3 "glyphfit ${side}", monospace`;
        this.lines.push(line);
        home.append(element("span", "faint", `${side}, ${size} px`), line);
      }
    }
    home.hidden = false;
    home.tabIndex = 0;
    Waterfall.SIDES.forEach((side, index) => {
      const face = new FontFace(`glyphfit ${side}`, fromBase64(files[index]));
      const refused = element("p", "failed", `This browser refuses the font of the lines marked ${side}.`);
      face.load().then(() => document.fonts.add(face), () => home.before(refused));
    });
  }

  /**
   * Whether the browser sets a letter with its marks in the font. It composes or decomposes it to suit the font, makes
   * any space of the plain one, and needs no glyph for what is invisible.
   * @param {string} cluster
   * @returns {boolean}
   */
  canSet(cluster) {
    /** @type {(character: string) => boolean} */
    const has = (character) => this.coverage.has(character.codePointAt(0) ?? 0) || (/\p{Zs}/u.test(character) && this.coverage.has(32));
    const visible = cluster.replace(/\p{Default_Ignorable_Code_Point}/gu, "");
    return [visible, visible.normalize("NFC"), visible.normalize("NFD")].some((form) => [...form].every(has));
  }

  /**
   * @param {string} text
   * @param {AxisValues} values
   */
  show(text, values) {
    const settings = Object.entries(values).map(([tag, value]) => `${JSON.stringify(tag.padEnd(4))} ${value}`).join(", ");
    const clusters = Array.from(new Intl.Segmenter().segment(text), ({ segment }) => segment);
    const missing = new Set(clusters.filter((cluster) => !this.canSet(cluster)));
    const names = [...missing].map((cluster) => (cluster.trim() ? cluster : "a space"));
    this.note.textContent = missing.size ? `The font lacks ${names.join(", ")}. What is marked below comes from another font.` : "";
    for (const line of this.lines) {
      line.replaceChildren(...clusters.map((cluster) => (missing.has(cluster) ? element("mark", "missing", cluster) : cluster)));
      line.normalize();
      line.style.fontVariationSettings = settings;
    }
  }
}
