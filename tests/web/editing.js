// Opens the editor on the small font, with what its tests do again and again.
import { readFileSync, writeFileSync } from "node:fs";
import { checkExport, onScreen, openGlyph, serve, setUp } from "./support.js";
import { writeUfo } from "./ufo.js";

/** @type {(glyph: string, op: string, keys: string) => string} An edit as it is typed into the file. */
export const typed = (glyph, op, keys) => `\n[[edit]]\nglyph = "${glyph}"\nop = "${op}"\n${keys}\n`;

/**
 * @param {import("node:test").TestContext} t
 * @param {string} [edits] The edits that the file has from the start.
 * @param {boolean} [isMonospaced]
 */
export async function startEditor(t, edits, isMonospaced) {
  const { newTab, errors, file } = await setUp(t);
  const read = () => readFileSync(file("edits.toml"), "utf8");
  const write = (text) => writeFileSync(file("edits.toml"), text);
  writeUfo(file("a.ufo"), isMonospaced);
  if (edits) write(`version = 3\n${edits}`);
  const address = await serve(t, file("a.ufo"), file("edits.toml"));

  /** With `isAsleep`, the tab's timers never fire, so that it does not notice a change of the file by itself. */
  const openTab = async (glyph, { isAsleep = false } = {}) => {
    const page = await newTab();
    if (isAsleep) await page.addInitScript(() => void (window.setTimeout = () => 0));
    await page.goto(address);
    await page.waitForSelector("#name:not(:text-is('Glyph'))");
    if (glyph) await openGlyph(page, glyph);
    return { page, ...actionsOf(page), checkExport: () => checkExport(page, file("a.ufo"), file) };
  };
  return { openTab, read, write, file, errors };
}

/** @param {import("playwright-core").Page} page */
function actionsOf(page) {
  // In Firefox, `fill` sets a value that Enter does not then enter.
  const type = async (field, text) => {
    await page.locator(field).selectText();
    await page.keyboard.type(text);
  };
  return {
    click: async (...places) => {
      for (const place of places) await page.mouse.click(...(await onScreen(page, place)));
    },
    type,
    enter: (field, value) => type(field, `${value}\n`),
    drawn: () => page.getAttribute(".canvas .after", "d"),
    fields: () => Promise.all(["#left", "#right", "#advance"].map(async (id) => Number(await page.inputValue(id)))),
    says: (words) => page.waitForSelector(`#status:has-text('${words}')`),
    saved: (words) => page.waitForSelector(`#edits li:has-text('${words}')`),
    lists: (count) => page.waitForFunction((count) => document.querySelectorAll("#edits li").length === count, count),
  };
}
