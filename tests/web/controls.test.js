// The editor's keys, fields and layout.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { test } from "node:test";
import { startEditor, typed } from "./editing.js";
import { onScreen, openGlyph, sample, serve, setUp } from "./support.js";

test("Enter applies the preview wherever the focus is", async (t) => {
  const { openTab, errors } = await startEditor(t);
  const { page, click, says, lists } = await openTab("K");
  await page.check("#bracket");
  for (const control of ["#glyphs .tile[aria-current=true]", ".zoom button:last-child", ".toolbar input", "#sample", "#advance"]) {
    await click([165, 70]);
    await says("Preview");
    await page.click(control);
    await page.waitForSelector("#apply:enabled");
    await page.keyboard.press("Enter");
    await lists(1);
    await page.keyboard.press("Control+z");
    await lists(0);
  }
  assert.deepEqual(errors, []);
});

test("arrows nudge, and signs zoom, after a click on a switch", async (t) => {
  const { openTab } = await startEditor(t);
  const { page, click, lists, drawn } = await openTab("u");
  await click([500, 480]);
  await page.click(".key-comb input");
  for (const key of ["ArrowUp", "Shift+ArrowUp", "Shift+ArrowRight", "c"]) await page.keyboard.press(key);
  await lists(4);
  assert.match(await drawn(), /L510 491L/);
  const view = await page.getAttribute(".canvas", "viewBox");
  await page.keyboard.press("+");
  assert.notEqual(await page.getAttribute(".canvas", "viewBox"), view);
});

test("Ctrl+Z undoes a bearing that was entered, and Esc one that was not", async (t) => {
  const { openTab, read } = await startEditor(t);
  const { page, type, enter, saved, lists, fields } = await openTab("H");
  await enter("#left", "40");
  await saved("left bearing to 40");
  await page.keyboard.press("Control+z");
  await lists(0);
  await type("#right", "5");
  await page.keyboard.press("Escape");
  assert.deepEqual(await fields(), [100, 220, 600]);
  await page.keyboard.press("Control+Shift+z");
  await lists(1);
  await page.keyboard.press("Control+z");
  await lists(0);
  // The same number can be entered again.
  await enter("#left", "40");
  await lists(1);
  await page.keyboard.press("Control+z");
  await lists(0);
  await enter("#left", "40");
  await lists(1);
  assert.equal(read(), `version = 3\n${typed("H", "space", "left = 40\nright = 220")}`);
});

test("what is being typed outlasts the saving of the field before it", async (t) => {
  const { openTab } = await startEditor(t);
  const { page, type, saved } = await openTab("H");
  await type("#left", "40");
  await page.keyboard.press("Tab");
  await page.keyboard.type("3");
  await saved("left bearing to 40");
  await page.keyboard.type("5");
  await page.keyboard.press("Tab");
  await saved("left bearing to 40 and the right bearing to 35");
  await page.keyboard.type("400\n");
  await saved("left bearing to 40 and the advance to 400");
});

test("Esc cancels a drag of a point, a curve or a bearing", async (t) => {
  const { openTab, file, errors } = await startEditor(t);
  const { page, drawn, fields, enter, saved } = await openTab("u");
  await page.keyboard.press("-");
  const state = async () => [await drawn(), await fields()];
  const before = await state();
  const grip = await page.$eval("#line [data-side=right]", (own) => own.getBoundingClientRect().toJSON());
  const line = await page.locator("#line").boundingBox();
  const places = await Promise.all([[500, 480], [500, 240], [600, 240]].map((place) => onScreen(page, place)));
  for (const [x, y] of [...places, [grip.x + grip.width / 2, line.y + line.height / 2]]) {
    await page.mouse.move(x, y);
    await page.mouse.down();
    await page.mouse.move(x + 20, y, { steps: 3 });
    await page.waitForFunction((right) => document.querySelector("#right").valueAsNumber !== right, before[1][1]);
    await page.keyboard.press("Escape");
    await page.mouse.move(x + 30, y);
    await page.mouse.up();
    assert.deepEqual(await state(), before);
  }
  assert.ok(!existsSync(file("edits.toml")));
  await enter("#left", "70");
  await saved("left bearing");
  assert.equal(await page.locator("#edits li").count(), 1);
  assert.deepEqual(errors, []);
});

test("the canvas stays in its place, whatever is said around it", async (t) => {
  const { openTab, write } = await startEditor(t);
  const { page } = await openTab("u");
  await page.setViewportSize({ width: 960, height: 700 });
  await page.waitForSelector("#line .open");
  const box = () => page.locator(".canvas").boundingBox();
  const before = await box();
  await openGlyph(page, "S");
  await page.mouse.move(before.x + 5, before.y + 5);
  await page.fill("#sample", "H".repeat(100));
  write(`version = 3\n${typed("a long name ".repeat(30), "round", "at = [0, 0]")}`);
  await page.waitForSelector("#errors p");
  await page.click("#export");
  await page.waitForSelector("#status.failed");
  assert.deepEqual(await box(), before);
});

test("the labels of the heights never overprint, and part as one zooms in", async (t) => {
  const { page, file } = await setUp(t);
  await page.goto(await serve(t, sample("EBGaramond12-subset.otf"), file("edits.toml")));
  await openGlyph(page, "H");
  const [canvas, counts] = [await page.locator(".canvas").boundingBox(), []];
  for (const key of ["0", ..."----", ..."+".repeat(12)]) {
    await page.keyboard.press(key);
    const boxes = await page.$$eval(".guide-label", (labels) => labels.map((label) => label.getBoundingClientRect().toJSON()));
    boxes.slice(1).forEach((box, index) => assert.ok(box.top >= boxes[index].bottom - 1, JSON.stringify(boxes)));
    assert.ok(boxes.every((box) => box.left > canvas.x));
    counts.push(boxes.length);
  }
  assert.ok(counts[4] >= 2 && counts.at(-1) > counts[0], String(counts));
});
