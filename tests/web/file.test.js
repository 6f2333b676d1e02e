// The edit list is changed by hand, and from several tabs, while the editor is open.
import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { test } from "node:test";
import { startEditor, typed } from "./editing.js";
import { attempt, isFirefox, openGlyph } from "./support.js";

const BRACKET = typed("K", "bracket", "at = [165, 70]");
const PINHOLE = typed("P", "remove", "at = [220, 240]");
const NUDGES = typed("u", "move", "at = [500, 480]\nto = [510, 480]") + typed("u", "move", "at = [100, 480]\nto = [90, 480]");

test("Remove takes the edit that it stands beside, though another was added above it by hand", async (t) => {
  const { openTab, read, write, errors } = await startEditor(t);
  const { page, click, saved, lists } = await openTab("K", { isAsleep: true });
  await page.check("#bracket");
  await click([165, 70]);
  await page.keyboard.press("Enter");
  await saved("a bracket");
  write(read().replace("\n[[edit]]", `${PINHOLE}\n[[edit]]`));
  await page.click("#edits button");
  await lists(0);
  assert.equal(read(), `version = 3\n${PINHOLE}`);
  assert.deepEqual(errors, []);
});

test("a double click on Remove takes one edit, however soon the first click is saved", async (t) => {
  // In Firefox, Playwright sends clicks with a delay between them as two single ones.
  for (const delay of isFirefox ? [0] : [0, 120]) {
    const { openTab, read } = await startEditor(t, NUDGES + PINHOLE);
    const { page, enter, saved } = await openTab("u");
    await page.dblclick("#edits button", { delay });
    // Changes are sent in order, so the second click has been dealt with once this one shows.
    await enter("#left", "70");
    await saved("left bearing");
    assert.deepEqual(read().match(/^(to|at) = .*/gm), ["at = [100, 480]", "to = [90, 480]", "at = [220, 240]"]);
  }
});

test("Remove in a second tab is refused, and that tab is shown afresh", async (t) => {
  const { openTab, read } = await startEditor(t, BRACKET + PINHOLE);
  const [first, second] = [await openTab("K"), await openTab("K", { isAsleep: true })];
  await first.page.click("#edits button");
  await first.lists(0);
  await second.page.click("#edits button");
  await second.says("Nothing was done");
  await second.lists(0);
  assert.equal(await second.drawn(), await first.drawn());
  assert.equal(read(), `version = 3\n${PINHOLE}`);
});

test("a preview of an outline that has been changed by hand is not applied", async (t) => {
  const { openTab, read, write } = await startEditor(t);
  const { page, click, says, saved } = await openTab("K", { isAsleep: true });
  await page.check("#bracket");
  await click([165, 70]);
  await says("Preview");
  const text = `version = 3\n${typed("K", "move", "at = [130, 30]\nto = [140, 30]")}`;
  write(text);
  await page.keyboard.press("Enter");
  await says("Nothing was done");
  await saved("Move the point");
  assert.equal(read(), text);
});

test("a typed bearing joins the one that was changed by hand", async (t) => {
  const { openTab, read, write } = await startEditor(t, typed("H", "space", "left = 10"));
  const { enter, saved, fields, checkExport } = await openTab("H", { isAsleep: true });
  write(read().replace("left = 10", "left = 60 # It was too tight."));
  await enter("#right", "30");
  await saved("right bearing to 30");
  assert.equal(read(), `version = 3\n${typed("H", "space", "left = 60 # It was too tight.\nright = 30")}`);
  assert.deepEqual(await fields(), [60, 30, 370]);
  await checkExport();
});

