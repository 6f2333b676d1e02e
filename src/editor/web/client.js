// Talks to the server.
/* exported ask, exportFont, latestOnly */

/** @typedef {{index: number, label: string, glyph: string, line: number}} SavedEdit */
/** @typedef {{parts: string[], lacksAccent: boolean, accented: {glyph: string}[]}} Suggestions */
/** @typedef {Shown & {id: number, name: string, points: number, advance: number, shift: number, bearings: Bearings, offsets: Point[], suggestions: Suggestions, distance: number, warnings: string[], edits: SavedEdit[], canUndo: boolean, canRedo: boolean}} EditedGlyph */
/** @typedef {{id: number, name: string, score: number, need: string | null, path: string}} Listed */
/** @typedef {Metrics & {font: string, export: string, file: string, guides: Guides, byError: boolean, isMonospaced: boolean, total: number, needy: number, glyphs: Listed[]}} Found */
/** @typedef {{places: number, total: number, glyphs: {id: number, name: string, path: string, parts: string}[]}} Twins */
/** @typedef {{search: Found, twins: Twins, text: {id: number, path: string, advance: number}[]} & Record<"glyph" | "preview" | "apply" | "remove" | "undo" | "redo", EditedGlyph>} Answers */

/**
 * Rejects with the server's reason if it declines.
 * @param {string} route
 * @param {object} body
 * @returns {Promise<Response>}
 */
async function post(route, body) {
  const response = await fetch(route + location.search, { method: "POST", body: JSON.stringify(body) }).catch(() => {
    throw new Error("glyphfit has stopped. Your edits are saved; start it again to carry on.");
  });
  const reason = response.headers.get("Content-Type") === "application/json" && (await response.clone().json()).error;
  if (reason) throw new Error(reason);
  return response;
}

/**
 * @template {keyof Answers} K
 * @param {K} what
 * @param {object} details
 * @returns {Promise<Answers[K]>}
 */
async function ask(what, details) {
  return (await post("/api", { ask: what, ...details })).json();
}

/** @param {string} name */
async function exportFont(name) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await (await post("/export", {})).blob());
  link.download = name;
  link.click();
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
