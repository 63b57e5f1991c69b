// What a user brings into the page: pastes, drops and files.

import { step } from "./app.mjs";
import { takeFocus, useControl } from "./controls.mjs";

/** @import { App } from "./app.mjs" */
/** @import { Target } from "./controls.mjs" */

/** @typedef {{name: string, type: string, text?: string, base64?: string}} UserFile */
/** @typedef {{text: string, files: UserFile[]}} Transfer */

/**
 * Runs in the page. Returns whether the page has left the last event to the browser.
 * @type {(element: Element, details: Transfer & {kind: "paste" | "drop", x?: number, y?: number}) => boolean}
 */
function sendTransfer(element, { kind, text, files, x, y }) {
  const data = new DataTransfer();
  if (text) data.setData("text/plain", text);
  for (const { name, type, text = "", base64 } of files) {
    data.items.add(new File([base64 ? Uint8Array.from(atob(base64), (it) => it.charCodeAt(0)) : text], name, { type }));
  }
  const flags = { bubbles: true, cancelable: true, composed: true };
  if (kind === "paste") return element.dispatchEvent(new ClipboardEvent(kind, { ...flags, clipboardData: data }));
  // A real file has an entry, which one that a script has made lacks.
  DataTransferItem.prototype.webkitGetAsEntry = function () {
    const file = this.getAsFile();
    return /** @type {any} */ (file && { isFile: true, name: file.name, file: (/** @type {Function} */ take) => take(file) });
  };
  Reflect.deleteProperty(DataTransferItem.prototype, "getAsFileSystemHandle");
  const send = (/** @type {string} */ type) =>
    element.dispatchEvent(new DragEvent(type, { ...flags, clientX: x, clientY: y, dataTransfer: data }));
  send("dragenter");
  return send(send("dragover") ? "dragleave" : "drop");
}

/** @type {(app: App, target: Target, transfer: Transfer) => Promise<void>} */
export function paste(app, target, transfer) {
  return useControl(app, "paste into", { target }, async (control) => {
    const hasFocus = await takeFocus(control);
    const isLeft = await control.evaluate(sendTransfer, { ...transfer, kind: /** @type {const} */ ("paste") });
    if (hasFocus && isLeft && transfer.text) await app.page.keyboard.insertText(transfer.text);
  });
}

/** @type {(app: App, target: Target, transfer: Transfer) => Promise<void>} */
export function drop(app, target, transfer) {
  return useControl(app, "drop on", { target }, async (control, point) => {
    await control.evaluate(sendTransfer, { ...transfer, ...point, kind: /** @type {const} */ ("drop") });
  });
}

/** @type {(app: App) => Promise<void>} */
export async function catchChoosers(app) {
  app.page.on("filechooser", (chooser) => (app.chooser = chooser));
}

/** Answers the chooser that an earlier step has opened. @type {(app: App, files: UserFile[]) => Promise<void>} */
export function chooseFiles(app, files) {
  return step(app, `choose ${files.map((file) => file.name).join(", ")}`, async () => {
    const chooser = app.chooser ?? (await app.page.waitForEvent("filechooser", { timeout: 1000 }).catch(() => undefined));
    app.chooser = undefined;
    const read = (/** @type {UserFile} */ { text = "", base64 }) => (base64 ? Buffer.from(base64, "base64") : Buffer.from(text));
    return !!chooser && chooser.setFiles(files.map((file) => ({ name: file.name, mimeType: file.type, buffer: read(file) })));
  });
}

/** Leaves these options chosen, and no others. @type {(app: App, target: Target, values: string[]) => Promise<void>} */
export function selectMany(app, target, values) {
  return useControl(app, "choose in", { target }, async (control) => {
    await takeFocus(control);
    await control.evaluate((list, values) => {
      for (const option of list.options) option.selected = values.includes(option.value);
      list.dispatchEvent(new Event("input", { bubbles: true, composed: true }));
      list.dispatchEvent(new Event("change", { bubbles: true }));
    }, values);
  });
}
