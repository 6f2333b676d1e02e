// The editor's page.
/* global byId, element, shape, thumbnail, setLine, GlyphView, Chosen, ask, exportFont, latestOnly */

/** @param {Found} font */
function startEditor(font) {
  /** @type {(id: string) => HTMLElement} */
  const part = (id) => byId(id, HTMLElement);
  /** @type {(id: string) => HTMLInputElement} */
  const field = (id) => byId(id, HTMLInputElement);
  /** @type {(id: string) => HTMLButtonElement} */
  const button = (id) => byId(id, HTMLButtonElement);
  const [view, chosen] = [new GlyphView(part("view"), font.em), new Chosen()];
  const [previews, searches, texts] = [latestOnly(), latestOnly(), latestOnly()];
  const tools = ["pull", "round", "bulge", "fair"];
  /** @type {EditedGlyph} */
  let glyph = { id: 0, name: "", before: null, after: "", findings: [], points: 0, edits: [], canUndo: false, canRedo: false };
  let listed = font.glyphs;
  /** Counts the changes that make a preview that is still on its way stale. */
  let epoch = 0;
  /** Changes are sent in order. */
  let changes = Promise.resolve();

  /** @type {(text: string, failed?: boolean) => void} */
  const say = (text, failed = false) => {
    part("status").textContent = text;
    part("status").classList.toggle("failed", failed);
  };
  /** @type {(error: Error) => void} */
  const complain = (error) => say(error.message, true);
  const tool = () => tools.find((name) => field(name).checked) ?? "pull";
  const isReady = () => chosen.places.length === 2 || (chosen.places.length === 1 && tool() === "round");

  /** @type {(target?: Point) => object} */
  const edit = (target) => {
    const tension = field("tension").valueAsNumber;
    /** @type {Record<string, object>} */
    const settings = {
      pull: { ...(target && { [field("near").checked ? "near" : "through"]: [target.map(Math.round)] }), ...((tension || !target) && { tension }) },
      round: {},
      bulge: { amount: field("amount").valueAsNumber },
      fair: { alpha: field("alpha").valueAsNumber },
    };
    return { glyph: glyph.name, op: tool(), ...chosen.keys(), ...settings[tool()] };
  };

  /** @type {(path?: string) => void} Sets the sample, with `path` for the present glyph. */
  let showLine = () => {};
  const loadLine = () => texts(async () => {
    const line = await ask("text", { text: field("sample").value }).catch(() => []);
    showLine = (path) => part("line").replaceChildren(setLine(line.map((set) => (path && set.id === glyph.id ? { ...set, path } : set)), font, 64));
    showLine();
  });

  /** @type {(target?: Point) => void} */
  const preview = (target) => {
    const [asked, details] = [epoch, { id: glyph.id, edit: edit(target) }];
    previews(async () => {
      const answer = await ask("preview", details).catch((/** @type {Error} */ error) => error);
      if (asked !== epoch) return;
      const shown = answer instanceof Error ? glyph : answer;
      view.show(shown);
      showLine(shown.after);
      if (answer instanceof Error) complain(answer);
      else say(`Preview: ${answer.points} points. ${target ? "Let go" : "Press Enter"} to apply it.`);
    });
  };

  const showChoice = () => {
    epoch++;
    view.show(glyph);
    showLine();
    const trail = isReady() ? [shape("path", { class: "stretch", d: `M${chosen.trail().join("L")}` })] : [];
    view.overlay.replaceChildren(...trail, shape("path", { class: "ends", d: chosen.places.map((place) => `M${place}h0`).join("") }));
    for (const name of tools) part(`${name}-settings`).hidden = name !== tool();
    for (const name of ["tension", "amount", "alpha"]) part(`${name}-value`).textContent = field(name).value;
    button("apply").disabled = !isReady();
    button("flip").disabled = chosen.places.length < 2;
  };

  const choose = () => {
    showChoice();
    const hints = ["Click two places on the outline to choose a stretch, or drag a curve.", "Click the other end of the stretch.", "Drag the stretch to pull it."];
    if (isReady() && (tool() !== "pull" || field("tension").valueAsNumber)) preview();
    else say(hints[chosen.places.length]);
  };

  /** @param {EditedGlyph} next */
  const showGlyph = (next) => {
    const isOther = next.id !== glyph.id || !glyph.name;
    glyph = next;
    if (isOther) chosen.places = [];
    chosen.follow(glyph.after);
    showChoice();
    if (isOther) view.frame();
    part("name").textContent = glyph.name;
    part("facts").textContent = [`${glyph.points} points`, ...new Set(glyph.findings.map(([check]) => check))].join(" · ");
    part("edits").replaceChildren(...glyph.edits.map(({ index, label, line }) => {
      const remove = element("button", "", "Remove");
      remove.addEventListener("click", () => change("remove", { index }));
      return element("li", "", `${label}, line ${line} `, remove);
    }));
    button("undo").disabled = !glyph.canUndo;
    button("redo").disabled = !glyph.canRedo;
    listed.forEach(({ id }, index) => part("glyphs").children[index]?.setAttribute("aria-current", String(id === glyph.id)));
  };

  /** @type {(id: number) => void} */
  const openGlyph = (id) => {
    changes = changes.then(() => ask("glyph", { id })).then(showGlyph).then(choose, complain);
  };

  /** @param {Found} found */
  const showList = ({ glyphs, total, byError }) => {
    listed = glyphs;
    part("count").textContent = `${total > glyphs.length ? `${glyphs.length} of ` : ""}${total} glyphs, by ${byError ? "error" : "findings"}`;
    part("glyphs").replaceChildren(...glyphs.map(({ id, name, score, path }) => {
      const tile = element("button", "tile", thumbnail(path, font.em), element("span", "", name), element("span", "faint", byError ? `${score.toFixed(2)} ‰` : String(score)));
      tile.setAttribute("aria-current", String(id === glyph.id));
      tile.addEventListener("click", () => openGlyph(id));
      return tile;
    }));
  };
  const loadList = () => searches(() => ask("search", { query: field("search").value }).then(showList, complain));

  /** @type {(what: "apply" | "remove" | "undo" | "redo", details?: object) => void} */
  const change = (what, details) => {
    epoch++;
    changes = changes.then(() => ask(what, { id: glyph.id, ...details })).then((next) => {
      field("amount").value = "0";
      showGlyph(next);
      say(`Saved to ${font.file}.`);
      loadLine();
      loadList();
    }, (error) => {
      showChoice();
      complain(error);
    });
  };

  view.onClick = (at) => {
    chosen.click(at, 12 * view.pixel());
    choose();
  };
  view.onPress = (start) => {
    const reach = 10 * view.pixel();
    if (tool() !== "pull" || chosen.nearest(start).gap > reach) return null;
    return (at, done) => {
      if (!chosen.touches(start, reach)) {
        chosen.segment(start);
        showChoice();
      }
      if (done) change("apply", { edit: edit(at) });
      else preview(at);
    };
  };

  /** @type {(step: number) => void} */
  const stepGlyph = (step) => openGlyph(listed[listed.findIndex(({ id }) => id === glyph.id) + step]?.id ?? glyph.id);
  /** @type {(step: number) => void} */
  const stepSegment = (step) => {
    chosen.segment(null, step);
    choose();
  };
  /** @type {Record<string, () => void>} */
  const actions = {
    apply: () => isReady() && change("apply", { edit: edit() }),
    undo: () => change("undo"),
    redo: () => change("redo"),
    flip: () => {
      chosen.longWay = !chosen.longWay;
      choose();
    },
    export: () => void changes.then(() => exportFont(font.export)).then(() => say(`Exported ${font.export}.`), complain),
  };
  /** @type {Record<string, () => void>} */
  const shortcuts = {
    ...Object.fromEntries(tools.map((name) => [name[0], () => field(name).click()])),
    Enter: actions.apply,
    x: actions.flip,
    e: actions.export,
    Escape: () => view.onClick([Infinity, Infinity]),
    ",": () => stepSegment(-1),
    ".": () => stepSegment(1),
    "[": () => stepGlyph(-1),
    "]": () => stepGlyph(1),
    "/": () => field("search").focus(),
    "Ctrl+z": actions.undo,
    "Ctrl+Z": actions.redo,
    "Ctrl+y": actions.redo,
  };
  document.addEventListener("keydown", (event) => {
    const { target, key, shiftKey } = event;
    const action = shortcuts[event.ctrlKey || event.metaKey ? `Ctrl+${shiftKey ? key.toUpperCase() : key}` : key];
    const isTyping = target instanceof HTMLInputElement && ["text", "search"].includes(target.type);
    if (!action || isTyping || (key === "Enter" && target instanceof HTMLButtonElement)) return;
    event.preventDefault();
    action();
  });
  for (const [id, action] of Object.entries(actions)) part(id).addEventListener("click", action);
  part("tools").addEventListener("input", choose);
  part("search").addEventListener("input", loadList);
  part("sample").addEventListener("input", loadLine);

  document.title = `${font.font}: glyphfit`;
  part("font").textContent = font.font;
  showList(font);
  loadLine();
  openGlyph(font.glyphs[0]?.id ?? 0);
}

ask("search", { query: "" }).then(startEditor, (error) => byId("status", HTMLElement).append(error.message));
