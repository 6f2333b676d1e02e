import assert from "node:assert/strict";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { glyphfit, sample, setUp } from "./support.js";

test("the report of a revival shows each glyph's copies, and writes corrections that a rebuild follows", async (t) => {
  const { page, errors, file } = await setUp(t);
  const scan = file("<img src=x> \"1\".png");
  copyFileSync(sample("page.png"), scan);
  const revive = (...flags) => {
    glyphfit("revive", scan, "--text", sample("page.txt"), "-o", file("a.otf"), "--report", file("a.html"), "--report", file("a.json"), ...flags);
    return new Map(JSON.parse(readFileSync(file("a.json"), "utf8")).revival.glyphs.map(({ text, copies }) => [text, copies]));
  };
  const before = revive();
  await page.goto(`file://${file("a.html")}`);
  assert.equal(await page.locator("#letters article").count(), before.size);
  assert.equal(await page.textContent("#missing"), "‘ ’ “ ”");
  await page.waitForFunction(() => [...document.fonts].some((font) => font.family.includes("After")));
  const widths = await page.evaluate(() => {
    const range = document.createRange();
    range.selectNodeContents(document.querySelector("#page-line .set"));
    return [document.querySelector("#page-line img").width, range.getBoundingClientRect().width];
  });
  assert.ok(Math.abs(widths[0] / widths[1] - 1) < 0.03, String(widths));

  const card = (text) => page.locator(`#letters article:has(bdi:text-is("${text}"))`);
  await card("Q").locator(".strip button").first().click();
  await page.click("#omit");
  await card("&").locator(".strip button").click();
  await page.fill("#label", "⅋");
  await page.press("#label", "Enter");
  await card("g").locator(".mean").click();
  assert.equal(await page.textContent("#name"), "g");

  const corrections = await page.inputValue("#corrections");
  writeFileSync(file("corrections.toml"), corrections);
  const after = revive("--corrections", file("corrections.toml"));
  assert.deepEqual(["Q", "&", "⅋"].map((text) => after.get(text)), [before.get("Q") - 1, undefined, 1]);
  await page.reload();
  assert.equal(await page.inputValue("#corrections"), corrections);
  assert.deepEqual(errors, []);
});
