// The edits that finish a font, each made in the page.
import assert from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { glyphfit, onScreen, openGlyph, serve, setUp } from "./support.js";

/** A stem from 200 to 280, whose foot has this left side, from the stem down to the baseline. */
const foot = (leftSide) => `380 0 line,380 30 line,350 30 line,305 30,280 55,280 110 curve,280 700 line,200 700 line,${leftSide},100 0 line`;
const box = (left, bottom, right, top) => `${left} ${bottom} line,${right} ${bottom} line,${right} ${top} line,${left} ${top} line`;
const LUMPY = "200 100 line,200 60,180 40,150 34 curve,140 33 line,104 28 line";

/** Each glyph's character and contours. */
const GLYPHS = {
  H: ["H", foot("200 110 line,200 55,175 30,130 30 curve,100 30 line")],
  I: ["I", foot(LUMPY)],
  J: ["J", foot(LUMPY)],
  K: ["K", foot("200 110 line,130 30 line,100 30 line")],
  P: ["P", box(100, 0, 500, 700), "200 200 line,200 240 line,240 240 line,240 200 line"],
  S: ["S", "100 0 line,400 0 line,400 100 line,350 100 line,350 150 line,300 150 line,300 200 line,250 200 line,250 700 line,100 700 line"],
  u: ["u", box(100, 0, 500, 480)],
  acute: ["´", box(250, 550, 350, 700)],
  uacute: ["ú", box(110, 0, 490, 470), box(300, 560, 400, 680)],
  ugrave: ["ù", box(110, 0, 490, 470), box(200, 560, 300, 680)],
};

function writeUfo(folder) {
  const point = (words) => ((([x, y, type]) => `<point x="${x}" y="${y}"${type ? ` type="${type}"` : ""}/>`)(words.split(" ")));
  mkdirSync(`${folder}/glyphs`, { recursive: true });
  writeFileSync(`${folder}/metainfo.plist`, "<plist><dict><key>formatVersion</key><integer>2</integer></dict></plist>");
  const entries = Object.entries(GLYPHS).map(([name, [character, ...contours]], index) => {
    const outline = contours.map((contour) => `<contour>${contour.split(",").map(point).join("")}</contour>`).join("");
    const code = character.codePointAt(0).toString(16).padStart(4, "0");
    writeFileSync(`${folder}/glyphs/${index}.glif`, `<glyph name="${name}" format="2"><advance width="600"/><unicode hex="${code}"/><outline>${outline}</outline></glyph>`);
    return `<key>${name}</key><string>${index}.glif</string>`;
  });
  writeFileSync(`${folder}/glyphs/contents.plist`, `<plist><dict>${entries.join("")}</dict></plist>`);
}

/** Opens the editor on those glyphs. `finish` checks that the saved list gives the font that the page exports. */
async function start(t) {
  const { page, errors, file } = await setUp(t);
  writeUfo(file("a.ufo"));
  await page.goto(await serve(t, file("a.ufo"), file("edits.toml")));
  await page.waitForSelector("#name:not(:text-is('Glyph'))");
  const click = async (...places) => {
    for (const place of places) await page.mouse.click(...(await onScreen(page, place)));
  };
  const finish = async (pattern) => {
    const [download] = await Promise.all([page.waitForEvent("download"), page.click("#export")]);
    glyphfit("retouch", file("a.ufo"), file("edits.toml"), "-o", file("out.otf"));
    assert.ok(readFileSync(await download.path()).equals(readFileSync(file("out.otf"))));
    assert.match(readFileSync(file("edits.toml"), "utf8"), pattern);
    assert.deepEqual(errors, []);
  };
  const saved = (words) => page.waitForSelector(`#edits li:has-text('${words}')`);
  return { page, click, finish, saved, drawn: () => page.getAttribute(".canvas .after", "d") };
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
  const { page, finish, saved, drawn } = await start(t);
  await openGlyph(page, "uacute");
  assert.equal(await page.inputValue("#parts"), "u acute");
  await page.click("#build");
  await saved("from u and acute");
  assert.match(await drawn(), /^M100 0L500 0.*M300 560L400 560L400 710/);
  await page.fill("#offset-y", "40");
  await page.keyboard.press("Enter");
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
  const { page, finish, saved } = await start(t);
  const fields = () => Promise.all(["#left", "#right", "#advance"].map(async (id) => Number(await page.inputValue(id))));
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
  await page.fill("#left", "40");
  await page.keyboard.press("Enter");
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
