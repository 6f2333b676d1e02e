// Builds the report from the data in the page.
/* global byId, element, thumbnail, setLine, vary, onKeys, GlyphView, RevivalView, Sliders, Waterfall */

/** @typedef {[id: number, name: string, character: number | null, before: number, after: number, score: number, at: Point | null, remark: string, location: AxisValues | null]} Packed */
/** @typedef {{id: number, before: string | null, after: string, advances: [number, number], findings: Finding[], deltas: Delta[][]}} Drawing */
/** @typedef {{kind: string, verdict: string, passed: boolean, figures: string[][], notes: string[], tables: {title: string, rows: string[][]}[]}} Overview */
/** @typedef {Metrics & {font: string, tolerance: number | null, overview: Overview, rows: Packed[], drawings: Drawing[], characters: [number, number][], variations: Variations[], meanings: Record<string, string>, files: string[], coverage: number[], pictures: Pictures | null}} Proof */

{
  const PAGE = 90;
  const BARS = 25;
  /** @type {Proof} */
  const proof = JSON.parse(byId("data", HTMLScriptElement).text);
  const isAudit = proof.overview.kind === "Audit";
  const drawings = new Map(proof.drawings.map((drawing) => [drawing.id, drawing]));
  const characters = new Map(proof.characters);
  const rows = proof.rows.map(([id, name, character, before, after, score, at, remark, location], rank) => ({ id, name, character, before, after, score, at, remark, location, rank }));
  /** @typedef {(typeof rows)[number]} Row */

  /** @type {(id: string) => HTMLElement} */
  const part = (id) => byId(id, HTMLElement);
  /** @type {(count: number) => string} */
  const grouped = (count) => count.toLocaleString("en");
  /** @type {(row: Row) => string} */
  const scoreOf = (row) => (isAudit ? `${row.score} finding${row.score === 1 ? "" : "s"}` : `${row.score.toFixed(2)} ‰`);
  /** @type {(row: Row) => string} */
  const pointsOf = (row) => (isAudit ? `${row.after} points` : `${row.before} → ${row.after} points`);
  /** @type {(row: Row) => string} */
  const codeOf = (row) => (row.character === null ? "" : `U+${row.character.toString(16).toUpperCase().padStart(4, "0")}`);
  /** @type {(score: number) => boolean} */
  const isOver = (score) => proof.tolerance !== null && score > proof.tolerance + 0.02;

  /** @type {(glyph: Drawing, side: "before" | "after", values: AxisValues) => {path: string, advance: number}} */
  const drawnAt = (glyph, side, values) => {
    const index = side === "before" ? 0 : 1;
    return vary(glyph[side] ?? "", glyph.advances[index], glyph.deltas[index], proof.variations[index], values);
  };

  const showOverview = () => {
    const { kind, verdict, passed, figures, notes, tables } = proof.overview;
    part("kind").textContent = `${kind} by glyphfit`;
    part("font").textContent = proof.font;
    part("verdict").textContent = verdict;
    part("verdict").classList.toggle("failed", !passed);
    part("verdict").classList.toggle("flawed", isAudit && passed && rows[0]?.score > 0);
    part("figures").append(...figures.map(([label, ...values]) => element("div", "", element("dt", "", label), ...values.map((value) => element("dd", "", value)))));
    part("notes").append(...notes.map((note) => element("li", "", note[0].toUpperCase() + note.slice(1))));
    for (const { title, rows: lines } of tables) {
      const shown = lines.slice(0, 501).map((cells, index) => element("tr", "", ...cells.map((cell) => element(index ? "td" : "th", "", cell))));
      const listsChecks = lines[0][0] === "Check";
      if (listsChecks) shown.slice(1).forEach((row, index) => row.firstChild?.appendChild(element("small", "faint", proof.meanings[lines[index + 1][0]])));
      const more = lines.length > shown.length ? ` (the first 500 of ${grouped(lines.length - 1)})` : "";
      const scroller = element("div", "", element("table", "", ...shown));
      scroller.tabIndex = 0;
      part("tables").append(element("section", listsChecks ? "checks" : "", element("h2", "", title + more), scroller));
    }
  };

  const showHistogram = () => {
    const worst = Math.max(rows[0]?.score ?? 0, proof.tolerance ?? 0) || 1;
    const step = isAudit ? Math.ceil((worst + 1) / BARS) : worst / BARS;
    const counts = new Array(isAudit ? Math.ceil((worst + 1) / step) : BARS).fill(0);
    for (const row of rows) if (row.before + row.after > 0) counts[Math.min(counts.length - 1, Math.floor(row.score / step))]++;
    /** @type {(bar: number) => string} */
    const edge = (bar) => (isAudit ? String(Math.round(bar * step)) : `${(bar * step).toFixed(2)} ‰`);
    const most = Math.max(...counts, 1);
    part("histogram-title").textContent = `${isAudit ? "Findings in" : "Largest error of"} each glyph`;
    part("histogram-title").append(element("small", "faint", ` · the tallest bar holds ${grouped(most)}`));
    part("histogram").append(...counts.map((count, index) => {
      const bar = element("div", isOver(index * step) ? "over" : "");
      bar.style.height = count ? `max(2px, ${(100 * count) / most}%)` : "0";
      bar.title = `From ${edge(index)}: ${grouped(count)} glyphs`;
      return bar;
    }));
    part("axis").append(...[0, counts.length / 2, counts.length].map((bar) => element("span", "", edge(bar))));
  };

  const sample = byId("sample", HTMLInputElement);
  const sampleAxes = new Sliders(part("sample-axes"), proof.variations[0].axes, () => showSample());
  const waterfall = proof.files.length ? new Waterfall(part("waterfall"), proof.files, proof.coverage) : null;
  const showSample = () => {
    if (waterfall) return waterfall.show(sample.value, sampleAxes.values);
    const found = [...sample.value].map((character) => drawings.get(characters.get(character.codePointAt(0) ?? 0) ?? -1));
    /** @type {(side: "before" | "after") => SVGElement} */
    const line = (side) => setLine(found.map((glyph) => (glyph ? drawnAt(glyph, side, sampleAxes.values) : { path: "", advance: proof.em / 3 })), proof, 56);
    const missing = [...new Set([...sample.value].filter((character, index) => !found[index] && character !== " "))].join(" ");
    const lines = isAudit ? [line("after")] : [element("p", "faint", "Before"), line("before"), element("p", "faint", "After"), line("after")];
    part("lines").replaceChildren(...lines, element("p", "faint", `Set without kerning or shaping.${missing && ` This report has no outline for ${missing}`}`));
  };

  const [search, sort, dialog] = [byId("search", HTMLInputElement), byId("sort", HTMLSelectElement), byId("detail", HTMLDialogElement)];
  const view = new GlyphView(part("view"), proof.em);
  /** @type {Record<string, (a: Row, b: Row) => number>} */
  const orders = {
    worst: (a, b) => a.rank - b.rank,
    id: (a, b) => a.id - b.id,
    name: (a, b) => Number(a.name > b.name) - Number(a.name < b.name),
    points: (a, b) => b.after - a.after,
    saved: (a, b) => b.before - b.after - (a.before - a.after),
  };
  let [listed, opened] = [rows, 0];

  const glyphAxes = new Sliders(part("glyph-axes"), proof.variations[0].axes, () => showGlyph());
  const showGlyph = () => {
    const row = listed[opened];
    const drawing = drawings.get(row.id);
    if (!drawing) return view.show({ before: null, after: "", findings: [] });
    const [before, after] = [drawnAt(drawing, "before", glyphAxes.values).path, drawnAt(drawing, "after", glyphAxes.values).path];
    // Each finding lies in one master, and the largest error at one location.
    const findings = drawing.findings.filter(([, , , master]) => glyphAxes.isAt(master ?? {}));
    view.show({ before, after, findings, errorAt: glyphAxes.isAt(row.location ?? {}) ? row.at : null });
  };

  /** @param {number} index */
  const openGlyph = (index) => {
    const row = listed[index];
    if (!row) return;
    opened = index;
    const drawing = drawings.get(row.id);
    const facts = [codeOf(row), `glyph ${row.id}`, pointsOf(row), (isAudit ? "" : "largest error ") + scoreOf(row), row.remark];
    part("name").textContent = row.name;
    part("facts").textContent = [...facts, drawing ? "" : "this report does not hold its outline"].filter(Boolean).join(" · ");
    /** @type {(text: string, className: string, at: Point, location: AxisValues) => HTMLElement} */
    const jump = (text, className, at, location) => {
      const master = Object.entries(location).map(([tag, value]) => ` ${tag}=${value}`).join("");
      const button = element("button", className, `${text} at ${at.join(", ")}${master}`);
      button.title = proof.meanings[text] ?? "";
      button.addEventListener("click", () => {
        glyphAxes.set(location);
        showGlyph();
        view.focusOn(at);
      });
      return button;
    };
    const findings = (drawing?.findings ?? []).map(([check, x, y, master]) => jump(check, "", [x, y], master ?? {}));
    part("places").replaceChildren(...(row.at ? [jump("largest error", "largest", row.at, row.location ?? {})] : []), ...findings);
    if (!dialog.open) dialog.showModal();
    glyphAxes.set(row.location ?? {});
    showGlyph();
    view.frame();
  };

  const showMore = () => {
    const from = part("grid").childElementCount;
    part("grid").append(...listed.slice(from, from + PAGE).map((row, offset) => {
      const drawing = drawings.get(row.id);
      const picture = drawing ? thumbnail(drawing.after, proof.em) : element("span", "absent", "no outline");
      const labels = [element("span", "name", row.name), element("span", isOver(row.score) ? "over" : "faint", scoreOf(row)), element("span", "faint", pointsOf(row).replace(" points", " pts"))];
      const tile = element("button", "tile", picture, ...labels);
      tile.addEventListener("click", () => openGlyph(from + offset));
      return tile;
    }));
    part("more").hidden = from + PAGE >= listed.length;
    part("count").textContent = `Showing ${grouped(part("grid").childElementCount)} of ${grouped(listed.length)} glyphs.`;
  };

  const showGrid = () => {
    const [query, wanted] = [search.value.trim().toLowerCase(), search.value.trim()];
    /** @type {(row: Row) => boolean} */
    const isExact = (row) => row.name === wanted || (row.character !== null && String.fromCodePoint(row.character) === wanted);
    /** @type {(row: Row) => boolean} */
    const matches = (row) => isExact(row) || `${row.name} ${query.length > 2 ? `${codeOf(row)} ${row.remark}` : ""}`.toLowerCase().includes(query);
    listed = (query ? rows.filter(matches) : [...rows]).sort(orders[sort.value]);
    if (query) listed.sort((a, b) => Number(isExact(b)) - Number(isExact(a)));
    part("grid").replaceChildren();
    showMore();
  };

  showOverview();
  showHistogram();
  const available = proof.rows.flatMap(([id, , character]) => (character !== null && drawings.has(id) ? [String.fromCodePoint(character)] : []));
  const words = `Hamburgefonstiv 0123456789${waterfall ? " AVATAR office, quiz & jackdaws" : ""}`.split(" ");
  /** @type {(word: string) => boolean} */
  const canBeSet = (word) => [...word].every((letter) => characters.has(letter.charCodeAt(0)));
  sample.value = canBeSet(words[0]) ? words.filter(canBeSet).join(" ") : available.slice(0, 14).join("");
  showSample();
  showGrid();
  if (proof.pictures) {
    new RevivalView(proof.pictures, drawings, (id) => {
      search.value = "";
      showGrid();
      openGlyph(listed.findIndex((row) => row.id === id));
    });
  }
  if (drawings.size < rows.length) {
    part("coverage").textContent = `All glyphs have figures. To keep this file small, ${grouped(drawings.size)} have outlines: the worst, those of Latin-1, and any given with --glyphs.`;
  }
  if (isAudit) sort.querySelector("[value=saved]")?.remove();
  sample.addEventListener("input", showSample);
  search.addEventListener("input", showGrid);
  sort.addEventListener("change", showGrid);
  part("more").addEventListener("click", showMore);
  part("previous").addEventListener("click", () => openGlyph(opened - 1));
  part("next").addEventListener("click", () => openGlyph(opened + 1));
  part("close").addEventListener("click", () => dialog.close());
  onKeys(() => (dialog.open ? { ...view.keys(), n: () => openGlyph(opened + 1), p: () => openGlyph(opened - 1) } : {}));
}
