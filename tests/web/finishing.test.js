// The edits that finish a font, each made in the page.
import assert from "node:assert/strict";
import { test } from "node:test";
import { startEditor } from "./editing.js";
import { onScreen, openGlyph } from "./support.js";

/** Opens the editor. `finish` checks that the saved list gives the font that the page exports. */
async function start(t) {
  const { openTab, read, errors } = await startEditor(t);
  const tab = await openTab();
  const finish = async (pattern) => {
    await tab.checkExport();
    assert.match(read(), pattern);
    assert.deepEqual(errors, []);
  };
  return { ...tab, finish };
}

test("the list starts with the staircase, and a glyph that is mended moves down it", async (t) => {
  const { page, click, finish, saved, drawn } = await start(t);
  const first = () => page.$$eval("#glyphs .tile", (tiles) => tiles.slice(0, 2).map((tile) => tile.title));
  assert.deepEqual(await first(), ["S staircase", "P pinhole"]);
  await click([400, 100], [250, 200]);
  await page.keyboard.press("l");
  await page.keyboard.press("Enter");
  await saved("a line");
  await page.waitForSelector("#glyphs .tile:first-child[title='P pinhole']");
  await page.keyboard.press("]");
  await page.waitForSelector("#name:text-is('P')");

  await click([220, 240]);
  await page.click("#remove");
  await saved("Remove the contour");
  assert.equal((await drawn()).split("M").length, 2);
  await finish(/version = 3[^]*op = "remove"[^]*was = /);
});

test("a point is added, and is then the one that the keys nudge", async (t) => {
  const { page, click, finish, saved, drawn } = await start(t);
  await openGlyph(page, "u");
  await click([300, 480]);
  await page.keyboard.press("a");
  await saved("Add the point");
  await page.keyboard.press("Shift+ArrowUp");
  await saved("Move the point");
  assert.match(await drawn(), /L500 480L(299|300|301) 490L100 480/);
  await finish(/op = "add"/);
});

test("one click makes a wedge a bracket", async (t) => {
  const { page, click, finish, saved, drawn } = await start(t);
  await openGlyph(page, "K");
  await page.check("#bracket");
  await click([165, 70]);
  await page.keyboard.press("Enter");
  await saved("a bracket");
  assert.match(await drawn(), /200 110C200 62 172 30 130 30L/);
  await finish(/op = "bracket"/);
});

test("a serif is copied, and pasted in its mirror image over a bad one and its near twin", async (t) => {
  const { page, click, finish, saved, drawn } = await start(t);
  await openGlyph(page, "H");
  const good = await drawn();
  await click([280, 250], [330, 0]);
  await page.click("#copy");
  await openGlyph(page, "I");
  await page.check("#twins");
  await click([200, 300], [160, 0]);
  await page.waitForSelector("#twin-glyphs .tile[title=J]");
  await page.keyboard.press("Enter");
  await saved("Copy a part of H");
  const segments = (path) => path.match(/[LC][^LCZ]+/g).sort();
  assert.deepEqual(segments(await drawn()), segments(good));
  await openGlyph(page, "J");
  assert.deepEqual(segments(await drawn()), segments(good));
  await finish(/op = "copy"[^]*twins = true[^]*source_shape = /);
});

test("an accented letter is built from the suggested parts, and the others from their letter at once", async (t) => {
  const { page, finish, saved, drawn, enter } = await start(t);
  await openGlyph(page, "uacute");
  assert.equal(await page.inputValue("#parts"), "u acute");
  await page.click("#build");
  await saved("from u and acute");
  assert.match(await drawn(), /^M100 0L500 0.*M300 560L400 560L400 710/);
  await enter("#offset-y", "40");
  await page.waitForSelector("#edits li:nth-child(2)");
  assert.match(await drawn(), /M300 590L400 590/);

  await openGlyph(page, "u");
  await page.click("#build-accented");
  await page.waitForSelector("#build-accented", { state: "hidden" });
  await openGlyph(page, "ugrave");
  assert.match(await drawn(), /^M100 0L500 0.*M200 560L300 560L300 680/);
  await finish(/parts = \["u", "acute"\][^]*keep_accents = true/);
});

test("side bearings are typed, or dragged in the line or beside the glyph, and accented letters follow", async (t) => {
  const { page, finish, saved, fields, enter } = await start(t);
  const drag = async ([x, y], pixels) => {
    await page.mouse.move(x, y);
    await page.mouse.down();
    await page.mouse.move(x + pixels, y, { steps: 3 });
    await page.mouse.up();
  };
  const middle = async (selector) => {
    await page.waitForLoadState("networkidle");
    return page.evaluate((selector) => {
      const [grip, line] = [selector, "#line"].map((own) => document.querySelector(own).getBoundingClientRect());
      return [grip.x + grip.width / 2, line.y + line.height / 2];
    }, selector);
  };
  await page.fill("#sample", "HuHú");
  await openGlyph(page, "u");
  await page.waitForFunction(() => document.querySelectorAll("#line path").length === 4);
  await enter("#left", "40");
  await saved("left bearing to 40 and the right bearing to 100");

  // The line is set at 84 pixels to the em.
  await drag(await middle("#line [data-side=right]"), 21);
  await saved("right bearing to 350");
  await drag(await middle("#line [data-side=left]"), 21);
  await saved("left bearing to 290");
  assert.deepEqual(await fields(), [290, 350, 1040]);

  await page.press(".canvas", "-");
  const [origin, wanted] = [await onScreen(page, [-190, 300]), await onScreen(page, [50, 300])];
  await drag(origin, wanted[0] - origin[0]);
  await page.waitForFunction(() => !document.querySelector("#edits").textContent.includes("290"));
  const [left, , advance] = await fields();
  assert.ok(Math.abs(left - 50) <= 2 && (await page.locator("#edits li").count()) === 1, String(left));
  await openGlyph(page, "uacute");
  assert.deepEqual(await fields(), [left + 10, 360, advance]);
  await finish(/op = "space"/);
});
