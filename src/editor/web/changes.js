// Keeps the page in step with the file, and sends its changes in order. The page holds no copy of the edit list.
/* global byId, element, fromBase64, ask, say, complain */
/* exported Changes */

/** Milliseconds between two looks at the file: about the time that it takes to turn from a text editor to the page. */
const POLL_INTERVAL = 700;

/** @typedef {"undo" | "redo"} Direction */

class Changes {
  /**
   * @param {Found} font
   * @param {EditedGlyph} blank What is shown until a glyph is open.
   * @param {{show: (glyph: EditedGlyph) => void, beforeChange: () => void}} page
   */
  constructor(font, blank, page) {
    this.font = font;
    this.glyph = blank;
    this.page = page;
    this.queue = Promise.resolve();
    this.isCutOff = false;
    /** @type {{id: number} & Record<Direction, number[]>} The open glyph and this tab's changes, which outlive a reload. */
    this.tab = JSON.parse(sessionStorage.getItem(location.search) ?? "null") ?? { id: font.glyphs[0]?.id ?? 0, undo: [], redo: [] };
  }

  /** @param {() => Promise<void>} task */
  inTurn(task) {
    this.queue = this.queue.then(task).catch(complain);
  }

  /** @param {EditedGlyph | null} glyph If there is none, the last one is shown afresh. */
  show(glyph) {
    this.glyph = glyph ?? this.glyph;
    this.tab.id = glyph?.id ?? this.tab.id;
    sessionStorage.setItem(location.search, JSON.stringify(this.tab));
    byId("undo", HTMLButtonElement).disabled = !this.tab.undo.length;
    byId("redo", HTMLButtonElement).disabled = !this.tab.redo.length;
    this.page.show(this.glyph);
  }

  /**
   * @param {number} id
   * @param {() => void} then
   */
  open(id, then) {
    this.inTurn(async () => {
      this.show(await ask("glyph", { id }));
      then();
    });
  }

  /** Shows the file afresh, if it has changed. */
  async catchUp() {
    const wasCutOff = this.isCutOff;
    this.isCutOff = true;
    const glyph = await ask("glyph", { id: this.tab.id, unless: this.glyph.checksum });
    this.isCutOff = false;
    if (wasCutOff) say("glyphfit answers again.");
    if (!glyph) return;
    say(`${this.font.file} was changed outside this page. This is how it stands now.`);
    this.show(glyph);
  }

  watchFile() {
    const look = () => this.inTurn(() => this.catchUp());
    const poll = () => {
      look();
      void this.queue.then(() => setTimeout(poll, POLL_INTERVAL));
    };
    setTimeout(poll, POLL_INTERVAL);
    // A browser slows the timers of a tab that is out of sight.
    addEventListener("focus", look);
  }

  /**
   * If the change is refused, the glyph is shown as the file has it.
   * @param {() => Promise<Saved>} send
   * @param {Direction} [taken] The stack that the change comes from, unless it is a new one.
   */
  change(send, taken) {
    this.page.beforeChange();
    this.inTurn(async () => {
      const saved = await send().catch(async (/** @type {Error} */ error) => {
        this.show(await ask("glyph", { id: this.tab.id }).catch(() => null));
        throw error;
      });
      if (!taken) this.tab.redo = [];
      this.tab[taken === "undo" ? "redo" : "undo"].push(saved.change);
      this.show(saved.glyph);
      const { warnings } = saved.glyph;
      const done = `Saved to ${this.font.file}.${taken ? ` Your change is ${taken}ne.` : ""}`;
      say([done, ...warnings].join(" Warning: "), warnings.length > 0);
    });
  }

  /** @param {object[]} edits They are made on the glyph as it is shown now. */
  apply(edits) {
    const { id, revision } = this.glyph;
    this.change(() => ask("apply", { id, revision, edits }));
  }

  /**
   * For a key or a typed number, which means the same on any revision. Its edit is made when its turn comes, on the
   * glyph as the file has it then, so that nudges add up and the other bearing is never an old one.
   * @param {(glyph: EditedGlyph) => object} edit
   */
  enter(edit) {
    const { id } = this.glyph;
    this.change(async () => {
      await this.catchUp();
      if (this.glyph.id !== id) throw new Error("Nothing was done, as another glyph was opened first.");
      return ask("apply", { id, revision: this.glyph.revision, edits: [edit(this.glyph)] });
    });
  }

  /** @param {number} place Among the edits that are shown. */
  remove(place) {
    const { id, revision } = this.glyph;
    this.change(() => ask("remove", { id, revision, place }));
  }

  /** @param {Direction} direction */
  revert(direction) {
    this.change(async () => {
      const change = this.tab[direction].at(-1);
      if (change === undefined) throw new Error(`This page has nothing to ${direction}.`);
      const saved = await ask("revert", { change });
      this.tab[direction].pop();
      if (!saved) throw new Error(`That change cannot be ${direction}ne, as its edit has been changed since, or it is too old. The next ${direction} passes over it.`);
      return saved;
    }, direction);
  }

  /** @param {string} remark */
  export(remark) {
    const name = this.font.export;
    /** @param {string} data */
    const download = (data) => {
      Object.assign(element("a", ""), { href: URL.createObjectURL(new Blob([fromBase64(data)])), download: name }).click();
      say(`Exported ${name}${remark}.`);
    };
    this.inTurn(async () => {
      await this.catchUp();
      say(`Building ${name}…`);
      // Editing goes on meanwhile.
      ask("export", { checksum: this.glyph.checksum }).then(download, complain);
    });
  }
}
