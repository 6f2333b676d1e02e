// The editor's page.
/* global byId, element, shape, thumbnail, setLine, GlyphView, Chosen, ask, exportFont, latestOnly, apart, controlPoints, snapped, guideLines */

/** @param {Found} font */
function startEditor(font) {
  /** @type {(id: string) => HTMLElement} */
  const part = (id) => byId(id, HTMLElement);
  /** @type {(id: string) => HTMLInputElement} */
  const field = (id) => byId(id, HTMLInputElement);
  /** @type {(id: string) => HTMLButtonElement} */
  const button = (id) => byId(id, HTMLButtonElement);
  const [view, chosen] = [new GlyphView(part("view"), font.em), new Chosen()];
  const [previews, searches, texts, twinSearches] = [latestOnly(), latestOnly(), latestOnly(), latestOnly()];
  const tools = ["pull", "round", "bulge", "fair", "straight"];
  /** @type {EditedGlyph} */
  let glyph = { id: 0, name: "", before: null, after: "", findings: [], points: 0, advance: 0, bearings: { left: 0, right: 0 }, distance: 0, warnings: [], edits: [], canUndo: false, canRedo: false };
  let listed = font.glyphs;
  /** @type {ControlPoint | undefined} */
  let point;
  let isSnapping = true;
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
      straight: { op: "line" },
      bulge: { amount: field("amount").valueAsNumber },
      fair: { alpha: field("alpha").valueAsNumber },
    };
    return { glyph: glyph.name, op: tool(), ...chosen.keys(), ...settings[tool()], ...twinKeys() };
  };
  const twinKeys = () => (field("twins").checked ? { twins: true } : {});
  /** @type {(op: string, to?: Point) => object} */
  const pointEdit = (op, to) => ({ glyph: glyph.name, op, at: point?.at, to, ...twinKeys() });
  /** @type {(place: Point, reach: number) => ControlPoint | undefined} */
  const pointNear = (place, reach) => controlPoints(glyph.after).filter(({ at }) => apart(at, place) <= reach).sort((a, b) => apart(a.at, place) - apart(b.at, place))[0];

  /** @param {EditedGlyph} shown */
  const showFacts = (shown) => {
    const { left, right } = shown.bearings;
    const distance = `${shown.distance.toFixed(2)} ‰ from the ${font.byError ? "source" : "font as opened"}`;
    const bearings = `side bearings ${Math.round(left)} and ${Math.round(right)}`;
    part("facts").textContent = [`${shown.points} points`, distance, bearings, ...new Set(shown.findings.map(([check]) => check))].join(" · ");
  };

  const twinMarks = shape("path", { class: "twin" });
  const loadTwins = () => twinSearches(async () => {
    const named = chosen.places.length === 2 ? { glyph: glyph.name, op: "line", ...chosen.keys() } : point && pointEdit("corner");
    const found = named && (await ask("twins", { edit: named }).catch(() => undefined));
    const others = Math.max(0, (found?.places ?? 0) - 1);
    part("twin-count").textContent = !named ? "Choose a point or a stretch to see where else it occurs." : others ? `It occurs ${others} more time${others > 1 ? "s" : ""}, in ${found?.total} glyph${found?.total === 1 ? "" : "s"}.` : "It occurs nowhere else.";
    twinMarks.setAttribute("d", (others && found?.glyphs.find(({ id }) => id === glyph.id)?.parts) || "");
    part("twin-glyphs").replaceChildren(...(others && found ? found.glyphs : []).map(({ id, name, path, parts }) => {
      const picture = thumbnail(path, font.em);
      picture.append(shape("path", { class: "twin", d: parts, transform: "scale(1 -1)" }));
      const tile = element("button", "tile", picture);
      tile.title = tile.ariaLabel = name;
      tile.addEventListener("click", () => openGlyph(id));
      return tile;
    }));
  });

  /** @type {(path?: string) => void} Sets the sample, with `path` for the present glyph. */
  let showLine = () => {};
  const loadLine = () => texts(async () => {
    const line = await ask("text", { text: field("sample").value }).catch(() => []);
    showLine = (path) => part("line").replaceChildren(setLine(line.map((set) => (path && set.id === glyph.id ? { ...set, path } : set)), font, 64));
    showLine();
  });

  /** @type {(tried: object, isDragged?: boolean) => void} */
  const preview = (tried, isDragged = false) => {
    const [asked, details] = [epoch, { id: glyph.id, edit: tried }];
    previews(async () => {
      const answer = await ask("preview", details).catch((/** @type {Error} */ error) => error);
      if (asked !== epoch) return;
      const shown = answer instanceof Error ? glyph : answer;
      view.show(shown);
      showFacts(shown);
      showLine(shown.after);
      if (answer instanceof Error) complain(answer);
      else say(`Preview: ${answer.points} points. ${isDragged ? "Let go" : "Press Enter"} to apply it.`);
    });
  };

  const pointMark = shape("path", { class: "ends" });
  /** @param {Point} [at] */
  const showPoint = (at) => {
    pointMark.setAttribute("d", at ? `M${at}h0` : "");
    [field("x").value, field("y").value] = [String(at?.[0] ?? ""), String(at?.[1] ?? "")];
    byId("point", HTMLFieldSetElement).disabled = !at;
    for (const name of ["delete", "corner", "smooth"]) button(name).disabled = !point?.isNode;
  };

  const showChoice = () => {
    epoch++;
    view.show(glyph);
    showFacts(glyph);
    showLine();
    showPoint(point?.at);
    loadTwins();
    const trail = isReady() ? [shape("path", { class: "stretch", d: `M${chosen.trail().join("L")}` })] : [];
    const ends = point ? [] : chosen.places;
    view.overlay.replaceChildren(twinMarks, ...trail, pointMark, shape("path", { class: "ends", d: ends.map((place) => `M${place}h0`).join("") }));
    for (const name of tools) part(`${name}-settings`).hidden = name !== tool();
    for (const name of ["tension", "amount", "alpha"]) part(`${name}-value`).textContent = field(name).value;
    button("apply").disabled = !isReady();
    button("flip").disabled = chosen.places.length < 2;
  };

  const choose = () => {
    showChoice();
    const hints = ["Drag a point, a handle or a curve, or click two places on the outline to choose a stretch.", point ? "Nudge the point with the arrow keys, or click the other end of a stretch." : "Click the other end of the stretch.", "Drag the stretch to pull it."];
    if (isReady() && (tool() !== "pull" || field("tension").valueAsNumber)) preview(edit());
    else say(hints[point ? 1 : chosen.places.length]);
  };

  /** @param {EditedGlyph} next */
  const showGlyph = (next) => {
    const isOther = next.id !== glyph.id || !glyph.name;
    glyph = next;
    if (isOther) chosen.places = [];
    point = point && !isOther ? pointNear(point.at, 2) : undefined;
    view.underlay.replaceChildren(...guideLines(font.guides, glyph.advance, font.em));
    chosen.follow(glyph.after);
    showChoice();
    if (isOther) view.frame();
    part("name").textContent = glyph.name;
    part("edits").replaceChildren(...glyph.edits.map(({ index, label, glyph: owner, line }) => {
      const remove = element("button", "", "Remove");
      remove.addEventListener("click", () => change("remove", { index }));
      remove.title = `Line ${line} of ${font.file}`;
      return element("li", "", `${owner === glyph.name ? "" : `In ${owner}: `}${label}. `, remove);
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

  /** @type {(what: "apply" | "remove" | "undo" | "redo", details?: object | (() => object)) => void} */
  const change = (what, details) => {
    epoch++;
    changes = changes.then(() => ask(what, { id: glyph.id, ...(details instanceof Function ? details() : details) })).then((next) => {
      field("amount").value = "0";
      showGlyph(next);
      say([`Saved to ${font.file}.`, ...next.warnings].join(" "), next.warnings.length > 0);
      loadLine();
      loadList();
    }, (error) => {
      showChoice();
      complain(error);
    });
  };

  /** @type {(to: (from: Point) => Point) => void} The move waits for those before it, so that nudges add up. */
  const movePoint = (to) => change("apply", () => {
    const target = to(point?.at ?? [0, 0]);
    const moved = pointEdit("move", target);
    [point, chosen.places] = [point && { ...point, at: target }, []];
    return { edit: moved };
  });

  view.onClick = (at) => {
    const near = pointNear(at, 8 * view.pixel());
    if (near && !near.isNode) chosen.places = [];
    else chosen.click(at, 12 * view.pixel());
    point = chosen.places.length < 2 ? near : undefined;
    choose();
  };
  view.onKey = ({ key, shiftKey }) => {
    /** @type {Record<string, Point>} */
    const ways = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
    const step = shiftKey ? 10 : 1;
    if (!point || !(key in ways)) return false;
    movePoint(([x, y]) => [Math.round(x + step * ways[key][0]), Math.round(y + step * ways[key][1])]);
    return true;
  };
  view.svg.addEventListener("pointermove", (event) => {
    isSnapping = !event.altKey;
    part("pointer").textContent = view.toFont(event).map(Math.round).join(", ");
  });
  view.onPress = (start) => {
    const [reach, pressed, points] = [10 * view.pixel(), pointNear(start, 8 * view.pixel()), controlPoints(glyph.after)];
    if (pressed) {
      return (at, done) => {
        if (point !== pressed) {
          [point, chosen.places] = [pressed, []];
          showChoice();
        }
        const to = snapped(at, pressed, points, font.guides, isSnapping ? 4 * view.pixel() : -1);
        showPoint(to);
        if (done) movePoint(() => to);
        else preview(pointEdit("move", to), true);
      };
    }
    if (tool() !== "pull" || chosen.nearest(start).gap > reach) return null;
    return (at, done) => {
      if (!chosen.touches(start, reach)) {
        point = undefined;
        chosen.segment(start);
        showChoice();
      }
      if (done) change("apply", { edit: edit(at) });
      else preview(edit(at), true);
    };
  };

  /** @type {(step: number) => void} */
  const stepGlyph = (step) => openGlyph(listed[listed.findIndex(({ id }) => id === glyph.id) + step]?.id ?? glyph.id);
  /** @type {(step: number) => void} */
  const stepSegment = (step) => {
    point = undefined;
    chosen.segment(null, step);
    choose();
  };
  /** @type {Record<string, () => void>} */
  const actions = {
    apply: () => isReady() && change("apply", { edit: edit() }),
    ...Object.fromEntries(["delete", "corner", "smooth"].map((op) => [op, () => point?.isNode && change("apply", { edit: pointEdit(op) })])),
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
    ...Object.fromEntries(tools.map((name) => [name === "straight" ? "l" : name[0], () => field(name).click()])),
    Delete: actions.delete,
    Backspace: actions.delete,
    c: actions.corner,
    s: actions.smooth,
    t: () => field("twins").click(),
    n: () => {
      const all = controlPoints(glyph.after);
      [point, chosen.places] = [all[(all.findIndex(({ at }) => point && apart(at, point.at) === 0) + 1) % all.length], []];
      view.svg.focus();
      choose();
    },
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
    const isTyping = target instanceof HTMLInputElement && ["text", "search", "number"].includes(target.type);
    if (!action || isTyping || (key === "Enter" && target instanceof HTMLButtonElement)) return;
    event.preventDefault();
    action();
  });
  for (const [id, action] of Object.entries(actions)) part(id).addEventListener("click", action);
  part("tools").addEventListener("input", choose);
  part("point").addEventListener("change", () => movePoint(() => [field("x").valueAsNumber, field("y").valueAsNumber]));
  part("search").addEventListener("input", loadList);
  part("sample").addEventListener("input", loadLine);

  document.title = `${font.font}: glyphfit`;
  part("font").textContent = font.font;
  showList(font);
  loadLine();
  openGlyph(font.glyphs[0]?.id ?? 0);
}

ask("search", { query: "" }).then(startEditor, (error) => byId("status", HTMLElement).append(error.message));
