import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { attempt, glyphfit, sample, setUp } from "./support.js";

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
  assert.ok(await page.$eval("html", (root) => root.scrollWidth === root.clientWidth));
  assert.deepEqual(errors, []);
});

test("the report of an audit leads to each finding", async (t) => {
  const { page, errors, file } = await setUp(t);
  glyphfit("audit", sample("Humor-Sans.ttf"), "--report", file("a.html"));
  await page.goto(`file://${file("a.html")}`);
  await page.fill("#search", "kink");
  await page.click("#grid .tile");
  assert.match(await page.innerText("#places"), /kink at -?\d+, -?\d+/);
  assert.match(await page.innerText("#tables"), /kink\s+A join is neither smooth nor a corner\.\s+[\d,]+\s+[\d,]+\s+exclam, quotedbl/);
  assert.deepEqual(errors, []);
});

test("the keys of an open glyph work wherever the focus is", async (t) => {
  const { page, errors, file } = await setUp(t);
  glyphfit("audit", sample("Humor-Sans.ttf"), "--report", file("a.html"));
  await page.goto(`file://${file("a.html")}`);
  const names = await page.locator("#grid .name").allTextContents();
  await page.click("#grid .tile");
  const view = () => page.getAttribute(".canvas", "viewBox");
  // The buttons of the places go when another glyph is opened, and take the focus with them.
  for (const control of [null, "#places button", ".toolbar input", ".zoom button", "#facts"]) {
    if (control) await page.click(control);
    for (const [key, index] of [["n", 1], ["N", 2], ["p", 1], ["p", 0]]) {
      await page.keyboard.press(key);
      assert.equal(await page.textContent("#name"), names[index], `${key} after ${control}`);
    }
    for (const key of ["+", "ArrowLeft", "ArrowUp", "0"]) {
      const before = await view();
      await page.keyboard.press(key);
      assert.notEqual(await view(), before, `${key} after ${control}`);
    }
  }
  await page.keyboard.press("Escape");
  await page.keyboard.press("n");
  assert.equal(await page.isVisible("#detail"), false);
  assert.deepEqual(errors, []);
});

test("the terminal, the index of an audit and each font's page agree on what failed", async (t) => {
  const { page, file } = await setUp(t);
  writeFileSync(file("bad.ttf"), "no font");
  // Both fonts have findings, but only the first has a kink in these glyphs.
  const fonts = [sample("Humor-Sans.ttf"), sample("Caladea-subset.ttf")];
  const audit = (...args) => attempt("audit", ...args, "--glyphs", "a-w", "--report", file("all.html"));
  const verdict = async (name) => {
    await page.goto(`file://${file(name)}`);
    return [await page.textContent("#verdict"), await page.locator("#verdict.failed").count() === 1];
  };
  const cases = [
    [[...fonts], 0, "", [false, false]],
    [[...fonts, "--deny", "kink"], 1, "1 of 2 fonts failed", [true, false]],
    [[...fonts, file("bad.ttf"), "--deny", "kink"], 2, "2 of 3 fonts failed", [true, false]],
  ];
  for (const [args, expected, tally, failures] of cases) {
    const { status, stderr } = audit(...args);
    assert.deepEqual([status, stderr.match(/\d of \d fonts failed/)?.[0] ?? ""], [expected, tally]);
    assert.deepEqual(await verdict("all.html"), tally ? [`${tally}.`, true] : ["No font failed.", false]);
    for (const [index, name] of ["Humor-Sans", "Caladea-subset"].entries()) {
      const [words, hasFailed] = await verdict(`all-${name}.html`);
      assert.equal(hasFailed, failures[index]);
      assert.match(words, failures[index] ? /The font fails/ : /findings? in .* The font passes/);
      assert.equal(/of the denied check kink/.test(await page.textContent("#notes")), failures[index]);
    }
  }
});

