// What a user does.

import { locate, step } from "./app.mjs";
import { takeFocus, useControl } from "./controls.mjs";

/** @import { App } from "./app.mjs" */
/** @import { Point, Target } from "./controls.mjs" */

/** @type {(app: App, address: string) => Promise<void>} */
export function open(app, address) {
  return step(app, `open ${address}`, () => app.page.goto(locate(app, address), { waitUntil: "domcontentloaded" }));
}

/** @type {(app: App) => Promise<void>} */
export function reload(app) {
  return step(app, "reload", () => app.page.reload({ waitUntil: "domcontentloaded" }));
}

/** @type {(app: App) => Promise<void>} */
export function goBack(app) {
  return step(app, "go back", () => app.page.goBack({ waitUntil: "domcontentloaded" }));
}

/** @type {(app: App) => Promise<void>} */
export function goForward(app) {
  return step(app, "go forward", () => app.page.goForward({ waitUntil: "domcontentloaded" }));
}

/** As if another site had posted it. @type {(app: App, json: string, origin: string) => Promise<void>} */
export function receiveMessage(app, json, origin) {
  const post = (/** @type {MessageEventInit} */ details) => dispatchEvent(new MessageEvent("message", details));
  return step(app, `receive the message ${json}`, () => app.page.evaluate(post, { data: JSON.parse(json), origin }));
}

/** @type {(app: App, width: number, height: number) => Promise<void>} */
export function resize(app, width, height) {
  return step(app, `resize to ${width}x${height}`, () => app.page.setViewportSize({ width, height }));
}

/** @type {(app: App, milliseconds: number) => Promise<void>} */
export function wait(app, milliseconds) {
  return step(app, `wait ${milliseconds} ms`, () => {}, milliseconds);
}

/** Gives an event, such as the end of a transition, its time. @type {(app: App, target: Target, type: string) => Promise<void>} */
export function waitForEvent(app, target, type) {
  return step(app, `wait for ${type} on ${target}`, () => {}, 5000);
}

/** @type {(app: App, target: Target, options?: {at?: Point, holding?: string[], button?: "right", clickCount?: number}) => Promise<void>} */
export function click(app, target, { at, holding = [], ...options } = {}) {
  return useControl(app, "click", { target, at }, async (_, { x, y }) => {
    // The browser's own menu would stay open, and take the next step's input.
    if (options.button) await app.page.evaluate(() => addEventListener("contextmenu", (it) => it.preventDefault(), { once: true }));
    for (const key of holding) await app.page.keyboard.down(key);
    await app.page.mouse.click(x, y, options);
    for (const key of holding) await app.page.keyboard.up(key);
  });
}

/** @type {(app: App, target: Target, options: {button: "middle" | "back" | "forward", at?: Point}) => Promise<void>} */
export function clickWith(app, target, { button, at }) {
  return useControl(app, `${button}-click`, { target, at }, async (_, point) => {
    await app.page.mouse.move(point.x, point.y);
    await app.devtools.send("Input.dispatchMouseEvent", { type: "mousePressed", button, clickCount: 1, ...point });
    await app.devtools.send("Input.dispatchMouseEvent", { type: "mouseReleased", button, clickCount: 1, ...point });
  });
}

/** @type {(app: App, target: Target, options?: {at?: Point}) => Promise<void>} */
export function hover(app, target, { at } = {}) {
  return useControl(app, "hover over", { target, at }, (_, { x, y }) => app.page.mouse.move(x, y));
}

/** @type {(app: App, target: Target, options?: {at?: Point}) => Promise<void>} */
export function tap(app, target, { at } = {}) {
  return useControl(app, "tap", { target, at }, async (_, point) => {
    await app.devtools.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: [point] });
    await app.devtools.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [point] });
  });
}

/** @type {(app: App, target: Target, options: {at?: Point, by: Point}) => Promise<void>} */
export function drag(app, target, { at, by }) {
  return useControl(app, "drag", { target, at }, async (_, { x, y }) => {
    await app.page.mouse.move(x, y);
    await app.page.mouse.down();
    await app.page.mouse.move(x + by.x, y + by.y, { steps: 3 });
    await app.page.mouse.up();
  });
}

