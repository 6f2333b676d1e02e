import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { test } from "node:test";
import { checkExport, onScreen, openGlyph, sample, serve, setUp } from "./support.js";

const font = sample("EBGaramond12-subset.otf");

test("a drag is saved, undone, redone and exported as `retouch` writes it", async (t) => {
  const { page, errors, file } = await setUp(t);
  const own = "# My notes\nversion = 1\n";
  writeFileSync(file("edits.toml"), own);
  const saved = () => readFileSync(file("edits.toml"), "utf8");
  await page.goto(await serve(t, font, file("edits.toml")));
  await openGlyph(page, "O");
  const drawn = () => page.getAttribute(".canvas .after", "d");
  const before = await drawn();

  const [x, y] = await page.evaluate(() => {
    const path = document.querySelector(".canvas .after");
    const { x, y } = path.getPointAtLength(path.getTotalLength() / 17);
    const onScreen = new DOMPoint(x, y).matrixTransform(path.getScreenCTM());
    return [onScreen.x, onScreen.y];
  });
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + 14, y, { steps: 4 });
  await page.waitForSelector("#status:has-text('Preview')");
  assert.notEqual(await drawn(), before);
  assert.equal(saved(), own);
  await page.mouse.up();
  await page.waitForSelector("#edits li");
  const [after, text] = [await drawn(), saved()];
  assert.match(text, /^# My notes\n[^]*op = "pull"/);
  // The drag has applied its edit, so Enter has none left to apply, and one undo takes back all.
  assert.ok(await page.isDisabled("#apply"));
  await page.keyboard.press("Enter");

  await page.keyboard.press("Control+z");
  await page.waitForSelector("#redo:enabled");
  assert.deepEqual([await drawn(), saved()], [before, own]);
  await page.click("#redo");
  await page.waitForSelector("#undo:enabled");
  assert.deepEqual([await drawn(), saved()], [after, text]);

  await page.press(".canvas", "b");
  await page.fill("#amount", "-0.1");
  await page.click("#apply");
  await page.waitForSelector("#edits li:has-text('10% flatter')");
  await checkExport(page, font, file);
  assert.deepEqual(errors, []);
});

test("points are dragged, nudged and deleted, twins follow, and all of it is undone and exported", async (t) => {
  const { page, errors, file } = await setUp(t);
  await page.goto(await serve(t, font, file("edits.toml")));
  const drawn = () => page.getAttribute(".canvas .after", "d");
  const edits = (count) => page.waitForFunction((count) => document.querySelectorAll("#edits li").length === count, count);

  await openGlyph(page, "o");
  assert.match(await page.textContent("#facts"), /0\.00 ‰.*side bearings 35 and/);
  await page.mouse.move(...(await onScreen(page, [460, 213])));
  await page.mouse.down();
  // The hand is a unit off level, and the point snaps back.
  await page.mouse.move(...(await onScreen(page, [480, 214])), { steps: 4 });
  await page.mouse.up();
  await edits(1);
  assert.match(await page.textContent("#edits"), /Move the point at \(460, 213\) to \(480, 213\)/);
  assert.match(await drawn(), /480 96 480 213C480 321/);
  assert.match(await page.textContent("#facts"), /20\.00 ‰/);
  await page.press(".canvas", "Shift+ArrowLeft");
  await page.waitForFunction(() => document.querySelector(".canvas .after").getAttribute("d").includes("470 213"));
  assert.equal(await page.inputValue("#x"), "470");

  await openGlyph(page, "D");
  const whole = await drawn();
  await page.mouse.click(...(await onScreen(page, [163, 0])));
  await page.keyboard.press("Delete");
  await edits(1);
  assert.equal((await drawn()).split("C").length, whole.split("C").length - 1);
  await page.click("#edits li button");
  await edits(0);
  assert.equal(await drawn(), whole);
  await page.click("#undo");
  await edits(1);

  await openGlyph(page, "I");
  const plain = await drawn();
  await openGlyph(page, "H");
  await page.mouse.click(...(await onScreen(page, [37, 6])));
  await page.waitForSelector("#twin-glyphs .tile[title=I]");
  await page.check("#twins");
  await page.press(".canvas", "Shift+ArrowLeft");
  await page.waitForSelector("#edits li:has-text('twins too')");
  assert.match(readFileSync(file("edits.toml"), "utf8"), /version = 2[^]*twins = true/);
  await openGlyph(page, "I");
  assert.notEqual(await drawn(), plain);
  assert.match(await page.textContent("#edits"), /^In H: Move/);

  await checkExport(page, font, file);
  await page.click("#undo");
  await edits(0);
  // Undo shows the glyph in which the edit was made.
  assert.equal(await page.textContent("#name"), "H");
  await openGlyph(page, "I");
  assert.equal(await drawn(), plain);
  assert.deepEqual(errors, []);
});

test("side bearings are those of the ink, however far a handle reaches", async (t) => {
  const { page, file } = await setUp(t);
  // The upper handle of the o's rightmost point is pulled far to the right.
  const edit = (op, keys) => `[[edit]]\nglyph = "o"\nop = "${op}"\n${keys}\n`;
  writeFileSync(file("edits.toml"), `version = 2\n${edit("corner", "at = [460, 213]")}${edit("move", "at = [460, 321]\nto = [660, 321]")}`);
  await page.goto(await serve(t, font, file("edits.toml")));
  await openGlyph(page, "o");
  assert.match(await page.getAttribute(".canvas .after", "d"), /C660 321/);
  const [left, right] = await page.$eval(".canvas .after", (path) => [path.getBBox().x, path.getBBox().x + path.getBBox().width]);
  const advance = 495;
  assert.match(await page.textContent("#facts"), new RegExp(`side bearings ${Math.round(left)} and ${Math.round(advance - right)}\\b`));
});

test("the server answers its own page only", async (t) => {
  const { file } = await setUp(t);
  const address = new URL(await serve(t, font, file("edits.toml")));
  const status = async (query, headers = {}, body = '{"ask": "glyph", "id": 1}') => {
    const [response] = await once(request(new URL(`/api${query}`, address), { method: "POST", headers }).end(body), "response");
    return response.resume().statusCode;
  };
  assert.equal(address.hostname, "127.0.0.1");
  assert.equal(await status(address.search, { Origin: address.origin }), 200);
  assert.equal(await status(""), 403);
  assert.equal(await status(`?token=${"0".repeat(32)}`), 403);
  assert.equal(await status(address.search, { Host: `example.invalid:${address.port}` }), 403);
  assert.equal(await status(address.search, { Origin: "http://example.invalid" }), 403);
  assert.equal(await status(address.search, {}, " ".repeat(70_000)), 413);
  assert.equal(await status(address.search, {}, "{"), 400);
});
