// The editor's page.
/* global byId, element, shape, onKeys, fillField, onEntry, cancelDrag, GlyphView, Chosen, GlyphList, TwinList, Spacing, Rebuilder, Changes, Notices */
/* global ask, latestOnly, say, complain, apart, controlPoints, snapped, guideLines, guideLabels */

/** The tools for a stretch, by their keys. */
const TOOLS = { p: "pull", r: "round", b: "bulge", f: "fair", l: "straight", k: "bracket", v: "paste" };
/** @type {Record<string, Point>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** @param {Found} font */
function startEditor(font) {
  /** @type {(id: string) => HTMLElement} */
  const part = (id) => byId(id, HTMLElement);
  /** @type {(id: string) => HTMLInputElement} */
  const field = (id) => byId(id, HTMLInputElement);
  /** @type {(id: string) => HTMLButtonElement} */
  const button = (id) => byId(id, HTMLButtonElement);
  const tools = Object.values(TOOLS);
  /** @type {EditedGlyph} */
  let glyph = {
    id: -1, name: "", before: null, after: "", findings: [], points: 0, advance: 0, shift: 0, bearings: { left: 0, right: 0 }, offsets: [],
    suggestions: { parts: [], lacksAccent: false, accented: [] }, distance: 0, warnings: [], edits: [], revision: "", checksum: "", errors: [], isReadable: true,
  };
  /** @type {ControlPoint | undefined} */
  let point;
  /** @type {object | undefined} The edit whose preview is shown. Enter applies this and nothing else. */
  let proposed;
  /** @type {{source: string, source_at?: number[]} | undefined} The keys that name the part which was copied. */
  let copied;
  let isSnapping = true;
  /** Counts the changes that make a preview that is still on its way stale. */
  let epoch = 0;

  const changes = new Changes(font, glyph, {
    show: (next) => showGlyph(next),
    beforeChange: () => {
      epoch++;
      propose(undefined);
      field("amount").value = "0";
    },
  });
  /** @type {(id: number) => void} */
  const openGlyph = (id) => changes.open(id, choose);
  /** @type {(...edits: object[]) => void} */
  const apply = (...edits) => changes.apply(edits);

  const [view, chosen, previews, notices] = [new GlyphView(part("view"), font.em), new Chosen(), latestOnly(), new Notices()];
  const [list, twins] = [new GlyphList(font, openGlyph), new TwinList(font.em, openGlyph)];
  const [spacing, rebuilder] = [new Spacing(font, glyph, changes), new Rebuilder(glyph, (edit) => propose(edit), apply)];

  const tool = () => tools.find((name) => field(name).checked) ?? "pull";
  /** Whether the choice is what the tool works on. */
  const isReady = () => {
    if (tool() === "paste") return copied !== undefined && chosen.places.length === (copied.source_at ? 1 : 2);
    return chosen.places.length === 2 || (chosen.places.length === 1 && (tool() === "round" || (tool() === "bracket" && !point)));
  };
  /** Whether the tool would change anything without a drag. */
  const isSet = () => (tool() === "pull" ? field("tension").valueAsNumber !== 0 : tool() !== "bulge" || field("amount").valueAsNumber !== 0);

  /** @type {(target?: Point) => object} */
  const edit = (target) => {
    const [tension, mirror] = [field("tension").valueAsNumber, byId("mirror", HTMLSelectElement).value];
    /** @type {Record<string, object>} */
    const settings = {
      pull: { ...(target && { [field("near").checked ? "near" : "through"]: [target.map(Math.round)] }), ...((tension || !target) && { tension }) },
      straight: { op: "line" },
      bulge: { amount: field("amount").valueAsNumber },
      fair: { alpha: field("alpha").valueAsNumber },
      paste: { op: "copy", ...copied, ...(mirror && { mirror }), within: field("within").valueAsNumber },
    };
    return { glyph: glyph.name, op: tool(), ...chosen.keys(), ...settings[tool()], ...twinKeys() };
  };
  const twinKeys = () => (field("twins").checked ? { twins: true } : {});
  /** @type {(op: string, at: Point, to?: Point) => object} */
  const pointEdit = (op, at, to) => ({ glyph: glyph.name, op, at, to, ...twinKeys() });
  /** @type {(op: string) => object} */
  const placeEdit = (op) => ({ glyph: glyph.name, op, at: chosen.places[0]?.map(Math.round) ?? point?.node, ...twinKeys() });
  /** @type {(place: Point, reach: number) => ControlPoint | undefined} */
  const pointNear = (place, reach) => controlPoints(glyph.after).filter(({ at }) => apart(at, place) <= reach).sort((a, b) => apart(a.at, place) - apart(b.at, place))[0];

  /** @returns {object | undefined} An edit that names the chosen part, to look for its twins. */
  const namedPart = () => {
    if (isReady() && ["paste", "bracket"].includes(tool())) return { ...edit(), twins: true };
    if (chosen.places.length === 2) return { glyph: glyph.name, op: "line", ...chosen.keys() };
    if (point) return { glyph: glyph.name, op: "corner", at: point.at };
    return chosen.places.length ? { ...placeEdit("remove"), twins: true } : undefined;
  };

  /** @param {DrawnGlyph} shown */
  const showOutline = (shown) => {
    const { left, right } = shown.bearings;
    const distance = `${shown.distance.toFixed(2)} ‰ from the ${font.byError ? "source" : "font as opened"}`;
    const bearings = `side bearings ${Math.round(left)} and ${Math.round(right)}`;
    part("facts").textContent = [`${shown.points} points`, distance, bearings, ...new Set(shown.findings.map(([check]) => check))].join(" · ");
    view.show(shown);
    spacing.show(shown);
    rebuilder.showOffsets(shown.offsets);
  };

  /** @type {(tried: object, isDragged?: boolean) => void} */
  const preview = (tried, isDragged = false) => {
    const [asked, details] = [epoch, { id: glyph.id, edit: tried }];
    previews(async () => {
      const answer = await ask("preview", details).catch((/** @type {Error} */ error) => error);
      if (asked !== epoch) return;
      showOutline(answer instanceof Error ? glyph : answer);
      if (answer instanceof Error) complain(answer);
      else say(`Preview: ${answer.points} points. ${isDragged ? "Let go" : "Press Enter"} to apply it. ${answer.warnings.filter((warning) => !glyph.warnings.includes(warning)).join(" ")}`);
    });
  };
  /** @param {object} [edit] */
  const propose = (edit) => {
    proposed = edit;
    button("apply").disabled = !edit;
    if (edit) preview(edit);
  };

  const pointMark = shape("path", { class: "ends" });
  /** @param {Point} [at] */
  const showPoint = (at) => {
    pointMark.setAttribute("d", at ? `M${at}h0` : "");
    fillField(field("x"), at?.[0]);
    fillField(field("y"), at?.[1]);
    for (const name of ["x", "y"]) field(name).disabled = !at;
    for (const name of ["delete", "corner", "smooth"]) button(name).disabled = !point?.isNode;
    button("add").disabled = chosen.places.length !== 1 || point !== undefined;
    button("remove").disabled = button("copy").disabled = !chosen.places.length && !point;
  };

  const showChoice = () => {
    epoch++;
    propose(undefined);
    showOutline(glyph);
    showPoint(point?.at);
    twins.load(glyph.id, namedPart());
    const isTrail = chosen.places.length === 2 || (isReady() && tool() !== "bracket");
    const trail = isTrail ? [shape("path", { class: "stretch", d: `M${chosen.trail().join("L")}` })] : [];
    const ends = point ? [] : chosen.places;
    view.overlay.replaceChildren(twins.marks, ...trail, pointMark, shape("path", { class: "ends", d: ends.map((place) => `M${place}h0`).join("") }));
    for (const name of tools) part(`${name}-settings`).hidden = name !== tool();
    for (const name of ["tension", "amount", "alpha", "within"]) part(`${name}-value`).textContent = field(name).value;
    button("flip").disabled = chosen.places.length < 2;
  };

  const hint = () => {
    if (tool() === "paste" && !isReady()) return copied ? `Click ${copied.source_at ? "the contour" : "both ends of the stretch"} that the copy replaces.` : "First choose a good part, and copy it.";
    if (chosen.places.length === 2) return tool() === "pull" ? "Drag the stretch to pull it." : "Move the slider.";
    if (point) return "Nudge the point with the arrow keys, or click the other end of a stretch.";
    return chosen.places.length ? "Click the other end of the stretch, or add a point here." : "Drag a point, a handle, a curve or a side bearing, or click two places on the outline to choose a stretch.";
  };
  const choose = () => {
    showChoice();
    if (isReady() && isSet()) propose(edit());
    else say(hint());
  };

  const showEdits = () => part("edits").replaceChildren(...glyph.edits.map(({ label, glyph: owner, line }, place) => {
    const remove = element("button", "", "Remove");
    remove.addEventListener("click", () => changes.remove(place));
    remove.title = `Line ${line} of ${font.file}`;
    return element("li", "", `${owner === glyph.name ? "" : `In ${owner}: `}${label}. `, remove);
  }));

  /** @param {EditedGlyph} next */
  const showGlyph = (next) => {
    const last = glyph;
    const [isOther, isSameRevision] = [next.id !== last.id, next.revision === last.revision];
    // A drag, a choice and a preview go with the outline that they were made on.
    if (isOther || next.after !== last.after) cancelDrag();
    const stillProposed = isSameRevision ? proposed : undefined;
    glyph = next;
    chosen.follow(glyph.after);
    if (isOther || chosen.places.some((place) => chosen.nearest(place).gap > 2)) chosen.places = [];
    const found = point && !isOther ? pointNear(point.at, 2) : undefined;
    // It stays the same object, which the changes that wait for their turn hold.
    point = point && found && Object.assign(point, found);
    if (!isSameRevision) rebuilder.show(glyph);
    showChoice();
    propose(stillProposed);
    spacing.load();
    if (isOther) view.frame();
    part("name").textContent = part("name").title = glyph.name;
    showEdits();
    part("edits").dataset.empty = glyph.isReadable ? "None yet." : "The file cannot be read.";
    notices.show(glyph);
    list.mark(glyph.id);
    if (last.checksum && glyph.checksum !== last.checksum) list.load();
  };

  /** @type {(op: string, to?: (from: Point) => Point) => void} Changes the chosen point, where the changes before leave it. */
  const changePoint = (op, to) => {
    const changed = point;
    if (!changed) return;
    if (to) chosen.places = [];
    changes.enter(() => {
      const { at } = changed;
      if (!pointNear(at, 0.5)) throw new Error("Nothing was done, as the point is no longer there.");
      changed.at = to?.(at) ?? at;
      return pointEdit(op, at, to && changed.at);
    });
  };

  view.onClick = (at) => {
    const near = pointNear(at, 8 * view.pixel());
    if (near && !near.isNode) chosen.places = [];
    else chosen.click(at, 12 * view.pixel());
    point = chosen.places.length < 2 ? near : undefined;
    choose();
  };
  view.onCancel = () => {
    showChoice();
    say("The drag is cancelled.");
  };
  const labels = shape("g", {});
  view.onPlace = () => labels.replaceChildren(...guideLabels(font.guides, view));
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
        const move = pointEdit("move", pressed.at, to);
        if (!done) return preview(move, true);
        apply(move);
        pressed.at = to;
      };
    }
    if (chosen.nearest(start).gap > reach) return spacing.press(start, 6 * view.pixel());
    if (tool() !== "pull") return null;
    return (at, done) => {
      if (!chosen.touches(start, reach)) {
        point = undefined;
        chosen.segment(start);
        showChoice();
      }
      if (done) apply(edit(at));
      else preview(edit(at), true);
    };
  };

  /** @type {(step: number) => void} */
  const stepSegment = (step) => {
    point = undefined;
    chosen.segment(null, step);
    choose();
  };
  /** @type {Record<string, () => void>} */
  const actions = {
    apply: () => {
      if (!proposed) return;
      apply(proposed);
      // The next click starts the next choice. Only a slider is tried again on the same stretch.
      if (!["pull", "bulge", "fair"].includes(tool())) [point, chosen.places] = [undefined, []];
    },
    ...Object.fromEntries(["delete", "corner", "smooth"].map((op) => [op, () => changePoint(op)])),
    add: () => {
      const at = chosen.places[0];
      apply(placeEdit("add"));
      [point, chosen.places] = [{ at, node: at, isNode: true }, []];
    },
    remove: () => apply(placeEdit("remove")),
    copy: () => {
      const keys = Object.entries(chosen.places.length ? chosen.keys() : { at: point?.node });
      copied = { source: glyph.name, ...Object.fromEntries(keys.map(([key, place]) => [`source_${key}`, place])) };
      [point, chosen.places, field("paste").checked] = [undefined, [], true];
      part("copied").textContent = `A ${copied.source_at ? "contour" : "stretch"} of ${glyph.name} is copied.`;
      choose();
    },
    undo: () => changes.revert("undo"),
    redo: () => changes.revert("redo"),
    flip: () => {
      chosen.longWay = !chosen.longWay;
      choose();
    },
    export: () => changes.export(proposed ? ", without the edit that is only previewed" : ""),
  };
  /** @type {KeyActions} */
  const nudges = Object.fromEntries(Object.entries(ARROWS).map(([key, [dx, dy]]) => [key, ({ shiftKey }) => {
    const step = shiftKey ? 10 : 1;
    changePoint("move", ([x, y]) => [Math.round(x + step * dx), Math.round(y + step * dy)]);
  }]));
  /** @type {KeyActions} */
  const shortcuts = {
    ...Object.fromEntries(Object.entries(TOOLS).map(([key, name]) => [key, () => field(name).click()])),
    // A button that is disabled takes no click.
    ...Object.fromEntries(Object.entries({ Delete: "delete", Backspace: "delete", c: "corner", s: "smooth", a: "add", d: "remove", y: "copy" })
      .map(([key, id]) => [key, () => button(id).click()])),
    t: () => field("twins").click(),
    n: () => {
      const all = controlPoints(glyph.after);
      [point, chosen.places] = [all[(all.findIndex(({ at }) => point && apart(at, point.at) === 0) + 1) % all.length], []];
      view.svg.focus();
      choose();
    },
    x: actions.flip,
    e: actions.export,
    Escape: () => {
      view.onClick([Infinity, Infinity]);
      view.svg.focus();
    },
    ",": () => stepSegment(-1),
    ".": () => stepSegment(1),
    "[": () => list.step(-1),
    "]": () => list.step(1),
    "/": () => field("search").focus(),
    "Ctrl+z": actions.undo,
    "Ctrl+Shift+z": actions.redo,
    "Ctrl+y": actions.redo,
  };
  // Without a preview, Enter presses the button that has the focus.
  onKeys(() => ({ ...view.keys(), ...shortcuts, ...(point && nudges), ...(proposed && { Enter: actions.apply }) }));
  // By the second click of a double click the first may be saved, and another edit's button may lie under the pointer.
  part("panel").addEventListener("click", (event) => event.detail > 1 && event.target instanceof HTMLButtonElement && event.stopPropagation(), true);
  for (const [id, action] of Object.entries(actions)) part(id).addEventListener("click", action);
  part("tools").addEventListener("input", choose);
  part("twins").addEventListener("input", () => proposed && isReady() && choose());
  [field("x"), field("y")].forEach((input, axis) => onEntry(input, (value) => {
    if (Number.isNaN(value)) showPoint(point?.at);
    else changePoint("move", ([x, y]) => (axis ? [x, value] : [value, y]));
  }));

  document.title = `${font.font}: glyphfit`;
  part("font").textContent = font.font;
  view.underlay.append(spacing.underlay, guideLines(font.guides, font.em), labels);
  openGlyph(changes.tab.id);
  changes.watchFile();
}

ask("search", { query: "" }).then(startEditor, complain);
