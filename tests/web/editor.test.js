import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { test } from "node:test";
import { binary, glyphfit, sample, setUp } from "./support.js";

const font = sample("EBGaramond12-subset.otf");

/** @type {(t: import("node:test").TestContext, edits: string) => Promise<string>} */
async function serve(t, edits) {
  const server = spawn(binary, ["edit", font, "--edits", edits]);
  t.after(() => server.kill());
  return String((await once(server.stdout, "data"))[0]).trim();
}

test("a drag is saved, undone, redone and exported as `retouch` writes it", async (t) => {
  const { page, errors, file } = await setUp(t);
  const own = "# My notes\nversion = 1\n";
  writeFileSync(file("edits.toml"), own);
  const saved = () => readFileSync(file("edits.toml"), "utf8");
  await page.goto(await serve(t, file("edits.toml")));
  await page.fill("#search", "O");
  await page.click("#glyphs .tile:has(span:text-is('O'))");
  await page.waitForSelector("#name:text-is('O')");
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

  await page.keyboard.press("Control+z");
  await page.waitForSelector("#redo:enabled");
  assert.deepEqual([await drawn(), saved()], [before, own]);
  await page.click("#redo");
  await page.waitForSelector("#undo:enabled");
  assert.deepEqual([await drawn(), saved()], [after, text]);

  await page.press(".canvas", "b");
  await page.fill("#amount", "-0.1");
  await page.click("#apply");
  await page.waitForSelector("#edits li:has-text('bulge -0.1')");
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#export")]);
  glyphfit("retouch", font, file("edits.toml"), "-o", file("out.otf"));
  assert.ok(readFileSync(await download.path()).equals(readFileSync(file("out.otf"))));
  assert.deepEqual(errors, []);
});

test("the server answers its own page only", async (t) => {
  const { file } = await setUp(t);
  const address = new URL(await serve(t, file("edits.toml")));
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
