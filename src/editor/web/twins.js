// Shows where else the chosen part occurs.
/* global byId, element, shape, thumbnail, ask, latestOnly */
/* exported TwinList */

class TwinList {
  /**
   * @param {number} em
   * @param {(id: number) => void} open
   */
  constructor(em, open) {
    this.em = em;
    this.open = open;
    this.searches = latestOnly();
    /** The twins in the open glyph. */
    this.marks = shape("path", { class: "twin" });
  }

  /**
   * @param {number} openId
   * @param {object} [edit] One that names the part.
   */
  load(openId, edit) {
    this.searches(async () => {
      const answer = edit && (await ask("twins", { edit }).catch((/** @type {Error} */ error) => error));
      const found = answer instanceof Error ? undefined : answer;
      const others = Math.max(0, (found?.places ?? 0) - 1);
      const glyphs = others && found ? found.glyphs : [];
      const where = others ? `It occurs ${others} more time${others > 1 ? "s" : ""}, in ${found?.total} glyph${found?.total === 1 ? "" : "s"}.` : "It occurs nowhere else.";
      const otherwise = answer instanceof Error ? `No twins can be looked for: ${answer.message}` : "Choose a point or a stretch to see where else it occurs.";
      byId("twin-count", HTMLElement).textContent = found ? where : otherwise;
      this.marks.setAttribute("d", glyphs.find(({ id }) => id === openId)?.parts ?? "");
      byId("twin-glyphs", HTMLElement).replaceChildren(...glyphs.map(({ id, name, path, parts }) => {
        const picture = thumbnail(path, this.em);
        picture.append(shape("path", { class: "twin", d: parts, transform: "scale(1 -1)" }));
        const tile = element("button", "tile", picture);
        tile.title = tile.ariaLabel = name;
        tile.addEventListener("click", () => this.open(id));
        return tile;
      }));
    });
  }
}
