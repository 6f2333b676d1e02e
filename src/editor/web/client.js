// Talks to the server.
/* exported ask, latestOnly */

/** @typedef {{label: string, glyph: string, line: number}} SavedEdit */
/** @typedef {{parts: string[], lacksAccent: boolean, accented: {glyph: string}[]}} Suggestions */
/** @typedef {Shown & {id: number, name: string, points: number, advance: number, shift: number, bearings: Bearings, offsets: Point[], suggestions: Suggestions, distance: number, warnings: string[]}} DrawnGlyph */
/** @typedef {DrawnGlyph & {edits: SavedEdit[], revision: string, checksum: string, errors: string[], isReadable: boolean}} EditedGlyph */
/** @typedef {{change: number, glyph: EditedGlyph}} Saved */
/** @typedef {{id: number, name: string, score: number, need: string | null, path: string}} Listed */
/** @typedef {Metrics & {font: string, export: string, file: string, guides: Guides, byError: boolean, isMonospaced: boolean, total: number, needy: number, glyphs: Listed[]}} Found */
/** @typedef {{places: number, total: number, glyphs: {id: number, name: string, path: string, parts: string}[]}} Twins */
/**
 * @typedef {object} Answers
 * @property {Found} search
 * @property {EditedGlyph | null} glyph
 * @property {DrawnGlyph} preview
 * @property {{id: number, path: string, advance: number}[]} text
 * @property {Twins} twins
 * @property {string[]} warnings
 * @property {string} export
 * @property {Saved} apply
 * @property {Saved} remove
 * @property {Saved | null} revert
 */

/**
 * Rejects with the server's reason if it declines.
 * @template {keyof Answers} K
 * @param {K} what
 * @param {object} details
 * @returns {Promise<Answers[K]>}
 */
async function ask(what, details) {
  const response = await fetch(`/api${location.search}`, { method: "POST", body: JSON.stringify({ ask: what, ...details }) }).catch(() => {
    throw new Error("glyphfit does not answer, so nothing more can be saved. Start it again, and open the address that it prints.");
  });
  const answer = await response.json();
  if (answer?.error) throw new Error(answer.error);
  return answer;
}

/**
 * Runs one task at a time, and of those that wait only the last.
 * @returns {(task: () => Promise<void>) => void}
 */
function latestOnly() {
  /** @type {(() => Promise<void>) | null} */
  let waiting = null;
  let busy = false;
  const run = () => {
    const task = waiting;
    [waiting, busy] = [null, task !== null];
    void task?.().finally(run);
  };
  return (task) => {
    waiting = task;
    if (!busy) run();
  };
}
