// What the browser tests share. They need `cargo build`, and Chromium on the PATH or in $CHROMIUM.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { chromium } from "playwright-core";

const root = resolve(import.meta.dirname, "../..");
export const binary = join(resolve(root, process.env.CARGO_TARGET_DIR ?? "target"), "debug/glyphfit");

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
