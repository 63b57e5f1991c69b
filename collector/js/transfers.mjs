// Hands the page what a user pastes, drops or chooses in a file chooser.

/* global HTMLElement, HTMLInputElement, window */

import { holdClock } from "./clock.mjs";
import { Elements, Events, Inputs, Promise, Strings, apply, attempt, nativeSetter, uncurry } from "./intrinsics.mjs";
import { htmlName } from "./nodes.mjs";
import { wrap } from "./wrap.mjs";

/**
 * `UserFile` and `Transfer` in the crate `model`.
 * @typedef {{name: string, media_type: string, content: string, is_binary: boolean}} UserFile
 * @typedef {{text: string, files: UserFile[]}} Transfer
 */

/** The real milliseconds that the browser gets to read a file. */
const READING_MS = 60;

const addListener = uncurry(EventTarget.prototype.addEventListener);
const dispatchEvent = uncurry(EventTarget.prototype.dispatchEvent);
const setFiles = nativeSetter(HTMLInputElement.prototype, "files");
const { ClipboardEvent, DataTransfer, DataTransferItem, DragEvent, Event, File, Uint8Array, atob } = window;

/** The field whose chooser is open. @type {HTMLInputElement | undefined} */
let chooser;
let isChooserNew = false;

/** @param {any} element */
export const isFileField = (element) => htmlName(element) === "input" && Inputs.type(element) === "file";

/** @param {any} element */
function noteUse(element) {
  if (attempt(() => isFileField(element)) && !Inputs.disabled(element)) [chooser, isChooserNew] = [element, true];
}

/** A field that is not in the page opens its chooser without an event that the window hears. */
export function trackChoosers() {
  addListener(window, "click", (/** @type {Event} */ event) => noteUse(Events.composedPath(event)[0]), true);
  for (const [holder, method] of /** @type {const} */ ([[HTMLElement.prototype, "click"], [HTMLInputElement.prototype, "showPicker"]])) {
    wrap(holder, method, "value", (native, self, parameters) => {
      const result = apply(native, self, parameters);
      noteUse(self);
      return result;
    });
  }
}

/** What the chooser accepts that has opened since the last call, or null. */
export function takeNewChooser() {
  const accepted = isChooserNew && chooser ? (Elements.getAttribute(chooser, "accept") ?? "") : null;
  isChooserNew = false;
  return accepted;
}

/** @param {Transfer} transfer */
function dataOf({ text, files }) {
  const data = new DataTransfer();
  if (text) data.setData("text/plain", text);
  for (const { name, media_type: type, content, is_binary: isBinary } of files) {
    const bytes = isBinary ? Uint8Array.from(atob(content), (letter) => Strings.charCodeAt(letter, 0)) : content;
    data.items.add(new File([bytes], name, { type }));
    holdClock(READING_MS);
  }
  return data;
}

let hasEntries = false;

/** A real file has an entry and a handle, which one that a script has made lacks. */
function giveFilesTheirEntries() {
  if (hasEntries) return;
  hasEntries = true;
  wrap(DataTransferItem.prototype, "webkitGetAsEntry", "value", (_native, item) => {
    const file = item.getAsFile();
    const read = (/** @type {(file: File) => void} */ callback) => callback(file);
    return file && { isFile: true, isDirectory: false, name: file.name, fullPath: `/${file.name}`, file: read };
  });
  wrap(DataTransferItem.prototype, "getAsFileSystemHandle", "value", (_native, item) => {
    const file = item.getAsFile();
    return Promise.resolve(file && { kind: "file", name: file.name, getFile: async () => file });
  });
}

/** Returns whether the page has left the paste to the browser. @type {(element: Element, transfer: Transfer) => boolean} */
export function pasteInto(element, transfer) {
  const details = { bubbles: true, cancelable: true, composed: true, clipboardData: dataOf(transfer) };
  return dispatchEvent(element, new ClipboardEvent("paste", details));
}

/** The drop happens only if the page accepts it. @type {(element: Element, point: {x: number, y: number}, transfer: Transfer) => void} */
export function dropOn(element, { x, y }, transfer) {
  giveFilesTheirEntries();
  const details = { bubbles: true, cancelable: true, composed: true, clientX: x, clientY: y, dataTransfer: dataOf(transfer) };
  const isRefused = (/** @type {string} */ type) => dispatchEvent(element, new DragEvent(type, details));
  isRefused("dragenter");
  isRefused(isRefused("dragover") ? "dragleave" : "drop");
}

/** @type {(files: UserFile[]) => true | null} */
export function chooseFiles(files) {
  const field = chooser;
  if (!field) return null;
  chooser = undefined;
  setFiles(field, dataOf({ text: "", files }).files);
  dispatchEvent(field, new Event("input", { bubbles: true, composed: true }));
  dispatchEvent(field, new Event("change", { bubbles: true }));
  return true;
}