/** @type {(app: App, target: Target, options: {by: Point}) => Promise<void>} */
export function scroll(app, target, { by }) {
  return useControl(app, "scroll", { target }, async (_, point) => {
    await app.devtools.send("Input.dispatchMouseEvent", { type: "mouseWheel", ...point, deltaX: by.x, deltaY: by.y });
  });
}

/**
 * Replaces a field's text. It pastes all but the last character, and types that one.
 * @type {(app: App, target: Target, text: string) => Promise<void>}
 */
export function fill(app, target, text) {
  return useControl(app, "fill", { target }, async (control) => {
    if (!(await takeFocus(control))) return false;
    const isPicker = await control.evaluate((field, text) => {
      if (!/^(color|date|datetime-local|month|range|time|week)$/.test(field.type)) {
        if (field.select) field.select();
        else getSelection()?.selectAllChildren(field);
        return false;
      }
      const before = field.value;
      Reflect.set(HTMLInputElement.prototype, "value", text, field);
      for (const type of field.value === before ? [] : ["input", "change"]) {
        field.dispatchEvent(new Event(type, { bubbles: true, composed: type === "input" }));
      }
      return true;
    }, text);
    if (isPicker) return true;
    const pasted = text.replace(/[ -~]$/, "");
    if (pasted) await app.page.keyboard.insertText(pasted);
    if (text) await app.page.keyboard.type(text.slice(pasted.length));
    else await app.page.keyboard.press("Backspace");
    return true;
  });
}

/** Types at the end of a field's text, key by key. @type {(app: App, target: Target, text: string) => Promise<void>} */
export function typeOn(app, target, text) {
  return useControl(app, "type on in", { target }, async (control) => {
    if (!(await takeFocus(control))) return false;
    await app.page.keyboard.press("Control+End");
    return app.page.keyboard.type(text);
  });
}

/** @type {(app: App, target: Target, value: string) => Promise<void>} */
export function select(app, target, value) {
  return useControl(app, "choose in", { target }, async (control) => {
    await takeFocus(control);
    return control.evaluate((list, value) => {
      const option = [...(list.options ?? [])].find((it) => it.value === value && !it.matches(":disabled"));
      if (!option || list.value === value) return Boolean(option);
      list.selectedIndex = option.index;
      list.dispatchEvent(new Event("input", { bubbles: true, composed: true }));
      list.dispatchEvent(new Event("change", { bubbles: true }));
      return true;
    }, value);
  });
}

/** @type {(app: App, key: string, options?: {within?: Target, holding?: string[]}) => Promise<void>} */
export function press(app, key, { within, holding = [] } = {}) {
  const stroke = async () => {
    for (const held of holding) await app.page.keyboard.down(held);
    await app.page.keyboard.press(key).catch(async (error) => {
      // Playwright knows only the keys of a US keyboard.
      if (!error.message.includes("Unknown key")) throw error;
      const bits = holding.map((held) => 1 << ["Alt", "Control", "Meta", "Shift"].indexOf(held));
      const modifiers = bits.reduce((all, bit) => all | bit, 0);
      const text = [...key].length === 1 && modifiers % 8 === 0 ? key : undefined;
      await app.devtools.send("Input.dispatchKeyEvent", { type: "keyDown", key, text, modifiers });
      await app.devtools.send("Input.dispatchKeyEvent", { type: "keyUp", key, modifiers });
    });
    for (const held of holding) await app.page.keyboard.up(held);
  };
  if (!within) return step(app, `press ${key}`, stroke);
  return useControl(app, `press ${key} in`, { target: within }, async (it) => (await takeFocus(it)) && stroke());
}

/** @type {(app: App, target: Target) => Promise<void>} */
export function focus(app, target) {
  return useControl(app, "focus", { target }, (control) => takeFocus(control));
}

/** @type {(app: App, target: Target) => Promise<void>} */
export function blur(app, target) {
  return useControl(app, "leave", { target }, async (control) => {
    return (await takeFocus(control)) && control.evaluate((element) => element.blur());
  });
}

/** @type {(app: App, target: Target) => Promise<void>} */
export function submit(app, target) {
  return useControl(app, "submit", { target }, (control) =>
    control.evaluate((form) => HTMLFormElement.prototype.requestSubmit.call(form)),
  );
}