test("the report of a family has a slider for its axis", async (t) => {
  const { page, errors, file } = await setUp(t);
  const source = (name, weight) => `<source filename="${name}.ufo"><location><dimension name="Weight" xvalue="${weight}"/></location></source>`;
  for (const name of ["light", "bold"]) glyphfit("fit", sample("Humor-Sans.ttf"), "-o", file(`${name}.ufo`), "--glyphs", "space");
  const glif = file("bold.ufo/glyphs/O_.glif");
  writeFileSync(glif, readFileSync(glif, "utf8").replace(/ x="(-?\d+)"/g, (_, x) => ` x="${2 * x}"`));
  writeFileSync(file("F.designspace"), `<designspace format="5.0"><axes><axis tag="wght" name="Weight" minimum="400" default="400" maximum="700"/></axes><sources>${source("light", 400)}${source("bold", 700)}</sources></designspace>`);
  glyphfit("fit", file("F.designspace"), "-o", file("out/F.designspace"), "--glyphs", "O", "--grid", "128", "--report", file("a.html"));
  await page.goto(`file://${file("a.html")}`);
  await page.click("#grid .tile");
  const widthAt = async (weight) => {
    await page.fill("#glyph-axes input", weight);
    return page.evaluate(() => document.querySelector(".canvas .after").getBBox().width);
  };
  const [light, middle, bold] = [await widthAt("400"), await widthAt("550"), await widthAt("700")];
  assert.ok(Math.abs(bold / light - 2) < 0.1 && Math.abs(middle / light - 1.5) < 0.1, `${[light, middle, bold]}`);

  // The pointer reaches the slider, and it keeps only the arrow keys for itself.
  const [slider, canvas] = [await page.locator("#glyph-axes input").boundingBox(), await page.locator(".canvas").boundingBox()];
  assert.ok(slider.y + slider.height <= canvas.y && canvas.height > 400);
  await page.click("#glyph-axes input");
  const [clicked, view] = [Number(await page.inputValue("#glyph-axes input")), await page.getAttribute(".canvas", "viewBox")];
  await page.keyboard.press("ArrowRight");
  await page.keyboard.press("+");
  assert.equal(Number(await page.inputValue("#glyph-axes input")), clicked + 1);
  assert.notEqual(await page.getAttribute(".canvas", "viewBox"), view);

  // A finding of the audit moves the slider to its master.
  glyphfit("audit", file("F.designspace"), "--glyphs", "O", "--report", file("b.html"));
  await page.goto(`file://${file("b.html")}`);
  await page.click("#grid .tile");
  await page.locator("#places button", { hasText: "wght=700" }).first().click();
  assert.equal(await page.inputValue("#glyph-axes input"), "700");
  assert.deepEqual(errors, []);
});

test("the browser sets text in WOFF2, WOFF, TrueType and hinted fonts", async (t) => {
  const { page, file } = await setUp(t);
  for (const [name, ...flags] of [["a.woff2"], ["a.woff"], ["a.ttf"], ["b.woff2", "--truetype"], ["a.otf", "--hints"]]) {
    glyphfit("fit", sample("EBGaramond12-subset.otf"), "-o", file(name), ...flags);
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

test("the report of a compression sets text in both fonts, which the browser draws alike", async (t) => {
  const { page, errors, file } = await setUp(t);
  glyphfit("compress", sample("Caladea-subset.ttf"), "-o", file("a.woff2"), "--tolerance", "2", "--report", file("a.html"));
  await page.goto(`file://${file("a.html")}`);
  await page.waitForFunction(() => document.fonts.size === 2);
  assert.equal(await page.textContent("p.missing"), "");
  // The browser composes the e and its accent, and needs no glyph for the joiner.
  await page.fill("#sample", "a永\u00A0e\u0301\u200Dж永");
  assert.match(await page.textContent("p.missing"), /^The font lacks 永, ж\. /);
  assert.deepEqual(await page.locator("#waterfall .after").first().locator("mark").allTextContents(), ["永", "ж", "永"]);
  await page.fill("#sample", "AVATAR <b>café</b>");
  assert.equal(await page.locator("#waterfall .after").first().textContent(), "AVATAR <b>café</b>");
  assert.equal(await page.locator("#waterfall .before").first().evaluate((line) => line.style.fontSize), "14px");
  const [before, after] = await page.evaluate(() => ["Before", "After"].map((side) => {
    const context = new OffscreenCanvas(4000, 400).getContext("2d");
    const text = "Hamburgefonstiv AVATAR é";
    context.font = `300px "glyphfit ${side}"`;
    context.fillText(text, 0, 300);
    return { width: context.measureText(text).width, ink: context.getImageData(0, 0, 4000, 400).data.reduce((sum, value) => sum + value, 0) / 255 };
  }));
  assert.ok(before.ink > 50000 && Math.abs(after.ink / before.ink - 1) < 0.015, `${before.ink} against ${after.ink}`);
  assert.ok(Math.abs(after.width / before.width - 1) < 0.0015, `${before.width} against ${after.width}`);
  await page.setViewportSize({ width: 360, height: 700 });
  assert.ok(await page.$eval("html", (root) => root.scrollWidth === root.clientWidth));
  assert.deepEqual(errors, []);
});
