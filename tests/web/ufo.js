// A small font with one fault of each kind that the editor mends.
import { mkdirSync, writeFileSync } from "node:fs";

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
  ucircumflex: ["û", box(110, 0, 490, 470), box(200, 560, 400, 680)],
  udieresis: ["ü", box(110, 0, 490, 470), box(200, 560, 280, 640), box(320, 560, 400, 640)],
  umacron: ["ū", box(110, 0, 490, 470), box(180, 560, 420, 620)],
};

/** @type {(folder: string, isMonospaced?: boolean) => void} */
export function writeUfo(folder, isMonospaced = false) {
  const point = (words) => ((([x, y, type]) => `<point x="${x}" y="${y}"${type ? ` type="${type}"` : ""}/>`)(words.split(" ")));
  mkdirSync(`${folder}/glyphs`, { recursive: true });
  writeFileSync(`${folder}/metainfo.plist`, "<plist><dict><key>formatVersion</key><integer>2</integer></dict></plist>");
  writeFileSync(`${folder}/fontinfo.plist`, `<plist><dict><key>postscriptIsFixedPitch</key><${isMonospaced}/></dict></plist>`);
  const entries = Object.entries(GLYPHS).map(([name, [character, ...contours]], index) => {
    const outline = contours.map((contour) => `<contour>${contour.split(",").map(point).join("")}</contour>`).join("");
    const code = character.codePointAt(0).toString(16).padStart(4, "0");
    writeFileSync(`${folder}/glyphs/${index}.glif`, `<glyph name="${name}" format="2"><advance width="600"/><unicode hex="${code}"/><outline>${outline}</outline></glyph>`);
    return `<key>${name}</key><string>${index}.glif</string>`;
  });
  writeFileSync(`${folder}/glyphs/contents.plist`, `<plist><dict>${entries.join("")}</dict></plist>`);
}
