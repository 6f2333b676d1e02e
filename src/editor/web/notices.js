// What the page tells: of the last thing done, and of the edit list as a whole.
/* global byId, element, ask, latestOnly */
/* exported say, complain, Notices */

/** @type {(text: string, failed?: boolean) => void} */
const say = (text, failed = false) => {
  const status = byId("status", HTMLElement);
  status.textContent = text;
  status.classList.toggle("failed", failed);
};

/** @type {(error: Error) => void} */
const complain = (error) => say(error.message, true);

/** The errors in the file, and the warnings that `glyphfit retouch` gives for it. */
class Notices {
  constructor() {
    this.checks = latestOnly();
    this.checksum = "";
    /** @type {string[] | undefined} The warnings that are no news. */
    this.known = undefined;
  }

  /** @param {EditedGlyph} glyph */
  show({ checksum, errors, isReadable }) {
    if (checksum === this.checksum) return;
    this.checksum = checksum;
    const those = errors.length > 1 ? "those edits are mended, they are" : "that edit is mended, it is";
    const outcome = isReadable ? `Until ${those} left out, and no font is exported.` : "Until that is mended, no edit is shown and none is saved.";
    byId("errors", HTMLElement).replaceChildren(...errors.map((error) => element("p", "", error)), ...(errors.length ? [element("p", "faint", outcome)] : []));

    // The whole font is built for its warnings, so they may take a while.
    const warnings = byId("warnings", HTMLElement);
    warnings.ariaBusy = "true";
    this.checks(async () => {
      const found = await ask("warnings", {}).catch((/** @type {Error} */ error) => error);
      const lines = found instanceof Error ? [`the font cannot be exported: ${found.message}`] : found;
      this.known ??= lines;
      if (checksum !== this.checksum) return;
      warnings.replaceChildren(...lines.map((line) => element("p", "", `Warning: ${line}`)));
      warnings.ariaBusy = "false";
      this.announce(lines);
    });
  }

  /** @param {string[]} warnings Those that are new join the status, as they may lie out of sight in a long list. */
  announce(warnings) {
    const status = byId("status", HTMLElement).textContent ?? "";
    const fresh = warnings.filter((warning) => !this.known?.includes(warning) && !status.includes(warning));
    if (fresh.length) say([status, ...fresh].join(" Warning: "), true);
    this.known = warnings;
  }
}