test("typing a bearing keeps every comment of its edit, and so does removing it", async (t) => {
  const edit = '\n# Above\n[[edit]] # Header\nglyph = "U+0048" # Glyph\nop = "space"\n# Between\nleft = 10 # Left\nadvance = 500 # Advance\n# Below\n';
  const { openTab, read } = await startEditor(t, edit + PINHOLE);
  const { page, enter, saved, lists } = await openTab("H");
  const comments = () => read().match(/#.*/g).sort();
  const [text, all] = [read(), comments()];
  await enter("#left", "40");
  await saved("left bearing to 40");
  assert.match(read(), /"U\+0048" # Glyph\nop = "space"\n# Between\nleft = 40 # Left\nright = 210\n/);
  assert.deepEqual(comments(), all);
  await page.click("#edits button");
  await lists(0);
  assert.deepEqual(comments(), all);
  await page.keyboard.press("Control+z");
  await page.keyboard.press("Control+z");
  await saved("the advance to 500");
  assert.equal(read(), text);
});

test("an edit that is added by hand is shown unasked, and exported", async (t) => {
  const { openTab, write, errors } = await startEditor(t);
  const { page, drawn, saved, says, checkExport } = await openTab("P");
  write(`version = 3\n${PINHOLE}`);
  await saved("Remove the contour");
  await says("changed outside this page");
  assert.equal((await drawn()).split("M").length, 2);
  await page.waitForSelector("#glyphs .tile[title='P ']");
  await page.waitForFunction(() => document.querySelector("#line .open").getAttribute("d").split("M").length === 2);
  await checkExport();
  assert.deepEqual(errors, []);
});

test("a tab that has not noticed a change shows it before it exports", async (t) => {
  const { openTab, write } = await startEditor(t);
  const { page, checkExport } = await openTab("P", { isAsleep: true });
  write(`version = 3\n${PINHOLE}`);
  await checkExport();
  assert.match(await page.textContent("#edits"), /Remove the contour/);
});

test("a file that is emptied or deleted has no edits, and none comes back", async (t) => {
  const { openTab, read, write, file } = await startEditor(t, PINHOLE);
  const { page, enter, saved, lists } = await openTab("P", { isAsleep: true });
  for (const clear of [() => write(""), () => rmSync(file("edits.toml"))]) {
    await lists(1);
    clear();
    await page.reload();
    await page.waitForSelector("#name:text-is('P')");
    assert.equal(await page.locator("#edits li").count(), 0);
    await enter("#left", "70");
    await saved("left bearing");
    assert.equal(read(), `version = 3\n${typed("P", "space", "left = 70\nright = 100")}`);
  }
});

test("each tab undoes and redoes its own change, even after a reload", async (t) => {
  const { openTab, read, write } = await startEditor(t);
  const [first, second] = [await openTab("H"), await openTab("I")];
  const glyphs = () => [...read().matchAll(/glyph = "(.)"/g)].map(([, name]) => name).join("");
  for (const tab of [first, second]) {
    assert.ok(await tab.page.isDisabled("#undo"));
    await tab.enter("#left", "70");
    await tab.saved("left bearing");
  }
  write(read().replace("left = 70", "left = 70 # Mine") + PINHOLE);
  await first.page.reload();
  await first.page.click("#undo");
  await first.says("undone");
  assert.equal(glyphs(), "IP");
  assert.match(read(), /# Mine/);
  await first.page.click("#redo");
  await first.says("redone");
  assert.equal(glyphs(), "HIP");

  // What has been changed by hand since is no longer the tab's to take back.
  const text = read().replace(/("I"[^]*left = )70/, "$175");
  write(text);
  await second.page.click("#undo");
  await second.says("cannot be undone");
  assert.equal(read(), text);
  assert.ok(await second.page.isDisabled("#undo"));
});

test("a double click builds five accented letters once", async (t) => {
  const { openTab, read } = await startEditor(t);
  const { page, enter, saved } = await openTab("u");
  await page.dblclick("text=Build its 5 accented letters");
  await enter("#left", "70");
  await saved("left bearing");
  assert.equal(read().match(/op = "build"/g).length, 5);
});

test("a tab that is opened on a broken file says so, and works once that is mended", async (t) => {
  const { openTab, read, write, file, errors } = await startEditor(t);
  write(`version = \n${PINHOLE}`);
  const { page, enter, says, saved } = await openTab("P");
  assert.ok((await page.textContent("#errors")).startsWith(`${file("edits.toml")}: line 1: `));
  await enter("#left", "70");
  await says("line 1");
  assert.equal(read(), `version = \n${PINHOLE}`);
  write(`version = 3\n${PINHOLE}`);
  await saved("Remove the contour");
  assert.equal(await page.textContent("#errors"), "");
  await enter("#left", "70");
  await saved("left bearing");
  assert.deepEqual(errors, []);
});

test("an error in one edit names its file and line, and blocks no other", async (t) => {
  const broken = [typed("H", "round", "at = [100, 0"), typed("Z", "round", "at = [100, 0]"), typed("I", "delete", "at = [900, 900]")].join("");
  const { openTab, read, write, file } = await startEditor(t, broken + PINHOLE);
  const { page, enter, says, saved, lists, checkExport } = await openTab("P");
  const named = async () => (await page.locator("#errors p:not(.faint)").allTextContents()).map((error) => error.match(/^.*: line \d+/)[0]);
  assert.deepEqual(await named(), [6, 9, 16].map((line) => `${file("edits.toml")}: line ${line}`));
  await saved("Remove the contour");
  await enter("#left", "70");
  await saved("left bearing");
  assert.ok(read().startsWith(`version = 3\n${broken}${PINHOLE}`));
  await page.click("#export");
  await says("Nothing was exported");

  await openGlyph(page, "I");
  await saved("Left out for an error in line 16");
  await page.click("#edits button");
  await lists(0);
  write(read().replace("[100, 0", "[100, 0]").replace('"Z"', '"u"'));
  await page.waitForSelector("#errors:empty", { state: "attached" });
  await checkExport();
});

test("an edit that a later one needs is not removed", async (t) => {
  const moves = typed("u", "move", "at = [500, 480]\nto = [700, 700]") + typed("u", "delete", "at = [700, 700]");
  const { openTab, read } = await startEditor(t, moves);
  const { page, says } = await openTab("u");
  await page.click("#edits button");
  await says("Nothing was done, as line 9 of");
  assert.equal(read(), `version = 3\n${moves}`);
});

test("a new edit that would spoil an earlier one is refused with that one's line", async (t) => {
  const spacing = typed("u", "space", "left = 10");
  const { openTab, read } = await startEditor(t, spacing);
  const { page, click, says } = await openTab("u");
  await click([300, 480]);
  await page.click("#remove");
  await says("Nothing was done, as line 3 of");
  assert.equal(read(), `version = 3\n${spacing}`);
});

test("the page gives every warning that `retouch` gives, for as long as it holds", async (t) => {
  const { openTab, file } = await startEditor(t, typed("K", "bracket", "at = [165, 70]\ntwins = true\ntwin_count = 3"), true);
  const { page, enter, says } = await openTab("H");
  await enter("#advance", "640");
  await says("monospaced");
  const { stderr } = attempt("retouch", file("a.ufo"), file("edits.toml"), "-o", file("out.otf"));
  const printed = stderr.trim().split("\n").map((line) => line.replace("warning: ", "Warning: ").replace(`${file("a.ufo")}: `, ""));
  assert.match(printed.join(), /only 0 of them are twins/);
  assert.deepEqual(await page.locator("#warnings p").allTextContents(), printed);
  await page.keyboard.press("Control+z");
  await page.waitForSelector("#warnings:not(:has-text('monospaced'))");
});
