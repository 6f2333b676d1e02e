import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { glyphfit, sample, setUp } from "./support.js";

test("the report of a fit can be searched, sorted and opened by keyboard", async (t) => {
  const { page, errors, file } = await setUp(t);
  const family = "</script><img src=x onerror=alert(1)>";
  glyphfit("fit", sample("HanaMinA-subset.ttf"), "-o", file("a.otf"), "--grid", "400", "--family-name", family, "--report", file("a.html"), "--report", file("a.json"));
  const { summary } = JSON.parse(readFileSync(file("a.json"), "utf8"));
  await page.goto(`file://${file("a.html")}`);
  const names = page.locator("#grid .name");
  assert.equal(await page.textContent("h1"), family);
  assert.equal(await names.first().textContent(), summary.worst_glyph);

  await page.selectOption("#sort", "id");
  assert.equal(await names.first().textContent(), ".notdef");
  await page.fill("#search", "永");
  assert.deepEqual(await names.allTextContents(), ["uni6C38"]);
  await page.keyboard.press("Tab");
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  assert.match(await page.innerText("#facts"), /U\+6C38/);
  for (const layer of ["before", "after", "comb", "handles"]) assert.match((await page.getAttribute(`.canvas .${layer}`, "d")) ?? "", /^M/);
  const whole = await page.getAttribute(".canvas", "viewBox");
  await page.press(".canvas", "+");
  assert.notEqual(await page.getAttribute(".canvas", "viewBox"), whole);
  await page.keyboard.press("Escape");
  assert.equal(await page.isVisible("#detail"), false);

  await page.fill("#sample", "永あa");
  assert.equal(await page.locator("#lines path[d^=M]").count(), 6);
  await page.setViewportSize({ width: 360, height: 700 });
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  assert.deepEqual(errors, []);
});

test("the report of an audit leads to each finding", async (t) => {
  const { page, errors, file } = await setUp(t);
  glyphfit("audit", sample("Humor-Sans.ttf"), "--report", file("a.html"));
  await page.goto(`file://${file("a.html")}`);
  await page.fill("#search", "kink");
  await page.click("#grid .tile");
  assert.match(await page.innerText("#places"), /kink at -?\d+, -?\d+/);
  assert.deepEqual(errors, []);
});

test("Chromium sets text in a WOFF2 and a WOFF", async (t) => {
  const { page, file } = await setUp(t);
  for (const name of ["a.woff2", "a.woff"]) {
    glyphfit("fit", sample("EBGaramond12-subset.otf"), "-o", file(name));
    const [ink, kerned, apart] = await page.evaluate(async ([family, bytes]) => {
      document.fonts.add(await new FontFace(family, new Uint8Array(bytes)).load());
      const context = new OffscreenCanvas(200, 120).getContext("2d");
      context.font = `100px "${family}"`;
      context.fillText("AV", 0, 100);
      const width = (text) => context.measureText(text).width;
      return [context.getImageData(0, 0, 200, 120).data.filter((value) => value === 255).length, width("AV"), width("A") + width("V")];
    }, [name, [...readFileSync(file(name))]]);
    assert.ok(ink > 500 && kerned < apart - 3, `${name}: ${ink} pixels, ${kerned} against ${apart}`);
  }
});
