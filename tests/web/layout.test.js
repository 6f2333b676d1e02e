import assert from "node:assert/strict";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { glyphfit, sample, setUp } from "./support.js";

const WORDS = "Sphinx of black quartz judge my vow AVATAR 1020 déjà Çä".split(" ");

/**
 * The box of each word and each paragraph of a page that mixes two fonts and several weights, from 10 to 60 pixels.
 * @param {import("playwright-core").Page} page
 * @param {string} path
 * @param {string} css
 */
async function boxes(page, path, css) {
  const word = (/** @type {string} */ text, /** @type {number} */ k) =>
    `<span style="font-family: ${k % 3 ? "Inter" : "Caladea"}; font-weight: ${k % 3 ? 100 + 70 * k : 400}">${text}</span>`;
  const sizes = Array.from({ length: 51 }, (_, k) => 10 + k);
  const paragraphs = sizes.map((size) => `<p style="font-size: ${size}px">${WORDS.map(word).join(" ")}</p>`);
  writeFileSync(path, `<!doctype html><meta charset="utf-8"><style>${css} p { width: 500px; font-family: Inter }</style>${paragraphs.join("")}`);
  await page.goto(`file://${path}`);
  return page.evaluate(async () => {
    const loaded = await Promise.all([...document.fonts].map((font) => font.load()));
    const all = [...document.querySelectorAll("p, span")].map((own) => own.getBoundingClientRect());
    return { fonts: loaded.length, boxes: all.map(({ x, y, width, height }) => [x, y, width, height]) };
  });
}

test("a page with the style sheet of compress has the boxes that it had with the sources", async (t) => {
  const { page, file } = await setUp(t);
  copyFileSync(sample("Inter-subset.ttf"), file("a.ttf"));
  copyFileSync(sample("Caladea-subset.ttf"), file("b.ttf"));
  glyphfit("compress", file("a.ttf"), file("b.ttf"), "-o", file(""), "--css", file("fonts.css"));
  const css = readFileSync(file("fonts.css"), "utf8");
  const before = await boxes(page, file("before.html"), css.replaceAll('.woff2") format("woff2")', '.ttf")'));
  assert.equal(before.fonts, 2);
  assert.deepEqual(await boxes(page, file("after.html"), css), before);
});
