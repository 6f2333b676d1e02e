// Sets one text in two font files, at several sizes, with the browser's own shaping and rendering.
/* global element */
/* exported Waterfall */

class Waterfall {
  /** In pixels: from running text to where a lump in a curve would show. */
  static SIZES = [14, 16, 20, 28, 48, 96, 300];
  static SIDES = ["Before", "After"];

  /**
   * @param {HTMLElement} home
   * @param {string[]} files the source and the result, as WOFF2 in Base64
   */
  constructor(home, files) {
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
      const face = new FontFace(`glyphfit ${side}`, Uint8Array.from(atob(files[index]), (byte) => byte.charCodeAt(0)));
      const refused = element("p", "failed", `This browser refuses the font of the lines marked ${side}.`);
      face.load().then(() => document.fonts.add(face), () => home.before(refused));
    });
  }

  /**
   * @param {string} text
   * @param {AxisValues} values
   */
  show(text, values) {
    const settings = Object.entries(values).map(([tag, value]) => `${JSON.stringify(tag.padEnd(4))} ${value}`).join(", ");
    for (const line of this.lines) {
      line.textContent = text;
      line.style.fontVariationSettings = settings;
    }
  }
}
