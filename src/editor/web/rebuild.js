// Builds the open glyph from others, or its accented letters from it.
/* global byId */
/* exported Rebuilder */

class Rebuilder {
  /**
   * @param {EditedGlyph} glyph
   * @param {(edit: object) => void} propose Previews an edit.
   * @param {(...edits: object[]) => void} apply
   */
  constructor(glyph, propose, apply) {
    this.glyph = glyph;
    this.parts = byId("parts", HTMLInputElement);
    this.keepsAccents = byId("keep-accents", HTMLInputElement);
    this.offsetFields = [byId("offset-x", HTMLInputElement), byId("offset-y", HTMLInputElement)];
    /** @type {Point[]} Where the parts stood in the last preview. */
    this.offsets = [];
    /** Whether the designer has placed the last part. */
    this.isPlaced = false;
    byId("rebuild", HTMLElement).addEventListener("input", ({ target }) => {
      this.isPlaced = this.offsetFields.some((field) => field === target);
      propose(this.edit());
    });
    byId("build", HTMLElement).addEventListener("click", () => apply(this.edit()));
    byId("build-accented", HTMLElement).addEventListener("click", () => apply(...this.glyph.suggestions.accented));
  }

  /** @returns {object} */
  edit() {
    const offsets = [...this.offsets.slice(0, -1), this.offsetFields.map((field) => field.valueAsNumber || 0)];
    const parts = this.parts.value.split(/\s+/).filter(Boolean);
    return { glyph: this.glyph.name, op: "build", parts, ...(this.isPlaced && { offsets }), ...(this.keepsAccents.checked && { keep_accents: true }) };
  }

  /** @param {Point[]} offsets */
  showOffsets(offsets) {
    this.offsets = offsets;
    this.offsetFields.forEach((field, axis) => {
      field.disabled = !offsets.length;
      if (!this.isPlaced) field.value = String(offsets.at(-1)?.[axis] ?? "");
    });
  }

  /** @param {EditedGlyph} glyph */
  show(glyph) {
    const { parts, lacksAccent, accented } = glyph.suggestions;
    if (glyph.id !== this.glyph.id) [this.parts.value, this.keepsAccents.checked] = [parts.join(" "), lacksAccent];
    [this.glyph, this.isPlaced] = [glyph, false];
    this.showOffsets(glyph.offsets);
    const button = byId("build-accented", HTMLElement);
    button.hidden = !accented.length;
    button.textContent = `Build its ${accented.length > 1 ? `${accented.length} accented letters` : "accented letter"} from it`;
    button.title = accented.map((edit) => edit.glyph).join(", ");
  }
}
