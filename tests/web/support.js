// What the browser tests share. They need `cargo build`, and Chromium on the PATH or in $CHROMIUM.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { chromium } from "playwright-core";

const root = resolve(import.meta.dirname, "../..");
const binary = join(resolve(root, process.env.CARGO_TARGET_DIR ?? "target"), "debug/glyphfit");

/** @type {(name: string) => string} */
export const sample = (name) => join(root, "sample-fonts", name);

/** @type {(...args: string[]) => Buffer} */
export const glyphfit = (...args) => execFileSync(binary, [...args, "--quiet"]);

/**
 * A folder and a page that last as long as the test, and the errors that the page meets.
 * @param {import("node:test").TestContext} test
 */
export async function setUp(test) {
  const folder = mkdtempSync(join(tmpdir(), "glyphfit-"));
  const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  const browser = await chromium.launch({ executablePath });
  test.after(async () => {
    await browser.close();
    rmSync(folder, { recursive: true });
  });
  const page = await browser.newPage({ viewport: { width: 1280, height: 860 } });
  /** @type {string[]} */
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  return { page, errors, /** @type {(name: string) => string} */ file: (name) => join(folder, name) };
}

/** @type {(page: import("playwright-core").Page, name: string) => Promise<void>} */
export async function openGlyph(page, name) {
  await page.fill("#search", name);
  await page.click(`#glyphs .tile:has(span:text-is('${name}'))`);
  await page.waitForSelector(`#name:text-is('${name}')`);
}

/** @type {(page: import("playwright-core").Page, place: number[]) => Promise<number[]>} */
export const onScreen = (page, place) => page.evaluate(([x, y]) => {
  const point = new DOMPoint(x, y).matrixTransform(document.querySelector(".canvas .after").getScreenCTM());
  return [point.x, point.y];
}, place);

/** @type {(t: import("node:test").TestContext, font: string, edits: string) => Promise<string>} */
export async function serve(t, font, edits) {
  const server = spawn(binary, ["edit", font, "--edits", edits]);
  t.after(() => server.kill());
  return String((await once(server.stdout, "data"))[0]).trim();
}
