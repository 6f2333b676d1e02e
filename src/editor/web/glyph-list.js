// The list of glyphs, from the one that most needs mending.
/* global byId, element, thumbnail, ask, latestOnly, complain */
/* exported GlyphList */

class GlyphList {
  /**
   * @param {Found} font
   * @param {(id: number) => void} open
   */
  constructor(font, open) {
    this.em = font.em;
    this.open = open;
    this.searches = latestOnly();
    this.search = byId("search", HTMLInputElement);
    this.tiles = byId("glyphs", HTMLElement);
    /** @type {Listed[]} */
    this.listed = [];
    /** The open glyph, and its place when it was opened. A mend moves it down the list. */
    this.current = { id: -1, place: 0 };
    this.search.addEventListener("input", () => this.load());
    this.show(font);
  }

  load() {
    this.searches(() => ask("search", { query: this.search.value }).then((found) => this.show(found), complain));
  }

  /** @param {Found} found */
  show({ glyphs, total, needy, byError }) {
    this.listed = glyphs;
    const count = `${total > glyphs.length ? `${glyphs.length} of ` : ""}${total} glyph${total === 1 ? "" : "s"}`;
    byId("count", HTMLElement).textContent = `${count}; ${needy} to look at`;
    this.tiles.replaceChildren(...glyphs.map(({ id, name, score, need, path }) => {
      const remark = need ?? (byError ? `${score.toFixed(1)} ‰` : "");
      const tile = element("button", "tile", thumbnail(path, this.em), element("span", "", name), element("span", need ? "need" : "faint", remark));
      tile.title = `${name} ${remark}`;
      tile.setAttribute("aria-current", String(id === this.current.id));
      tile.addEventListener("click", () => this.open(id));
      return tile;
    }));
  }

  /** @param {number} id */
  mark(id) {
    if (id !== this.current.id) this.current = { id, place: this.listed.findIndex((glyph) => glyph.id === id) };
    this.listed.forEach((glyph, index) => this.tiles.children[index].setAttribute("aria-current", String(glyph.id === id)));
  }

  /** @param {1 | -1} step Opens the glyph after, or before, the place that the open one had. */
  step(step) {
    const others = this.listed.filter(({ id }) => id !== this.current.id);
    const next = others[Math.max(this.current.place, 0) + Math.min(step, 0)];
    if (next) this.open(next.id);
  }
}
