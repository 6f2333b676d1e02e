// Keys, fields and drags, which behave alike in the report and in the editor.
/* exported onKeys, fillField, onEntry, followDrag, cancelDrag */

/** @typedef {Record<string, (event: KeyboardEvent) => void>} KeyActions By names such as `a`, `Enter` or `Ctrl+Shift+z`. */

/** @type {EventTarget | null} The field that holds typing which has not been entered yet. */
let typedField = null;
document.addEventListener("input", ({ target }) => (typedField = target), true);
for (const type of ["change", "focusout"]) document.addEventListener(type, () => (typedField = null));

/**
 * @param {KeyboardEvent} event
 * @returns {string}
 */
function keyName({ key, ctrlKey, metaKey, altKey, shiftKey }) {
  // With Alt, letters and arrows are the browser's. Signs such as `[` need it on many keyboards.
  if (altKey) return /^\w/.test(key) ? `Alt+${key}` : key;
  const plain = key.length === 1 ? key.toLowerCase() : key;
  return ctrlKey || metaKey ? `Ctrl+${shiftKey ? "Shift+" : ""}${plain}` : plain;
}

/**
 * Whether the control that has the focus needs a key for itself.
 * @param {EventTarget | null} control
 * @param {string} key
 * @returns {boolean}
 */
function needsKey(control, key) {
  if (!(control instanceof HTMLInputElement || control instanceof HTMLSelectElement)) return false;
  if (key === "Escape" || key === "Enter") return false;
  if (["range", "select-one"].includes(control.type)) return key.startsWith("Arrow");
  if (!["text", "search", "number"].includes(control.type)) return false;
  const isTyped = control === typedField;
  if (key.startsWith("Ctrl+")) return isTyped;
  return control.type !== "number" || isTyped || /^([\d.,-]|Arrow.*|Backspace|Delete)$/.test(key);
}

/**
 * Makes keys work wherever the focus is.
 * @param {() => KeyActions} actions Those that can be taken at the moment.
 */
function onKeys(actions) {
  document.addEventListener("keydown", (event) => {
    const key = keyName(event);
    const action = actions()[key];
    if (!action || needsKey(event.target, key)) return;
    event.preventDefault();
    typedField = null;
    action(event);
  });
}

/**
 * Shows a value, unless that would overwrite what is being typed.
 * @param {HTMLInputElement} field
 * @param {number | undefined} value
 */
function fillField(field, value) {
  const text = String(value ?? "");
  if (field !== typedField && field.value !== text) {
    field.value = text;
    // Tab has chosen the old value, to be typed over.
    if (field === document.activeElement) field.select();
  }
  field.defaultValue = text;
}

/**
 * Takes a number that differs from the one shown, on Enter or when its field is left. The event `change` is not enough:
 * Firefox sends none for a number that was entered, undone and typed again.
 * @param {HTMLInputElement} field
 * @param {(value: number) => void} take
 */
function onEntry(field, take) {
  const enter = () => {
    typedField = null;
    if (field.value === field.defaultValue) return;
    field.defaultValue = field.value;
    take(field.valueAsNumber);
  };
  field.addEventListener("change", enter);
  field.addEventListener("blur", enter);
  field.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || field !== typedField) return;
    event.stopPropagation();
    enter();
  });
}

/** Ends the drag that is under way, if there is one, as if it had not been made. */
let cancelDrag = () => {};

/**
 * Follows a press of the pointer until it lets go, or Esc cancels it.
 * @param {Element} surface
 * @param {PointerEvent} down
 * @param {{move: (event: PointerEvent) => void, end: (event: PointerEvent) => void, cancel: () => void}} handlers
 */
function followDrag(surface, down, { move, end, cancel }) {
  cancelDrag();
  const stop = new AbortController();
  const options = { capture: true, signal: stop.signal };
  cancelDrag = () => {
    if (stop.signal.aborted) return;
    stop.abort();
    cancel();
  };
  surface.setPointerCapture(down.pointerId);
  addEventListener("pointermove", move, options);
  addEventListener("pointercancel", cancelDrag, options);
  addEventListener("pointerup", (event) => {
    stop.abort();
    end(event);
  }, options);
  addEventListener("keydown", (event) => {
    if (event.key !== "Escape") return;
    event.preventDefault();
    event.stopPropagation();
    cancelDrag();
  }, options);
}
