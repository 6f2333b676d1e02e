// What the browser tests share. They need `cargo build`, and run in Chromium, or with PAGES_IN=firefox in Firefox.
// Each browser is looked for on the PATH, unless $CHROMIUM or $FIREFOX names it.
import assert from "node:assert/strict";
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, readdirSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import { chromium, firefox } from "playwright-core";

const root = resolve(import.meta.dirname, "../..");
const binary = join(resolve(root, process.env.CARGO_TARGET_DIR ?? "target"), "debug/glyphfit");

export const isFirefox = process.env.PAGES_IN === "firefox";

/** @type {(name: string) => string} */
export const sample = (name) => join(root, "sample-fonts", name);

/** @type {(...args: string[]) => Buffer} */
export const glyphfit = (...args) => execFileSync(binary, [...args, "--quiet"]);

/**
 * The exit status of a command that may fail, and what it says on standard error.
 * @type {(...args: string[]) => {status: number | null, stderr: string}}
 */
export const attempt = (...args) => spawnSync(binary, args, { encoding: "utf8" });

/** @param {string} downloadsPath */
function launch(downloadsPath) {
  const which = (name) => execFileSync("which", [name], { encoding: "utf8" }).trim();
  if (!isFirefox) return chromium.launch({ downloadsPath, executablePath: process.env.CHROMIUM ?? which("chromium") });
  // This channel drives an unpatched Firefox by WebDriver BiDi. From 1.65 on, Playwright needs a command that 153 lacks.
  return firefox.launch({ channel: "moz-firefox", downloadsPath, executablePath: process.env.FIREFOX ?? which("firefox-esr") });
}

/**
 * A folder and a page that last as long as the test, a way to open more tabs, and the errors that they meet.
 * @param {import("node:test").TestContext} test
 */
export async function setUp(test) {
  const folder = mkdtempSync(join(tmpdir(), "glyphfit-"));
  mkdirSync(join(folder, "downloads"));
  const browser = await launch(join(folder, "downloads"));
  test.after(async () => {
    await browser.close();
    rmSync(folder, { recursive: true });
  });
  const context = await browser.newContext({ viewport: { width: 1280, height: 860 } });
  /** @type {string[]} */
  const errors = [];
  const newTab = async () => {
    const page = await context.newPage();
    page.on("pageerror", (error) => errors.push(error.message));
    page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
    return page;
  };
  return { page: await newTab(), newTab, errors, /** @type {(name: string) => string} */ file: (name) => join(folder, name) };
}

/**
 * Checks that the page exports the bytes that `retouch` writes for `edits.toml`.
 * @type {(page: import("playwright-core").Page, font: string, file: (name: string) => string) => Promise<void>}
 */
export async function checkExport(page, font, file) {
  glyphfit("retouch", font, file("edits.toml"), "-o", file("out.otf"));
  const expected = readFileSync(file("out.otf"));
  // Playwright tells of no download in Firefox, so the folder is watched until a file of that size is there.
  const downloads = () => readdirSync(file("downloads")).map((name) => file(`downloads/${name}`));
  const whole = () => downloads().find((path) => !/\.(part|crdownload)$/.test(path) && statSync(path).size === expected.length);
  downloads().forEach((path) => rmSync(path));
  await page.click("#export");
  await page.waitForSelector("#status:has-text('Exported')");
  for (let tries = 0; tries < 400 && !whole(); tries++) await setTimeout(50);
  assert.ok(whole() && readFileSync(whole()).equals(expected));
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
